//! Authorizing and paying supportive services. The limits are the shipped ones.

use crate::support::{Value, World, address, cents, each, items, json, merged, need, text};

const NOW: &str = "2026-04-06 09:00";

fn decision(authorization: &Value) -> Value {
    json!({ "approvalId": authorization["approval"]["id"], "isApproved": true })
}

#[tokio::test]
async fn more_than_200_dollars_needs_a_supervisor_however_it_is_split() {
    let world = World::at(NOW).await;
    let site = world.site("Kern").await;
    let status = async |family, amount| {
        site.authorize(family, &[need("ANCILLARY", amount, "WARRANT")]).await["status"].take()
    };
    let families = [site.participant().await, site.participant().await, site.participant().await];
    assert_eq!(status(&families[0], "200.00").await, "AUTHORIZED");
    assert_eq!(status(&families[1], "200.01").await, "PENDING_APPROVAL");
    assert_eq!(
        [status(&families[2], "150.00").await, status(&families[2], "100.00").await],
        ["AUTHORIZED", "PENDING_APPROVAL"]
    );

    let waiting = site
        .desk
        .worker
        .user
        .list("supportAuthorizations", &families[1].filter(), "id approval { id } lines { id }")
        .await[0]
        .take();
    assert_eq!(
        site.desk
            .refused("queueSupportPayment", json!({ "lineIds": each(&waiting["lines"], "id") }))
            .await,
        ["APPROVAL_REQUIRED"]
    );
    site.approve(&waiting).await;
    let changed = merged(
        site.request(&families[1], &[need("ANCILLARY", "210", "WARRANT")]),
        json!({ "replacesId": waiting["id"] }),
    );
    assert_eq!(
        site.desk.does("authorizeSupport", changed, "authorization { status }").await["status"],
        "PENDING_APPROVAL"
    );
    assert_eq!(
        site.desk
            .worker
            .user
            .column("supportAuthorizations", &families[1].filter(), "status")
            .await,
        json!(["CANCELLED", "PENDING_APPROVAL"])
    );
}

#[tokio::test]
async fn nobody_has_two_parts_in_one_payment_and_each_attempt_is_audited() {
    let world = World::at(NOW).await;
    let site = world.site("Kern").await;
    let family = site.participant().await;
    let alternate = world.position(&site.desk.office, "eligibility_worker", json!({})).await;
    site.appoint(&alternate, "DESIGNATED_ALTERNATE").await;
    let away =
        json!({ "username": alternate.username, "startsOn": "2026-04-06", "endsOn": "2026-04-10" });
    site.supervisor.does("delegateApprovals", away, "delegation { id }").await;
    let own = alternate
        .user
        .does(
            "authorizeSupport",
            site.request(&family, &[need("TRANSPORTATION", "300", "WARRANT")]),
            "authorization { approval { id } }",
        )
        .await;
    assert_eq!(alternate.user.refused("decideApproval", decision(&own)).await, ["SELF_APPROVAL"]);
    let anothers = site.authorize(&family, &[need("ANCILLARY", "210", "CHECK")]).await;
    assert_eq!(
        world
            .position(&site.desk.office, "eligibility_supervisor", json!({}))
            .await
            .user
            .refused("decideApproval", decision(&anothers))
            .await,
        ["SITE_ROLE_REQUIRED"]
    );
    alternate.user.does("decideApproval", decision(&anothers), "approval { id }").await;

    let lines = json!({ "lineIds": each(&anothers["lines"], "id") });
    assert_eq!(
        world.admin.refused("prepareSupportPayment", lines.clone()).await,
        ["SITE_ROLE_REQUIRED"]
    );
    site.appoint(&site.desk.worker, "PAYMENT_CLERK").await;
    assert_eq!(site.desk.refused("prepareSupportPayment", lines).await, ["SEPARATION_OF_DUTIES"]);
    let check = site.prepare(&anothers["lines"][0]).await;
    let hand_over =
        merged(check.clone(), json!({ "isSignedFor": true, "identification": "PHOTO_ID" }));
    assert_eq!(
        site.issuance_clerk.refused("handOverSupportPayment", hand_over.clone()).await,
        ["INVALID_TRANSITION"]
    );
    site.supervisor.does("signSupportCheck", check.clone(), "payment { id }").await;
    assert_eq!(
        site.payment_clerk.refused("handOverSupportPayment", hand_over).await,
        ["SEPARATION_OF_DUTIES"]
    );
    assert_eq!(site.hand_over(&check).await["status"], "POSTED");
    assert_eq!(items(&world.audit("dutyRefused").await).len(), 5);
}

