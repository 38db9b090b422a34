use super::*;

async fn banked(office: &Office, changes: Value) -> Value {
    let usual = json!({ "taskTypeId": office.task_type("General").await, "text": "Call back", "dueOn": "2026-03-12", "taskBankId": office.bank });
    office.manager.does("createTask", merged(usual, changes), "task { id }").await["id"].take()
}

#[tokio::test]
async fn a_task_goes_from_the_bank_to_done_and_remembers_every_hand() {
    const HELD: &str = "task { status worker { id } bank { id } }";
    let (world, office, worker, family) = desk(&["CF"], json!({})).await;
    let id = banked(&office, json!({ "caseId": family.case })).await;
    let task = json!({ "taskId": id });

    assert_eq!(office.manager.refused("startTask", task.clone()).await, ["POSITION_REQUIRED"]);
    assert_eq!(worker.user.refused("releaseTask", task.clone()).await, ["INVALID_TRANSITION"]);
    assert_eq!(
        worker.user.does("startTask", task.clone(), HELD).await,
        json!({ "status": "IN_PROCESS", "worker": { "id": worker.id }, "bank": null })
    );
    assert_eq!(
        worker.user.does("releaseTask", task.clone(), HELD).await,
        json!({ "status": "ASSIGNED", "worker": null, "bank": { "id": office.bank } })
    );

    let both = json!({ "taskIds": [id], "workerId": worker.id, "taskBankId": office.bank });
    assert_eq!(office.manager.refused("reassignTasks", both).await, ["ASSIGNEE_REQUIRED"]);
    office
        .manager
        .does("reassignTasks", json!({ "taskIds": [id], "workerId": worker.id }), "tasks { id }")
        .await;
    assert_eq!(
        worker.user.refused("voidTask", json!({ "taskId": id, "reason": " " })).await,
        ["REQUIRED"]
    );

    let done = worker
        .user
        .does("completeTask", task.clone(), "task { closedOn history { step by } }")
        .await;
    assert_eq!(done["closedOn"], "2026-03-09");
    assert_eq!(
        each(&done["history"], "step"),
        json!(["CREATED", "STARTED", "RELEASED", "REASSIGNED", "COMPLETED"])
    );
    assert_eq!(done["history"][4]["by"], worker.username);
    assert_eq!(each(&world.audit("completeTask").await, "actor"), json!([worker.username]));
    for mutation in ["startTask", "releaseTask", "completeTask"] {
        assert_eq!(worker.user.refused(mutation, task.clone()).await, ["INVALID_TRANSITION"]);
    }

    // One closed task spoils a reassignment, and the open one stays where it was.
    let open = banked(&office, json!({})).await;
    let many = json!({ "taskIds": [open, id], "workerId": worker.id });
    assert_eq!(office.manager.refused("reassignTasks", many).await, ["INVALID_TRANSITION"]);
    assert_eq!(
        work_list(&office, "isOpen: true").await,
        ["General, Front bank, 2026-03-12, ASSIGNED"]
    );
    let void = json!({ "taskId": open, "reason": "Made twice" });
    assert_eq!(worker.user.does("voidTask", void, "task { status }").await["status"], "VOID");
}

