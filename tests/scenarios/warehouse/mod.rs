mod portal;
mod schedules;
mod small_cells;
mod snapshots;
mod tools;

use std::time::Duration;

use almoner_warehouse::Limits;
use almoner_warehouse::snapshots::Manifest;
use calamine::{Data, Reader, Xlsx};

use crate::support::*;

const APRIL: [(&str, &str); 2] = [("from", "2026-04-01"), ("to", "2026-04-30")];

async fn paid(limits: Limits) -> World {
    let world = World::limited("2026-04-15 18:00", limits).await;
    world.crowd(2).await;
    world.admin.pay(json!({}), "id").await;
    world.admin.snapshot().await;
    world
}

async fn rename_providers(world: &World, names: [&str; 2]) {
    let providers = world.admin.query("{ providers { nodes { person { id } } } }").await;
    for (provider, name) in providers["nodes"].as_array().unwrap().iter().zip(names) {
        world
            .admin
            .does(
                "updatePerson",
                json!({ "personId": provider["person"]["id"], "lastName": name }),
                "person { id }",
            )
            .await;
    }
}

#[tokio::test]
async fn sql_can_only_read_and_only_the_warehouse() {
    let world = paid(Limits::default()).await;
    let (copy, file) = (world.store.scratch("copy.csv"), world.store.scratch("private.csv"));
    std::fs::write(&file, "secret\n1\n").unwrap();
    let attempts = [
        ("DROP TABLE payments".to_owned(), "SQL_READ_ONLY"),
        ("INSERT INTO cases SELECT * FROM cases".into(), "SQL_READ_ONLY"),
        ("SELECT * INTO mine FROM cases".into(), "SQL_READ_ONLY"),
        ("SET datafusion.execution.batch_size = 1".into(), "SQL_READ_ONLY"),
        ("EXPLAIN ANALYZE SELECT * FROM cases".into(), "SQL_READ_ONLY"),
        (format!("COPY cases TO '{}'", copy.display()), "SQL_READ_ONLY"),
        (
            format!("CREATE EXTERNAL TABLE t STORED AS CSV LOCATION '{}'", file.display()),
            "SQL_READ_ONLY",
        ),
        (format!("SELECT * FROM '{}'", file.display()), "SQL_INVALID"),
        ("SELECT 1; SELECT 2".into(), "SQL_INVALID"),
        ("SELECT ssn FROM people".into(), "SQL_INVALID"),
        ("SELECT 1 / 0".into(), "SQL_INVALID"),
        ("SELECT regexp_like('a', '(')".into(), "SQL_INVALID"),
        ("SELECT repeat('x', 2000000000)".into(), "SQL_INVALID"),
        ("SELECT lpad('x', 2000000000)".into(), "SQL_INVALID"),
        (String::new(), "SQL_INVALID"),
    ];
    for (sql, code) in attempts {
        assert_eq!(error_code(&world.admin.try_sql(&sql).await), code, "{sql}");
    }
    assert!(!copy.exists());
    assert_eq!(world.admin.sql("DESCRIBE providers").await[1][0], "provider_number");
    assert_eq!(
        world.admin.sql("SELECT sum(gross) * 0.1, lpad('7', 3, '0') FROM payments").await,
        json!([["20.000", "007"]])
    );
    assert_eq!(world.audit("runSql").await[0]["note"], "DROP TABLE payments");
}

#[tokio::test]
async fn sql_is_limited_in_time_memory_rows_and_concurrency() {
    let world = paid(Limits {
        time: Duration::from_secs(3),
        memory_bytes: 8 << 20,
        concurrent: 1,
        ..Limits::default()
    })
    .await;
    let message = async |sql: &str| {
        let response = world.admin.try_sql(sql).await;
        format!("{} {}", error_code(&response), response["errors"][0]["message"])
    };
    assert!(
        message("SELECT * FROM generate_series(1, 10001)")
            .await
            .starts_with("LIMIT_EXCEEDED \"the answer has over 10000 rows")
    );
    assert!(
        message("SELECT value FROM generate_series(1, 1000000000) ORDER BY value % 7")
            .await
            .starts_with("LIMIT_EXCEEDED \"the query needs more memory")
    );
    let endless = "SELECT max(value % 7) FROM generate_series(1, 1000000000000)";
    let mut both = <[String; 2]>::from(tokio::join!(message(endless), message(endless)));
    both.sort();
    assert!(
        both[0].starts_with("BUSY")
            && both[1].starts_with("LIMIT_EXCEEDED \"the query ran for over 3s"),
        "{both:?}"
    );
}

