use super::*;

#[tokio::test]
async fn a_draft_says_what_stops_it_and_is_refused_until_that_is_put_right() {
    let (world, office) = county().await;
    let child = world.applicant(&office, "2026-03-01", json!({ "birthDate": "2015-01-01" })).await;
    let draft = office
        .manager
        .does(
            "startAssessment",
            on(&child, json!({ "startsOn": "2026-03-01" })),
            "assessment { id }",
        )
        .await;
    let revision = |needs: Value| json!({ "assessmentId": draft["id"], "needs": needs });
    let bathing = |more: Value| {
        World::needs(json!([merged(json!({ "service": "BATHING", "needMinutes": 189 }), more)]))
    };
    let with = |service: &str| World::needs(json!([{ "service": service, "needMinutes": 60 }]));
    let mut misranked = bathing(json!({}));
    misranked["ranks"][1] = json!({ "function": "SHOPPING", "rank": 2 });
    let drafts = [
        (misranked, &["RANK_INVALID"][..]),
        (with("RESPIRATION"), &["RANK_ONE"]),
        (with("DOMESTIC"), &["MINOR_SERVICE"]),
        (bathing(json!({ "needMinutes": 190 })), &["JUSTIFICATION_REQUIRED"]),
        (bathing(json!({ "needMinutes": 30, "daysPerWeek": 7 })), &["JUSTIFICATION_REQUIRED"]),
        (merged(bathing(json!({})), json!({ "advancePay": true })), &["ADVANCE_NOT_ALLOWED"]),
        // 189 minutes a week are 818 a month.
        (
            merged(bathing(json!({})), json!({ "contractorMinutes": 800, "homemakerMinutes": 19 })),
            &["OVER_ASSIGNED"],
        ),
    ];
    for (needs, expected) in drafts {
        let saved = office
            .manager
            .does("reviseAssessment", revision(needs), "assessment { problems { code } }")
            .await;
        assert_eq!(codes(&saved["problems"]), expected);
        assert_eq!(
            office
                .manager
                .refused("submitAssessment", json!({ "assessmentId": draft["id"] }))
                .await,
            expected
        );
    }
    assert_eq!(
        office
            .manager
            .refused("reviseAssessment", revision(bathing(json!({ "sharedBy": 2 }))))
            .await,
        ["INVALID_INPUT"]
    );

    let justified =
        bathing(json!({ "needMinutes": 200, "justification": "Two baths on school days." }));
    let selection =
        "assessment { figures { hours { monthlyMinutes } explanation { usesUnverifiedRule } } }";
    let saved = office
        .manager
        .does(
            "reviseAssessment",
            revision(merged(justified, json!({ "homemakerMinutes": 66 }))),
            selection,
        )
        .await;
    assert_eq!(
        saved["figures"],
        json!({ "hours": { "monthlyMinutes": 866 }, "explanation": { "usesUnverifiedRule": true } })
    );
    world.approved(&office, "submitAssessment", json!({ "assessmentId": draft["id"] })).await;
    assert_eq!(limit(&world, &child.id, "2026-04").await, 800);
    assert_eq!(raised(&world, "HOMEMAKER_REQUESTED").await, json!(["2026-03-01"]));
}

#[tokio::test]
async fn housework_is_shared_by_room_with_housemates_of_fourteen_or_over() {
    let (world, office) = county().await;
    let housemates = ["1980-01-01", "1982-01-01", "2012-03-01", "2012-06-01"]
        .map(|born| json!({ "birthDate": born, "relationship": "CHILD" }));
    let home = json!({ "home": { "rooms": { "all": 6, "sole": 2, "common": 2 }, "housemates": housemates } });
    let recipient = world
        .admit(
            &office,
            "2026-03-01",
            merged(World::needs(json!([{ "service": "DOMESTIC", "needMinutes": 360 }])), home),
        )
        .await;
    assert_eq!(segments(&world, &recipient.id).await, ["2026-03-01 PCSP 150"]);
    assert_eq!(
        office.manager.list("assessments", "", "figures { warnings }").await[0]["figures"]["warnings"],
        json!(["NO_PERSONAL_CARE", "UNASSIGNED_HOURS"])
    );
    sweep(&world, "2026-06-03").await;
    assert_eq!(raised(&world, "CHILD_TURNS_FOURTEEN").await, json!(["2026-06-01"]));
}

