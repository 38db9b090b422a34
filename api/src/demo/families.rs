//! CalWORKs families and their workers, as the files that a county would load.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::cast::{self, COUNTIES};
use super::{Files, calendar};

/// What becomes of each parent, in turn.
enum Path {
    FindsWork,
    Studies,
    Sanctioned,
    Subsidized,
    HomeVisiting,
    Returns,
}

const PATHS: [Path; 6] = [
    Path::FindsWork,
    Path::Studies,
    Path::Sanctioned,
    Path::Subsidized,
    Path::HomeVisiting,
    Path::Returns,
];

const OFFICES: [&str; 2] = ["Sample Street", "Example Avenue"];
const JOBS: [(&str, &str); 4] = [
    ("Sample Grocery", "Cashier"),
    ("Example Freight", "Warehouse worker"),
    ("Placeholder Clinic", "Medical assistant"),
    ("Invented Foods", "Cook"),
];

const WORK: &str = "cin,reference,kind,type_code,starts_on,ends_on,first_attended_on,job_reference,weekly_hours,provider,occupation,created_on,hourly_wage,category,is_countable";

pub fn files(count: usize, random: &mut ChaCha8Rng) -> Files {
    let mut files = Files::with(&[
        ("workers", "county,worker_id,unit,office_number,office_name,region,region_group"),
        ("clients", "county,cin,first_name,last_name,birth_date,gender,language,race_ethnicity"),
        ("assistance-cases", "county,case_number,cin"),
        (
            "program-persons",
            "case_number,cin,program,status,role,role_reason,aid_begins_on,starts_on",
        ),
        ("program-workers", "case_number,program,cin,worker_id,starts_on"),
        ("work-registrations", "cin,program,status,starts_on"),
        ("wtw-statuses", "cin,status,starts_on"),
        ("appraisals", "cin,completed_on,wants_education"),
        ("work", WORK),
        ("supportive-services", "cin,kind,stage,starts_on"),
        ("home-visiting", "case_number,offered_on,is_accepted,starts_on,ends_on,people"),
    ]);
    for county in COUNTIES {
        let initial = &county[..1];
        for (number, office) in (1..).zip(OFFICES) {
            let region =
                if county == "Los Angeles" { format!("Region {number},North") } else { ",".into() };
            for role in ["ES", "EW"] {
                files.add(
                    "workers",
                    format!("{county},{initial}{role}0{number}11,11,0{number},{office},{region}"),
                );
            }
        }
    }
    for index in 0..count {
        family(&mut files, index, random);
    }
    files
}

