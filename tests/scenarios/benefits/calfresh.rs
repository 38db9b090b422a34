use almoner_benefits::abawd::DetermineAbawdMonths;

use crate::support::{Aided, World, codes, each, error_code, items, json, text};

#[tokio::test]
async fn a_household_is_approved_told_why_and_paid_each_month_once() {
    let world = World::at("2026-01-17 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = desk.household(3, "2000").await;
    for (kind, amount) in [("HOUSING", "1400"), ("HEATING_OR_COOLING", "0")] {
        desk.fact(
            "recordExpense",
            &aided.family.person,
            json!({ "kind": kind, "reference": "Landlord", "amount": amount }),
        )
        .await;
    }
    // Income is under rent and utilities, 1,400 + 663.
    let program = desk
        .worker
        .user
        .node(&aided.program, "BenefitProgram { applications { isExpedited decideBy } }")
        .await;
    assert_eq!(program["applications"], json!([{ "isExpedited": true, "decideBy": "2026-01-20" }]));

    let run = desk.run(&aided, "2026-01", json!({})).await;
    assert_eq!(
        (&run["decision"]["amount"], &run["decision"]["ongoingAmount"]),
        (&json!("285.00"), &json!("590.00"))
    );
    assert!(desk.paid(&aided.family).await.is_empty(), "a run pays nothing");
    world.move_to("2026-01-17 10:00");
    desk.accept(&run, json!({})).await;
    assert_eq!(desk.paid(&aided.family).await, ["2026-01 ISSUED 285.00"]);
    let notice = desk.notice(&run["id"], "Determination").await;
    for said in [
        "We have approved your CalFresh",
        "For 01/2026: $285.00",
        "Shelter deduction: $744.00",
        "Days paid: 15",
        "7 CFR 273.10",
        "state hearing",
    ] {
        assert!(notice.contains(said), "{said}");
    }
    let then = format!(
        "BenefitProgram {{ certifiedThrough now: status {{ status }} then: status(knownAt: {:?}) {{ status }} applications {{ application {{ programs {{ status }} }} }} }}",
        world.time("2026-01-17 09:30")
    );
    assert_eq!(
        desk.worker.user.node(&aided.program, &then).await,
        json!({ "certifiedThrough": "2026-12", "now": { "status": "ACTIVE" }, "then": { "status": "PENDING" }, "applications": [{ "application": { "programs": [{ "status": "APPROVED" }] } }] })
    );

    for day in ["2026-01-29", "2026-01-30", "2026-01-31"] {
        world.night(day).await;
    }
    assert_eq!(desk.paid(&aided.family).await, ["2026-01 ISSUED 285.00", "2026-02 ISSUED 590.00"]);
    assert_eq!(desk.issuances(&aided.family, "issuedOn").await[1]["issuedOn"], "2026-01-30");
    assert_eq!(
        (world.balance("BENEFITS").await, world.balance("BENEFITS_ISSUED").await),
        (87_500, -87_500)
    );
    let files = std::fs::read_dir(world.store.data_dir().join("outbound/ebt")).unwrap();
    let sent: String =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert_eq!(
        (
            sent.matches(",FOOD,2026-01,285.00,").count(),
            sent.matches(",FOOD,2026-02,590.00,").count()
        ),
        (1, 1)
    );
    assert_eq!(world.audit("acceptDetermination").await[0]["actor"], desk.worker.username);
}

#[tokio::test]
async fn accepting_twice_or_from_many_connections_pays_once() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = desk.household(3, "2000").await;
    let run = desk.run(&aided, "2026-04", json!({})).await;
    let accepts = (0..8).map(|_| {
        desk.does(
            "acceptDetermination",
            json!({ "determinationId": run["id"], "immediacy": "RUSH" }),
            "determination { status }",
        )
    });
    for accepted in futures::future::join_all(accepts).await {
        assert_eq!(accepted["status"], "ACCEPTED");
    }
    desk.accept(&run, json!({})).await;
    // Nor does another run of the month pay it again.
    assert_eq!(desk.grant(&aided, "2026-04", json!({})).await["authorized"], "0.00");
    world.night("2026-04-01").await;
    assert_eq!(desk.paid(&aided.family).await, ["2026-04 ISSUED 367.00"]);
    assert_eq!(world.balance("BENEFITS").await, 36_700);
    assert_eq!(
        items(&desk.worker.user.list("documents", &aided.family.filter(), "id").await).len(),
        1
    );
}

