use almoner_core::jobs::Progress;
use almoner_core::prelude::Actor;
use almoner_homecare::pay_runs::{self, StartPayRunInput};
use futures::future::join_all;
use sea_orm::ConnectionTrait;

use crate::support::{Value, World, codes, json};

/// The entries in every run's bank file, and the sum of their cents.
async fn sent_to_the_bank(world: &World) -> (usize, i64) {
    let runs = world.admin.query("{ payRuns { nodes { bankFile { download { url } } } } }").await;
    let mut amounts = Vec::new();
    for run in runs["nodes"].as_array().unwrap().iter().filter(|run| !run["bankFile"].is_null()) {
        let file = String::from_utf8(world.admin.download(&run["bankFile"]).await).unwrap();
        amounts.extend(
            file.lines()
                .filter(|line| line.starts_with('6'))
                .map(|line| line[29..39].parse::<i64>().unwrap()),
        );
    }
    (amounts.len(), amounts.iter().sum())
}

/// Each of the crowd earns $100, less 7.65% FICA; no recipient has reached the SDI floor.
async fn assert_paid_once(world: &World, count: usize) {
    let totals = world.admin.query("{ paymentTotals { count gross } }").await;
    assert_eq!(totals, json!({ "count": count, "gross": format!("{count}00.00") }));
    assert_eq!(
        world.admin.query("{ timesheets(filter: { status: [PAID] }) { totalCount } }").await["totalCount"],
        count
    );
    assert_eq!(
        world.admin.query("{ ledgerBalances(filter: { account: WAGES }) { debits } }").await[0]["debits"],
        totals["gross"]
    );
    assert_eq!(sent_to_the_bank(world).await, (count, count as i64 * 9235));
}

#[tokio::test]
async fn eight_pay_runs_started_together_pay_each_timesheet_once() {
    let world = World::at("2026-04-15 18:00").await;
    world.crowd(520).await;
    world.add_workers(7);

    let runs = join_all((0..8).map(|_| world.admin.pay(json!({}), "totals { payments }"))).await;

    assert_eq!(
        runs.iter().map(|run| run["totals"]["payments"].as_i64().unwrap()).sum::<i64>(),
        520
    );
    assert_paid_once(&world, 520).await;
}

#[tokio::test]
async fn a_pay_run_killed_between_batches_goes_on_when_its_lease_runs_out() {
    let world = World::at("2026-04-15 18:00").await;
    world.crowd(520).await;
    world.stop_workers();
    let run = world
        .system
        .app
        .write(&Actor::system("test"), async |tx| {
            pay_runs::start(tx, StartPayRunInput::default()).await
        })
        .await
        .unwrap();

    let progress = Progress::default();
    let first_batch = async {
        while progress.read().0 == 0 {
            tokio::task::yield_now().await;
        }
    };
    tokio::select! {
        _ = world.system.jobs.finish(run.job_id, &progress) => panic!("the run was to be killed first"),
        () = first_batch => {}
    }
    assert_eq!(world.admin.query("{ paymentTotals { count } }").await["count"], 500);
    assert_eq!(
        world.system.jobs.run_next().await.unwrap(),
        None,
        "the dead worker's lease still stands"
    );

    world.move_to("2026-04-15 18:01");
    assert_eq!(
        world.system.jobs.run_next().await.unwrap().map(|job| (job.id, job.attempts)),
        Some((run.job_id, 2))
    );
    assert_paid_once(&world, 520).await;
}

#[tokio::test]
async fn two_providers_approved_together_cannot_overspend_a_recipients_hours() {
    let world = World::at("2026-05-01 09:00").await;
    for _ in 0..5 {
        let first = world.job("Kern", 1000, json!({ "liveIn": true })).await;
        let second = world
            .assign(&first.recipient, &world.provider("Kern").await, json!({ "liveIn": true }))
            .await;
        let sheets = [
            first.signs("2026-04-B", &[("2026-04-20", 700)]).await,
            second.signs("2026-04-B", &[("2026-04-21", 700)]).await,
        ];

        let (one, other) = tokio::join!(first.approve(&sheets[0]), second.approve(&sheets[1]));

        let mut paid = [one, other]
            .map(|sheet| (sheet["serviceMinutes"].as_i64().unwrap(), codes(&sheet["findings"])));
        paid.sort();
        assert_eq!(paid, [(300, vec!["OVER_AUTHORIZED".to_owned()]), (700, vec![])]);
    }
}

#[tokio::test]
async fn two_recipients_approving_together_pay_the_weeks_overtime_once() {
    let world = World::at("2026-05-01 09:00").await;
    let first = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    let second = world
        .assign(&world.recipient("Kern", 6000).await, &first.provider, json!({ "liveIn": true }))
        .await;
    let week = [("2026-04-20", 600), ("2026-04-21", 600), ("2026-04-22", 600)];
    let sheets = [first.signs("2026-04-B", &week).await, second.signs("2026-04-B", &week).await];

    let (one, other) = tokio::join!(first.approve(&sheets[0]), second.approve(&sheets[1]));

    // Sixty hours at $20, and twenty of them at half again.
    let mut gross = [one, other].map(|sheet| sheet["gross"].to_string());
    gross.sort();
    assert_eq!(gross, ["\"600.00\"", "\"800.00\""]);
}

#[tokio::test]
async fn a_punch_sent_eight_times_at_once_makes_one_visit() {
    let world = World::at("2026-04-14 08:00").await;
    let job = world.job("Kern", 6000, json!({})).await;
    let punch = json!({ "assignmentId": job.id, "idempotencyKey": "punch-1" });

    let visits: Vec<Value> =
        join_all((0..8).map(|_| job.provider.user.does("clockIn", punch.clone(), "visit { id }")))
            .await;

    assert!(visits.iter().all(|visit| *visit == visits[0]));
    assert_eq!(world.admin.query("{ visits { totalCount } }").await["totalCount"], 1);
}

#[tokio::test]
async fn the_database_itself_refuses_to_change_history() {
    let world = World::at("2026-04-15 18:00").await;
    world.crowd(1).await;
    world.admin.pay(json!({}), "id").await;
    for sql in [
        "UPDATE payments SET pay_date = pay_date",
        "DELETE FROM ledger_lines",
        "UPDATE audit_events SET actor = 'x'",
        "DELETE FROM audit_events",
    ] {
        let tx = world.system.app.begin(&Actor::system("test")).await.unwrap();
        assert!(
            tx.db().execute_unprepared(sql).await.unwrap_err().to_string().contains("append-only"),
            "{sql}"
        );
    }
}
