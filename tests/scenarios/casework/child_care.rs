use super::*;

#[tokio::test]
async fn a_request_opens_the_program_and_the_program_follows_it() {
    let (world, office, worker, family) = desk(&["CW"], json!({})).await;
    let child = world
        .relative(
            &office,
            &family,
            "CW",
            json!({ "firstName": "Leo", "birthDate": "2022-01-05", "gender": "MALE" }),
        )
        .await;
    let (first, second) = (
        world.position(&office, "child_care_agency", json!({})).await,
        world.position(&office, "child_care_agency", json!({})).await,
    );
    let standing = async || {
        let case = worker
            .user
            .node(&family.case, "Case { programs { program status worker { id } } }")
            .await;
        let care = items(&case["programs"]).iter().find(|on| on["program"] == "CC").unwrap();
        json!([care["status"], care["worker"]["id"]])
    };

    let request = json!({ "caseId": family.case, "childIds": [child], "requestedOn": "2026-03-16", "workerId": first.id });
    let no_cash = world.family(&office, &["CF"], json!({})).await;
    let elsewhere = merged(request.clone(), json!({ "caseId": no_cash.case }));
    assert_eq!(
        worker.user.refused("requestChildCare", elsewhere).await,
        ["CALWORKS_REQUIRED", "NOT_FOUND"]
    );
    let id =
        worker.user.does("requestChildCare", request.clone(), "request { id }").await["id"].take();
    assert_eq!(standing().await, json!(["PENDING", first.id]));
    assert_eq!(
        worker.user.column("journalEntries", "category: CHILD_CARE", "longText").await,
        json!(["Care from 03/16/2026 for Ejemplo, Leo 4M."])
    );
    assert_eq!(worker.user.refused("requestChildCare", request).await, ["REQUEST_ALREADY_PENDING"]);

    let step = |status: &str| json!({ "childCareRequestId": id, "status": status });
    let change = async |to: &Position| {
        let input = json!({ "childCareRequestId": id, "workerId": to.id });
        worker.user.does("changeChildCareAgency", input, "request { status }").await["status"]
            .take()
    };
    first.user.does("moveChildCareRequest", step("PENDING_IN_PROGRESS"), "request { id }").await;
    assert_eq!(change(&second).await, "PENDING");
    second.user.does("moveChildCareRequest", step("APPROVED"), "request { id }").await;
    assert_eq!(standing().await, json!(["ACTIVE", second.id]));
    assert_eq!(change(&first).await, "APPROVED");
    assert_eq!(standing().await, json!(["ACTIVE", first.id]));
    assert_eq!(
        first.user.refused("moveChildCareRequest", step("DENIED")).await,
        ["INVALID_TRANSITION"]
    );

    let care = |funding: &str| json!({ "caseId": family.case, "personId": child, "funding": funding, "startsOn": "2026-03-16", "endsOn": "2026-09-15" });
    assert_eq!(
        first.user.refused("authorizeChildCare", care("CAPP")).await,
        ["FUNDING_SOURCE_NOT_ALLOWED"]
    );
    first.user.does("authorizeChildCare", care("STAGE_1"), "authorization { id }").await;
    assert_eq!(
        worker.user.does("authorizeChildCare", care("CAPP"), "authorization { funding }").await["funding"],
        "CAPP"
    );
}
