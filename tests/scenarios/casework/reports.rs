use super::*;

const MARCH: &str = "from: \"2026-03-01\", to: \"2026-03-31\"";

async fn read(office: &Office, report: &str, filter: &str, selection: &str) -> Value {
    let query = format!(
        "{{ {report}(filter: {{ {filter} }}) {{ report {{ {selection} }} errors {{ message }} }} }}"
    );
    let mut result = office.manager.query(&query).await;
    assert_eq!(result["errors"], json!([]));
    result["report"].take()
}

#[tokio::test]
async fn the_caseload_reports_show_who_carries_and_who_did_what() {
    let (world, office, worker, family) = desk(&["CF", "CW"], json!({})).await;
    let intake = world
        .position(
            &office,
            "eligibility_worker",
            json!({ "number": "I1", "unit": "21", "district": "East" }),
        )
        .await;
    let napa = world.office("Napa").await;
    for (office, staff) in [(&office, &intake.user), (&napa, &napa.manager)] {
        let person =
            world.client(office, json!({ "lastName": "Nuevo", "language": "Spanish" })).await;
        let application = json!({ "organizationId": office.id, "personId": person, "programs": ["MC"], "appliedOn": "2026-03-02" });
        let id =
            staff.does("recordApplication", application, "application { id }").await["id"].take();
        staff
            .does(
                "clearApplication",
                json!({ "applicationId": id, "caseNumber": "N000001" }),
                "application { id }",
            )
            .await;
    }
    office.flag(&family, json!({ "incompleteDers": 2, "isCarriedForward": true })).await;
    for (by, kind, month, status) in [
        (&worker, "RENEWAL", "2026-06", "DUE"),
        (&worker, "SAR_7", "2026-03", "RECEIVED"),
        (&intake, "SAR_7", "2026-03", "COMPLETE"),
    ] {
        let report = json!({ "caseId": family.case, "kind": kind, "programs": ["CF"], "dueMonth": month, "status": status });
        by.user.does("recordCustomerReport", report, "customerReport { id }").await;
    }
    world.move_to("2026-04-02 09:00");
    world.admin.snapshot().await;

    let pending = read(
        &office,
        "pendingCaseload",
        MARCH,
        "rows { workerId caseNumber elapsedDays pendedDays } byLanguage { line pending }",
    )
    .await;
    assert_eq!(
        pending["rows"],
        json!([{ "workerId": "I1", "caseNumber": "N000001", "elapsedDays": 29, "pendedDays": 22 }])
    );
    assert_eq!(each(&pending["byLanguage"], "pending"), json!([0, 1, 0]));
    for (filter, count) in [("district: \"east\"", 1), ("unit: \"11\"", 0), ("program: CF", 0)] {
        let found =
            read(&office, "pendingCaseload", &format!("{MARCH}, {filter}"), "totals { pending }")
                .await;
        assert_eq!(found["totals"]["pending"], count, "{filter}");
    }
    let heading = office
        .manager
        .query(&format!(
            "{{ pendingCaseload(filter: {{ {MARCH} }}) {{ heading {{ title county from to }} }} }}"
        ))
        .await;
    assert_eq!(
        heading["heading"],
        json!({ "title": "Pending Caseload Report", "county": "Kern", "from": "2026-03-01", "to": "2026-03-31" })
    );

    let inventory = read(&office, "workloadInventory", "", "rows { assignmentType primaryApplicant program renewalDueOn incompleteDers isCarriedForward } totals { cases programs }").await;
    assert_eq!(inventory["totals"], json!({ "cases": 2, "programs": 3 }));
    assert_eq!(
        each(&inventory["rows"], "assignmentType"),
        json!(["INTAKE", "CONTINUING", "CONTINUING"])
    );
    let food = json!({ "assignmentType": "CONTINUING", "primaryApplicant": "Ejemplo, Ana", "program": "CF", "renewalDueOn": "2026-06-30", "incompleteDers": 2, "isCarriedForward": true });
    assert_eq!(inventory["rows"][1], food);

    let done = read(
        &office,
        "monthlyProductivity",
        "month: \"2026-03\"",
        "rows { workerId caseName reportType submitMonth status statusOn } totals { reports }",
    )
    .await;
    let row = json!({ "workerId": "I1", "caseName": "Ejemplo, Ana", "reportType": "SAR_7", "submitMonth": "2026-03", "status": "COMPLETE", "statusOn": "2026-03-09" });
    assert_eq!(done, json!({ "rows": [row], "totals": { "reports": 1 } }));

    let csv = String::from_utf8(
        office
            .manager
            .download(&office.manager.report("workload_inventory", "CSV", &[]).await)
            .await,
    )
    .unwrap();
    assert!(csv.contains("I1,INTAKE,N000001,\"Nuevo, Ana\",MC,PENDING"), "{csv}");
    let nameless =
        world.staff("analyst", "Kern").await.report_rows("workload_inventory", &[]).await;
    assert_eq!(each(&nameless, "primary_applicant"), json!([null, null, null]));
}

