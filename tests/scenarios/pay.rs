use crate::support::{Job, Value, World, each, json};

async fn payments(job: &Job, selection: &str) -> Value {
    job.provider
        .user
        .query(&format!("{{ payments(order: OLDEST) {{ nodes {{ {selection} }} }} }}"))
        .await["nodes"]
        .take()
}

async fn last_line(job: &Job, side: &str, kind: &str) -> Value {
    let paid = payments(job, &format!("statement {{ {side} {{ kind amount }} }}")).await;
    let lines = paid.as_array().unwrap().last().unwrap()["statement"][side].as_array().unwrap();
    lines.iter().find(|line| line["kind"] == kind).unwrap()["amount"].clone()
}

/// The figures are those of the worked case ihss-046, with a different provider for each part.
#[tokio::test]
async fn providers_draw_on_one_share_of_cost_which_does_not_pass_to_the_next_month() {
    let world = World::at("2026-05-20 09:00").await;
    world.wage("Kern", "2026-01-01", "19.64").await;
    let recipient = world.recipient("Kern", 6000).await;
    world.authorize(&recipient, json!({ "monthlyMinutes": 6000, "shareOfCost": "900" })).await;
    let first =
        world.assign(&recipient, &world.provider("Kern").await, json!({ "liveIn": true })).await;
    let second =
        world.assign(&recipient, &world.provider("Kern").await, json!({ "liveIn": true })).await;

    first.submits("2026-05-A", &[("2026-05-04", 1200), ("2026-05-11", 1200)]).await;
    world.admin.pay(json!({}), "id").await;
    world.move_to("2026-06-16 09:00");
    let sheet = second.submits("2026-05-B", &[("2026-05-18", 1200), ("2026-05-26", 1200)]).await;
    second.submits("2026-06-A", &[("2026-06-01", 1200), ("2026-06-08", 1200)]).await;
    world.admin.pay(json!({}), "id").await;

    let shown = "shareOfCost net disbursements { amount }";
    assert_eq!(
        payments(&first, shown).await,
        json!([{ "shareOfCost": "715.29", "net": "0.00", "disbursements": [] }])
    );
    let paid = payments(&second, shown).await;
    assert_eq!(
        (each(&paid, "shareOfCost"), each(&paid, "net")),
        (json!(["184.71", "715.29"]), json!(["530.58", "0.00"]))
    );
    assert_eq!(
        recipient.user.node(&sheet["id"], "Timesheet { shareOfCost payment { id } }").await,
        json!({ "shareOfCost": "184.71", "payment": null })
    );
}

