use super::*;

const TRANSFER: &str = "transfer { id status sendingEnds receivingStarts receivingCase { id } }";

fn step(transfer: &Value, more: Value) -> Value {
    merged(json!({ "transferId": transfer["id"] }), more)
}

fn confirmed(transfer: &Value) -> Value {
    step(
        transfer,
        json!({ "confirmation": { "method": "PHONE", "contactName": "Noor Napa", "contactPhone": "7075550100" } }),
    )
}

fn approved(program: &str, starts_on: &str) -> Value {
    json!({ "program": program, "outcome": "APPROVED", "startsOn": starts_on })
}

async fn standing(office: &Office, case: &Value) -> Vec<String> {
    let case = office.manager.node(case, "Case { programs { program status } }").await;
    let mut programs: Vec<_> = items(&case["programs"])
        .iter()
        .map(|on| format!("{} {}", text(&on["program"]), text(&on["status"])))
        .collect();
    programs.sort();
    programs
}

#[tokio::test]
async fn a_family_moves_with_no_day_unaided_and_none_aided_twice() {
    let (world, kern, sender, family) = desk(&["CF", "CW", "MC", "GA"], json!({})).await;
    let napa = world.office("Napa").await;
    let receiver = world.position(&napa, "eligibility_worker", json!({ "number": "N1" })).await;
    let former = world.client(&kern, json!({ "firstName": "Gone" })).await;
    world.aid(&family, &former, "CF", json!({ "status": "DISCONTINUED" })).await;

    let request = json!({ "officeId": napa.id, "countyId": kern.county, "caseNumber": family.number, "birthDate": "1992-02-03", "programs": ["CF", "CW", "MC"] });
    assert_eq!(
        receiver
            .user
            .refused(
                "requestTransfer",
                merged(request.clone(), json!({ "birthDate": "1992-02-04" }))
            )
            .await,
        ["NOT_FOUND"]
    );
    let requested = receiver.user.does("requestTransfer", request.clone(), TRANSFER).await;
    assert_eq!(receiver.user.refused("requestTransfer", request).await, ["TRANSFER_ALREADY_OPEN"]);
    assert_eq!(
        work_list(&kern, "").await,
        [format!("Inter-county transfer, {}, 2026-03-19, ASSIGNED", sender.number)]
    );

    let sanction = json!({ "program": "CW", "kind": "Penalty", "reason": "CIU", "occurrence": 1, "startsOn": "2026-01-01" });
    let send = json!({ "caseId": family.case, "countyId": napa.county, "sanctions": [{ "personId": family.person, "sanction": sanction }] });
    for role in ["support", "social_worker"] {
        assert_eq!(
            refusal(&world.staff(role, "Kern").await, "sendTransfer", send.clone()).await,
            "FORBIDDEN"
        );
    }
    let transfer = sender.user.does("sendTransfer", send, TRANSFER).await;
    assert_eq!(
        (&transfer["id"], &transfer["sendingEnds"]),
        (&requested["id"], &json!("2026-04-30"))
    );
    assert_eq!(work_list(&napa, "").await, ["Clearance, Front bank, 2026-03-10, ASSIGNED"]);

    // The copy is frozen, and only the two counties can read it.
    kern.manager
        .does(
            "updatePerson",
            json!({ "personId": family.person, "lastName": "Married" }),
            "person { id }",
        )
        .await;
    let copy = receiver
        .user
        .node(
            &transfer["id"],
            "Transfer { sendingCase { id } people { lastName sanctions { reason } } }",
        )
        .await;
    assert_eq!(
        copy,
        json!({ "sendingCase": null, "people": [{ "lastName": "Ejemplo", "sanctions": [{ "reason": "CIU" }] }] })
    );
    assert_eq!(
        world.staff("manager", "Inyo").await.node(&transfer["id"], "Transfer { id }").await,
        Value::Null
    );

    assert_eq!(
        sender.user.refused("reviewTransfer", step(&transfer, json!({}))).await,
        ["INVALID_TRANSITION"]
    );
    let case = receiver.user.does("reviewTransfer", step(&transfer, json!({})), TRANSFER).await["receivingCase"]["id"].take();
    assert_eq!(napa.manager.column("applications", "", "kind").await, json!(["ICT"]));
    assert_eq!(work_list(&napa, "isOpen: true").await, ["Intake, N1, 2026-03-29, ASSIGNED"]);

    let outside = json!({ "applicationId": napa.manager.column("applications", "", "id").await[0], "program": "CF", "status": "WITHDRAWN" });
    assert_eq!(receiver.user.refused("decideApplication", outside).await, ["INVALID_TRANSITION"]);
    let denied = json!({ "program": "CW", "outcome": "DENIED", "reason": "No child in the home" });
    let decide = |food: &str, health: &str| {
        step(
            &transfer,
            json!({ "programs": [approved("CF", food), approved("MC", health), denied] }),
        )
    };
    assert_eq!(
        receiver.user.refused("disposeTransfer", decide("2026-05-02", "2026-04-30")).await,
        ["BENEFIT_GAP", "BENEFIT_OVERLAP"]
    );
    receiver.user.does("disposeTransfer", decide("2026-05-01", "2026-05-01"), TRANSFER).await;
    assert_eq!(
        napa.manager.column("messages", "channel: MEDS", "reason").await,
        json!(["TRANSFER_APPROVED"])
    );
    assert_eq!(
        sender.user.refused("cancelTransfer", step(&transfer, json!({}))).await,
        ["INVALID_TRANSITION"]
    );

    assert_eq!(
        sender.user.does("completeTransfer", confirmed(&transfer), TRANSFER).await["status"],
        "COMPLETED"
    );
    assert_eq!(
        kern.manager.column("journalEntries", "kind: COUNTY_CONTACT", "contactName").await,
        json!(["Noor Napa"])
    );
    assert_eq!(work_list(&napa, "isOpen: true").await, [""; 0]);
    // The denied program is still the sender's to review.
    assert_eq!(work_list(&kern, "isOpen: true").await.len(), 1);
    assert_eq!(napa.manager.node(&former, "Person { id }").await, Value::Null);
    assert_eq!(
        each(&world.audit("handOverAid").await, "note"),
        json!(["CF, MC end before 2026-05-01", "CF, MC start on 2026-05-01"])
    );

    world.move_to("2026-04-30 23:59");
    assert_eq!(
        standing(&kern, &family.case).await,
        ["CF ACTIVE", "CW ACTIVE", "GA ACTIVE", "MC ACTIVE"]
    );
    assert_eq!(standing(&napa, &case).await, ["CF PENDING", "CW DENIED", "MC PENDING"]);
    world.move_to("2026-05-01 00:00");
    assert_eq!(
        standing(&kern, &family.case).await,
        ["CF DISCONTINUED", "CW ACTIVE", "GA ACTIVE", "MC DISCONTINUED"]
    );
    assert_eq!(standing(&napa, &case).await, ["CF ACTIVE", "CW DENIED", "MC ACTIVE"]);
}

