use std::io::Cursor;

use calamine::{Reader, Xlsx};

use crate::support::{Client, Value, World, codes, each, example, json, text};

const MARCH: [(&str, &str); 2] = [("from", "2026-03-01"), ("to", "2026-03-31")];

struct Family {
    world: World,
    staff: Client,
    case: Value,
    parent: Value,
}

/// Dana of the examples, in Sacramento, with a WTW and a CalWORKs worker.
async fn family() -> Family {
    let world = World::at("2026-03-20 09:00").await;
    for kind in ["clients", "assistance-cases", "program-persons", "workers", "program-workers"] {
        world.admin.load(kind, example(kind)).await;
    }
    let staff = world.staff("eligibility_worker", "Sacramento").await;
    let cases = staff
        .query("{ cases(filter: { number: \"B000001\" }) { nodes { id person { id } } } }")
        .await;
    let (case, parent) =
        (cases["nodes"][0]["id"].clone(), cases["nodes"][0]["person"]["id"].clone());
    Family { world, staff, case, parent }
}

#[tokio::test]
async fn a_worker_records_and_corrects_the_facts_beneath_cal_oar() {
    let Family { world, staff, case, parent } = family().await;
    for (status, starts_on) in [("MANDATORY", "2026-01-01"), ("SANCTIONED", "2026-03-01")] {
        staff
            .does(
                "recordWtwStatus",
                json!({ "personId": parent, "status": status, "startsOn": starts_on }),
                "status { id }",
            )
            .await;
    }
    let appraisal =
        |day, answer| json!({ "personId": parent, "completedOn": day, "wantsEducation": answer });
    for (day, answer) in [("2026-01-05", false), ("2026-02-05", false), ("2026-02-05", true)] {
        staff.does("recordAppraisal", appraisal(day, answer), "appraisal { id }").await;
    }
    assert_eq!(
        staff.refused("recordAppraisal", appraisal("2026-03-21", true)).await,
        ["FUTURE_TIME"]
    );
    let need =
        json!({ "personId": parent, "kind": "HOUSING", "stage": "NEED", "startsOn": "2026-01-01" });
    let need = staff.does("recordSupportiveService", need, "service { id }").await;
    staff
        .does(
            "withdrawClientFact",
            json!({ "id": need["id"], "reason": "Wrong client" }),
            "person { id }",
        )
        .await;
    let facts = "Person { client { wtwStatuses { status endsOn } appraisals { wantsEducation } supportiveServices { id } } }";
    assert_eq!(
        staff.node(&parent, facts).await["client"],
        json!({
            "wtwStatuses": [{ "status": "MANDATORY", "endsOn": "2026-02-28" }, { "status": "SANCTIONED", "endsOn": null }],
            "appraisals": [{ "wantsEducation": false }, { "wantsEducation": true }],
            "supportiveServices": [],
        })
    );
    assert_eq!(
        world.audit("recordAppraisal").await[2]["changes"],
        json!([{ "field": "wants_education", "before": "false", "after": "true" }])
    );

    let offer = |offered: &str, starts: Option<&str>, ends: Option<&str>, visit: Option<&str>| json!({ "caseId": case, "offeredOn": offered, "isAccepted": true, "startsOn": starts, "endsOn": ends, "people": [{ "personId": parent, "firstVisitOn": visit }] });
    let first = offer("2026-01-02", Some("2026-01-10"), None, Some("2026-01-10"));
    let saved = staff
        .does(
            "recordHomeVisiting",
            first,
            "homeVisiting { id people { person { firstName } firstVisitOn } }",
        )
        .await;
    assert_eq!(
        saved["people"],
        json!([{ "person": { "firstName": "Dana" }, "firstVisitOn": "2026-01-10" }])
    );
    let second = offer("2026-03-02", Some("2026-03-10"), None, None);
    for (input, code) in [
        (second.clone(), "CONFLICT"),
        (offer("2026-01-02", Some("2026-01-01"), None, None), "INVALID_INPUT"),
        (
            offer("2026-01-02", Some("2026-01-10"), Some("2026-01-20"), Some("2026-01-21")),
            "INVALID_INPUT",
        ),
        (offer("2026-01-02", None, None, None), "REQUIRED"),
        (offer("2026-01-02", Some("2026-01-10"), Some("2026-01-09"), None), "INVALID_INPUT"),
        (offer("2026-01-02", Some("2026-01-10"), None, Some("2026-01-09")), "INVALID_INPUT"),
        (
            json!({ "caseId": case, "offeredOn": "2026-01-03", "isAccepted": false, "people": [] }),
            "REQUIRED",
        ),
    ] {
        assert_eq!(staff.refused("recordHomeVisiting", input).await, [code]);
    }
    staff
        .does(
            "recordHomeVisiting",
            offer("2026-01-02", Some("2026-01-10"), Some("2026-03-09"), None),
            "homeVisiting { id }",
        )
        .await;
    staff.does("recordHomeVisiting", second.clone(), "homeVisiting { id }").await;
    world.admin.snapshot().await;
    assert_eq!(
        world.admin.sql("SELECT ends_on FROM home_visiting ORDER BY 1").await,
        json!([["2026-03-09"], [null]])
    );

    let fresno = world.staff("eligibility_worker", "Fresno").await;
    assert_eq!(fresno.refused("recordHomeVisiting", second).await, ["NOT_FOUND"; 2]);
    assert_eq!(fresno.node(&saved["id"], "HomeVisiting { id }").await, Value::Null);
}

