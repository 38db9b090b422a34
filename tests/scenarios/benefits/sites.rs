//! A site's fund and stock.

use crate::support::{Site, Value, World, json, merged, need};

const COUNT: &str = "cashCount { id status shortage isEscalated }";

async fn pay_cash(site: &Site<'_>, amounts: &[&str]) {
    for amount in amounts {
        site.pay(&site.participant().await, need("TRANSPORTATION", amount, "CASH")).await;
    }
}

async fn alerts(site: &Site<'_>, kind: &str) -> Value {
    site.desk.fiscal.column("siteAlerts", &format!("kind: {kind}"), "text").await
}

#[tokio::test]
async fn cash_a_replenishment_and_later_payments_make_up_the_fund() {
    let world = World::at("2026-04-06 09:00").await;
    let site = world.site("Kern").await;
    pay_cash(&site, &[&["25"; 9][..], &["20"]].concat()).await;
    assert_eq!(alerts(&site, "REPLENISHMENT_DUE").await, json!([]));
    assert_eq!(
        site.desk.fiscal.does("replenishSite", site.here(json!({})), "site { inTransit }").await["inTransit"],
        "245.00"
    );
    pay_cash(&site, &["25"]).await;
    assert_eq!(
        alerts(&site, "REPLENISHMENT_DUE").await,
        json!(["230.00 is left of a fund of 500.00."])
    );
    let count = site.here(json!({ "inBox": "130", "inSafe": "100", "nextUnusedCheck": 1001 }));
    let counted = site.payment_clerk.does("countSiteCash", count.clone(), COUNT).await;
    assert_eq!((&counted["status"], &counted["shortage"]), (&json!("CLOSED"), &json!("0.00")));
    assert_eq!(site.payment_clerk.refused("countSiteCash", count).await, ["ALREADY_EXISTS"]);
    let late =
        site.authorize(&site.participant().await, &[need("TRANSPORTATION", "5", "CASH")]).await;
    assert_eq!(
        site.payment_clerk
            .refused("prepareSupportPayment", json!({ "lineIds": [late["lines"][0]["id"]] }))
            .await,
        ["INVALID_TRANSITION"]
    );

    world.move_to("2026-04-07 09:00");
    let arrival = site.here(json!({ "amount": "245" }));
    site.payment_clerk.does("countCashIn", arrival.clone(), "site { id }").await;
    assert_eq!(
        site.payment_clerk.refused("countCashIn", arrival.clone()).await,
        ["SEPARATION_OF_DUTIES"]
    );
    let after =
        site.manager.does("countCashIn", arrival, "site { cash inTransit unreimbursed }").await;
    assert_eq!(after, json!({ "cash": "475.00", "inTransit": "0.00", "unreimbursed": "25.00" }));
    // A receipt that is never issued keeps its number, and its cash goes back.
    let spoiled =
        merged(site.prepare(&late["lines"][0]).await, json!({ "reason": "Did not come" }));
    assert_eq!(
        site.payment_clerk
            .does("withdrawSupportPayment", spoiled, "payment { status number }")
            .await,
        json!({ "status": "NON_ISSUE", "number": "12" })
    );
    assert_eq!(site.hand_over(&site.prepare(&late["lines"][0]).await).await["number"], "13");
    assert_eq!(site.manager.node(&site.id, "Site { cash }").await["cash"], "470.00");
}

