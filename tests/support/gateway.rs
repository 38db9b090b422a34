//! A stand-in on loopback for a text carrier or for Microsoft Graph.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};

use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use base64::prelude::*;
use hmac::{Hmac, KeyInit, Mac};
use tokio::task::AbortHandle;

use super::{Office, Value, World, json, text};

pub const SECRET: &str = "not-a-real-secret";

pub enum Answer {
    With(u16, Value),
    /// A 429, with its `Retry-After`.
    Throttled(String),
    /// The request is taken, and never answered.
    Silence,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// `POST /path?query`.
    pub line: String,
    pub headers: HeaderMap,
    /// Its JSON, or its form's fields.
    pub body: Value,
}

#[derive(Default)]
struct Log {
    script: VecDeque<Answer>,
    calls: Vec<Call>,
    token_calls: Vec<Call>,
}

/// It grants every request for a token. Other requests follow its script, and then succeed.
pub struct Gateway {
    pub url: String,
    log: Arc<Mutex<Log>>,
    server: AbortHandle,
}

async fn answer(State(log): State<Arc<Mutex<Log>>>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let body = axum::body::to_bytes(body, usize::MAX).await.unwrap();
    let form = || json!(url::form_urlencoded::parse(&body).collect::<BTreeMap<_, _>>());
    let body = serde_json::from_slice(&body).unwrap_or_else(|_| form());
    let call = Call { line: format!("{} {}", head.method, head.uri), headers: head.headers, body };
    let answer = {
        let mut log = log.lock().unwrap();
        if call.line.ends_with("/oauth2/v2.0/token") {
            log.token_calls.push(call);
            let token = format!("token-{}", log.token_calls.len());
            Answer::With(
                200,
                json!({ "token_type": "Bearer", "expires_in": 3600, "access_token": token }),
            )
        } else {
            log.calls.push(call);
            let made = Answer::With(201, json!({ "id": format!("made-{}", log.calls.len()) }));
            log.script.pop_front().unwrap_or(made)
        }
    };
    match answer {
        Answer::With(status, body) => {
            (StatusCode::from_u16(status).unwrap(), axum::Json(body)).into_response()
        }
        Answer::Throttled(seconds) => {
            (StatusCode::TOO_MANY_REQUESTS, [("retry-after", seconds)]).into_response()
        }
        Answer::Silence => std::future::pending().await,
    }
}

impl Gateway {
    pub async fn start() -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (url, log) = (format!("http://{}", listener.local_addr().unwrap()), Arc::default());
        let routes = axum::Router::new().fallback(answer).with_state(Arc::clone(&log));
        let server =
            tokio::spawn(async move { axum::serve(listener, routes).await }).abort_handle();
        Self { url, log, server }
    }

    pub fn will(&self, answers: impl IntoIterator<Item = Answer>) {
        self.log.lock().unwrap().script.extend(answers);
    }

    pub fn calls(&self) -> Vec<Call> {
        self.log.lock().unwrap().calls.clone()
    }

    pub fn token_calls(&self) -> Vec<Call> {
        self.log.lock().unwrap().token_calls.clone()
    }

    /// What each text said, as a carrier.
    pub fn texts(&self) -> Vec<String> {
        self.calls().iter().map(|call| text(&call.body["Body"]).to_owned()).collect()
    }

    /// The four digits of the last signature code that was texted.
    pub fn last_code(&self) -> String {
        let code = |said: &String| {
            Some(said.split_once("CC")?.1.get(..4)?.to_owned())
                .filter(|code| code.parse::<u16>().is_ok())
        };
        self.texts().iter().rev().find_map(code).unwrap()
    }
}

impl Drop for Gateway {
    fn drop(&mut self) {
        self.server.abort();
    }
}

/// `X-Twilio-Signature`, as Twilio's "Webhooks security" page defines it.
pub fn signature(token: &str, url: &str, form: &[(&str, &str)]) -> String {
    let mut mac = Hmac::<sha1::Sha1>::new_from_slice(token.as_bytes()).unwrap();
    let sorted: BTreeMap<_, _> = form.iter().copied().collect();
    mac.update(
        sorted.iter().fold(url.to_owned(), |all, (name, value)| all + name + value).as_bytes(),
    );
    BASE64_STANDARD.encode(mac.finalize().into_bytes())
}

impl World {
    pub async fn connect(&self, office: &Office, gateways: Value) {
        let secrets = self.store.data_dir().join("secrets");
        std::fs::create_dir_all(&secrets).unwrap();
        std::fs::write(secrets.join("TEST"), SECRET).unwrap();
        let input = super::merged(json!({ "countyId": office.county }), gateways);
        self.admin.does("setGateways", input, "gateways { timeoutSeconds }").await;
    }

    pub async fn carrier(&self, office: &Office) -> Gateway {
        let gateway = Gateway::start().await;
        let carrier = json!({ "baseUrl": gateway.url, "accountSid": "AC1", "secretName": "TEST", "from": "9165550199", "publicUrl": self.anonymous.base });
        self.connect(office, json!({ "carrier": carrier })).await;
        gateway
    }

    pub async fn graph(&self, office: &Office) -> Gateway {
        let gateway = Gateway::start().await;
        let graph = json!({
            "tenant": "tenant", "clientId": "client", "secretName": "TEST", "mailbox": "county@example.org",
            "tokenBaseUrl": gateway.url, "apiBaseUrl": format!("{}/v1.0", gateway.url),
        });
        self.connect(office, json!({ "graph": graph })).await;
        gateway
    }

    /// Posts a form to one of this server's URLs as the carrier would, and gives the status.
    pub async fn call_back(&self, url: &str, token: &str, form: &[(&str, &str)]) -> u16 {
        let request = self
            .anonymous
            .request(reqwest::Method::POST, url.strip_prefix(&self.anonymous.base).unwrap());
        let signed = request.header("x-twilio-signature", signature(token, url, form));
        signed.form(form).send().await.unwrap().status().as_u16()
    }

    /// A customer's text comes in through the carrier. Gives its outcome.
    pub async fn text_from(&self, office: &Office, phone: &str, body: &str) -> Value {
        let url = self
            .admin
            .query(&format!("{{ gateways(countyId: {}) {{ replyUrl }} }}", office.county))
            .await;
        let sid = format!("SM{}", self.next_number());
        let form = [("From", phone), ("Body", body), ("MessageSid", &sid)];
        assert_eq!(self.call_back(text(&url["replyUrl"]), SECRET, &form).await, 200);
        let heard = office.manager.column("messages", "direction: INBOUND", "outcome").await;
        super::items(&heard).last().unwrap().clone()
    }

    /// Moves the clock to when the first queued message is due, and delivers. Gives the seconds waited.
    pub async fn deliver_next(&self) -> i64 {
        let due = self.admin.column("messages", "status: QUEUED", "notBefore").await;
        let wait = super::instant(text(&due[0])).0 - self.system.app.clock.now().0;
        self.move_to(text(&due[0]));
        self.deliver().await;
        wait.num_seconds()
    }
}
