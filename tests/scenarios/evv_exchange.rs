//! The Texas file in both directions, and the claims and scores that follow from it.

use std::time::Duration;

use almoner_core::prelude::{Date, Instant, Minutes};
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};

use crate::support::{
    Care, LANDLINE, VISIT, Value, World, each, example, field, items, json, merged, text,
};

const NOW: &str = "2026-04-20 12:00";

/// One field of each visit in an export.
fn column(file: &Value, position: usize) -> Vec<&str> {
    file["text"]
        .as_str()
        .unwrap_or_default()
        .lines()
        .skip(1)
        .map(|line| line.split('|').nth(position - 1).unwrap())
        .collect()
}

async fn verdict(care: &Care, visit: &Value, edits: &[&str]) {
    care.staff
        .does("recordVerdict", json!({ "visitId": visit["id"], "edits": edits }), "visit { id }")
        .await;
}

#[tokio::test]
async fn a_visit_goes_as_new_until_it_is_accepted_and_its_claim_follows_it() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let visit = care.visits("2026-04-14 08:00", "2026-04-14 10:00").await;
    let first = care.staff.export_texas().await;
    assert_eq!(
        (text(&first["name"]), column(&first, 115)),
        ("ALMONER_20260420140000.txt", vec!["NEW"])
    );
    assert_eq!(text(&first["text"]).matches("\r\n").count(), 2);
    assert_eq!(care.payer.user.get(text(&first["download"]["url"])).await.status(), 404);
    assert_eq!(care.staff.export_texas().await["download"], Value::Null, "it awaits a verdict");

    let again = care.staff.load("evv-texas", text(&first["text"])).await;
    assert!(
        text(&again["problems"][0]["message"])
            .contains("Ex00049C1: VISIT_VISITID is that of a visit which was captured here"),
        "{again}"
    );
    verdict(&care, &visit, &["Ex00034C2"]).await;
    assert_eq!(care.queue().await, json!([visit["id"]]));
    care.staff.does("recheckVisit", json!({ "visitId": visit["id"] }), "visit { id }").await;
    assert_eq!(
        (care.queue().await, column(&care.staff.export_texas().await, 115)),
        (json!([]), vec!["NEW"])
    );
    let line = json!({ "reference": "C1", "agencyId": care.agency.id, "medicaidId": care.member["medicaidId"], "startsOn": "2026-04-14", "hcpcs": "S5125", "modifiers": "U5", "units": "8" });
    let claim = async || {
        care.staff.does("recordClaimLine", line.clone(), "claimLine { code isHeld }").await
    };
    assert_eq!(claim().await, json!({ "code": "EVV02", "isHeld": true }));
    verdict(&care, &visit, &[]).await;
    assert_eq!(claim().await, json!({ "code": "EVV01", "isHeld": false }));

    // Every visit is electronic, and one sending of two was rejected: 60 + 40 × 1/2.
    let score = format!(
        "{{ usageScore(agencyId: {}) {{ firstDay lastDay exported rejected score isCompliant }} }}",
        care.agency.id
    );
    let expected = json!({ "firstDay": "2026-03-01", "lastDay": "2026-05-31", "exported": 2, "rejected": 1, "score": 80, "isCompliant": true });
    assert_eq!(
        (care.staff.query(&score).await, care.payer.user.query(&score).await),
        (expected.clone(), expected)
    );

    care.maintains(&visit, json!({ "billHours": "1.50" })).await;
    let flagged = care
        .staff
        .query("{ claimLines(filter: { needsAdjustment: true }) { nodes { reference } } }")
        .await;
    assert_eq!(flagged["nodes"], json!([{ "reference": "C1" }]));
    let update = care.staff.export_texas().await;
    assert_eq!(
        update["name"], "ALMONER_20260420140003.txt",
        "three files already have that second and the next two"
    );
    assert_eq!((column(&update, 115), column(&update, 67)), (vec!["UPDATED"], vec!["6.00"]));
    assert_eq!(claim().await["code"], "EVV01", "the aggregator still holds eight units");
    verdict(&care, &visit, &[]).await;
    assert_eq!(claim().await["code"], "EVV06");

    care.staff
        .does(
            "cancelVisit",
            json!({ "visitId": visit["id"], "reason": "It never happened" }),
            "visit { id }",
        )
        .await;
    let ended = json!({ "memberId": care.member["id"], "payerId": care.payer.id, "startsOn": "2020-01-01", "isWithdrawn": true });
    care.staff.does("recordEligibility", ended, "member { id }").await;
    assert_eq!(column(&care.staff.export_texas().await, 115), ["CANCELLED"]);
    verdict(&care, &visit, &["Ex00034C2"]).await;
    assert_eq!(care.queue().await, json!([visit["id"]]));
    care.staff.does("recheckVisit", json!({ "visitId": visit["id"] }), "visit { id }").await;
    assert_eq!(column(&care.staff.export_texas().await, 115), ["CANCELLED"]);
    verdict(&care, &visit, &[]).await;
    let sent = care
        .payer
        .user
        .node(&visit["id"], "Visit { transmissions { status stands } }")
        .await["transmissions"]
        .take();
    assert_eq!(
        (each(&sent, "status"), each(&sent, "stands")),
        (
            json!(["REJECTED", "ACCEPTED", "ACCEPTED", "REJECTED", "ACCEPTED"]),
            json!(vec![false; 5])
        )
    );
}

