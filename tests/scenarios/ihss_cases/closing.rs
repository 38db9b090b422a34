use super::*;

fn termination(recipient: &Party, starts_on: &str) -> Value {
    on(
        recipient,
        json!({ "startsOn": starts_on, "reason": "MEDI_CAL_LOST", "redeterminedOn": "2026-03-05" }),
    )
}

async fn appeal(office: &Office, recipient: &Party, decision: &Value) -> Value {
    let input = on(
        recipient,
        json!({ "caseDecisionId": decision["id"], "issue": "I still need the hours." }),
    );
    office.manager.does("requestHearing", input, "hearing { id hasAidPending isLate dueOn }").await
}

async fn decide(world: &World, hearing: &Value, day: &str, outcome: &str) {
    world.move_to(&format!("{day} 15:00"));
    let decided = json!({ "hearingId": hearing["id"], "status": "DECIDED", "outcome": outcome });
    assert_eq!(world.admin.refused("closeHearing", decided.clone()).await, ["INVALID_TRANSITION"]);
    world
        .admin
        .does(
            "scheduleHearing",
            json!({ "hearingId": hearing["id"], "scheduledOn": day }),
            "hearing { id }",
        )
        .await;
    world.admin.does("closeHearing", decided, "hearing { id }").await;
}

async fn last_day(world: &World, job: &Job) -> Value {
    world.admin.node(&job.id, "Assignment { endsOn }").await["endsOn"].take()
}

#[tokio::test]
async fn a_termination_ends_the_assignments_and_rescinding_it_leaves_no_gap() {
    let (world, office) = county().await;
    let recipient = world.admit(&office, "2026-03-01", moderate()).await;
    let job = world
        .assign(&recipient, &world.provider("Kern").await, json!({ "startsOn": "2026-03-01" }))
        .await;
    let hasty = merged(termination(&recipient, "2026-03-18"), json!({ "redeterminedOn": null }));
    assert_eq!(
        office.manager.refused("requestTermination", hasty).await,
        ["REDETERMINATION_REQUIRED", "NOTICE_TOO_LATE"]
    );
    let ended =
        world.approved(&office, "requestTermination", termination(&recipient, "2026-04-01")).await;
    assert_says(
        text(&ended["notice"]["text"]),
        &["The first day without it is 04/01/2026", "You do not have the Medi-Cal"],
    );

    world.move_to("2026-04-06 09:00");
    assert_eq!(status(&world, &recipient.id).await, "TERMINATED");
    assert_eq!(last_day(&world, &job).await, "2026-03-31");
    assert_eq!(limit(&world, &recipient.id, "2026-04").await, 0);
    let worker = world.staff("social_worker", "Kern").await;
    assert_eq!(
        worker.refused("reinstateCase", on(&recipient, json!({ "startsOn": "2026-04-06" }))).await,
        ["APPROVAL_REQUIRED"]
    );
    let rescind = json!({ "caseDecisionId": ended["id"] });
    assert_eq!(
        worker.does("rescindTermination", rescind.clone(), DECISION).await["status"],
        "RESCINDED"
    );
    assert_eq!(last_day(&world, &job).await, Value::Null);
    assert_eq!(limit(&world, &recipient.id, "2026-04").await, 3521);
    assert_eq!(worker.refused("rescindTermination", rescind).await, ["INVALID_TRANSITION"]);

    let leave = on(
        &recipient,
        json!({ "startsOn": "2026-04-02", "endsOn": "2026-04-10", "reason": "FACILITY_STAY" }),
    );
    worker.does("recordCaseLeave", leave, "case { id }").await;
    assert_eq!(status(&world, &recipient.id).await, "LEAVE");
    assert_says(
        &latest(&world, &recipient.id, "NOA").await,
        &["paused from 04/02/2026", "a hospital or a care facility"],
    );

    let death = on(&recipient, json!({ "startsOn": "2026-04-05", "reason": "DEATH" }));
    assert_eq!(worker.refused("requestTermination", death.clone()).await, ["INVALID_INPUT"]);
    worker
        .does(
            "recordDeath",
            json!({ "personId": recipient.person, "diedOn": "2026-04-04" }),
            "person { id }",
        )
        .await;
    assert_eq!(world.approved(&office, "requestTermination", death).await["status"], "APPROVED");
}

#[tokio::test]
async fn a_termination_whose_notice_cannot_be_addressed_does_not_take_effect() {
    let (world, office) = county().await;
    let recipient = world.recipient("Kern", 6000).await;
    let asked = office
        .manager
        .does("requestTermination", termination(&recipient, "2026-04-01"), DECISION)
        .await;
    assert_eq!(world.admin.refused("decideApproval", yes(&asked)).await, ["NO_MAILING_ADDRESS"]);
    assert_eq!(limit(&world, &recipient.id, "2026-04").await, 6000);
}

