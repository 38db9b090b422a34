use super::*;
use crate::support::Party;

const WEEK: &[(&str, i64)] = &[("2026-04-02", 600), ("2026-04-03", 600)];

#[tokio::test]
async fn a_back_dated_wage_pays_only_the_difference_however_often_it_changes() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let sheet = job.accepted("2026-04-A", WEEK).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 400.00 400.00"]);

    for wage in ["21.00", "21.50"] {
        world.wage("Kern", "2026-04-03", wage).await;
        world.finish_jobs().await;
    }
    assert_eq!(
        listed(&job.provider.user, "payItems", &["gross", "status"]).await,
        ["10.00 CANCELLED", "15.00 DUE"]
    );
    assert_eq!(paid(&world).await, ["ADJUSTMENT 15.00 15.00"]);

    let own = json!({ "assignmentId": job.id, "startsOn": "2026-04-01", "hourlyWage": "22.00" });
    world.admin.does("changeAssignmentTerms", own, "assignment { id }").await;
    assert_eq!(paid(&world).await, ["ADJUSTMENT 25.00 25.00"]);
    assert_eq!(paid(&world).await, [""; 0]);
    assert_eq!(
        world.admin.node(&sheet["id"], "Timesheet { gross payment { gross } }").await,
        json!({ "gross": "440.00", "payment": { "gross": "400.00" } })
    );
}

#[tokio::test]
async fn a_short_sheet_is_made_up_within_the_months_hours_and_its_provider_is_told() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    world.authorize(&job.recipient, json!({ "monthlyMinutes": 1500 })).await;
    let sheet = job.accepted("2026-04-A", WEEK).await;
    paid(&world).await;

    let outside = json!({ "timesheetId": sheet["id"], "reason": "x", "days": [{ "date": "2026-04-16", "serviceMinutes": 60 }] });
    assert_eq!(world.admin.refused("correctTimesheet", outside.clone()).await, ["OUTSIDE_PERIOD"]);
    assert_eq!(
        error_code(&job.provider.user.attempt("correctTimesheet", outside, "").await),
        "FORBIDDEN"
    );

    let corrected = job.correct(&sheet, &[("2026-04-06", 600)]).await;
    assert_eq!(codes(&corrected["findings"]), ["OVER_AUTHORIZED"]);
    assert_eq!(paid(&world).await, ["ADJUSTMENT 100.00 100.00"]);
    assert_eq!(
        world.admin.column("documents", "", "formNumber").await,
        json!(["IHSS UNDERPAYMENT"])
    );
    assert_eq!(each(&world.audit("correctTimesheet").await, "actor"), json!(["admin"]));
}

#[tokio::test]
async fn an_overpayment_waits_for_the_county_and_is_recovered_repaid_and_written_off() {
    let (world, job) = untaxed("2026-05-16 09:00").await;
    let sheet = job.accepted("2026-04-A", WEEK).await;
    paid(&world).await;
    job.correct(&sheet, &[("2026-04-03", 300)]).await;
    job.accepted("2026-04-B", &[("2026-04-20", 600)]).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 200.00 200.00"]);
    assert_eq!(world.balance("OVERPAYMENTS_RECEIVABLE").await, 10_000);

    let id = world.admin.column("deductions", "status: HELD", "id").await[0].take();
    let with = |more: Value| merged(json!({ "deductionId": id }), more);
    assert_eq!(
        world.admin.refused("changeDeduction", with(json!({ "status": "ACTIVE" }))).await,
        ["REQUIRED"]
    );
    world
        .admin
        .does(
            "changeDeduction",
            with(json!({ "status": "ACTIVE", "percent": "10%" })),
            "deduction { id }",
        )
        .await;
    assert_eq!(
        world.admin.column("documents", "", "formNumber").await,
        json!(["IHSS OVERPAYMENT"])
    );
    job.accepted("2026-05-A", &[("2026-05-04", 600)]).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 200.00 180.00"]);

    assert_eq!(
        world.admin.refused("recordRepayment", with(json!({ "amount": "80.01" }))).await,
        ["INVALID_INPUT"]
    );
    assert_eq!(
        world
            .admin
            .does("recordRepayment", with(json!({ "amount": "50" })), "deduction { balance }")
            .await["balance"],
        "30.00"
    );
    world
        .admin
        .does("changeDeduction", with(json!({ "status": "CLOSED" })), "deduction { id }")
        .await;
    assert_eq!(
        listed(&job.provider.user, "deductionLines", &["source", "amount"]).await,
        ["PAY 20.00", "CASH 50.00", "WRITE_OFF 30.00"]
    );
    assert_eq!(
        (world.balance("OVERPAYMENTS_RECEIVABLE").await, world.balance("OVERPAID_WAGES").await),
        (0, -7000)
    );
}

