use crate::support::{World, address, json, merged};

#[tokio::test]
async fn an_auxiliary_payment_is_issued_each_month_until_it_is_shortened() {
    let world = World::at("2026-04-01 09:00").await;
    let desk = world.desk("Kern").await;
    let supervisor = world.position(&desk.office, "eligibility_supervisor", json!({})).await.user;
    let family = world.family(&desk.office, &["CW"], json!({})).await;
    let vendor = json!({ "countyId": desk.office.county, "name": "Example Rentals", "address": address("5 Sample Way", "95814") });
    let id = desk.fiscal.does("recordVendor", vendor.clone(), "vendor { id }").await["id"].take();
    let rent = json!({ "caseId": family.case, "program": "CW", "aidCode": "30", "amount": "250", "vendorId": id, "method": "WARRANT", "beginMonth": "2026-04", "endMonth": "2026-07", "businessDay": 2 });
    for (change, code) in [
        (json!({ "method": "EBT" }), "EBT_NOT_ALLOWED"),
        (json!({ "endMonth": "2027-05" }), "SPAN_TOO_LONG"),
        (json!({ "endMonth": "2026-03" }), "END_BEFORE_BEGIN"),
        (json!({ "program": "CP" }), "PROGRAM_NOT_ACTIVE"),
    ] {
        assert_eq!(
            desk.refused("requestAuxiliaryPayment", merged(rent.clone(), change)).await,
            [code]
        );
    }
    let asked =
        desk.does("requestAuxiliaryPayment", rent, "auxiliaryPayment { id approval { id } }").await;
    world.night("2026-04-02").await;
    assert!(desk.paid(&family).await.is_empty());
    supervisor
        .does(
            "decideApproval",
            json!({ "approvalId": asked["approval"]["id"], "isApproved": true }),
            "approval { id }",
        )
        .await;
    world.night("2026-04-03").await;
    let warrant = world.admin.list("issuances", "", "disbursements { madeOutTo }").await;
    assert_eq!(warrant[0]["disbursements"][0]["madeOutTo"], "Example Rentals");

    desk.fiscal
        .does(
            "recordVendor",
            merged(vendor, json!({ "vendorId": id, "isSuspended": true })),
            "vendor { id }",
        )
        .await;
    world.night("2026-05-04").await;
    assert_eq!(desk.issuances(&family, "skipReason").await[1]["skipReason"], "VENDOR_SUSPENDED");
    let it = json!({ "auxiliaryPaymentId": asked["id"] });
    assert_eq!(desk.refused("voidAuxiliaryPayment", it.clone()).await, ["INVALID_TRANSITION"]);
    desk.does(
        "changeAuxiliaryPayment",
        merged(it, json!({ "endMonth": "2026-04" })),
        "auxiliaryPayment { id }",
    )
    .await;
    world.night("2026-06-05").await;
    assert_eq!(desk.paid(&family).await, ["2026-04 ISSUED 250.00", "2026-05 CANCELLED 250.00"]);

    let void =
        json!({ "issuanceId": desk.issuances(&family, "id").await[0]["id"], "reason": "Returned" });
    desk.fiscal.does("voidIssuance", void, "issuance { id }").await;
    assert_eq!((world.balance("BENEFITS").await, world.balance("DUE_FROM_FEDERAL").await), (0, 0));
}
