//! The cases that need records. Each has a county to itself, and goes through the API.

use almoner_benefits::capi;
use almoner_core::prelude::Cents;

use super::in_snake_case;
use super::rules::parse;
use crate::support::{Desk, Value, World, items, json, merged, text};

const FIRE: &str = "Example Fire";
const TODAY: &str = "2026-04-16";
const MONTH: &str = "2026-04";

pub(super) async fn play(kind: &str, input: &Value) -> Value {
    let day = ["application_date", "disaster_begin"].iter().find_map(|name| input[name].as_str());
    let world = World::at(&format!("{} 09:00", day.unwrap_or(TODAY))).await;
    let desk = world.desk("Kern").await;
    // The shipped holidays begin in 2024, and no case turns on one.
    let calendar = json!({ "countyId": desk.office.county, "year": day.unwrap_or(TODAY)[..4].parse::<i32>().unwrap(), "holidays": [] });
    desk.office.manager.does("recordCountyCalendar", calendar, "settings { helpPhone }").await;
    match kind {
        "disaster_closure" => Box::pin(closure(&desk, input)).await,
        "disaster_timeline" => Box::pin(timeline(&desk, input)).await,
        "supplement" => Box::pin(supplement(&desk, input)).await,
        "replacement_chain" => Box::pin(replacement_chain(&desk, input)).await,
        "disaster_daily_report" => Box::pin(daily_report(&desk, input)).await,
        "disaster_issuance_report" => Box::pin(issuance_report(&desk, input)).await,
        "capi_split" => Box::pin(capi_split(&desk, input)).await,
        other => panic!("no runner for {other}"),
    }
}

async fn fire(desk: &Desk<'_>) -> Value {
    desk.disaster(FIRE, "2026-04-02", [TODAY, TODAY]).await
}

