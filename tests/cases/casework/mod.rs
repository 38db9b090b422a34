//! The casework and correspondence cases. Each has a county to itself, and goes through the API.

mod benefits;
mod correspondence;
mod gateways;
mod transfers;
mod work;

use super::{Tally, read};
use crate::support::{Office, Value, World, codes, items, json, text};

/// A case's input, and the county in which it plays out.
struct Scene<'a> {
    world: &'a World,
    office: Office,
    input: &'a Value,
    holidays: &'a Value,
}

impl Scene<'_> {
    /// Moves the clock to nine in the morning, and gives the county the cases' calendar from then.
    async fn on(&self, day: &str) {
        self.world.move_to(&format!("{day} 09:00"));
        let year: i32 = day[..4].parse().unwrap();
        for year in [year, year + 1] {
            let holidays: Vec<_> = items(self.holidays)
                .iter()
                .filter(|day| text(day).starts_with(&year.to_string()))
                .collect();
            let calendar =
                json!({ "countyId": self.office.county, "year": year, "holidays": holidays });
            self.office
                .manager
                .does("recordCountyCalendar", calendar, "settings { helpPhone }")
                .await;
        }
    }

    fn given(&self, name: &str) -> &str {
        text(&self.input[name])
    }

    fn names(&self, name: &str) -> Vec<&str> {
        items(&self.input[name]).iter().map(text).collect()
    }

    /// The fields of what a mutation made, beside the codes of its `errors`.
    async fn outcome(&self, mutation: &str, input: Value, selection: &str) -> Value {
        let response = self.office.manager.attempt(mutation, input, selection).await;
        assert!(response.get("errors").is_none(), "{response}");
        let payload = &response["data"][mutation];
        let mut made = payload[selection.split(' ').next().unwrap()].clone();
        made["errors"] = json!(codes(&payload["errors"]));
        made
    }
}

fn with_sets_sorted(mut value: Value) -> Value {
    for name in ["errors", "forms", "followUps"] {
        if let Some(Value::Array(set)) = value.get_mut(name) {
            set.sort_by_key(Value::to_string);
        }
    }
    value
}

async fn play(scene: &Scene<'_>, op: &str) -> Value {
    match op {
        "taskDue" => Box::pin(scene.task_due()).await,
        "alertDue" => Box::pin(scene.alert_due()).await,
        "takeNextTask" => Box::pin(scene.take_next_task()).await,
        "assign" => Box::pin(scene.assign()).await,
        "configureAction" => Box::pin(scene.configure_action()).await,
        "approval" => Box::pin(scene.approval()).await,
        "childCareRequest" => Box::pin(scene.child_care_request()).await,
        "pendingCaseload" => Box::pin(scene.pending_caseload()).await,
        "transferDates" => Box::pin(scene.transfer_dates()).await,
        "transferRoute" => Box::pin(scene.transfer_route()).await,
        "transferHandover" => Box::pin(scene.transfer_handover()).await,
        "transferMove" => Box::pin(scene.transfer_move()).await,
        "missedInterview" => Box::pin(scene.missed_interview()).await,
        "bookAppointment" => Box::pin(scene.book_appointment()).await,
        "textGate" => Box::pin(scene.text_gate()).await,
        "documentLanguage" => Box::pin(scene.document_language()).await,
        "noticeTimeliness" => Box::pin(scene.notice_timeliness()).await,
        "failureToRespond" => Box::pin(scene.failure_to_respond()).await,
        "signatureDates" => Box::pin(scene.signature_dates()).await,
        "signatureFlow" => Box::pin(scene.signature_flow()).await,
        "graphCreate" => Box::pin(scene.graph_create()).await,
        "graphFreeSlots" => Box::pin(scene.graph_free_slots()).await,
        "graphPaging" => Box::pin(scene.graph_paging()).await,
        "auxiliaryFirstAttempt" => Box::pin(scene.auxiliary_first_attempt()).await,
        "auxiliaryValidate" => Box::pin(scene.auxiliary_validate()).await,
        "auxiliarySplit" => Box::pin(scene.auxiliary_split()).await,
        "churnReportChoice" => Box::pin(scene.churn_report_choice()).await,
        other => panic!("no runner for {other}"),
    }
}

#[tokio::test]
async fn casework() {
    let (file, mut tally) = (read("casework.json"), Tally::default());
    for case in items(&file["cases"]) {
        let (id, op) = (text(&case["id"]), text(&case["op"]));
        let world = World::at("2020-01-02 09:00").await;
        let scene = Scene {
            office: world.office("Kern").await,
            world: &world,
            input: &case["input"],
            holidays: &file["holidays"],
        };
        scene.on("2026-03-09").await;
        let actual = with_sets_sorted(play(&scene, op).await);
        tally.check(id, &with_sets_sorted(case["expected"].clone()), &actual);
    }
    tally.finish("casework");
}
