use crate::support::{Client, Value, World, each, error_code, json};

async fn search(client: &Client, filter: &str) -> Value {
    each(
        &client
            .query(&format!("{{ searchPeople(filter: {{ {filter} }}) {{ nodes {{ name }} }} }}"))
            .await["nodes"],
        "name",
    )
}

#[tokio::test]
async fn an_ssn_must_be_well_formed_and_held_once_unless_overridden_with_a_reason() {
    let world = World::at("2026-04-16 09:00").await;
    let (worker, supervisor) =
        (world.staff("social_worker", "Kern").await, world.staff("supervisor", "Kern").await);
    let kern = world.county("Kern").await;
    let person = |ssn: &str| json!({ "organizationId": kern, "firstName": "Al", "lastName": "Sample", "birthDate": "1950-01-01", "ssn": ssn });
    for ssn in [
        "12345678",
        "1234567890",
        "12345678X",
        "000-12-3456",
        "666-12-3456",
        "900-12-3456",
        "123-00-4567",
        "123-45-0000",
    ] {
        assert_eq!(worker.refused("createPerson", person(ssn)).await, ["SSN_INVALID"], "{ssn}");
    }
    let first =
        worker.does("createPerson", person("899-12-3456"), "person { id ssn ssnStatus }").await;
    assert_eq!((&first["ssn"], &first["ssnStatus"]), (&json!("***-**-3456"), &json!("UNCHECKED")));

    let mut twin = person("899123456");
    assert_eq!(supervisor.refused("createPerson", twin.clone()).await, ["SSN_DUPLICATE"]);
    twin["ssnOverrideReason"] = json!("Identity theft, report on file");
    assert_eq!(error_code(&worker.attempt("createPerson", twin.clone(), "").await), "FORBIDDEN");
    supervisor.does("createPerson", twin, "person { id }").await;

    let checked = worker
        .does(
            "recordSsnCheck",
            json!({ "personId": first["id"], "matched": false }),
            "person { ssnStatus }",
        )
        .await;
    assert_eq!(checked["ssnStatus"], "INVALID");
    assert_eq!(
        each(&worker.query("{ caseEvents { nodes { kind } } }").await["nodes"], "kind"),
        json!(["SSN_INVALID"])
    );
    assert_eq!(
        world
            .admin
            .query(&format!("{{ revealSsn(personId: {}, reason: \"SSA call\") }}", first["id"]))
            .await,
        "899123456"
    );
    assert_eq!(each(&world.audit("revealSsn").await, "note"), json!(["SSA call"]));
}

#[tokio::test]
async fn every_problem_comes_at_once_and_an_edit_is_audited_field_by_field() {
    let world = World::at("2026-04-16 09:00").await;
    let bad = json!({ "organizationId": world.county("Kern").await, "firstName": " ", "birthDate": "2030-01-01", "ssn": "1", "address": { "zip": "9" } });
    let paths = each(&world.admin.problems("createPerson", bad).await, "path");
    assert_eq!(
        paths,
        json!([
            ["input", "lastName"],
            ["input", "firstName"],
            ["input", "address", "zip"],
            ["input", "birthDate"],
            ["input", "ssn"]
        ])
    );

    let id = world.person("Kern", json!({ "lastName": "Before" })).await;
    world
        .admin
        .does(
            "updatePerson",
            json!({ "personId": id, "lastName": "After", "expectedVersion": 1 }),
            "person { id }",
        )
        .await;
    assert_eq!(
        world
            .admin
            .refused(
                "updatePerson",
                json!({ "personId": id, "lastName": "Stale", "expectedVersion": 1 })
            )
            .await,
        ["VERSION_CONFLICT"]
    );
    let trail = world.admin.query(&format!("{{ auditEvents(filter: {{ recipientId: {id} }}) {{ nodes {{ action changes {{ field before after }} }} }} }}")).await;
    assert_eq!(each(&trail["nodes"], "action"), json!(["updatePerson", "createPerson"]));
    assert_eq!(
        trail["nodes"][0]["changes"][0],
        json!({ "field": "last_name", "before": "Before", "after": "After" })
    );
}