#[tokio::test]
async fn past_the_ancillary_maximum_a_supervisor_must_raise_it() {
    let world = World::at(NOW).await;
    let site = world.site("Kern").await;
    let (within, over) = (site.participant().await, site.participant().await);
    for family in [&within, &over] {
        site.approve(&site.authorize(family, &[need("ANCILLARY", "520", "WARRANT")]).await).await;
    }
    world.move_to("2026-04-07 09:00");
    assert_eq!(
        site.authorize(&within, &[need("ANCILLARY", "80.00", "WARRANT")]).await["status"],
        "AUTHORIZED"
    );
    let asked = site.authorize(&over, &[need("ANCILLARY", "80.01", "WARRANT")]).await;
    assert_eq!(
        (&asked["status"], &asked["isOverMaximum"]),
        (&json!("PENDING_APPROVAL"), &json!(true))
    );
    assert_eq!(
        site.supervisor.refused("decideApproval", decision(&asked)).await,
        ["ANCILLARY_MAXIMUM"]
    );
    let raise = site.here(json!({ "caseId": over.case, "personId": over.person, "maximum": "700", "reason": "Tools for a new job" }));
    assert_eq!(
        site.desk.refused("raiseAncillaryMaximum", raise.clone()).await,
        ["SITE_ROLE_REQUIRED"]
    );
    site.supervisor.does("raiseAncillaryMaximum", raise, "ancillaryMaximum { id }").await;
    site.approve(&asked).await;
}

#[tokio::test]
async fn cash_and_checks_keep_to_their_limits_and_a_duplicate_needs_a_reason() {
    let world = World::at(NOW).await;
    let site = world.site("Kern").await;
    let family = site.participant().await;
    let refused =
        async |line| site.desk.refused("authorizeSupport", site.request(&family, &[line])).await;
    for (amount, method) in
        [("25.01", "CASH"), ("4.99", "CHECK"), ("250.01", "CHECK"), ("400", "CHECK")]
    {
        assert_eq!(
            refused(need("ANCILLARY", amount, method)).await,
            ["LIMIT_EXCEEDED"],
            "{amount}"
        );
    }
    let split = site
        .authorize(&family, &[need("ANCILLARY", "250", "CHECK"), need("ANCILLARY", "150", "CHECK")])
        .await;
    assert_eq!(split["status"], "PENDING_APPROVAL");
    site.approve(&split).await;
    assert_eq!(
        site.payment_clerk
            .refused("prepareSupportPayment", json!({ "lineIds": each(&split["lines"], "id") }))
            .await,
        ["LIMIT_EXCEEDED"]
    );
    for (line, number) in items(&split["lines"]).iter().zip(["1001", "1002"]) {
        let check = site.prepare(line).await;
        site.supervisor.does("signSupportCheck", check.clone(), "payment { id }").await;
        let handed = site.hand_over(&check).await;
        assert_eq!(
            (&handed["number"], &handed["expiresOn"]),
            (&json!(number), &json!("2026-05-06"))
        );
    }
    assert_eq!(
        site.supervisor.node(&split["id"], "SupportAuthorization { status }").await["status"],
        "PAID"
    );
    assert_eq!(
        site.supervisor.column("supportTransactions", &family.filter(), "ancillaryTotal").await,
        json!(["250.00", "400.00"])
    );

    site.pay(&family, need("TRANSPORTATION", "10", "CASH")).await;
    assert_eq!(refused(need("CHILD_CARE", "15.01", "CASH")).await, ["LIMIT_EXCEEDED"]);
    assert_eq!(refused(need("TRANSPORTATION", "10", "CASH")).await, ["POSSIBLE_DUPLICATE"]);
    let again = merged(
        site.request(&family, &[need("TRANSPORTATION", "10", "CASH")]),
        json!({ "duplicateReason": "A second trip", "idempotencyKey": "trip" }),
    );
    assert_eq!(
        site.desk.does("authorizeSupport", again.clone(), "authorization { id }").await,
        site.desk.does("authorizeSupport", again, "authorization { id }").await
    );
    let stranger = world.family(&site.desk.office, &["CW"], json!({})).await;
    assert_eq!(
        site.desk
            .refused(
                "authorizeSupport",
                site.request(&stranger, &[need("ANCILLARY", "10", "CASH")])
            )
            .await,
        ["NOT_ELIGIBLE"]
    );
}

