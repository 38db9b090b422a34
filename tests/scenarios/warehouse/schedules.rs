//! `outside/sftp.py` sends to a real OpenSSH server.

use super::*;

async fn folder(world: &World, county: &str) -> Value {
    let input = json!({ "name": county, "organizationId": world.county(county).await, "folder": format!("drop/{county}") });
    world.admin.does("recordReportDestination", input, "reportDestination { id }").await["id"]
        .take()
}

async fn schedule(client: &Client, report: &str, frequency: &str, more: Value) -> Value {
    let input = merged(json!({ "name": "Test", "report": report, "frequency": frequency }), more);
    client.does("scheduleReport", input, "reportSchedule { id nextOn }").await
}

/// Two servers look at once.
async fn tick(world: &World, now: &str) {
    world.move_to(now);
    let look = || almoner_warehouse::schedules::queue_due(&world.system.app);
    tokio::try_join!(look(), look()).unwrap();
    world.settle().await;
}

async fn deliveries(world: &World, schedule: &Value) -> Value {
    let selection = "id dueOn status attempts problem deliveredTo reportRun { checksum rows parameters { value } }";
    let filter = format!("filter: {{ reportScheduleId: {} }}, order: OLDEST", schedule["id"]);
    world
        .admin
        .query(&format!("{{ reportDeliveries({filter}) {{ nodes {{ {selection} }} }} }}"))
        .await["nodes"]
        .take()
}

/// Each as its day and what its run was told.
async fn runs(world: &World, schedule: &Value) -> Vec<String> {
    let line = |it: &Value| {
        let told = items(&it["reportRun"]["parameters"]).iter().map(|told| text(&told["value"]));
        Vec::from_iter([text(&it["dueOn"])].into_iter().chain(told)).join(" ")
    };
    items(&deliveries(world, schedule).await).iter().map(line).collect()
}

#[tokio::test]
async fn a_monthly_report_waits_for_the_countys_working_day_and_is_delivered_once_with_a_disclosure()
 {
    let world = paid(Limits::default()).await;
    let (manager, to) =
        (world.staff("manager", "Sacramento").await, folder(&world, "Sacramento").await);
    // May 1 is a Friday, and this county closes on it.
    let calendar = json!({ "countyId": world.county("Sacramento").await, "year": 2026, "holidays": ["2026-05-01"] });
    manager.does("recordCountyCalendar", calendar, "settings { __typename }").await;
    let monthly = schedule(
        &manager,
        "payroll_register",
        "MONTHLY",
        json!({ "startsOn": "2026-01-01", "reportDestinationId": to }),
    )
    .await;
    assert_eq!(monthly["nextOn"], "2026-05-01");

    tick(&world, "2026-05-03 23:59").await;
    assert_eq!(runs(&world, &monthly).await, [""; 0]);
    tick(&world, "2026-05-04 00:01").await;
    tick(&world, "2026-05-04 00:02").await;
    assert_eq!(runs(&world, &monthly).await, ["2026-05-01 2026-04-01 2026-04-30"]);

    let sent = deliveries(&world, &monthly).await[0].take();
    let name = "outbound/drop/Sacramento/2026-05-01_1_payroll_register_2026-04-01_2026-04-30.csv";
    assert_eq!(
        (&sent["status"], &sent["deliveredTo"], &sent["reportRun"]["rows"]),
        (&json!("DELIVERED"), &json!(name), &json!(2))
    );
    assert_eq!(
        almoner_core::vault::file_checksum(&world.store.data_dir().join(name)).unwrap(),
        text(&sent["reportRun"]["checksum"])
    );
    let disclosed = world.audit("download").await;
    assert_eq!(
        each(&disclosed, "actor"),
        json!([manager.query("{ me { username } }").await["username"]])
    );
    assert!(
        text(&disclosed[0]["note"])
            .ends_with("to outbound/drop/Sacramento; reason: Test of 2026-05-01"),
        "{disclosed}"
    );
}

