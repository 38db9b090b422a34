use almoner_benefits::abawd::DetermineAbawdMonths;
use almoner_core::jobs::{self, Progress};
use almoner_core::prelude::Actor;

use crate::support::{Client, Value, World, codes, each, error_code, example, json, text};

struct Member {
    id: Value,
    case: Value,
}

async fn client(world: &World, worker: &Client, county: &str, born: &str) -> Value {
    let details = json!({ "cin": format!("9{:07}T", world.next_number()), "firstName": "Kit", "lastName": "Sample", "birthDate": born });
    let input = json!({ "organizationId": world.county(county).await, "details": details });
    worker.does("registerClient", input, "person { id }").await["id"].take()
}

async fn join(worker: &Client, case: &Value, id: Value, since: &str) -> Member {
    let input = json!({ "caseId": case, "personId": id, "program": "CF", "status": "ACTIVE", "role": "MEM", "assistance": "NA", "funding": "FEDERAL", "aidBeginsOn": since, "startsOn": since });
    worker.does("recordProgramPerson", input, "programPerson { id }").await;
    Member { id, case: case.clone() }
}

async fn open(world: &World, worker: &Client, county: &str, id: Value, since: &str) -> Member {
    let input = json!({ "personId": id, "organizationId": world.county(county).await, "caseNumber": format!("t{:06}", world.next_number()) });
    join(worker, &worker.does("openAssistanceCase", input, "case { id }").await["id"], id, since)
        .await
}

async fn head(world: &World, worker: &Client, county: &str, since: &str) -> Member {
    open(world, worker, county, client(world, worker, county, "1990-03-03").await, since).await
}

async fn months(worker: &Client, person: &Member, selection: &str) -> Value {
    let query = format!(
        "{{ abawdMonths(filter: {{ personId: {} }}, order: OLDEST) {{ nodes {{ {selection} }} }} }}",
        person.id
    );
    worker.query(&query).await["nodes"].take()
}

async fn each_month(worker: &Client, person: &Member, field: &str) -> Value {
    each(&months(worker, person, field).await, field)
}

async fn clock(worker: &Client, person: &Member) -> Value {
    each_month(worker, person, "timeLimitStatus").await
}

async fn work(worker: &Client, person: &Member, kind: &str, code: &str) -> Value {
    let input = json!({ "personId": person.id, "reference": code, "kind": kind, "typeCode": code, "startsOn": "2026-01-01" });
    worker.does("recordWork", input, "work { id }").await["id"].take()
}

async fn hours(worker: &Client, person: &Member, code: &str, month: &str, total: &str) -> Value {
    let input = json!({ "personId": person.id, "reference": code, "month": month, "total": total });
    worker.does("recordWorkHours", input, "hours { id }").await["id"].take()
}

async fn daily(world: &World) {
    let job = world
        .system
        .app
        .write(&Actor::system("test"), async |tx| jobs::enqueue(tx, &DetermineAbawdMonths).await)
        .await
        .unwrap();
    assert_eq!(*world.system.jobs.finish(job.id, &Progress::default()).await.unwrap().errors, []);
}

