use futures::{SinkExt, StreamExt};
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;

use crate::support::*;

struct Socket(
    tokio_tungstenite::WebSocketStream<tokio_tungstenite::MaybeTlsStream<tokio::net::TcpStream>>,
);

impl Socket {
    async fn open(client: &Client) -> Self {
        let mut request =
            format!("{}/graphql", client.base.replace("http", "ws")).into_client_request().unwrap();
        request
            .headers_mut()
            .insert("sec-websocket-protocol", "graphql-transport-ws".parse().unwrap());
        Self(tokio_tungstenite::connect_async(request).await.unwrap().0)
    }

    async fn of(client: &Client) -> Self {
        let mut socket = Self::open(client).await;
        let payload =
            json!({ "Authorization": format!("Bearer {}", client.token.as_ref().unwrap()) });
        socket.send(json!({ "type": "connection_init", "payload": payload })).await;
        assert_eq!(socket.next().await["type"], "connection_ack");
        socket
    }

    async fn send(&mut self, message: Value) {
        self.0.send(Message::text(message.to_string())).await.unwrap();
    }

    async fn subscribe(&mut self, id: &str, query: &str) {
        self.send(json!({ "type": "subscribe", "id": id, "payload": { "query": query } })).await;
    }

    /// A message, or the code with which it was closed.
    async fn next(&mut self) -> Value {
        match tokio::time::timeout(std::time::Duration::from_secs(60), self.0.next())
            .await
            .unwrap()
            .unwrap()
            .unwrap()
        {
            Message::Close(frame) => u16::from(frame.unwrap().code).into(),
            message => serde_json::from_slice(&message.into_data()).unwrap(),
        }
    }

    /// The protocol does not say when a subscription has begun, so this causes events until one comes.
    async fn first_event(&mut self, mut cause: impl AsyncFnMut()) -> Value {
        loop {
            cause().await;
            if let Ok(message) =
                tokio::time::timeout(std::time::Duration::from_secs(3), self.next()).await
            {
                return message["payload"].clone();
            }
        }
    }
}

async fn task(office: &Office, text: &str) {
    let task = json!({ "taskTypeId": office.task_type("General").await, "text": text, "dueOn": "2026-03-12", "taskBankId": office.bank });
    office.manager.does("createTask", task, "task { id }").await;
}

#[tokio::test]
async fn a_job_is_followed_to_its_result_by_whoever_may_see_it() {
    let world = World::at("2026-03-09 09:00").await;
    world.stop_workers();
    let job = world.admin.does("takeSnapshot", json!({}), "job { id }").await;
    let query = format!(
        "subscription {{ jobProgress(id: {}) {{ status result {{ __typename }} }} }}",
        job["id"]
    );
    let mut stranger = Socket::of(&world.staff("manager", "Kern").await).await;
    stranger.subscribe("1", &query).await;
    assert_eq!(error_code(&stranger.next().await["payload"]), "NOT_FOUND");

    let mut socket = Socket::of(&world.admin).await;
    socket.subscribe("1", &query).await;
    let mut seen = vec![socket.next().await];
    world.add_workers(1);
    while seen.last().unwrap()["type"] == "next" {
        seen.push(socket.next().await);
    }
    let [first, .., last, end] = &seen[..] else { panic!("{seen:?}") };
    assert_eq!(first["payload"]["data"]["jobProgress"]["status"], "QUEUED");
    assert_eq!(
        last["payload"]["data"]["jobProgress"],
        json!({ "status": "SUCCEEDED", "result": { "__typename": "Snapshot" } })
    );
    assert_eq!(*end, json!({ "id": "1", "type": "complete" }));
    assert!(
        text(&world.admin.send(&query, json!({})).await["errors"][0]["message"])
            .contains("WebSocket")
    );
}