#[tokio::test]
async fn text_that_looks_like_a_formula_stays_text_in_every_format() {
    let world = paid(Limits::default()).await;
    rename_providers(&world, ["=1+1", "@SUM(A1)"]).await;
    world.admin.snapshot().await;
    let file = async |format: &str| {
        world.admin.download(&world.admin.report("payroll_register", format, &APRIL).await).await
    };

    let csv = String::from_utf8(file("CSV").await).unwrap();
    assert!(csv.contains(",\"'=1+1, P\",") && csv.contains(",\"'@SUM(A1), P\","), "{csv}");
    assert_eq!(
        each(&serde_json::from_slice(&file("JSON").await).unwrap(), "provider_name"),
        json!(["=1+1, P", "@SUM(A1), P"])
    );
    assert!(file("PARQUET").await.starts_with(b"PAR1"));

    let mut book = Xlsx::new(std::io::Cursor::new(file("XLSX").await)).unwrap();
    assert!(book.worksheet_formula("Report").unwrap().is_empty());
    let cells = book.worksheet_range("Report").unwrap();
    let [.., first, _, total] = &cells.rows().collect::<Vec<_>>()[..] else {
        panic!("too few rows")
    };
    assert_eq!(
        first[3..6],
        ["000000001", "=1+1, P", "0000001"].map(|text| Data::String(text.into()))
    );
    assert_eq!((&total[0], &total[11]), (&Data::String("Total".into()), &Data::Float(200.0)));

    let signs =
        world.store.run(&["sql", "SELECT -1.5 AS \"=a\", '-1' AS b, '+x' AS c", "--format", "csv"]);
    assert_eq!(signs, "'=a,b,c\n-1.5,'-1,'+x\n");
}

#[tokio::test]
async fn a_past_report_comes_out_identical_after_the_data_has_changed() {
    let world = paid(Limits::default()).await;
    let mut runs = Vec::new();
    for format in ["CSV", "XLSX", "JSON", "PARQUET"] {
        runs.push(world.admin.report("payroll_register", format, &APRIL).await);
    }
    world.policy("snapshots_kept", "", "1").await;
    rename_providers(&world, ["Changed", "Since"]).await;
    world.move_to("2026-05-20 09:00");
    let unpinned = world.admin.snapshot().await;
    world.move_to("2026-05-21 09:00");
    world.admin.snapshot().await;

    for run in &runs {
        let job = world
            .admin
            .does("reproduceReport", json!({ "reportRunId": run["id"] }), "job { id }")
            .await;
        let again = world.admin.finish(&job, "ReportRun { download { url } }").await;
        assert_ne!(again["download"]["url"], run["download"]["url"]);
        assert_eq!(
            almoner_core::vault::checksum(&world.admin.download(&again).await),
            text(&run["checksum"])
        );
    }
    assert_ne!(
        world.admin.report("payroll_register", "CSV", &APRIL).await["checksum"],
        runs[0]["checksum"]
    );
    let gone = world
        .admin
        .send(
            &format!("{{ sql(query: \"SELECT 1\", snapshotId: {}) {{ rows }} }}", unpinned["id"]),
            json!({}),
        )
        .await;
    assert_eq!(error_code(&gone), "NO_SNAPSHOT");
    assert!(!world.store.data_dir().join("warehouse").join(text(&unpinned["folder"])).exists());
}