#[tokio::test]
async fn a_hearing_asked_for_in_time_keeps_the_old_hours_until_it_is_decided() {
    let (world, office) = county().await;
    let mut cuts = Vec::new();
    for _ in 0..3 {
        let recipient = world.admit(&office, "2026-03-01", moderate()).await;
        cuts.push((world.reassess(&office, &recipient, "2026-04-01", reduced()).await, recipient));
    }
    let [(lost_cut, loser), (won_cut, winner), (late_cut, latecomer)] = &cuts[..] else {
        unreachable!()
    };
    world.move_to("2026-03-31 09:00");
    let (lost, won) =
        (appeal(&office, loser, lost_cut).await, appeal(&office, winner, won_cut).await);
    assert_eq!(lost["dueOn"], "2026-06-29");
    assert_eq!(
        segments(&world, &loser.id).await,
        ["2026-03-01 PCSP 3521", "2026-04-01 PCSP 3521 pending"]
    );

    decide(&world, &lost, "2026-05-14", "DENIED").await;
    decide(&world, &won, "2026-05-14", "GRANTED").await;
    assert_eq!(
        segments(&world, &loser.id).await[1..],
        ["2026-04-01 PCSP 3521 pending", "2026-05-15 PCSP 3218"]
    );
    assert_eq!(
        segments(&world, &winner.id).await[1..],
        ["2026-04-01 PCSP 3521 pending", "2026-05-15 PCSP 3521"]
    );
    assert_eq!(
        office.manager.column("assessments", &format!("caseId: {}", winner.id), "status").await,
        json!(["APPROVED", "SUPERSEDED"])
    );

    // The ninetieth day after the notice is June 7.
    world.move_to("2026-06-08 09:00");
    let late = appeal(&office, latecomer, late_cut).await;
    assert_eq!(json!([late["isLate"], late["hasAidPending"]]), json!([true, false]));
    assert_eq!(limit(&world, &latecomer.id, "2026-04").await, 3218);
    decide(&world, &late, "2026-07-01", "GRANTED").await;
    assert_eq!(limit(&world, &latecomer.id, "2026-04").await, 3521);
}

#[tokio::test]
async fn a_termination_waits_for_its_hearing() {
    let (world, office) = county().await;
    let recipient = world.admit(&office, "2026-03-01", moderate()).await;
    let job = world
        .assign(&recipient, &world.provider("Kern").await, json!({ "startsOn": "2026-03-01" }))
        .await;
    let ended =
        world.approved(&office, "requestTermination", termination(&recipient, "2026-04-01")).await;
    let hearing = appeal(&office, &recipient, &ended).await;
    assert_eq!(last_day(&world, &job).await, Value::Null);
    assert_eq!(limit(&world, &recipient.id, "2026-04").await, 3521);

    decide(&world, &hearing, "2026-04-30", "DENIED").await;
    assert_eq!(last_day(&world, &job).await, "2026-04-30");
    assert_eq!(limit(&world, &recipient.id, "2026-04").await, 3521);
    assert_eq!(limit(&world, &recipient.id, "2026-05").await, 0);
}

