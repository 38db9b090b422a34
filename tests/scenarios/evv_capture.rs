//! Clock events at an agency, and what verifies itself.

use almoner_core::prelude::{Instant, Minutes};

use crate::support::{HOME, LANDLINE, Value, World, each, field, json, open_exceptions};

const NOW: &str = "2026-04-20 12:00";

fn north(degrees: f64) -> Value {
    json!({ "coordinates": { "latitude": HOME.0 + degrees, "longitude": HOME.1 } })
}

#[tokio::test]
async fn a_visit_at_the_home_verifies_itself_and_is_rounded_to_the_quarter() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let visit = care.visits_with("2026-04-14 08:00:59", "2026-04-14 10:08", north(0.001)).await;
    assert_eq!(
        json!([
            visit["status"],
            visit["minutes"],
            visit["billHours"],
            visit["units"],
            visit["exceptions"]
        ]),
        json!(["VERIFIED", 128, "2.25", "9.00", []])
    );
    let fields = [58, 59, 63, 64, 65, 72, 73, 114].map(|position| field(&visit, position));
    assert_eq!(
        fields,
        [
            "S5125",
            "U5",
            "04142026 08:00 AM",
            "04142026 10:08 AM",
            "2.13",
            "Y",
            "Mobile Method",
            "Y"
        ]
    );
    // A thousandth of a degree of latitude is 111.2 metres.
    let own = care
        .user
        .node(
            &visit["id"],
            "Visit { clockIn { feetFromHome } member { name } texasFields { value } }",
        )
        .await;
    assert_eq!(
        own,
        json!({ "clockIn": { "feetFromHome": 365 }, "member": { "name": "Noemí Cañada" }, "texasFields": null })
    );
    assert_eq!(world.audit("recordClockEvent").await[0]["subjectType"], "ClockEvent");
}

#[tokio::test]
async fn a_doubtful_clock_event_is_kept_and_flagged_and_holds_its_visit_out_of_the_export() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    // The perimeter is 1,320 feet: 0.0036 degrees are 1,313, and 0.0037 are 1,350.
    let cases = [
        (north(0.0036), None),
        (north(0.0037), Some("AWAY_FROM_HOME")),
        (json!({ "coordinates": null }), Some("AWAY_FROM_HOME")),
        (json!({ "coordinates": { "latitude": 95.0, "longitude": 0.0 } }), Some("AWAY_FROM_HOME")),
        (crate::support::merged(north(0.5), json!({ "location": "COMMUNITY" })), None),
        (json!({ "method": "PHONE", "device": format!("+1 {LANDLINE}") }), None),
        (json!({ "method": "PHONE", "device": "5125550199" }), Some("UNKNOWN_PHONE")),
        (json!({ "method": "FIXED_DEVICE", "device": "D1" }), None),
        (json!({ "method": "FIXED_DEVICE", "device": "D2" }), Some("UNKNOWN_DEVICE")),
        (json!({ "method": "MANUAL" }), Some("MANUAL_ENTRY")),
    ];
    let mut held = Vec::new();
    for (day, (details, doubt)) in (1..).zip(&cases) {
        care.clocks("IN", &format!("2026-04-{day:02} 08:00"), details.clone()).await;
        let visit = care
            .visit(
                &care.clocks("OUT", &format!("2026-04-{day:02} 09:00"), json!({})).await["visits"]
                    [0],
            )
            .await;
        assert_eq!(open_exceptions(&visit), Vec::from_iter(*doubt), "{details}");
        assert_eq!(
            json!([visit["status"], visit["minutes"]]),
            if doubt.is_some() { json!(["NEEDS_MAINTENANCE", 0]) } else { json!(["VERIFIED", 60]) }
        );
        held.extend(doubt.map(|_| visit["id"].clone()));
    }
    let ahead = care.visits("2026-04-20 13:00", "2026-04-20 15:00").await;
    assert_eq!(open_exceptions(&ahead), ["DOUBTFUL_TIME"]);
    held.push(ahead["id"].clone());
    assert_eq!(care.queue().await, json!(held));
    assert_eq!(care.staff.export_texas().await["accepted"], 4);
}

