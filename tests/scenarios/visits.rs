use crate::support::{Value, World, codes, each, json};

#[tokio::test]
async fn night_shift_over_the_autumn_clock_change_pays_thirteen_hours() {
    let world = World::at("2025-11-01 09:00").await;
    let ana = world.job("Kern", 6000, json!({})).await;
    assert_eq!(ana.works(&world, "2025-11-01 20:00", "2025-11-02 08:00").await["minutes"], 780);

    world.move_to("2025-11-15 09:00");
    ana.submits("2025-11-A", &[]).await;
    world.admin.pay(json!({}), "id").await;
    world.admin.pay(json!({}), "id").await;

    assert_eq!(
        each(&ana.provider.user.query("{ payments { nodes { gross } } }").await["nodes"], "gross"),
        json!(["260.00"])
    );
}

#[tokio::test]
async fn a_visit_over_midnight_on_the_15th_fills_two_timesheets() {
    let world = World::at("2026-04-15 09:00").await;
    let job = world.job("Kern", 6000, json!({})).await;
    job.works(&world, "2026-04-15 22:00:40", "2026-04-16 06:30:10").await;
    assert_eq!(job.sheet("2026-04-A").await["claimedMinutes"], 120);
    assert_eq!(job.sheet("2026-04-B").await["claimedMinutes"], 390);
}

#[tokio::test]
async fn impossible_visits_are_refused() {
    let world = World::at("2026-04-10 08:00").await;
    let job = world.job("Kern", 6000, json!({ "startsOn": "2026-04-01" })).await;
    let elsewhere =
        world.assign(&world.recipient("Napa", 6000).await, &job.provider, json!({})).await;
    job.works(&world, "2026-04-10 08:00", "2026-04-10 12:00").await;
    let enter = async |assignment: &Value, from: &str, to: &str| {
        let visit = json!({ "assignmentId": assignment, "startedAt": world.time(from), "endedAt": world.time(to), "reason": "No phone" });
        job.provider.user.refused("enterVisit", visit).await
    };
    assert_eq!(enter(&job.id, "2026-04-09 12:00", "2026-04-09 12:00").await, ["VISIT_ORDER"]);
    assert_eq!(
        enter(&elsewhere.id, "2026-04-10 07:00", "2026-04-10 08:01").await,
        ["VISIT_OVERLAP"]
    );
    assert_eq!(enter(&job.id, "2026-04-10 12:00", "2026-04-10 13:00").await, ["FUTURE_TIME"]);
    assert_eq!(enter(&job.id, "2026-04-02 08:00", "2026-04-06 08:00").await, ["VISIT_TOO_LONG"]);
    assert_eq!(
        enter(&job.id, "2026-03-31 08:00", "2026-03-31 09:00").await,
        ["OUTSIDE_ASSIGNMENT"]
    );
    assert_eq!(
        enter(&elsewhere.id, "2026-04-10 07:00", "2026-04-10 08:00").await,
        [""; 0],
        "one visit may end as the next starts"
    );

    job.provider.user.does("clockIn", json!({ "assignmentId": job.id }), "visit { id }").await;
    world.move_to("2026-04-10 14:00");
    let second =
        job.provider.user.problems("clockIn", json!({ "assignmentId": elsewhere.id })).await;
    assert_eq!(
        (codes(&second), &second[0]["path"]),
        (vec!["VISIT_OVERLAP".to_owned()], &json!(["input", "at"]))
    );
    assert_eq!(
        job.provider
            .user
            .refused("signTimesheet", json!({ "timesheetId": job.sheet("2026-04-A").await["id"] }))
            .await,
        ["VISIT_OPEN"]
    );
}

#[tokio::test]
async fn a_correction_keeps_the_punches_and_coordinates_are_kept_only_at_home() {
    let world = World::at("2026-04-10 08:00").await;
    let job = world.job("Kern", 6000, json!({})).await;
    let (me, place) = (&job.provider.user, json!({ "latitude": 35.37, "longitude": -119.02 }));
    let id = me
        .does("clockIn", json!({ "assignmentId": job.id, "coordinates": place }), "visit { id }")
        .await["id"]
        .take();
    world.move_to("2026-04-10 15:00");
    me.does(
        "clockOut",
        json!({ "visitId": id, "location": "COMMUNITY", "coordinates": place }),
        "visit { id }",
    )
    .await;

    let mut correction = json!({ "visitId": id, "endedAt": world.time("2026-04-10 12:00"), "reason": "Forgot to clock out", "expectedVersion": 1 });
    assert_eq!(me.refused("correctVisit", correction.clone()).await, ["VERSION_CONFLICT"]);
    correction["expectedVersion"] = json!(2);
    let shown = "visit { minutes edited clockIn { coordinates { latitude longitude } } clockOut { at coordinates { latitude } } versions { reason } }";
    let visit = me.does("correctVisit", correction, shown).await;

    assert_eq!(
        (&visit["minutes"], &visit["edited"], &visit["clockIn"]["coordinates"]),
        (&json!(240), &json!(true), &place)
    );
    assert_eq!(visit["clockOut"], json!({ "at": "2026-04-10T22:00:00Z", "coordinates": null }));
    assert_eq!(each(&visit["versions"], "reason"), json!([null, null, "Forgot to clock out"]));
    assert_eq!(job.sheet("2026-04-A").await["claimedMinutes"], 240);
    me.does("cancelVisit", json!({ "visitId": id, "reason": "Wrong recipient" }), "visit { id }")
        .await;
    assert_eq!(job.sheet("2026-04-A").await["claimedMinutes"], 0);
}

