//! Who may see what of the EVV reports, and how a bad request is answered.

use calamine::{Data, Reader};

use crate::support::{
    Body, Care, Client, LANDLINE, Value, World, codes, each, items, json, merged, text,
};

const OF_MEMBER: [&str; 4] =
    ["attendant_history", "clock_usage", "units_of_service", "reason_code_usage"];

struct Scene {
    world: World,
    /// The first two are at one agency, each with an employer. The last is the first's member, at the third's agency.
    cares: [Care; 4],
    employers: [Body; 2],
}

/// Each has one accepted visit of one billable quarter, which every report counts. Only the second has a payer of its own.
async fn scene() -> Scene {
    let world = World::at("2026-04-20 12:00").await;
    world.policy("evv_local_verdict", "", "true").await;
    let (fmsa, agency, payer, other_payer) =
        (world.agency().await, world.agency().await, world.payer().await, world.payer().await);
    let employers = [world.employer(&fmsa, true).await, world.employer(&fmsa, true).await];
    let first = world.care_by(&fmsa, &payer, Some(&employers[0]), json!({})).await;
    let shared = json!({ "medicaidId": first.member["medicaidId"] });
    let cares = [
        first,
        world.care_by(&fmsa, &other_payer, Some(&employers[1]), json!({})).await,
        world.care_by(&agency, &payer, None, json!({})).await,
        world.care_by(&agency, &payer, None, shared).await,
    ];
    for (day, care) in (10..).zip(&cares) {
        let call = json!({ "method": "PHONE", "device": LANDLINE, "nonEvvMinutes": 15 });
        let visit = care
            .visits_with(&format!("2026-04-{day} 08:00"), &format!("2026-04-{day} 08:30"), call)
            .await;
        care.maintains(&visit, json!({ "reasons": [{ "code": "600", "comment": "=1+1" }] })).await;
    }
    assert_eq!(world.admin.export_texas().await["accepted"], 4);
    world.admin.snapshot().await;
    Scene { world, cares, employers }
}

fn april(key: &str, more: Value) -> Value {
    merged(
        if key == "reason_code_usage" {
            json!({ "year": "2026", "month": "apr" })
        } else {
            json!({ "begin": "2026-04-01", "end": "2026-04-30" })
        },
        more,
    )
}

/// How many visits a report shows, or the code of its refusal.
async fn seen(client: &Client, key: &str, filter: Value) -> Value {
    let figure = match key {
        "service_delivery_exception" => "exception figure: count",
        "clock_usage" => "figure: visits",
        "units_of_service" => "figure: unitsVerified",
        _ => "__typename",
    };
    let result = client.evv_report(key, april(key, filter), &format!("rows {{ {figure} }}")).await;
    if result["report"].is_null() {
        return json!(codes(&result["errors"]).join(" "));
    }
    let rows = items(&result["report"]["rows"])
        .iter()
        .filter(|row| row["exception"].is_null() || row["exception"] == "PERFORMED_NOT_SCHEDULED");
    let amount = |row: &Value| {
        row["figure"].as_str().map_or(row["figure"].as_i64().unwrap_or(1), |units| {
            units.strip_suffix(".00").unwrap().parse().unwrap()
        })
    };
    json!(rows.map(amount).sum::<i64>())
}