#[tokio::test]
async fn a_void_gives_back_taxes_deductions_share_of_cost_and_hours() {
    let world = World::at("2026-04-16 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    world.authorize(&job.recipient, json!({ "monthlyMinutes": 1200, "shareOfCost": "100" })).await;
    world.deduct(&job, "Kern", json!({ "kind": "TAX_LEVY", "amount": "50", "total": "60" })).await;
    let sheet = job.accepted("2026-04-A", WEEK).await;
    // 400 less 30.60 of FICA, the share of cost and the levy.
    assert_eq!(paid(&world).await, ["TIMESHEET 400.00 219.40"]);

    let void = json!({ "paymentId": job.payments("id").await[0]["id"], "reason": "The wrong provider's time" });
    let undone = world
        .admin
        .does(
            "voidPayment",
            void.clone(),
            "payment { kind net voids { disbursements { status } } }",
        )
        .await;
    assert_eq!(
        undone,
        json!({ "kind": "VOID", "net": "-219.40", "voids": { "disbursements": [{ "status": "VOIDED" }] } })
    );
    assert_eq!(world.admin.refused("voidPayment", void).await, ["INVALID_TRANSITION"]);
    for balance in items(&world.admin.query("{ ledgerBalances { account debits credits } }").await)
    {
        assert_eq!(balance["debits"], balance["credits"], "{balance}");
    }
    assert_eq!(job.w2(2026, "wages").await, json!([]));
    assert_eq!(world.admin.node(&sheet["id"], "Timesheet { status }").await["status"], "VOIDED");

    assert_eq!(job.sheet("2026-04-A").await["claimedMinutes"], 1200);
    job.accepted("2026-04-A", WEEK).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 400.00 219.40"]);
    let again = &job.payments("id disbursements { id }").await[2];
    let cashed =
        json!({ "disbursementId": again["disbursements"][0]["id"], "clearedOn": "2026-04-16" });
    world.admin.does("clearWarrant", cashed, "warrant { id }").await;
    assert_eq!(
        world
            .admin
            .refused("voidPayment", json!({ "paymentId": again["id"], "reason": "x" }))
            .await,
        ["WARRANT_CASHED"]
    );
}

#[tokio::test]
async fn a_supplemental_payment_needs_a_second_person_and_spends_no_hours() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let request = json!({ "assignmentId": job.id, "period": "2026-04-A", "amount": "75", "reason": "Cut hours were worked" });
    let item = world.admin.does("requestSupplementalPayment", request, "payItem { status }").await;
    assert_eq!(item["status"], "AWAITING_APPROVAL");
    let approval = json!({ "approvalId": world.admin.column("approvals", "", "id").await[0], "isApproved": true });
    assert_eq!(world.admin.refused("decideApproval", approval).await, ["SELF_APPROVAL"]);
    assert_eq!(paid(&world).await, [""; 0]);

    let (cancelled, _) = (
        world.supplement(&job, "2026-04-A", 1000).await,
        world.supplement(&job, "2026-04-A", 2500).await,
    );
    world
        .admin
        .does(
            "cancelPayItem",
            json!({ "payItemId": cancelled, "reason": "Asked for twice" }),
            "payItem { id }",
        )
        .await;
    assert_eq!(paid(&world).await, ["SUPPLEMENTAL 25.00 25.00"]);
    let hours = world
        .admin
        .node(&job.recipient.id, "Case { hours(month: \"2026-04\") { remainingMinutes } }")
        .await;
    assert_eq!(hours["hours"]["remainingMinutes"], 6000);
}

