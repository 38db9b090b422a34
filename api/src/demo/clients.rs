//! CalFresh clients, as the files that a county would load.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::calendar;
use super::cast::{self, COUNTIES};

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

pub fn files(count: usize, random: &mut ChaCha8Rng) -> Vec<(&'static str, Vec<String>)> {
    let file = |header: &str| vec![header.to_owned()];
    let mut clients = file("county,cin,first_name,last_name,birth_date");
    let mut cases = file("county,case_number,cin");
    let mut programs =
        file("case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on");
    let mut registrations = file("cin,program,status,reason,starts_on");
    let mut conditions = file("cin,kind,starts_on");
    let mut work = file("cin,reference,kind,type_code,starts_on");
    let mut hours = file("cin,reference,month,total");
    let mut allotments = file("case_number,month,amount");

    for index in 0..count {
        let (cin, case) = (format!("9{:07}D", index + 1), format!("D{:06}", index + 1));
        let county = COUNTIES[index / PATHS.len() % COUNTIES.len()];
        let name = cast::name(random);
        let offset = if index == 0 { 0 } else { random.random_range(-120..330) };
        let begins = calendar().first.plus_days(offset);
        clients.push(format!("{county},{cin},{name},{}-06-15", random.random_range(1975..2004)));
        cases.push(format!("{county},{case},{cin}"));
        programs.push(format!("{case},{cin},CF,ACTIVE,MEM,NA,FEDERAL,{begins},{begins}"));

        let months = || {
            (0..=calendar().last.month().since(begins.month()))
                .map(|offset| begins.month().plus(offset))
        };
        let path = &PATHS[index % PATHS.len()];
        let registration =
            if matches!(path, Path::Student) { "EXEMPT,STUDENT" } else { "MANDATORY," };
        registrations.push(format!("{cin},CFWR,{registration},{begins}"));
        let activities: &[_] = match path {
            Path::NoWork | Path::Student => &[],
            Path::Job => &[("EMPLOYMENT", "US", 70..100)],
            Path::Training => &[("CFET", "69", 48..70), ("CFET", "08", 20..40)],
            Path::Workfare => {
                allotments.extend(months().map(|month| format!("{case},{month},298.00")));
                &[("CFET", "WF", 16..22)]
            }
            Path::Veteran => {
                conditions.push(format!("{cin},VETERAN,{begins}"));
                &[]
            }
        };
        for (kind, code, range) in activities {
            work.push(format!("{cin},{kind}-{code},{kind},{code},{begins}"));
            hours.extend(months().map(|month| {
                format!(
                    "{cin},{kind}-{code},{month},{}",
                    random.random_range::<u32, _>(range.clone())
                )
            }));
        }
    }
    let files = [
        ("clients", clients),
        ("assistance-cases", cases),
        ("work-registrations", registrations),
        ("abawd-conditions", conditions),
        ("work", work),
        ("work-hours", hours),
        ("allotments", allotments),
        ("program-persons", programs),
    ];
    files.into_iter().filter(|(_, lines)| lines.len() > 1).collect()
}