#[tokio::test]
async fn a_run_is_not_accepted_once_its_facts_have_changed_or_while_proof_is_pending() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = desk.household(3, "2000").await;
    let accept = |run: &crate::support::Value| json!({ "determinationId": run["id"] });
    let run = desk.run(&aided, "2026-04", json!({})).await;
    desk.wages(&aided.family.person, "2500", "2026-04-01").await;
    assert_eq!(desk.refused("acceptDetermination", accept(&run)).await, ["FACTS_CHANGED"]);

    desk.fact(
        "recordCircumstance",
        &aided.family.person,
        json!({ "kind": "IDENTITY", "verification": "PENDING" }),
    )
    .await;
    assert_eq!(
        desk.refused("acceptDetermination", accept(&desk.run(&aided, "2026-04", json!({})).await))
            .await,
        ["VERIFICATION_PENDING"]
    );
    assert!(desk.paid(&aided.family).await.is_empty());
    desk.fact("recordCircumstance", &aided.family.person, json!({ "kind": "IDENTITY" })).await;
    // 785 − 30% of (2,500 − 500 − 209).
    assert_eq!(desk.grant(&aided, "2026-04", json!({})).await["authorized"], "247.00");
}

#[tokio::test]
async fn a_month_with_no_figures_is_refused_and_an_unverified_figure_is_named() {
    let world = World::at("2026-11-02 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = desk.household(3, "2000").await;
    desk.fact(
        "recordExpense",
        &aided.family.person,
        json!({ "kind": "HEATING_OR_COOLING", "reference": "Gas" }),
    )
    .await;
    let run = desk.run(&aided, "2026-11", json!({})).await;
    let steps = desk.worker.user.node(&run["id"], "Determination { explanation { steps } }").await
        ["explanation"]["steps"]
        .take();
    let warns = |table: &str, why: &str| {
        items(&steps).iter().map(text).any(|step| step.contains(table) && step.contains(why))
    };
    assert!(
        warns("calfresh_utility_allowance", "Carried forward")
            && warns("calfresh_maximum_allotment", "verified"),
        "{steps}"
    );

    world.move_to("2027-09-15 09:00");
    let problems =
        desk.worker.user.problems("runDetermination", aided.month("2027-10", json!({}))).await;
    assert_eq!(codes(&problems), ["NO_POLICY"]);
    assert!(text(&problems[0]["message"]).contains("calfresh_maximum_allotment"), "{problems}");
    let preview = "{ calfreshBudget(household: { month: \"2027-10\", members: [{ age: 30 }] }) { budget { allotment } } }";
    assert_eq!(error_code(&desk.worker.user.send(preview, json!({})).await), "NO_POLICY");
}

#[tokio::test]
async fn an_override_keeps_the_computed_result_and_above_the_threshold_waits_for_another_person() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    world.policy("authorization_threshold", "CF", "400").await;
    let supervisor = world.position(&desk.office, "eligibility_supervisor", json!({})).await.user;
    let aided = desk.household(3, "2000").await;
    let run = desk.overrides(&desk.run(&aided, "2026-04", json!({})).await, "450").await;
    assert_eq!(
        desk.accept(&run, json!({ "immediacy": "RUSH" })).await["status"],
        "PENDING_AUTHORIZATION"
    );
    let found =
        supervisor.node(&run["id"], "Determination { computed { amount } approval { id } }").await;
    assert_eq!(found["computed"]["amount"], "367.00");
    assert!(desk.paid(&aided.family).await.is_empty());
    let decision = json!({ "approvalId": found["approval"]["id"], "isApproved": true });
    assert_eq!(desk.refused("decideApproval", decision.clone()).await, ["SELF_APPROVAL"]);
    supervisor.does("decideApproval", decision, "approval { id }").await;
    assert_eq!(desk.paid(&aided.family).await, ["2026-04 ISSUED 450.00"]);
}