#[tokio::test]
async fn a_check_waits_for_a_posting_day_expires_and_is_voided_when_it_comes_back() {
    let world = World::at("2026-04-28 09:00").await;
    let site = world.site("Kern").await;
    world.policy("non_posting_days", "", "3").await;
    let family = site.participant().await;
    let (_, check) = site.pay(&family, need("ANCILLARY", "90", "CHECK")).await;
    let status = async || {
        site.supervisor.node(&check["id"], "SupportPayment { status }").await["status"].take()
    };
    for (day, expected, posted) in [
        ("2026-04-30", "ISSUED", 0),
        ("2026-05-01", "POSTED", 9000),
        ("2026-05-28", "POSTED", 9000),
        ("2026-05-29", "EXPIRED", 9000),
    ] {
        world.night(day).await;
        assert_eq!(
            (status().await, world.balance("SUPPORTIVE_SERVICES").await),
            (json!(expected), posted),
            "{day}"
        );
    }
    let cashed = json!({ "supportPaymentId": check["id"], "cashedOn": "2026-05-29" });
    assert_eq!(site.desk.fiscal.refused("recordCheckCashed", cashed).await, ["INVALID_INPUT"]);
    let back = json!({ "supportPaymentId": check["id"], "number": "1001", "amount": "90", "reason": "Not needed" });
    site.desk.fiscal.does("cancelSupportPayment", back, "payment { id }").await;
    assert_eq!((status().await, world.balance("SUPPORTIVE_SERVICES").await), (json!("VOID"), 0));
}

#[tokio::test]
async fn a_warrant_is_batched_held_and_reissued_once_and_the_claiming_report_equals_the_ledger() {
    let world = World::at(NOW).await;
    let site = world.site("Kern").await;
    let (desk, family) = (&site.desk, site.participant().await);
    world.policy("state_pin", "15 WTW F1", "00612").await;
    let vendor = json!({ "countyId": desk.office.county, "name": "Sample Boots", "address": address("5 Sample Way", "95814") });
    let vendor = json!({ "payee": "VENDOR_FOR", "vendorId": desk.fiscal.does("recordVendor", vendor, "vendor { id }").await["id"] });
    let mut queued = Vec::new();
    for amount in ["60", "40"] {
        queued.push(
            site.queue(
                &site
                    .authorize(
                        &family,
                        &[merged(need("ANCILLARY", amount, "WARRANT"), vendor.clone())],
                    )
                    .await,
            )
            .await,
        );
    }
    assert_eq!(queued[0], queued[1], "one warrant for one payee and reference");
    let unclaimed = merged(
        need("TRANSPORTATION", "7", "EBT"),
        json!({ "codes": { "fundCode": "F2", "payCode": "l2" } }),
    );
    site.queue(&site.authorize(&family, &[unclaimed]).await).await;
    let mistake =
        site.queue(&site.authorize(&family, &[need("CHILD_CARE", "30", "WARRANT")]).await).await;
    desk.does(
        "withdrawSupportPayment",
        json!({ "supportPaymentId": mistake, "reason": "Wrong week" }),
        "payment { id }",
    )
    .await;
    world.night("2026-04-06").await;

    let it = json!({ "supportPaymentId": queued[0] });
    world.move_to("2026-04-07 11:59");
    let held = desk
        .does("holdSupportWarrant", it.clone(), "payment { status number madeOutTo lines { id } }")
        .await;
    assert_eq!(
        (&held["status"], &held["madeOutTo"]),
        (&json!("HELD"), &json!("Sample Boots FOR Ana Ejemplo"))
    );
    let back = merged(
        it,
        json!({ "number": held["number"], "amount": "100", "reason": "Torn", "isReissued": true }),
    );
    assert_eq!(
        desk.fiscal
            .refused("cancelSupportPayment", merged(back.clone(), json!({ "amount": "10" })))
            .await,
        ["INVALID_INPUT"]
    );
    let new = desk
        .fiscal
        .does("cancelSupportPayment", back.clone(), "payment { id reissueOf { id } }")
        .await;
    assert_eq!(new["reissueOf"]["id"], queued[0]);
    assert_eq!(desk.fiscal.refused("cancelSupportPayment", back).await, ["INVALID_TRANSITION"]);
    world.night("2026-04-07").await;
    world.move_to("2026-04-08 12:00");
    assert_eq!(
        desk.refused("holdSupportWarrant", json!({ "supportPaymentId": new["id"] })).await,
        ["INVALID_TRANSITION"]
    );
    let adjustment =
        json!({ "supportLineId": held["lines"][0]["id"], "amount": "-5", "reason": "A rebate" });
    assert_eq!(
        desk.fiscal.does("adjustSupportLine", adjustment, "transaction { ancillaryTotal }").await["ancillaryTotal"],
        "95.00"
    );

    let number = desk.fiscal.node(&new["id"], "SupportPayment { number }").await["number"].take();
    world
        .admin
        .load(
            "cleared-warrants",
            format!("warrant_number,amount,cleared_on\n{},100,2026-04-08", text(&number)),
        )
        .await;
    let cashed = json!({ "supportPaymentId": new["id"], "number": number, "amount": "100", "reason": "Torn" });
    assert_eq!(desk.fiscal.refused("cancelSupportPayment", cashed).await, ["WARRANT_CASHED"]);

    desk.office.manager.snapshot().await;
    let rows = desk
        .fiscal
        .report_rows("service_payment_claiming", &[("from", "2026-04-01"), ("to", "2026-04-30")])
        .await;
    assert_eq!(
        each(&rows, "amount"),
        json!(["60.00", "40.00", "-60.00", "-40.00", "60.00", "40.00", "-5.00"])
    );
    assert_eq!(
        (&rows[0]["state_pin"], &rows[0]["pay_code"], &rows[0]["case_name"]),
        (&json!("00612"), &Value::Null, &json!("Ejemplo, Ana"))
    );
    assert_eq!(
        items(&rows).iter().map(|row| cents(&row["amount"])).sum::<i64>() + 700,
        world.balance("SUPPORTIVE_SERVICES").await
    );
}