fn family(files: &mut Files, index: usize, random: &mut ChaCha8Rng) {
    let (parent, child, case) = (
        format!("8{:07}P", index + 1),
        format!("8{:07}C", index + 1),
        format!("W{:06}", index + 1),
    );
    let (county, office) =
        (COUNTIES[index / PATHS.len() % COUNTIES.len()], random.random_range(1..=OFFICES.len()));
    let begins = calendar().first.plus_days(random.random_range(0..160));
    let day = |days| begins.plus_days(days);

    let race = ["Asian", "Black", "Hispanic", "White"][random.random_range(0..4)];
    let language = ["English", "English", "Spanish", "Vietnamese"][random.random_range(0..4)];
    for (cin, years) in [(&parent, 1985..2003), (&child, 2018..2025)] {
        let (name, year) = (cast::name(random), random.random_range(years));
        let gender = if random.random_bool(0.6) { "F" } else { "M" };
        files.add(
            "clients",
            format!("{county},{cin},{name},{year}-03-10,{gender},{language},{race}"),
        );
    }
    files.add("assistance-cases", format!("{county},{case},{parent}"));
    let mut aid = vec![
        (&parent, "CW,ACTIVE,MEM,", 0),
        (&child, "CW,ACTIVE,MEM,", 0),
        (&parent, "WTW,ACTIVE,MEM,", 0),
    ];
    let initial = &county[..1];
    files.add("program-workers", format!("{case},CW,,{initial}EW0{office}11,{begins}"));
    files.add("program-workers", format!("{case},WTW,{parent},{initial}ES0{office}11,{begins}"));
    files.add("work-registrations", format!("{parent},WTW,MANDATORY,{begins}"));
    files.add("wtw-statuses", format!("{parent},MANDATORY,{begins}"));

    let path = &PATHS[index % PATHS.len()];
    let activity =
        |files: &mut Files, kind: &str, first, last, attended: Option<i64>, job: &str| {
            let attended = attended.map(|days| day(days).to_string()).unwrap_or_default();
            files.add(
                "work",
                format!(
                    "{parent},{kind},WTW,{kind},{},{},{attended},{job},20,,,,,,",
                    day(first),
                    day(last)
                ),
            );
        };
    let is_absent = matches!(path, Path::Sanctioned);
    activity(files, "ORIENTATION", 7, 7, (!is_absent).then_some(7), "");
    if !is_absent {
        let wants_education = matches!(path, Path::Studies) || random.random_bool(0.3);
        files.add(
            "appraisals",
            format!("{parent},{},{wants_education}", day(random.random_range(10..40))),
        );
    }
    let mut job = |files: &mut Files, kind: &str, first, last: Option<i64>| {
        let (employer, occupation) = JOBS[random.random_range(0..JOBS.len())];
        let (hours, wage) = (random.random_range(20..=40), random.random_range(17..26));
        let category = if last.is_some() { "TEMPORARY" } else { "PERMANENT" };
        let last = last.map(|days| day(days).to_string()).unwrap_or_default();
        let terms = format!(
            "{hours},{employer},{occupation},{},{wage}.50,{category},{}",
            day(first + 3),
            hours >= 25
        );
        files.add(
            "work",
            format!("{parent},{kind},EMPLOYMENT,{kind},{},{last},,,{terms}", day(first)),
        );
    };
    let service = |files: &mut Files, record: &str, days| {
        files.add("supportive-services", format!("{parent},{record},{}", day(days)));
    };
    match path {
        Path::FindsWork => {
            job(files, "US", 60, None);
            service(files, "ANCILLARY,NEED", 55);
            service(files, "ANCILLARY,RECEIVED", 58);
            aid.extend([&parent, &child].map(|cin| (cin, "CW,DISCONTINUED,MEM,", 120)));
        }
        Path::Studies => {
            activity(files, "EDUCATION", 45, 300, Some(47), "");
            service(files, "CHILD_CARE,NEED", 20);
            service(files, "CHILD_CARE,RECEIVED", 45);
        }
        Path::Sanctioned => {
            aid.extend([
                (&parent, "CW,ACTIVE,FRE,CW_NON_PARTICIPANT", 60),
                (&parent, "CW,ACTIVE,MEM,", 150),
            ]);
            files.add("wtw-statuses", format!("{parent},SANCTIONED,{}", day(60)));
            files.add("wtw-statuses", format!("{parent},MANDATORY,{}", day(150)));
            service(files, "HOUSING,NEED", 5);
        }
        Path::Subsidized => {
            job(files, "SU", 42, Some(110));
            activity(files, "OTHER", 42, 110, Some(42), "SU");
            job(files, "US", 120, None);
        }
        Path::HomeVisiting => {
            let people = format!("{parent}={0} {child}={0}", day(20));
            files.add(
                "home-visiting",
                format!("{case},{},yes,{},{},{people}", day(5), day(12), day(130)),
            );
            activity(files, "OTHER", 140, 200, Some(140), "");
        }
        Path::Returns => {
            aid.extend([&parent, &child].map(|cin| (cin, "CW,DISCONTINUED,MEM,", 61)));
            aid.extend([&parent, &child].map(|cin| (cin, "CW,ACTIVE,MEM,", 180)));
        }
    }
    for (cin, standing, days) in aid {
        files.add("program-persons", format!("{case},{cin},{standing},{begins},{}", day(days)));
    }
}