#[tokio::test]
async fn a_closure_needs_timely_notice_and_can_be_rescinded() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = desk.household(3, "2000").await;
    desk.grant(&aided, "2026-04", json!({})).await;
    world.move_to("2026-04-27 09:00");
    let closing = json!({ "closings": [{ "reason": "MISSED_INTERVIEW" }] });
    let late = desk.run(&aided, "2026-05", closing.clone()).await;
    assert_eq!(
        desk.refused("acceptDetermination", json!({ "determinationId": late["id"] })).await,
        ["NOTICE_NOT_TIMELY"]
    );
    desk.does(
        "rejectDetermination",
        json!({ "determinationId": late["id"], "reason": "Too late" }),
        "determination { id }",
    )
    .await;
    let closed = desk.grant(&aided, "2026-06", closing).await;
    assert_eq!(closed["decision"]["status"], "DISCONTINUED");
    assert!(
        desk.notice(&closed["id"], "Determination")
            .await
            .contains("The first day without it is 06/01/2026")
    );
    world.night("2026-06-01").await;
    assert_eq!(desk.paid(&aided.family).await, ["2026-04 ISSUED 367.00", "2026-05 ISSUED 367.00"]);

    desk.does(
        "rescindClosure",
        json!({ "benefitProgramId": aided.program, "reason": "APPEAL" }),
        "benefitProgram { id }",
    )
    .await;
    desk.grant(&aided, "2026-06", json!({})).await;
    world.night("2026-06-30").await;
    assert_eq!(
        desk.paid(&aided.family).await[2..],
        ["2026-06 ISSUED 367.00", "2026-07 ISSUED 367.00"]
    );
}

#[tokio::test]
async fn a_held_payment_says_why_and_one_that_is_not_sent_can_be_voided() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = desk.household(3, "2000").await;
    let hold = async |is_on_hold: bool| {
        desk.does(
            "changeBenefitProgram",
            json!({ "benefitProgramId": aided.program, "isOnHold": is_on_hold }),
            "benefitProgram { id }",
        )
        .await
    };
    hold(true).await;
    desk.grant(&aided, "2026-04", json!({})).await;
    let held = desk.issuances(&aided.family, "id skipReason").await[0].take();
    assert_eq!(held["skipReason"], "PAYMENT_HOLD");
    let void = json!({ "issuanceId": held["id"], "reason": "Wrong case" });
    assert_eq!(
        desk.fiscal.does("voidIssuance", void, "issuance { status }").await["status"],
        "CANCELLED"
    );
    hold(false).await;
    desk.grant(&aided, "2026-04", json!({})).await;
    assert_eq!(
        desk.paid(&aided.family).await,
        ["2026-04 CANCELLED 367.00", "2026-04 ISSUED 367.00"]
    );
    let sent = json!({ "issuanceId": desk.issuances(&aided.family, "id").await[1]["id"], "reason": "Wrong case" });
    assert_eq!(desk.fiscal.refused("voidIssuance", sent).await, ["INVALID_TRANSITION"]);
}

