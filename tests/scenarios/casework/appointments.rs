use super::*;

#[tokio::test]
async fn an_appointment_is_booked_moved_and_kept() {
    let (world, office, worker, family) = desk(&["CF"], json!({})).await;
    let place = json!({ "officeId": office.id, "address": address("5 Lobby Lane", "93301"), "opensAt": "09:00", "closesAt": "12:00" });
    office.manager.does("recordOfficeDetails", place, "settings { helpPhone }").await;
    let booked = worker
        .user
        .does(
            "bookAppointment",
            family.interview(&world, &worker, "2026-03-10 10:00", "2026-03-10 11:00"),
            "appointment { id }",
        )
        .await;
    let step = |status: &str| json!({ "appointmentId": booked["id"], "status": status });

    let later = json!({ "appointmentId": booked["id"], "startsAt": world.time("2026-03-13 10:00"), "endsAt": world.time("2026-03-13 11:00") });
    let moved = worker
        .user
        .does("rescheduleAppointment", later.clone(), "appointment { history { startsAt } }")
        .await;
    assert_eq!(
        each(&moved["history"], "startsAt"),
        json!([world.time("2026-03-10 10:00"), later["startsAt"]])
    );
    let letters = worker.user.list("documents", "", "status text").await;
    assert_eq!(each(&letters, "status"), json!(["CANCELLED", "GENERATED"]));
    for said in ["CalFresh on 03/13/2026 at 10:00 AM", "Come to 5 Lobby Lane", "replaces the time"]
    {
        assert!(text(&letters[1]["text"]).contains(said), "{said}");
    }

    // The weekend and the county's own holiday have none.
    let calendar = json!({ "countyId": office.county, "year": 2026, "holidays": ["2026-03-16"] });
    office.manager.does("recordCountyCalendar", calendar, "settings { helpPhone }").await;
    let input = format!(
        "workerIds: [{}], from: \"2026-03-13\", to: \"2026-03-16\", minutes: 60",
        worker.id
    );
    let free = worker
        .user
        .query(&format!(
            "{{ freeSlots(input: {{ {input} }}) {{ calendarChecked slots {{ startsAt }} }} }}"
        ))
        .await;
    assert_eq!(
        each(&free["slots"], "startsAt"),
        json!([world.time("2026-03-13 09:00"), world.time("2026-03-13 11:00")])
    );
    assert_eq!(free["calendarChecked"], false);

    world.move_to("2026-03-13 09:55");
    assert_eq!(
        worker.user.refused("moveAppointment", step("NO_SHOW")).await,
        ["INVALID_TRANSITION"]
    );
    world
        .staff("support", "Kern")
        .await
        .does("moveAppointment", step("CHECKED_IN"), "appointment { id }")
        .await;
    assert_eq!(
        work_list(&office, "").await,
        [format!("Appointment, {}, 2026-03-13, ASSIGNED", worker.number)]
    );
    assert_eq!(worker.user.refused("rescheduleAppointment", later).await, ["INVALID_TRANSITION"]);
    assert_eq!(
        worker.user.refused("moveAppointment", step("CANCELLED")).await,
        ["INVALID_TRANSITION"]
    );
    assert_eq!(
        worker.user.does("moveAppointment", step("COMPLETED"), "appointment { status }").await["status"],
        "COMPLETED"
    );
}

#[tokio::test]
async fn a_missed_calfresh_interview_makes_its_notice() {
    let (world, _, worker, family) = desk(&["CF"], json!({})).await;
    let booked = worker
        .user
        .does(
            "bookAppointment",
            family.interview(&world, &worker, "2026-03-10 14:30", "2026-03-10 15:00"),
            "appointment { id }",
        )
        .await;
    world.move_to("2026-03-10 15:00");
    worker
        .user
        .does(
            "moveAppointment",
            json!({ "appointmentId": booked["id"], "status": "NO_SHOW" }),
            "appointment { id }",
        )
        .await;
    let notice = worker.user.column("documents", "formNumber: \"NOMI\"", "text").await;
    assert!(text(&notice[0]).contains("on 03/10/2026 at 2:30 PM to renew your CalFresh"));
}

#[tokio::test]
async fn of_four_bookings_made_together_for_one_hour_only_one_stands() {
    let (world, office, worker, _) = desk(&["CF"], json!({})).await;
    let mut interviews = Vec::new();
    for _ in 0..4 {
        let family = world.family(&office, &["CF"], json!({})).await;
        interviews.push(family.interview(&world, &worker, "2026-03-10 10:00", "2026-03-10 11:00"));
    }
    let attempts =
        interviews.into_iter().map(|interview| worker.user.refused("bookAppointment", interview));
    assert_eq!(futures::future::join_all(attempts).await.concat(), ["WORKER_BUSY"; 3]);
}
