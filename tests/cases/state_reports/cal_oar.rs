use std::sync::Arc;

use almoner_core::policy::{Catalog, PolicyRow, Section};
use almoner_core::prelude::{Date, Days, Month, Policy};
use almoner_warehouse::reports::due;

use super::{Files, Tally, cells, list};
use crate::support::{Value, World, json, text};

fn key_of(file: &Value) -> String {
    text(file).to_lowercase().replace("caloar", "cal_oar_")
}

pub async fn check(cases: &Value, tally: &mut Tally) {
    for case in list(&cases["schedule"]) {
        let name = format!("Schedule of {}", cells(&case["input"], &["file", "first_month"]));
        tally.check(&name, &case["expected"], &schedule(&case["input"]));
    }
    // Long after every cutoff.
    let world = World::at("2030-06-03 09:00").await;
    files(list(&cases["people"])).load(&world.admin).await;
    for run in list(&cases["runs"]) {
        let (input, expected) = (&run["input"], &run["expected"]);
        let name = cells(input, &["file", "first_month", "cutoff", "counties"]);
        let counties = list(&input["counties"]).iter().map(text).collect::<Vec<_>>().join(",");
        let told = |period| {
            let mut told =
                vec![(period, text(&input["first_month"])), ("cutoff", text(&input["cutoff"]))];
            told.extend((!counties.is_empty()).then_some(("county", counties.as_str())));
            told
        };
        let rows = world.admin.report_rows(&key_of(&input["file"]), &told("period")).await;
        let by_cin: Value =
            list(&rows).iter().map(|row| (text(&row["cin"]), row.clone())).collect();
        tally.check(&name, &expected["rows"], &by_cin);
        let count = expected["rows"].as_object().unwrap().len();
        tally.compare(&format!("{name}: rows"), &json!(count), &json!(list(&rows).len()));

        let estimates = world.admin.report_rows("cal_oar_measures", &told("month")).await;
        let overall = list(&estimates)
            .iter()
            .filter(|row| row["county"] == "00" && row["file"] == input["file"]);
        let overall: Value = overall.map(|row| (text(&row["measure"]), row.clone())).collect();
        tally.check(&format!("{name}: measures"), &expected["measures"], &overall);
    }
}

/// With the case's holidays and no others.
fn schedule(input: &Value) -> Value {
    let sections =
        [Section { rows: "", ..almoner_core::policy::POLICY }, almoner_warehouse::policy::POLICY];
    let first = text(&input["first_month"]).parse::<Month>().unwrap().first_day();
    let row = |table: &str, key: &str, starts_on, value: &str| PolicyRow {
        table: table.into(),
        key: key.into(),
        starts_on,
        ends_on: None,
        value: value.into(),
        source: "Test".into(),
        verified: true,
    };
    // A year needs a holiday to count as loaded, and one on a Sunday moves nothing.
    let sundays =
        (-1..=2).map(|years| Date::new(first.year() + years, 6, 15).unwrap().week_start());
    let holidays =
        list(&input["holidays"]).iter().map(|day| text(day).parse().unwrap()).chain(sundays);
    let rows = holidays.map(|day| row("holiday", "STATE", day, "Holiday"));
    let policy = Policy::shipped(&Arc::new(Catalog::new(&sections).unwrap()))
        .with(rows.chain([row("cal_oar_consortium", "", first, text(&input["consortium"]))]));

    let listed = due(&policy, Days { first, last: first.plus_days(365) }).unwrap();
    let found = listed.iter().find(|due| {
        due.report == key_of(&input["file"]) && due.parameters[0].value == input["first_month"]
    });
    found.map_or(
        Value::Null,
        |due| json!({ "file_name": due.file_name, "due_date": due.due_on, "run_date": due.run_on }),
    )
}

fn files(people: &[Value]) -> Files {
    let mut files = Files::with(&[
        ("clients", "county,cin,first_name,last_name,birth_date"),
        ("assistance-cases", "county,case_number,cin"),
        (
            "program-persons",
            "case_number,cin,program,county,status,role,role_reason,aid_begins_on,starts_on,ends_on",
        ),
        ("wtw-statuses", "cin,status,starts_on,ends_on"),
        ("appraisals", "cin,completed_on,wants_education"),
        ("work", "cin,reference,kind,type_code,starts_on,ends_on,first_attended_on,is_completed"),
        ("supportive-services", "cin,kind,stage,starts_on,ends_on"),
        ("home-visiting", "county,case_number,offered_on,is_accepted,starts_on,ends_on,people"),
    ]);
    for (case, person) in (1..).zip(people) {
        let cin = text(&person["id"]);
        for span in list(&person["calworks"]) {
            let county = text(&span["county"]);
            files.add("clients", format!("{county},{cin},Kit,Sample,1990-01-01"));
            files.add("assistance-cases", format!("{county},{case},{cin}"));
            let span =
                cells(span, &["county", "status", "role", "role_reason", "begin", "begin", "end"]);
            files.add("program-persons", format!("{case},{cin},CW,{span}"));
        }
        for (kind, listed, fields) in [
            ("wtw-statuses", "wtw", &["status", "begin", "end"][..]),
            ("appraisals", "appraisals", &["completed", "education_interest"]),
            ("supportive-services", "services", &["kind", "record", "begin", "end"]),
        ] {
            list(&person[listed])
                .iter()
                .for_each(|fact| files.add(kind, format!("{cin},{}", cells(fact, fields))));
        }
        for (number, activity) in list(&person["activities"]).iter().enumerate() {
            let activity =
                cells(activity, &["group", "scheduled", "end", "first_attended", "completed"]);
            files.add("work", format!("{cin},A{number},WTW,{activity}"));
        }
        for (number, job) in list(&person["jobs"]).iter().enumerate() {
            files.add(
                "work",
                format!("{cin},J{number},EMPLOYMENT,{},,", cells(job, &["type", "begin", "end"])),
            );
        }
        for offer in list(&person["home_visiting"]) {
            let visit =
                offer["first_visit"].as_str().map(|day| format!("={day}")).unwrap_or_default();
            let (county, offer) = (
                text(&person["calworks"][0]["county"]),
                cells(offer, &["offered", "accepted", "begin", "end"]),
            );
            files.add("home-visiting", format!("{county},{case},{offer},{cin}{visit}"));
        }
    }
    files
}