#[tokio::test]
async fn each_frequency_covers_the_period_just_ended_and_missed_days_are_caught_up() {
    let world = World::at("2026-01-15 09:00").await;
    let from = |day: &str| json!({ "startsOn": day });
    let cases = [
        (
            "program_spending",
            "DAILY",
            "2026-03-27",
            &[
                "2026-03-27 2026-03-26 2026-03-26",
                "2026-03-30 2026-03-27 2026-03-29",
                "2026-04-01 2026-03-30 2026-03-31",
            ][..],
        ),
        (
            "program_spending",
            "WEEKLY",
            "2026-03-23",
            &["2026-03-23 2026-03-16 2026-03-22", "2026-03-30 2026-03-23 2026-03-29"],
        ),
        (
            "program_spending",
            "BIWEEKLY",
            "2026-03-10",
            &["2026-03-10 2026-02-24 2026-03-09", "2026-03-24 2026-03-10 2026-03-23"],
        ),
        (
            "timesheets_not_received",
            "SEMI_MONTHLY",
            "2026-03-02",
            &["2026-03-16 2026-03-A", "2026-04-01 2026-03-B"],
        ),
        (
            "authorized_vs_paid_hours",
            "MONTHLY",
            "2026-01-31",
            &["2026-01-31 2025-12", "2026-02-28 2026-01", "2026-03-31 2026-02"],
        ),
        ("cf_18", "MONTHLY", "2026-03-02", &["2026-03-02 2026-03"]),
        ("fns_583", "QUARTERLY", "2026-01-20", &["2026-01-20 2026-Q1"]),
        ("form_941_totals", "YEARLY", "2026-01-20", &["2026-01-20 2025"]),
        // Its month is due on the first of the fourth month after.
        ("cal_oar_19", "WHEN_DUE", "2026-02-15", &["2026-03-01 2025-11", "2026-04-01 2025-12"]),
    ];
    let mut schedules = Vec::new();
    for (report, frequency, starts_on, _) in cases {
        schedules.push(schedule(&world.admin, report, frequency, from(starts_on)).await);
    }
    let paused = schedule(&world.admin, "ihss_caseload", "DAILY", json!({})).await;
    world
        .admin
        .does(
            "pauseReportSchedule",
            json!({ "reportScheduleId": paused["id"] }),
            "reportSchedule { id }",
        )
        .await;

    // March 31 is a state holiday.
    tick(&world, "2026-04-01 00:01").await;
    for ((_, frequency, _, expected), schedule) in cases.iter().zip(&schedules) {
        assert_eq!(runs(&world, schedule).await, *expected, "{frequency}");
    }
    let resumed = json!({ "reportScheduleId": paused["id"], "isPaused": false });
    assert_eq!(
        world.admin.does("pauseReportSchedule", resumed, "reportSchedule { nextOn }").await["nextOn"],
        "2026-04-01"
    );
    assert_eq!(runs(&world, &paused).await, [""; 0]);
}

#[tokio::test]
async fn a_delivery_is_retried_then_fails_and_never_outlives_its_owners_access() {
    let world = paid(Limits::default()).await;
    world.policy("report_retry_minutes", "", "5 60").await;
    let (manager, to) =
        (world.staff("manager", "Sacramento").await, folder(&world, "Sacramento").await);
    let daily =
        schedule(&manager, "ihss_caseload", "DAILY", json!({ "reportDestinationId": to })).await;
    let obstacle = world.system.app.folder("outbound").unwrap().join("drop");
    std::fs::write(&obstacle, "a file where the folder should be").unwrap();

    for (now, status, attempts) in [
        ("18:00", "RETRYING", 1),
        ("18:04", "RETRYING", 1),
        ("18:05", "RETRYING", 2),
        ("19:05", "FAILED", 3),
        ("23:00", "FAILED", 3),
    ] {
        tick(&world, &format!("2026-04-15 {now}")).await;
        let tried = deliveries(&world, &daily).await[0].take();
        assert_eq!(
            (text(&tried["status"]), &tried["attempts"]),
            (status, &json!(attempts)),
            "{now}"
        );
        assert!(text(&tried["problem"]).starts_with("cannot write to outbound/drop/Sacramento"));
    }
    std::fs::remove_file(obstacle).unwrap();
    let failed = json!({ "reportDeliveryId": deliveries(&world, &daily).await[0]["id"] });
    manager.does("retryReportDelivery", failed.clone(), "reportDelivery { id }").await;
    world.settle().await;
    assert_eq!(manager.refused("retryReportDelivery", failed).await, ["INVALID_TRANSITION"]);
    assert_eq!(world.admin.query("{ reportRuns { totalCount } }").await["totalCount"], 1);

    world
        .admin
        .does(
            "deactivateUser",
            json!({ "userId": manager.query("{ me { id } }").await["id"] }),
            "user { id }",
        )
        .await;
    tick(&world, "2026-04-16 00:01").await;
    let both = deliveries(&world, &daily).await;
    assert_eq!(each(&both, "status"), json!(["DELIVERED", "FAILED"]));
    assert!(text(&both[1]["problem"]).contains("deactivated") && both[1]["reportRun"].is_null());
}

