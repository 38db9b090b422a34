use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use almoner_core::prelude::{Actor, Key, Reference};
use almoner_registry::people::{self, RecordDeathInput};

use super::*;

fn of<'a>(files: &'a [String], table: &str) -> Vec<&'a str> {
    files.iter().filter_map(|path| path.strip_prefix(table)?.strip_prefix('/')).collect()
}

#[tokio::test]
async fn only_changed_partitions_are_written_and_the_result_equals_a_full_rebuild() {
    let world = World::at("2026-02-01 09:00").await;
    world.policy("snapshot_block_keys", "", "16").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    for (period, day, paid_on) in
        [("2026-02-A", "2026-02-02", "2026-02-16"), ("2026-03-A", "2026-03-02", "2026-03-16")]
    {
        world.move_to(&format!("{paid_on} 09:00"));
        job.submits(period, &[(day, 300)]).await;
        world.admin.pay(json!({}), "id").await;
    }
    let before = world.folder_of(&world.admin.snapshot().await);
    let after = world.folder_of(&world.admin.snapshot().await);
    let inode =
        |folder: &PathBuf| folder.join("payments/2026-02_00000.parquet").metadata().unwrap().ino();
    assert_eq!(inode(&before), inode(&after));
    assert_eq!(world.incremental_files().await, [""; 0]);

    // A raise from February is paid in April, and reprices both old sheets.
    world.move_to("2026-04-16 09:00");
    world.wage("Kern", "2026-02-01", "22.00").await;
    world.settle().await;
    world.admin.pay(json!({}), "id").await;
    let files = world.incremental_files().await;
    assert_eq!(of(&files, "payments"), ["2026-04_00000.parquet"]);
    assert_eq!(world.admin.sql("SELECT sum(gross) FROM payments").await, json!([["220.00"]]));

    world
        .admin
        .does(
            "updatePerson",
            json!({ "personId": job.provider.person, "lastName": "Changed" }),
            "person { id }",
        )
        .await;
    assert_eq!(world.incremental_files().await, ["restricted/person_details/all_00000.parquet"]);
}

#[tokio::test]
async fn a_visit_that_is_moved_back_a_month_leaves_its_old_partition() {
    let world = World::at("2026-04-01 07:00").await;
    let job = world.job("Kern", 6000, json!({})).await;
    let visit = job.works(&world, "2026-04-01 08:00", "2026-04-01 09:00").await;
    assert_eq!(of(&world.incremental_files().await, "visits"), ["2026-04_00000.parquet"]);

    let (start, end) = (world.time("2026-03-31 08:00"), world.time("2026-03-31 09:00"));
    let moved = json!({ "visitId": visit["id"], "startedAt": start, "endedAt": end, "reason": "Wrong day" });
    world.admin.does("correctVisit", moved, "visit { id }").await;
    assert_eq!(of(&world.incremental_files().await, "visits"), ["2026-03_00000.parquet"]);
    assert_eq!(world.admin.sql("SELECT service_date FROM visits").await, json!([["2026-03-31"]]));
}

#[tokio::test]
async fn what_a_row_takes_from_another_table_is_followed() {
    let world = World::at("2026-03-31 18:00").await;
    let care = world.care().await;
    care.visits("2026-03-31 08:00", "2026-03-31 09:00").await;
    world.admin.snapshot().await;

    let payer = json!({ "code": care.payer.code, "name": "Renamed Plan", "isManagedCare": true });
    world.admin.does("recordPayer", payer, "payer { id }").await;
    assert_eq!(
        of(&world.incremental_files().await, "restricted/performed_visits"),
        ["2026-03_00000.parquet"]
    );
}

