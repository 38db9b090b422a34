use super::*;

fn stop(family: &Family, changes: Value) -> Value {
    let usual = json!({ "caseId": family.case, "program": "CF", "action": "DISCONTINUANCE", "effectiveOn": "2026-04-01", "reason": "Your income is over the limit.", "regulations": ["MPP 63-409"] });
    merged(usual, changes)
}

/// Asserts that the passages are all there, in this order.
fn assert_says(document: &Value, passages: &[&str]) {
    let mut rest = text(&document["text"]);
    for passage in passages {
        rest = rest.split_once(passage).unwrap_or_else(|| panic!("no {passage:?} in {rest:?}")).1;
    }
}

#[tokio::test]
async fn a_notice_says_what_the_law_asks_and_cannot_be_mailed_late() {
    let (world, _, worker, family) = desk(&["CF"], json!({})).await;
    let bare = stop(&family, json!({ "reason": null, "regulations": [] }));
    assert_eq!(worker.user.refused("issueNotice", bare).await, ["REQUIRED", "REQUIRED"]);

    let notice = worker
        .user
        .does(
            "issueNotice",
            stop(&family, json!({})),
            "document { id formNumber text notice { lastMailDate } }",
        )
        .await;
    assert_eq!(
        (&notice["formNumber"], &notice["notice"]["lastMailDate"]),
        (&json!("CSF 166"), &json!("2026-03-21"))
    );
    assert_says(
        &notice,
        &[
            "Wren Worker",
            "(916) 555-0111",
            "CalFresh is stopping",
            "04/01/2026",
            "over the limit",
            "MPP 63-409",
            "right to a hearing",
            "before 04/01/2026, your aid stays the same",
        ],
    );

    // It was made in time, but sat on a desk.
    world.move_to("2026-03-22 09:00");
    let late = worker.user.problems("printDocument", json!({ "documentId": notice["id"] })).await;
    assert_eq!(codes(&late), ["NOTICE_NOT_TIMELY"]);
    assert!(text(&late[0]["message"]).contains("2026-05-01"));
    assert_eq!(
        worker.user.refused("issueNotice", stop(&family, json!({}))).await,
        ["NOTICE_NOT_TIMELY"]
    );
    for changes in [
        json!({ "exemptionReason": "The household asked in writing." }),
        json!({ "action": "INCREASE" }),
    ] {
        let allowed =
            worker.user.does("issueNotice", stop(&family, changes), "document { id }").await;
        let printed = worker
            .user
            .does("printDocument", json!({ "documentId": allowed["id"] }), "document { status }")
            .await;
        assert_eq!(printed["status"], "PRINTED_LOCALLY");
    }
}

#[tokio::test]
async fn a_notice_takes_the_fragments_in_force_on_its_effective_date() {
    let (_world, office, worker, family) = desk(&["CF", "CW"], json!({})).await;
    for (starts_on, ends_on, wording) in [
        ("2020-01-01", json!("2026-04-30"), "{people} earned {income}."),
        ("2026-05-01", Value::Null, "{people} had pay of {income}."),
    ] {
        let fragment = json!({ "countyId": office.county, "code": "OVER_INCOME", "part": "REASON", "programs": ["CF"], "level": "PERSON", "regulations": ["7 CFR 273.9"], "startsOn": starts_on, "endsOn": ends_on, "wordings": [{ "language": "EN", "text": wording }] });
        office.manager.does("recordFragment", fragment, "fragment { id }").await;
    }
    let reason = json!({ "code": "OVER_INCOME", "personIds": [family.person], "variables": variables(&[("income", "$3,000")]) });
    let notice = |changes: Value| {
        merged(
            stop(&family, json!({ "reason": null, "regulations": [], "fragments": [reason] })),
            changes,
        )
    };
    for (day, said) in [
        ("2026-04-01", "Ana Ejemplo earned $3,000."),
        ("2026-05-01", "Ana Ejemplo had pay of $3,000."),
    ] {
        let document = worker
            .user
            .does("issueNotice", notice(json!({ "effectiveOn": day })), "document { text }")
            .await;
        assert_says(&document, &["is stopping", said, "7 CFR 273.9", "right to a hearing"]);
    }
    assert_eq!(
        worker.user.refused("issueNotice", notice(json!({ "program": "CW" }))).await,
        ["PROGRAM_NOT_ALLOWED"]
    );
    assert_eq!(
        worker.user.refused("issueNotice", notice(json!({ "fragments": [reason, reason] }))).await,
        ["INVALID_INPUT"]
    );
}