#[tokio::test]
async fn the_managers_reports_show_what_is_late_and_what_made_no_task() {
    let (world, office, worker, family) = desk(&["CW"], json!({})).await;
    let (napa, general, mut tasks) =
        (world.office("Napa").await, office.task_type("General").await, Vec::new());
    for day in ["10", "12", "15", "31"] {
        let task = json!({ "taskTypeId": general, "text": "Work", "dueOn": format!("2026-03-{day}"), "workerId": worker.id });
        tasks.push(office.manager.does("createTask", task, "task { id }").await["id"].take());
    }
    for id in ["0042", "9003"] {
        let alert =
            json!({ "organizationId": office.id, "alertId": id, "description": "An alert" });
        office.manager.does("recordMedsAlert", alert, "alert { id }").await;
    }
    let send =
        json!({ "caseId": family.case, "countyId": napa.county, "notifiedOn": "2026-02-23" });
    worker.user.does("sendTransfer", send, "transfer { id }").await;
    world.move_to("2026-03-12 09:00");
    for id in &tasks[..2] {
        worker.user.does("completeTask", json!({ "taskId": id }), "task { id }").await;
    }
    world.move_to("2026-03-31 09:00");
    world.admin.snapshot().await;

    let timeliness = read(
        &office,
        "taskTimeliness",
        MARCH,
        "rows { assignee taskType counts { open overdue completedOnTime completedLate } }",
    )
    .await;
    let counts = json!({ "open": 2, "overdue": 1, "completedOnTime": 1, "completedLate": 1 });
    assert_eq!(
        timeliness["rows"],
        json!([{ "assignee": worker.number, "taskType": "General", "counts": counts }])
    );

    for (office, direction, other) in [(&office, "OUTGOING", "Napa"), (&napa, "INCOMING", "Kern")] {
        let ageing = read(office, "transferAgeing", MARCH, "rows { direction otherCounty initiateBy dispositionDue isSentLate isDecidedLate isCompletedLate }").await;
        let row = json!({ "direction": direction, "otherCounty": other, "initiateBy": "2026-03-04", "dispositionDue": "2026-03-29", "isSentLate": true, "isDecidedLate": true, "isCompletedLate": false });
        assert_eq!(ageing["rows"], json!([row]));
    }

    let exceptions = read(
        &office,
        "actionExceptions",
        MARCH,
        "rows { alertId outcome } totals { noAssignee inactive duplicate }",
    )
    .await;
    assert_eq!(
        exceptions["rows"],
        json!([{ "alertId": "9003", "outcome": "NO_ASSIGNEE" }, { "alertId": "0042", "outcome": "INACTIVE" }])
    );
    assert_eq!(exceptions["totals"], json!({ "noAssignee": 1, "inactive": 1, "duplicate": 0 }));
}
