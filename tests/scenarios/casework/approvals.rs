use super::*;

/// A worker, their supervisor and the section's manager, with a refund that needs both levels.
struct Chain {
    world: World,
    office: Office,
    worker: Position,
    supervisor: Position,
    manager: Position,
    request: Value,
}

impl Chain {
    async fn new() -> Self {
        let world = World::at(MONDAY).await;
        let office = world.office("Kern").await;
        let manager =
            world.position(&office, "manager", json!({ "number": "M1", "unit": "10" })).await;
        let supervisor = world
            .position(
                &office,
                "eligibility_supervisor",
                json!({ "number": "S1", "supervisor": "M1" }),
            )
            .await;
        let worker = world
            .position(&office, "eligibility_worker", json!({ "number": "W1", "supervisor": "S1" }))
            .await;
        let case = world.family(&office, &["CW"], json!({})).await.case;
        let request = json!({ "caseId": case, "subject": "REFUND", "summary": "Collected twice", "amount": "120.00" });
        let chain = Self { world, office, worker, supervisor, manager, request };
        chain.set_level("REFUND", "LEVEL_2").await;
        chain
    }

    async fn set_level(&self, subject: &str, level: &str) {
        let input =
            json!({ "organizationId": self.office.county, "subject": subject, "level": level });
        self.office.manager.does("setApprovalLevel", input, "settings { helpPhone }").await;
    }

    /// Gives the input that approves it.
    async fn ask(&self) -> Value {
        let approval =
            self.worker.user.does("requestApproval", self.request.clone(), "approval { id }").await;
        json!({ "approvalId": approval["id"], "isApproved": true })
    }
}

async fn decide(by: &Position, decision: &Value) -> Value {
    by.user.does("decideApproval", decision.clone(), "approval { status }").await["status"].take()
}

#[tokio::test]
async fn each_level_has_its_own_right_place_and_task_and_an_edit_starts_again() {
    let chain = Chain::new().await;
    let Chain { world, office, worker, supervisor, manager, .. } = &chain;
    let approve = chain.ask().await;
    assert_eq!(work_list(office, "").await, ["First-level approval, S1, 2026-03-23, ASSIGNED"]);
    let task = json!({ "taskId": office.manager.column("tasks", "", "id").await[0] });
    assert_eq!(supervisor.user.refused("completeTask", task).await, ["TASK_NOT_CLEARABLE"]);

    let peer = world.position(office, "eligibility_worker", json!({})).await;
    let next_door = world.position(office, "eligibility_supervisor", json!({})).await;
    let other_section =
        world.position(office, "manager", json!({ "unit": "90", "section": "B" })).await;
    for (who, code) in
        [(worker, "SELF_APPROVAL"), (&peer, "FORBIDDEN"), (manager, "WRONG_APPROVER")]
    {
        assert_eq!(refusal(&who.user, "decideApproval", approve.clone()).await, code);
    }
    assert_eq!(decide(supervisor, &approve).await, "AWAITING_L2");
    for (who, code) in [
        (supervisor, "SELF_APPROVAL"),
        (&next_door, "FORBIDDEN"),
        (&other_section, "WRONG_APPROVER"),
    ] {
        assert_eq!(refusal(&who.user, "decideApproval", approve.clone()).await, code);
    }

    let edit = json!({ "approvalId": approve["approvalId"], "summary": "Collected three times", "amount": "240.00" });
    assert_eq!(
        worker.user.does("editApproval", edit.clone(), "approval { status }").await["status"],
        "AWAITING_L1"
    );
    let stale = merged(approve.clone(), json!({ "expectedSteps": 1 }));
    assert_eq!(supervisor.user.refused("decideApproval", stale).await, ["VERSION_CONFLICT"]);
    assert_eq!(decide(supervisor, &approve).await, "AWAITING_L2");
    assert_eq!(decide(manager, &approve).await, "APPROVED");
    assert_eq!(worker.user.refused("editApproval", edit).await, ["INVALID_TRANSITION"]);

    assert_eq!(
        office.manager.column("tasks", "", "status").await,
        json!(["COMPLETED", "VOID", "COMPLETED", "COMPLETED"])
    );
    assert_eq!(work_list(office, "").await[3], "Second-level approval, M1, 2026-03-23, COMPLETED");
    assert_eq!(
        office.manager.column("journalEntries", "", "event").await,
        json!(vec!["APPROVAL_DECIDED"; 3])
    );
}

