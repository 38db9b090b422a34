use crate::support::{Client, Value, World, each, error_code, json, text};

const Q1: (&str, &str) = ("quarter", "2026-Q1");

/// Mo registers in Kern in November and moves to Napa in December, searching for work in both.
/// Vi is in Napa throughout, and turned 60 in September.
async fn two_counties() -> World {
    let world = World::at("2026-01-15 09:00").await;
    for (kind, file) in [
        (
            "clients",
            "county,cin,first_name,last_name,birth_date\nKern,M1,Mo,Nguyễn,1990-01-01\nNapa,M1,Mo,Nguyễn,1990-01-01\nNapa,V1,Vi,Sample,1965-09-30",
        ),
        ("assistance-cases", "county,case_number,cin\nKern,1,M1\nNapa,2,M1\nNapa,3,V1"),
        (
            "program-persons",
            "case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on,ends_on
            1,M1,CF,ACTIVE,MEM,NA,FEDERAL,2025-11-01,2025-11-01,2025-11-30
            2,M1,CF,ACTIVE,MEM,NA,FEDERAL,2025-12-01,2025-12-01,
            3,V1,CF,ACTIVE,MEM,NA,FEDERAL,2025-01-01,2025-01-01,",
        ),
        (
            "work",
            "cin,reference,kind,type_code,starts_on\nM1,A,CFET,08,2025-11-01\nV1,A,CFET,ZZ,2025-11-01",
        ),
        ("work-hours", "cin,reference,month,total\nM1,A,2025-11,5\nM1,A,2025-12,5\nV1,A,2025-12,5"),
    ] {
        world.admin.load(kind, file).await;
    }
    world.admin.snapshot().await;
    world
}

async fn cells(client: &Client, numbers: &[u16]) -> Value {
    let rows = client.report_rows("stat_47_flat", &[Q1]).await;
    let cells =
        |row: &Value| numbers.iter().map(|cell| row[format!("cell_{cell}")].clone()).collect();
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| (row["county_code"].as_str().unwrap().to_owned(), Value::Array(cells(row))))
        .collect()
}

#[tokio::test]
async fn a_mover_is_new_once_and_each_county_sees_only_its_own_figures_and_people() {
    let world = two_counties().await;
    let (napa, analyst) =
        (world.staff("manager", "Napa").await, world.staff("analyst", "Napa").await);
    // The quarter's new registrants, new participants and job seekers, and registrants on October 1.
    let numbers = [4, 16, 148, 269];
    assert_eq!(
        cells(&world.admin, &numbers).await,
        json!({ "00": [1, 2, 2, 0], "15": [1, 1, 1, 0], "28": [0, 1, 1, 0] })
    );
    assert_eq!(cells(&napa, &numbers).await, json!({ "28": [0, 1, 1, 0] }));

    let job_seekers = [Q1, ("cell", "148")];
    let people = napa.report_rows("stat_47_detail", &job_seekers).await;
    assert_eq!(
        (each(&people, "name"), each(&people, "month")),
        (json!(["Nguyễn, Mo"]), json!(["2025-12"]))
    );
    assert_eq!(
        each(&analyst.report_rows("stat_47_detail", &job_seekers).await, "name"),
        json!([null])
    );
    assert_eq!(each(&napa.report_rows("fns_583", &[Q1]).await, "total"), json!([0, 0, 0, 2, 0]));
    let others = napa.report_rows("fns_583_detail", &[Q1, ("line", "4")]).await;
    assert_eq!(each(&others, "cin"), json!(["M1", "V1"]));

    // Reports and SQL give nothing of public assistance without its permission.
    let fiscal = world.staff("fiscal", "Napa").await;
    let detail =
        json!({ "report": "stat_47_detail", "parameters": [{ "name": Q1.0, "value": Q1.1 }] });
    assert_eq!(error_code(&fiscal.attempt("runReport", detail, "job { id }").await), "FORBIDDEN");
    let file = napa.report("stat_47_detail", "CSV", &[Q1]).await;
    assert_eq!(fiscal.get(text(&file["download"]["url"])).await.status(), 404);
    assert_eq!(fiscal.sql("SELECT count(*) FROM work_hours").await, json!([["0"]]));

    // Vi's activity is of no listed component.
    let failed = napa.report("stat_47", "CSV", &[Q1]).await["failedChecks"].take();
    assert_eq!(
        each(&failed, "description"),
        json!(["W4: items 13 and 23 are zero, or else their components must be named"])
    );
    let run = napa.report("stat_47", "CSV", &[Q1, ("comments", "Item 13 is orientation")]).await;
    let failing =
        napa.query(&format!("{{ reportExceptions(reportRunId: {}) {{ row }} }}", run["id"])).await;
    let december = |column| format!("county_code 28, edit W4, item 13, form_column {column}");
    assert_eq!(each(&failing, "row"), json!([december(3), december(4)]));
    world.policy("runs_et", "28", "false").await;
    world.admin.snapshot().await;
    assert_eq!(cells(&napa, &numbers).await, json!({ "28": [0, 0, 0, 0] }));
}

