use reqwest::Method;

use crate::support::{PARTNER_PASSWORD, Value, Vendor, World, each, items, json, merged, text};

const EMPLOYEES: &str = "/interfaces/intake/employees/rest/api/v1.1";
const WAIT: &str = "The result for the input UUID is not ready yet. Please try again.";

fn employee(vendor: &Vendor<'_>, more: Value) -> Value {
    let usual = json!({ "ProviderIdentification": vendor.provider, "EmployeeQualifier": "EmployeeSSN", "EmployeeIdentifier": "900000101", "SequenceID": 1, "EmployeeFirstName": "Orla", "EmployeeLastName": "Sample" });
    merged(usual, more)
}

#[tokio::test]
async fn the_envelope_has_the_messages_that_clients_compare() {
    let world = World::at("2026-04-16 09:00").await;
    let vendor = world.vendor(&world.agency().await, "10001", json!({})).await;
    let record = employee(&vendor, json!({ "SequenceID": 9_999_999_999_999_999_i64 }));
    let posted = vendor.post(EMPLOYEES, json!([record]).to_string()).await;
    let envelope = |message: &str, succeeded: i32| {
        let receipt = json!({ "uuid": posted["id"], "account": "10001", "message": message, "reason": "Transaction Received." });
        json!({ "id": posted["id"], "status": "SUCCESS", "messageSummary": message, "messageDetail": null, "failedCount": 0, "succeededCount": succeeded, "data": receipt })
    };
    assert_eq!([&posted, &vendor.status(EMPLOYEES, &posted).await], [&envelope(WAIT, 0); 2]);
    world.receive().await;
    assert_eq!(
        vendor.status(EMPLOYEES, &posted).await,
        envelope("All records updated successfully.", 1)
    );

    // One less is another number, though a float cannot tell the two apart.
    let again = vendor
        .sends(
            "employees",
            json!([record, employee(&vendor, json!({ "SequenceID": "9999999999999998" }))]),
        )
        .await;
    assert_eq!(
        (&again["status"], &again["messageSummary"]),
        (
            &json!("SUCCESS"),
            &json!("[2] Records uploaded, please check errors/warnings and try again.")
        )
    );
    assert_eq!(
        again["data"],
        json!([merged(
            record,
            json!({ "ErrorCode": "-709", "ErrorMessage": "Version number is duplicated or older than current" })
        )])
    );

    for body in ["", "<xml/>", "[1]", "[{}", &json!(vec![json!({}); 5001]).to_string()] {
        let refused = vendor.post(EMPLOYEES, body.to_owned()).await;
        assert_eq!(
            [&refused["status"], &refused["messageSummary"], &refused["data"]],
            [&json!("FAILED"), &json!("Parameter Error"), &json!([])]
        );
        assert!(!text(&refused["messageDetail"]).is_empty());
    }
    let shown = world.admin.query("{ attendants { nodes { employeeId } } }").await.to_string()
        + &world.audit("recordAttendant").await.to_string();
    assert!(!shown.contains("900000101"), "{shown}");
}

#[tokio::test]
async fn a_credential_opens_only_its_own_accounts() {
    let world = World::at("2026-04-16 09:00").await;
    let (ours, theirs) = (
        world.vendor(&world.agency().await, "10001", json!({})).await,
        world.vendor(&world.agency().await, "10002", json!({ "providerId": "Q2" })).await,
    );
    let body = json!([employee(&theirs, json!({}))]).to_string();
    let uuid = text(&theirs.post(EMPLOYEES, body.clone()).await["id"]).to_owned();
    let both = json!({ "username": "both", "password": PARTNER_PASSWORD, "entityGuid": "G-1", "partnerAccountIds": [ours.id, theirs.id] });
    world.admin.does("recordPartnerCredential", both, "credential { id }").await;
    let post = |username: &str, password: &str| {
        world
            .anonymous
            .request(Method::POST, EMPLOYEES)
            .basic_auth(username, Some(password))
            .body(body.clone())
    };
    let requests = [
        (world.admin.request(Method::POST, EMPLOYEES), 401),
        (post("10001", "wrong"), 401),
        (post("10001", PARTNER_PASSWORD).header("account", "10002"), 403),
        (post("both", PARTNER_PASSWORD), 403),
        (post("both", PARTNER_PASSWORD).header("EntityGuid", "G-2"), 403),
        (ours.request(Method::GET, &format!("{EMPLOYEES}/status?uuid={uuid}")), 404),
        (ours.request(Method::GET, &format!("{EMPLOYEES}/status")), 404),
        (ours.request(Method::POST, "/interfaces/intake/employees/rest/api/v1/evv"), 404),
    ];
    for (index, (request, status)) in requests.into_iter().enumerate() {
        assert_eq!(request.send().await.unwrap().status(), status, "request {index}");
    }
    let picked: Value = post("both", PARTNER_PASSWORD)
        .header("EntityGuid", "G-1")
        .send()
        .await
        .unwrap()
        .json()
        .await
        .unwrap();
    assert_eq!(picked["data"]["account"], "10002");
}

