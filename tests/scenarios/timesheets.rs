use crate::support::{Value, World, codes, each, error_code, json};

fn live_in() -> Value {
    json!({ "liveIn": true })
}

fn verdict(sheet: &Value) -> String {
    format!("{} {}", sheet["status"].as_str().unwrap(), codes(&sheet["findings"]).join(" "))
        .trim()
        .to_owned()
}

#[tokio::test]
async fn a_sheet_opens_with_each_period_whatever_became_of_the_last() {
    let world = World::at("2026-04-10 09:00").await;
    let job = world.job("Kern", 6000, json!({ "endsOn": "2026-05-03" })).await;
    world.move_to("2026-06-02 01:00");
    world.sweep().await;
    let sheets =
        job.provider.user.query("{ timesheets(order: OLDEST) { nodes { period number } } }").await;
    assert_eq!(each(&sheets["nodes"], "period"), json!(["2026-04-A", "2026-04-B", "2026-05-A"]));
    assert_eq!(sheets["nodes"][0]["number"].as_str().unwrap().len(), 16);
}

#[tokio::test]
async fn each_party_gives_only_their_own_signature_and_every_step_is_shown() {
    let world = World::at("2026-04-16 09:00").await;
    let job = world.job("Kern", 6000, live_in()).await;
    let sheet = json!({ "timesheetId": job.sheet("2026-04-A").await["id"] });
    assert_eq!(
        job.recipient.user.refused("approveTimesheet", sheet.clone()).await,
        ["INVALID_TRANSITION"]
    );
    assert_eq!(
        error_code(&world.admin.attempt("signTimesheet", sheet.clone(), "").await),
        "FORBIDDEN"
    );
    job.signs("2026-04-A", &[("2026-04-02", 600)]).await;
    assert_eq!(
        error_code(&world.admin.attempt("approveTimesheet", sheet.clone(), "").await),
        "FORBIDDEN"
    );

    job.recipient
        .user
        .does(
            "rejectTimesheet",
            json!({ "timesheetId": sheet["timesheetId"], "reason": "It was five hours" }),
            "timesheet { id }",
        )
        .await;
    assert_eq!(job.submits("2026-04-A", &[("2026-04-02", 300)]).await["gross"], "100.00");

    let history = world
        .staff("help_desk", "Kern")
        .await
        .node(&sheet["timesheetId"], "Timesheet { history { status reason } }")
        .await;
    assert_eq!(
        each(&history["history"], "status"),
        json!(["OPEN", "SUBMITTED", "REJECTED", "SUBMITTED", "APPROVED", "ACCEPTED"])
    );
    assert_eq!(history["history"][2]["reason"], "It was five hours");
    let edits = world.audit("enterTime").await;
    assert_eq!(
        edits[1]["changes"][0],
        json!({ "field": "days.2026-04-02.entered_minutes", "before": "600", "after": "300" })
    );
}

#[tokio::test]
async fn paper_with_a_hard_exception_pays_nothing_until_a_correction_replaces_it() {
    let world = World::at("2026-04-14 09:00").await;
    let job = world.job("Kern", 6000, live_in()).await;
    let day = |date: &str| json!([{ "date": date, "serviceMinutes": 120 }]);
    let faults = [
        (
            json!({ "days": day("2026-04-02"), "providerSigned": false, "recipientSigned": false }),
            "NO_PROVIDER_SIGNATURE NO_RECIPIENT_SIGNATURE",
        ),
        (json!({ "days": day("2026-04-02"), "unreadable": true }), "UNREADABLE"),
        (json!({ "days": day("2026-04-02"), "statedTotalMinutes": 121 }), "TOTAL_MISMATCH"),
        (json!({ "days": day("2026-03-31") }), "OUTSIDE_PERIOD"),
        (json!({ "days": day("2026-04-15") }), "FUTURE_TIME"),
        (json!({ "days": [] }), "NOTHING_PAYABLE"),
    ];
    for (written, found) in faults {
        assert_eq!(
            verdict(&job.on_paper("2026-04-A", written).await),
            format!("HARD_EXCEPTION {found}")
        );
    }
    world.move_to("2026-04-16 09:00");
    assert_eq!(
        verdict(
            &job.on_paper(
                "2026-04-A",
                json!({ "days": day("2026-04-02"), "statedTotalMinutes": 120 })
            )
            .await
        ),
        "ACCEPTED"
    );
    let duplicate = job.on_paper("2026-04-A", json!({ "days": day("2026-04-03") })).await;
    assert_eq!(verdict(&duplicate), "HARD_EXCEPTION DUPLICATE");
    assert_eq!(
        verdict(&job.county_does("recheckTimesheet", &duplicate, json!({})).await),
        "HARD_EXCEPTION DUPLICATE"
    );
    job.county_does("dismissTimesheet", &duplicate, json!({ "reason": "Sent twice" })).await;

    let unknown = json!({ "number": "9999999999999999", "days": [], "providerSigned": true, "recipientSigned": true });
    assert_eq!(world.admin.refused("receivePaperTimesheet", unknown).await, ["UNKNOWN_TIMESHEET"]);
    assert_eq!(
        world
            .admin
            .query("{ timesheets(filter: { status: [HARD_EXCEPTION] }) { totalCount } }")
            .await["totalCount"],
        0
    );
    assert_eq!(world.admin.pay(json!({}), "totals { gross }").await["totals"]["gross"], "40.00");
}