#[tokio::test]
async fn the_edits_run_again_before_export_and_hold_back_what_would_be_rejected() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    care.visits("2026-04-13 08:00", "2026-04-13 10:00").await;
    let uncovered = care.visits("2026-04-14 08:00", "2026-04-14 10:00").await;
    let ended = json!({ "memberId": care.member["id"], "payerId": care.payer.id, "planCode": "10", "startsOn": "2020-01-01", "endsOn": "2026-04-13" });
    care.staff.does("recordEligibility", ended, "member { id }").await;
    let file = care.staff.export_texas().await;
    assert_eq!(
        (column(&file, 60), &file["findings"]["nodes"]),
        (vec!["04132026"], &json!([{ "failures": [{ "edit": "Ex00034C2" }] }]))
    );
    assert_eq!(care.queue().await, json!([uncovered["id"]]));
}

/// A visit's hour of the day, length, way of clocking, non-EVV time and any comment.
type Shift = (i64, i64, usize, i64, Option<String>);

async fn round_trip(name: String, first_day: &str, shifts: Vec<Shift>) {
    let mut worlds = Vec::new();
    for _ in 0..2 {
        let world = World::at(NOW).await;
        world.policy("evv_maintenance_days", "", "400").await;
        let (agency, payer) = (world.agency().await, world.payer().await);
        let employer = world.employer(&agency, true).await;
        let care =
            world.care_by(&agency, &payer, Some(&employer), json!({ "lastName": name })).await;
        care.schedule(json!({ "kind": "WEEKLY_VARIABLE", "date": first_day, "hours": "99" })).await;
        worlds.push((world, care));
    }
    let (sender, receiver) = (&worlds[0].1, &worlds[1].1);
    let ways = [
        json!({}),
        json!({ "method": "PHONE", "device": LANDLINE }),
        json!({ "method": "FIXED_DEVICE", "device": "D1" }),
        json!({ "method": "MANUAL" }),
    ];
    for (index, (start, length, way, non_evv, comment)) in (0..).zip(&shifts) {
        let start: Instant = first_day
            .parse::<Date>()
            .unwrap()
            .plus_days(index * 2)
            .start_in(chrono_tz::America::Chicago)
            .plus(Minutes(*start));
        sender.clocks("IN", &start.to_string(), ways[way % 4].clone()).await;
        let details =
            merged(ways[way / 4].clone(), json!({ "nonEvvMinutes": non_evv.min(length) }));
        for part in items(
            &sender.clocks("OUT", &start.plus(Minutes(*length)).to_string(), details).await["visits"],
        ) {
            if comment.is_some() || sender.visit(part).await["status"] != "VERIFIED" {
                sender.maintains(part, json!({ "reasons": [{ "code": "210 A", "comment": comment }], "notes": comment })).await;
            }
        }
    }
    let (file, sent) = (sender.staff.export_texas().await, json!(sender.all_visits().await));
    let import = receiver.staff.load("evv-texas", text(&file["text"])).await;
    assert_eq!(
        (&import["added"], &import["rejected"]),
        (&json!(items(&sent).len()), &json!(0)),
        "{import}"
    );
    let by_number = |visits: &Value| -> std::collections::BTreeMap<String, Value> {
        items(visits)
            .iter()
            .map(|visit| {
                (
                    text(&visit["number"]).into(),
                    json!([visit["texasFields"], visit["units"], visit["reasons"]]),
                )
            })
            .collect()
    };
    assert!(items(&sent).len() >= shifts.len());
    assert_eq!(by_number(&json!(receiver.all_visits().await)), by_number(&sent));
}

#[test]
fn a_first_export_imported_into_an_empty_database_gives_the_same_120_fields() {
    let comment = proptest::option::weighted(0.4, "[a-zé=|,\"'\r\n\t ñ語]{1,40}");
    let shift =
        (0_i64..1440, 6_i64..900, 0_usize..16, prop_oneof![Just(0_i64), 0_i64..60], comment);
    // Each run of shifts starts on the day before the clocks change.
    let inputs = (
        "[A-ZÑ][a-zéü'’ -]{0,40}[a-z]",
        prop_oneof![Just("2025-11-01"), Just("2026-03-07")],
        proptest::collection::vec(shift, 8..14),
    );
    let runtime = almoner::cli::runtime().unwrap();
    let mut runner = TestRunner::new(Config {
        cases: 5,
        max_shrink_iters: 10,
        failure_persistence: None,
        ..Config::default()
    });
    let outcome = runner.run(&inputs, |(name, first_day, shifts)| {
        runtime.block_on(round_trip(name, first_day, shifts));
        Ok(())
    });
    outcome.unwrap();
}

