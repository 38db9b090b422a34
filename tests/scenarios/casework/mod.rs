//! A county's casework and correspondence, through the API.

mod actions;
mod appointments;
mod approvals;
mod calendar;
mod child_care;
mod documents;
mod journal;
mod notices;
mod outbox;
mod reports;
mod signatures;
mod tasks;
mod transfers;

use almoner_core::access::Actor;
use sea_orm::ConnectionTrait;

use crate::support::*;

/// A Monday, in daylight time.
const MONDAY: &str = "2026-03-09 09:00";
/// It has markup, quotes, a blank of a template, and a line break that would start a header.
const AWKWARD_NAME: &str = "<b>\"Al\" & {county}\r\nBcc: x@example.org";

/// The API takes all of the name but its line break, so that is put in by SQL.
async fn give_awkward_name(world: &World, family: &Family) {
    for (name, codes) in
        [(AWKWARD_NAME, &["INVALID_INPUT"][..]), (&AWKWARD_NAME.replace("\r\n", " "), &[])]
    {
        assert_eq!(
            world
                .admin
                .refused("updatePerson", json!({ "personId": family.person, "firstName": name }))
                .await,
            codes
        );
    }
    let tx = world.system.app.begin(&Actor::system("test")).await.unwrap();
    tx.db()
        .execute_unprepared(&format!("UPDATE people SET first_name = '{AWKWARD_NAME}'"))
        .await
        .unwrap();
    tx.commit_housekeeping().await.unwrap();
}

/// An office in Kern on `MONDAY`, with a worker and the family whose programs they carry.
async fn desk(programs: &[&str], details: Value) -> (World, Office, Position, Family) {
    let world = World::at(MONDAY).await;
    let office = world.office("Kern").await;
    let (worker, family) = world.caseload(&office, programs, details).await;
    (world, office, worker, family)
}

/// Each task, oldest first, as its type, assignee, due date and status.
async fn work_list(office: &Office, filter: &str) -> Vec<String> {
    let selection = "taskType { name } worker { number } bank { name } dueOn status";
    let line = |task: &Value| {
        let assignee = task["worker"]["number"].as_str().or(task["bank"]["name"].as_str()).unwrap();
        [text(&task["taskType"]["name"]), assignee, text(&task["dueOn"]), text(&task["status"])]
            .join(", ")
    };
    items(&office.manager.list("tasks", filter, selection).await).iter().map(line).collect()
}

/// The code of a mutation's first error, wherever it is reported.
async fn refusal(client: &Client, mutation: &str, input: Value) -> String {
    let response = client.attempt(mutation, input, "").await;
    response["data"][mutation]["errors"][0]["code"]
        .as_str()
        .unwrap_or(error_code(&response))
        .to_owned()
}

/// One of a document's stored files.
async fn file_of(client: &Client, document: &Value, name: &str) -> Vec<u8> {
    let response = client.get(&format!("/documents/{}/{name}", text(&document["id"]))).await;
    assert_eq!(response.status(), 200, "{name}");
    response.bytes().await.unwrap().to_vec()
}
