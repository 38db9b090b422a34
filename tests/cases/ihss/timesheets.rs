//! Timesheet cases, through the API and the database. Each recipient has a county of their own.

use std::collections::HashMap;

use almoner_core::prelude::{Cents, Date, Days, Month};
use almoner_homecare::period::PayPeriod;
use almoner_homecare::timesheets::{FindingClass, FindingCode};

use super::{entries, items};
use crate::support::{Job, Party, Value, World, cents, codes, json, merged, text};

pub async fn run(input: &Value) -> Value {
    let (.., results) = submit(input).await;
    json!({ "total_gross_cents": results.iter().map(|result| result["gross_cents"].as_i64().unwrap()).sum::<i64>(), "timesheets": results })
}

/// Gives each recipient's county, and each sheet's outcome.
async fn submit(input: &Value) -> (World, HashMap<&str, String>, Vec<Value>) {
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
    let (mut jobs, mut homes) = (HashMap::new(), HashMap::new());
    for ((name, facts), county) in entries(&input["recipients"]).zip(items(&counties["nodes"])) {
        homes.insert(name.as_str(), text(&county["name"]).to_owned());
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
        let triggers =
            world.admin.node(&judged["id"], "Timesheet { violationTriggers { kind } }").await;
        let triggers: std::collections::BTreeSet<_> =
            items(&triggers["violationTriggers"]).iter().map(|it| text(&it["kind"])).collect();
        results.push(merged(
            outcome(&sheet["id"], &judged),
            json!({ "violation_triggers": triggers }),
        ));
    }
    (world, homes, results)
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

pub async fn retro_rate(input: &Value) -> Value {
    let (world, counties, _) = submit(input).await;
    let gross =
        async || cents(&world.admin.pay(json!({}), "totals { gross }").await["totals"]["gross"]);
    let (paid, change) = (gross().await, &input["rate_change"]);
    let wage = Cents(change["cents"].as_i64().unwrap()).to_string();
    world.wage(&counties[text(&change["recipient"])], text(&change["from"]), &wage).await;
    world.finish_jobs().await;
    let recomputed: i64 = items(&world.admin.column("timesheets", "status: PAID", "gross").await)
        .iter()
        .map(cents)
        .sum();
    json!({ "paid_cents": paid, "recomputed_cents": recomputed, "adjustment_cents": gross().await })
}

pub async fn advance_pay(input: &Value) -> Value {
    let pay_date: Date = text(&input["pay_date"]).parse().unwrap();
    let (world, month) = (World::at(&format!("{pay_date} 09:00")).await, pay_date.month());
    let amount = |name: &str| Cents(input[name].as_i64().unwrap_or(0)).to_string();
    world.wage("Kern", "2024-01-01", &amount("rate_cents")).await;
    let recipient = world.recipient("Kern", 60).await;
    let hours = json!({ "monthlyMinutes": input["authorized_minutes"], "shareOfCost": amount("soc_cents"), "advancePay": true });
    world.authorize(&recipient, hours).await;
    let mut jobs = Vec::new();
    for relationship in items(&input["provider_relationships"]) {
        jobs.push(
            world
                .assign(
                    &recipient,
                    &world.provider("Kern").await,
                    json!({ "liveIn": true, "relationship": relationship }),
                )
                .await,
        );
    }
    world.admin.pay(json!({ "payDate": pay_date }), "id").await;

    // The providers take turns, so that neither has overtime.
    world.move_to(&format!("{} 09:00", month.plus(1).first_day()));
    let (worked, days) =
        (input["worked_minutes"].as_i64().unwrap(), month.days().iter().count() as i64);
    for (turn, job) in (0..).zip(&jobs) {
        for period in PayPeriod::covering(month.days()) {
            let theirs =
                period.days().iter().filter(|day| i64::from(day.day()) % jobs.len() as i64 == turn);
            let minutes =
                |day: Date| worked / days + i64::from(i64::from(day.day()) <= worked % days);
            job.accepted(
                &period.to_string(),
                &theirs.map(|day| (day.to_string(), minutes(day))).collect::<Vec<_>>(),
            )
            .await;
        }
    }
    world.admin.pay(json!({}), "id").await;
    let fields = "amounts { gross socialSecurity medicare sdi shareOfCost net } unreconciledMinutes unreconciledGross";
    let advance = &world
        .admin
        .query(&format!("{{ advances(order: OLDEST) {{ nodes {{ {fields} }} }} }}"))
        .await["nodes"][0];
    let of = |field: &str| cents(&advance["amounts"][field]);
    json!({
        "gross_cents": of("gross"),
        "social_security_cents": of("socialSecurity"),
        "medicare_cents": of("medicare"),
        "sdi_cents": of("sdi"),
        "soc_cents": of("shareOfCost"),
        "net_cents": of("net"),
        "unreconciled_minutes": advance["unreconciledMinutes"],
        "unreconciled_gross_cents": cents(&advance["unreconciledGross"]),
    })
}