#[tokio::test]
async fn a_day_too_long_across_two_recipients_is_corrected_by_the_provider() {
    let world = World::at("2026-05-01 09:00").await;
    let first = world.job("Kern", 6000, live_in()).await;
    let second =
        world.assign(&world.recipient("Kern", 6000).await, &first.provider, live_in()).await;
    first.submits("2026-04-B", &[("2026-04-20", 900)]).await;
    let refused = second.submits("2026-04-B", &[("2026-04-20", 541)]).await;
    assert_eq!(
        (verdict(&refused).as_str(), &refused["findings"][0]["dates"]),
        ("HARD_EXCEPTION DAY_TOO_LONG", &json!(["2026-04-20"]))
    );

    let fresh = second
        .provider
        .user
        .does(
            "replaceTimesheet",
            json!({ "timesheetId": refused["id"] }),
            "timesheet { claimedMinutes replaces { status } }",
        )
        .await;
    assert_eq!(fresh, json!({ "claimedMinutes": 541, "replaces": { "status": "REPLACED" } }));
    assert_eq!(verdict(&second.submits("2026-04-B", &[("2026-04-20", 540)]).await), "ACCEPTED");
}

#[tokio::test]
async fn the_county_fixes_a_missing_wage_or_wpcs_hours_without_new_signatures() {
    let world = World::at("2026-05-01 09:00").await;
    let job = world
        .assign(&world.recipient("Kern", 600).await, &world.provider("Kern").await, live_in())
        .await;
    let waiver = world
        .assign(&job.recipient, &job.provider, json!({ "liveIn": true, "program": "WPCS" }))
        .await;
    let sheet = job.submits("2026-04-B", &[("2026-04-20", 600)]).await;
    assert_eq!(verdict(&sheet), "HARD_EXCEPTION NO_WAGE_RATE");
    world.wage("Kern", "2026-01-01", "17.70").await;
    assert_eq!(job.county_does("recheckTimesheet", &sheet, json!({})).await["gross"], "177.00");

    let sheet = waiver.submits("2026-04-B", &[("2026-04-21", 120)]).await;
    assert_eq!(verdict(&sheet), "HARD_EXCEPTION WPCS_NOT_AUTHORIZED");
    world.authorize(&job.recipient, json!({ "monthlyMinutes": 600, "wpcsMinutes": 60 })).await;
    assert_eq!(
        waiver.county_does("recheckTimesheet", &sheet, json!({})).await["serviceMinutes"],
        60,
        "WPCS hours are counted apart"
    );
}

#[tokio::test]
async fn soft_holds_wait_for_the_county_and_spend_no_hours() {
    let world = World::at("2026-05-01 09:00").await;
    let exactly = world.job("Kern", 1000, live_in()).await;
    assert_eq!(verdict(&exactly.submits("2026-04-A", &[("2026-04-02", 700)]).await), "ACCEPTED");

    let high = world.job("Kern", 1000, live_in()).await;
    let held = high.submits("2026-04-A", &[("2026-04-02", 701)]).await;
    assert_eq!(verdict(&held), "HELD PART_A_HIGH");
    high.submits("2026-04-B", &[("2026-04-20", 500)]).await;
    let released = high.county_does("releaseTimesheet", &held, json!({})).await;
    assert_eq!(
        (&released["status"], &released["serviceMinutes"]),
        (&json!("ACCEPTED"), &json!(500))
    );

    let visiting = world.job("Kern", 1000, json!({})).await;
    let held = visiting.submits("2026-04-B", &[("2026-04-20", 60)]).await;
    assert_eq!(verdict(&held), "HELD EVV_MISSING");
    assert_eq!(
        verdict(
            &visiting
                .county_does("returnTimesheet", &held, json!({ "reason": "Enter the visit" }))
                .await
        ),
        "REJECTED"
    );

    let rich = world.job("Kern", 6000, json!({ "liveIn": true, "hourlyWage": "500" })).await;
    world.admin.does("changeProviderTerms", json!({ "providerId": rich.provider.id, "startsOn": "2026-04-30", "underReview": true }), "provider { id }").await;
    world.policy("review_sample", "", "100%").await;
    let held = rich.submits("2026-04-B", &[("2026-04-20", 900), ("2026-04-21", 901)]).await;
    assert_eq!(verdict(&held), "HELD FLAGGED SAMPLED LARGE_PAYMENT");
}

