//! IHSS cases, from referral to termination.

mod assessments;
mod closing;
mod intake;
mod interfaces;
mod providers;
mod reports;

use almoner_homecare::case_management::CaseSweep;

use crate::support::*;

const DECISION: &str = "decision { id status approval { id } }";
const NONE: [&str; 0] = [];

/// On Monday, March 9, 2026, so that a notice is in time for March 19.
async fn county() -> (World, Office) {
    let world = World::at("2026-03-09 09:00").await;
    let office = world.office("Kern").await;
    (world, office)
}

fn moderate() -> Value {
    World::moderate_needs(&[], &[])
}

/// 660 minutes a week, and 3,218 a month.
fn reduced() -> Value {
    World::moderate_needs(&[], &["DRESSING"])
}

fn on(recipient: &Party, more: Value) -> Value {
    merged(json!({ "caseId": recipient.id }), more)
}

fn yes(decision: &Value) -> Value {
    json!({ "approvalId": decision["approval"]["id"], "isApproved": true })
}

async fn status(world: &World, case: &Value) -> Value {
    world.admin.node(case, "Case { ihss { status } }").await["ihss"]["status"].take()
}

/// Each segment as its first day, program and monthly minutes, and whether it awaits a hearing.
async fn segments(world: &World, case: &Value) -> Vec<String> {
    let case = world
        .admin
        .node(case, "Case { authorizations { startsOn program monthlyMinutes aidPending } }")
        .await;
    let line = |it: &Value| {
        let tag = if it["aidPending"] == true { " pending" } else { "" };
        format!("{} {} {}{tag}", text(&it["startsOn"]), text(&it["program"]), it["monthlyMinutes"])
    };
    items(&case["authorizations"]).iter().map(line).collect()
}

async fn limit(world: &World, case: &Value, month: &str) -> Value {
    world.admin.node(case, &format!("Case {{ hours(month: {month:?}) {{ limitMinutes }} }}")).await
        ["hours"]["limitMinutes"]
        .take()
}

/// The days of the events of one kind.
async fn raised(world: &World, kind: &str) -> Value {
    world.admin.column("caseEvents", &format!("kind: {kind}"), "triggeredOn").await
}

async fn sweep(world: &World, day: &str) {
    world.move_to(&format!("{day} 06:00"));
    world.run_job(&CaseSweep).await;
}

/// The text of the latest document with a form number.
async fn latest(world: &World, case: &Value, form: &str) -> String {
    let documents =
        world.admin.list("documents", &format!("caseId: {case}"), "formNumber text").await;
    text(&items(&documents).iter().rfind(|it| it["formNumber"] == form).unwrap()["text"]).to_owned()
}

fn assert_says(document: &str, parts: &[&str]) {
    for part in parts {
        assert!(document.contains(part), "{part:?} is not in:\n{document}");
    }
}
