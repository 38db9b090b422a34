//! Who may change an agency's visit, how far, and until when.

use crate::support::{
    Client, VISIT, Value, World, central, codes, each, error_code, field, json, merged,
};

const NOW: &str = "2026-04-20 12:00";

/// The codes of a refusal or a denial.
async fn answer(client: &Client, mutation: &str, input: Value) -> Vec<String> {
    let response = client.attempt(mutation, input, "").await;
    match error_code(&response) {
        "none" => codes(&response["data"][mutation]["errors"]),
        code => vec![code.to_owned()],
    }
}

#[tokio::test]
async fn each_party_may_change_only_what_is_theirs() {
    let world = World::at(NOW).await;
    let (agency, payer) = (world.agency().await, world.payer().await);
    let (employer, passive) =
        (world.employer(&agency, true).await, world.employer(&agency, false).await);
    let care = world.care_by(&agency, &payer, Some(&employer), json!({})).await;
    let others = world.care_by(&agency, &payer, Some(&passive), json!({})).await;
    let (visit, theirs) = (
        care.visits("2026-04-14 08:00", "2026-04-14 11:00").await,
        others.visits("2026-04-14 08:00", "2026-04-14 11:00").await,
    );
    let (stranger, state) = (
        world.agency().await,
        world.user(json!({ "roles": [{ "role": "state_staff", "scope": "STATEWIDE" }] })).await,
    );

    let attempts = [
        (&employer.user, &visit, json!({ "billHours": "2.50" }), None),
        (&employer.user, &visit, json!({ "billHours": "2.75" }), Some("FORBIDDEN")),
        (&agency.user, &visit, json!({ "billHours": "3.00" }), None),
        (&agency.user, &visit, json!({ "billHours": "3.25" }), Some("INVALID_INPUT")),
        (&employer.user, &visit, json!({ "place": "Community" }), None),
        (&employer.user, &visit, json!({ "doNotExport": true }), Some("FORBIDDEN")),
        (&agency.user, &visit, json!({ "doNotExport": true }), None),
        (
            &employer.user,
            &visit,
            json!({ "attendantId": others.attendant["id"] }),
            Some("NOT_FOUND"),
        ),
        (
            &agency.user,
            &visit,
            json!({ "billCodeId": world.bill_code("S5150", "HOUR").await }),
            Some("INVALID_INPUT"),
        ),
        (&employer.user, &theirs, json!({}), Some("NOT_FOUND")),
        (&passive.user, &theirs, json!({}), Some("FORBIDDEN")),
        (&stranger.user, &visit, json!({}), Some("NOT_FOUND")),
        (&payer.user, &visit, json!({}), Some("FORBIDDEN")),
        (&state, &visit, json!({}), Some("FORBIDDEN")),
        (&care.user, &visit, json!({}), Some("FORBIDDEN")),
    ];
    for (index, (client, visit, change, refusal)) in attempts.into_iter().enumerate() {
        let input =
            merged(json!({ "visitId": visit["id"], "reasons": [{ "code": "110 B" }] }), change);
        assert_eq!(
            answer(client, "maintainVisit", input).await,
            Vec::from_iter(refusal),
            "attempt {index}"
        );
    }
    let cancellation = json!({ "visitId": visit["id"], "reason": "No" });
    for (client, refusal) in
        [(&employer.user, "FORBIDDEN"), (&care.user, "FORBIDDEN"), (&stranger.user, "NOT_FOUND")]
    {
        assert_eq!(answer(client, "cancelVisit", cancellation.clone()).await, [refusal]);
    }
    assert_eq!(
        answer(&employer.user, "recordServiceAuthorization", care.authorization.clone()).await,
        ["FORBIDDEN"]
    );
    assert_eq!(
        answer(&stranger.user, "recordServiceAuthorization", care.authorization.clone()).await,
        ["NOT_FOUND"]
    );
    // Only the visit that is not marked goes out.
    assert_eq!(agency.user.export_texas().await["accepted"], 1);
}

