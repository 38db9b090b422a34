use super::*;

fn rosa() -> Value {
    json!({ "firstName": "Rosa", "lastName": "Ejemplo", "birthDate": "1950-05-05", "ssn": "321-54-9876", "address": address("12 Invented Street", "95814") })
}

#[tokio::test]
async fn a_referral_becomes_hours_only_when_a_second_person_approves() {
    let (world, office) = county().await;
    let supervisor = world.position(&office, "supervisor", json!({})).await;
    let worker =
        world.position(&office, "social_worker", json!({ "supervisor": supervisor.number })).await;
    let referral = json!({ "organizationId": office.id, "source": "HEALTH_CARE", "details": rosa(), "workerId": worker.id });
    let case = worker
        .user
        .does("recordReferral", referral.clone(), "referral { case { id } }")
        .await["case"]["id"]
        .take();
    let of_case = |more: Value| merged(json!({ "caseId": case }), more);
    assert_eq!(status(&world, &case).await, "REFERRED");
    assert_eq!(worker.user.refused("recordReferral", referral).await, ["CASE_ALREADY_OPEN"]);
    assert_eq!(
        worker
            .user
            .list("caseEvents", "kind: REFERRAL_RECEIVED", "ownerRole dueOn worker { id }")
            .await,
        json!([{ "ownerRole": "social_worker", "dueOn": "2026-03-19", "worker": { "id": worker.id } }])
    );
    let draft = of_case(json!({ "startsOn": "2026-03-01", "needs": moderate() }));
    assert_eq!(worker.user.refused("startAssessment", draft.clone()).await, ["INVALID_TRANSITION"]);

    worker.user.does("takeIhssApplication", of_case(json!({})), "case { id }").await;
    assert_eq!(status(&world, &case).await, "PENDING");
    let draft = worker
        .user
        .does("startAssessment", draft, "assessment { id kind problems { code } }")
        .await;
    assert_eq!(draft["kind"], "INITIAL");
    assert_eq!(codes(&draft["problems"]), ["BEFORE_ELIGIBILITY"]);
    let finding = |from: &str| {
        of_case(
            json!({ "startsOn": from, "category": "AGED", "hasSsi": true, "hasFederalMediCal": true }),
        )
    };
    assert_eq!(
        worker.user.refused("recordIhssEligibility", finding("2025-11-30")).await,
        ["BEFORE_ELIGIBILITY"]
    );
    assert_eq!(
        worker
            .user
            .refused(
                "recordIhssEligibility",
                merged(finding("2025-12-01"), json!({ "livesAtHome": false }))
            )
            .await,
        ["NOT_ELIGIBLE"]
    );
    assert_eq!(worker.user.refused("recordIhssEligibility", finding("2025-12-01")).await, NONE);

    let submit = json!({ "assessmentId": draft["id"] });
    let first = worker.user.does("submitAssessment", submit.clone(), DECISION).await;
    assert_eq!(worker.user.refused("decideApproval", yes(&first)).await, ["SELF_APPROVAL"]);
    assert_eq!(
        worker.user.refused("reviseAssessment", submit.clone()).await,
        ["INVALID_TRANSITION"]
    );
    let no = merged(
        yes(&first),
        json!({ "isApproved": false, "comment": "Look at the laundry again." }),
    );
    supervisor.user.does("decideApproval", no, "approval { id }").await;
    assert_eq!(worker.user.column("assessments", "", "status").await, json!(["DRAFT"]));
    assert_eq!(segments(&world, &case).await, NONE);

    let second = worker.user.does("submitAssessment", submit, DECISION).await;
    supervisor.user.does("decideApproval", yes(&second), "approval { id }").await;
    assert_eq!(
        worker.user.column("caseDecisions", "", "status").await,
        json!(["REJECTED", "APPROVED"])
    );
    assert_eq!(segments(&world, &case).await, ["2026-03-01 PCSP 3521"]);
    assert_eq!(
        worker.user.node(&case, "Case { ihss { status decidedOn reassessBy } }").await["ihss"],
        json!({ "status": "ELIGIBLE", "decidedOn": "2026-03-09", "reassessBy": "2027-03-09" })
    );
    assert_says(
        &latest(&world, &case, "NOA").await,
        &[
            "starting 03/01/2026",
            "Hours each month: 58:41",
            "Making meals: 7:00 - 3:30 - 0:00 = 3:30 (+3:30)",
            "Your right to a hearing",
        ],
    );
    assert_says(&latest(&world, &case, "SOC 2271A").await, &["no more than 14:41"]);
}

