//! CalFresh clients, as the files that a county would load.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::cast::{self, COUNTIES};
use super::{Files, calendar};

/// What each client does about the work rules, in turn. The first reaches the time limit.
enum Path {
    NoWork,
    Job,
    Training,
    Workfare,
    Student,
    Veteran,
}

const PATHS: [Path; 6] =
    [Path::NoWork, Path::Job, Path::Training, Path::Workfare, Path::Student, Path::Veteran];

pub fn files(count: usize, random: &mut ChaCha8Rng) -> Files {
    let mut files = Files::with(&[
        ("clients", "county,cin,first_name,last_name,birth_date"),
        ("assistance-cases", "county,case_number,cin"),
        ("work-registrations", "cin,program,status,reason,starts_on"),
        ("abawd-conditions", "cin,kind,starts_on"),
        ("work", "cin,reference,kind,type_code,starts_on"),
        ("work-hours", "cin,reference,month,total"),
        ("allotments", "case_number,month,amount"),
        (
            "program-persons",
            "case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on",
        ),
    ]);
    for index in 0..count {
        let (cin, case) = (format!("9{:07}D", index + 1), format!("D{:06}", index + 1));
        let county = COUNTIES[index / PATHS.len() % COUNTIES.len()];
        let name = cast::name(random);
        let offset = if index == 0 { 0 } else { random.random_range(-120..330) };
        let begins = calendar().first.plus_days(offset);
        files.add(
            "clients",
            format!("{county},{cin},{name},{}-06-15", random.random_range(1975..2004)),
        );
        files.add("assistance-cases", format!("{county},{case},{cin}"));
        files.add(
            "program-persons",
            format!("{case},{cin},CF,ACTIVE,MEM,NA,FEDERAL,{begins},{begins}"),
        );

        let months = || {
            (0..=calendar().last.month().since(begins.month()))
                .map(|offset| begins.month().plus(offset))
        };
        let path = &PATHS[index % PATHS.len()];
        let registration =
            if matches!(path, Path::Student) { "EXEMPT,STUDENT" } else { "MANDATORY," };
        files.add("work-registrations", format!("{cin},CFWR,{registration},{begins}"));
        let activities: &[_] = match path {
            Path::NoWork | Path::Student => &[],
            Path::Job => &[("EMPLOYMENT", "US", 70..100)],
            Path::Training => &[("CFET", "69", 48..70), ("CFET", "08", 20..40)],
            Path::Workfare => {
                months()
                    .for_each(|month| files.add("allotments", format!("{case},{month},298.00")));
                &[("CFET", "WF", 16..22)]
            }
            Path::Veteran => {
                files.add("abawd-conditions", format!("{cin},VETERAN,{begins}"));
                &[]
            }
        };
        for (kind, code, range) in activities {
            files.add("work", format!("{cin},{kind}-{code},{kind},{code},{begins}"));
            for month in months() {
                let hours = random.random_range::<u32, _>(range.clone());
                files.add("work-hours", format!("{cin},{kind}-{code},{month},{hours}"));
            }
        }
    }
    files
}