fn count(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

async fn closure(desk: &Desk<'_>, input: &Value) -> Value {
    let (names, action) = (items(&input["members"]), &input["negative_action"]);
    assert_eq!((&names[0], &action["member"]), (&json!("PRIMARY"), &json!("PRIMARY")));
    let aided = desk.survivors(&fire(desk).await, names.len(), "0").await;
    let closings =
        json!({ "closings": [{ "personId": aided.family.person, "reason": action["reason"] }] });
    let found = desk.grant(&aided, MONTH, closings).await;
    let reasons: Value = names
        .iter()
        .zip(items(&found["decision"]["people"]))
        .map(|(name, it)| (text(name), it["reason"].clone()))
        .collect();
    json!({ "program_status": found["decision"]["status"], "program_reason": found["decision"]["reason"], "member_reasons": reasons, "authorized": found["authorized"] })
}

async fn timeline(desk: &Desk<'_>, input: &Value) -> Value {
    assert_eq!(input["accepted_on"], input["application_date"]);
    let begins_on = text(&input["disaster_begin"]);
    let disaster = desk
        .disaster(
            FIRE,
            begins_on,
            ["application_begin", "application_end"].map(|name| text(&input[name])),
        )
        .await;
    let aided = desk.survivors(&disaster, 1, "0").await;
    desk.grant(&aided, &begins_on[..7], json!({})).await;
    let program = desk.worker.user.node(&aided.program, "BenefitProgram { applications { aidBeginsOn } statuses { status reason startsOn endsOn } }").await;
    let month = |day: &Value| day.as_str().map(|day| day[..7].to_owned());
    let status = |it: &Value| {
        merged(it.clone(), json!({ "begin": month(&it["startsOn"]), "end": month(&it["endsOn"]) }))
    };
    json!({ "beginning_date_of_aid": program["applications"][0]["aidBeginsOn"], "statuses": items(&program["statuses"]).iter().map(status).collect::<Value>() })
}

async fn supplement(desk: &Desk<'_>, input: &Value) -> Value {
    let (day, as_supplement) =
        (text(&input["disaster_begin"]), json!({ "runReason": "DISASTER_SUPPLEMENT" }));
    let (month, received) =
        (&day[..7], parse::<Cents>(&input["regular_issued"]) + parse(&input["benefit_reduction"]));
    desk.disaster(FIRE, day, [day, day]).await;
    let aided =
        desk.taken_over(count(&input["household_size"]), month, &received.to_string()).await;
    if received != parse(&input["regular_allotment"]) {
        let correction = desk.run(&aided, month, json!({})).await;
        let account = json!({ "recoveryAccountId": desk.recovery_account(&aided, "AE").await });
        desk.accept(&desk.overrides(&correction, text(&input["regular_allotment"])).await, account)
            .await;
    }
    if parse::<Cents>(&input["supplement_already_issued"]).is_positive() {
        let first = desk.run(&aided, month, as_supplement.clone()).await;
        desk.accept(
            &desk.overrides(&first, text(&input["supplement_already_issued"])).await,
            json!({}),
        )
        .await;
    }
    let found = desk.grant(&aided, month, as_supplement).await;
    merged(in_snake_case(&found["budget"]["supplement"]), found)
}

/// The limit is the most that the API takes.
async fn replacement_chain(desk: &Desk<'_>, input: &Value) -> Value {
    let level =
        json!({ "organizationId": desk.office.county, "subject": "REPLACEMENT", "level": "NONE" });
    desk.office.manager.does("setApprovalLevel", level, "settings { helpPhone }").await;
    let aided = desk.household(1, "0").await;
    desk.grant(&aided, MONTH, json!({ "manualAmount": input["original"] })).await;
    let mut last = desk.issuances(&aided.family, "id").await[0].take();
    let loss = |of: &Value, amount: &str| json!({ "issuanceId": of["id"], "cause": "OTHER", "lostOn": TODAY, "amount": amount });
    for amount in items(&input["earlier_replacements"]) {
        last = desk.does("replaceIssuance", loss(&last, text(amount)), "issuance { id }").await;
    }
    let mut offered = parse::<Cents>(&input["original"]) + Cents(3);
    while !desk.refused("replaceIssuance", loss(&last, &offered.to_string())).await.is_empty() {
        offered -= Cents(1);
        assert!(
            offered > parse::<Cents>(&input["original"]) - Cents(3),
            "the limit is not near the original"
        );
    }
    json!({ "next_replacement_limit": offered.to_string() })
}

/// Sizes and amounts for some households, in which the first has all that is above one person and one dollar each.
fn spread(households: &Value, people: &Value, total: &Value) -> Vec<(usize, Value)> {
    let others = count(households) - 1;
    let first = (count(people) - others, parse::<Cents>(total) - Cents(100).times(others as i64));
    [first]
        .into_iter()
        .chain(vec![(1, Cents(100)); others])
        .map(|(size, amount)| (size, json!({ "manualAmount": amount.to_string() })))
        .collect()
}

async fn report(desk: &Desk<'_>, key: &str) -> Value {
    desk.office.manager.snapshot().await;
    desk.fiscal.report_rows(key, &[("disaster", FIRE), ("day", TODAY)]).await
}

async fn daily_report(desk: &Desk<'_>, input: &Value) -> Value {
    let disaster = fire(desk).await;
    assert_eq!(count(&input["line_1"]), count(&input["line_2"]) + count(&input["line_6"]));
    for (size, amount) in spread(&input["line_2"], &input["line_3"], &input["line_4"]) {
        desk.grant(&desk.survivors(&disaster, size, "0").await, MONTH, amount).await;
    }
    for _ in 0..count(&input["line_6"]) {
        desk.grant(&desk.survivors(&disaster, 1, "9000").await, MONTH, json!({})).await;
    }
    for (size, amount) in spread(&input["line_7"], &input["line_8"], &input["line_9"]) {
        desk.grant(
            &desk.taken_over(size, MONTH, "24").await,
            MONTH,
            merged(amount, json!({ "runReason": "DISASTER_SUPPLEMENT" })),
        )
        .await;
    }
    let figure = |row: &Value| {
        if row["amount"].is_null() { row["number"].clone() } else { row["amount"].clone() }
    };
    let lines: Value = items(&report(desk, "disaster_daily").await)
        .iter()
        .map(|row| (format!("line_{}", row["line"]), figure(row)))
        .collect();
    assert_eq!(merged(lines.clone(), input.clone()), lines);
    lines
}

async fn issuance_report(desk: &Desk<'_>, input: &Value) -> Value {
    let disaster = fire(desk).await;
    for (size, amount) in spread(&input["households"], &input["persons"], &input["total"]) {
        desk.grant(&desk.survivors(&disaster, size, "0").await, MONTH, amount).await;
    }
    let line = report(desk, "disaster_issuance_daily").await[0].take();
    assert_eq!(merged(line.clone(), input.clone()), line);
    line
}

async fn capi_split(desk: &Desk<'_>, input: &Value) -> Value {
    let (half, mut runs) = (capi::half(parse(&input["couple_benefit"])), Vec::new());
    for _ in 0..2 {
        let aided =
            desk.apply(desk.elder().await, "CP", json!({ "appliedOn": "2026-03-10" })).await;
        desk.grant(&aided, MONTH, json!({ "manualAmount": input["previously_paid_each"] })).await;
        runs.push(desk.run(&aided, MONTH, json!({ "manualAmount": half.to_string() })).await);
    }
    let total: Cents = runs.iter().map(|it| parse::<Cents>(&it["overissuance"])).sum();
    json!({ "payment_each": runs[0]["decision"]["amount"], "overpayment_each": runs[0]["overissuance"], "overpayment_total": total.to_string() })
}