#[tokio::test]
async fn a_missed_renewal_interview_leads_to_the_medi_cal_packet_and_then_the_notice() {
    let (world, office, worker, family) = desk(&["CW", "MC"], json!({})).await;
    let booked = worker
        .user
        .does(
            "bookAppointment",
            family.interview(&world, &worker, "2026-03-10 10:00", "2026-03-10 11:00"),
            "appointment { id }",
        )
        .await;
    let appointment = json!({ "appointmentId": booked["id"] });
    world.move_to("2026-03-10 11:00");
    worker
        .user
        .does(
            "moveAppointment",
            merged(appointment.clone(), json!({ "status": "NO_SHOW" })),
            "appointment { id }",
        )
        .await;

    // Missing it stops nothing by itself.
    let programs = worker.user.node(&family.case, "Case { programs { status } }").await;
    assert_eq!(each(&programs["programs"], "status"), json!(["ACTIVE", "ACTIVE"]));
    assert_eq!(
        worker.user.refused("recordMissedInterviewClosure", appointment.clone()).await,
        ["INVALID_TRANSITION"]
    );

    world.move_to("2026-04-01 09:00");
    world
        .aid(
            &family,
            &family.person,
            "CW",
            json!({ "status": "DISCONTINUED", "startsOn": "2026-04-01" }),
        )
        .await;
    let closed = worker
        .user
        .does("recordMissedInterviewClosure", appointment, "appointment { followUps }")
        .await;
    assert_eq!(closed["followUps"], json!(["DISCONTINUE_CW", "SEND_MC_PACKET", "CALL_CUSTOMER"]));
    assert_eq!(
        office.manager.column("actionEvents", "outcome: CREATED", "action").await,
        json!(["DISCONTINUE_CW", "CALL_CUSTOMER"])
    );

    let covered =
        json!({ "caseId": family.case, "month": "2026-04", "magiPersonIds": [family.person] });
    worker.user.does("recordMediCalDetermination", covered, "determination { id }").await;
    let notice = |month: &str| json!({ "caseId": family.case, "benefitMonth": month, "reason": "FAILED_TO_COMPLETE_REDETERMINATION" });
    assert_eq!(
        worker.user.refused("issueFailureToRespondNotice", notice("2026-05")).await,
        ["NOTICE_NOT_APPLICABLE"]
    );

    // The family has 30 days from the mailing, so coverage cannot end in April.
    world.move_to("2026-04-03 09:00");
    let packet = worker.user.column("documents", "category: PACKET", "id").await;
    worker.user.does("printDocument", json!({ "documentId": packet[0] }), "document { id }").await;
    assert_eq!(
        worker.user.list("customerReports", "", "status returnBy").await,
        json!([{ "status": "SENT", "returnBy": "2026-05-03" }])
    );
    assert_eq!(
        worker.user.refused("issueFailureToRespondNotice", notice("2026-04")).await,
        ["NOTICE_NOT_APPLICABLE"]
    );

    world.move_to("2026-05-04 09:00");
    let document = worker
        .user
        .does("issueFailureToRespondNotice", notice("2026-05"), "document { text }")
        .await;
    assert_says(
        &document,
        &[
            "last day of coverage is 05/31/2026",
            "proof of income",
            "until 08/29/2026",
            "from 06/01/2026",
            "22 CCR 50175; 22 CCR 50189; WIC 14005.37(i)",
            "right to a hearing",
            "MC-MAGI-T (11/2015)",
        ],
    );
}

#[tokio::test]
async fn a_notice_keeps_its_date_its_hearing_page_and_one_language() {
    let (world, office, worker, family) = desk(&["CF"], json!({ "language": "Spanish" })).await;
    let sooner = json!({ "fragments": [{ "code": "ACTION_DISCONTINUANCE", "variables": variables(&[("effectiveDate", "03/10/2026")]) }] });
    assert_eq!(worker.user.refused("issueNotice", stop(&family, sooner)).await, ["INVALID_INPUT"]);
    for (language, made) in
        [(Value::Null, json!(["EN", true])), (json!("ES"), json!(["ES", false]))]
    {
        let notice = worker
            .user
            .does(
                "issueNotice",
                stop(&family, json!({ "language": language })),
                "document { language languageFallback }",
            )
            .await;
        assert_eq!(json!([notice["language"], notice["languageFallback"]]), made);
    }

    let own = |wording: &str| json!({ "countyId": office.county, "formNumber": "CSF 166", "revision": "1", "title": "Notice", "options": {}, "wordings": [{ "language": "EN", "text": wording }] });
    assert_eq!(office.manager.refused("recordTemplate", own("Because.")).await, ["INVALID_INPUT"]);
    office.manager.does("recordTemplate", own("Because: {reason}"), "template { id }").await;
    let notice =
        worker.user.does("issueNotice", stop(&family, json!({})), "document { id text }").await;
    assert_says(&notice, &["Because: Your income", "right to a hearing"]);

    // The print shop mails it on the last day, and says so on Monday.
    worker
        .user
        .does(
            "printDocument",
            json!({ "documentId": notice["id"], "isCentral": true }),
            "document { id }",
        )
        .await;
    world.move_to("2026-03-23 09:00");
    for (day, codes) in [("2026-03-22", &["NOTICE_NOT_TIMELY"][..]), ("2026-03-21", &[])] {
        assert_eq!(
            worker
                .user
                .refused(
                    "recordCentralPrint",
                    json!({ "documentId": notice["id"], "printedOn": day })
                )
                .await,
            codes
        );
    }
}