#[tokio::test]
async fn what_real_clients_send_is_taken_with_warnings_unless_the_account_is_strict() {
    let world = World::at("2026-04-16 09:00").await;
    for (number, is_strict) in [("10001", false), ("10002", true)] {
        let agency = world.agency().await;
        let vendor = world.vendor(&agency, number, json!({ "isStrict": is_strict })).await;
        vendor.introduces("900000777").await;
        let mut visit = Vendor::visit("a-1_b", "900000777", "ANY", "2026-04-14");
        (visit["Calls"][0]["CallDateTime"], visit["Calls"][1]["VisitLocationType"]) =
            (json!("2026-04-14T09:00:30.25-05:00"), json!("Community"));
        let visit = merged(
            visit,
            json!({ "provideridentification": vendor.provider, "BillVisit": "Y", "Modifier1": "NULL", "GroupCode": "", "Colour": "red", "Memo": "a\u{0}b" }),
        );
        let posted =
            vendor.post("/interfaces/intake/visits/rest/api/v1.1", visit.to_string()).await;
        world.receive().await;
        let record = agency.user.partner_records(&posted["id"]).await["records"][0].take();
        if is_strict {
            assert_eq!(
                (&posted["status"], &record["rejection"]["reason"]),
                (&json!("FAILED"), &json!("FORMAT"))
            );
            continue;
        }
        assert_eq!(items(&record["warnings"]).len(), 5, "{record}");
        assert_eq!(
            [&record["visitState"]["startedAt"], &record["visitState"]["minutes"]],
            [&json!("2026-04-14T14:00:30Z"), &json!(119)]
        );
        let kept = agency.user.query("{ visits { nodes { id source status timeZone service { modifiers } clockOut { location } } } }").await["nodes"][0].take();
        let expected = json!({ "id": kept["id"], "source": "SANDATA", "status": "VERIFIED", "timeZone": "America/Chicago", "service": { "modifiers": [] }, "clockOut": { "location": "COMMUNITY" } });
        assert_eq!(kept, expected);
        // It is the vendor's to correct, and is not Almoner's to send to Texas.
        assert_eq!(
            agency
                .user
                .refused("maintainVisit", json!({ "visitId": kept["id"], "notes": "x" }))
                .await,
            ["INVALID_TRANSITION"]
        );
        assert_eq!(agency.user.export_texas().await["download"], Value::Null);
    }
}

#[tokio::test]
async fn a_year_that_cannot_be_stored_is_rejected_and_holds_up_nothing() {
    let world = World::at("2026-04-16 09:00").await;
    let vendor = world.vendor(&world.agency().await, "10001", json!({})).await;
    vendor.introduces("900000777").await;
    let visits = ["1900-01-01", "2206-04-14", "2026-04-14"]
        .map(|day| Vendor::visit(day, "900000777", "ANY", day));
    let last = vendor.sends("visits", json!(visits)).await;
    assert_eq!((&last["failedCount"], &last["succeededCount"]), (&json!(2), &json!(1)));
}

#[tokio::test]
async fn a_feed_cannot_reach_another_agencys_member() {
    let world = World::at("2026-04-16 09:00").await;
    let (care, stranger) = (world.care().await, world.agency().await);
    world
        .vendor(&stranger, "10001", json!({}))
        .await
        .introduces(text(&care.member["medicaidId"]))
        .await;
    for (staff, name) in [(&care.staff, "Cañada"), (&stranger.user, "Madeup")] {
        assert_eq!(
            staff.query("{ members { nodes { person { lastName } } } }").await["nodes"],
            json!([{ "person": { "lastName": name } }])
        );
    }
}