#[tokio::test]
async fn an_early_sheet_waits_for_the_periods_end_unless_the_job_ends() {
    let world = World::at("2026-04-08 09:00").await;
    let mut jobs = Vec::new();
    for _ in 0..3 {
        let job = world.job("Kern", 6000, live_in()).await;
        assert_eq!(
            verdict(&job.submits("2026-04-A", &[("2026-04-02", 60)]).await),
            "APPROVED EARLY"
        );
        jobs.push(job);
    }
    for (job, reason, due) in
        [(&jobs[0], "DISCHARGED", "2026-04-08"), (&jobs[1], "QUIT", "2026-04-11")]
    {
        world
            .admin
            .does(
                "endAssignment",
                json!({ "assignmentId": job.id, "endsOn": "2026-04-08", "reason": reason }),
                "assignment { id }",
            )
            .await;
        let sheet = job.sheet("2026-04-A").await;
        assert_eq!((verdict(&sheet).as_str(), &sheet["dueOn"]), ("ACCEPTED", &json!(due)));
    }
    for (now, status) in [("2026-04-15 01:00", "APPROVED"), ("2026-04-16 01:00", "ACCEPTED")] {
        world.move_to(now);
        world.sweep().await;
        assert_eq!(jobs[2].sheet("2026-04-A").await["status"], status);
    }
}

#[tokio::test]
async fn a_recipients_leave_drops_its_days_and_prorates_the_month() {
    let world = World::at("2026-05-01 09:00").await;
    let job = world.job("Kern", 3000, live_in()).await;
    let case = &job.recipient.id;
    world
        .admin
        .does(
            "recordCaseLeave",
            json!({ "caseId": case, "startsOn": "2026-04-01", "reason": "Hospital" }),
            "case { id }",
        )
        .await;
    world
        .admin
        .does("reinstateCase", json!({ "caseId": case, "startsOn": "2026-04-19" }), "case { id }")
        .await;
    world
        .admin
        .does(
            "terminateCase",
            json!({ "caseId": case, "startsOn": "2026-04-29", "reason": "Moved" }),
            "case { id }",
        )
        .await;

    // Ten of thirty days are payable, so 1,000 of the 3,000 minutes.
    let sheet = job
        .submits(
            "2026-04-B",
            &[
                ("2026-04-18", 100),
                ("2026-04-19", 600),
                ("2026-04-20", 600),
                ("2026-04-21", 100),
                ("2026-04-29", 50),
            ],
        )
        .await;
    assert_eq!(verdict(&sheet), "ACCEPTED INELIGIBLE_DAYS INELIGIBLE_DAYS OVER_AUTHORIZED");
    assert_eq!(each(&sheet["days"], "payableMinutes").as_array().unwrap()[2..6], [0, 600, 400, 0]);
    assert_eq!(sheet["claimedMinutes"], 1450, "the claim is kept");
    let hours = job.recipient.user.node(case, "Case { hours(month: \"2026-04\") { limitMinutes weeklyMaximumMinutes remainingMinutes } }").await;
    assert_eq!(
        hours["hours"],
        json!({ "limitMinutes": 1000, "weeklyMaximumMinutes": 750, "remainingMinutes": 0 })
    );
}