#[tokio::test]
async fn a_client_runs_out_of_months_until_late_hours_undo_it() {
    let world = World::at("2026-08-10 09:00").await;
    let worker = world.staff("eligibility_worker", "Sacramento").await;
    let kit = head(&world, &worker, "Sacramento", "2026-06-12").await;
    let waived = head(&world, &world.admin, "Tulare", "2026-07-01").await;
    assert_eq!(clock(&worker, &kit).await, json!(["PARTIAL", "NN", "NN", null]));
    assert_eq!(clock(&world.admin, &waived).await, json!(["WAIVED", "WAIVED", null]));
    let running_out = r#"{ abawdMonths(filter: { month: "2026-08", status: AB, monthsLeftAtMost: 1 }) { nodes { monthsLeft person { id } } } }"#;
    assert_eq!(
        world.admin.query(running_out).await["nodes"],
        json!([{ "monthsLeft": 1, "person": { "id": kit.id } }])
    );

    world.move_to("2026-10-02 09:00");
    daily(&world).await;
    assert_eq!(clock(&worker, &kit).await, json!(["PARTIAL", "NN", "NN", "NN", "TIMED_OUT", null]));

    // August's hours arrive late, and carry into the months after.
    work(&worker, &kit, "EMPLOYMENT", "US").await;
    hours(&worker, &kit, "US", "2026-08", "80").await;
    assert_eq!(clock(&worker, &kit).await, json!(["PARTIAL", "NN", "WW", "WW", "WW", null]));
    let october = &months(&worker, &kit, "explanation { steps }").await[4]["explanation"]["steps"];
    assert!(october.to_string().contains("80 hours, carried forward from 2026-08"), "{october}");

    // Zero is an entry; good cause is passed over; a withdrawn entry is no entry.
    let zero = hours(&worker, &kit, "US", "2026-09", "0").await;
    assert_eq!(clock(&worker, &kit).await, json!(["PARTIAL", "NN", "WW", "NN", "NN", null]));
    let good_cause =
        json!({ "personId": kit.id, "month": "2026-09", "timeLimitStatus": "GOOD_CAUSE" });
    let entry = worker.does("enterTimeLimitMonth", good_cause, "entry { id }").await;
    assert_eq!(
        clock(&worker, &kit).await,
        json!(["PARTIAL", "NN", "WW", "GOOD_CAUSE", "WW", null])
    );
    for id in [&entry["id"], &zero] {
        worker
            .does(
                "withdrawClientFact",
                json!({ "id": id, "reason": "Wrong client" }),
                "person { id }",
            )
            .await;
    }
    assert_eq!(clock(&worker, &kit).await, json!(["PARTIAL", "NN", "WW", "WW", "WW", null]));

    let versions = format!(
        r#"{{ abawdMonths(filter: {{ personId: {}, month: "2026-10", withSuperseded: true, timeLimitStatuses: [TIMED_OUT] }}) {{ totalCount }} }}"#,
        kit.id
    );
    assert_eq!(worker.query(&versions).await["totalCount"], 1);
    assert_eq!(world.audit("recordWorkHours").await.as_array().unwrap().len(), 2);
    assert!(text(&world.audit("withdrawClientFact").await[0]["note"]).ends_with("Wrong client"));

    // A waiver that an administrator adds takes effect with the next day's run.
    world.policy("abawd_waiver", "34", "true").await;
    daily(&world).await;
    assert_eq!(each_month(&worker, &kit, "countableMonths").await, json!([0, 0, 0, 0, 0, 0]));
}

#[tokio::test]
async fn one_members_facts_change_anothers_months() {
    let world = World::at("2026-07-10 09:00").await;
    let worker = &world.admin;
    let first = head(&world, worker, "Fresno", "2026-07-01").await;
    let second = join(
        worker,
        &first.case,
        client(&world, worker, "Fresno", "1992-01-01").await,
        "2026-07-01",
    )
    .await;

    // 546 ÷ 16.90 is 32 hours, and 546 ÷ 18 is 30.
    work(worker, &second, "CFET", "WF").await;
    hours(worker, &second, "WF", "2026-07", "30").await;
    worker
        .does(
            "recordAllotment",
            json!({ "caseId": first.case, "month": "2026-07", "amount": "546.00" }),
            "allotment { id }",
        )
        .await;
    assert_eq!(clock(worker, &first).await[0], "NN");
    worker
        .does(
            "recordLocalMinimumWage",
            json!({ "caseId": first.case, "amount": "18.00", "firstMonth": "2026-07" }),
            "wage { id }",
        )
        .await;
    assert_eq!(clock(worker, &first).await[0], "WW");

    // An exempt member's workfare leaves the pool.
    let unfit = json!({ "personId": second.id, "kind": "MEDICALLY_UNFIT", "startsOn": "2026-07-31", "endsOn": "2026-07-31" });
    worker.does("recordAbawdCondition", unfit, "condition { id }").await;
    assert_eq!(each_month(worker, &second, "registrationExemption").await, json!(["UNFIT", null]));
    assert_eq!(clock(worker, &first).await[0], "NN");

    // A sole carer of a young child need not register; of two, a worker chooses.
    let baby = client(&world, worker, "Fresno", "2025-01-01").await;
    let child = |adults| json!({ "caseId": first.case, "personId": baby, "responsibleIds": adults, "startsOn": "2026-07-01" });
    worker.does("recordHouseholdChild", child(json!([first.id])), "child { id }").await;
    assert_eq!(each_month(worker, &first, "registrationExemption").await[1], "CHILD_UNDER_6");
    assert_eq!(each_month(worker, &second, "status").await[1], "AB");
    worker.does("recordHouseholdChild", child(json!([first.id, second.id])), "child { id }").await;
    let august = &months(worker, &first, "reason registrationExemption").await[1];
    assert_eq!(*august, json!({ "reason": "CHILD", "registrationExemption": null }));
}

