use super::*;

#[tokio::test]
async fn an_advance_is_paid_once_and_what_its_timesheets_leave_is_repaid_or_written_off() {
    let (world, job) = untaxed("2026-04-01 09:00").await;
    world.authorize(&job.recipient, json!({ "monthlyMinutes": 1200, "advancePay": true, "startsOn": "2026-04-01", "endsOn": "2026-05-31" })).await;
    let advanced = async || {
        world.admin.pay(json!({}), "totals { advances }").await["totals"]["advances"].take()
    };
    assert_eq!([advanced().await, advanced().await], ["400.00", "0.00"]);

    world.move_to("2026-05-01 09:00");
    job.accepted("2026-04-A", &[("2026-04-02", 600)]).await;
    job.accepted("2026-04-B", &[("2026-04-20", 300)]).await;
    assert_eq!(paid(&world).await, ["TIMESHEET 200.00 0.00", "TIMESHEET 100.00 0.00"]);
    let states = async |now: &str| {
        world.move_to(now);
        world.sweep().await;
        listed(&job.recipient.user, "advances", &["status", "outstanding"]).await
    };
    assert_eq!(states("2026-06-14 09:00").await, ["OVERPAID 100.00", "OPEN 400.00"]);
    assert_eq!(states("2026-06-15 09:00").await, ["OVERPAID 100.00", "OVERPAID 400.00"]);
    assert_eq!(
        items(
            &world
                .admin
                .query(
                    "{ caseEvents(filter: { kind: ADVANCE_TIMESHEET_OVERDUE }) { nodes { id } } }"
                )
                .await["nodes"]
        )
        .len(),
        1
    );

    let april = world.admin.column("advances", "", "id").await[0].take();
    let force = |repaid: &str| json!({ "advanceId": april, "repaid": repaid, "reason": "Agreed" });
    assert_eq!(
        world.admin.refused("forceAdvanceBalance", force("100.01")).await,
        ["INVALID_INPUT"]
    );
    world.admin.does("forceAdvanceBalance", force("70"), "advance { id }").await;
    assert_eq!(world.balance("ADVANCES").await + world.balance("ADVANCES_CLOSED").await, 40_000);
    assert_eq!(world.balance("ADVANCES_WRITTEN_OFF").await, 3000);
}