#[tokio::test]
async fn someone_who_has_timed_out_is_left_out_and_the_allotment_sets_workfare_hours() {
    let world = World::at("2026-06-01 09:00").await;
    let desk = world.desk("Kern").await;
    let adult = world.client(&desk.office, json!({})).await;
    desk.fact(
        "recordWorkRegistration",
        &adult,
        json!({ "program": "CFWR", "status": "MANDATORY" }),
    )
    .await;
    let aided = desk.apply(desk.elder().await, "CF", json!({ "memberIds": [adult] })).await;
    assert_eq!(desk.grant(&aided, "2026-06", json!({})).await["authorized"], "546.00");
    let case = desk
        .worker
        .user
        .node(&aided.family.case, "Case { household { allotments { month amount } } }")
        .await;
    assert_eq!(
        case["household"]["allotments"],
        json!([{ "month": "2026-06", "amount": "546.00" }])
    );

    // June, July and August are the three countable months.
    world.night("2026-07-31").await;
    world.move_to("2026-08-11 09:00");
    world.run_job(&DetermineAbawdMonths).await;
    world.night("2026-08-11").await;
    let proposed = desk
        .worker
        .user
        .list(
            "determinations",
            "status: NOT_ACCEPTED",
            "id month decision { amount people { reason } }",
        )
        .await;
    assert_eq!(each(&proposed, "month"), json!(["2026-09"]));
    assert_eq!(
        proposed[0]["decision"],
        json!({ "amount": "298.00", "people": [{ "reason": "TIME_LIMIT" }, { "reason": null }] })
    );
    desk.accept(&proposed[0], json!({})).await;
    world.night("2026-08-31").await;
    assert_eq!(desk.paid(&aided.family).await.last().unwrap(), "2026-09 ISSUED 298.00");
}

#[tokio::test]
async fn the_october_batch_accepts_a_plain_rise_and_lists_what_it_skips() {
    let world = World::at("2026-09-01 09:00").await;
    let desk = world.desk("Kern").await;
    let (plain, by_hand) = (desk.household(3, "2000").await, desk.household(1, "2000").await);
    desk.grant(&plain, "2026-09", json!({})).await;
    desk.grant(&by_hand, "2026-09", json!({ "manualAmount": "50" })).await;
    let batch = desk
        .fiscal
        .does(
            "rerunDeterminations",
            json!({ "organizationId": desk.office.county, "month": "2026-10" }),
            "job { id }",
        )
        .await;
    world.finish_jobs().await;
    assert_eq!(
        desk.fiscal.column("rerunResults", &format!("jobId: {}", batch["id"]), "outcome").await,
        json!(["ACCEPTED", "ENTERED_BY_HAND"])
    );
    assert!(
        items(&desk.worker.user.column("actionEvents", "", "action").await)
            .contains(&json!("RERUN_SKIPPED"))
    );
    world.night("2026-09-30").await;
    // 808 − 30% of (2,000 − 400 − 217).
    assert_eq!(desk.paid(&plain.family).await, ["2026-09 ISSUED 367.00", "2026-10 ISSUED 393.00"]);
}

#[tokio::test]
async fn a_transferred_household_is_paid_by_one_county_each_month() {
    let world = World::at("2026-04-01 09:00").await;
    let (kern, napa) = (world.desk("Kern").await, world.desk("Napa").await);
    let aided = kern.household(3, "2000").await;
    kern.grant(&aided, "2026-04", json!({})).await;
    let sent = kern
        .does(
            "sendTransfer",
            json!({ "caseId": aided.family.case, "countyId": napa.office.county }),
            "transfer { id }",
        )
        .await;
    let (staff, id) = (&napa.office.manager, &sent["id"]);
    let starts_on = staff
        .does("reviewTransfer", json!({ "transferId": id }), "transfer { receivingStarts }")
        .await["receivingStarts"]
        .take();
    assert_eq!(starts_on, "2026-06-01");
    staff.does("disposeTransfer", json!({ "transferId": id, "programs": [{ "program": "CF", "outcome": "APPROVED", "startsOn": starts_on }] }), "transfer { id }").await;
    staff
        .does(
            "completeTransfer",
            json!({ "transferId": id, "confirmation": { "contactName": "Pat Example", "contactPhone": "5595550100", "method": "PHONE" } }),
            "transfer { id }",
        )
        .await;
    for day in ["2026-04-30", "2026-05-29", "2026-06-30"] {
        world.night(day).await;
    }
    let months = async |desk: &crate::support::Desk<'_>| {
        desk.fiscal.column("issuances", "status: ISSUED", "month").await
    };
    assert_eq!(
        (months(&kern).await, months(&napa).await),
        (json!(["2026-04", "2026-05"]), json!(["2026-06", "2026-07"]))
    );
    assert_eq!(world.balance("BENEFITS").await, 4 * 36_700);
}