#[tokio::test]
async fn a_disapproval_goes_back_to_the_requester_and_a_request_outlasts_its_task() {
    let chain = Chain::new().await;
    let Chain { world, office, worker, supervisor, .. } = &chain;
    let disapprove = merged(chain.ask().await, json!({ "isApproved": false }));
    assert_eq!(supervisor.user.refused("decideApproval", disapprove.clone()).await, ["REQUIRED"]);
    assert_eq!(
        decide(supervisor, &merged(disapprove, json!({ "comment": "No receipt" }))).await,
        "DISAPPROVED"
    );
    assert_eq!(
        work_list(office, "isOpen: true").await,
        ["Request disapproved, W1, 2026-03-23, ASSIGNED"]
    );

    let withdraw =
        json!({ "approvalId": chain.ask().await["approvalId"], "reason": "Asked twice" });
    assert_eq!(
        worker.user.does("withdrawApproval", withdraw, "approval { status }").await["status"],
        "WITHDRAWN"
    );

    let approve = chain.ask().await;
    world.move_to("2026-06-08 09:00");
    office.sweep("2026-06-08").await;
    assert_eq!(
        office.manager.column("tasks", "category: APPROVAL", "status").await,
        json!(["COMPLETED", "VOID", "EXPIRED"])
    );
    assert_eq!(decide(supervisor, &approve).await, "AWAITING_L2");
}

#[tokio::test]
async fn a_delegate_decides_for_the_approver_but_never_their_own_request() {
    let chain = Chain::new().await;
    let Chain { world, office, worker, supervisor, .. } = &chain;
    let peer = world.position(office, "eligibility_worker", json!({ "unit": "12" })).await;
    let mut delegations = Vec::new();
    for delegate in [&peer, worker] {
        let away = json!({ "username": delegate.username, "startsOn": "2026-03-10", "endsOn": "2026-03-13" });
        delegations
            .push(supervisor.user.does("delegateApprovals", away, "delegation { id }").await);
    }
    let (first, second) = (chain.ask().await, chain.ask().await);
    assert_eq!(refusal(&peer.user, "decideApproval", first.clone()).await, "FORBIDDEN");

    world.move_to("2026-03-10 09:00");
    assert_eq!(refusal(&worker.user, "decideApproval", first.clone()).await, "SELF_APPROVAL");
    let decided = peer
        .user
        .does("decideApproval", first, "approval { history { by onBehalfOf status } }")
        .await;
    assert_eq!(
        decided["history"][1],
        json!({ "by": peer.username, "onBehalfOf": supervisor.username, "status": "AWAITING_L2" })
    );

    supervisor
        .user
        .does("endDelegation", json!({ "delegationId": delegations[0]["id"] }), "delegation { id }")
        .await;
    assert_eq!(refusal(&peer.user, "decideApproval", second).await, "FORBIDDEN");
}

#[tokio::test]
async fn some_requests_are_approved_at_once_with_no_task() {
    let chain = Chain::new().await;
    chain.set_level("REFUND", "NONE").await;
    let method = merged(chain.request.clone(), json!({ "subject": "ISSUANCE_METHOD" }));
    for (who, request) in [(&chain.worker, &chain.request), (&chain.supervisor, &method)] {
        assert_eq!(
            who.user.does("requestApproval", request.clone(), "approval { status }").await["status"],
            "APPROVED"
        );
    }
    assert_eq!(work_list(&chain.office, "").await, [""; 0]);
    assert_eq!(
        chain.worker.user.does("requestApproval", method, "approval { status }").await["status"],
        "AWAITING_L1"
    );
}

#[tokio::test]
async fn an_unlock_takes_as_many_approvals_as_its_payer_asks_for() {
    let world = World::at("2026-04-16 09:00").await;
    let (agency, payer) = (world.agency().await, world.payer().await);
    let care = world.care_by(&agency, &payer, None, json!({})).await;
    let visits = [
        care.visits("2026-04-13 08:00", "2026-04-13 10:00").await,
        care.visits("2026-04-14 08:00", "2026-04-14 10:00").await,
    ];
    world.move_to("2026-08-01 09:00");
    let ask = async |level: &str, visit: &Value| {
        let input = json!({ "organizationId": payer.organization, "subject": "EVV_UNLOCK", "level": level });
        world.admin.does("setApprovalLevel", input, "settings { helpPhone }").await;
        let request = json!({ "visitId": visit["id"], "opens": ["NOTES"], "reason": "A note" });
        care.staff.does("requestUnlock", request, "unlockRequest { id status }").await
    };
    assert_eq!(ask("NONE", &visits[0]).await["status"], "APPROVED");

    let approve =
        json!({ "unlockRequestId": ask("LEVEL_2", &visits[1]).await["id"], "isApproved": true });
    assert_ne!(
        payer.user.does("decideUnlock", approve.clone(), "unlockRequest { status }").await["status"],
        "APPROVED"
    );
    assert_eq!(
        payer.user.column("approvals", "", "status").await,
        json!(["APPROVED", "AWAITING_L2"])
    );
    assert_eq!(payer.user.refused("decideUnlock", approve.clone()).await, ["SELF_APPROVAL"]);
    assert_eq!(
        world.admin.does("decideUnlock", approve, "unlockRequest { status }").await["status"],
        "APPROVED"
    );
}