#[tokio::test]
async fn a_transfer_is_approved_waits_for_a_hearing_and_takes_the_assessment_along() {
    let (world, kern) = county().await;
    let (napa, worker) = (world.office("Napa").await, world.staff("social_worker", "Kern").await);
    let applicant = world.applicant(&kern, "2026-03-01", json!({})).await;
    let to_napa = |recipient: &Party| on(recipient, json!({ "countyId": napa.county }));
    assert_eq!(
        worker.refused("requestTransferApproval", to_napa(&applicant)).await,
        ["TRANSFER_NOT_AUTHORIZED"]
    );

    let recipient = world.admit(&kern, "2026-03-01", moderate()).await;
    let job = world
        .assign(&recipient, &world.provider("Kern").await, json!({ "startsOn": "2026-03-01" }))
        .await;
    let housemate = world.recipient("Kern", 600).await;
    let at_risk = json!({ "isDisasterRisk": true, "companionCaseIds": [housemate.id] });
    kern.manager.does("updateIhssCase", on(&recipient, at_risk), "case { id }").await;
    assert_eq!(worker.refused("sendTransfer", to_napa(&recipient)).await, ["APPROVAL_REQUIRED"]);
    world.approved(&kern, "requestTransferApproval", to_napa(&recipient)).await;
    let transfer = worker.does("sendTransfer", to_napa(&recipient), "transfer { id }").await;
    let seen = async || {
        napa.manager
            .node(&transfer["id"], "Transfer { ihssCase { authorizations { monthlyMinutes } } }")
            .await["ihssCase"]
            .take()
    };
    assert_eq!(seen().await, json!({ "authorizations": [{ "monthlyMinutes": 3521 }] }));
    let step = |more: Value| merged(json!({ "transferId": transfer["id"] }), more);
    let new = napa
        .manager
        .does("reviewTransfer", step(json!({})), "transfer { receivingCase { id } }")
        .await["receivingCase"]["id"]
        .take();
    for office in [&kern, &napa] {
        office
            .manager
            .does("agreeHandover", step(json!({ "sendingEnds": "2026-04-30" })), "transfer { id }")
            .await;
    }
    let programs = json!({ "programs": [{ "program": "IHSS", "outcome": "APPROVED", "startsOn": "2026-05-01" }] });
    napa.manager.does("disposeTransfer", step(programs), "transfer { id }").await;
    assert_eq!(status(&world, &new).await, "PENDING");
    sweep(&world, "2026-04-10").await;
    assert_eq!(raised(&world, "TRANSFER_NEEDS_COMMENT").await, json!(["2026-04-08"]));

    let hearing = worker
        .does(
            "requestHearing",
            on(&recipient, json!({ "noticedOn": "2026-03-09", "issue": "Too few hours" })),
            "hearing { id }",
        )
        .await;
    let confirmed = step(
        json!({ "confirmation": { "method": "PHONE", "contactName": "Noor Napa", "contactPhone": "7075550100" } }),
    );
    assert_eq!(napa.manager.refused("completeTransfer", confirmed.clone()).await, ["HEARING_OPEN"]);
    worker
        .does(
            "closeHearing",
            json!({ "hearingId": hearing["id"], "status": "WITHDRAWN" }),
            "hearing { id }",
        )
        .await;
    napa.manager.does("completeTransfer", confirmed, "transfer { id }").await;

    assert_eq!(last_day(&world, &job).await, "2026-04-30");
    assert_eq!(
        kern.manager.node(&recipient.id, "Case { authorizations { endsOn } }").await["authorizations"],
        json!([{ "endsOn": "2026-04-30" }])
    );
    assert_eq!(seen().await, Value::Null);
    assert_eq!(segments(&world, &new).await, ["2026-05-01 PCSP 3521"]);
    assert_eq!(
        world.admin.node(&new, "Case { ihss { isDisasterRisk companionCases { id } } }").await["ihss"],
        json!({ "isDisasterRisk": true, "companionCases": [] })
    );
    assert_eq!(
        napa.manager.list("assessments", "", "kind reassessBy").await,
        json!([{ "kind": "TRANSFER", "reassessBy": "2027-03-09" }])
    );
    world.move_to("2026-05-04 09:00");
    let moved = Party { id: new, ..recipient.clone() };
    assert_eq!(
        world.reassess(&napa, &moved, "2026-05-04", Value::Null).await["notice"]["notice"]["action"],
        "CHANGE"
    );
}

#[tokio::test]
async fn a_share_of_cost_that_changes_during_a_hearing_outlasts_it() {
    let (world, office) = county().await;
    let recipient = world.admit(&office, "2026-03-01", moderate()).await;
    let cut = world.reassess(&office, &recipient, "2026-04-01", reduced()).await;
    let hearing = appeal(&office, &recipient, &cut).await;
    let finding = json!({ "startsOn": "2026-05-01", "category": "DISABLED", "hasFederalMediCal": true, "ihssShareOfCost": "90" });
    office.manager.does("recordIhssEligibility", on(&recipient, finding), "case { id }").await;
    decide(&world, &hearing, "2026-05-14", "DENIED").await;
    let june = world
        .admin
        .node(&recipient.id, "Case { hours(month: \"2026-06\") { limitMinutes shareOfCost } }")
        .await;
    assert_eq!(june["hours"], json!({ "limitMinutes": 3218, "shareOfCost": "90.00" }));
    assert_says(&latest(&world, &recipient.id, "SOC 2271A").await, &["05/15/2026", "53:38"]);
}

#[tokio::test]
async fn a_denial_that_is_overturned_leaves_the_county_an_event() {
    let (world, office) = county().await;
    let applicant = world.applicant(&office, "2026-03-01", json!({})).await;
    let denial = world
        .approved(&office, "requestDenial", on(&applicant, json!({ "reason": "NO_ASSESSED_NEED" })))
        .await;
    decide(&world, &appeal(&office, &applicant, &denial).await, "2026-05-14", "GRANTED").await;
    assert_eq!(raised(&world, "HEARING_ORDER_TO_CARRY_OUT").await, json!(["2026-05-14"]));
}