#[tokio::test]
async fn the_clock_follows_a_mover_and_no_other_county_sees_it() {
    let world = World::at("2026-09-10 09:00").await;
    let (old, new) =
        (world.staff("manager", "Sacramento").await, world.staff("manager", "Fresno").await);
    let kit = head(&world, &old, "Sacramento", "2026-06-01").await;
    let condition = json!({ "personId": kit.id, "kind": "HOMELESS", "startsOn": "2026-06-01" });
    let fact = old.does("recordAbawdCondition", condition.clone(), "condition { id }").await;
    world.admin.snapshot().await;
    let count = "SELECT count(*) FROM abawd_months";
    assert_eq!((old.sql(count).await, new.sql(count).await), (json!([["5"]]), json!([["0"]])));
    assert_eq!(clock(&new, &kit).await, json!([]));
    assert_eq!(new.node(&fact["id"], "AbawdCondition { kind }").await, Value::Null);
    assert_eq!(new.refused("recordAbawdCondition", condition).await, ["NOT_FOUND"]);
    assert_eq!(
        new.refused("withdrawClientFact", json!({ "id": fact["id"], "reason": "No" })).await,
        ["NOT_FOUND"]
    );
    let allotment = json!({ "caseId": kit.case, "month": "2026-07", "amount": "1.00" });
    assert_eq!(new.refused("recordAllotment", allotment).await, ["NOT_FOUND"]);
    // The county's own IHSS staff see the person, and nothing of this.
    let nurse = world.staff("nurse", "Sacramento").await;
    assert_eq!(
        nurse.node(&kit.id, "Person { client { conditions { kind } } }").await["client"]["conditions"],
        json!([])
    );

    let mut details = old.node(&kit.id, "Person { cin firstName lastName birthDate }").await;
    let register = async |details: &Value| json!({ "organizationId": world.county("Fresno").await, "details": details });
    let born = std::mem::replace(&mut details["birthDate"], json!("1980-01-01"));
    assert_eq!(new.refused("registerClient", register(&details).await).await, ["ALREADY_EXISTS"]);
    (details["birthDate"], details["lastName"]) = (born, json!("Misspelt"));
    assert_eq!(
        new.does("registerClient", register(&details).await, "person { id }").await["id"],
        kit.id
    );
    assert_eq!(old.node(&kit.id, "Person { lastName }").await["lastName"], "Sample");
    let kit = open(&world, &new, "Fresno", kit.id, "2026-09-01").await;
    let seen = months(&new, &kit, "timeLimitStatus case { id }").await;
    assert_eq!(each(&seen, "timeLimitStatus"), json!(["NN", "NN", "NN", "TIMED_OUT", null]));
    assert_eq!((&seen[2]["case"], &seen[3]["case"]["id"]), (&Value::Null, &kit.case));
}