/// SQLite's one writer keeps a snapshot from being published meanwhile, but not from being read.
#[tokio::test]
async fn a_transaction_that_commits_after_a_snapshot_was_read_is_in_the_next() {
    let world = paid(Limits::default()).await;
    let person =
        world.admin.query("{ providers { nodes { person { id } } } }").await["nodes"][0]["person"]
            ["id"]
            .take();
    let person_id = Reference::from_global(text(&person)).unwrap().key().unwrap();
    let (app, actor) = (world.system.app.clone(), Actor::system("test"));
    let late = app.begin(&actor).await.unwrap();
    people::record_death(
        &late,
        RecordDeathInput { person_id, died_on: Some(app.today()), expected_version: None },
    )
    .await
    .unwrap();
    if world.store.database_url().is_some() {
        // A later transaction commits first.
        world.person("Kern", json!({})).await;
    }

    let progress = almoner_core::jobs::Progress::default();
    let taking = almoner_warehouse::snapshots::take(
        &app,
        &actor,
        almoner_warehouse::snapshots::TakeSnapshot::Incremental,
        &progress,
    );
    let commit = async {
        while progress.read().0 == 0 {
            tokio::task::yield_now().await;
        }
        late.commit().await.unwrap();
    };
    let (missed, ()) = tokio::join!(taking, commit);
    let deaths = format!(
        "{{ sql(query: \"SELECT count(*) FROM people WHERE has_died\", snapshotId: {:?}) {{ rows }} }}",
        missed.unwrap().id.global().0
    );
    assert_eq!(world.admin.query(&deaths).await["rows"], json!([["0"]]));

    assert_eq!(of(&world.incremental_files().await, "people"), ["all_00000.parquet"]);
    assert_eq!(world.admin.sql("SELECT count(*) FROM people WHERE has_died").await, json!([["1"]]));
}

#[tokio::test]
async fn snapshots_taken_together_or_on_a_damaged_one_lose_nothing() {
    let world = paid(Limits::default()).await;
    world.add_workers(2);
    for round in 0..2 {
        let names = [format!("A{round}"), format!("B{round}")];
        tokio::join!(
            world.admin.snapshot(),
            rename_providers(&world, [&names[0], &names[1]]),
            world.admin.snapshot()
        );
        world.incremental_files().await;
    }
    let current = world.store.data_dir().join("warehouse/current");
    std::fs::write(current.join("payments/2026-04_00000.parquet"), "damaged").unwrap();
    assert_eq!(world.incremental_files().await, ["payments/2026-04_00000.parquet"]);
}

#[tokio::test]
async fn snapshots_are_taken_on_a_schedule_and_any_that_is_kept_can_be_read_by_date() {
    let world = paid(Limits::default()).await;
    world.policy("snapshot_every_hours", "", "6").await;
    world.policy("snapshots_kept", "", "3").await;
    for (now, name) in [
        ("2026-04-16 00:01", "A"),
        ("2026-04-16 05:59", "B"),
        ("2026-04-16 18:00", "C"),
        ("2026-04-20 07:00", "D"),
    ] {
        world.move_to(now);
        rename_providers(&world, [name, name]).await;
        almoner_warehouse::snapshots::queue_due(&world.system.app).await.unwrap();
        world.settle().await;
    }
    let on = async |day: &str| {
        let query = format!(
            "{{ sql(query: \"SELECT last_name FROM person_details WHERE first_name = 'P' LIMIT 1\", snapshotDate: {day:?}) {{ rows }} }}"
        );
        world.admin.send(&query, json!({})).await
    };
    assert_eq!(world.admin.query("{ snapshots { totalCount } }").await["totalCount"], 4);
    for (day, name) in [("2026-04-16", "C"), ("2026-04-19", "C"), ("2026-04-20", "D")] {
        assert_eq!(on(day).await["data"]["sql"]["rows"], json!([[name]]), "{day}");
    }
    assert!(
        text(&on("2026-04-15").await["errors"][0]["message"]).contains("retention has removed")
    );
    assert!(
        text(&on("2026-04-14").await["errors"][0]["message"])
            .contains("no snapshot had been taken")
    );
    assert!(
        world
            .store
            .run(&[
                "sql",
                "SELECT min(last_name) FROM person_details WHERE first_name = 'P'",
                "--snapshot",
                "2"
            ])
            .ends_with("\nA\n")
    );
}

#[tokio::test]
async fn a_task_type_appears_with_its_first_task() {
    let world = World::at("2026-03-09 09:00").await;
    let office = world.office("Kern").await;
    let task = json!({ "taskTypeId": office.task_type("General").await, "text": "Call back", "dueOn": "2026-03-12", "taskBankId": office.bank });
    world.admin.snapshot().await;
    office.manager.does("createTask", task, "task { id }").await;
    assert_eq!(of(&world.incremental_files().await, "task_types"), ["all_00000.parquet"]);
}
