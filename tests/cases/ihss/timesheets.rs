//! Timesheet cases, through the API and the database. Each recipient has a county of their own.

use std::collections::HashMap;

use almoner_core::prelude::{Cents, Date, Days, Month};
use almoner_homecare::period::PayPeriod;
use almoner_homecare::timesheets::{FindingClass, FindingCode};

use super::{entries, items};
use crate::support::{Job, Party, Value, World, codes, json, text};

/// Whether any sheet expected a trigger.
pub fn drop_triggers(expected: &mut Value) -> bool {
    let sheets = expected["timesheets"].as_array_mut().unwrap().iter_mut();
    let triggers: Vec<_> = sheets
        .filter_map(|sheet| sheet.as_object_mut().unwrap().remove("violation_triggers"))
        .collect();
    triggers.iter().any(|triggers| !items(triggers).is_empty())
}

pub async fn run(input: &Value) -> Value {
    let last = items(&input["timesheets"])
        .iter()
        .map(|sheet| text(&sheet["period"]).parse::<PayPeriod>().unwrap())
        .max()
        .unwrap();
    let world = World::at(&format!("{} 09:00", last.month().plus(1).first_day())).await;
    let counties = world
        .admin
        .query("{ organizations(filter: { kind: COUNTY }, first: 58) { nodes { name } } }")
        .await;
    let provider = world.provider("Yuba").await;
    if input["exemption"] == true {
        let exempt = json!({ "providerId": provider.id, "startsOn": "2024-01-01", "overtimeExemption": true });
        world.admin.does("changeProviderTerms", exempt, "provider { id }").await;
    }
    let mut jobs = HashMap::new();
    for ((name, facts), county) in entries(&input["recipients"]).zip(items(&counties["nodes"])) {
        jobs.insert(name.as_str(), hire(&world, &provider, text(&county["name"]), facts).await);
    }

    let mut results = Vec::new();
    for sheet in items(&input["timesheets"]) {
        let dates: std::collections::BTreeSet<_> = entries(&sheet["service"])
            .chain(entries(&sheet["travel"]))
            .map(|(date, _)| date)
            .collect();
        let day = |date: &String| json!({ "date": date, "serviceMinutes": sheet["service"][date].as_i64().unwrap_or(0), "travelMinutes": sheet["travel"][date] });
        let judged = accept(
            &jobs[text(&sheet["recipient"])],
            text(&sheet["period"]),
            dates.into_iter().map(day).collect(),
        )
        .await;
        results.push(outcome(&sheet["id"], &judged));
    }
    json!({ "total_gross_cents": results.iter().map(|result| result["gross_cents"].as_i64().unwrap()).sum::<i64>(), "timesheets": results })
}

/// The provider lives in, so that no visits are needed.
async fn hire(world: &World, provider: &Party, county: &str, facts: &Value) -> Job {
    for rate in items(&facts["rates"]) {
        world
            .wage(county, text(&rate["from"]), &Cents(rate["cents"].as_i64().unwrap()).to_string())
            .await;
    }
    let recipient = world.recipient(county, facts["monthly_minutes"].as_i64().unwrap_or(0)).await;
    if facts["prorated_minutes"].is_number() {
        world.authorize(&recipient, json!({ "monthlyMinutes": facts["prorated_minutes"] })).await;
    }
    for (month, minutes) in entries(&facts["prorated_minutes"]) {
        let days = month.parse::<Month>().unwrap().days();
        world
            .authorize(
                &recipient,
                json!({ "monthlyMinutes": minutes, "startsOn": days.first, "endsOn": days.last }),
            )
            .await;
    }
    for (month, minutes) in entries(&facts["paid_to_other_providers"]) {
        let other = world
            .assign(&recipient, &world.provider(county).await, json!({ "liveIn": true }))
            .await;
        spend(&other, month.parse().unwrap(), minutes.as_i64().unwrap()).await;
    }

    let job = world
        .assign(
            &recipient,
            provider,
            json!({ "liveIn": true, "monthlyMinutes": facts["assigned_minutes"] }),
        )
        .await;
    // The cases give each month's limit outright, so these are the provider's days off: the
    // recipient's own leave would prorate the limit as well.
    for days in items(&facts["not_payable"]) {
        let leave = json!({ "assignmentId": job.id, "startsOn": days[0], "endsOn": days[1], "onLeave": true });
        world.admin.does("changeAssignmentTerms", leave, "assignment { id }").await;
    }
    job
}

async fn spend(job: &Job, month: Month, minutes: i64) {
    let days: Days = PayPeriod::of(month.first_day()).days();
    let share = |date: Date| json!({ "date": date, "serviceMinutes": (minutes - date.days_since(days.first) * 1380).clamp(0, 1380) });
    let sheet = accept(job, &format!("{month}-A"), days.iter().map(share).collect()).await;
    assert_eq!(sheet["serviceMinutes"], minutes);
}

async fn accept(job: &Job, period: &str, days: Value) -> Value {
    let sheet = job.on_paper(period, json!({ "days": days })).await;
    if sheet["status"] == "HELD" {
        job.county_does("releaseTimesheet", &sheet, json!({})).await
    } else {
        sheet
    }
}

fn outcome(id: &Value, sheet: &Value) -> Value {
    let cents = |amount: &Value| text(amount).parse::<Cents>().unwrap().0;
    let is_payable = sheet["status"] == "ACCEPTED";
    let mut found = codes(&sheet["findings"]);
    found.retain(|code| {
        is_payable || code.parse::<FindingCode>().unwrap().class() == FindingClass::Hard
    });
    found.sort();
    found.dedup();
    let premiums =
        items(&sheet["earnings"]).iter().filter(|earning| earning["kind"] == "OVERTIME_PREMIUM");
    let premium: i64 = premiums.map(|earning| cents(&earning["amount"])).sum();
    json!({
        "id": id,
        "outcome": if is_payable { "PAYABLE" } else { text(&sheet["status"]) },
        "codes": found,
        "service_minutes": sheet["serviceMinutes"],
        "cutback_minutes": sheet["claimedMinutes"].as_i64().unwrap() - sheet["serviceMinutes"].as_i64().unwrap(),
        "travel_minutes": sheet["travelMinutes"],
        "overtime_minutes": sheet["overtimeMinutes"],
        "straight_cents": cents(&sheet["gross"]) - premium,
        "premium_cents": premium,
        "gross_cents": cents(&sheet["gross"]),
    })
}