#[tokio::test]
async fn one_time_hours_are_added_whole_and_a_late_order_reaches_back() {
    let (world, office) = county().await;
    let more = [
        json!({ "service": "HEAVY_CLEANING", "needMinutes": 600 }),
        json!({ "service": "PARAMEDICAL", "needMinutes": 120 }),
    ];
    let recipient = world.admit(&office, "2026-03-16", World::moderate_needs(&more, &[])).await;
    assert_eq!(
        segments(&world, &recipient.id).await,
        ["2026-03-16 PCSP 4121", "2026-04-01 PCSP 3521"]
    );
    // 3,521 × 16 ÷ 31, and all of the 600.
    assert_eq!(limit(&world, &recipient.id, "2026-03").await, 1817 + 600);

    sweep(&world, "2026-04-06").await;
    let assessment = office.manager.column("assessments", "", "id").await[0].take();
    let order = json!({ "assessmentId": assessment, "order": { "signedBy": "Dr. Example", "signedOn": "2026-04-03", "expiresOn": "2026-09-30" } });
    office.manager.does("recordParamedicalOrder", order, "assessment { id }").await;
    assert_eq!(
        segments(&world, &recipient.id).await,
        ["2026-03-16 PCSP 4641", "2026-04-01 PCSP 4041"]
    );

    assert_says(&latest(&world, &recipient.id, "NOA").await, &["= 2:00 (+2:00)"]);
    for day in ["2027-02-06", "2027-02-07", "2027-04-01"] {
        sweep(&world, day).await;
    }
    assert_eq!(raised(&world, "TIME_LIMITED_SERVICE_ENDED").await, json!(["2026-04-01"]));
    assert_eq!(raised(&world, "PARAMEDICAL_ORDER_EXPIRED").await, json!(["2026-10-01"]));
    assert_eq!(raised(&world, "REASSESSMENT_DUE").await, json!(["2027-02-07"]));
    assert_eq!(
        limit(&world, &recipient.id, "2027-04").await,
        4041,
        "hours go on when reassessment is overdue"
    );
}

#[tokio::test]
async fn a_cut_needs_ten_days_from_its_approval_and_a_rise_can_be_back_dated() {
    let (world, office) = county().await;
    let recipient = world.admit(&office, "2026-03-01", reduced()).await;
    let rise = world.reassess(&office, &recipient, "2026-03-01", moderate()).await;
    assert_eq!(rise["notice"]["notice"]["action"], "INCREASE");
    let same = world.reassess(&office, &recipient, "2026-03-01", Value::Null).await;
    assert_says(text(&same["notice"]["text"]), &["stay the same"]);

    let draft = office
        .manager
        .does(
            "startAssessment",
            on(&recipient, json!({ "startsOn": "2026-03-18", "needs": reduced() })),
            "assessment { id }",
        )
        .await;
    let submit = json!({ "assessmentId": draft["id"] });
    let start_on = async |day: &str| {
        office
            .manager
            .does(
                "reviseAssessment",
                merged(submit.clone(), json!({ "startsOn": day })),
                "assessment { id }",
            )
            .await;
    };
    assert_eq!(
        office.manager.refused("submitAssessment", submit.clone()).await,
        ["NOTICE_TOO_LATE"]
    );
    start_on("2026-03-19").await;
    let asked = office.manager.does("submitAssessment", submit.clone(), DECISION).await;
    world.move_to("2026-03-10 09:00");
    assert_eq!(world.admin.refused("decideApproval", yes(&asked)).await, ["NOTICE_TOO_LATE"]);
    office
        .manager
        .does(
            "withdrawApproval",
            json!({ "approvalId": asked["approval"]["id"], "reason": "Too late" }),
            "approval { id }",
        )
        .await;
    start_on("2026-03-20").await;
    let cut = world.approved(&office, "submitAssessment", submit.clone()).await;
    assert_eq!(
        segments(&world, &recipient.id).await,
        ["2026-03-01 PCSP 3521", "2026-03-20 PCSP 3218"]
    );
    assert_says(
        text(&cut["notice"]["text"]),
        &["goes down on 03/20/2026", "Dressing: 0:00 (-1:10)", "before this notice: 58:41"],
    );
}

