use super::*;

const VIOLATION: &str = "violation { id status level trainBy suspendedFrom suspendedTo }";

async fn outlook(job: &Job, date: &str, minutes: i64) -> Value {
    let fields = "monthMinutes weekMinutes overtimeMinutes findings { code cutMinutes } violationTriggers { kind }";
    job.provider.user.query(&format!("{{ hoursLeft(input: {{ assignmentId: {}, date: {date:?}, serviceMinutes: {minutes} }}) {{ {fields} }} }}", job.id)).await
}

#[tokio::test]
async fn a_provider_is_warned_before_a_shift_or_a_signature_passes_a_limit() {
    let (world, first) = untaxed("2026-04-16 09:00").await;
    let second = world
        .assign(&world.recipient("Kern", 16_000).await, &first.provider, json!({ "liveIn": true }))
        .await;
    first.signs("2026-04-A", &[("2026-04-06", 750), ("2026-04-07", 750)]).await;
    let sheet = second.signs("2026-04-A", &[("2026-04-08", 1200), ("2026-04-09", 1200)]).await;

    // 25 and 40 hours leave one of the 66, though neither sheet is accepted yet.
    let expected = json!({ "monthMinutes": 13_600, "weekMinutes": 60, "overtimeMinutes": 1500, "findings": [], "violationTriggers": [] });
    assert_eq!(outlook(&second, "2026-04-10", 0).await, expected);
    assert_eq!(outlook(&second, "2026-04-10", 60).await["violationTriggers"], json!([]));
    assert_eq!(
        outlook(&second, "2026-04-10", 61).await["violationTriggers"],
        json!([{ "kind": "WEEKLY_CAP" }])
    );

    world.authorize(&first.recipient, json!({ "monthlyMinutes": 1600 })).await;
    assert_eq!(
        outlook(&first, "2026-04-20", 160).await["findings"],
        json!([{ "code": "OVER_AUTHORIZED", "cutMinutes": 60 }])
    );

    first
        .recipient
        .user
        .does(
            "rejectTimesheet",
            json!({ "timesheetId": first.sheet("2026-04-A").await["id"], "reason": "Short" }),
            "timesheet { id }",
        )
        .await;
    first.signs("2026-04-A", &[("2026-04-07", 840)]).await;
    let preview = format!(
        "{{ previewTimesheet(id: {}) {{ violationTriggers {{ kind minutes }} }} }}",
        sheet["id"]
    );
    assert_eq!(
        second.provider.user.query(&preview).await["violationTriggers"],
        json!([{ "kind": "WEEKLY_CAP", "minutes": 3990 }])
    );
    assert_eq!(world.admin.column("violations", "", "id").await, json!([]));
}

/// 41 hours in one week for a recipient whose maximum is 25, upheld on the 20th.
async fn uphold(world: &World, job: &Job, month: &str, monday: u8) -> Value {
    world.move_to(&format!("{month}-20 09:00"));
    let sheet = job
        .accepted(
            &format!("{month}-A"),
            &[0, 1].map(|day| (format!("{month}-{:02}", monday + day), 1230)),
        )
        .await;
    assert_eq!(sheet["gross"], "830.00", "the time is paid, with its premium");
    let id = world.admin.column("violations", "status: PENDING", "id").await[0].take();
    world
        .admin
        .does(
            "decideViolation",
            json!({ "violationId": id, "isUpheld": true, "reason": "No exception" }),
            VIOLATION,
        )
        .await
}