#[tokio::test]
async fn a_fact_replaces_or_cuts_into_what_it_overlaps() {
    let world = World::at("2026-09-10 09:00").await;
    let kit = head(&world, &world.admin, "Fresno", "2026-06-01").await;
    let register = async |status: &str, first: &str, last: Option<&str>| {
        let reason = (status == "EXEMPT").then_some("STUDENT");
        let input = json!({ "personId": kit.id, "program": "CFWR", "status": status, "reason": reason, "startsOn": first, "endsOn": last });
        let selection =
            "registration { person { client { workRegistrations { status startsOn endsOn } } } }";
        let spans =
            world.admin.does("recordWorkRegistration", input, selection).await["person"]["client"]
                ["workRegistrations"]
                .take();
        let line = |span: &Value| {
            format!(
                "{:.1} {} {}",
                text(&span["status"]),
                text(&span["startsOn"]),
                span["endsOn"].as_str().unwrap_or("on")
            )
        };
        spans.as_array().unwrap().iter().map(line).collect::<Vec<_>>()
    };
    register("MANDATORY", "2026-06-01", Some("2026-12-31")).await;
    let cut = ["M 2026-06-01 2026-06-30", "E 2026-07-01 2026-07-31", "M 2026-08-01 2026-12-31"];
    assert_eq!(register("EXEMPT", "2026-07-01", Some("2026-07-31")).await, cut);
    assert_eq!(register("MANDATORY", "2026-06-01", None).await, cut);
    assert_eq!(clock(&world.admin, &kit).await, json!(["NN", "EE", "NN", "NN", null]));
    assert_eq!(
        register("MANDATORY", "2026-08-01", Some("2026-08-15")).await[2..],
        ["M 2026-08-01 2026-08-15"]
    );
    // One with no end runs until the next, and does not resume.
    register("EXEMPT", "2026-09-01", None).await;
    assert_eq!(
        register("MANDATORY", "2026-09-10", Some("2026-09-20")).await[3..],
        ["E 2026-09-01 2026-09-09", "M 2026-09-10 2026-09-20"]
    );
}