async fn with_examples() -> World {
    let world = World::at(NOW).await;
    for kind in [
        "payers",
        "bill-codes",
        "agencies",
        "state-numbers",
        "employers",
        "members",
        "eligibility",
        "authorizations",
    ] {
        world.admin.load(&format!("evv-{kind}"), example(&format!("evv-{kind}"))).await;
    }
    world
}

#[tokio::test]
async fn an_import_that_is_killed_halfway_loses_and_doubles_nothing() {
    const ROWS: usize = 3000;
    let (world, sample) = (with_examples().await, example("evv-texas"));
    let [header, row, ..] = sample.lines().collect::<Vec<_>>()[..] else { panic!() };
    let rows = (0..ROWS).map(|index| {
        row.replace("|V71|", &format!("|K{index}|"))
            .replace("|9.00|", if index == 7 { "|8.00|" } else { "|9.00|" })
            + "\n"
    });
    std::fs::write(
        world.store.scratch("visits.txt"),
        format!("{header}\n{}", rows.collect::<String>()),
    )
    .unwrap();
    let count = async || {
        world.admin.query("{ visits { totalCount } }").await["totalCount"].as_u64().unwrap()
            as usize
    };

    let mut import = world.store.command(&["import", "evv-texas", "visits.txt"]).spawn().unwrap();
    while count().await == 0 && import.try_wait().unwrap().is_none() {
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
    import.kill().unwrap();
    import.wait().unwrap();
    let kept = count().await;
    assert!((1..ROWS - 1).contains(&kept), "{kept} rows were loaded before the kill");

    let again = world.store.run(&["import", "evv-texas", "visits.txt"]);
    assert!(
        again.contains(&format!(
            "{} added, 0 updated, {kept} unchanged, 1 skipped",
            ROWS - 1 - kept
        )),
        "{again}"
    );
    assert_eq!(count().await, ROWS - 1);
    let findings = world.store.run(&["export", "evv-findings"]);
    assert_eq!(
        (findings.lines().count(), findings.contains("K7     Ex00067C  EVV_UNITS must be 9.00")),
        (3, true),
        "{findings}"
    );
    let copy = world.store.run(&["export", "evv-texas", "--copy"]);
    assert_eq!(copy.lines().collect::<std::collections::BTreeSet<_>>().len(), ROWS);
}

#[tokio::test]
async fn an_agency_can_load_only_its_own_rows_and_a_dry_run_saves_none() {
    let world = with_examples().await;
    let checked =
        world.admin.upload("evv-texas", example("evv-texas"), json!({ "dryRun": true })).await;
    assert_eq!((&checked["status"], &checked["added"]), (&json!("CHECKED"), &json!(2)));
    assert_eq!(world.admin.query("{ visits { totalCount } }").await["totalCount"], 0);

    world.store.run(&[
        "user",
        "create",
        "office",
        "--role",
        "agency_staff",
        "--agency",
        "1234567893",
    ]);
    let import = world.signed_in_as("office").await.load("evv-texas", example("evv-texas")).await;
    assert_eq!((&import["added"], &import["rejected"]), (&json!(1), &json!(1)));
    assert!(
        text(&import["problems"][0]["message"])
            .starts_with("visit V72: Ex0003C1: PROVIDER_API is not that of a provider"),
        "{import}"
    );
}

#[tokio::test]
async fn maintaining_an_imported_visit_keeps_its_reasons_and_checks_a_pending_one() {
    let world = with_examples().await;
    let gapped = example("evv-texas")
        .replace("|210|A - Did not clock||||", "||||210|A - Did not clock|As it came");
    world.admin.load("evv-texas", gapped).await;
    world
        .admin
        .load("evv-texas-pending", example("evv-texas-pending").replace("04092026", "04062026"))
        .await;
    let maintain = async |number: &str, change: Value| {
        let found = world
            .admin
            .query(&format!("{{ visits(filter: {{ number: {number:?} }}) {{ nodes {{ id }} }} }}"))
            .await;
        let input = merged(
            json!({ "visitId": found["nodes"][0]["id"], "reasons": [{ "code": "110 B" }] }),
            change,
        );
        world.admin.does("maintainVisit", input, &format!("visit {{ {VISIT} }}")).await
    };
    let lowered = maintain("V72", json!({ "billHours": "2.00" })).await;
    assert_eq!(
        [67, 76, 78, 79, 81, 119].map(|position| field(&lowered, position)),
        ["8.00", "210", "As it came", "110", "", "066,067,074"]
    );
    assert_eq!(maintain("V72", json!({ "billHours": "3.00" })).await["units"], "12.00");
    let ended =
        maintain("V73", json!({ "endedAt": crate::support::central("2026-04-06 11:00") })).await;
    assert_eq!(each(&ended["exceptions"], "kind"), json!(["OVERLAP", "CARRIED_OVER"]));
}
