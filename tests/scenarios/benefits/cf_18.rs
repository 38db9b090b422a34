use crate::support::{Desk, Family, World, items, json, text};

/// Its report was due in March. `received` is when it came, and `closes` whether aid ended with March.
async fn household(desk: &Desk<'_>, kind: &str, received: Option<&str>, closes: bool) -> Family {
    let family = desk.world.family(&desk.office, &["CF"], json!({})).await;
    let report = json!({ "caseId": family.case, "kind": kind, "programs": ["CF"], "dueMonth": "2026-03", "status": "SENT", "on": "2026-02-20" });
    let report = desk.does("recordCustomerReport", report, "customerReport { id }").await;
    if let Some(day) = received {
        desk.does(
            "moveCustomerReport",
            json!({ "customerReportId": report["id"], "status": "RECEIVED", "on": day }),
            "customerReport { id }",
        )
        .await;
    }
    if closes {
        desk.world
            .aid(
                &family,
                &family.person,
                "CF",
                json!({ "status": "DISCONTINUED", "startsOn": "2026-04-01" }),
            )
            .await;
    }
    family
}

#[tokio::test]
async fn households_are_counted_by_when_their_report_came_and_when_they_came_back() {
    let world = World::at("2026-04-11 09:00").await;
    let desk = world.desk("Kern").await;
    household(&desk, "SAR_7", Some("2026-03-10"), false).await;
    household(&desk, "SAR_7", Some("2026-03-11"), false).await;
    household(&desk, "RENEWAL", Some("2026-03-15"), true).await;
    household(&desk, "RENEWAL", Some("2026-04-02"), false).await;
    // Restored on the eleventh, having lost ten days.
    let restored = desk
        .apply(
            household(&desk, "SAR_7", Some("2026-04-11"), true).await,
            "CF",
            json!({ "isRestoration": true }),
        )
        .await;
    desk.grant(&restored, "2026-04", json!({})).await;
    let gone = household(&desk, "SAR_7", None, true).await;
    world.move_to("2026-07-06 09:00");
    let back = desk.apply(gone, "CF", json!({})).await;
    world.move_to("2026-07-08 09:00");
    desk.grant(&back, "2026-07", json!({})).await;

    world.move_to("2026-08-10 09:00");
    desk.office.manager.snapshot().await;
    let rows = desk.fiscal.report_rows("cf_18", &[("month", "2026-08")]).await;
    let counted = items(&rows).iter().filter(|row| row["total"] != 0);
    let lines: Vec<_> = counted
        .map(|row| {
            format!("{}: {} {} {}", text(&row["line"]), row["sar_7"], row["renewal"], row["total"])
        })
        .collect();
    assert_eq!(items(&rows).len(), 40);
    assert_eq!(
        lines,
        [
            "1: 4 2 6",
            "2: 1 0 1",
            "3: 0 1 1",
            "4: 1 0 1",
            "6: 1 1 2",
            "6a: 0 1 1",
            "6b: 1 0 1",
            "7: 10 0 10",
            "15: 1 0 1",
            "17: null null 1",
            "18: null null 1",
            "19: 1 0 1",
            "28: 1 0 1",
            "29: null null 2",
            "30: null null 1"
        ]
    );
}