#[tokio::test]
async fn a_late_visit_reopens_a_signed_sheet_and_raises_an_event_on_an_accepted_one() {
    let world = World::at("2026-04-10 08:00").await;
    let job = world.job("Kern", 6000, json!({})).await;
    job.works(&world, "2026-04-10 08:00", "2026-04-10 10:00").await;
    job.signs("2026-04-A", &[]).await;
    job.works(&world, "2026-04-15 08:00", "2026-04-15 09:00").await;
    assert_eq!(job.sheet("2026-04-A").await["status"], "OPEN");

    assert_eq!(job.submits("2026-04-A", &[]).await["gross"], "60.00");
    job.works(&world, "2026-04-15 18:00", "2026-04-15 19:00").await;
    assert_eq!(job.sheet("2026-04-A").await["gross"], "60.00");
    let events = world.admin.query("{ caseEvents { nodes { kind triggeredOn } } }").await;
    assert_eq!(
        events["nodes"],
        json!([{ "kind": "VISIT_AFTER_TIMESHEET", "triggeredOn": "2026-04-15" }])
    );
}

#[tokio::test]
async fn the_county_is_alerted_once_to_an_open_visit_and_to_an_unserved_recipient() {
    let world = World::at("2026-04-01 08:00").await;
    let job = world.job("Kern", 6000, json!({ "startsOn": "2026-04-01" })).await;
    world.job("Kern", 6000, json!({ "liveIn": true })).await;
    job.provider.user.does("clockIn", json!({ "assignmentId": job.id }), "visit { id }").await;
    let alerts = async |now: &str| {
        world.move_to(now);
        world.sweep().await;
        each(
            &world
                .admin
                .query(
                    "{ caseEvents(filter: { closed: false }, order: OLDEST) { nodes { kind } } }",
                )
                .await["nodes"],
            "kind",
        )
    };
    assert_eq!(alerts("2026-04-02 07:59").await, json!([]));
    assert_eq!(alerts("2026-04-02 08:00").await, json!(["VISIT_LEFT_OPEN"]));
    assert_eq!(alerts("2026-04-08 08:00").await, json!(["VISIT_LEFT_OPEN"]));
    assert_eq!(alerts("2026-04-09 08:00").await, json!(["VISIT_LEFT_OPEN", "RECIPIENT_UNSERVED"]));

    let first = world.admin.query("{ caseEvents(order: OLDEST) { nodes { id } } }").await["nodes"]
        [0]["id"]
        .take();
    world.admin.does("closeCaseEvent", json!({ "caseEventId": first }), "caseEvent { id }").await;
    assert_eq!(alerts("2026-04-10 08:00").await, json!(["RECIPIENT_UNSERVED"]));
}

#[tokio::test]
async fn no_visit_is_lost_or_overpaid_behind_a_hold_a_correction_or_a_paper_sheet() {
    let world = World::at("2026-04-02 08:00").await;
    let job = world.job("Kern", 300, json!({})).await;
    let (me, visit) =
        (&job.provider.user, job.works(&world, "2026-04-02 08:00", "2026-04-02 12:00").await);
    world.move_to("2026-04-16 09:00");
    assert_eq!(job.submits("2026-04-A", &[]).await["status"], "HELD");
    let moved = json!({ "visitId": visit["id"], "startedAt": world.time("2026-04-01 08:00"), "endedAt": world.time("2026-04-01 09:00"), "reason": "Wrong day" });
    me.does("correctVisit", moved, "visit { id }").await;
    assert_eq!(job.sheet("2026-04-A").await["status"], "OPEN");

    let unreadable = job.on_paper("2026-04-A", json!({ "days": [], "unreadable": true })).await;
    job.county_does("replaceTimesheet", &unreadable, json!({})).await;
    let anew = json!({ "assignmentId": job.id, "startedAt": world.time("2026-04-02 08:00"), "endedAt": world.time("2026-04-02 12:00"), "reason": "Both days" });
    me.does("enterVisit", anew, "visit { id }").await;
    assert_eq!(job.sheet("2026-04-A").await["claimedMinutes"], 300);
}