#[tokio::test]
async fn a_statement_and_a_w2_are_for_their_provider_and_the_county_alone() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    job.accepted("2026-04-A", WEEK).await;
    paid(&world).await;
    let (stranger, elsewhere) =
        (world.provider("Kern").await.user, world.staff("fiscal", "Napa").await);
    for url in [
        &job.payments("statementUrl").await[0]["statementUrl"],
        &job.w2(2026, "url").await[0]["url"],
    ]
    .map(text)
    {
        assert!(job.provider.user.get(url).await.bytes().await.unwrap().starts_with(b"%PDF"));
        for (client, status) in
            [(&world.admin, 200), (&stranger, 404), (&elsewhere, 404), (&world.anonymous, 401)]
        {
            assert_eq!(client.get(url).await.status(), status, "{url}");
        }
        assert!(job.recipient.user.get(url).await.status().is_client_error());
    }
    assert_eq!(
        (
            items(&world.audit("readPayStatement").await).len(),
            items(&world.audit("readW2").await).len()
        ),
        (2, 2)
    );
}

#[tokio::test]
async fn wages_that_were_written_off_are_not_paid_again() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let sheet = job.accepted("2026-04-A", WEEK).await;
    paid(&world).await;
    job.correct(&sheet, &[("2026-04-03", 300)]).await;
    let id = world.admin.column("deductions", "", "id").await[0].take();
    world
        .admin
        .does(
            "changeDeduction",
            json!({ "deductionId": id, "status": "CLOSED" }),
            "deduction { id }",
        )
        .await;
    job.correct(&sheet, &[("2026-04-03", 540)]).await;
    assert_eq!(paid(&world).await, [""; 0]);
    // 21 hours are 420, and the provider has had 400.
    job.correct(&sheet, &[("2026-04-03", 660)]).await;
    assert_eq!(paid(&world).await, ["ADJUSTMENT 20.00 20.00"]);
}

#[tokio::test]
async fn a_payment_is_not_voided_once_any_of_it_has_been_handed_back() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let sheet = job.accepted("2026-04-A", WEEK).await;
    paid(&world).await;
    job.correct(&sheet, &[("2026-04-03", 300)]).await;
    let id = world.admin.column("deductions", "", "id").await[0].take();
    world
        .admin
        .does("recordRepayment", json!({ "deductionId": id, "amount": "40" }), "deduction { id }")
        .await;
    world
        .admin
        .does(
            "changeDeduction",
            json!({ "deductionId": id, "status": "CLOSED" }),
            "deduction { id }",
        )
        .await;
    let void = json!({ "paymentId": job.payments("id").await[0]["id"], "reason": "Not worked" });
    assert_eq!(world.admin.refused("voidPayment", void).await, ["INVALID_TRANSITION"]);
}

#[tokio::test]
async fn a_clerk_who_is_also_a_provider_cannot_touch_their_own_pay() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    job.accepted("2026-04-A", WEEK).await;
    paid(&world).await;
    let person = world.person("Kern", json!({})).await;
    let clerk = world
        .user(json!({ "personId": person, "roles": [{ "role": "admin", "scope": "STATEWIDE" }] }))
        .await;
    let enrollment = json!({ "personId": person, "organizationId": world.county("Kern").await, "enrolledOn": "2024-01-01" });
    let id = world.admin.does("enrollProvider", enrollment, "provider { id }").await["id"].take();
    let own = world
        .assign(
            &job.recipient,
            &Party { person, id, user: clerk.clone() },
            json!({ "liveIn": true }),
        )
        .await;
    own.accepted("2026-04-A", &[("2026-04-06", 60)]).await;
    paid(&world).await;
    let warrant = world.admin.column("disbursements", "", "id").await[1].take();
    for (mutation, input) in [
        (
            "replaceWarrant",
            json!({ "disbursementId": warrant, "reason": "Lost", "ignoreWarnings": true }),
        ),
        (
            "changeAssignmentTerms",
            json!({ "assignmentId": own.id, "startsOn": "2026-04-01", "hourlyWage": "30" }),
        ),
        (
            "carryOverSickLeave",
            json!({ "providerId": own.provider.id, "usableFrom": "2026-01-01" }),
        ),
    ] {
        assert_eq!(clerk.refused(mutation, input).await, ["SELF_APPROVAL"], "{mutation}");
    }
}
