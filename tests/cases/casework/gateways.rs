//! The cases that need a carrier or Graph.

use std::collections::{BTreeMap, BTreeSet};

use super::Scene;
use crate::support::{Answer, Gateway, Position, Value, each, instant, items, json, text};

fn local(at: &Value) -> chrono::DateTime<chrono_tz::Tz> {
    instant(text(at)).0.with_timezone(&chrono_tz::America::Los_Angeles)
}

impl Scene<'_> {
    /// Asks for a signature by text, and waits until it has left. Gives the document.
    async fn ask_to_sign(&self, at: &str, details: Value) -> (Gateway, Value) {
        self.world.move_to(at);
        let carrier = self.world.carrier(&self.office).await;
        let (worker, family) = self.world.caseload(&self.office, &["CF"], details).await;
        self.office.opt_in(&family, &family.person, json!({})).await;
        let document = worker.user.does("generateDocument", family.form(), "document { id }").await
            ["id"]
            .take();
        let request = json!({ "documentId": document, "signerCount": 1, "signers": [{ "personId": family.person, "method": "TEXT" }] });
        worker.user.does("requestSignatures", request, "signing { document { id } }").await;
        self.world.deliver().await;
        if carrier.calls().is_empty() {
            self.world.deliver_next().await;
        }
        (carrier, document)
    }

    pub async fn signature_dates(&self) -> Value {
        self.ask_to_sign(self.given("requestedAt"), json!({})).await;
        let request =
            self.office.manager.list("signatureRequests", "", "sentAt expiresOn").await[0].take();
        json!({ "sentAt": local(&request["sentAt"]).to_rfc3339(), "expiresOn": request["expiresOn"] })
    }

    pub async fn signature_flow(&self) -> Value {
        let [request] = items(&self.input["requests"]) else {
            panic!("this runner takes one request")
        };
        let (carrier, document) =
            self.ask_to_sign(text(&request["sentAt"]), json!({ "phone": request["phone"] })).await;
        // Codes are random, so the case's code and the real one change places.
        let (fixed, real, mut outcomes) = (text(&request["code"]), carrier.last_code(), Vec::new());
        for event in items(&self.input["events"]) {
            if let Some(day) = event["sweepAsOf"].as_str() {
                self.world.move_to(&format!("{day} 23:00"));
                self.office.sweep(day).await;
                continue;
            }
            self.world.move_to(text(&event["at"]));
            let reply = text(&event["reply"]);
            let reply = if reply.contains(fixed) {
                reply.replace(fixed, &real)
            } else {
                reply.replace(&real, fixed)
            };
            outcomes.push(self.world.text_from(&self.office, text(&event["from"]), &reply).await);
        }
        let document = self
            .office
            .manager
            .node(&document, "Document { signedOn signatureRequests { status } }")
            .await;
        json!({
            "outcomes": outcomes,
            "statuses": BTreeMap::from([(text(&request["id"]), &document["signatureRequests"][0]["status"])]),
            "signed": !document["signedOn"].is_null(),
            "actionsFired": self.office.manager.column("actionEvents", "", "action").await,
        })
    }

    async fn with_calendar(&self) -> (Gateway, Position) {
        let worker = self
            .world
            .position(&self.office, "eligibility_worker", json!({ "email": "wren@example.org" }))
            .await;
        (self.world.graph(&self.office).await, worker)
    }

    pub async fn graph_create(&self) -> Value {
        let ((graph, worker), responses) =
            (self.with_calendar().await, items(&self.input["responses"]));
        self.world.connect(&self.office, json!({ "timeoutSeconds": 3 })).await;
        graph.will(responses.iter().map(|it| {
            match (it["status"].as_u64(), it["retryAfter"].as_str()) {
                (None, _) => Answer::Silence,
                (Some(429), Some(seconds)) => Answer::Throttled(seconds.into()),
                (Some(status), _) => Answer::With(status as u16, json!({ "id": it["id"] })),
            }
        }));
        let family = self.world.family(&self.office, &["CF"], json!({})).await;
        let interview =
            family.interview(self.world, &worker, "2026-03-10 10:00", "2026-03-10 11:00");
        let booked = worker.user.does("bookAppointment", interview, "appointment { id }").await;
        let mut waits = Vec::new();
        for _ in responses {
            waits.push(self.world.deliver_next().await);
        }
        let copy = worker
            .user
            .node(&booked["id"], "Appointment { outlook { status eventId } }")
            .await["outlook"]
            .take();
        let transactions: BTreeSet<_> =
            graph.calls().iter().map(|call| text(&call.body["transactionId"]).to_owned()).collect();
        json!({
            "firstWaitSeconds": waits[1], "posts": graph.calls().len(), "distinctTransactionIds": transactions.len(),
            "sync": copy["status"], "eventId": copy["eventId"],
        })
    }

    pub async fn graph_free_slots(&self) -> Value {
        let ((graph, worker), input) = (self.with_calendar().await, self.input);
        let hours = json!({ "officeId": self.office.id, "opensAt": input["start"] });
        self.office.manager.does("recordOfficeDetails", hours, "settings { helpPhone }").await;
        graph.will([Answer::With(200, json!({ "value": [{ "scheduleId": "wren@example.org", "availabilityView": input["availabilityView"] }] }))]);
        let query = format!(
            "{{ freeSlots(input: {{ workerIds: [{}], from: {day}, to: {day}, minutes: {}, intervalMinutes: {} }}) {{ slots {{ startsAt }} }} }}",
            worker.id,
            input["minutes"],
            input["intervalMinutes"],
            day = input["day"]
        );
        let free = worker.user.query(&query).await;
        let starts: Vec<_> = items(&free["slots"])
            .iter()
            .map(|slot| local(&slot["startsAt"]).format("%H:%M").to_string())
            .collect();
        json!({ "slotStarts": starts })
    }

    pub async fn graph_paging(&self) -> Value {
        let (graph, worker) = self.with_calendar().await;
        graph.will(items(&self.input["pages"]).iter().enumerate().map(|(index, page)| {
            let events: Vec<_> = items(&page["ids"]).iter().map(|id| json!({ "id": id })).collect();
            let next = (page["next"] == "sameOrigin")
                .then(|| format!("{}/v1.0/next?page={index}", graph.url));
            Answer::With(200, json!({ "value": events, "@odata.nextLink": next }))
        }));
        let query = format!(
            "{{ outlookEvents(workerId: {}, from: \"2026-03-10\", to: \"2026-03-10\") {{ eventId }} }}",
            worker.id
        );
        json!({ "ids": each(&worker.user.query(&query).await, "eventId"), "requests": graph.calls().len() })
    }
}
