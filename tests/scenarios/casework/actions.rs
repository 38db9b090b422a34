use super::*;

#[tokio::test]
async fn an_application_is_cleared_by_the_least_busy_clerk_and_becomes_an_intake() {
    let world = World::at(MONDAY).await;
    let (office, mut clerks) = (world.office("Kern").await, Vec::new());
    for number in ["C1", "C2"] {
        let details = json!({ "number": number, "categories": ["CLEARANCE"] });
        clerks.push(world.position(&office, "eligibility_worker", details).await);
    }
    let apply = async |zip: &str, channel: &str| {
        let person =
            world.client(&office, json!({ "address": address("1 Invented Street", zip) })).await;
        let input = json!({ "organizationId": office.id, "personId": person, "programs": ["CF", "CW"], "channel": channel });
        office.manager.does("recordApplication", input, "application { id }").await["id"].take()
    };
    let east = world.branch(&office.county).await;
    office
        .manager
        .does(
            "recordOfficeDetails",
            json!({ "officeId": east, "zips": ["93301"] }),
            "settings { helpPhone }",
        )
        .await;
    office
        .manager
        .does(
            "recordTaskBank",
            json!({ "officeId": east, "name": "East bank", "categories": ["CLEARANCE"] }),
            "taskBank { id }",
        )
        .await;

    let first = apply("95814", "IN_PERSON").await;
    for (zip, channel) in [("95814", "MAIL"), ("93301", "ONLINE"), ("90001", "ONLINE")] {
        apply(zip, channel).await;
    }
    let clearances = ["C1", "C2", "East bank", "Front bank"]
        .map(|to| format!("Clearance, {to}, 2026-03-10, ASSIGNED"));
    assert_eq!(work_list(&office, "").await, clearances);

    let decision = |program: &str, status: &str| json!({ "applicationId": first, "program": program, "status": status });
    let clerk = &clerks[0].user;
    assert_eq!(
        clerk.refused("decideApplication", decision("CF", "APPROVED")).await,
        ["INVALID_TRANSITION"]
    );
    let cleared = clerk
        .does(
            "clearApplication",
            json!({ "applicationId": first }),
            "application { case { programs { program status worker { number } } } }",
        )
        .await;
    let pending = |program: &str| json!({ "program": program, "status": "PENDING", "worker": { "number": "C1" } });
    assert_eq!(cleared["case"]["programs"], json!([pending("CF"), pending("CW")]));
    assert_eq!(
        clerk.refused("clearApplication", json!({ "applicationId": first })).await,
        ["INVALID_TRANSITION"]
    );
    let theirs = format!("workerId: {}", clerks[0].id);
    assert_eq!(
        work_list(&office, &theirs).await,
        ["Clearance, C1, 2026-03-10, COMPLETED", "Intake, C1, 2026-03-29, ASSIGNED"]
    );

    assert_eq!(clerk.refused("decideApplication", decision("CW", "DENIED")).await, ["REQUIRED"]);
    for (program, status, intake) in
        [("CF", "APPROVED", "ASSIGNED"), ("CW", "WITHDRAWN", "COMPLETED")]
    {
        clerk.does("decideApplication", decision(program, status), "application { id }").await;
        assert_eq!(
            office.manager.column("tasks", "category: INTAKE", "status").await,
            json!([intake])
        );
    }
}

#[tokio::test]
async fn a_report_raises_work_each_time_that_it_comes_in() {
    let (world, office, worker, family) = desk(&["CF", "GA"], json!({})).await;
    let record = async |changes: Value| {
        let usual = json!({ "caseId": family.case, "programs": ["CF"], "dueMonth": "2026-03" });
        worker
            .user
            .does("recordCustomerReport", merged(usual, changes), "customerReport { id }")
            .await["id"]
            .take()
    };
    let sar_7 = record(json!({ "kind": "SAR_7" })).await;
    let step = |status: &str| json!({ "customerReportId": sar_7, "status": status });
    for (day, status) in [(9, "SENT"), (10, "RECEIVED"), (11, "INCOMPLETE"), (13, "RECEIVED")] {
        world.move_to(&format!("2026-03-{day:02} 10:00"));
        worker.user.does("moveCustomerReport", step(status), "customerReport { id }").await;
    }
    // It is sent back and resubmitted within the day.
    for status in ["INCOMPLETE", "RECEIVED"] {
        assert_eq!(record(json!({ "kind": "SAR_7", "status": status })).await, sar_7);
    }
    assert_eq!(
        worker.user.refused("moveCustomerReport", step("SENT")).await,
        ["INVALID_TRANSITION"]
    );
    assert_eq!(
        worker
            .user
            .does("moveCustomerReport", step("COMPLETE"), "customerReport { receivedOn }")
            .await["receivedOn"],
        "2026-03-13"
    );

    // General assistance stays with its worker. Ten business days from Friday the 13th is the 27th.
    record(json!({ "kind": "RENEWAL", "programs": ["CF", "GA"], "status": "RECEIVED", "channel": "ONLINE" })).await;
    record(json!({ "kind": "CHANGE", "note": "A new job", "channel": "PHONE" })).await;
    let expected = [
        "SAR 7, Front bank, 2026-03-13, ASSIGNED",
        "SAR 7, Front bank, 2026-03-16, ASSIGNED",
        "SAR 7, Front bank, 2026-03-16, ASSIGNED",
        "Renewal, Front bank, 2026-03-16, ASSIGNED",
        &format!("Renewal, {}, 2026-03-16, ASSIGNED", worker.number),
        "Reported change, Front bank, 2026-03-27, ASSIGNED",
    ];
    assert_eq!(work_list(&office, "").await, expected);
}