#[tokio::test]
async fn a_social_worker_has_no_way_round_approval() {
    let (world, office) = county().await;
    let (worker, applicant) = (
        world.staff("social_worker", "Kern").await,
        world.applicant(&office, "2026-03-01", json!({})).await,
    );
    let job = world.job("Kern", 6000, json!({})).await;
    let direct = [
        (
            "openCase",
            json!({ "personId": job.provider.person, "organizationId": office.id, "startsOn": "2026-03-01" }),
        ),
        (
            "authorizeHours",
            on(
                &job.recipient,
                json!({ "program": "PCSP", "monthlyMinutes": 9000, "startsOn": "2026-03-01" }),
            ),
        ),
        (
            "terminateCase",
            on(&job.recipient, json!({ "startsOn": "2026-03-10", "reason": "Moved" })),
        ),
        (
            "enrollProvider",
            json!({ "personId": applicant.person, "organizationId": office.id, "enrolledOn": "2026-03-01" }),
        ),
        (
            "endAssignment",
            json!({ "assignmentId": job.id, "endsOn": "2026-03-10", "reason": "QUIT" }),
        ),
        (
            "changeProviderTerms",
            json!({ "providerId": job.provider.id, "startsOn": "2026-03-01", "status": "ELIGIBLE" }),
        ),
    ];
    for (mutation, input) in direct {
        assert_eq!(
            error_code(&worker.attempt(mutation, input, "").await),
            "FORBIDDEN",
            "{mutation}"
        );
    }
    let application = worker.column("applications", "", "id").await[0].take();
    let denial = json!({ "applicationId": application, "program": "IHSS", "status": "DENIED", "reason": "No need" });
    assert_eq!(worker.refused("decideApplication", denial).await, ["APPROVAL_REQUIRED"]);
    for subject in ["IHSS_TERMINATION", "SUPPLEMENTAL_PAYMENT"] {
        assert_eq!(
            worker
                .refused(
                    "requestApproval",
                    on(&applicant, json!({ "subject": subject, "summary": "Just this" }))
                )
                .await,
            ["INVALID_INPUT"]
        );
    }
    let asked = worker.does("requestWithdrawal", on(&applicant, json!({})), DECISION).await;
    assert_eq!(
        worker
            .refused(
                "editApproval",
                json!({ "approvalId": asked["approval"]["id"], "summary": "Something harmless" })
            )
            .await,
        ["INVALID_INPUT"]
    );
    assert_eq!(
        worker.refused("requestWithdrawal", on(&applicant, json!({}))).await,
        ["REQUEST_ALREADY_PENDING"]
    );
}

#[tokio::test]
async fn someone_denied_applies_again_under_the_same_number_in_any_county() {
    let (world, kern) = county().await;
    let applicant = world
        .applicant(&kern, "2026-03-01", merged(rosa(), json!({ "language": "Spanish" })))
        .await;
    assert_eq!(
        kern.manager.refused("requestDenial", on(&applicant, json!({ "reason": "OTHER" }))).await,
        ["REQUIRED"]
    );
    sweep(&world, "2026-04-08").await;
    assert_eq!(raised(&world, "APPLICATION_OVERDUE").await, json!([]));
    sweep(&world, "2026-04-09").await;
    assert_eq!(raised(&world, "APPLICATION_OVERDUE").await, json!(["2026-04-09"]));

    let denial = world
        .approved(&kern, "requestDenial", on(&applicant, json!({ "reason": "PAPERWORK_MISSING" })))
        .await;
    assert_eq!(denial["notice"]["language"], "ES");
    assert_says(text(&denial["notice"]["text"]), &["No recibimos los documentos"]);
    assert_eq!(status(&world, &applicant.id).await, "DENIED");

    kern.manager.does("takeIhssApplication", on(&applicant, json!({})), "case { id }").await;
    assert_eq!(
        kern.manager.column("applications", "", "kind").await,
        json!(["NEW", "REAPPLICATION"])
    );
    let level =
        json!({ "organizationId": kern.county, "subject": "IHSS_WITHDRAWAL", "level": "NONE" });
    assert_eq!(kern.manager.refused("setApprovalLevel", level).await, NONE);
    assert_eq!(
        kern.manager.does("requestWithdrawal", on(&applicant, json!({})), DECISION).await["status"],
        "APPROVED"
    );
    assert_eq!(status(&world, &applicant.id).await, "WITHDRAWN");

    let napa = world.office("Napa").await;
    let referral = json!({ "organizationId": napa.id, "source": "APPLICANT", "details": rosa() });
    let there = napa
        .manager
        .does("recordReferral", referral, "referral { case { number person { id } } }")
        .await;
    assert_eq!(
        there["case"],
        kern.manager.node(&applicant.id, "Case { number person { id } }").await
    );
    assert_eq!(
        kern.manager.refused("takeIhssApplication", on(&applicant, json!({}))).await,
        ["CASE_ALREADY_OPEN"]
    );
}

