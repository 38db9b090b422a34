//! Year-end cases, through the API. Supplemental payments give the exact gross amounts.

use std::collections::HashMap;

use almoner_core::values::Date;
use almoner_homecare::period::PayPeriod;

use crate::support::*;

async fn pay(world: &World, job: &Job, pay_date: &str, gross: &Value) {
    let period = PayPeriod::of(pay_date.parse::<Date>().unwrap()).previous().to_string();
    world.supplement(job, &period, gross.as_i64().unwrap()).await;
    world.admin.pay(json!({ "payDate": pay_date }), "id").await;
}

pub async fn w2(input: &Value) -> Value {
    let world = World::at("2025-01-01 09:00").await;
    let job = world
        .job(
            "Kern",
            6000,
            json!({ "liveIn": true, "relationship": input["payments"][0]["relationship"] }),
        )
        .await;
    for payment in items(&input["payments"]) {
        let pay_date = text(&payment["pay_date"]);
        world.move_to(&format!("{pay_date} 09:00"));
        let forms = json!({ "assignmentId": job.id, "startsOn": pay_date, "w4": payment["w4"], "liveInCertificate": payment["live_in"] == true });
        world.admin.does("setTaxElection", forms, "assignment { id }").await;
        pay(&world, &job, pay_date, &payment["gross_cents"]).await;
    }
    let boxes = [
        ("1", "wages"),
        ("2", "federalIncomeTax"),
        ("3", "socialSecurityWages"),
        ("4", "socialSecurityTax"),
        ("5", "medicareWages"),
        ("6", "medicareTax"),
        ("12_II", "liveInWages"),
        ("14_SDI", "sdi"),
        ("16", "wages"),
        ("17", "stateIncomeTax"),
    ];
    let w2 = job
        .w2(input["year"].as_i64().unwrap() as i32, &boxes.map(|(_, field)| field).join(" "))
        .await;
    json!({ "box_cents": HashMap::from(boxes.map(|(name, field)| (name, cents(&w2[0][field])))) })
}

pub async fn fica_refund(input: &Value) -> Value {
    let year = input["year"].as_i64().unwrap();
    let world = World::at(&format!("{year}-06-03 09:00")).await;
    let (provider, mut jobs) = (world.provider("Kern").await, HashMap::new());
    for payment in items(&input["payments"]) {
        let name = text(&payment["recipient"]);
        if !jobs.contains_key(name) {
            jobs.insert(
                name,
                world.assign(&world.recipient("Kern", 6000).await, &provider, json!({})).await,
            );
        }
        pay(&world, &jobs[name], &format!("{year}-06-03"), &payment["gross_cents"]).await;
    }
    let job = jobs.values().next().unwrap();
    let paid = job.payments("statement { amounts { ficaWages socialSecurity medicare } }").await;
    let sum = |field: &str| {
        items(&paid).iter().map(|it| cents(&it["statement"]["amounts"][field])).sum::<i64>()
    };

    // A pay run needs its own year's tax tables, though a refund uses none of them.
    let next = year + 1;
    world.move_to(&format!("{next}-01-12 09:00"));
    let rows =
        [("social_security_base", "184500"), ("medicare_rate", "1.45%"), ("sdi_rate", "1.3%")];
    let rows = rows.map(|(table, value)| format!("\n{table},{next}-01-02,{value},Test")).concat();
    world.admin.load("policy", format!("table,starts_on,value,source{rows}")).await;
    world.admin.does("refundFica", json!({ "year": year }), "job { id }").await;
    world.finish_jobs().await;
    let run = world.admin.pay(json!({}), "totals { net }").await;
    json!({ "wages_cents": sum("ficaWages"), "withheld_cents": sum("socialSecurity") + sum("medicare"), "refund_cents": cents(&run["totals"]["net"]) })
}
