//! From an empty database to a downloaded report, on the files in `examples/`. The two payments
//! are those of the worked cases ihss-036 and ihss-040.

use almoner_warehouse::Limits;

use crate::support::{Client, Store, Value, World, each, example, json, text};

const PASSWORD: &str = "correct horse battery";

async fn sign_in(world: &World, username: &str) -> Client {
    let session = world
        .anonymous
        .does(
            "signIn",
            json!({ "username": username, "password": PASSWORD }),
            "session { accessToken }",
        )
        .await;
    world.anonymous.with_token(text(&session["accessToken"]))
}

async fn add_user(admin: &Client, username: &str, role: Value, person: Value) {
    let input = json!({ "username": username, "displayName": username, "password": PASSWORD, "personId": person, "roles": [role] });
    admin.does("createUser", input, "user { id }").await;
}

#[tokio::test]
async fn from_clock_in_to_paycheck_to_state_report() {
    let store = Store::new().await;
    assert!(store.try_run(&["init", "--password-stdin"], PASSWORD).status.success());
    let world = World::over(store, "2026-04-14 07:50", Limits::default()).await;

    // The county loads what it brought from its old system.
    let admin = sign_in(&world, "admin").await;
    for kind in admin.query("{ importKinds { name } }").await.as_array().unwrap() {
        // There is no warrant, vendor's account or claim yet.
        if ["cleared-warrants", "evv-hhaexchange", "x12-answers"].contains(&text(&kind["name"])) {
            continue;
        }
        let import = admin.load(text(&kind["name"]), example(text(&kind["name"]))).await;
        // A visit that came in a file was accepted as it came.
        let outcome = if kind["name"] == "evv-verdicts" { "unchanged" } else { "added" };
        assert_eq!((&import[outcome], &import["ignoredColumns"]), (&import["rows"], &json!([])));
    }
    for (username, role, number) in [
        ("ana", "provider", "providerNumber: \"000123456\""),
        ("rosa", "recipient", "caseNumber: \"0012345\""),
        ("tou", "provider", "providerNumber: \"000770011\""),
        ("mai", "recipient", "caseNumber: \"0077001\""),
    ] {
        let found = admin
            .query(&format!(
                "{{ searchPeople(filter: {{ {number} }}) {{ nodes {{ person {{ id }} }} }} }}"
            ))
            .await;
        add_user(
            &admin,
            username,
            json!({ "role": role, "scope": "OWN_RECORDS" }),
            found["nodes"][0]["person"]["id"].clone(),
        )
        .await;
    }
    for role in ["fiscal", "analyst", "state_staff"] {
        add_user(&admin, role, json!({ "role": role, "scope": "STATEWIDE" }), Value::Null).await;
    }

    // Nine of Ana's ten days came in the spreadsheet. She clocks the tenth.
    world.move_to("2026-04-14 08:00:20");
    let ana = sign_in(&world, "ana").await;
    let job = ana.query("{ assignments { nodes { id recipientName } } }").await["nodes"][0].take();
    assert_eq!(job["recipientName"], "Rosa Ejemplo");
    let visit = ana
        .does(
            "clockIn",
            json!({ "assignmentId": job["id"], "idempotencyKey": "in-1" }),
            "visit { id }",
        )
        .await;
    world.move_to("2026-04-14 16:00:05");
    sign_in(&world, "ana")
        .await
        .does("clockOut", json!({ "visitId": visit["id"], "tasks": ["MEAL_PREP"] }), "visit { id }")
        .await;

    world.move_to("2026-04-16 09:00");
    let april =
        "{ timesheets(filter: { period: \"2026-04-A\" }) { nodes { id version claimedMinutes } } }";
    let ana = sign_in(&world, "ana").await;
    let sheet = ana.query(april).await["nodes"][0].take();
    assert_eq!(sheet["claimedMinutes"], 4800);
    let preview = ana
        .query(&format!(
            "{{ previewTimesheet(id: {}) {{ status gross findings {{ code }} }} }}",
            sheet["id"]
        ))
        .await;
    assert_eq!(preview, json!({ "status": "ACCEPTED", "gross": "1571.20", "findings": [] }));
    ana.does(
        "signTimesheet",
        json!({ "timesheetId": sheet["id"], "expectedVersion": sheet["version"] }),
        "timesheet { id }",
    )
    .await;
    let approved = sign_in(&world, "rosa")
        .await
        .does(
            "approveTimesheet",
            json!({ "timesheetId": sheet["id"] }),
            "timesheet { status dueOn }",
        )
        .await;
    assert_eq!(approved, json!({ "status": "ACCEPTED", "dueOn": "2026-04-30" }));

    // Tou lives with his mother, and enters daily totals.
    let tou = sign_in(&world, "tou").await;
    let id = tou.query(april).await["nodes"][0]["id"].take();
    let days = [1, 2, 3, 4, 6, 7, 8, 9, 12, 13, 14, 15]
        .map(|day| json!({ "date": format!("2026-04-{day:02}"), "serviceMinutes": 600 }));
    tou.does("enterTime", json!({ "timesheetId": id, "days": days }), "timesheet { id }").await;
    tou.does("signTimesheet", json!({ "timesheetId": id }), "timesheet { id }").await;
    sign_in(&world, "mai")
        .await
        .does("approveTimesheet", json!({ "timesheetId": id }), "timesheet { id }")
        .await;

    let fiscal = sign_in(&world, "fiscal").await;
    let run = fiscal
        .pay(
            json!({ "payDate": "2026-04-20" }),
            "totals { payments gross net byDeposit byWarrant } bankFile { download { url } }",
        )
        .await;
    assert_eq!(
        run["totals"],
        json!({ "payments": 2, "gross": "3971.20", "net": "3615.78", "byDeposit": "1430.58", "byWarrant": "2185.20" })
    );
    let ach = String::from_utf8(fiscal.download(&run["bankFile"]).await).unwrap();
    let entry = "622011112220007000100        0000143058000123456      ANA MUNOZ SAMPLE        0123456780000001";
    assert_eq!((ach.lines().count(), ach.lines().nth(2)), (10, Some(entry)));

    let statement = "statement { yearToDate { gross } deductions { amount explanation { steps rules { source } } } employerTaxes { amount } }";
    let paid =
        ana.query(&format!("{{ payments {{ nodes {{ net {statement} }} }} }}")).await["nodes"]
            .take();
    assert_eq!(each(&paid, "net"), json!(["1430.58"]));
    let statement = &paid[0]["statement"];
    assert_eq!(
        each(&statement["deductions"], "amount"),
        json!(["97.41", "22.78", "20.43", "0.00", "0.00", "0.00"])
    );
    assert_eq!(
        each(&statement["employerTaxes"], "amount"),
        json!(["97.41", "22.78", "9.43", "53.42", "1.57"])
    );
    assert_eq!(
        statement["deductions"][0]["explanation"]["steps"],
        json!(["6.2% of 1571.20 taxable = 97.41"])
    );
    assert_eq!(statement["yearToDate"]["gross"], "4571.20");

    let ledger = fiscal.query("{ ledgerBalances(filter: { account: NET_PAY }) { credits } }").await;
    assert_eq!(ledger, json!([{ "credits": "3615.78" }]));
    fiscal.snapshot().await;
    let by_county = "SELECT county_name, sum(net) FROM payments JOIN organizations USING (organization_id) GROUP BY 1 ORDER BY 1";
    assert_eq!(
        sign_in(&world, "analyst").await.sql(by_county).await,
        json!([["Fresno", "2185.20"], ["Los Angeles", "1430.58"]])
    );

    let agency = sign_in(&world, "state_staff").await;
    let register = agency
        .report_rows("payroll_register", &[("from", "2026-04-01"), ("to", "2026-04-30")])
        .await;
    assert_eq!(each(&register, "provider_name"), json!(["Notreal, Tou", "Muñoz Sample, Ana"]));
    assert_eq!(each(&register, "net"), json!(["2185.20", "1430.58"]));
    let missing = agency.report_rows("timesheets_not_received", &[("period", "2026-04-A")]).await;
    assert_eq!(
        (each(&missing, "recipient_name"), each(&missing, "days_since_period_end")),
        (json!(["Specimen, Walter"]), json!([1]))
    );
    let hours = agency.report_rows("authorized_vs_paid_hours", &[("month", "2026-04")]).await;
    assert_eq!(each(&hours, "authorized_minutes"), json!([12000, 9600, 5980]));
    assert_eq!(each(&hours, "percent_paid"), json!(["60.0", "50.0", "0.0"]));

    world.move_to("2026-04-21 09:00");
    assert_eq!(
        sign_in(&world, "fiscal").await.load("cleared-warrants", example("cleared-warrants")).await
            ["updated"],
        1
    );

    let downloads = sign_in(&world, "admin")
        .await
        .query(
            "{ auditEvents(filter: { action: \"download\" }, order: OLDEST) { nodes { actor } } }",
        )
        .await;
    assert_eq!(
        each(&downloads["nodes"], "actor"),
        json!(["fiscal", "state_staff", "state_staff", "state_staff"])
    );
}
