use crate::support::{World, cents, each, items, json, merged, text};

const FIRE: &str = "Example Fire";

#[tokio::test]
async fn a_disaster_goes_from_declaration_to_daily_reports_that_equal_the_ledger() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    let (near, far) = (desk.household(3, "2000").await, desk.household(3, "2000").await);
    desk.fact(
        "recordResidence",
        &far.family.person,
        json!({ "address": crate::support::address("9 Far Road", "93301") }),
    )
    .await;
    for aided in [&near, &far] {
        desk.grant(aided, "2026-04", json!({})).await;
    }
    let before = world.balance("BENEFITS_ISSUED").await;

    world.move_to("2026-04-20 09:00");
    let disaster = desk.disaster(FIRE, "2026-04-10", ["2026-04-20", "2026-04-24"]).await;
    // The limit for four is $3,647.
    let (within, over) =
        (desk.survivors(&disaster, 4, "3647").await, desk.survivors(&disaster, 4, "3647.01").await);
    let (second_day, forgotten) =
        (desk.survivors(&disaster, 1, "0").await, desk.survivors(&disaster, 1, "0").await);
    let approved = desk.grant(&within, "2026-04", json!({})).await;
    let denied = desk.grant(&over, "2026-04", json!({})).await;
    assert!(desk.notice(&approved["id"], "Determination").await.contains("For 04/2026: $994.00"));
    let denial = desk.notice(&denied["id"], "Determination").await;
    assert!(
        ["Your income is over the limit", "$3647.01", "MPP 63-900", "CF 390"]
            .iter()
            .all(|said| denial.contains(said)),
        "{denial}"
    );
    let supplement = json!({ "runReason": "DISASTER_SUPPLEMENT" });
    assert_eq!(desk.grant(&near, "2026-04", supplement.clone()).await["authorized"], "418.00");
    assert_eq!(desk.grant(&near, "2026-04", supplement).await["authorized"], "0.00");

    world.move_to("2026-04-21 09:00");
    desk.grant(&second_day, "2026-04", json!({})).await;
    let outage = json!({ "countyId": desk.office.county, "zips": ["95814"], "month": "2026-04", "approvedOn": "2026-04-19", "cause": "POWER_OUTAGE", "percent": "40%", "disasterId": disaster });
    let preview = "query($it: MassReplacementInput!) { massReplacementPreview(input: $it) { households total } }";
    // 40% of $367, to the dollar. The supplement came after the loss.
    assert_eq!(
        desk.fiscal.send(preview, json!({ "it": outage })).await["data"]["massReplacementPreview"],
        json!({ "households": 1, "total": "147.00" })
    );
    for _ in 0..2 {
        desk.fiscal.does("startMassReplacement", outage.clone(), "massReplacement { id }").await;
        world.finish_jobs().await;
    }
    assert_eq!(
        desk.paid(&near.family).await,
        ["2026-04 ISSUED 367.00", "2026-04 ISSUED 418.00", "2026-04 ISSUED 147.00"]
    );
    assert_eq!(desk.paid(&far.family).await, ["2026-04 ISSUED 367.00"]);

    world.night("2026-04-25").await;
    let late = desk
        .worker
        .user
        .node(&forgotten.program, "BenefitProgram { status { status reason } }")
        .await;
    assert_eq!(late["status"], json!({ "status": "DENIED", "reason": "END_OF_DISASTER_PERIOD" }));
    assert_eq!(
        desk.refused("runDetermination", within.month("2026-04", json!({}))).await,
        ["OUTSIDE_DISASTER"]
    );

    desk.office.manager.snapshot().await;
    let report = async |key: &str, day: &str| {
        desk.fiscal.report_rows(key, &[("disaster", FIRE), ("day", day)]).await
    };
    let first = report("disaster_daily", "2026-04-20").await;
    assert_eq!(each(&first, "number"), json!([4, 1, 4, null, null, 1, 1, 3, null, null, null]));
    assert_eq!(
        each(&first, "amount"),
        json!([
            null, null, null, "994.00", "994.00", null, null, null, "418.00", "418.00", "1412.00"
        ])
    );
    assert_eq!(report("disaster_daily", "2026-04-25").await[5]["number"], 1);
    let (mut authorized, mut issued) = (0, 0);
    for day in ["2026-04-20", "2026-04-21"] {
        let lines = report("disaster_issuance_daily", day).await;
        let posted = format!(
            "SELECT sum(credit) FROM ledger_lines WHERE account = 'BENEFITS_ISSUED' AND posted_on = '{day}'"
        );
        assert_eq!(lines[3]["total"], world.admin.sql(&posted).await[0][0], "{day}");
        issued += cents(&lines[3]["total"]);
        authorized +=
            cents(&report("disaster_daily", day).await[10]["amount"]) + cents(&lines[2]["total"]);
    }
    let ledger = before - world.balance("BENEFITS_ISSUED").await;
    assert_eq!((ledger, issued, authorized), (99_400 + 41_800 + 29_800 + 14_700, ledger, ledger));

    let run = desk
        .fiscal
        .report("disaster_daily", "CSV", &[("disaster", FIRE), ("day", "2026-04-20")])
        .await;
    let drill =
        json!({ "reportRunId": run["id"], "parameters": [{ "name": "line", "value": "6" }] });
    let cases = desk
        .fiscal
        .finish(
            &desk.fiscal.does("drillDown", drill, "job { id }").await,
            "ReportRun { rows download { url } }",
        )
        .await;
    let file = String::from_utf8(desk.fiscal.download(&cases).await).unwrap();
    assert!(
        cases["rows"] == 1 && file.contains(&over.family.number) && file.contains("OVER_INCOME"),
        "{file}"
    );
}