#[tokio::test]
async fn a_change_needs_a_reason_and_every_version_is_kept() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let visit = care.visits("2026-04-14 08:00", "2026-04-14 10:08").await;
    let refused = async |change: Value| {
        care.staff.refused("maintainVisit", merged(json!({ "visitId": visit["id"] }), change)).await
    };
    let because =
        |code: &str, change: Value| merged(json!({ "reasons": [{ "code": code }] }), change);
    assert_eq!(refused(json!({ "billHours": "2.00" })).await, ["REASON_REQUIRED"]);
    assert_eq!(refused(because("600", json!({}))).await, ["REQUIRED"]);
    assert_eq!(refused(because("000", json!({}))).await, ["INVALID_INPUT"]);
    assert_eq!(
        refused(because("110 A", json!({ "startedAt": central("2026-04-14 07:59") }))).await,
        ["INVALID_INPUT"]
    );
    assert_eq!(
        refused(because("110 A", json!({ "expectedVersion": 1 }))).await,
        ["VERSION_CONFLICT"]
    );

    let noted = care.maintains(&visit, json!({ "reasons": [], "notes": "A | B\nC" })).await;
    assert_eq!(
        [25, 107, 108, 114].map(|position| field(&noted, position)),
        ["", "A   B C", "", "Y"]
    );
    let shortened = care.maintains(&visit, json!({ "endedAt": central("2026-04-14 09:30") })).await;
    let fields = [26, 27, 64, 65, 66, 67, 76, 108, 114, 118, 119]
        .map(|position| field(&shortened, position));
    assert_eq!(
        fields,
        [
            "Test",
            "User",
            "04142026 10:08 AM",
            "2.13",
            "1.50",
            "6.00",
            "110",
            "04202026 02:00 PM",
            "N",
            "Y",
            "066,067"
        ]
    );

    let history = care
        .staff
        .node(&visit["id"], "Visit { versions { units } texasFields(version: 2) { value } }")
        .await;
    assert_eq!(
        (each(&history["versions"], "units"), field(&history, 66)),
        (json!([null, "9.00", "9.00", "6.00"]), "2.25")
    );
    let change = json!({ "field": "units", "before": "9.00", "after": "6.00" });
    assert!(world.audit("maintainVisit").await[1]["changes"].as_array().unwrap().contains(&change));

    care.maintains(&visit, json!({ "reasons": vec![json!({ "code": "130 A" }); 9] })).await;
    assert_eq!(refused(because("110 A", json!({}))).await, ["LIMIT_EXCEEDED"]);
}

#[tokio::test]
async fn a_time_entered_by_hand_is_marked_as_gui_and_clears_its_exception() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let open = care.clocks("IN", "2026-04-14 08:00", json!({})).await["visits"][0].take();
    let ended = care
        .maintains(
            &open,
            json!({ "endedAt": central("2026-04-14 11:00"), "reasons": [{ "code": "210 A" }] }),
        )
        .await;
    assert_eq!(
        (&ended["status"], &ended["exceptions"]),
        (&json!("VERIFIED"), &json!([{ "kind": "MANUAL_ENTRY", "isOpen": false }]))
    );
    assert_eq!(
        [64, 65, 66, 74, 119].map(|position| field(&ended, position)),
        ["", "", "3.00", "GUI", "074"]
    );

    let whole = json!({
        "attendantId": care.attendant["id"], "memberId": care.member["id"], "billCodeId": care.authorization["billCodeId"],
        "startedAt": central("2026-04-15 08:00"), "endedAt": central("2026-04-15 12:05"), "nonEvvMinutes": 20, "reasons": [],
    });
    assert_eq!(care.staff.refused("enterAgencyVisit", whole.clone()).await, ["REASON_REQUIRED"]);
    let reasons = json!({ "reasons": [{ "code": "210 I", "comment": "The power was out" }] });
    let entered = care
        .staff
        .does("enterAgencyVisit", merged(whole, reasons), &format!("visit {{ {VISIT} }}"))
        .await;
    assert_eq!(
        [66, 67, 73, 74, 78, 119].map(|position| field(&entered, position)),
        ["3.75", "15.00", "GUI", "GUI", "The power was out", "073,074"]
    );
    assert_eq!(
        (care.queue().await, care.staff.export_texas().await["accepted"].take()),
        (json!([]), json!(2))
    );
}