#[tokio::test]
async fn clock_events_make_the_same_visits_in_any_order_and_sent_twice() {
    let world = World::at(NOW).await;
    let (agency, payer) = (world.agency().await, world.payer().await);
    let events = [("IN", "08:00"), ("OUT", "09:00"), ("IN", "13:00"), ("OUT", "15:00")];
    for order in
        [[0, 1, 2, 3], [3, 2, 1, 0], [0, 3, 1, 2], [0, 3, 2, 1], [1, 2, 0, 3], [2, 0, 3, 1]]
    {
        let care = world.care_by(&agency, &payer, None, json!({})).await;
        for index in order.into_iter().chain(order) {
            care.clocks(events[index].0, &format!("2026-04-14 {}", events[index].1), json!({}))
                .await;
        }
        assert_eq!(care.clocks("IN", "2026-04-14 08:02", json!({})).await["isRepeat"], true);
        let visits = json!(care.all_visits().await);
        assert_eq!(
            (each(&visits, "status"), each(&visits, "minutes")),
            (json!(["VERIFIED", "VERIFIED"]), json!([60, 120])),
            "{order:?}"
        );
        assert_eq!(care.user.query("{ clockEvents { totalCount } }").await["totalCount"], 5);
    }
}

#[tokio::test]
async fn a_night_is_split_at_midnight_and_counts_the_hour_that_the_clocks_change() {
    let world = World::at("2026-03-09 12:00").await;
    let care = world.care().await;
    care.visits("2026-03-07 22:10", "2026-03-08 06:08").await;
    let visits = care.all_visits().await;
    let parts: Vec<_> = visits
        .iter()
        .map(|part| {
            json!([
                part["serviceDate"],
                part["minutes"],
                part["billHours"],
                part["reasons"],
                field(part, 114)
            ])
        })
        .collect();
    let overnight = json!([{ "number": "000" }]);
    assert_eq!(
        parts,
        [
            json!(["2026-03-07", 110, "1.75", overnight, "Y"]),
            json!(["2026-03-08", 308, "5.25", overnight, "Y"])
        ]
    );
    assert_eq!([field(&visits[0], 64), field(&visits[1], 63)], ["03082026 12:00 AM"; 2]);
    assert_eq!(care.staff.export_texas().await["accepted"], 2);
}

#[tokio::test]
async fn a_missing_side_or_an_unknown_member_never_stops_the_attendant() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let no_start = care.clocks("OUT", "2026-04-14 09:00", json!({})).await["visits"][0].take();
    assert_eq!(open_exceptions(&care.visit(&no_start).await), ["MISSING_CLOCK_IN"]);
    let no_end = care.clocks("IN", "2026-04-20 13:00", json!({})).await["visits"][0].take();
    assert_eq!(care.visit(&no_end).await["status"], "OPEN");
    world.move_to("2026-04-21 12:00");
    world.sweep().await;
    assert_eq!(open_exceptions(&care.visit(&no_end).await), ["MISSING_CLOCK_OUT"]);
    // A reason code cannot stand in for a time.
    assert_eq!(care.maintains(&no_end, json!({})).await["status"], "NEEDS_MAINTENANCE");

    assert_eq!(
        care.clocks("IN", "2026-04-21 08:00", json!({ "memberNumber": "404" })).await["visits"],
        json!([])
    );
    let strays = care
        .staff
        .query("{ clockEvents(filter: { hasMember: false }) { nodes { memberNumber } } }")
        .await;
    assert_eq!(strays["nodes"], json!([{ "memberNumber": "404" }]));
    let another = world.care_by(&care.agency, &care.payer, None, json!({})).await;
    let for_another =
        json!({ "attendantId": another.attendant["id"], "memberNumber": "1", "direction": "IN" });
    assert_eq!(care.user.refused("recordClockEvent", for_another).await, ["NOT_FOUND"]);
}

