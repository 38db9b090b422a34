use super::*;

async fn outbox(partner: &InterfacePartner) -> Value {
    partner.user.query("{ interfaceOutbox { id key messageVersion news { kind effectiveOn countyCode reason } } }").await
}

fn kinds(messages: &Value) -> Value {
    each(&each(messages, "news"), "kind")
}

fn message(key: &str, fact: Value) -> Value {
    json!({ "key": key, "messageVersion": 1, "fact": fact })
}

async fn send(partner: &InterfacePartner, key: &str, fact: Value) -> Value {
    partner.user.does("sendInterfaceMessage", message(key, fact), "interfaceMessage { id }").await["id"].take()
}

async fn verdict(world: &World, partner: &InterfacePartner, id: &Value) -> (Value, Vec<String>) {
    world.settle().await;
    let message = partner.user.node(id, "InterfaceMessage { status errors { code } }").await;
    (message["status"].clone(), codes(&message["errors"]))
}

async fn switch(world: &World, partner: &InterfacePartner, is_enabled: bool) {
    let settings = merged(partner.settings.clone(), json!({ "isEnabled": is_enabled }));
    world.admin.does("recordInterfacePartner", settings, "interfacePartner { id }").await;
}

#[tokio::test]
async fn a_partner_is_told_each_step_of_its_own_countys_cases_until_it_acknowledges() {
    let (world, office) = county().await;
    let partner = world.interface_partner("Kern", json!({})).await;
    let closings = world
        .interface_partner("Kern", json!({ "name": "Closings", "receives": ["CLOSED"] }))
        .await;
    let elsewhere = world.interface_partner("Napa", json!({})).await;

    let recipient = world.admit(&office, "2026-03-01", moderate()).await;
    let end = on(
        &recipient,
        json!({ "startsOn": "2026-04-01", "reason": "MEDI_CAL_LOST", "redeterminedOn": "2026-03-05" }),
    );
    let ended = world.approved(&office, "requestTermination", end).await;
    office
        .manager
        .does("rescindTermination", json!({ "caseDecisionId": ended["id"] }), "decision { id }")
        .await;
    let applicant = world.applicant(&office, "2026-03-01", json!({})).await;
    world
        .approved(&office, "requestDenial", on(&applicant, json!({ "reason": "NO_ASSESSED_NEED" })))
        .await;

    let told = outbox(&partner).await;
    assert_eq!(
        kinds(&told),
        json!(["PENDING", "APPROVED", "CLOSED", "REOPENED", "PENDING", "DENIED"])
    );
    assert_eq!(
        told[2]["news"],
        json!({ "kind": "CLOSED", "effectiveOn": "2026-04-01", "countyCode": "15", "reason": "MEDI_CAL_LOST" })
    );
    assert_eq!(
        (kinds(&outbox(&closings).await), outbox(&elsewhere).await),
        (json!(["CLOSED"]), json!([]))
    );

    let first = json!({ "interfaceMessageId": told[0]["id"] });
    assert_eq!(
        closings.user.refused("acknowledgeInterfaceMessage", first.clone()).await,
        ["NOT_FOUND"]
    );
    assert_eq!(closings.user.node(&told[0]["id"], "InterfaceMessage { key }").await, Value::Null);
    assert_eq!(
        office.manager.refused("replayInterfaceMessage", first.clone()).await,
        ["INVALID_TRANSITION"]
    );
    for _ in 0..2 {
        partner
            .user
            .does("acknowledgeInterfaceMessage", first.clone(), "interfaceMessage { id }")
            .await;
    }
    assert_eq!(items(&outbox(&partner).await), &items(&told)[1..]);
    assert_eq!(items(&world.audit("acknowledgeInterfaceMessage").await).len(), 1);

    office.manager.does("replayInterfaceMessage", first, "interfaceMessage { id }").await;
    assert_eq!(outbox(&partner).await, told);
}

