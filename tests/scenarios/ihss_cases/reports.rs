use super::*;

const YEAR: [(&str, &str); 2] = [("from", "2026-01-01"), ("to", "2026-12-31")];

/// Some columns of a report's rows.
async fn rows(client: &Client, key: &str, parameters: &[(&str, &str)], columns: &str) -> Value {
    let rows = client.report_rows(key, parameters).await;
    items(&rows)
        .iter()
        .map(|row| columns.split(' ').map(|column| row[column].clone()).collect::<Value>())
        .collect()
}

#[tokio::test]
async fn the_caseload_reports_find_who_is_waiting_overdue_or_short_of_hours() {
    let (world, office) = county().await;
    world.applicant(&office, "2026-03-01", json!({})).await;
    let moderate = world.admit(&office, "2026-03-01", moderate()).await;
    world
        .assign(
            &moderate,
            &world.provider("Kern").await,
            json!({ "relationship": "CHILD", "startsOn": "2026-03-01" }),
        )
        .await;
    // 4,000 minutes a week are 17,320 a month, which is 340 above the cap.
    let feeding = json!([{ "service": "FEEDING", "needMinutes": 4000, "justification": "Each meal takes hours." }]);
    world.admit(&office, "2026-03-01", World::needs(feeding)).await;
    world.recipient("Napa", 6000).await;
    world.move_to("2027-03-12 09:00");
    world.admin.snapshot().await;

    let kern = &office.manager;
    assert_eq!(
        rows(kern, "ihss_caseload", &[], "county pending eligible monthly_minutes").await,
        json!([["Kern", 1, 2, 3521 + 16_980]])
    );
    assert_eq!(
        rows(kern, "ihss_caseload", &[("by", "program")], "subgroup eligible").await,
        json!([["None", 0], ["PCSP", 2]])
    );
    assert_eq!(
        rows(kern, "ihss_application_ageing", &[], "days_pending overdue").await,
        json!([[368, "Yes"]])
    );
    assert_eq!(
        rows(kern, "ihss_overdue_reassessments", &[], "days_overdue").await,
        json!([[3], [3]])
    );
    assert_eq!(rows(kern, "ihss_unmet_need", &[], "unmet_minutes").await, json!([[340]]));
    assert_eq!(
        rows(kern, "ihss_guideline_exceptions", &YEAR, "service above below").await,
        json!([["FEEDING", 1, 0]])
    );
    assert_eq!(
        rows(kern, "ihss_recipients_without_provider", &[], "provider_minutes").await,
        json!([[16_980]])
    );
    for (key, row) in [
        ("ihss_recipient_demographics", json!(["Age", "65 to 84", 2])),
        ("ihss_provider_demographics", json!(["Relationship", "CHILD", 1])),
    ] {
        assert!(
            items(&rows(kern, key, &[], "trait category people").await).contains(&row),
            "{key}"
        );
    }
}

#[tokio::test]
async fn the_fraud_checks_find_time_on_leave_two_counties_and_repeated_moves() {
    let (world, office) = county().await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    world.assign(&world.recipient("Napa", 6000).await, &job.provider, json!({})).await;
    job.submits("2026-02-B", &[("2026-02-17", 120), ("2026-02-18", 180)]).await;
    let leave = on(
        &job.recipient,
        json!({ "startsOn": "2026-02-18", "endsOn": "2026-02-20", "reason": "FACILITY_STAY" }),
    );
    office.manager.does("recordCaseLeave", leave, "case { id }").await;
    for day in 10..14 {
        world.move_to(&format!("2026-03-{day} 09:00"));
        let moved = json!({ "personId": job.recipient.person, "address": address(&format!("{day} Invented Street"), "95814") });
        office.manager.does("updatePerson", moved, "person { id }").await;
    }
    world.admin.snapshot().await;

    let kern = &office.manager;
    assert_eq!(
        rows(kern, "ihss_time_after_death_or_leave", &YEAR, "service_date finding claimed_minutes")
            .await,
        json!([["2026-02-18", "On leave", 180]])
    );
    assert_eq!(
        rows(kern, "ihss_active_in_several_counties", &[], "county capacity counties").await,
        json!([["Kern", "Provider", 2]])
    );
    for (fewest, found) in [("3", json!([[3]])), ("4", json!([]))] {
        assert_eq!(
            rows(kern, "ihss_address_changes", &[YEAR[0], YEAR[1], ("changes", fewest)], "changes")
                .await,
            found
        );
    }
}