#[tokio::test]
async fn a_job_is_new_on_the_day_it_is_entered_and_its_worker_of_that_day_keeps_the_credit() {
    let Family { world, staff, case, parent } = family().await;
    let job = |wage| json!({ "personId": parent, "reference": "J", "kind": "EMPLOYMENT", "typeCode": "US", "provider": "=Sample Grocery", "startsOn": "2025-12-01", "hourlyWage": wage, "weeklyHours": "20", "category": "seasonal" });
    let saved = staff.does("recordWork", job("17.00"), "work { id }").await;
    let activity = |job| json!({ "personId": parent, "reference": "A", "kind": "WTW", "typeCode": "OTHER", "startsOn": "2026-03-01", "jobReference": job });
    assert_eq!(staff.refused("recordWork", activity("K")).await, ["NOT_FOUND"]);
    staff.does("recordWork", activity("j"), "work { id }").await;
    assert_eq!(
        staff.refused("withdrawClientFact", json!({ "id": saved["id"], "reason": "Slip" })).await,
        ["INVALID_TRANSITION"]
    );
    // An old job from another system is not new.
    world
        .admin
        .load(
            "work",
            "cin,reference,kind,type_code,starts_on\n90000001A,OLD,EMPLOYMENT,US,2020-01-01",
        )
        .await;

    world.move_to("2026-04-02 09:00");
    assert_eq!(
        staff.does("recordWork", job("18.00"), "work { createdOn }").await["createdOn"],
        "2026-03-20"
    );
    let workers = world.admin.query("{ workers { nodes { id } } }").await;
    let assign = |worker: usize| json!({ "caseId": case, "personId": parent, "program": "WTW", "workerId": workers["nodes"][worker]["id"], "startsOn": "2026-03-21" });
    let absent = crate::support::merged(assign(2), json!({ "program": "RCA", "personId": null }));
    assert_eq!(staff.refused("assignProgramWorker", absent).await, ["NOT_FOUND"]);
    // The first is in Los Angeles.
    assert_eq!(world.admin.refused("assignProgramWorker", assign(0)).await, ["NOT_FOUND"]);
    staff.does("assignProgramWorker", assign(2), "programWorker { id }").await;
    // A change of role does not start her CalWORKs status again.
    let sanction = json!({ "caseId": case, "personId": parent, "program": "CW", "status": "ACTIVE", "role": "FRE", "roleReason": "quit job", "aidBeginsOn": "2025-08-01", "startsOn": "2026-03-01" });
    staff.does("recordProgramPerson", sanction, "programPerson { id }").await;
    world.admin.snapshot().await;

    let manager = world.staff("manager", "Sacramento").await;
    let run = manager.report("employment_summation_detail", "XLSX", &MARCH).await;
    let mut book = Xlsx::new(Cursor::new(manager.download(&run).await)).unwrap();
    assert_eq!(book.sheet_names(), ["Summary", "Details"]);
    let mut lines = |sheet| {
        let cells = book.worksheet_range(sheet).unwrap();
        cells
            .rows()
            .map(|row| row.iter().map(ToString::to_string).collect::<Vec<_>>().join("|"))
            .collect::<Vec<_>>()
    };
    let summary = lines("Summary");
    assert!(
        summary[1].starts_with("County: Sacramento     From: 03/01/2026     To: 03/31/2026"),
        "{summary:?}"
    );
    assert_eq!(
        summary[summary.len() - 2..],
        ["Total||||1|1|0|18|20|", "||Sample Street|34ES0111|1|1|0|18|20|Sacramento"]
    );
    let detail = lines("Details").pop().unwrap();
    // Excel counts days from 1900: these are 2025-08-01, 2026-03-20 and 2026-03-01.
    assert_eq!(
        detail,
        "||B000001|Sample, Dana|90000001A|Sample Street|11|34ES0111|Active||CW|Example Avenue|02|34EW0205|ACTIVE|45870|FRE|QUIT_JOB|=Sample Grocery|Seasonal|Unsubsidized|46101|N|18|20||46082|||Sacramento"
    );

    let in_office = async |office| {
        manager.report_rows("employment_summation", &[MARCH[0], MARCH[1], ("office", office)]).await
    };
    assert_eq!(each(&in_office("1").await, "new_employments"), json!([1, 1]));
    let other = in_office("example avenue").await;
    assert_eq!(
        (each(&other, "new_employments"), each(&other, "average_wage")),
        (json!([0]), json!([null]))
    );
    let parameters = json!([{ "name": "from", "value": "2026-03-01" }, { "name": "to", "value": "2026-03-31" }, { "name": "region", "value": "Region 1" }]);
    let job = manager
        .does(
            "runReport",
            json!({ "report": "employment_summation", "parameters": parameters }),
            "job { id }",
        )
        .await;
    let errors = manager.wait(&job, "ReportRun { id }").await["errors"].take();
    assert!(
        codes(&errors) == ["NOT_FOUND"] && text(&errors[0]["message"]).contains("Region 1"),
        "{errors}"
    );
    let analyst = world.staff("analyst", "Sacramento").await;
    let unnamed = analyst.report_rows("employment_summation_detail", &MARCH).await;
    assert_eq!(
        json!([unnamed[0]["work_registrant"], unnamed[0]["employer"], unnamed[0]["hourly_wage"]]),
        json!([null, null, "18.00"])
    );
}

#[tokio::test]
async fn a_workers_file_changes_only_the_columns_that_it_has() {
    let world = family().await.world;
    world.admin.load("workers", "county,worker_id,region\nSacramento,34ES0111,East").await;
    let worker = world.admin.query("{ workers(filter: { number: \"34ES0111\" }) { nodes { unit region organization { name } } } }").await;
    assert_eq!(
        worker["nodes"],
        json!([{ "unit": "11", "region": "East", "organization": { "name": "Sample Street" } }])
    );
    let twice = world
        .admin
        .upload("workers", "county,worker_id,unit\nSacramento,W1,01\n34,W1,02", json!({}))
        .await;
    assert_eq!(codes(&twice["problems"]), ["AMBIGUOUS"]);
}
