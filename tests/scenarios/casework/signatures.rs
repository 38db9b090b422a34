use super::*;

const SIGNING: &str = "signing { document { signedOn } phoneCodes { code } }";
const SECOND_PHONE: &str = "2025550102";

/// A form, and two adults on its case who take texts.
struct Signing {
    world: World,
    office: Office,
    worker: Position,
    family: Family,
    partner: Value,
    carrier: Gateway,
    document: Value,
}

impl Signing {
    async fn new() -> Self {
        let (world, office, worker, family) = desk(&["CF"], json!({})).await;
        let details = json!({ "firstName": "Ben", "phone": SECOND_PHONE, "birthDate": "1990-11-25", "language": "Spanish" });
        let partner = world.relative(&office, &family, "CF", details).await;
        for person in [&family.person, &partner] {
            office.opt_in(&family, person, json!({})).await;
        }
        let carrier = world.carrier(&office).await;
        let document = worker.user.does("generateDocument", family.form(), "document { id }").await
            ["id"]
            .take();
        Self { world, office, worker, family, partner, carrier, document }
    }

    fn request(&self, signers: &[(&Value, &str)]) -> Value {
        let signers: Vec<_> = signers
            .iter()
            .map(|(person, method)| json!({ "personId": person, "method": method }))
            .collect();
        json!({ "documentId": self.document, "signerCount": signers.len(), "signers": signers })
    }

    async fn ask(&self, signers: &[(&Value, &str)]) -> Value {
        let signing =
            self.worker.user.does("requestSignatures", self.request(signers), SIGNING).await;
        self.world.deliver().await;
        signing
    }

    fn signer(&self, person: &Value) -> Value {
        json!({ "documentId": self.document, "personId": person })
    }

    async fn reply(&self, phone: &str, code: &str) -> Value {
        self.world.text_from(&self.office, phone, &format!("cc {code}")).await
    }

    async fn statuses(&self) -> Value {
        self.office.manager.column("signatureRequests", "", "status").await
    }
}

fn another(code: &str) -> String {
    format!("{:04}", (code.parse::<u16>().unwrap() + 1) % 10_000)
}

#[tokio::test]
async fn two_people_sign_by_text_and_by_phone_and_the_last_sets_the_date() {
    let it = Signing::new().await;
    let Signing { world, office, worker, family, partner, .. } = &it;
    let signing = it.ask(&[(&family.person, "TEXT"), (partner, "IVR")]).await;
    let (code, spoken) = (it.carrier.last_code(), &signing["phoneCodes"][0]["code"]);
    assert_eq!((items(&signing["phoneCodes"]).len(), text(spoken).len()), (1, 6));

    assert_eq!(it.reply("2025550199", &code).await, "INVALID");
    assert_eq!(world.text_from(office, MOBILE, &format!("is it {code}?")).await, "INVALID");
    assert_eq!(
        office.manager.column("messages", "direction: INBOUND", "body").await,
        json!(["cc ••••", "is it ••••?"])
    );
    assert_eq!(it.reply(MOBILE, &code).await, "ACCEPTED");
    assert_eq!(it.reply(MOBILE, &code).await, "ALREADY_RECEIVED");
    assert_eq!(
        worker.user.refused("resendSignatureRequest", it.signer(&family.person)).await,
        ["ALREADY_SIGNED"]
    );
    assert_eq!(
        worker.user.node(&it.document, "Document { signedOn }").await["signedOn"],
        Value::Null
    );

    world.move_to("2026-03-11 20:00");
    let phone_system = world.staff("gateway", "Kern").await;
    for (born, outcome) in [("11251990", "INVALID"), ("25111990", "ACCEPTED")] {
        let call = json!({ "countyId": office.county, "code": spoken, "birthDate": born });
        assert_eq!(
            phone_system.does("receiveSignatureCall", call, "reply { outcome }").await["outcome"],
            outcome
        );
    }
    let signed = worker
        .user
        .node(&it.document, "Document { signedOn sha256 signatureRequests { documentSha256 } }")
        .await;
    assert_eq!(signed["signedOn"], "2026-03-11");
    assert_eq!(
        each(&signed["signatureRequests"], "documentSha256"),
        json!(vec![&signed["sha256"]; 2])
    );
    let tasks =
        ["12", "14"].map(|day| format!("Signature, {}, 2026-03-{day}, ASSIGNED", worker.number));
    assert_eq!(work_list(office, "").await, tasks);

    assert_eq!(worker.user.refused("removeSigner", it.signer(partner)).await, ["ALREADY_SIGNED"]);
    assert_eq!(
        worker.user.refused("cancelDocument", json!({ "documentId": it.document })).await,
        ["ALREADY_SIGNED"]
    );
    assert_eq!(
        worker
            .user
            .refused(
                "generateDocument",
                merged(family.form(), json!({ "replacesId": it.document }))
            )
            .await,
        ["ALREADY_SIGNED"]
    );

    // The stranger got no answer, and the texted code is nowhere to be read.
    world.deliver().await;
    assert!(it.carrier.calls().iter().all(|call| call.body["To"] == format!("+1{MOBILE}")));
    let bodies = office.manager.column("messages", "", "body").await.to_string();
    let journal = office.manager.column("journalEntries", "", "longText").await.to_string();
    let trail = world.admin.query("{ auditEvents(order: NEWEST, first: 200) { nodes { note changes { before after } } } }").await.to_string();
    for said in [bodies, journal, trail] {
        assert!(!said.to_uppercase().replace(' ', "").contains(&format!("CC{code}")), "{said}");
    }
}