#[tokio::test]
async fn a_transfer_is_not_completed_over_a_month_that_the_sender_has_issued() {
    let (world, kern, sender, family) = desk(&["CF"], json!({})).await;
    let napa = world.office("Napa").await;
    let transfer = sender
        .user
        .does("sendTransfer", json!({ "caseId": family.case, "countyId": napa.county }), TRANSFER)
        .await;
    let walk_in =
        json!({ "organizationId": napa.id, "personId": family.person, "programs": ["CF"] });
    let walk_in = world.admin.does("recordApplication", walk_in, "application { id }").await;
    napa.manager
        .does(
            "reviewTransfer",
            step(&transfer, json!({ "applicationId": walk_in["id"] })),
            TRANSFER,
        )
        .await;
    assert_eq!(
        napa.manager.list("applications", "", "id kind").await,
        json!([{ "id": walk_in["id"], "kind": "ICT" }])
    );
    napa.manager
        .does(
            "disposeTransfer",
            step(&transfer, json!({ "programs": [approved("CF", "2026-05-01")] })),
            TRANSFER,
        )
        .await;

    let may = json!({ "caseId": family.case, "month": "2026-05", "amount": "298.00" });
    assert_eq!(sender.user.problems("recordAllotment", may).await, json!([]));
    assert_eq!(
        napa.manager.refused("completeTransfer", confirmed(&transfer)).await,
        ["BENEFIT_OVERLAP"]
    );

    // One county's word does not move the date.
    let later = step(&transfer, json!({ "sendingEnds": "2026-05-31" }));
    assert_eq!(
        kern.manager.does("agreeHandover", later.clone(), TRANSFER).await["receivingStarts"],
        "2026-05-01"
    );
    assert_eq!(
        napa.manager.does("agreeHandover", later, TRANSFER).await["receivingStarts"],
        "2026-06-01"
    );
    assert_eq!(
        napa.manager.does("completeTransfer", confirmed(&transfer), TRANSFER).await["status"],
        "COMPLETED"
    );
}