#[tokio::test]
async fn each_audience_sees_only_its_own_rows_in_every_report() {
    let Scene { world, cares, employers } = scene().await;
    let state =
        world.user(json!({ "roles": [{ "role": "state_staff", "scope": "STATEWIDE" }] })).await;
    let own = |care: &Care| json!({ "npiApi": care.agency.code });
    // The CDS log, exceptions, landlines, non-EVV time, and the first member's four reports.
    let audiences = [
        ("state", &state, json!({}), json!([2, 4, 3, 4, 2])),
        ("FMSA", &cares[0].staff, own(&cares[0]), json!([2, 2, 2, 2, 1])),
        ("agency", &cares[2].staff, own(&cares[2]), json!([0, 2, 2, 2, 1])),
        ("payer", &cares[0].payer.user, json!({}), json!([1, 3, 2, 3, 2])),
        ("other payer", &cares[1].payer.user, json!({}), json!([1, 1, 1, 1, "FORBIDDEN"])),
        ("employer", &employers[0].user, json!({}), json!([1, 1, 1, 1, 1])),
        ("other employer", &employers[1].user, json!({}), json!([1, 1, 1, 1, "FORBIDDEN"])),
    ];
    for (who, client, filter, expected) in audiences {
        assert_eq!(seen(client, "cds_service_delivery_log", json!({})).await, expected[0], "{who}");
        for (index, key) in (1..).zip([
            "service_delivery_exception",
            "landline_phone_verification",
            "non_evv_relevant_time",
        ]) {
            assert_eq!(seen(client, key, filter.clone()).await, expected[index], "{who}: {key}");
        }
        for key in OF_MEMBER {
            assert_eq!(
                seen(client, key, json!({ "medicaidId": cares[0].member["medicaidId"] })).await,
                expected[4],
                "{who}: {key}"
            );
        }
    }

    let key = "landline_phone_verification";
    let (fmsa, payer, employer) = (&cares[0].staff, &cares[0].payer.user, &employers[0].user);
    let filters = [
        (fmsa, json!({}), json!("REQUIRED")),
        (fmsa, own(&cares[2]), json!("FORBIDDEN")),
        (fmsa, merged(own(&cares[0]), json!({ "payer": cares[1].payer.code })), json!(1)),
        (
            &cares[2].staff,
            merged(own(&cares[2]), json!({ "payer": cares[1].payer.code })),
            json!("FORBIDDEN"),
        ),
        (payer, json!({ "payer": cares[1].payer.code }), json!("FORBIDDEN")),
        (payer, own(&cares[2]), json!(2)),
        (payer, json!({ "cdsEmployerId": employers[0].code }), json!(1)),
        (payer, json!({ "cdsEmployerId": employers[1].code }), json!("FORBIDDEN")),
        (&cares[1].payer.user, own(&cares[2]), json!("FORBIDDEN")),
        (employer, own(&cares[0]), json!("FORBIDDEN")),
        (employer, json!({ "cdsEmployerId": employers[1].code }), json!("FORBIDDEN")),
        (&state, json!({ "cdsEmployerId": "NOBODY" }), json!(0)),
    ];
    for (client, filter, expected) in filters {
        assert_eq!(seen(client, key, filter.clone()).await, expected, "{filter}");
    }
    let ask = async |id: &Value| {
        employer
            .evv_report(OF_MEMBER[0], april("", json!({ "medicaidId": id })), "__typename")
            .await
    };
    assert_eq!(ask(&cares[1].member["medicaidId"]).await, ask(&json!("999999999")).await);

    let records = payer
        .evv_report("service_delivery_exception_detail", april("", json!({})), "rows { recordId }")
        .await;
    let visits = payer.query("{ visits { nodes { id } } }").await;
    let sorted = |ids: Value| {
        items(&ids).iter().map(|id| text(id).to_owned()).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(
        sorted(each(&records["report"]["rows"], "recordId")),
        sorted(each(&visits["nodes"], "id"))
    );
    assert_eq!(
        world.audit("readReport").await[0]["note"],
        "evv_cds_service_delivery_log begin=2026-04-01 end=2026-04-30"
    );
}

#[tokio::test]
async fn every_report_makes_both_files_for_its_own_audience_only() {
    let Scene { world, cares, employers } = scene().await;
    let (employer, member) = (&employers[0].user, &cares[0].member["medicaidId"]);
    let native = [
        "cds_service_delivery_log",
        "service_delivery_exception",
        "landline_phone_verification",
        "non_evv_relevant_time",
    ];
    let mut cells = Vec::new();
    for key in native.into_iter().chain(OF_MEMBER) {
        for format in ["pdf", "EXCEL"] {
            let filter = april(
                key,
                if OF_MEMBER.contains(&key) { json!({ "medicaidId": member }) } else { json!({}) },
            );
            let job = employer
                .does(
                    "runEvvReport",
                    merged(filter, json!({ "report": key.to_uppercase(), "format": format })),
                    "job { id }",
                )
                .await;
            let run = employer.finish(&job, "ReportRun { download { url fileName } }").await;
            assert_eq!(employers[1].user.get(text(&run["download"]["url"])).await.status(), 404);
            assert!(!text(&run["download"]["fileName"]).contains(text(member)));
            let file = employer.download(&run).await;
            if format == "pdf" {
                assert!(file.starts_with(b"%PDF"), "{key}");
                continue;
            }
            let mut book = calamine::Xlsx::new(std::io::Cursor::new(file)).unwrap();
            for (name, sheet) in book.worksheets() {
                assert!(book.worksheet_formula(&name).unwrap().is_empty(), "{key}");
                cells.extend(sheet.used_cells().map(|(.., cell)| cell.clone()));
            }
        }
    }
    let own = format!("CDS Employer: {} Em Ployer", employers[0].code);
    for cell in [
        Data::String("=1+1".into()),
        Data::String("000000001".into()),
        Data::String(own),
        Data::Float(0.25),
    ] {
        assert!(cells.contains(&cell), "{cell}");
    }
    assert!(
        !cells.iter().any(|cell| cell.to_string().contains(text(&cares[1].member["medicaidId"])))
    );
    // An analyst sees that the reports were run, and not for whom.
    let analyst =
        world.user(json!({ "roles": [{ "role": "analyst", "scope": "STATEWIDE" }] })).await;
    assert_eq!(
        analyst.query("{ reportRuns(first: 1) { nodes { parameters { value } } } }").await["nodes"],
        json!([{ "parameters": [] }])
    );
}

#[tokio::test]
async fn a_bad_request_gets_every_failure_with_the_states_code() {
    let world = World::at("2026-04-20 12:00").await;
    world.admin.snapshot().await;
    let range =
        |begin: &str, end: &str| json!({ "medicaidId": "900000001", "begin": begin, "end": end });
    let month = |year: &str, month: &str| json!({ "medicaidId": "900000001", "year": year, "month": month });
    let cases = [
        (
            "attendant_history",
            json!({ "begin": " " }),
            "MEDICAID_ID_REQUIRED BEGIN_REQUIRED END_REQUIRED",
        ),
        (
            "clock_usage",
            json!({ "medicaidId": "12345678", "begin": "2026-02-30", "end": "soon", "payer": "NONE" }),
            "MEDICAID_ID_INVALID BEGIN_INVALID END_INVALID PAYER_INVALID",
        ),
        ("units_of_service", range("2026-04-02", "2026-04-01"), "END_BEFORE_BEGIN"),
        ("units_of_service", range("04/01/2026", "2026-04-01"), ""),
        ("attendant_history", range("2026-01-01", "2026-06-30"), ""),
        (
            "attendant_history",
            merged(range("2026-01-01", "2026-07-01"), json!({ "medicaidId": "x" })),
            "MEDICAID_ID_INVALID RANGE_TOO_LONG",
        ),
        ("service_delivery_exception", json!({ "begin": "2026-01-31", "end": "2027-02-01" }), ""),
        (
            "landline_phone_verification",
            json!({ "begin": "2026-01-31", "end": "2027-02-02" }),
            "RANGE_TOO_LONG",
        ),
        ("cds_service_delivery_log", range("2026-04-01", "2026-04-01"), "INVALID_INPUT"),
        ("reason_code_usage", json!({ "medicaidId": "900000001" }), "MONTH_REQUIRED YEAR_REQUIRED"),
        ("reason_code_usage", month("26", "JUN"), "MONTH_INVALID YEAR_INVALID"),
        ("reason_code_usage", month("2026", "June"), ""),
    ];
    for (key, filter, expected) in cases {
        let result = world.admin.evv_report(key, filter.clone(), "rows { __typename }").await;
        assert_eq!(
            (codes(&result["errors"]).join(" "), result["report"].is_null()),
            (expected.into(), !expected.is_empty()),
            "{key} {filter}"
        );
    }
    let file = |more: Value| {
        merged(
            json!({ "report": "NON_EVV_RELEVANT_TIME", "begin": "2026-04-01", "end": "2026-04-30" }),
            more,
        )
    };
    assert_eq!(
        world.admin.refused("runEvvReport", file(json!({ "end": null }))).await,
        ["END_REQUIRED", "FORMAT_REQUIRED"]
    );
    assert_eq!(
        world.admin.refused("runEvvReport", file(json!({ "format": "CSV" }))).await,
        ["FORMAT_INVALID"]
    );
    assert!(
        world
            .store
            .fails(&["report", "run", "evv_clock_usage", "--param", "begin=2026-04-01"])
            .1
            .contains("[END_REQUIRED]")
    );

    // With no visits a report is empty, and the exception report still has its five rows.
    let dates = [("begin", "2026-04-01"), ("end", "2026-04-30")];
    assert_eq!(
        each(&world.admin.report_rows("evv_service_delivery_exception", &dates).await, "count"),
        json!([0, 0, 0, 0, 0])
    );
    assert_eq!(world.admin.report("evv_cds_service_delivery_log", "PDF", &dates).await["rows"], 0);
}