#[tokio::test]
async fn a_schedule_that_is_taken_over_keeps_its_day_pause_and_scope_and_its_retries_follow_it() {
    let world = paid(Limits::default()).await;
    let (manager, wrong) = (world.staff("manager", "Kern").await, folder(&world, "Kern").await);
    let weekly =
        schedule(&manager, "ihss_caseload", "WEEKLY", json!({ "reportDestinationId": wrong }))
            .await;
    std::fs::write(world.system.app.folder("outbound").unwrap().join("drop"), "in the way")
        .unwrap();
    tick(&world, "2026-04-15 18:00").await;
    manager
        .does(
            "pauseReportSchedule",
            json!({ "reportScheduleId": weekly["id"] }),
            "reportSchedule { id }",
        )
        .await;
    tick(&world, "2026-04-17 09:00").await;
    assert_eq!(each(&deliveries(&world, &weekly).await, "attempts"), json!([1]));

    let right = world
        .admin
        .does(
            "recordReportDestination",
            json!({ "name": "Right", "folder": "right" }),
            "reportDestination { id }",
        )
        .await;
    let again = json!({ "reportScheduleId": weekly["id"], "reportDestinationId": right["id"] });
    assert_eq!(
        schedule(&world.admin, "ihss_caseload", "WEEKLY", again).await["nextOn"],
        Value::Null
    );
    let resumed = json!({ "reportScheduleId": weekly["id"], "isPaused": false });
    assert_eq!(
        world.admin.does("pauseReportSchedule", resumed, "reportSchedule { nextOn }").await["nextOn"],
        "2026-04-22"
    );
    tick(&world, "2026-04-22 00:01").await;
    // Only Sacramento has cases.
    let sent = deliveries(&world, &weekly).await;
    assert_eq!(each(&each(&sent, "reportRun"), "rows"), json!([0, 0]));
    assert!(items(&sent).iter().all(|it| text(&it["deliveredTo"]).starts_with("outbound/right/")));
}

#[tokio::test]
async fn a_report_for_one_day_is_run_for_each_day_of_a_weekend() {
    let world = World::at("2026-04-10 09:00").await;
    world
        .desk("Kern")
        .await
        .disaster("Example Fire", "2026-04-01", ["2026-04-06", "2026-04-12"])
        .await;
    let of_the_fire = json!({ "parameters": [{ "name": "disaster", "value": "Example Fire" }], "startsOn": "2026-04-11" });
    let daily = schedule(&world.admin, "disaster_daily", "DAILY", of_the_fire).await;
    tick(&world, "2026-04-13 00:01").await;
    let days = [
        "2026-04-11 Example Fire 2026-04-10",
        "2026-04-12 Example Fire 2026-04-11",
        "2026-04-13 Example Fire 2026-04-12",
    ];
    assert_eq!(runs(&world, &daily).await, days);
}