#[tokio::test]
async fn a_form_is_the_same_after_corrections_and_bad_parameters_are_named() {
    let world = two_counties().await;
    let admin = &world.admin;
    let run = admin.report("stat_47", "PDF", &[Q1]).await;
    assert!(admin.download(&run).await.starts_with(b"%PDF-"));
    admin.load("work-hours", "cin,reference,month,total\nM1,A,2025-11,0").await;
    admin.snapshot().await;
    assert_eq!(cells(admin, &[148]).await["15"], json!([0]));
    let job =
        admin.does("reproduceReport", json!({ "reportRunId": run["id"] }), "job { id }").await;
    assert_eq!(admin.finish(&job, "ReportRun { checksum }").await["checksum"], run["checksum"]);

    let nothing =
        admin.report_rows("stat_47_flat", &[("quarter", "2024-Q2"), ("county", "Alpine")]).await;
    assert_eq!((&nothing[0]["cell_4"], &nothing[0]["cell_269"]), (&json!(0), &Value::Null));
    let parameters =
        json!([{ "name": "quarter", "value": "2026-Q5" }, { "name": "cell", "value": "271" }]);
    let problems = admin
        .problems("runReport", json!({ "report": "stat_47_detail", "parameters": parameters }))
        .await;
    assert!(
        problems[0]["message"].to_string().contains("2026-Q5")
            && problems[1]["message"].to_string().contains("271")
    );
}

#[tokio::test]
async fn someone_who_turns_60_in_october_was_a_registrant_on_the_first() {
    let world = two_counties().await;
    world
        .admin
        .load("clients", "county,cin,first_name,last_name,birth_date\nKern,S1,Su,Sample,1965-10-02")
        .await;
    let header = "case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on";
    world
        .admin
        .load(
            "program-persons",
            format!("{header}\n1,S1,CF,ACTIVE,MEM,NA,FEDERAL,2025-01-01,2025-01-01"),
        )
        .await;
    world.admin.snapshot().await;
    assert_eq!(cells(&world.admin, &[269]).await, json!({ "00": [1], "15": [1], "28": [0] }));
}

#[tokio::test]
async fn a_warning_needs_a_comment_and_a_revision_shows_which_cells_moved() {
    let world = two_counties().await;
    let (napa, kern) = (world.staff("manager", "Napa").await, world.staff("manager", "Kern").await);
    let filing = |run: &Value, comment: Option<&str>| json!({ "reportRunId": run["id"], "comment": comment });
    let stale = napa.report("stat_47_flat", "CSV", &[Q1]).await;
    let first = napa.report("stat_47_flat", "XLSX", &[Q1]).await;
    assert_eq!(napa.refused("finalizeReport", filing(&first, None)).await, ["REQUIRED"]);
    let explained = filing(&first, Some("The other component is orientation"));
    assert_eq!(kern.refused("finalizeReport", explained.clone()).await, ["NOT_FOUND"]);
    assert_eq!(
        napa.does("finalizeReport", explained.clone(), "reportRun { status }").await["status"],
        "FINAL"
    );
    assert_eq!(napa.refused("finalizeReport", explained).await, ["INVALID_TRANSITION"]);
    assert_eq!(
        napa.refused("finalizeReport", filing(&stale, Some("Older"))).await,
        ["INVALID_TRANSITION"]
    );

    // Long afterwards, when a draft's snapshot would be gone, Mo's December hours prove wrong.
    world.policy("snapshots_kept", "", "1").await;
    world.move_to("2026-06-15 09:00");
    napa.load("work-hours", "cin,reference,month,total\nM1,A,2025-12,0").await;
    world.admin.snapshot().await;
    let second = world.admin.report("stat_47_flat", "CSV", &[Q1, ("county", "Napa")]).await;
    let revision = napa
        .does(
            "finalizeReport",
            filing(&second, Some("Corrected")),
            "reportRun { status revises { id } }",
        )
        .await;
    assert_eq!(revision, json!({ "status": "REVISED", "revises": { "id": first["id"] } }));

    // December and the quarter, in items 15, 15a, 25 and 27. Vi stays in item 27.
    let moved =
        format!("{{ movedCells(reportRunId: {}) {{ row column before after }} }}", second["id"]);
    let fell = |(cell, from): (u16, u16)| json!({ "row": ["28"], "column": format!("cell_{cell}"), "before": from.to_string(), "after": (from - 1).to_string() });
    let expected = [(147, 1), (148, 1), (151, 1), (152, 1), (259, 1), (260, 1), (267, 2), (268, 2)];
    assert_eq!(napa.query(&moved).await, json!(expected.map(fell)));
    assert_eq!(error_code(&kern.send(&moved, json!({})).await), "NOT_FOUND");
    assert_eq!(world.audit("finalizeReport").await.as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn a_quarter_that_is_not_over_is_a_warning() {
    let world = World::at("2026-03-31 23:00").await;
    for (now, warnings) in [("2026-03-31 23:00", 1), ("2026-04-01 01:00", 0)] {
        world.move_to(now);
        world.admin.snapshot().await;
        let run = world.admin.report("fns_583", "CSV", &[("quarter", "2026-Q2")]).await;
        assert_eq!(run["failedChecks"].to_string().matches("W6").count(), warnings);
    }
}