#[tokio::test]
async fn search_is_statewide_but_shows_little_of_other_counties() {
    let world = World::at("2026-04-16 09:00").await;
    let details = json!({ "firstName": "María", "lastName": "de la Peña", "ssn": "321-54-9876", "cin": "91234567a", "medsNumber": "12345678P",
        "gender": "FEMALE", "address": { "street": "12 Elm St." } });
    let maria = world.person("Napa", details).await;
    let case = json!({ "personId": maria, "organizationId": world.county("Napa").await, "caseNumber": "0004321", "startsOn": "2026-01-01" });
    let case = world.admin.does("openCase", case, "case { id }").await;
    world.person("Kern", json!({ "firstName": "Bo", "lastName": "Delapina" })).await;
    let worker = world.staff("social_worker", "Kern").await;

    let hers = [
        "ssn: \"321549876\"",
        "cin: \"91234567A\"",
        "medsNumber: \"12345678p\"",
        "caseNumber: \"4321\"",
        "lastName: \"DELAPEN\"",
        "lastName: \"dela\", firstName: \"maria\"",
        "lastName: \"dela\", gender: FEMALE",
        "lastName: \"dela\", address: \"elm\"",
        "lastName: \"dela\", role: RECIPIENT",
    ];
    for filter in hers {
        assert_eq!(search(&worker, filter).await, json!(["María de la Peña"]), "{filter}");
    }
    assert_eq!(
        search(&worker, "lastName: \"Dellapenna\", soundsLike: true").await,
        json!(["María de la Peña", "Bo Delapina"])
    );
    assert_eq!(
        search(&worker, &format!("lastName: \"dela\", countyId: {}", world.county("Kern").await))
            .await,
        json!(["Bo Delapina"])
    );
    let found = worker.query("{ searchPeople(filter: { caseNumber: \"0004321\" }) { nodes { county caseNumber caseStatus person { id } } } }").await;
    assert_eq!(
        found["nodes"],
        json!([{ "county": "Napa", "caseNumber": "0004321", "caseStatus": "ELIGIBLE", "person": null }])
    );
    assert_eq!(world.audit("searchPeople").await[0]["note"], "statewide, by SSN");

    assert_eq!(
        search(&world.staff("support", "Kern").await, "lastName: \"dela\"").await,
        json!(["Bo Delapina"]),
        "support staff search only their county"
    );
    assert_eq!(
        error_code(
            &worker
                .send("{ searchPeople(filter: { lastName: \"%\" }) { totalCount } }", json!({}))
                .await
        ),
        "REQUIRED"
    );
    world
        .admin
        .does(
            "terminateCase",
            json!({ "caseId": case["id"], "startsOn": "2026-04-01", "reason": "Moved" }),
            "case { id }",
        )
        .await;
    assert_eq!(search(&worker, "caseNumber: \"4321\"").await, json!([]));
    assert_eq!(
        search(&worker, "caseNumber: \"4321\", includeInactive: true").await,
        json!(["María de la Peña"])
    );
}

#[tokio::test]
async fn cases_and_assignments_refuse_doubles() {
    let world = World::at("2026-04-16 09:00").await;
    let (job, kern) = (
        world.job("Kern", 6000, json!({ "endsOn": "2026-03-31" })).await,
        world.county("Kern").await,
    );
    let open = async |person: &Value| {
        world
            .admin
            .refused(
                "openCase",
                json!({ "personId": person, "organizationId": kern, "startsOn": "2026-01-01" }),
            )
            .await
    };
    assert_eq!(open(&job.recipient.person).await, ["CASE_ALREADY_OPEN"]);
    assert_eq!(open(&world.person("Kern", json!({ "ssn": null })).await).await, ["SSN_REQUIRED"]);

    let assign = async |provider: &Value, from: &str| {
        world.admin.refused("assignProvider", json!({ "caseId": job.recipient.id, "providerId": provider, "relationship": "OTHER", "startsOn": from })).await
    };
    assert_eq!(assign(&job.provider.id, "2026-03-31").await, ["ASSIGNMENT_OVERLAP"]);
    assert_eq!(assign(&job.provider.id, "2026-04-01").await, [""; 0]);
    assert_eq!(
        world.admin.refused("reinstateAssignment", json!({ "assignmentId": job.id })).await,
        ["ASSIGNMENT_OVERLAP"]
    );
    let enroll = json!({ "personId": job.recipient.person, "organizationId": kern, "enrolledOn": "2026-04-01" });
    let herself = world.admin.does("enrollProvider", enroll, "provider { id }").await;
    assert_eq!(
        assign(&herself["id"], "2026-03-01").await,
        ["SELF_ASSIGNMENT", "PROVIDER_INELIGIBLE"]
    );
}

#[tokio::test]
async fn days_after_a_death_are_not_paid() {
    let world = World::at("2026-04-16 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    world
        .admin
        .does(
            "recordDeath",
            json!({ "personId": job.recipient.person, "diedOn": "2026-04-10" }),
            "person { id }",
        )
        .await;
    let days = json!([{ "date": "2026-04-10", "serviceMinutes": 60 }, { "date": "2026-04-11", "serviceMinutes": 60 }]);
    assert_eq!(job.on_paper("2026-04-A", json!({ "days": days })).await["serviceMinutes"], 60);
}