#[tokio::test]
async fn a_third_violation_suspends_until_a_dispute_overturns_it() {
    let (world, job) = untaxed("2026-01-20 09:00").await;
    assert_eq!(uphold(&world, &job, "2026-01", 5).await["level"], 1);
    assert_eq!(
        world.admin.column("documents", "", "formNumber").await,
        json!(["SOC 2257", "SOC 2257"])
    );

    let second = uphold(&world, &job, "2026-02", 2).await;
    assert_eq!(second["trainBy"], "2026-03-06");
    let trained = json!({ "violationId": second["id"], "trainedOn": "2026-02-20" });
    assert_eq!(
        world.admin.does("recordViolationTraining", trained, VIOLATION).await["status"],
        "REMOVED_BY_TRAINING"
    );
    let again = uphold(&world, &job, "2026-03", 2).await;
    assert_eq!((&again["level"], &again["trainBy"]), (&json!(2), &Value::Null));

    let third = uphold(&world, &job, "2026-04", 6).await;
    assert_eq!(
        lines(&json!([third]), &["level", "suspendedFrom", "suspendedTo"]),
        ["3 2026-05-10 2026-08-07"]
    );
    let dispute =
        |violation: &Value| json!({ "violationId": violation["id"], "reason": "An emergency" });
    assert_eq!(
        job.provider.user.refused("disputeViolation", dispute(&again)).await,
        ["INVALID_TRANSITION"]
    );
    job.provider.user.does("disputeViolation", dispute(&third), VIOLATION).await;

    world.move_to("2026-05-18 09:00");
    let sheet = job.accepted("2026-05-A", &[("2026-05-09", 60), ("2026-05-10", 60)]).await;
    assert_eq!(
        (&sheet["serviceMinutes"], codes(&sheet["findings"])),
        (&json!(60), vec!["INELIGIBLE_DAYS".to_owned()])
    );
    paid(&world).await;
    world.admin.snapshot().await;
    let report = world.admin.report_rows("overtime_and_violations", &[("month", "2026-04")]).await;
    assert_eq!(
        lines(&report, &["overtime_minutes", "overtime_premium", "violation", "level", "triggers"]),
        ["60 10.00 DISPUTED 3 UNAUTHORIZED_OVERTIME"]
    );

    let overturn =
        json!({ "violationId": third["id"], "isUpheld": false, "reason": "It was an emergency" });
    assert_eq!(
        world.admin.does("decideViolation", overturn, VIOLATION).await["suspendedFrom"],
        Value::Null
    );
    assert_eq!(
        job.provider
            .user
            .query(&format!("{{ violationLevel(providerId: {}) }}", job.provider.id))
            .await,
        2
    );
    job.correct(&sheet, &[("", 0); 0]).await;
    assert_eq!(paid(&world).await, ["ADJUSTMENT 20.00 20.00"]);
}

#[tokio::test]
async fn an_exception_allows_one_weeks_extra_time() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let extra = json!({ "caseId": job.recipient.id, "weekOf": "2026-04-08", "extraMinutes": 60, "reason": "Home from hospital" });
    world.admin.does("grantOvertimeException", extra, "overtimeException { id }").await;
    let sheet = job.accepted("2026-04-A", &[("2026-04-06", 1230), ("2026-04-07", 1230)]).await;
    assert_eq!(world.admin.column("violations", "", "id").await, json!([]));
    job.correct(&sheet, &[("2026-04-08", 1)]).await;
    assert_eq!(
        listed(&job.provider.user, "violations", &["status", "reviewBy"]).await,
        ["PENDING 2026-04-21"]
    );
}

#[tokio::test]
async fn the_countys_queue_is_reported_by_code_and_age() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    job.on_paper("2026-03-A", json!({ "providerSigned": false, "receivedOn": "2026-03-20", "days": [{ "date": "2026-03-02", "serviceMinutes": 60 }] })).await;
    job.on_paper("2026-03-B", json!({ "providerSigned": false, "receivedOn": "2026-04-13", "days": [{ "date": "2026-03-17", "serviceMinutes": 60 }] })).await;
    job.accepted("2026-04-A", &[("2026-04-02", 60)]).await;
    world.admin.pay(json!({ "payDate": "2026-04-21" }), "id").await;
    world.admin.snapshot().await;
    let queue = world.admin.report_rows("timesheet_exceptions", &[]).await;
    assert_eq!(
        lines(&queue, &["code", "timesheets", "from_2_to_5_days", "over_14_days", "oldest_days"]),
        ["NO_PROVIDER_SIGNATURE 2 1 1 27"]
    );
    let speed = world
        .admin
        .report_rows("payment_timeliness", &[("from", "2026-04-01"), ("to", "2026-04-30")])
        .await;
    assert_eq!(
        lines(&speed, &["timesheets", "from_4_to_7_days", "average_days", "late"]),
        ["1 1 5.00 0"]
    );
}