#[tokio::test]
async fn impossible_facts_are_refused() {
    let world = World::at("2026-07-10 09:00").await;
    let admin = &world.admin;
    let kit = head(&world, admin, "Fresno", "2026-06-01").await;
    let volunteering = |first: &str, code: &str| json!({ "personId": kit.id, "reference": "v", "kind": "NON_SCHEDULED", "typeCode": code, "startsOn": first });
    assert_eq!(
        admin.refused("recordWork", volunteering("2026-09-01", "GARDENING")).await,
        ["INVALID_INPUT", "FUTURE_TIME"]
    );
    let activity =
        admin.does("recordWork", volunteering("2026-07-06", "WIOA"), "work { id }").await;

    let entry = |mut input: Value| {
        (input["personId"], input["reference"], input["month"]) =
            (kit.id.clone(), json!("V"), json!("2026-07"));
        input
    };
    let on =
        |day: u32, hours: &str| json!([{ "date": format!("2026-07-{day:02}"), "hours": hours }]);
    for (input, code) in [
        (json!({ "total": "10" }), "INVALID_INPUT"),
        (json!({ "days": on(5, "8") }), "OUTSIDE_PERIOD"),
        (json!({ "days": on(7, "8"), "total": "8" }), "INVALID_INPUT"),
        (json!({ "days": on(7, "8"), "weeks": on(8, "20") }), "INVALID_INPUT"),
        (json!({ "days": on(7, "0"), "useIncome": true }), "INVALID_INPUT"),
    ] {
        assert_eq!(admin.refused("recordWorkHours", entry(input.clone())).await, [code], "{input}");
    }
    let good = entry(json!({ "days": on(7, "7.25"), "weeks": on(13, "20") }));
    assert_eq!(admin.does("recordWorkHours", good, "hours { total }").await["total"], "27.25");
    assert_eq!(
        admin.refused("recordWork", volunteering("2026-07-08", "WIOA")).await,
        ["INVALID_TRANSITION"]
    );
    assert_eq!(
        admin
            .refused("withdrawClientFact", json!({ "id": activity["id"], "reason": "Error" }))
            .await,
        ["INVALID_TRANSITION"]
    );

    let ihss = json!({ "caseId": kit.case, "program": "PCSP", "startsOn": "2026-07-01", "monthlyMinutes": 600 });
    assert_eq!(admin.refused("authorizeHours", ihss).await, ["INVALID_INPUT"]);
    let calculator = |allotment| {
        format!(r#"{{ workfareHours(month: "2026-07", allotment: "{allotment}") {{ hours }} }}"#)
    };
    assert_eq!(admin.query(&calculator("298.00")).await["hours"], "17");
    assert_eq!(error_code(&admin.send(&calculator("0"), json!({})).await), "INVALID_INPUT");
}

#[tokio::test]
async fn files_alone_give_every_month_and_loading_them_again_changes_nothing() {
    let world = World::at("2026-07-10 09:00").await;
    let admin = &world.admin;
    let kinds = almoner_benefits::imports::KINDS.iter().map(|kind| kind.name);
    for kind in kinds.clone() {
        admin.load(kind, example(kind)).await;
    }
    for kind in kinds {
        // As a spreadsheet would save it again.
        let again = admin
            .load(
                kind,
                example(kind)
                    .replace(",08,", ",8,")
                    .replace("0500003", "500003")
                    .replace('\n', "\r\n"),
            )
            .await;
        assert_eq!(again["unchanged"], again["rows"], "{kind}");
    }
    admin.snapshot().await;
    let july = "SELECT first_name, status, time_limit_status, counted_hours, countable_months
        FROM abawd_months JOIN person_details USING (person_id) WHERE month = '2026-07-01' ORDER BY 1";
    // Omar's zero for job search fell in a good-cause month, so February's 30 hours carry on:
    // 55.5 + 27.8. Paz has 1,690 × 60% ÷ 16.90 = 60 hours and 12 of volunteering, and is no longer
    // exempt as a veteran.
    let expected = json!([
        ["Dana", "EA", null, null, "0"],
        ["Eli", "EA", null, null, "0"],
        ["Omar", "AB", "WW", "83.30", "0"],
        ["Paz", "AB", "NN", "72.00", "3"],
    ]);
    assert_eq!(admin.sql(july).await, expected);

    let bad = "cin,reference,month,total\n90000003A,A-9,2026-05,10\n99999999Z,A-1,2026-05,10\n90000003A,A-1,2026-05,10.125";
    let import = admin.upload("work-hours", bad, json!({})).await;
    let mut problems = codes(&import["problems"]);
    problems.sort();
    assert_eq!(problems, ["INVALID_INPUT", "NOT_FOUND", "NOT_FOUND"]);
}

#[tokio::test]
async fn neither_a_partial_month_entered_as_abawd_nor_a_transitional_one_counts() {
    let world = World::at("2026-07-20 09:00").await;
    let admin = &world.admin;
    let kit = head(&world, admin, "Fresno", "2026-07-15").await;
    let entry = json!({ "personId": kit.id, "month": "2026-07", "status": "AB" });
    let entry = admin.does("enterTimeLimitMonth", entry, "entry { id }").await;
    assert_eq!(clock(admin, &kit).await[0], "PARTIAL");

    admin
        .does(
            "withdrawClientFact",
            json!({ "id": entry["id"], "reason": "Error" }),
            "person { id }",
        )
        .await;
    let transitional = json!({ "caseId": kit.case, "personId": kit.id, "program": "TCF", "status": "ACTIVE", "role": "MEM", "aidBeginsOn": "2026-07-01", "startsOn": "2026-07-01", "endsOn": "2026-07-31" });
    admin.does("recordProgramPerson", transitional, "programPerson { id }").await;
    assert_eq!(each_month(admin, &kit, "reason").await, json!(["TCF", null]));
}
