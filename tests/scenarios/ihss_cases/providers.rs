use super::*;

async fn standing(world: &World, provider: &Value) -> Value {
    world.admin.node(provider, "Provider { standing }").await["standing"].take()
}

/// Takes every step on one day, and gives the input that completes the enrollment.
async fn take_steps(office: &Office, person: &Value, day: &str) -> Value {
    let steps = json!({
        "personId": person, "organizationId": office.county,
        "formSignedOn": day, "orientedOn": day, "agreementSignedOn": day, "backgroundClearedOn": day,
    });
    office
        .manager
        .does("recordSsnCheck", json!({ "personId": person, "matched": true }), "person { id }")
        .await;
    json!({ "providerEnrollmentId": office.manager.does("recordEnrollmentSteps", steps, "enrollment { id }").await["id"] })
}

#[tokio::test]
async fn a_provider_is_eligible_after_every_step_and_inactive_after_their_last_job() {
    let (world, office) = county().await;
    let (person, coordinator) =
        (world.person("Kern", json!({})).await, world.staff("provider_coordinator", "Kern").await);
    let begun = json!({ "personId": person, "organizationId": office.county, "formSignedOn": "2026-03-02" });
    let begun = coordinator.does("recordEnrollmentSteps", begun, "enrollment { id }").await;
    assert_eq!(
        coordinator
            .refused("completeEnrollment", json!({ "providerEnrollmentId": begun["id"] }))
            .await,
        ["ENROLLMENT_INCOMPLETE"; 4]
    );
    let complete = take_steps(&office, &person, "2026-03-06").await;
    let provider = coordinator
        .does("completeEnrollment", complete.clone(), "provider { id enrolledOn standing }")
        .await;
    assert_eq!(
        json!([provider["enrolledOn"], provider["standing"]]),
        json!(["2026-03-09", "ELIGIBLE"])
    );
    assert_eq!(coordinator.refused("completeEnrollment", complete).await, ["INVALID_TRANSITION"]);

    let recipient = world.recipient("Kern", 6000).await;
    let hire = |from: &str| {
        on(
            &recipient,
            json!({ "providerId": provider["id"], "relationship": "OTHER", "startsOn": from }),
        )
    };
    let job = coordinator.does("assignProvider", hire("2026-03-09"), "assignment { id }").await;
    let asked = coordinator
        .does(
            "requestAssignmentEnd",
            json!({ "assignmentId": job["id"], "endsOn": "2026-03-20", "reason": "QUIT" }),
            "decision { id }",
        )
        .await;
    assert_eq!(raised(&world, "NO_PROVIDER_LEFT").await, json!([]));
    let asked = office.manager.node(&asked["id"], "CaseDecision { approval { id } }").await;
    office.manager.does("decideApproval", yes(&asked), "approval { id }").await;
    sweep(&world, "2026-03-23").await;
    assert_eq!(raised(&world, "NO_PROVIDER_LEFT").await, json!(["2026-03-21"]));
    assert_eq!(standing(&world, &provider["id"]).await, "INACTIVE");
    coordinator.does("assignProvider", hire("2026-03-23"), "assignment { id }").await;
    assert_eq!(standing(&world, &provider["id"]).await, "ELIGIBLE");
}

#[tokio::test]
async fn an_excluded_provider_gets_no_hours_until_reinstated_and_enrolled_again() {
    let (world, office) = county().await;
    let (job, other) =
        (world.job("Kern", 6000, json!({})).await, world.recipient("Kern", 6000).await);
    let exclusion = json!({ "personId": job.provider.person, "organizationId": office.county, "reason": "CONVICTION", "startsOn": "2026-03-09" });
    let exclusion = office.manager.does("excludeProvider", exclusion, "exclusion { id }").await;
    assert_eq!(standing(&world, &job.provider.id).await, "INELIGIBLE");
    assert_eq!(
        office.manager.list("caseEvents", "kind: PROVIDER_INELIGIBLE", "person { id }").await,
        json!([{ "person": { "id": job.recipient.person } }])
    );
    let hire = on(
        &other,
        json!({ "providerId": job.provider.id, "relationship": "OTHER", "startsOn": "2026-06-01" }),
    );
    assert_eq!(
        office.manager.refused("assignProvider", hire.clone()).await,
        ["PROVIDER_INELIGIBLE"]
    );

    world.move_to("2026-06-01 09:00");
    let complete = take_steps(&office, &job.provider.person, "2026-05-28").await;
    assert_eq!(
        office.manager.refused("completeEnrollment", complete.clone()).await,
        ["PROVIDER_INELIGIBLE"]
    );
    office
        .manager
        .does(
            "endExclusion",
            json!({ "providerExclusionId": exclusion["id"], "reinstatedOn": "2026-06-01" }),
            "exclusion { id }",
        )
        .await;
    let provider = office
        .manager
        .does("completeEnrollment", complete, "provider { id terms { status } }")
        .await;
    assert_eq!(provider["id"], job.provider.id);
    assert_eq!(each(&provider["terms"], "status"), json!(["ELIGIBLE", "INELIGIBLE", "ELIGIBLE"]));
    assert_eq!(office.manager.refused("assignProvider", hire).await, NONE);
}

#[tokio::test]
async fn shares_stay_within_the_month_and_are_scaled_when_it_changes() {
    let (world, _) = county().await;
    let (recipient, mut jobs) = (world.recipient("Kern", 6000).await, Vec::new());
    for minutes in [3000, 2000, 1000] {
        jobs.push(
            world
                .assign(
                    &recipient,
                    &world.provider("Kern").await,
                    json!({ "monthlyMinutes": minutes }),
                )
                .await,
        );
    }
    let fourth = json!({ "providerId": world.provider("Kern").await.id, "relationship": "OTHER", "startsOn": "2026-03-01", "monthlyMinutes": 1 });
    assert_eq!(
        world.admin.refused("assignProvider", on(&recipient, fourth)).await,
        ["OVER_ASSIGNED"]
    );

    world.authorize(&recipient, json!({ "monthlyMinutes": 7001, "startsOn": "2026-04-01" })).await;
    for (job, shares) in jobs.iter().zip([[3000, 3500], [2000, 2334], [1000, 1167]]) {
        assert_eq!(
            each(
                &world.admin.node(&job.id, "Assignment { terms { monthlyMinutes } }").await["terms"],
                "monthlyMinutes"
            ),
            json!(shares)
        );
    }
    assert_eq!(raised(&world, "SHARES_NEED_CHECKING").await, json!(["2026-04-01"]));

    let change =
        |more: Value| merged(json!({ "assignmentId": jobs[0].id, "startsOn": "2026-04-01" }), more);
    assert_eq!(
        world
            .admin
            .refused("changeAssignmentTerms", change(json!({ "monthlyMinutes": 3501 })))
            .await,
        ["OVER_ASSIGNED"]
    );
    assert_eq!(
        world.admin.refused("changeAssignmentTerms", change(json!({ "onLeave": true }))).await,
        NONE
    );
    sweep(&world, "2026-05-04").await;
    assert_eq!(raised(&world, "PROVIDER_ON_LEAVE").await, json!(["2026-05-01"]));
    assert_eq!(
        world.admin.node(&recipient.id, "Case { ihss { providers unassignedMinutes } }").await["ihss"],
        json!({ "providers": 2, "unassignedMinutes": 3500 })
    );
}
