//! Texts and email, to servers on loopback.

use base64::prelude::*;

use super::*;

async fn send(office: &Office, family: &Family, said: &str) -> Value {
    let input = json!({ "caseId": family.case, "personId": family.person, "text": said });
    office.manager.does("sendText", input, "message { id }").await["id"].take()
}

async fn state(office: &Office, message: &Value) -> Value {
    let found = office.manager.node(message, "Message { status attempts }").await;
    json!([found["status"], found["attempts"]])
}

/// Posts a form to the portal for someone who wants email. Gives the email.
async fn post(office: &Office, family: &Family) -> Value {
    office
        .opt_in(family, &family.person, json!({ "email": "ana@example.org", "wantsEmail": true }))
        .await;
    let document = office.manager.does("generateDocument", family.form(), "document { id }").await;
    office
        .manager
        .does("postDocument", json!({ "documentId": document["id"] }), "document { id }")
        .await;
    items(&office.manager.column("messages", "channel: EMAIL", "id").await).last().unwrap().clone()
}

async fn mail_server(world: &World, office: &Office, verdicts: &[&'static str]) -> MailServer {
    let server = MailServer::start(verdicts).await;
    let smtp = json!({ "host": "127.0.0.1", "port": server.port, "security": "NONE", "from": "county@example.org", "username": "county", "secretName": "TEST" });
    world.connect(office, json!({ "smtp": smtp, "timeoutSeconds": 3 })).await;
    server
}

#[tokio::test]
async fn with_no_gateway_a_message_is_written_to_a_folder_and_shown_as_not_sent() {
    let (world, office, _, family) = desk(&["CF"], json!({})).await;
    office.opt_in(&family, &family.person, json!({})).await;
    let message = send(&office, &family, "Please call.").await;
    world.deliver().await;
    assert_eq!(state(&office, &message).await, json!(["NOT_SENT", 1]));
    let files: Vec<_> =
        std::fs::read_dir(world.store.data_dir().join("outbox")).unwrap().flatten().collect();
    assert_eq!(files.len(), 1);
    assert!(
        std::fs::read_to_string(files[0].path()).unwrap().contains("Kern County: Please call.")
    );

    let carrier = world.carrier(&office).await;
    office.manager.does("retryMessage", json!({ "messageId": message }), "message { id }").await;
    world.deliver().await;
    assert_eq!(carrier.texts(), ["Kern County: Please call. Help: (916) 555-0100"]);
    assert_eq!(
        office.manager.refused("retryMessage", json!({ "messageId": message })).await,
        ["INVALID_TRANSITION"]
    );
}

#[tokio::test]
async fn a_text_outlasts_throttling_an_outage_and_a_timeout() {
    let (world, office, _, family) = desk(&["CF"], json!({})).await;
    office.opt_in(&family, &family.person, json!({})).await;
    let carrier = world.carrier(&office).await;
    world.connect(&office, json!({ "timeoutSeconds": 3 })).await;
    carrier.will([Answer::Throttled("30".into()), Answer::With(503, json!({})), Answer::Silence]);
    let (message, mut waits) =
        (send(&office, &family, "Bring ID & rent=receipts + stubs").await, Vec::new());
    for _ in 0..4 {
        waits.push(world.deliver_next().await);
    }
    assert_eq!(waits, [0, 30, 4, 8]);
    assert_eq!(state(&office, &message).await, json!(["SENT", 4]));

    let call = carrier.calls().pop().unwrap();
    assert_eq!(call.line, "POST /2010-04-01/Accounts/AC1/Messages.json");
    assert_eq!(
        call.headers["authorization"],
        format!("Basic {}", BASE64_STANDARD.encode(format!("AC1:{SECRET}")))
    );
    assert_eq!(
        (&call.body["To"], &call.body["From"]),
        (&json!("+12025550101"), &json!("+19165550199"))
    );
    assert!(text(&call.body["Body"]).contains("Bring ID & rent=receipts + stubs"));
}

#[tokio::test]
async fn a_refusal_fails_at_once_and_an_outage_on_the_eighth_try() {
    let (world, office, _, family) = desk(&["CF"], json!({})).await;
    office.opt_in(&family, &family.person, json!({})).await;
    let carrier = world.carrier(&office).await;
    carrier.will([Answer::With(400, json!({ "code": 21211 }))]);
    let refused = send(&office, &family, "One").await;
    world.deliver().await;
    let failed = office.manager.node(&refused, "Message { status lastError }").await;
    assert_eq!(
        failed,
        json!({ "status": "FAILED", "lastError": "the carrier answered 400 21211" })
    );

    carrier.will((0..8).map(|_| Answer::With(500, json!({}))));
    let (message, mut waits) = (send(&office, &family, "Two").await, Vec::new());
    for _ in 0..8 {
        waits.push(world.deliver_next().await);
    }
    assert_eq!(waits, [0, 2, 4, 8, 16, 32, 64, 128]);
    assert_eq!(state(&office, &message).await, json!(["FAILED", 8]));
    office.manager.does("retryMessage", json!({ "messageId": message }), "message { id }").await;
    world.deliver().await;
    assert_eq!(state(&office, &message).await, json!(["SENT", 9]));
}

#[tokio::test]
async fn consent_quiet_hours_and_safety_are_checked_as_a_text_leaves() {
    let (world, office, _, family) = desk(&["CF"], json!({})).await;
    let carrier = world.carrier(&office).await;
    let reason = async |message: &Value| {
        office.manager.node(message, "Message { suppression }").await["suppression"].take()
    };
    assert_eq!(reason(&send(&office, &family, "Too soon").await).await, "NOT_OPTED_IN");
    assert_eq!(world.text_from(&office, MOBILE, "YES").await, "INVALID");

    office
        .manager
        .does(
            "inviteToTexts",
            json!({ "caseId": family.case, "personId": family.person }),
            "message { id }",
        )
        .await;
    world.deliver().await;
    // An answer goes at once, even on a Friday night. Anything else waits for Monday.
    world.move_to("2026-03-13 18:00");
    assert_eq!(world.text_from(&office, "+12025550101", " yes ").await, "OPTED_IN");
    let held = send(&office, &family, "Held").await;
    world.deliver().await;
    assert_eq!(carrier.texts().len(), 2);
    assert_eq!(
        office.manager.node(&held, "Message { notBefore }").await["notBefore"],
        world.time("2026-03-16 08:00")
    );

    assert_eq!(world.text_from(&office, MOBILE, "Stop.").await, "OPTED_OUT");
    world.deliver_next().await;
    assert_eq!(reason(&held).await, "NOT_OPTED_IN");

    assert_eq!(world.text_from(&office, MOBILE, "START").await, "OPTED_IN");
    let (unsafe_text, unsafe_email) =
        (send(&office, &family, "Unsafe").await, post(&office, &family).await);
    office.flag(&family, json!({ "hasDomesticViolence": true })).await;
    world.deliver().await;
    assert_eq!([reason(&unsafe_text).await, reason(&unsafe_email).await], ["DOMESTIC_VIOLENCE"; 2]);
    assert_eq!(carrier.texts().len(), 2);
}

#[tokio::test]
async fn only_the_carrier_can_post_a_reply_and_a_repeat_counts_once() {
    // The example on Twilio's "Webhooks security" page.
    let example = [
        ("CallSid", "CA1234567890ABCDE"),
        ("Caller", "+14158675309"),
        ("Digits", "1234"),
        ("From", "+14158675309"),
        ("To", "+18005551212"),
    ];
    assert_eq!(
        signature("12345", "https://mycompany.com/myapp.php?foo=1&bar=2", &example),
        "RSOYDt4T1cUTdK1PDd93/VVr8B8="
    );

    let (world, office, ..) = desk(&["CF"], json!({})).await;
    let url = format!("{}/gateways/{}/texts", world.anonymous.base, text(&office.county));
    let form = [("From", "+12025550101"), ("Body", "Hello"), ("MessageSid", "SM1")];
    assert_eq!(world.call_back(&url, SECRET, &form).await, 403);
    let _carrier = world.carrier(&office).await;
    assert_eq!(world.call_back(&url, "another token", &form).await, 403);
    for _ in 0..2 {
        assert_eq!(world.call_back(&url, SECRET, &form).await, 200);
    }
    assert_eq!(office.manager.column("messages", "", "body").await, json!(["Hello"]));
}

#[tokio::test]
async fn an_email_outlasts_a_busy_and_a_silent_mail_server() {
    let (world, office, _, family) = desk(&["CF"], json!({})).await;
    let server =
        mail_server(&world, &office, &["451 later", "", "250 taken", "550 no such user"]).await;
    let email = post(&office, &family).await;
    for _ in 0..3 {
        world.deliver_next().await;
    }
    assert_eq!(state(&office, &email).await, json!(["SENT", 3]));

    let offered = server.offered();
    let id = |index: usize| {
        offered[index].lines.iter().find(|line| line.starts_with("Message-ID:")).unwrap()
    };
    assert_eq!(id(0), id(2));
    let login = format!("AUTH PLAIN {}", BASE64_STANDARD.encode(format!("\0county\0{SECRET}")));
    assert!(offered[2].commands.contains(&login));
    let mail = offered[2].lines.join("\n");
    assert!(
        mail.contains("Subject: A document is waiting for you")
            && !mail.contains("GEN 202")
            && !mail.contains(&family.number)
    );

    let bounced = post(&office, &family).await;
    world.deliver().await;
    assert_eq!(state(&office, &bounced).await, json!(["FAILED", 1]));
}

#[tokio::test]
async fn an_awkward_name_stays_text_in_an_email_header_and_a_text() {
    let (world, office, worker, family) = desk(&["CF"], json!({})).await;
    give_awkward_name(&world, &family).await;
    let (server, carrier) = (mail_server(&world, &office, &[]).await, world.carrier(&office).await);
    post(&office, &family).await;
    let document = worker.user.column("documents", "", "id").await;
    let request = json!({ "documentId": document[0], "signerCount": 1, "signers": [{ "personId": family.person, "method": "TEXT" }] });
    worker.user.does("requestSignatures", request, "signing { document { id } }").await;
    world.deliver().await;

    assert!(
        carrier.texts()[0].starts_with(
            "Kern County: <b>\"Al\" & {county} Bcc: x@example.org, to sign form GEN 202"
        )
    );
    let mail = server.offered().remove(0);
    let recipients: Vec<_> =
        mail.commands.iter().filter(|command| command.starts_with("RCPT")).collect();
    assert_eq!(recipients, ["RCPT TO:<ana@example.org>"]);
    let head = mail
        .lines
        .iter()
        .take_while(|line| !line.is_empty())
        .cloned()
        .collect::<Vec<_>>()
        .join("\n")
        .replace("\n ", " ");
    let mut headers: Vec<_> = head.lines().map(|line| line.split_once(": ").unwrap()).collect();
    headers.sort();
    let names: Vec<_> = headers.iter().map(|(name, _)| *name).collect();
    assert_eq!(
        names,
        [
            "Content-Transfer-Encoding",
            "Content-Type",
            "Date",
            "From",
            "Message-ID",
            "Subject",
            "To"
        ]
    );
    // The name travels as encoded words (RFC 2047), which a reader joins and shows as text.
    let (words, address) = headers[6].1.rsplit_once(' ').unwrap();
    let name = words.split(' ').flat_map(|word| {
        let encoded = word.strip_prefix("=?utf-8?b?").unwrap().strip_suffix("?=").unwrap();
        BASE64_STANDARD.decode(encoded).unwrap()
    });
    let name = String::from_utf8(name.collect()).unwrap();
    assert_eq!(name, r#"<b>"Al" & {county} Bcc: x@example.org Ejemplo"#);
    assert_eq!(address, "<ana@example.org>");
}

#[tokio::test]
async fn an_email_goes_through_graph_where_there_is_no_mail_server() {
    let (world, office, _, family) = desk(&["CF"], json!({})).await;
    let graph = world.graph(&office).await;
    graph.will([Answer::With(202, Value::Null)]);
    let email = post(&office, &family).await;
    world.deliver().await;
    assert_eq!(state(&office, &email).await, json!(["SENT", 1]));
    let call = graph.calls().remove(0);
    assert_eq!(call.line, "POST /v1.0/users/county@example.org/sendMail");
    assert_eq!(
        call.body["message"]["toRecipients"],
        json!([{ "emailAddress": { "address": "ana@example.org" } }])
    );
}

#[tokio::test]
async fn a_gateway_is_set_only_with_tls_and_the_name_of_its_secret() {
    let (world, office, ..) = desk(&["CF"], json!({})).await;
    let carrier = json!({ "baseUrl": "http://carrier.example.org", "accountSid": "AC1", "secretName": SECRET, "from": "9165550199", "publicUrl": "https://almoner.example.org" });
    let smtp = json!({ "host": "mail.example.org", "port": 25, "security": "NONE", "from": "county@example.org" });
    let problems = world
        .admin
        .problems(
            "setGateways",
            json!({ "countyId": office.county, "carrier": carrier, "smtp": smtp }),
        )
        .await;
    assert_eq!(codes(&problems), ["INVALID_INPUT"; 3]);
    assert!(!problems.to_string().contains(SECRET));
}

#[tokio::test]
async fn on_a_shared_phone_consent_and_replies_are_each_persons_own() {
    let (world, office, _, ana) = desk(&["CF"], json!({})).await;
    let (luis, _carrier) = (
        world.family(&office, &["CF"], json!({ "firstName": "Luis" })).await,
        world.carrier(&office).await,
    );
    let consent = async |family: &Family| {
        office
            .manager
            .node(&family.person, "Person { contactPreferences { phone isOptedIn } }")
            .await["contactPreferences"][0]
            .take()
    };
    office
        .manager
        .does(
            "inviteToTexts",
            json!({ "caseId": ana.case, "personId": ana.person }),
            "message { id }",
        )
        .await;
    office.opt_in(&luis, &luis.person, json!({ "isOptedIn": false })).await;
    world.deliver().await;
    assert_eq!(world.text_from(&office, MOBILE, "Yes").await, "OPTED_IN");
    assert_eq!(
        [&consent(&ana).await["isOptedIn"], &consent(&luis).await["isOptedIn"]],
        [true, false]
    );
    world.text_from(&office, MOBILE, "$1,200").await;
    assert_eq!(
        office
            .manager
            .column("messages", &format!("{}, direction: INBOUND", ana.filter()), "body")
            .await,
        json!(["Yes", "$1,200"])
    );

    // Whoever has her old number gets nothing more.
    office
        .manager
        .does(
            "updatePerson",
            json!({ "personId": ana.person, "phone": "2025550177" }),
            "person { id }",
        )
        .await;
    assert_eq!(consent(&ana).await, json!({ "phone": "2025550177", "isOptedIn": false }));
    assert_eq!(state(&office, &send(&office, &ana, "Hello").await).await, json!(["SUPPRESSED", 0]));
}

#[tokio::test]
async fn one_countys_outage_does_not_hold_up_anothers_texts() {
    let (world, kern, _, theirs) = desk(&["CF"], json!({})).await;
    let napa = world.office("Napa").await;
    let ours = world.family(&napa, &["CF"], json!({})).await;
    let (down, up) = (world.carrier(&kern).await, world.carrier(&napa).await);
    down.will((0..9).map(|_| Answer::With(503, json!({}))));
    for (office, family, count) in [(&kern, &theirs, 9), (&napa, &ours, 1)] {
        office.opt_in(family, &family.person, json!({})).await;
        for _ in 0..count {
            send(office, family, "Hello").await;
        }
    }
    world.deliver().await;
    assert_eq!((down.calls().len(), up.calls().len()), (4, 1));
}