#[tokio::test]
async fn workers_are_suggested_by_language_then_zip_then_load_and_a_caseload_moves_whole() {
    let (world, office) = county().await;
    let hire = async |details: Value| {
        world
            .position(&office, "social_worker", merged(json!({ "programs": ["IHSS"] }), details))
            .await
    };
    let (busy, idle) = (hire(json!({})).await, hire(json!({})).await);
    let (near, fluent) =
        (hire(json!({ "zips": ["95814"] })).await, hire(json!({ "languages": ["es"] })).await);
    let spanish = world.applicant(&office, "2026-03-01", json!({ "language": "Spanish" })).await;
    let english = world.applicant(&office, "2026-03-01", json!({})).await;
    for recipient in [&spanish, &english] {
        office
            .manager
            .does("assignCaseWorker", on(recipient, json!({ "workerId": busy.id })), "case { id }")
            .await;
    }
    let ranked = office
        .manager
        .query(&format!(
            "{{ suggestWorkers(caseId: {}) {{ openCases worker {{ id }} }} }}",
            spanish.id
        ))
        .await;
    assert_eq!(each(&each(&ranked, "worker"), "id"), json!([fluent.id, near.id, idle.id, busy.id]));
    assert_eq!(ranked[3]["openCases"], 2);

    office
        .manager
        .does(
            "moveCaseload",
            json!({ "workerId": busy.id, "successorIds": [near.id, fluent.id] }),
            "worker { id }",
        )
        .await;
    for (recipient, worker) in [(&spanish, &fluent), (&english, &near)] {
        assert_eq!(
            office.manager.node(&recipient.id, "Case { ihss { worker { id } } }").await["ihss"]["worker"]
                ["id"],
            worker.id
        );
    }
    assert_eq!(
        office.manager.column("caseEvents", &format!("workerId: {}", busy.id), "kind").await,
        json!([])
    );
}

#[tokio::test]
async fn companion_cases_are_linked_and_unlinked_both_ways_within_ones_scope() {
    let (world, kern) = county().await;
    let (ana, ben, stranger) = (
        world.recipient("Kern", 600).await,
        world.recipient("Kern", 600).await,
        world.recipient("Napa", 600).await,
    );
    let noted = async |it: &Party| {
        kern.manager.node(&it.id, "Case { ihss { isDisasterRisk companionCases { id } } }").await["ihss"].take()
    };
    kern.manager
        .does(
            "updateIhssCase",
            on(&ana, json!({ "isDisasterRisk": true, "companionCaseIds": [ben.id] })),
            "case { id }",
        )
        .await;
    assert_eq!(
        noted(&ben).await,
        json!({ "isDisasterRisk": false, "companionCases": [{ "id": ana.id }] })
    );
    for (companion, code) in [(&stranger, "NOT_FOUND"), (&ana, "INVALID_INPUT")] {
        assert_eq!(
            kern.manager
                .refused("updateIhssCase", on(&ana, json!({ "companionCaseIds": [companion.id] })))
                .await,
            [code]
        );
    }
    kern.manager
        .does("updateIhssCase", on(&ben, json!({ "companionCaseIds": [] })), "case { id }")
        .await;
    assert_eq!(noted(&ana).await, json!({ "isDisasterRisk": true, "companionCases": [] }));
    assert_eq!(items(&world.audit("updateIhssCase").await).len(), 4);
}