#[tokio::test]
async fn an_early_recertification_loses_no_month_and_a_lapsed_month_is_never_paid() {
    let world = World::at("2026-01-02 09:00").await;
    let desk = world.desk("Kern").await;
    let (early, late) = (desk.household(3, "2000").await, desk.household(3, "2000").await);
    for aided in [&early, &late] {
        desk.grant(aided, "2026-01", json!({})).await;
        let shortened = json!({ "benefitProgramId": aided.program, "certifiedThrough": "2026-02" });
        desk.does("changeBenefitProgram", shortened, "benefitProgram { id }").await;
    }
    let again = async |aided: &Aided, month: &str| {
        let application = json!({ "caseId": aided.family.case, "program": "CF" });
        desk.does("applyForBenefits", application, "benefitProgram { id }").await;
        desk.accept(&desk.run(aided, month, json!({})).await, json!({})).await;
    };
    world.move_to("2026-01-20 09:00");
    again(&early, "2026-03").await;
    for day in ["2026-01-30", "2026-02-27"] {
        world.night(day).await;
    }
    let mut paid = desk.paid(&early.family).await;
    paid.sort();
    assert_eq!(paid[1..], ["2026-02 ISSUED 367.00", "2026-03 ISSUED 367.00"]);

    world.move_to("2026-05-01 09:00");
    again(&late, "2026-05").await;
    world.night("2026-05-01").await;
    let issuances = desk.issuances(&late.family, "month status").await;
    assert_eq!(
        items(&issuances)[2..],
        [
            json!({ "month": "2026-03", "status": "CANCELLED" }),
            json!({ "month": "2026-05", "status": "ISSUED" })
        ]
    );
    let program = desk.worker.user.node(&late.program, "BenefitProgram { certifiedThrough }").await;
    assert_eq!(program["certifiedThrough"], "2027-04");
}

#[tokio::test]
async fn denying_the_first_month_leaves_an_approved_second_one_in_force() {
    let world = World::at("2026-03-20 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = desk.household(3, "9000").await;
    desk.wages(&aided.family.person, "2000", "2026-04-01").await;
    world.move_to("2026-04-02 09:00");
    desk.grant(&aided, "2026-04", json!({})).await;
    assert_eq!(desk.grant(&aided, "2026-03", json!({})).await["decision"]["status"], "DENIED");
    world.night("2026-04-30").await;
    assert_eq!(desk.paid(&aided.family).await, ["2026-04 ISSUED 367.00", "2026-05 ISSUED 367.00"]);
}

#[tokio::test]
async fn an_approval_does_not_run_into_months_that_another_case_pays() {
    let world = World::at("2026-03-28 09:00").await;
    let desk = world.desk("Kern").await;
    let first = desk.household(1, "0").await;
    world.move_to("2026-04-01 09:00");
    let family = world.family(&desk.office, &[], json!({})).await;
    let second = desk.apply(family, "CF", json!({ "memberIds": [first.family.person] })).await;
    desk.grant(&second, "2026-04", json!({})).await;
    let march = desk.run(&first, "2026-03", json!({})).await;
    assert_eq!(
        desk.refused("acceptDetermination", json!({ "determinationId": march["id"] })).await,
        ["BENEFIT_OVERLAP"]
    );
}
