//! Payroll beyond a timesheet's first payment. Unless a test says otherwise the wage is $20, and
//! the provider is the recipient's parent, from whom no tax is withheld.

mod advances;
mod corrections;
mod deductions;
mod properties;
mod sick_leave;
mod violations;
mod warrants;
mod year;

use crate::support::*;

async fn untaxed(now: &str) -> (World, Job) {
    let world = World::at(now).await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true, "relationship": "PARENT" })).await;
    (world, job)
}

/// Runs payroll, and gives each of its payments as its kind, gross and net.
async fn paid(world: &World) -> Vec<String> {
    let run = world
        .admin
        .pay(json!({}), "failures { reason } payments(order: OLDEST) { nodes { kind gross net } }")
        .await;
    assert_eq!(run["failures"], json!([]));
    lines(&run["payments"]["nodes"], &["kind", "gross", "net"])
}

fn lines(list: &Value, fields: &[&str]) -> Vec<String> {
    let line = |item: &Value| {
        fields
            .iter()
            .map(|field| item[field].to_string().replace('"', ""))
            .collect::<Vec<_>>()
            .join(" ")
    };
    items(list).iter().map(line).collect()
}

async fn listed(client: &Client, list: &str, fields: &[&str]) -> Vec<String> {
    lines(&client.list(list, "", &fields.join(" ")).await, fields)
}