#[tokio::test]
async fn sdi_once_started_runs_through_the_next_year_and_the_pay_date_sets_its_rate() {
    let world = World::at("2025-12-16 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    job.submits("2025-11-B", &[("2025-11-17", 1050)]).await;
    world.admin.pay(json!({}), "id").await;
    assert_eq!(last_line(&job, "deductions", "SDI").await, "0.00");
    job.submits("2025-12-A", &[("2025-12-02", 1200)]).await;
    world.admin.pay(json!({}), "id").await;
    assert_eq!(
        last_line(&job, "deductions", "SDI").await,
        "4.80",
        "1.2% of the $400 that brought the quarter to $750"
    );

    world.move_to("2026-01-05 09:00");
    job.submits("2025-12-B", &[("2025-12-17", 300)]).await;
    world.admin.pay(json!({}), "id").await;
    assert_eq!(last_line(&job, "deductions", "SDI").await, "1.30");
    assert_eq!(
        payments(&job, "statement { yearToDate { gross } }").await[2]["statement"]["yearToDate"]["gross"],
        "100.00"
    );
}

/// The figures are those of the worked cases ihss-038 and ihss-044.
#[tokio::test]
async fn elections_carried_wages_and_a_recipients_own_rate_reach_the_payment() {
    let world = World::at("2026-02-02 09:00").await;
    let job = world.job("Kern", 12000, json!({ "liveIn": true })).await;
    let elect =
        |forms: Value| json!({ "assignmentId": job.id, "w4": forms["w4"], "de4": forms["de4"] });
    assert_eq!(
        job.provider
            .user
            .refused("setTaxElection", elect(json!({ "de4": { "status": "SINGLE" } })))
            .await,
        ["STATE_FORM_NEEDS_FEDERAL"]
    );
    job.provider
        .user
        .does("setTaxElection", elect(json!({ "w4": { "status": "SINGLE" } })), "assignment { id }")
        .await;
    let numbers =
        world.admin.node(&job.id, "Assignment { case { number } provider { number } }").await;
    let carried = format!(
        "case_number,provider_number,year,quarter,gross\n{},{},2026,1,6400",
        numbers["case"]["number"], numbers["provider"]["number"]
    );
    world.admin.load("year-to-date", carried).await;
    world
        .admin
        .does(
            "setUnemploymentRate",
            json!({ "caseId": job.recipient.id, "rate": "1.5%", "startsOn": "2026-01-01" }),
            "case { id }",
        )
        .await;

    job.submits(
        "2026-01-B",
        &[
            ("2026-01-16", 1200),
            ("2026-01-19", 1200),
            ("2026-01-20", 1200),
            ("2026-01-26", 1200),
            ("2026-01-27", 600),
        ],
    )
    .await;
    world.admin.pay(json!({}), "id").await;

    let paid = &payments(
        &job,
        "gross net statement { deductions { explanation { usesUnverifiedRule } } }",
    )
    .await[0];
    assert_eq!((&paid["gross"], &paid["net"]), (&json!("1800.00"), &json!("1474.14")));
    let unverified =
        |line: usize| &paid["statement"]["deductions"][line]["explanation"]["usesUnverifiedRule"];
    assert_eq!(
        (unverified(3), unverified(4)),
        (&json!(false), &json!(true)),
        "California's tables are not verified"
    );
    assert_eq!(last_line(&job, "employerTaxes", "FUTA").await, "3.60");
    assert_eq!(last_line(&job, "employerTaxes", "UNEMPLOYMENT_INSURANCE").await, "9.00");
    assert_eq!(
        job.recipient.user.node(&job.id, "Assignment { taxElections { startsOn } }").await["taxElections"],
        Value::Null
    );
}

#[tokio::test]
async fn elective_sdi_lasts_two_full_calendar_years() {
    let world = World::at("2026-02-02 09:00").await;
    let job = world.job("Kern", 6000, json!({ "relationship": "PARENT" })).await;
    let elect = async |from: &str, chosen: bool| {
        world
            .admin
            .refused(
                "setTaxElection",
                json!({ "assignmentId": job.id, "startsOn": from, "electiveSdi": chosen }),
            )
            .await
    };
    assert_eq!(elect("2026-02-01", true).await, [""; 0]);
    assert_eq!(elect("2028-12-31", false).await, ["ELECTIVE_SDI_TERM"]);
    assert_eq!(elect("2029-01-01", false).await, [""; 0]);
}

#[tokio::test]
async fn each_payment_posts_a_balanced_entry_split_between_three_funders() {
    let world = World::at("2026-07-01 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    world.authorize(&job.recipient, json!({ "monthlyMinutes": 6000, "shareOfCost": "100" })).await;
    job.submits("2026-06-B", &[("2026-06-16", 1200), ("2026-06-22", 1200), ("2026-06-29", 600)])
        .await;
    world.admin.pay(json!({}), "id").await;

    // $1,000 gross. Employer: 76.50 FICA, 6 FUTA, 34 UI, 1 ETT. Cost is 1,017.50: half is federal,
    // and the county has 35% of the rest.
    let balances = world.admin.query("{ ledgerBalances(filter: { fiscalYear: 2025, program: \"PCSP\" }) { account debits credits } }").await;
    let lines: Vec<_> = balances
        .as_array()
        .unwrap()
        .iter()
        .map(|b| format!("{} {} {}", b["account"], b["debits"], b["credits"]).replace('"', ""))
        .collect();
    let expected = [
        "WAGES 1000.00 0.00",
        "EMPLOYER_TAXES 117.50 0.00",
        "SHARE_OF_COST 0.00 100.00",
        "FEDERAL_TAXES_PAYABLE 0.00 159.00",
        "STATE_TAXES_PAYABLE 0.00 48.00",
        "NET_PAY 0.00 810.50",
        "DUE_FROM_FEDERAL 508.75 0.00",
        "DUE_FROM_STATE 330.69 0.00",
        "DUE_FROM_COUNTY 178.06 0.00",
        "PROGRAM_FUNDING 0.00 1017.50",
    ];
    assert_eq!(lines, expected);
}

#[tokio::test]
async fn a_suspended_or_incalculable_sheet_is_left_out_and_the_rest_are_paid() {
    let world = World::at("2026-04-16 09:00").await;
    let mut sheets = Vec::new();
    for _ in 0..2 {
        let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
        sheets.push((job.submits("2026-04-A", &[("2026-04-02", 60)]).await, job));
    }
    // No funding shares are on file for 2023.
    world.wage("Napa", "2023-01-01", "20.00").await;
    world.admin.load("people", "county,first_name,last_name,birth_date,ssn,case_number,provider_number,starts_on\nNapa,A,B,1950-01-01,200100001,1,,2023-01-01\nNapa,C,D,1970-01-01,200100002,,2,2023-01-01").await;
    world
        .admin
        .load("authorizations", "case_number,program,starts_on,monthly_hours\n1,CFCO,2023-01-01,50")
        .await;
    world
        .admin
        .load(
            "assignments",
            "case_number,provider_number,relationship,starts_on\n1,2,other,2023-01-01",
        )
        .await;
    world.admin.load("visits", "case_number,provider_number,started_at,ended_at\n1,2,2023-06-20 08:00,2023-06-20 09:00").await;
    let old = world
        .admin
        .query("{ timesheets(filter: { period: \"2023-06-B\" }) { nodes { number } } }")
        .await["nodes"][0]["number"]
        .take();
    let paper = json!({ "number": old, "days": [{ "date": "2023-06-20", "serviceMinutes": 60 }], "providerSigned": true, "recipientSigned": true });
    world.admin.does("receivePaperTimesheet", paper, "timesheet { id }").await;

    let (sheet, job) = &sheets[0];
    job.county_does("suspendPayment", sheet, json!({ "reason": "Under investigation" })).await;
    let shown = "totals { payments suspended failed } failures { timesheetNumber reason }";
    let run = world.admin.pay(json!({}), shown).await;
    assert_eq!(
        (&run["totals"], &run["failures"][0]["timesheetNumber"]),
        (&json!({ "payments": 1, "suspended": 1, "failed": 1 }), &old)
    );
    assert!(
        run["failures"][0]["reason"]
            .as_str()
            .unwrap()
            .contains("federal_share has no row under CFCO for 2023-06-30")
    );

    job.county_does("resumePayment", sheet, json!({})).await;
    world.admin.load("policy", "table,key,starts_on,value,source\nfederal_share,CFCO,2023-01-01,56%,Test\ncounty_share,CFCO,2023-01-01,35%,Test").await;
    assert_eq!(
        world.admin.pay(json!({}), shown).await["totals"],
        json!({ "payments": 2, "suspended": 0, "failed": 0 })
    );
}

#[tokio::test]
async fn a_year_with_no_tax_tables_is_refused_by_name() {
    let world = World::at("2026-12-28 09:00").await;
    let problems = world.admin.problems("startPayRun", json!({ "payDate": "2027-01-05" })).await;
    assert_eq!(problems[0]["code"], "NO_POLICY");
    assert!(
        problems[0]["message"]
            .as_str()
            .unwrap()
            .contains("social_security_base has no row for 2027-01-05")
    );
}

#[tokio::test]
async fn the_server_runs_payroll_each_business_day_once_policy_says_so() {
    let world = World::at("2026-04-16 09:00").await;
    let runs = async |now: &str| {
        world.move_to(now);
        world.sweep().await;
        world.admin.query("{ payRuns { totalCount } }").await["totalCount"].clone()
    };
    assert_eq!(runs("2026-04-17 01:00").await, 0);
    world.policy("automatic_pay_run", "", "true").await;
    assert_eq!(runs("2026-04-18 01:00").await, 0, "a Saturday");
    assert_eq!(runs("2026-04-20 01:00").await, 1);
}

#[tokio::test]
async fn tax_forms_outlast_a_rehire_and_a_corrected_relationship_changes_the_taxes() {
    let world = World::at("2026-04-16 09:00").await;
    let first = world.job("Kern", 6000, json!({ "endsOn": "2026-03-31" })).await;
    let form = json!({ "assignmentId": first.id, "startsOn": "2026-01-01", "w4": { "status": "SINGLE", "extra": "50" } });
    world.admin.does("setTaxElection", form, "assignment { id }").await;
    let job = world
        .assign(
            &first.recipient,
            &first.provider,
            json!({ "liveIn": true, "startsOn": "2026-04-05" }),
        )
        .await;
    world
        .admin
        .does(
            "correctAssignment",
            json!({ "assignmentId": job.id, "relationship": "PARENT", "startsOn": "2026-04-01" }),
            "assignment { id }",
        )
        .await;

    job.submits("2026-04-A", &[("2026-04-02", 300)]).await;
    world.admin.pay(json!({}), "id").await;

    // $100, with no FICA for a parent and the extra $50 withheld.
    assert_eq!(payments(&job, "net").await, json!([{ "net": "50.00" }]));
    assert_eq!(
        world.admin.refused("startPayRun", json!({ "payDate": "2026-03-31" })).await,
        ["INVALID_INPUT"]
    );
}