#[tokio::test]
async fn a_worker_attests_for_each_signer() {
    let it = Signing::new().await;
    let request =
        it.request(&[(&it.family.person, "CHECK_TO_SIGN"), (&it.partner, "CHECK_TO_SIGN")]);
    assert_eq!(
        it.worker.user.refused("requestSignatures", request.clone()).await,
        ["CHECK_REQUIRED"]
    );
    let signing = it
        .worker
        .user
        .does("requestSignatures", merged(request, json!({ "isAttested": true })), SIGNING)
        .await;
    assert_eq!(signing["document"]["signedOn"], "2026-03-09");
    assert_eq!(
        it.office.manager.column("signatureRequests", "status: RECEIVED", "requestedBy").await,
        json!(vec![&it.worker.username; 2])
    );
    assert_eq!(
        it.office.manager.column("journalEntries", "", "event").await,
        json!(vec!["SIGNATURE_RECEIVED"; 2])
    );
    assert_eq!(it.office.manager.column("messages", "", "id").await, json!([]));
}

#[tokio::test]
async fn a_request_that_cannot_be_made_says_why() {
    let it = Signing::new().await;
    let Signing { world, office, worker, family, partner, .. } = &it;
    let silent = world.relative(office, family, "CF", json!({ "phone": null })).await;
    let unasked = world.relative(office, family, "CF", json!({})).await;
    let unsignable = merged(
        family.form(),
        json!({ "formNumber": "CW 63", "variables": variables(&[("proof", "Rent"), ("dueDate", "Friday")]) }),
    );
    let unsignable = worker.user.does("generateDocument", unsignable, "document { id }").await;
    let one = it.request(&[(partner, "TEXT")]);
    for (request, codes) in [
        (merged(one.clone(), json!({ "signerCount": 2 })), &["SIGNER_COUNT_MISMATCH"][..]),
        (it.request(&[(partner, "TEXT"), (partner, "IVR")]), &["DUPLICATE_SIGNER"]),
        (
            it.request(&[(&silent, "TEXT"), (&unasked, "TEXT")]),
            &["PHONE_REQUIRED", "PHONE_CANNOT_RECEIVE"],
        ),
        (merged(one.clone(), json!({ "documentId": unsignable["id"] })), &["METHOD_NOT_ALLOWED"]),
    ] {
        assert_eq!(worker.user.refused("requestSignatures", request).await, codes);
    }
    office.flag(family, json!({ "hasDomesticViolence": true })).await;
    assert_eq!(worker.user.refused("requestSignatures", one).await, ["PHONE_CANNOT_RECEIVE"]);
    assert_eq!(it.statuses().await, json!([]));
}