#[tokio::test]
async fn a_late_decision_reminds_the_sender_once_and_the_sender_may_cancel() {
    let (world, kern, sender, family) = desk(&["CW", "FC"], json!({})).await;
    let napa = world.office("Napa").await;
    let receiver = world.position(&napa, "eligibility_worker", json!({})).await;
    let send =
        |changes: Value| merged(json!({ "caseId": family.case, "countyId": napa.county }), changes);
    assert_eq!(
        sender.user.refused("sendTransfer", send(json!({ "countyId": kern.county }))).await,
        ["SAME_COUNTY"]
    );
    assert_eq!(
        sender.user.refused("sendTransfer", send(json!({ "programs": ["FC"] }))).await,
        ["NOTHING_TO_TRANSFER"]
    );
    kern.flag(&family, json!({ "isDisabilityPending": true })).await;
    assert_eq!(sender.user.refused("sendTransfer", send(json!({}))).await, ["NOTHING_TO_TRANSFER"]);
    kern.flag(&family, json!({ "isDisabilityPending": false })).await;

    let transfer = sender.user.does("sendTransfer", send(json!({})), TRANSFER).await;
    receiver.user.does("reviewTransfer", step(&transfer, json!({})), TRANSFER).await;
    receiver
        .user
        .does(
            "noteTransfer",
            step(&transfer, json!({ "kind": "DOCUMENTS_REQUESTED", "text": "The lease" })),
            TRANSFER,
        )
        .await;
    for (day, fired) in [("28", 0), ("29", 1), ("30", 1)] {
        world.move_to(&format!("2026-03-{day} 09:00"));
        kern.sweep(&format!("2026-03-{day}")).await;
        assert_eq!(
            items(
                &kern.manager.column("actionEvents", "action: ICT_DISPOSITION_OVERDUE", "id").await
            )
            .len(),
            fired
        );
    }
    assert_eq!(
        kern.manager.column("actionEvents", "outcome: CREATED", "action").await,
        json!(["ICT_DOCUMENTS_REQUESTED", "ICT_DISPOSITION_OVERDUE"])
    );

    let cancel = |length: usize| step(&transfer, json!({ "comment": "é".repeat(length) }));
    assert_eq!(receiver.user.refused("cancelTransfer", cancel(1)).await, ["INVALID_TRANSITION"]);
    assert_eq!(sender.user.refused("cancelTransfer", cancel(257)).await, ["COMMENT_TOO_LONG"]);
    assert_eq!(
        sender.user.does("cancelTransfer", cancel(256), TRANSFER).await["status"],
        "CANCELLED"
    );
    assert_eq!(
        napa.manager.column("tasks", "isOpen: true", "text").await,
        json!(["Kern County has cancelled the transfer of CW."])
    );
    assert_eq!(standing(&kern, &family.case).await, ["CW ACTIVE", "FC ACTIVE"]);

    // Sent again, it goes to the same case. The sender ends its own aid before it is completed.
    let again = sender.user.does("sendTransfer", send(json!({})), TRANSFER).await;
    let case = receiver.user.does("reviewTransfer", step(&again, json!({})), TRANSFER).await["receivingCase"]["id"].take();
    assert_eq!(napa.manager.query("{ cases { totalCount } }").await["totalCount"], 1);
    receiver
        .user
        .does(
            "disposeTransfer",
            step(&again, json!({ "programs": [approved("CW", "2026-05-01")] })),
            TRANSFER,
        )
        .await;
    assert_eq!(standing(&napa, &case).await, ["CW PENDING"]);
    world
        .aid(
            &family,
            &family.person,
            "CW",
            json!({ "status": "DISCONTINUED", "startsOn": "2026-05-01" }),
        )
        .await;
    receiver.user.does("completeTransfer", confirmed(&again), TRANSFER).await;
    world.move_to("2026-05-01 09:00");
    assert_eq!(standing(&napa, &case).await, ["CW ACTIVE"]);
}

