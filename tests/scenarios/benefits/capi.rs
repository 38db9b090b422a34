use crate::support::{World, each, items, json};

#[tokio::test]
async fn each_of_a_couple_is_paid_half_on_their_own_case() {
    let world = World::at("2026-02-10 09:00").await;
    let desk = world.desk("Kern").await;
    let (one, other) = (desk.elder().await, desk.elder().await);
    desk.fact(
        "recordPartnership",
        &one.person,
        json!({ "partnerId": other.person, "kind": "SPOUSE" }),
    )
    .await;
    let (one, other) =
        (desk.apply(one, "CP", json!({})).await, desk.apply(other, "CP", json!({})).await);
    let by_warrant = json!({ "benefitProgramId": other.program, "method": "WARRANT" });
    desk.does("changeBenefitProgram", by_warrant, "benefitProgram { id }").await;
    assert_eq!(
        desk.refused("runDetermination", one.month("2026-02", json!({}))).await,
        ["PROGRAM_NOT_ACTIVE"],
        "aid begins the month after"
    );

    // Half of $2,098.83, with the odd cent.
    let first = desk.grant(&one, "2026-03", json!({})).await;
    let related =
        desk.worker.user.node(&first["id"], "Determination { relatedCases { id } }").await;
    assert_eq!(each(&related["relatedCases"], "id"), json!([other.family.case]));
    assert!(desk.notice(&first["id"], "Determination").await.contains("together: $2098.83"));
    desk.grant(&other, "2026-03", json!({})).await;
    world.night("2026-02-27").await;
    for aided in [&one, &other] {
        assert_eq!(desk.paid(&aided.family).await, ["2026-03 ISSUED 1049.42"]);
    }
    let warrant = world
        .admin
        .list("issuances", &other.family.filter(), "disbursements { method amount }")
        .await;
    assert_eq!(warrant[0]["disbursements"], json!([{ "method": "WARRANT", "amount": "1049.42" }]));

    // One's pension of $200 is $180 to the couple, and $90 to each case.
    world.move_to("2026-03-05 09:00");
    desk.fact("recordIncome", &one.family.person, json!({ "reference": "Pension", "kind": "UNEARNED", "amount": "200", "startsOn": "2026-03-01" })).await;
    let proposed = desk
        .worker
        .user
        .list("determinations", "status: NOT_ACCEPTED, month: \"2026-03\"", "overissuance")
        .await;
    assert_eq!(each(&proposed, "overissuance"), json!(["90.00", "90.00"]));
}

#[tokio::test]
async fn capi_is_deposited_and_counts_as_income_for_calfresh() {
    let world = World::at("2026-02-02 09:00").await;
    let desk = world.desk("Kern").await;
    let capi = desk.apply(desk.elder().await, "CP", json!({})).await;
    desk.does(
        "changeBenefitProgram",
        json!({ "benefitProgramId": capi.program, "method": "DIRECT_DEPOSIT" }),
        "benefitProgram { id }",
    )
    .await;
    let account = json!({ "benefitProgramId": capi.program, "routingNumber": "111122220", "accountNumber": "12345678", "accountType": "CHECKING" });
    desk.office.manager.does("addClientBankAccount", account, "bankAccount { id }").await;
    desk.accept(&desk.run(&capi, "2026-03", json!({})).await, json!({})).await;
    world.night("2026-02-02").await;
    world.move_to("2026-02-27 09:00");
    world.sweep().await;
    world.night("2026-02-27").await;
    let deposit = world.admin.list("issuances", "", "disbursements { method status amount }").await;
    assert_eq!(
        deposit[0]["disbursements"],
        json!([{ "method": "DIRECT_DEPOSIT", "status": "ISSUED", "amount": "1233.94" }])
    );

    world.move_to("2026-03-01 09:00");
    let food = desk.apply(capi.family, "CF", json!({})).await;
    let run = desk.run(&food, "2026-03", json!({})).await;
    let budget = desk
        .worker
        .user
        .node(&run["id"], "Determination { budget { calfresh { grossIncome } } }")
        .await;
    assert_eq!(budget["budget"]["calfresh"]["grossIncome"], "1233.94");
}

#[tokio::test]
async fn capi_denies_without_proof_and_asks_for_a_manual_amount_where_it_cannot_budget() {
    let world = World::at("2026-02-10 09:00").await;
    let desk = world.desk("Kern").await;
    let young = desk.apply(world.family(&desk.office, &[], json!({})).await, "CP", json!({})).await;
    let denied = desk.grant(&young, "2026-03", json!({})).await;
    assert_eq!(
        (&denied["decision"]["status"], &denied["decision"]["reason"]),
        (&json!("DENIED"), &json!("NOT_AGED_BLIND_OR_DISABLED"))
    );

    let housed = desk.apply(desk.elder().await, "CP", json!({})).await;
    desk.fact(
        "recordCircumstance",
        &housed.family.person,
        json!({ "kind": "NOT_LIVING_INDEPENDENTLY" }),
    )
    .await;
    assert_eq!(
        desk.refused("runDetermination", housed.month("2026-03", json!({}))).await,
        ["MANUAL_REQUIRED"]
    );
    desk.grant(&housed, "2026-03", json!({ "manualAmount": "900" })).await;
    assert_eq!(items(&desk.fiscal.column("issuances", "", "amount").await), [json!("900.00")]);
}