#[tokio::test]
async fn after_95_days_only_what_the_payer_unlocks_can_change() {
    let world = World::at("2025-03-24 12:00").await;
    let care = world.care().await;
    let visit = care.visits("2025-03-24 08:00", "2025-03-24 10:00").await;
    let request = json!({ "visitId": visit["id"], "opens": ["BILL_HOURS"], "reason": "The member left early" });
    assert_eq!(care.staff.refused("requestUnlock", request.clone()).await, ["INVALID_TRANSITION"]);
    world.move_to("2025-06-27 12:00");
    assert_eq!(
        care.staff.node(&visit["id"], "Visit { daysLeft locksOn }").await,
        json!({ "daysLeft": 1, "locksOn": "2025-06-28" })
    );

    world.move_to("2025-06-28 12:00");
    let change = |change: Value| {
        merged(json!({ "visitId": visit["id"], "reasons": [{ "code": "110 B" }] }), change)
    };
    let lower = |hours: &str| change(json!({ "billHours": hours }));
    assert_eq!(care.staff.refused("maintainVisit", lower("1.50")).await, ["VISIT_LOCKED"]);
    let asked = care.staff.does("requestUnlock", request, "unlockRequest { id }").await;
    assert_eq!(care.staff.refused("maintainVisit", lower("1.50")).await, ["VISIT_LOCKED"]);
    let approval =
        json!({ "unlockRequestId": asked["id"], "isApproved": true, "expiresOn": "2025-07-05" });
    assert_eq!(answer(&care.staff, "decideUnlock", approval.clone()).await, ["FORBIDDEN"]);
    assert_eq!(
        world.payer().await.user.refused("decideUnlock", approval.clone()).await,
        ["NOT_FOUND"]
    );
    assert_eq!(
        care.payer.user.does("decideUnlock", approval, "unlockRequest { status }").await["status"],
        "APPROVED"
    );
    assert_eq!(
        care.staff.refused("maintainVisit", change(json!({ "place": "Community" }))).await,
        ["VISIT_LOCKED"]
    );
    assert_eq!(
        care.staff.does("maintainVisit", lower("1.50"), "visit { units }").await["units"],
        "6.00"
    );
    world.move_to("2025-07-06 12:00");
    assert_eq!(care.staff.refused("maintainVisit", lower("1.25")).await, ["VISIT_LOCKED"]);

    // The lock covers entering a visit too, and a late clock event is kept but not verified.
    let whole = json!({
        "attendantId": care.attendant["id"], "memberId": care.member["id"], "billCodeId": care.authorization["billCodeId"],
        "startedAt": central("2025-03-25 08:00"), "endedAt": central("2025-03-25 09:00"), "reasons": [{ "code": "210 A" }],
    });
    assert_eq!(care.staff.refused("enterAgencyVisit", whole.clone()).await, ["VISIT_LOCKED"]);
    let request = json!({ "authorizationId": care.authorize(json!({})).await, "serviceDate": "2025-03-25", "reason": "Found on paper" });
    let asked = care.staff.does("requestUnlock", request, "unlockRequest { id }").await;
    care.payer
        .user
        .does(
            "decideUnlock",
            json!({ "unlockRequestId": asked["id"], "isApproved": true }),
            "unlockRequest { id }",
        )
        .await;
    assert_eq!(
        care.staff.does("enterAgencyVisit", whole, "visit { status }").await["status"],
        "VERIFIED"
    );
    assert_eq!(
        crate::support::open_exceptions(&care.visits("2025-03-26 08:00", "2025-03-26 09:00").await),
        ["PAST_WINDOW"]
    );
}

#[tokio::test]
async fn a_note_judges_nothing_again_and_lowered_hours_stay_lowered() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let visit = care.visits("2026-04-14 08:00", "2026-04-14 12:00").await;
    care.staff.export_texas().await;
    care.staff
        .does(
            "recordVerdict",
            json!({ "visitId": visit["id"], "edits": ["Ex00034C2"] }),
            "visit { id }",
        )
        .await;
    care.authorize(json!({ "units": "1" })).await;
    let noted = care.maintains(&visit, json!({ "reasons": [], "notes": "Called the payer" })).await;
    assert_eq!(
        (&noted["exceptions"], field(&noted, 107), field(&noted, 114)),
        (&json!([]), "Called the payer", "Y")
    );
    assert_eq!(
        (care.queue().await, care.staff.export_texas().await["accepted"].take()),
        (json!([visit["id"]]), json!(0))
    );

    care.maintains(&visit, json!({ "billHours": "1.00" })).await;
    assert_eq!(care.maintains(&visit, json!({ "nonEvvMinutes": 15 })).await["billHours"], "1.00");
    assert_eq!(care.maintains(&visit, json!({ "nonEvvMinutes": 210 })).await["billHours"], "0.50");
}