#[tokio::test]
async fn abuse_is_told_only_with_a_signed_release_but_the_family_stays_protected() {
    let world = World::at(MONDAY).await;
    let (kern, napa) = (world.office("Kern").await, world.office("Napa").await);
    for is_released in [false, true] {
        let family = world.family(&kern, &["CW"], json!({})).await;
        kern.flag(&family, json!({ "hasDomesticViolence": true })).await;
        let release = json!({ "caseId": family.case, "formNumber": "WTW 37", "program": "CW", "variables": variables(&[("receivingCounty", "Napa County")]) });
        let release =
            kern.manager.does("generateDocument", release, "document { id }").await["id"].take();
        let mut send =
            json!({ "caseId": family.case, "countyId": napa.county, "documentIds": [release] });
        if is_released {
            let sign = json!({ "documentId": release, "signerCount": 1, "signers": [{ "personId": family.person, "method": "CHECK_TO_SIGN" }], "isAttested": true });
            kern.manager.does("requestSignatures", sign, "signing { document { id } }").await;
        } else {
            assert_eq!(kern.manager.refused("sendTransfer", send.clone()).await, ["INVALID_INPUT"]);
            send["documentIds"] = json!([]);
        }
        let transfer = kern.manager.does("sendTransfer", send, TRANSFER).await;
        let selection = "transfer { forms programs { route } documents { formNumber } receivingCase { details { hasDomesticViolence confidentiality } } }";
        let received =
            napa.manager.does("reviewTransfer", step(&transfer, json!({})), selection).await;
        assert_eq!(
            (&received["forms"], &received["programs"]),
            (&json!(["CW 215"]), &json!([{ "route": "MANUAL" }]))
        );
        assert_eq!(items(&received["documents"]).len(), usize::from(is_released));
        let protection = json!({ "hasDomesticViolence": is_released, "confidentiality": (!is_released).then_some("OTHER") });
        assert_eq!(received["receivingCase"]["details"], protection);
    }
}

#[tokio::test]
async fn an_ihss_case_moves_on_the_agreed_day_with_its_hours() {
    let world = World::at(MONDAY).await;
    let (kern, napa) = (world.office("Kern").await, world.office("Napa").await);
    let send = |case: &Value| json!({ "caseId": case, "countyId": napa.county });
    let new = json!({ "personId": world.person("Kern", json!({})).await, "organizationId": kern.county, "startsOn": "2026-03-01" });
    let unauthorized = kern.manager.does("openCase", new, "case { id }").await;
    assert_eq!(
        kern.manager.refused("sendTransfer", send(&unauthorized["id"])).await,
        ["TRANSFER_NOT_AUTHORIZED"]
    );

    let old = world.recipient("Kern", 6000).await.id;
    let transfer = kern.manager.does("sendTransfer", send(&old), TRANSFER).await;
    let new = napa.manager.does("reviewTransfer", step(&transfer, json!({})), TRANSFER).await["receivingCase"]["id"].take();
    let decide = step(&transfer, json!({ "programs": [approved("IHSS", "2026-04-01")] }));
    assert_eq!(napa.manager.refused("disposeTransfer", decide.clone()).await, ["REQUIRED"]);
    for office in [&kern, &napa] {
        office
            .manager
            .does(
                "agreeHandover",
                step(&transfer, json!({ "sendingEnds": "2026-03-31" })),
                TRANSFER,
            )
            .await;
    }
    napa.manager.does("disposeTransfer", decide, TRANSFER).await;
    for (is_pending, codes) in [(true, &["APPEAL_PENDING"][..]), (false, &[])] {
        kern.manager
            .does(
                "setCaseDetails",
                json!({ "caseId": old, "isAppealPending": is_pending }),
                "details { isAppealPending }",
            )
            .await;
        assert_eq!(napa.manager.refused("completeTransfer", confirmed(&transfer)).await, codes);
    }

    world.move_to("2026-03-31 09:00");
    assert_eq!(
        [standing(&kern, &old).await, standing(&napa, &new).await].concat(),
        ["IHSS ACTIVE", "IHSS PENDING"]
    );
    world.move_to("2026-04-01 09:00");
    assert_eq!(
        [standing(&kern, &old).await, standing(&napa, &new).await].concat(),
        ["IHSS DISCONTINUED", "IHSS ACTIVE"]
    );
    assert_eq!(
        napa.manager.node(&new, "Case { hours(month: \"2026-04\") { remainingMinutes } }").await["hours"]
            ["remainingMinutes"],
        6000
    );

    let dying = world.recipient("Kern", 6000).await.id;
    kern.manager.does("sendTransfer", send(&dying), TRANSFER).await;
    kern.manager.does("terminateCase", json!({ "caseId": dying, "startsOn": "2026-04-01", "reason": "Moved out of the state" }), "case { id }").await;
    assert_eq!(
        napa.manager.column("transfers", "", "status").await,
        json!(["COMPLETED", "CANCELLED"])
    );
}