#[tokio::test]
async fn tasks_are_found_by_who_holds_them_and_fall_overdue_and_then_expire() {
    let (world, office, worker, family) = desk(&["CF"], json!({})).await;
    let kind = json!({ "countyId": office.county, "category": "GENERAL", "name": "Short-lived", "expiryDays": 5, "newDays": 1, "subTypes": ["Call"] });
    let kind = office.manager.does("recordTaskType", kind, "taskType { id }").await["id"].take();
    let held = json!({ "taskTypeId": kind, "subType": "Call", "taskBankId": null, "workerId": worker.id, "caseId": family.case });
    let (held, other) =
        (banked(&office, held).await, banked(&office, json!({ "dueOn": "2026-03-20" })).await);

    for filter in [format!("workerId: {}", worker.id), "unit: \"11\"".into(), family.filter()] {
        assert_eq!(office.manager.column("tasks", &filter, "id").await, json!([held]), "{filter}");
    }
    assert_eq!(
        office.manager.column("tasks", &format!("officeId: {}", office.id), "id").await,
        json!([held, other])
    );
    assert_eq!(office.manager.column("tasks", "", "isNew").await, json!([true, true]));

    world.move_to("2026-03-12 23:59");
    assert_eq!(office.manager.column("tasks", "isOverdue: true", "id").await, json!([]));
    world.move_to("2026-03-13 00:00");
    assert_eq!(office.manager.column("tasks", "isOverdue: true", "id").await, json!([held]));
    assert_eq!(office.manager.column("tasks", "", "isNew").await, json!([false, false]));

    // It was made on the 9th, so it lasts through the 14th. The daily job catches up.
    world.move_to("2026-03-14 09:00");
    office.sweep("2026-03-14").await;
    assert_eq!(office.manager.column("tasks", "", "status").await, json!(["ASSIGNED", "ASSIGNED"]));
    world.move_to("2026-03-17 09:00");
    world.run_job(&almoner_casework::sweep::CaseworkSweep).await;
    assert_eq!(office.manager.column("tasks", "", "status").await, json!(["EXPIRED", "ASSIGNED"]));
}

#[tokio::test]
async fn a_type_stays_if_the_system_owns_it_or_a_task_has_it() {
    let (_world, office, ..) = desk(&["CF"], json!({})).await;
    let (manager, clearance) = (&office.manager, office.task_type("Clearance").await);
    let kind = json!({ "countyId": office.county, "category": "GENERAL", "name": "Lobby" });

    assert_eq!(
        manager
            .refused("recordTaskType", merged(kind.clone(), json!({ "taskTypeId": clearance })))
            .await,
        ["TASK_TYPE_READ_ONLY"]
    );
    assert_eq!(
        manager.refused("removeTaskType", json!({ "taskTypeId": clearance })).await,
        ["TASK_TYPE_READ_ONLY"]
    );

    let unused = manager.does("recordTaskType", kind.clone(), "taskType { id }").await["id"].take();
    assert_eq!(manager.refused("recordTaskType", kind.clone()).await, ["ALREADY_EXISTS"]);
    manager.does("removeTaskType", json!({ "taskTypeId": unused }), "taskType { id }").await;

    let used = manager.does("recordTaskType", kind, "taskType { id }").await["id"].take();
    banked(&office, json!({ "taskTypeId": used })).await;
    assert_eq!(
        manager.refused("removeTaskType", json!({ "taskTypeId": used })).await,
        ["TASK_TYPE_IN_USE"]
    );
}

/// SQLite has one writer, so only PostgreSQL makes these calls overlap.
#[tokio::test]
async fn twenty_workers_taking_the_next_task_together_never_share_one() {
    let world = World::at(MONDAY).await;
    let (office, mut workers, mut made) = (world.office("Kern").await, Vec::new(), Vec::new());
    for _ in 0..20 {
        workers.push(world.position(&office, "eligibility_worker", json!({})).await);
    }
    for _ in 0..50 {
        made.push(banked(&office, json!({})).await);
    }

    let mut taken = Vec::new();
    for expected in [20, 20, 10, 0] {
        let take = async |worker: &Position| {
            let task = worker
                .user
                .does(
                    "takeNextTask",
                    json!({ "taskBankId": office.bank }),
                    "task { id worker { id } }",
                )
                .await;
            assert!(task.is_null() || task["worker"]["id"] == worker.id);
            task["id"].clone()
        };
        let mut round = futures::future::join_all(workers.iter().map(take)).await;
        round.retain(|id| !id.is_null());
        assert_eq!(round.len(), expected);
        taken.extend(round);
    }
    taken.sort_by_key(Value::to_string);
    made.sort_by_key(Value::to_string);
    assert_eq!(taken, made);
    let histories = office.manager.list("tasks", "status: IN_PROCESS", "history { step }").await;
    assert_eq!(
        items(&histories).iter().map(|task| items(&task["history"]).len()).collect::<Vec<_>>(),
        [2; 50]
    );
}