#[tokio::test]
async fn nobody_gets_disaster_calfresh_twice_or_beside_calfresh() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    let regular = desk.household(1, "0").await;
    desk.grant(&regular, "2026-04", json!({})).await;
    world.move_to("2026-04-20 09:00");
    let disaster = desk.disaster(FIRE, "2026-04-10", ["2026-04-20", "2026-04-24"]).await;
    let (first, second) =
        (desk.survivors(&disaster, 1, "0").await, desk.survivors(&disaster, 1, "0").await);
    desk.grant(&first, "2026-04", json!({})).await;
    let joining = json!({ "benefitProgramId": second.program, "personIds": [regular.family.person, first.family.person] });
    desk.does("addDisasterMembers", joining, "benefitProgram { id }").await;
    let found = desk.grant(&second, "2026-04", json!({})).await;
    assert_eq!(
        each(&found["decision"]["people"], "reason"),
        json!(["GETS_DUPLICATE_AID", "GETS_DUPLICATE_AID", null])
    );
    assert_eq!(found["authorized"], "298.00");

    let finances =
        desk.worker.user.list("disasterFinances", &second.family.filter(), "id").await[0].take();
    desk.office
        .manager
        .does(
            "removeDisasterFinances",
            json!({ "disasterFinancesId": finances["id"] }),
            "case { id }",
        )
        .await;
    let journal =
        desk.worker.user.column("journalEntries", &second.family.filter(), "longText").await;
    assert!(text(items(&journal).last().unwrap()).contains("Take-home income: 0.00"));

    let elsewhere = world.desk("Napa").await;
    let outside = json!({ "disasterId": disaster, "organizationId": elsewhere.office.id, "personId": world.client(&elsewhere.office, json!({})).await });
    assert_eq!(elsewhere.refused("applyForDisasterCalFresh", outside).await, ["OUTSIDE_DISASTER"]);
}

#[tokio::test]
async fn lost_food_is_replaced_once_after_approval_if_it_is_reported_in_time() {
    let world = World::at("2026-03-01 09:00").await;
    let desk = world.desk("Kern").await;
    let supervisor = world.position(&desk.office, "eligibility_supervisor", json!({})).await.user;
    let aided = desk.household(2, "0").await;
    desk.grant(&aided, "2026-03", json!({ "manualAmount": "487" })).await;
    world.move_to("2026-03-17 09:00");
    let loss = json!({ "issuanceId": desk.issuances(&aided.family, "id").await[0]["id"], "cause": "STRUCTURE_LOSS", "lostOn": "2026-03-06" });
    assert_eq!(desk.refused("replaceIssuance", loss.clone()).await, ["INVALID_INPUT"]);
    let loss = merged(loss, json!({ "hasWaiver": true }));
    let asked =
        desk.does("replaceIssuance", loss.clone(), "issuance { skipReason approval { id } }").await;
    assert_eq!(asked["skipReason"], "APPROVAL_PENDING");
    supervisor
        .does(
            "decideApproval",
            json!({ "approvalId": asked["approval"]["id"], "isApproved": true }),
            "approval { id }",
        )
        .await;
    // 26 days at $16.
    assert_eq!(desk.paid(&aided.family).await[1], "2026-03 ISSUED 416.00");
    assert_eq!(desk.refused("replaceIssuance", loss).await, ["ALREADY_EXISTS"]);
}