#[tokio::test]
async fn a_schedule_or_destination_that_could_not_work_is_refused_at_once() {
    let world = World::at("2026-04-15 09:00").await;
    let (kern, napa) = (world.staff("manager", "Kern").await, folder(&world, "Napa").await);
    let usual = json!({ "name": "Test", "report": "ihss_caseload", "frequency": "DAILY" });
    for (client, changes, code) in [
        (&kern, json!({ "reportDestinationId": napa }), "NOT_FOUND"),
        (&world.admin, json!({ "reportDestinationId": napa }), "INVALID_INPUT"),
        (&kern, json!({ "frequency": "WHEN_DUE" }), "INVALID_INPUT"),
        (&kern, json!({ "report": "disaster_daily" }), "REQUIRED"),
        (&kern, json!({ "parameters": [{ "name": "county", "value": "Napa" }] }), "NOT_FOUND"),
    ] {
        assert_eq!(
            client.refused("scheduleReport", merged(usual.clone(), changes.clone())).await,
            [code],
            "{changes}"
        );
    }
    for folder in ["../exports", "/etc", "a/../../b", "a//b"] {
        assert_eq!(
            world
                .admin
                .refused("recordReportDestination", json!({ "name": "Out", "folder": folder }))
                .await,
            ["INVALID_INPUT"]
        );
    }
    let sftp = json!({ "host": "127.0.0.1", "username": "state", "hostKey": "SHA256:not-a-key", "secretName": "the secret itself" });
    let problems = world
        .admin
        .problems("recordReportDestination", json!({ "name": "Out", "folder": "in", "sftp": sftp }))
        .await;
    assert_eq!(
        each(&problems, "path"),
        json!([["input", "sftp", "hostKey"], ["input", "sftp", "secretName"]])
    );
}

#[tokio::test]
async fn a_report_can_be_cancelled_by_whoever_asked_for_it_and_no_other_job_can() {
    let world = paid(Limits::default()).await;
    let (manager, other) =
        (world.staff("manager", "Kern").await, world.staff("manager", "Kern").await);
    world.stop_workers();
    let job = json!({ "jobId": manager.does("runReport", json!({ "report": "ihss_caseload" }), "job { id }").await["id"] });
    let snapshot =
        json!({ "jobId": manager.does("takeSnapshot", json!({}), "job { id }").await["id"] });
    assert_eq!(other.refused("cancelJob", job.clone()).await, ["NOT_FOUND"]);
    assert_eq!(manager.refused("cancelJob", snapshot).await, ["INVALID_INPUT"]);
    assert_eq!(manager.does("cancelJob", job, "job { status }").await["status"], "CANCELLED");
    world.add_workers(1);
    world.settle().await;
    assert_eq!(world.admin.query("{ reportRuns { totalCount } }").await["totalCount"], 0);
}

#[tokio::test]
async fn a_worker_drops_the_work_of_a_job_that_is_cancelled_while_it_runs() {
    use almoner_core::jobs::{JobStatus, Runner};
    let world = paid(Limits::default()).await;
    world.stop_workers();
    // A slow one is dropped at its heartbeat, and a quick one keeps nothing.
    for is_quick in [false, true] {
        let job = json!({ "jobId": world.admin.does("runReport", json!({ "report": "ihss_caseload" }), "job { id }").await["id"] });
        let (started, mut starts) = tokio::sync::mpsc::unbounded_channel();
        let (warehouse, cancelled) =
            (world.system.warehouse.clone(), std::sync::Arc::new(tokio::sync::Notify::new()));
        let wait = cancelled.clone();
        let runner = Runner::new(world.system.app.clone()).with(
            move |job, task: almoner_warehouse::reports::ReportTask| {
                started.send(()).unwrap();
                let (warehouse, wait) = (warehouse.clone(), wait.clone());
                async move {
                    wait.notified().await;
                    task.run(job, warehouse).await
                }
            },
        );
        let cancel = async {
            starts.recv().await;
            world.admin.does("cancelJob", job, "job { id }").await;
            if is_quick {
                cancelled.notify_one();
            }
        };
        assert_eq!(
            tokio::join!(runner.run_next(), cancel).0.unwrap().unwrap().status,
            JobStatus::Cancelled
        );
        assert_eq!(world.admin.query("{ reportRuns { totalCount } }").await["totalCount"], 0);
    }
}