#[tokio::test]
async fn the_switches_hold_an_unknown_employee_and_reject_an_older_number() {
    let world = World::at("2026-04-16 09:00").await;
    let vendor = world
        .vendor(
            &world.agency().await,
            "10001",
            json!({ "holdsUnknownEmployee": true, "rejectsOlderSequence": true }),
        )
        .await;
    vendor.introduces("900000777").await;
    let visit = Vendor::visit("V1", "900000777", "ANY", "2026-04-14");
    let planned = json!({ "VisitOtherID": "V2", "Calls": [], "ScheduleStartTime": "2026-04-20T14:00:00Z", "ScheduleEndTime": "2026-04-20T16:00:00Z" });
    let records = json!([
        Vendor::changed(&visit, 5, json!({ "EmployeeIdentifier": "E9" })),
        visit,
        Vendor::changed(&visit, 6, json!({})),
        merged(visit.clone(), planned)
    ]);
    let stored = world.admin.partner_records(&vendor.sends("visits", records).await["id"]).await;
    assert_eq!(
        each(&stored["records"], "status"),
        json!(["ACCEPTED", "REJECTED", "ACCEPTED", "ACCEPTED"])
    );
    let states = each(&stored["records"], "visitState");
    assert_eq!(
        (each(&states, "status"), &states[0]["openExceptions"]),
        (json!(["INCOMPLETE", "INCOMPLETE", "VERIFIED", "SCHEDULED"]), &json!([1]))
    );
}

#[tokio::test]
async fn california_takes_clients_employees_schedules_and_links() {
    let world = World::at("2026-04-16 09:00").await;
    let agency = world.agency().await;
    let vendor = world.vendor(&agency, "10003", json!({ "profile": "CA_OPEN" })).await;
    let send = async |route: &str, records: Vec<Value>| {
        let records: Value = records
            .into_iter()
            .map(|record| merged(json!({ "Account": "010003" }), record))
            .collect();
        let posted =
            vendor.post(&format!("/interfaces/intake/{route}/evv"), records.to_string()).await;
        world.receive().await;
        let stored = agency.user.partner_records(&posted["id"]).await;
        items(&stored["records"])
            .iter()
            .map(|record| record["rejection"]["reason"].clone())
            .collect::<Value>()
    };
    let client = |id: &str, payer: Value| {
        json!({
        "ClientFirstName": "Sabine", "ClientLastName": "Sample", "ClientMedicaidID": id, "ClientTimeZone": "US/Pacific", "ClientAddressLine1": "40 Example Way", "ClientCity": "Concord",
        "ClientState": "CA", "ClientZip": "945200000", "ClientAddressType": "Home", "ClientSSN": "900000001",
        "ClientPayerInformation": [merged(json!({ "PayerID": "CAIHSS", "PayerProgram": "PCS", "JurisdictionID": "IHSS07", "ProcedureCode": "Z9525", "EffectiveStartDate": "2026-01-01", "ClientStatus": "02" }), payer)],
        })
    };
    let clients = [
        json!({}),
        json!({ "JurisdictionID": "Alameda01" }),
        json!({ "ProcedureCode": "G0156" }),
        json!({ "ClientStatus": "04" }),
    ]
    .map(|payer| client("90000301A", payer));
    assert_eq!(
        send("clients/rest/api/v1.1", clients.into()).await,
        json!([null, "BAD_CODE", "SERVICE_UNKNOWN", "REQUIRED"])
    );
    let worker = |id: &str| json!({ "EmployeeFirstName": "Orla", "EmployeeLastName": "Sample", "EmployeeIDCustom1": id, "EmployeeEmailAddress": "orla@example.org" });
    assert_eq!(
        send("employees/rest/api/v1", vec![worker("71"), worker("72")]).await,
        json!([null, "ID_MISMATCH"])
    );
    let people = agency
        .user
        .query("{ partnerPeople(order: OLDEST) { nodes { pin member { id } attendant { id } } } }")
        .await["nodes"]
        .take();
    let schedule = json!({
    "ClientIDQualifier": "ClientMedicaidID", "ClientID": "90000301A", "EmployeePINQualifier": "EmployeePIN", "EmployeePIN": people[1]["pin"], "ScheduleID": "S1",
    "ScheduleStartTime": "2026-04-21T01:00:00Z", "ScheduleEndTime": "2026-04-21T03:00:00Z", "ClientTimeZone": "US/Pacific",
    });
    assert_eq!(send("schedules/rest/api/v1", vec![schedule.clone()]).await, json!([null]));
    assert_eq!(
        agency.user.query("{ schedules { nodes { number date hours } } }").await["nodes"],
        json!([{ "number": "S1", "date": "2026-04-20", "hours": "2.00" }])
    );
    let link = json!({ "partnerAccountId": vendor.id, "memberId": people[0]["member"]["id"], "attendantId": people[1]["attendant"]["id"], "service": { "payer": "CAIHSS", "program": "PCS", "code": "Z9525" } });
    assert_eq!(
        agency.user.does("recordPartnerLink", link, "link { startsOn }").await["startsOn"],
        "2026-04-16"
    );
    send("employees/rest/api/v1", vec![merged(worker("71"), json!({ "Status": "D" }))]).await;
    assert_eq!(send("schedules/rest/api/v1", vec![schedule]).await, json!(["WORKER_NOT_FOUND"]));
}