#[tokio::test]
async fn a_spouse_provider_changes_the_program_at_once_and_the_cap_after_notice() {
    let (world, office) = county().await;
    let needs = World::moderate_needs(&[json!({ "service": "PROTECTIVE_SUPERVISION" })], &[]);
    let (recipient, spouse) =
        (world.admit(&office, "2026-03-01", needs).await, world.provider("Kern").await);
    world
        .admin
        .does(
            "updatePerson",
            json!({ "personId": spouse.person, "address": address("7 Invented Street", "95814") }),
            "person { id }",
        )
        .await;
    let job = world
        .assign(&recipient, &spouse, json!({ "relationship": "SPOUSE", "startsOn": "2026-03-09" }))
        .await;
    assert_eq!(
        segments(&world, &recipient.id).await,
        ["2026-03-01 PCSP 15221", "2026-03-09 IPO 15221", "2026-04-01 IPO 11700"]
    );
    assert_says(&latest(&world, &recipient.id, "NOA").await, &["goes down on 04/01/2026"]);
    assert_says(
        &latest(&world, &recipient.id, "SOC 2271").await,
        &["7 Invented Street", "Bathing and grooming: 2:30"],
    );

    world
        .approved(
            &office,
            "requestAssignmentEnd",
            json!({ "assignmentId": job.id, "endsOn": "2026-04-30", "reason": "QUIT" }),
        )
        .await;
    assert_eq!(segments(&world, &recipient.id).await.last().unwrap(), "2026-05-01 PCSP 15221");
}

#[tokio::test]
async fn a_share_of_cost_rises_with_notice_from_the_first_of_a_month() {
    let (world, office) = county().await;
    let recipient = world.admit(&office, "2026-02-01", moderate()).await;
    world.wage("Kern", "2026-01-01", "21.00").await;
    world.wage("Kern", "2026-06-01", "20.00").await;
    let finding = |from: &str| {
        on(
            &recipient,
            json!({ "startsOn": from, "category": "AGED", "hasFederalMediCal": true, "mediCalShareOfCost": "1500", "ihssShareOfCost": "1200" }),
        )
    };
    assert_eq!(
        office.manager.refused("recordIhssEligibility", finding("2026-03-01")).await,
        ["NOTICE_TOO_LATE"]
    );
    assert_eq!(
        office.manager.refused("recordIhssEligibility", finding("2026-03-20")).await,
        ["INVALID_INPUT"]
    );
    let case = office
        .manager
        .does(
            "recordIhssEligibility",
            finding("2026-04-01"),
            "case { authorizations { shareOfCost } ihssEligibility { basis } }",
        )
        .await;
    assert_eq!(each(&case["authorizations"], "shareOfCost"), json!(["0.00", "1200.00"]));
    assert_eq!(each(&case["ihssEligibility"], "basis"), json!(["STATUS", "INCOME"]));
    assert_eq!(raised(&world, "SHARE_OF_COST_CHANGED").await, json!(["2026-04-01"]));

    // 58:41 costs 1,232.35 at the first wage, and 1,173.67 at the second.
    for day in ["2026-05-31", "2026-06-01", "2026-06-02"] {
        sweep(&world, day).await;
    }
    assert_eq!(raised(&world, "SHARE_OF_COST_ABOVE_COST").await, json!(["2026-06-01"]));
    assert_eq!(
        office.manager.node(&recipient.id, "Case { ihss { recognizedExpense } }").await["ihss"]["recognizedExpense"],
        "300.00"
    );
    world.admin.snapshot().await;
    assert_eq!(
        each(
            &office.manager.report_rows("ihss_recognized_expense", &[]).await,
            "recognized_expense"
        ),
        json!(["300.00"])
    );
}

#[tokio::test]
async fn an_assessor_cannot_approve_what_a_colleague_submitted_for_them() {
    let (world, office) = county().await;
    let recipient = world.applicant(&office, "2026-03-01", json!({})).await;
    let draft = on(&recipient, json!({ "startsOn": "2026-03-01", "needs": moderate() }));
    let draft = world.admin.does("startAssessment", draft, "assessment { id }").await;
    let asked = office
        .manager
        .does("submitAssessment", json!({ "assessmentId": draft["id"] }), DECISION)
        .await;
    assert_eq!(world.admin.refused("decideApproval", yes(&asked)).await, ["SELF_APPROVAL"]);
}