#[tokio::test]
async fn a_fact_is_applied_once_however_often_it_is_sent_and_a_rejected_one_can_be_replayed() {
    let (world, office) = county().await;
    let partner =
        world.interface_partner("Kern", json!({ "sends": ["ELIGIBILITY", "DEATH"] })).await;
    let recipient = world.admit(&office, "2026-03-01", moderate()).await;

    let death = json!({ "death": { "personId": recipient.person, "diedOn": "2026-03-10" } });
    let (first, again) =
        tokio::join!(send(&partner, "A", death.clone()), send(&partner, "A", death.clone()));
    assert_eq!(first, again);
    // It is dated tomorrow, which a worker could not enter either.
    assert_eq!(
        verdict(&world, &partner, &first).await,
        (json!("REJECTED"), vec!["INVALID_INPUT".into()])
    );
    assert_eq!(raised(&world, "DEATH_REPORTED").await, json!([]));

    world.move_to("2026-03-11 09:00");
    let replay = json!({ "interfaceMessageId": first });
    office.manager.does("replayInterfaceMessage", replay.clone(), "interfaceMessage { id }").await;
    assert_eq!(
        verdict(&world, &partner, &send(&partner, "A", death.clone()).await).await.0,
        "DELIVERED"
    );
    assert_eq!(raised(&world, "DEATH_REPORTED").await, json!(["2026-03-10"]));
    assert_eq!(each(&world.audit("recordDeath").await, "actor"), json!(["(interface Example)"]));
    assert_eq!(status(&world, &recipient.id).await, "ELIGIBLE");
    assert_eq!(
        office.manager.refused("replayInterfaceMessage", replay).await,
        ["INVALID_TRANSITION"]
    );

    let stranger = world.recipient("Napa", 600).await;
    for (input, code) in [
        (
            message(
                "A",
                json!({ "death": { "personId": recipient.person, "diedOn": "2026-03-09" } }),
            ),
            "CONFLICT",
        ),
        (merged(message("B", death), json!({ "messageVersion": 2 })), "INVALID_INPUT"),
        (
            message("C", json!({ "ssnCheck": { "personId": recipient.person, "matched": true } })),
            "INVALID_INPUT",
        ),
        (
            message(
                "D",
                json!({ "death": { "personId": stranger.person, "diedOn": "2026-03-09" } }),
            ),
            "NOT_FOUND",
        ),
    ] {
        assert_eq!(partner.user.refused("sendInterfaceMessage", input).await, [code]);
    }
}

#[tokio::test]
async fn a_partner_that_is_switched_off_loses_nothing_and_catches_up_in_order() {
    let (world, office) = county().await;
    let partner = world.interface_partner("Kern", json!({ "isEnabled": false })).await;
    let (applicant, provider) =
        (world.applicant(&office, "2026-03-01", json!({})).await, world.provider("Kern").await);
    let finding = |code: &str| json!({ "eligibility": on(&applicant, json!({ "startsOn": "2026-03-01", "category": "DISABLED", "hasFederalMediCal": true, "mediCalAidCode": code })) });
    let exclusion = json!({ "personId": provider.person, "organizationId": office.county, "reason": "EXCLUDED", "startsOn": "2026-03-01" });
    let held = send(&partner, "1", finding("60")).await;
    send(&partner, "2", finding("6H")).await;
    send(&partner, "3", json!({ "exclusion": exclusion })).await;
    assert_eq!(
        (verdict(&world, &partner, &held).await.0, outbox(&partner).await),
        (json!("HELD"), json!([]))
    );

    switch(&world, &partner, true).await;
    assert_eq!(verdict(&world, &partner, &held).await.0, "DELIVERED");
    let case = world.admin.node(&applicant.id, "Case { ihssEligibility { mediCalAidCode } }").await;
    assert_eq!(each(&case["ihssEligibility"], "mediCalAidCode"), json!(["6H"]));
    assert_eq!(world.admin.column("providerExclusions", "", "reason").await, json!(["EXCLUDED"]));
    assert_eq!(kinds(&outbox(&partner).await), json!(["PENDING"]));

    switch(&world, &partner, false).await;
    assert_eq!(outbox(&partner).await, json!([]));
    let borrowed =
        merged(partner.settings.clone(), json!({ "name": "Second", "messageVersion": 9 }));
    assert_eq!(
        office.manager.refused("recordInterfacePartner", borrowed).await,
        ["INVALID_INPUT", "ALREADY_EXISTS"]
    );
}

#[tokio::test]
async fn a_countys_partner_can_do_no_more_than_its_worker() {
    let (world, office) = county().await;
    let partner = world.interface_partner("Kern", json!({})).await;
    let (recipient, visitor) = (world.recipient("Kern", 600).await, world.provider("Napa").await);
    world.assign(&recipient, &visitor, json!({})).await;
    let exclusion = json!({ "personId": visitor.person, "organizationId": office.county, "reason": "EXCLUDED", "startsOn": "2026-03-01" });
    let sent = send(&partner, "1", json!({ "exclusion": exclusion })).await;
    assert_eq!(verdict(&world, &partner, &sent).await.0, "REJECTED");
    assert_eq!(world.admin.column("providerExclusions", "", "reason").await, json!([]));
}
