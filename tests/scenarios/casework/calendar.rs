//! Workers' Outlook calendars, on a stand-in for Microsoft Graph.

use super::*;

const EVENTS: &str = "/v1.0/users/wren@example.org/events";

struct Calendar {
    world: World,
    office: Office,
    worker: Position,
    family: Family,
    graph: Gateway,
}

impl Calendar {
    async fn new() -> Self {
        let (world, office, _, family) = desk(&["CF"], json!({})).await;
        let worker = world
            .position(&office, "eligibility_worker", json!({ "email": "wren@example.org" }))
            .await;
        let graph = world.graph(&office).await;
        Self { world, office, worker, family, graph }
    }

    /// An hour on Tuesday.
    async fn book(&self, hour: u8) -> Value {
        let [from, to] = [hour, hour + 1].map(|hour| format!("2026-03-10 {hour}:00"));
        let interview = self.family.interview(&self.world, &self.worker, &from, &to);
        self.worker.user.does("bookAppointment", interview, "appointment { id }").await["id"].take()
    }

    async fn reschedule(&self, id: &Value, hour: u8, worker: &Position) {
        let [from, to] =
            [hour, hour + 1].map(|hour| self.world.time(&format!("2026-03-10 {hour}:00")));
        let input =
            json!({ "appointmentId": id, "startsAt": from, "endsAt": to, "workerId": worker.id });
        self.worker.user.does("rescheduleAppointment", input, "appointment { id }").await;
    }

    async fn cancel(&self, id: &Value) {
        let input = json!({ "appointmentId": id, "status": "CANCELLED" });
        self.worker.user.does("moveAppointment", input, "appointment { id }").await;
    }

    async fn copy(&self, id: &Value) -> Value {
        let copy = self.worker.user.node(id, "Appointment { outlook { status eventId } }").await;
        json!([copy["outlook"]["status"], copy["outlook"]["eventId"]])
    }

    /// Each call, without its query.
    fn lines(&self) -> Vec<String> {
        self.graph
            .calls()
            .iter()
            .map(|call| call.line.split('?').next().unwrap().replace(EVENTS, "events"))
            .collect()
    }

    fn transaction_id(&self, call: usize) -> Value {
        self.graph.calls()[call].body["transactionId"].clone()
    }
}

#[tokio::test]
async fn an_event_follows_its_appointment_and_names_nobody() {
    let it = Calendar::new().await;
    let id = it.book(10).await;
    assert_eq!(it.copy(&id).await, json!(["PENDING", null]));
    it.reschedule(&id, 11, &it.worker).await;
    it.world.deliver().await;
    assert_eq!(it.copy(&id).await, json!(["SYNCED", "made-1"]));

    let token = it.graph.token_calls().remove(0);
    assert_eq!(token.line, "POST /tenant/oauth2/v2.0/token");
    assert_eq!(
        token.body,
        json!({ "client_id": "client", "client_secret": SECRET, "scope": "https://graph.microsoft.com/.default", "grant_type": "client_credentials" })
    );
    let calls = it.graph.calls();
    assert_eq!(calls[0].headers["prefer"], "IdType=\"ImmutableId\"");
    assert_eq!(
        (&calls[0].body["showAs"], &calls[0].body["sensitivity"]),
        (&json!("busy"), &json!("private"))
    );
    assert_eq!(
        calls[0].body["start"],
        json!({ "dateTime": "2026-03-10T17:00:00", "timeZone": "UTC" })
    );
    assert_eq!(calls[1].body["start"]["dateTime"], "2026-03-10T18:00:00");
    let event = calls[0].body.to_string();
    assert!(
        !["Ejemplo", "attendees", &it.family.number].iter().any(|detail| event.contains(detail))
    );

    // Someone deleted it in Outlook, so a change makes it again. Then it goes to a colleague.
    it.graph.will([Answer::With(404, json!({}))]);
    it.reschedule(&id, 13, &it.worker).await;
    it.world.deliver().await;
    assert_eq!(it.copy(&id).await, json!(["SYNCED", "made-4"]));
    let colleague = it
        .world
        .position(&it.office, "eligibility_worker", json!({ "email": "col@example.org" }))
        .await;
    it.graph.will([Answer::With(404, json!({}))]);
    it.reschedule(&id, 13, &colleague).await;
    it.world.deliver().await;
    assert_eq!(it.copy(&id).await, json!(["SYNCED", "made-6"]));
    let expected = [
        "POST events",
        "PATCH events/made-1",
        "PATCH events/made-1",
        "POST events",
        "POST events/made-4/cancel",
        "POST /v1.0/users/col@example.org/events",
    ];
    assert_eq!(it.lines(), expected);
    assert!(
        it.transaction_id(0) != it.transaction_id(3)
            && it.transaction_id(3) != it.transaction_id(5)
    );

    // One that is cancelled before any try never reaches Graph.
    it.cancel(&it.book(15).await).await;
    it.world.deliver().await;
    assert_eq!((it.lines().len(), it.graph.token_calls().len()), (6, 1));
}