#[tokio::test]
async fn one_reminder_goes_and_an_older_code_still_signs() {
    let it = Signing::new().await;
    it.ask(&[(&it.partner, "TEXT")]).await;
    let first = it.carrier.last_code();
    assert!(it.carrier.texts()[0].contains("Ben, para firmar"), "{:?}", it.carrier.texts());
    for day in ["10", "11"] {
        it.world.move_to(&format!("2026-03-{day} 08:00"));
        it.world.deliver().await;
        assert_eq!((it.carrier.texts().len(), it.carrier.last_code()), (2, first.clone()));
    }

    it.worker.user.does("resendSignatureRequest", it.signer(&it.partner), SIGNING).await;
    it.world.deliver().await;
    assert_ne!(it.carrier.last_code(), first);
    assert_eq!(it.reply(SECOND_PHONE, &first).await, "ACCEPTED");
    assert_eq!(it.statuses().await, json!(["RECEIVED", "ALREADY_RECEIVED"]));

    it.world.move_to("2026-03-12 08:00");
    it.world.deliver().await;
    assert_eq!(
        it.office.manager.column("messages", "reason: SIGNATURE_REMINDER", "suppression").await,
        json!([null, "NO_LONGER_NEEDED"])
    );
    let events =
        json!(["SIGNATURE_SENT", "SIGNATURE_REMINDED", "SIGNATURE_SENT", "SIGNATURE_RECEIVED"]);
    assert_eq!(it.office.manager.column("journalEntries", "", "event").await, events);
}

#[tokio::test]
async fn a_request_ends_on_the_fifth_wrong_code_a_removal_or_a_failed_delivery() {
    let it = Signing::new().await;
    let Signing { world, office, worker, family, .. } = &it;
    it.ask(&[(&family.person, "TEXT")]).await;
    let code = it.carrier.last_code();
    for status in ["INCORRECT_RESPONSE"; 4].into_iter().chain(["CANCELED"]) {
        assert_eq!(it.reply(MOBILE, &another(&code)).await, "INVALID");
        assert_eq!(it.statuses().await, json!([status]));
    }
    assert_eq!(it.reply(MOBILE, &code).await, "NO_LONGER_NEEDED");
    world.deliver().await;

    it.ask(&[(&family.person, "TEXT")]).await;
    let receipt = it.carrier.calls().last().unwrap().body["StatusCallback"].clone();
    let form = [("MessageStatus", "undelivered"), ("ErrorCode", "30003")];
    assert_eq!(world.call_back(text(&receipt), SECRET, &form).await, 200);
    assert_eq!(
        office.manager.column("messages", "reason: SIGNATURE_REQUEST", "status").await,
        json!(["SENT", "UNDELIVERABLE"])
    );
    assert_eq!(it.statuses().await, json!(["CANCELED", "SENDING_ERROR"]));
    assert_eq!(
        office.manager.column("actionEvents", "", "action").await,
        json!(vec!["ESIGN_UNDELIVERABLE"; 2])
    );

    it.ask(&[(&family.person, "TEXT")]).await;
    assert_eq!(
        worker
            .user
            .does(
                "removeSigner",
                it.signer(&family.person),
                "document { signers { status } signedOn }"
            )
            .await,
        json!({ "signers": [], "signedOn": null })
    );
    world.deliver().await;
    assert!(it.carrier.texts().last().unwrap().contains("no longer need you to sign"));
}
