use crate::support::{Aided, Desk, Value, World, each, items, json};

/// Paid $367 for January, February and March, and it is the fifth of March.
async fn paid_for_a_quarter(desk: &Desk<'_>) -> Aided {
    desk.world.move_to("2026-01-01 09:00");
    let aided = desk.household(3, "2000").await;
    desk.grant(&aided, "2026-01", json!({})).await;
    desk.world.night("2026-02-27").await;
    desk.world.move_to("2026-03-05 09:00");
    aided
}

async fn proposed(desk: &Desk<'_>) -> Value {
    desk.worker
        .user
        .list("determinations", "status: NOT_ACCEPTED", "id month authorized overissuance")
        .await
}

#[tokio::test]
async fn a_back_dated_raise_is_proposed_for_each_month_and_recovered_by_benefit_reduction() {
    let world = World::at("2026-01-01 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = paid_for_a_quarter(&desk).await;
    // The right allotment is $247 from February.
    desk.wages(&aided.family.person, "2500", "2026-02-01").await;
    let months = proposed(&desk).await;
    assert_eq!(each(&months, "month"), json!(["2026-02", "2026-03", "2026-04"]));
    assert_eq!(each(&months, "overissuance"), json!(["120.00", "120.00", "0.00"]));
    assert_eq!(
        desk.refused("acceptDetermination", json!({ "determinationId": months[0]["id"] })).await,
        ["RECOVERY_ACCOUNT_REQUIRED"]
    );
    let account = desk.recovery_account(&aided, "IHE").await;
    for month in items(&months) {
        desk.accept(month, json!({ "recoveryAccountId": account })).await;
    }
    assert_eq!(proposed(&desk).await, json!([]));

    world.night("2026-03-13").await;
    let notice = desk.notice(&account, "RecoveryAccount").await;
    assert!(
        notice.contains("You owe $240.00")
            && notice.contains("02/2026: $367.00 − $247.00 = $120.00"),
        "{notice}"
    );
    world.night("2026-03-31").await;
    // A tenth, rounded down to the dollar.
    assert_eq!(desk.paid(&aided.family).await[3..], ["2026-04 ISSUED 223.00"]);
    let repay = |amount: &str| json!({ "recoveryAccountId": account, "amount": amount });
    assert_eq!(desk.fiscal.refused("repayOverissuance", repay("216.01")).await, ["INVALID_INPUT"]);
    let repaid = desk
        .fiscal
        .does("repayOverissuance", repay("16"), "recoveryAccount { status balance }")
        .await;
    assert_eq!(repaid, json!({ "status": "ACTIVE", "balance": "200.00" }));
    assert_eq!(world.balance("BENEFITS_RECEIVABLE").await, 20_000);
    let end = json!({ "recoveryAccountId": account, "status": "TERMINATED" });
    desk.fiscal.does("changeRecoveryAccount", end, "recoveryAccount { id }").await;
    assert_eq!(world.balance("BENEFITS_RECEIVABLE").await, 0);
}

#[tokio::test]
async fn a_back_dated_loss_of_wages_pays_the_difference() {
    let world = World::at("2026-01-01 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = paid_for_a_quarter(&desk).await;
    desk.wages(&aided.family.person, "0", "2026-03-01").await;
    let months = proposed(&desk).await;
    assert_eq!(each(&months, "authorized"), json!(["418.00", "785.00"]));
    desk.accept(&months[0], json!({ "immediacy": "RUSH" })).await;
    assert_eq!(
        desk.paid(&aided.family).await[2..],
        ["2026-03 ISSUED 367.00", "2026-03 ISSUED 418.00"]
    );
    assert!(
        desk.notice(&months[0]["id"], "Determination")
            .await
            .contains("We are sending you the other $418.00")
    );
}

#[tokio::test]
async fn a_small_agency_error_is_discharged_after_a_week() {
    let world = World::at("2026-01-01 09:00").await;
    let desk = world.desk("Kern").await;
    let aided = paid_for_a_quarter(&desk).await;
    // 30% of the $40 that counts.
    let bonus = json!({ "reference": "Overtime", "kind": "WAGES", "amount": "50", "startsOn": "2026-02-01", "endsOn": "2026-02-28" });
    desk.fact("recordIncome", &aided.family.person, bonus).await;
    let account = desk.recovery_account(&aided, "AE").await;
    assert_eq!(
        desk.accept(&proposed(&desk).await[0], json!({ "recoveryAccountId": account })).await["overissuance"],
        "12.00"
    );
    let standing = async || {
        desk.fiscal.node(&account, "RecoveryAccount { status dischargeReason balance }").await
    };
    world.night("2026-03-12").await;
    assert_eq!(standing().await["status"], "PENDING");
    world.night("2026-03-13").await;
    assert_eq!(
        standing().await,
        json!({ "status": "DISCHARGED", "dischargeReason": "AE_35_OR_LESS", "balance": "0.00" })
    );
    assert_eq!(world.balance("BENEFITS_RECEIVABLE").await, 0);
}