#[tokio::test]
async fn a_retry_after_a_lost_answer_does_not_double_the_event() {
    let it = Calendar::new().await;
    it.world.connect(&it.office, json!({ "timeoutSeconds": 3 })).await;
    it.graph.will([
        Answer::Throttled("2.128".into()),
        Answer::With(502, json!({})),
        Answer::Silence,
    ]);
    let (id, mut waits) = (it.book(10).await, Vec::new());
    for _ in 0..3 {
        waits.push(it.world.deliver_next().await);
    }
    assert_eq!(waits, [0, 3, 4]);

    // Graph had made it, refuses the repeat, and lists it on a second page.
    let next = format!("{}/v1.0/more?$skip=1", it.graph.url);
    it.graph.will([
        Answer::With(400, json!({ "error": { "code": "ErrorDuplicateTransactionId" } })),
        Answer::With(200, json!({ "value": [{ "id": "someone-elses" }], "@odata.nextLink": next })),
        Answer::With(
            200,
            json!({ "value": [{ "id": "ours", "transactionId": it.transaction_id(0) }] }),
        ),
    ]);
    it.world.deliver_next().await;
    assert_eq!(it.copy(&id).await, json!(["SYNCED", "ours"]));
    assert!((1..4).all(|call| it.transaction_id(call) == it.transaction_id(0)));
    assert_eq!(it.lines()[4], "GET /v1.0/users/wren@example.org/calendarView");
    assert_eq!(it.graph.calls()[5].line, "GET /v1.0/more?$skip=1");
    assert_eq!(it.lines().len(), 6);
}

#[tokio::test]
async fn a_token_is_renewed_before_it_expires_and_once_when_it_is_refused() {
    let it = Calendar::new().await;
    let expired =
        || Answer::With(401, json!({ "error": { "code": "InvalidAuthenticationToken" } }));
    // A token lasts an hour, and is given up five minutes early.
    for (now, hour) in [("09:00", 10), ("09:54", 11), ("09:55", 12)] {
        it.world.move_to(&format!("2026-03-09 {now}"));
        it.book(hour).await;
        it.world.deliver().await;
    }
    it.graph.will([expired()]);
    let retried = it.book(13).await;
    it.world.deliver().await;
    assert_eq!(it.copy(&retried).await, json!(["SYNCED", "made-5"]));

    it.graph.will([expired(), expired()]);
    let failed = it.book(14).await;
    it.world.deliver().await;
    assert_eq!(it.copy(&failed).await, json!(["FAILED", null]));
    let tokens: Vec<_> =
        it.graph.calls().iter().map(|call| call.headers["authorization"].clone()).collect();
    assert_eq!(tokens, [1, 1, 2, 2, 3, 3, 4].map(|number| format!("Bearer token-{number}")));
    let errors = it.office.manager.column("messages", "status: FAILED", "lastError").await;
    assert_eq!(errors, json!(["Graph answered 401 InvalidAuthenticationToken"]));
}

#[tokio::test]
async fn the_token_does_not_follow_a_link_to_another_origin() {
    let (it, elsewhere) = (Calendar::new().await, Gateway::start().await);
    it.graph.will([Answer::With(
        200,
        json!({ "value": [], "@odata.nextLink": format!("{}/v1.0/more", elsewhere.url) }),
    )]);
    let query = format!(
        "{{ outlookEvents(workerId: {}, from: \"2026-03-10\", to: \"2026-03-10\") {{ eventId }} }}",
        it.worker.id
    );
    assert_eq!(error_code(&it.worker.user.send(&query, json!({})).await), "FOREIGN_NEXT_LINK");
    assert_eq!(elsewhere.calls().len(), 0);
}

#[tokio::test]
async fn free_slots_say_when_a_calendar_could_not_be_read() {
    let it = Calendar::new().await;
    let slots = async |to: &str| {
        let input = format!(
            "workerIds: [{}], from: \"2026-03-10\", to: {to:?}, minutes: 540",
            it.worker.id
        );
        let free = it.worker.user.query(&format!("{{ freeSlots(input: {{ {input} }}) {{ calendarChecked slots {{ startsAt }} unknownWorkers {{ id }} }} }}")).await;
        json!([
            free["calendarChecked"],
            items(&free["slots"]).len(),
            each(&free["unknownWorkers"], "id")
        ])
    };
    let schedule = |fields: Value| {
        Answer::With(
            200,
            json!({ "value": [merged(json!({ "scheduleId": "wren@example.org" }), fields)] }),
        )
    };
    it.graph.will([
        Answer::With(503, json!({})),
        schedule(json!({ "error": { "responseCode": "ErrorMailRecipientNotFound" } })),
    ]);
    assert_eq!(slots("2026-03-10").await, json!([false, 1, []]));
    assert_eq!(slots("2026-03-10").await, json!([true, 0, [it.worker.id]]));

    // Graph takes under 62 days in one call.
    it.graph.will([0, 1].map(|_| schedule(json!({ "availabilityView": "2".repeat(3000) }))));
    assert_eq!(slots("2026-05-29").await, json!([true, 0, []]));
    let calls = it.graph.calls();
    assert_eq!((calls.len(), &calls[2].body["endTime"]), (4, &calls[3].body["startTime"]));
    assert_eq!(calls[2].body["endTime"]["dateTime"], "2026-05-10T15:00:00");
}