#[tokio::test]
async fn an_overpayment_is_repaid_up_to_its_balance_and_goes_to_fiscal_on_a_transmittal() {
    let world = World::at(NOW).await;
    let site = world.site("Kern").await;
    let (desk, family, clerk) = (&site.desk, site.participant().await, &site.payment_clerk);
    let (line, _) = site.pay(&family, need("ANCILLARY", "90", "CHECK")).await;
    let owed = |amount: &str| json!({ "supportLineId": line, "amount": amount });
    assert_eq!(desk.refused("raiseSupportOverpayment", owed("90.01")).await, ["INVALID_INPUT"]);
    let account = desk.does("raiseSupportOverpayment", owed("90"), "recoveryAccount { id }").await;
    assert!(desk.notice(&account["id"], "RecoveryAccount").await.contains("You owe $90.00"));

    let repayment = |amount| merged(site.here(owed(amount)), json!({ "form": "CA" }));
    assert_eq!(
        site.issuance_clerk.refused("takeRepayment", repayment("40")).await,
        ["SITE_ROLE_REQUIRED"]
    );
    let slip = clerk.does("takeRepayment", repayment("4"), "receipt { id }").await;
    clerk
        .does(
            "voidReceipt",
            json!({ "receiptId": slip["id"], "reason": "Mistyped" }),
            "receipt { id }",
        )
        .await;
    let receipt = clerk
        .does(
            "takeRepayment",
            repayment("40"),
            "receipt { number balance transmittal { id total } }",
        )
        .await;
    assert_eq!(
        (&receipt["number"], &receipt["balance"], &receipt["transmittal"]["total"]),
        (&json!(2), &json!("50.00"), &json!("40.00"))
    );
    assert_eq!(clerk.refused("takeRepayment", repayment("60")).await, ["INVALID_INPUT"]);
    assert_eq!(clerk.node(&site.id, "Site { cash }").await["cash"], "500.00");
    assert_eq!(world.balance("BENEFITS_RECEIVABLE").await, 5000);

    let it = json!({ "transmittalId": receipt["transmittal"]["id"] });
    assert_eq!(clerk.refused("sendTransmittal", it.clone()).await, ["REQUIRED"]);
    clerk
        .does(
            "sendTransmittal",
            merged(it.clone(), json!({ "carrier": "County courier" })),
            "transmittal { id }",
        )
        .await;
    desk.fiscal
        .does("acknowledgeTransmittal", merged(it, json!({ "total": "40" })), "transmittal { id }")
        .await;
    assert_eq!(
        clerk.does("takeRepayment", repayment("50"), "receipt { transmittal { number } }").await["transmittal"]
            ["number"],
        2
    );
    assert_eq!(
        desk.fiscal.column("transmittals", "isAcknowledged: false", "total").await,
        json!(["50.00"])
    );
}