#[tokio::test]
async fn a_providers_own_share_and_ineligible_days_limit_the_sheet() {
    let world = World::at("2026-05-01 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true, "monthlyMinutes": 500 })).await;
    let excluded = json!({ "providerId": job.provider.id, "startsOn": "2026-04-16", "endsOn": "2026-04-17", "status": "INELIGIBLE" });
    world.admin.does("changeProviderTerms", excluded, "provider { id }").await;
    job.submits("2026-04-A", &[("2026-04-02", 300)]).await;
    let sheet = job.submits("2026-04-B", &[("2026-04-17", 60), ("2026-04-20", 300)]).await;
    assert_eq!(
        (each(&sheet["findings"], "cutMinutes"), &sheet["serviceMinutes"]),
        (json!([60, 100]), &json!(200))
    );
}

#[tokio::test]
async fn travel_needs_service_and_an_agreement_and_stops_at_fourteen_hours() {
    let world = World::at("2026-05-01 09:00").await;
    let job = world.job("Kern", 6000, live_in()).await;
    let lapsed = json!({ "providerId": job.provider.id, "startsOn": "2026-04-27", "travelAgreement": false });
    world.admin.does("changeProviderTerms", lapsed, "provider { id }").await;
    let day = |day: u32, service: i64, travel: i64| json!({ "date": format!("2026-04-{day}"), "serviceMinutes": service, "travelMinutes": travel });
    let sheet = job.on_paper("2026-04-B", json!({ "days": [day(17, 0, 30), day(20, 60, 500), day(21, 60, 400), day(27, 60, 45)] })).await;

    assert_eq!(verdict(&sheet), "ACCEPTED TRAVEL_CUT TRAVEL_CUT TRAVEL_CUT");
    assert_eq!(
        each(&sheet["findings"], "dates"),
        json!([["2026-04-17"], ["2026-04-27"], ["2026-04-21"]])
    );
    // Three hours of service and fourteen of travel, at $20.
    assert_eq!((&sheet["travelMinutes"], &sheet["gross"]), (&json!(840), &json!("340.00")));
}

#[tokio::test]
async fn wages_stay_in_range_and_priced_time_is_not_silently_left_at_an_old_wage() {
    let world = World::at("2026-04-16 09:00").await;
    let job = world.job("Kern", 6000, live_in()).await;
    let county = world.county("Kern").await;
    let rate = |from: &str, wage: &str| json!({ "countyId": county, "startsOn": from, "hourlyWage": wage, "maximumWage": "30" });
    assert_eq!(
        world.admin.refused("setWageRate", rate("2026-07-01", "16.89")).await,
        ["RATE_OUT_OF_RANGE"]
    );
    let own = |wage: &str| json!({ "assignmentId": job.id, "startsOn": "2026-04-10", "hourlyWage": wage });
    assert_eq!(
        world.admin.refused("changeAssignmentTerms", own("19.99")).await,
        ["RATE_OUT_OF_RANGE"]
    );
    world.admin.does("changeAssignmentTerms", own("22.00"), "assignment { id }").await;

    let sheet = job.submits("2026-04-A", &[("2026-04-09", 60), ("2026-04-10", 60)]).await;
    assert_eq!(each(&sheet["earnings"], "amount"), json!(["20.00", "22.00"]));
    world.admin.does("setWageRate", rate("2026-04-01", "21.00"), "county { id }").await;
    world.admin.does("changeAssignmentTerms", own("23.00"), "assignment { id }").await;
    world.finish_jobs().await;
    assert_eq!(
        each(&job.sheet("2026-04-A").await["earnings"], "amount"),
        json!(["21.00", "23.00"])
    );
}

#[tokio::test]
async fn days_paid_by_an_old_system_or_under_an_earlier_assignment_are_not_paid_again() {
    let world = World::at("2026-05-01 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true, "paidThrough": "2026-04-16" })).await;
    let sheet = job.submits("2026-04-B", &[("2026-04-16", 60), ("2026-04-17", 60)]).await;
    assert_eq!(
        (verdict(&sheet).as_str(), &sheet["gross"]),
        ("ACCEPTED INELIGIBLE_DAYS", &json!("20.00"))
    );

    world
        .admin
        .does(
            "endAssignment",
            json!({ "assignmentId": job.id, "endsOn": "2026-03-31", "reason": "OTHER" }),
            "assignment { id }",
        )
        .await;
    let again = world
        .assign(&job.recipient, &job.provider, json!({ "liveIn": true, "startsOn": "2026-04-01" }))
        .await;
    let days = |date: &str| json!({ "days": [{ "date": date, "serviceMinutes": 60 }] });
    assert_eq!(
        verdict(&again.on_paper("2026-04-B", days("2026-04-17")).await),
        "HARD_EXCEPTION DUPLICATE"
    );
    assert_eq!(verdict(&again.on_paper("2026-04-B", days("2026-04-18")).await), "ACCEPTED");
}