#[tokio::test]
async fn a_snapshot_has_a_true_manifest_and_keeps_names_in_files_of_their_own() {
    let world = paid(Limits::default()).await;
    let root = world.store.data_dir().join("warehouse");
    let folder = root.join(std::fs::read_to_string(root.join("LATEST")).unwrap().trim());
    let manifest = Manifest::read(&folder).unwrap();
    let files = |table: &str| {
        manifest
            .tables
            .iter()
            .find(|found| found.name == table)
            .unwrap()
            .files
            .iter()
            .map(|file| (file.path.as_str(), file.rows))
            .collect::<Vec<_>>()
    };
    assert_eq!(files("payments"), [("payments/2026-04_00000.parquet", 2)]);
    assert_eq!(files("person_details"), [("restricted/person_details/all_00000.parquet", 4)]);
    assert_eq!(manifest.damaged(&folder), [""; 0]);

    std::fs::write(folder.join("payments/2026-04_00000.parquet"), "damaged").unwrap();
    assert_eq!(manifest.damaged(&folder), ["payments/2026-04_00000.parquet"]);
    let response = world.admin.try_sql("SELECT * FROM payments").await;
    assert!(
        error_code(&response) == "INTERNAL" && !response.to_string().contains("parquet"),
        "{response}"
    );
}

#[tokio::test]
async fn report_parameters_are_checked_at_once_and_a_period_with_no_data_is_empty() {
    let world = paid(Limits::default()).await;
    let complaint = async |parameters: Value| {
        each(
            &world
                .admin
                .problems(
                    "runReport",
                    json!({ "report": "payroll_register", "parameters": parameters }),
                )
                .await,
            "message",
        )
        .to_string()
    };
    let given = |name: &str, value: &str| json!({ "name": name, "value": value });
    let all = complaint(json!([
        given("from", "2026-02-30"),
        given("county", "Atlantis"),
        given("colour", "red")
    ]))
    .await;
    assert!(
        ["2026-02-30", "Atlantis", "colour", "give to"].iter().all(|cause| all.contains(cause)),
        "{all}"
    );
    assert!(
        complaint(json!([given("from", "2026-05-01"), given("to", "2026-04-01")]))
            .await
            .contains("from, 2026-05-01, is after to, 2026-04-01")
    );
    assert_eq!(
        world
            .admin
            .report_rows("payroll_register", &[("from", "2020-01-01"), ("to", "2020-01-31")])
            .await,
        json!([])
    );
}

#[tokio::test]
async fn the_reports_find_a_sheet_that_never_opened_and_hours_cut_after_payment() {
    let world = World::at("2026-04-16 09:00").await;
    let (silent, away, signed, done) = (
        world.job("Kern", 600, json!({})).await,
        world.job("Kern", 600, json!({})).await,
        world.job("Kern", 600, json!({ "liveIn": true })).await,
        world.job("Kern", 600, json!({ "liveIn": true })).await,
    );
    world
        .admin
        .does(
            "recordCaseLeave",
            json!({ "caseId": away.recipient.id, "startsOn": "2026-03-20", "reason": "Hospital" }),
            "case { id }",
        )
        .await;
    signed.signs("2026-04-A", &[("2026-04-02", 90)]).await;
    done.submits("2026-04-A", &[("2026-04-02", 400)]).await;
    world.authorize(&done.recipient, json!({ "monthlyMinutes": 300 })).await;
    world.admin.snapshot().await;

    let missing = world
        .admin
        .report_rows("timesheets_not_received", &[("period", "2026-04-A"), ("county", "15")])
        .await;
    assert_eq!(
        (each(&missing, "status"), each(&missing, "waiting_for")),
        (json!(["NOT_OPENED", "SUBMITTED"]), json!(["Provider", "Recipient"]))
    );
    assert_eq!(
        missing[0]["case_number"],
        world.admin.node(&silent.recipient.id, "Case { number }").await["number"]
    );
    let hours =
        world.admin.report("authorized_vs_paid_hours", "CSV", &[("month", "2026-04")]).await;
    assert_eq!((&hours["rows"], each(&hours["failedChecks"], "rows")), (&json!(3), json!([1])));
}

#[tokio::test]
async fn a_case_inside_an_in_list_loses_no_rows() {
    let world = World::at("2026-04-16 09:00").await;
    world.admin.snapshot().await;
    let code =
        "lower(CASE WHEN kind <> 'COUNTY' THEN 'a' ELSE CASE code WHEN '10' THEN '10' END END)";
    let sql = format!("SELECT name FROM organizations WHERE '10' IN ('', {code})");
    assert_eq!(world.admin.sql(&sql).await, json!([["Fresno"]]));
}