#[tokio::test]
async fn overlaps_and_authorizations_are_judged_again_when_they_are_put_right() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let mut elsewhere = world.care_by(&care.agency, &care.payer, None, json!({})).await;
    (elsewhere.attendant, elsewhere.user) = (care.attendant.clone(), care.user.clone());
    let first = care.visits("2026-04-06 08:00", "2026-04-06 10:00").await;
    let second = elsewhere.visits("2026-04-06 09:30", "2026-04-06 11:00").await;
    assert_eq!(
        [open_exceptions(&care.visit(&first).await), open_exceptions(&second)],
        [["OVERLAP"]; 2]
    );
    care.staff
        .does(
            "cancelVisit",
            json!({ "visitId": second["id"], "reason": "The wrong member" }),
            "visit { id }",
        )
        .await;
    assert_eq!(field(&care.visit(&first).await, 114), "Y");

    care.authorize(json!({ "units": "12", "unitPeriod": "WEEKLY", "endsOn": "2026-04-15" })).await;
    let within = care.visits("2026-04-07 08:00", "2026-04-07 09:00").await;
    assert_eq!(
        [46, 47, 48, 114].map(|position| field(&within, position)),
        ["12.00", "Weekly", "0.00", "Y"]
    );
    assert_eq!(
        open_exceptions(&care.visits("2026-04-11 08:00", "2026-04-11 08:15").await),
        ["OVER_AUTHORIZATION"]
    );
    assert_eq!(care.visits("2026-04-12 08:00", "2026-04-12 08:15").await["status"], "VERIFIED");
    let late = care.visits("2026-04-16 08:00", "2026-04-16 09:00").await;
    assert!(open_exceptions(&late).contains(&"NO_AUTHORIZATION"));
    care.authorize(json!({})).await;
    let rechecked = care
        .staff
        .does("recheckVisit", json!({ "visitId": late["id"] }), "visit { status units }")
        .await;
    assert_eq!(rechecked, json!({ "status": "VERIFIED", "units": "4.00" }));
}

#[tokio::test]
async fn a_visit_must_match_its_schedule() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    care.authorize(json!({ "needsSchedule": true })).await;
    let at = |day: u32, time: &str| format!("2026-04-{day:02} {time}");
    let cases = [
        ("DAILY_FIXED", "08:07", "10:07", None),
        ("DAILY_FIXED", "08:08", "10:07", Some("SCHEDULE_MISMATCH")),
        ("DAILY_FIXED", "08:07", "09:53", Some("SCHEDULE_MISMATCH")),
        ("DAILY_VARIABLE", "13:00", "15:07", None),
        ("DAILY_VARIABLE", "13:00", "15:08", Some("SCHEDULE_MISMATCH")),
    ];
    for (day, (kind, start, end, doubt)) in (1..).zip(cases) {
        let [starts_at, ends_at] =
            ["08:00", "10:00"].map(|time| crate::support::central(&at(day, time)));
        let entry = care.schedule(json!({ "kind": kind, "date": format!("2026-04-{day:02}"), "startsAt": starts_at, "endsAt": ends_at })).await;
        let visit = care.visits(&at(day, start), &at(day, end)).await;
        assert_eq!(
            (open_exceptions(&visit), json!(field(&visit, 50))),
            (Vec::from_iter(doubt), entry["number"].clone()),
            "{kind} {start} {end}"
        );
    }
    assert_eq!(
        open_exceptions(&care.visits(&at(8, "08:00"), &at(8, "10:00")).await),
        ["NO_SCHEDULE"]
    );

    care.schedule(json!({ "kind": "WEEKLY_VARIABLE", "date": "2026-04-12", "hours": "4" })).await;
    for (day, doubt) in [(12, None), (14, None), (18, Some("SCHEDULE_MISMATCH"))] {
        assert_eq!(
            open_exceptions(&care.visits(&at(day, "08:00"), &at(day, "10:00")).await),
            Vec::from_iter(doubt),
            "{day}"
        );
    }
}