#[tokio::test]
async fn every_alert_is_kept_and_the_county_chooses_which_make_work() {
    let (world, office, worker, family) = desk(&["MC"], json!({ "cin": "90000777A" })).await;
    let alert = async |id: &str, changes: Value| {
        let usual = json!({ "organizationId": office.id, "alertId": id, "description": "Other coverage found" });
        office.manager.does("recordMedsAlert", merged(usual, changes), "alert { id }").await
    };
    let death = json!({ "cin": "90000777A", "caseNumber": family.number, "diedOn": "2026-02-20" });
    assert_eq!(alert("2130", death.clone()).await, alert("2130", death).await);
    assert_eq!(
        work_list(&office, "").await,
        [format!("MEDS alert, {}, 2026-03-19, ASSIGNED", worker.number)]
    );
    assert_eq!(
        office.manager.column("tasks", "", "text").await[0],
        "MEDS alert 2130: Ejemplo, Ana 34F died on 02/20/2026. Change the payee."
    );

    // An unknown id joins the catalogue, switched off.
    alert("0042", json!({ "cin": "A" })).await;
    let catalogue = office
        .manager
        .query(&format!(
            "{{ automatedActions(countyId: {}) {{ alertId isActive }} }}",
            office.county
        ))
        .await;
    assert!(items(&catalogue).contains(&json!({ "alertId": "0042", "isActive": false })));

    let setting = json!({ "countyId": office.county, "action": "MEDS_ALERT", "alertId": "0042", "isActive": true, "taskTypeId": office.task_type("MEDS alert").await });
    office.manager.does("configureAction", setting, "setting { id }").await;
    alert("0042", json!({ "cin": "B" })).await;
    world
        .position(
            &office,
            "eligibility_worker",
            json!({ "number": "M1", "categories": ["MEDS_ALERT"] }),
        )
        .await;
    alert("0042", json!({ "cin": "C" })).await;

    let foster = Office { id: world.branch(&office.county).await, ..office.clone() };
    world
        .position(
            &foster,
            "eligibility_worker",
            json!({ "number": "F1", "categories": ["MEDS_ALERT"] }),
        )
        .await;
    let routed = json!({ "countyId": office.county, "fosterCareOfficeId": foster.id });
    office.manager.does("setCaseworkSettings", routed, "settings { helpPhone }").await;
    alert("0042", json!({ "caseNumber": world.family(&office, &["FC"], json!({})).await.number }))
        .await;

    let outcomes = json!(["CREATED", "DUPLICATE", "INACTIVE", "NO_ASSIGNEE", "CREATED", "CREATED"]);
    assert_eq!(office.manager.column("actionEvents", "", "outcome").await, outcomes);
    assert_eq!(
        work_list(&office, "").await[1..],
        ["MEDS alert, M1, 2026-03-19, ASSIGNED", "MEDS alert, F1, 2026-03-19, ASSIGNED"]
    );
    assert_eq!(
        office.manager.column("medsAlerts", "", "alertId").await,
        json!(["2130", "0042", "0042", "0042", "0042"])
    );
}

#[tokio::test]
async fn a_county_changes_an_action_and_the_change_is_kept() {
    let (world, office, _, family) = desk(&["CF"], json!({})).await;
    let boss = world.position(&office, "eligibility_supervisor", json!({ "number": "S1" })).await;
    let worker =
        world.position(&office, "eligibility_worker", json!({ "supervisor": boss.number })).await;
    office
        .manager
        .does(
            "assignCaseWorker",
            json!({ "caseId": family.case, "workerId": worker.id }),
            "case { id }",
        )
        .await;

    let intake = json!({ "countyId": office.county, "action": "INTAKE", "isActive": true, "assignment": "SUPERVISOR" });
    assert_eq!(office.manager.refused("configureAction", intake).await, ["ACTION_READ_ONLY"]);
    let setting = json!({ "countyId": office.county, "action": "CHANGE_REPORTED", "isActive": true, "taskTypeId": office.task_type("General").await, "assignment": "SUPERVISOR", "due": { "rule": "END_OF_NEXT_MONTH" } });
    let wrong = json!({ "taskBankId": world.office("Napa").await.bank, "due": { "rule": "CALENDAR_DAYS", "days": 1000 } });
    assert_eq!(
        office.manager.refused("configureAction", merged(setting.clone(), wrong)).await,
        ["BANK_NOT_FOUND", "DAYS_OUT_OF_RANGE"]
    );
    office.manager.does("configureAction", setting, "setting { id }").await;

    let change = json!({ "caseId": family.case, "kind": "CHANGE", "programs": ["CF"] });
    worker.user.does("recordCustomerReport", change, "customerReport { id }").await;
    assert_eq!(work_list(&office, "").await, ["General, S1, 2026-04-30, ASSIGNED"]);

    let trail = world.admin.query("{ auditEvents(filter: { action: \"configureAction\" }, order: NEWEST, first: 1) { nodes { changes { field before after } } } }").await;
    let assignment = items(&trail["nodes"][0]["changes"])
        .iter()
        .find(|change| change["field"] == "assignment")
        .unwrap();
    assert!(
        assignment["before"].is_null() && text(&assignment["after"]).contains("SUPERVISOR"),
        "{assignment}"
    );
}
