use super::*;

#[tokio::test]
async fn sick_leave_is_earned_at_100_hours_and_paid_outside_the_recipients_hours() {
    let (world, job) = untaxed("2026-02-02 09:00").await;
    world.authorize(&job.recipient, json!({ "monthlyMinutes": 6000, "shareOfCost": "10" })).await;
    let standing = async || {
        let query = format!(
            "{{ sickLeave(providerId: {}) {{ accruedOn usableFrom balanceMinutes }} }}",
            job.provider.id
        );
        job.provider.user.query(&query).await
    };
    let claim = |date: &str, minutes: i64| json!({ "assignmentId": job.id, "date": date, "minutes": minutes });
    job.accepted("2026-01-B", &[16, 19, 20, 26, 31].map(|day| (format!("2026-01-{day}"), 1200)))
        .await;
    paid(&world).await;
    assert_eq!(
        standing().await,
        json!({ "accruedOn": "2026-01-31", "usableFrom": "2026-04-01", "balanceMinutes": 2400 })
    );

    world.move_to("2026-04-06 09:00");
    for (date, minutes, code) in [
        ("2026-03-31", 60, "SICK_NOT_ELIGIBLE"),
        ("2026-04-01", 75, "SICK_INCREMENT"),
        ("2026-04-07", 60, "FUTURE_TIME"),
    ] {
        assert_eq!(job.provider.user.refused("claimSickLeave", claim(date, minutes)).await, [code]);
    }
    let mut cuts = Vec::new();
    for date in ["2026-04-01", "2026-04-02"] {
        cuts.push(
            job.provider
                .user
                .does("claimSickLeave", claim(date, 1380), "payItem { id cutMinutes }")
                .await,
        );
    }
    assert_eq!(each(&json!(cuts), "cutMinutes"), json!([0, 360]));
    world
        .admin
        .does(
            "cancelPayItem",
            json!({ "payItemId": cuts[1]["id"], "reason": "They worked" }),
            "payItem { id }",
        )
        .await;
    assert_eq!(
        job.provider.user.refused("claimSickLeave", claim("2026-04-01", 60)).await,
        ["ALREADY_EXISTS"]
    );
    assert_eq!(paid(&world).await, ["SICK_LEAVE 460.00 460.00"]);
    assert_eq!(standing().await["balanceMinutes"], 1020);
    world.move_to("2026-07-01 09:00");
    assert_eq!(standing().await["balanceMinutes"], 2400);
    let leave = json!({ "assignmentId": job.id, "startsOn": "2026-07-01", "onLeave": true });
    world.admin.does("changeAssignmentTerms", leave, "assignment { id }").await;
    for lapsed_or_on_leave in ["2026-05-29", "2026-07-01"] {
        assert_eq!(
            job.provider.user.refused("claimSickLeave", claim(lapsed_or_on_leave, 60)).await,
            ["SICK_NOT_ELIGIBLE"]
        );
    }
    job.provider.user.does("claimSickLeave", claim("2026-06-30", 60), "payItem { id }").await;
}