#[tokio::test]
async fn new_tasks_come_only_from_ones_own_scope_and_stop_when_the_token_does() {
    let world = World::at("2026-03-09 09:00").await;
    let (kern, napa) = (world.office("Kern").await, world.office("Napa").await);
    task(&kern, "Earlier").await;
    let watcher = world.staff("social_worker", "Kern").await;
    let mut socket = Socket::of(&watcher).await;
    socket.subscribe("tasks", "subscription { taskCreated { text bank { id } } }").await;
    let event = socket.first_event(async || {
        task(&napa, "Theirs").await;
        task(&kern, "Ours").await;
    });
    assert_eq!(
        event.await,
        json!({ "data": { "taskCreated": { "text": "Ours", "bank": { "id": kern.bank } } } })
    );

    let mut closed = Socket::of(&kern.manager).await;
    closed.subscribe("1", "subscription { taskCreated(filter: { isOpen: false }) { text } }").await;
    let old = kern.manager.column("tasks", "", "id").await;
    tokio::time::sleep(std::time::Duration::from_secs(1)).await;
    kern.manager
        .does("voidTask", json!({ "taskId": old[0], "reason": "Not needed" }), "task { id }")
        .await;
    assert!(
        tokio::time::timeout(std::time::Duration::from_secs(2), closed.next()).await.is_err(),
        "an old task is not new"
    );

    watcher.does("signOut", json!({}), "user { id }").await;
    task(&kern, "Too late").await;
    let mut message = socket.next().await;
    while message["payload"]["data"]["taskCreated"]["text"] == "Ours" {
        message = socket.next().await;
    }
    assert_eq!(message, 4403);

    let mut expiring = Socket::of(&kern.manager).await;
    let mut regranted = Socket::of(&napa.manager).await;
    let grant = json!({ "userId": napa.manager.query("{ me { id } }").await["id"], "role": "analyst", "scope": "STATEWIDE" });
    world.admin.does("grantRole", grant, "user { id }").await;
    assert_eq!(regranted.next().await, 4403);
    world.move_to("2040-01-01 09:00");
    assert_eq!(expiring.next().await, 4403);
}

#[tokio::test]
async fn an_agency_is_told_of_its_own_visits_exceptions() {
    let world = World::at("2026-04-20 18:00").await;
    let (ours, theirs) = (world.care().await, world.care().await);
    let mut socket = Socket::of(&ours.staff).await;
    socket.subscribe("1", "subscription { visitExceptionRaised { id exceptions { kind } } }").await;
    let (mut day, mut held) = (0, Vec::new());
    let event = socket.first_event(async || {
        day += 1;
        let arrival = format!("2026-04-{day:02} 08:00");
        // Nobody clocks out.
        theirs.clocks("IN", &arrival, json!({})).await;
        held.push(ours.clocks("IN", &arrival, json!({})).await["visits"][0]["id"].take());
    });
    let visit = event.await["data"]["visitExceptionRaised"].take();
    assert!(
        held.contains(&visit["id"])
            && each(&visit["exceptions"], "kind") == json!(["MISSING_CLOCK_OUT"]),
        "{visit}"
    );
}

#[tokio::test]
async fn the_protocols_rules_and_the_apis_limits_hold() {
    let world = World::at("2026-03-09 09:00").await;
    for (message, code) in [
        (json!({ "type": "subscribe", "id": "1", "payload": { "query": "{ now }" } }), 4401),
        (json!({ "type": "connection_init" }), 4403),
        (
            json!({ "type": "connection_init", "payload": { "authorization": "Bearer forged" } }),
            4403,
        ),
        (json!({ "type": "greeting" }), 4400),
    ] {
        let mut socket = Socket::open(&world.anonymous).await;
        socket.send(message).await;
        assert_eq!(socket.next().await, code);
    }

    let mut socket = Socket::of(&world.staff("analyst", "Kern").await).await;
    socket.send(json!({ "type": "ping" })).await;
    assert_eq!(socket.next().await["type"], "pong");
    for (id, query) in [
        ("1", "subscription { taskCreated { id } }"),
        ("2", "subscription { visitExceptionRaised { id } }"),
    ] {
        socket.subscribe(id, query).await;
        assert_eq!(error_code(&socket.next().await["payload"]), "FORBIDDEN");
        assert_eq!(socket.next().await["type"], "complete");
    }
    assert_eq!(world.audit("accessDenied").await[0]["note"], "taskCreated needs READ_CASEWORK");
    for (query, code) in
        [("subscription { nothing }".to_owned(), "BAD_REQUEST"), ("{".repeat(60), "LIMIT_EXCEEDED")]
    {
        socket.subscribe("3", &query).await;
        let refusal = socket.next().await;
        assert_eq!(
            (text(&refusal["type"]), text(&refusal["payload"][0]["extensions"]["code"])),
            ("error", code)
        );
    }

    let mut socket = Socket::of(&world.admin).await;
    socket.subscribe("1", "{ me { username } }").await;
    assert_eq!(socket.next().await["payload"]["data"]["me"]["username"], "admin");
    socket.next().await;
    for _ in 0..2 {
        socket.subscribe("1", "subscription { taskCreated { id } }").await;
    }
    assert_eq!(socket.next().await, 4409);
}
