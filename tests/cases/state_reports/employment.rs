use almoner_core::values::Hours;

use super::{Files, Tally, cells, list};
use crate::support::{Value, World, json, text};

pub async fn check(cases: &[Value], tally: &mut Tally) {
    for (number, case) in (1..).zip(cases) {
        let (input, world) = (&case["input"], World::at("2030-06-03 09:00").await);
        files(list(&input["people"])).load(&world.admin).await;
        let told =
            [("from", text(&input["begin"])), ("to", text(&input["end"])), ("county", "Kern")];

        let mut details = world.admin.report_rows("employment_summation_detail", &told).await;
        for row in details.as_array_mut().unwrap() {
            (row["job"], row["person"], row["worker"]) =
                (row["employer"].clone(), row["cin"].clone(), row["worker_id"].clone());
            row["activity_hours"] = json!(
                row["activity_hours"]
                    .as_str()
                    .map(|hours| hours.parse::<Hours>().unwrap().to_string())
            );
        }
        let summary = world.admin.report_rows("employment_summation", &told).await;
        let (total, workers) = list(&summary).split_first().unwrap();
        let by_worker: Value =
            workers.iter().map(|row| (text(&row["worker_id"]), row.clone())).collect();
        let (name, expected) = (format!("Employment Summation {number}"), &case["expected"]);
        tally.check(
            &name,
            expected,
            &json!({ "details": details, "by_worker": by_worker, "total": total }),
        );
        let count = expected["by_worker"].as_object().unwrap().len();
        tally.compare(&format!("{name}: workers"), &json!(count), &json!(workers.len()));
    }
}

fn files(people: &[Value]) -> Files {
    let mut files = Files::with(&[
        ("clients", "county,cin,first_name,last_name,birth_date"),
        ("assistance-cases", "county,case_number,cin"),
        ("program-persons", "case_number,cin,role,program,status,aid_begins_on,starts_on"),
        ("workers", "county,worker_id"),
        ("program-workers", "case_number,cin,program,worker_id,starts_on,ends_on"),
        ("work-registrations", "cin,program,status,starts_on,ends_on"),
        (
            "work",
            "cin,reference,kind,type_code,job_reference,weekly_hours,starts_on,ends_on,provider,created_on,hourly_wage,is_countable",
        ),
    ]);
    for (case, person) in (1..).zip(people) {
        let cin = text(&person["id"]);
        files.add("clients", format!("Kern,{cin},Kit,{cin},1990-01-01"));
        files.add("assistance-cases", format!("Kern,{case},{cin}"));
        files.add("program-persons", format!("{case},{cin},MEM,WTW,ACTIVE,2000-01-01,2000-01-01"));
        for aid in list(&person["cash_aid"]) {
            files.add(
                "program-persons",
                format!(
                    "{case},{cin},MEM,{}",
                    cells(aid, &["program", "status", "begin", "begin"])
                ),
            );
        }
        for span in list(&person["wtw_workers"]) {
            files.add("workers", format!("Kern,{}", text(&span["worker"])));
            files.add(
                "program-workers",
                format!("{case},{cin},WTW,{}", cells(span, &["worker", "begin", "end"])),
            );
        }
        for span in list(&person["work_registration"]) {
            files.add(
                "work-registrations",
                format!("{cin},WTW,{}", cells(span, &["status", "begin", "end"])),
            );
        }
        for job in list(&person["jobs"]) {
            let id = text(&job["id"]);
            for (number, activity) in list(&job["activities"]).iter().enumerate() {
                files.add(
                    "work",
                    format!(
                        "{cin},{id}-{number},WTW,OTHER,{id},{},,,,",
                        cells(activity, &["hours", "begin", "end"])
                    ),
                );
            }
            // The day of hire plays no part.
            let (hours, terms) =
                (cells(job, &["hours"]), cells(job, &["id", "created", "wage", "countable"]));
            files.add("work", format!("{cin},{id},EMPLOYMENT,US,,{hours},2000-01-01,,{terms}"));
        }
    }
    files
}
