use super::*;

#[tokio::test]
async fn deductions_go_in_order_stop_at_zero_and_are_remitted_once() {
    let (world, job) = untaxed("2026-05-16 09:00").await;
    world
        .deduct(&job, "Kern", json!({ "kind": "DUES", "amount": "45", "schedule": "MONTHLY" }))
        .await;
    world
        .deduct(
            &job,
            "Kern",
            json!({ "kind": "SUPPORT", "amount": "180", "payee": "Support Unit" }),
        )
        .await;
    for (period, day, minutes) in [
        ("2026-04-A", "2026-04-02", 600),
        ("2026-04-B", "2026-04-20", 1200),
        ("2026-05-A", "2026-05-04", 300),
    ] {
        job.accepted(period, &[(day, minutes)]).await;
    }
    // April's dues are 20 from what support leaves of Part A, and the other 25 from Part B.
    assert_eq!(
        paid(&world).await,
        ["TIMESHEET 200.00 0.00", "TIMESHEET 400.00 195.00", "TIMESHEET 100.00 0.00"]
    );

    let may = json!({ "countyId": world.county("Kern").await, "month": "2026-05" });
    assert_eq!(world.admin.refused("remitDeductions", may.clone()).await, ["FUTURE_TIME"]);
    world.move_to("2026-06-01 09:00");
    for expected in [&["Local 0 45.00", "Support Unit 460.00"][..], &[]] {
        let made =
            world.admin.does("remitDeductions", may.clone(), "remittances { payee amount }").await;
        assert_eq!(lines(&made, &["payee", "amount"]), expected);
    }
    assert_eq!(
        (world.balance("DEDUCTIONS_PAYABLE").await, world.balance("REMITTED").await),
        (0, -50_500)
    );

    world.admin.snapshot().await;
    let report = world
        .admin
        .report_rows("remittances", &[("from", "2026-05-01"), ("to", "2026-05-31")])
        .await;
    assert_eq!(
        lines(&report, &["kind", "taken", "remitted", "waiting"]),
        ["DUES 45.00 45.00 0.00", "SUPPORT 460.00 460.00 0.00"]
    );
    assert_eq!(
        error_code(&job.recipient.user.send("{ deductions { totalCount } }", json!({})).await),
        "FORBIDDEN"
    );
}

#[tokio::test]
async fn a_garnishment_leaves_what_the_law_protects() {
    let (world, job) = untaxed("2026-05-01 09:00").await;
    world.authorize(&job.recipient, json!({ "monthlyMinutes": 16_000 })).await;
    world.deduct(&job, "Kern", json!({ "kind": "GARNISHMENT", "total": "5000" })).await;
    job.accepted("2026-04-A", &[("2026-04-02", 600)]).await;
    job.accepted("2026-04-B", &[16, 17, 20, 21, 27].map(|day| (format!("2026-04-{day}"), 1200)))
        .await;
    // 104 hours at $16.90 is 1,757.60, and 40% of the 242.40 above that is 96.96.
    assert_eq!(paid(&world).await, ["TIMESHEET 200.00 200.00", "TIMESHEET 2000.00 1903.04"]);
    assert_eq!(world.admin.column("deductions", "", "balance").await, json!(["4903.04"]));

    let both = json!({ "providerId": job.provider.id, "organizationId": world.county("Kern").await, "kind": "DUES", "payee": " ", "amount": "1", "percent": "1%", "startsOn": "2026-01-01" });
    assert_eq!(world.admin.refused("addDeduction", both).await, ["REQUIRED", "AMBIGUOUS"]);
}

#[tokio::test]
async fn a_fixed_sum_is_not_taken_again_from_a_difference() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    world.deduct(&job, "Kern", json!({ "kind": "SUPPORT", "amount": "180" })).await;
    let sheet = job.accepted("2026-04-A", &[("2026-04-02", 480)]).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 160.00 0.00"]);
    job.correct(&sheet, &[("2026-04-03", 300)]).await;
    assert_eq!(paid(&world).await, ["ADJUSTMENT 100.00 80.00"]);
}