#[tokio::test]
async fn a_shortage_is_recounted_escalated_and_posted_and_a_missing_check_is_reported() {
    let world = World::at("2026-04-06 09:00").await;
    let site = world.site("Kern").await;
    pay_cash(&site, &[&["25"; 5][..], &["10"]].concat()).await;
    let cash = json!({ "inBox": "110", "inSafe": "200" });
    let counted = site
        .payment_clerk
        .does(
            "countSiteCash",
            merged(site.here(cash.clone()), json!({ "nextUnusedCheck": 1003 })),
            COUNT,
        )
        .await;
    assert_eq!(counted["status"], "NEEDS_RECOUNT");
    assert_eq!(
        alerts(&site, "MISSING_CHECK").await,
        json!(["The next unused check is 1003, and the register's next is 1001."])
    );
    site.desk
        .fiscal
        .does(
            "writeOffChecks",
            site.here(json!({ "through": 1002, "reason": "Not found" })),
            "site { id }",
        )
        .await;
    let it = |more| merged(json!({ "cashCountId": counted["id"] }), more);
    site.manager
        .does("recountSiteCash", it(json!({ "inBox": "110", "inSafe": "2000" })), COUNT)
        .await;
    let recounted = site.manager.does("recountSiteCash", it(cash), COUNT).await;
    assert_eq!(
        (&recounted["shortage"], &recounted["isEscalated"]),
        (&json!("55.00"), &json!(true))
    );
    assert_eq!(
        alerts(&site, "CASH_SHORTAGE").await,
        json!(["The cash of 2026-04-06 is 55.00 short."])
    );
    site.payment_clerk.does("reportCashDifference", it(json!({ "cause": "Unknown" })), COUNT).await;
    assert_eq!(site.manager.refused("approveCashDifference", it(json!({}))).await, ["REQUIRED"]);
    site.manager
        .does("approveCashDifference", it(json!({ "departmentHead": "D. Example" })), COUNT)
        .await;
    assert_eq!(world.balance("CASH_OVER_OR_SHORT").await, 5500);
    assert_eq!(
        site.manager.node(&site.id, "Site { cash unreimbursed nextCheck }").await,
        json!({ "cash": "310.00", "unreimbursed": "190.00", "nextCheck": 1003 })
    );
}

#[tokio::test]
async fn tokens_are_valued_on_the_ledger_and_counted_each_month() {
    let world = World::at("2026-03-31 09:00").await;
    let site = world.site("Kern").await;
    let (clerk, family) = (&site.payment_clerk, site.participant().await);
    let count = async |month: &str, counted: u16| {
        let input = site.here(json!({ "stock": "BUS_TOKEN", "month": month, "counted": counted }));
        clerk
            .does(
                "countSiteStock",
                input,
                "stockCount { opening received disbursed short shortWorth dueOn }",
            )
            .await
    };
    clerk.does("receiveSiteStock", site.here(json!({ "tokens": 120 })), "site { id }").await;
    assert_eq!(count("2026-03", 120).await["short"], 0);
    world.move_to("2026-04-30 09:00");
    clerk.does("receiveSiteStock", site.here(json!({ "tokenRolls": 2 })), "site { id }").await;
    let fare = |quantity: u16| {
        site.here(json!({ "caseId": family.case, "personId": family.person, "method": "BUS_TOKEN", "quantity": quantity, "codes": { "fundCode": "F1" } }))
    };
    assert_eq!(clerk.refused("prepareBusFare", fare(221)).await, ["INSUFFICIENT_FUNDS"]);
    for quantity in [50, 25] {
        site.hand_over(&json!({ "supportPaymentId": clerk.does("prepareBusFare", fare(quantity), "payment { id }").await["id"] })).await;
    }
    assert_eq!(
        clerk.column("supportTransactions", &family.filter(), "amount").await,
        json!(["87.50", "43.75"])
    );
    assert_eq!(
        count("2026-04", 143).await,
        json!({ "opening": 120, "received": 100, "disbursed": 75, "short": 2, "shortWorth": "3.50", "dueOn": "2026-05-07" })
    );
}

#[tokio::test]
async fn a_role_ends_on_its_day_and_fiscal_hears_of_each_change() {
    let world = World::at("2026-04-06 09:00").await;
    let site = world.site("Kern").await;
    let family = site.participant().await;
    let roles = site.manager.node(&site.id, "Site { roles { id kind } }").await["roles"].take();
    assert_eq!(roles[1]["kind"], "CASE_MANAGER");
    site.manager
        .does(
            "endSiteRole",
            json!({ "siteRoleId": roles[1]["id"], "endsOn": "2026-04-05" }),
            "siteRole { id }",
        )
        .await;
    assert_eq!(
        site.desk
            .refused("authorizeSupport", site.request(&family, &[need("ANCILLARY", "10", "CASH")]))
            .await,
        ["SITE_ROLE_REQUIRED"]
    );
    let told = site.desk.fiscal.column("siteAlerts", "kind: ROLE_CHANGED", "id").await;
    site.desk
        .fiscal
        .does(
            "resolveSiteAlert",
            json!({ "siteAlertId": told[5], "resolution": "Noted" }),
            "siteAlert { id }",
        )
        .await;
    assert_eq!(
        site.desk
            .fiscal
            .query("{ siteAlerts(filter: { isResolved: false }) { totalCount } }")
            .await["totalCount"],
        5
    );
}