#[tokio::test]
async fn a_later_visit_never_disturbs_the_one_before_whatever_the_gap() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let mut start = crate::support::central("2026-03-20 08:00").parse::<Instant>().unwrap();
    for hours in [0, 23, 25, 47, 49, 71, 73, 95, 97] {
        start = start.plus(Minutes(hours * 60));
        care.visits(&start.to_string(), &start.plus(Minutes(120)).to_string()).await;
    }
    let visits = json!(care.all_visits().await);
    assert_eq!(
        (each(&visits, "minutes"), each(&visits, "version")),
        (json!(vec![120; 9]), json!(vec![2; 9]))
    );
}

#[tokio::test]
async fn a_cancelled_clock_in_no_longer_counts_and_a_second_punch_at_one_instant_is_kept() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let cancel = async |event: Value| {
        care.staff
            .does(
                "cancelVisit",
                json!({ "visitId": event["visits"][0]["id"], "reason": "A slip" }),
                "visit { id }",
            )
            .await
    };
    // A device whose clock was reset makes a visit that is long locked.
    cancel(care.clocks("IN", "1970-01-01 08:00", json!({})).await).await;
    assert_eq!(care.user.query("{ members { totalCount } }").await["totalCount"], 0);
    cancel(care.clocks("IN", "2026-04-14 08:00", json!({})).await).await;
    care.clocks("IN", "2026-04-14 08:03", json!({})).await;
    cancel(care.clocks("IN", "2026-04-14 09:00", json!({})).await).await;
    care.clocks("OUT", "2026-04-14 10:00", json!({})).await;
    assert_eq!(each(&json!(care.all_visits().await), "minutes"), json!([117]));
    assert_eq!(
        care.clocks("OUT", "2026-04-14 10:00", json!({ "method": "PHONE" })).await["isRepeat"],
        true
    );

    let member = care
        .user
        .query("{ members { nodes { name medicaidId phones home { latitude } device } } }")
        .await;
    assert_eq!(
        member["nodes"],
        json!([{ "name": "Noemí Cañada", "medicaidId": null, "phones": [], "home": null, "device": null }])
    );
}

#[tokio::test]
async fn a_reason_on_an_open_visit_does_not_excuse_its_clock_out() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let open = care.clocks("IN", "2026-04-14 08:00", north(0.1)).await["visits"][0].take();
    care.maintains(&open, json!({})).await;
    care.clocks(
        "OUT",
        "2026-04-14 12:00",
        crate::support::merged(north(9.0), json!({ "nonEvvMinutes": 60 })),
    )
    .await;
    let visit = care.visit(&open).await;
    assert_eq!(
        (each(&visit["exceptions"], "isOpen"), &visit["units"]),
        (json!([false, true]), &json!("12.00"))
    );

    let impossible = care
        .visits_with("2026-04-15 08:00", "2026-04-15 10:00", json!({ "nonEvvMinutes": 600 }))
        .await;
    assert_eq!(
        open_exceptions(&care.maintains(&impossible, json!({})).await),
        ["IMPOSSIBLE_TIMES"]
    );
    assert_eq!(
        care.maintains(&impossible, json!({ "nonEvvMinutes": 60 })).await["status"],
        "VERIFIED"
    );
}

#[tokio::test]
async fn the_states_numbers_and_phone_listings_reach_a_visit() {
    let world = World::at(NOW).await;
    let care = world.care().await;
    let tpi = json!({ "agencyId": care.agency.id, "kind": "TPI", "number": "000000021", "startsOn": "2020-01-01" });
    world.admin.does("recordStateNumber", tpi, "agency { id }").await;
    let listing =
        json!({ "phone": LANDLINE, "phoneType": "Mobile", "carrier": "Example Wireless" });
    world.admin.does("recordPhoneListing", listing, "listing { id }").await;
    let call = json!({ "method": "PHONE", "device": LANDLINE });
    care.visits_with("2026-04-14 08:00", "2026-04-14 09:00", call).await;
    world.admin.snapshot().await;
    let listed = world.admin.sql("SELECT tpi, phone_type FROM performed_visits").await;
    assert_eq!(listed, json!([["000000021", "Mobile"]]));
}
