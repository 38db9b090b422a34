//! The example 837s are entered and must come out byte for byte; then each answer is loaded.

use super::bytes;
use crate::support::{Client, Value, World, acknowledgement, each, items, json, merged};

fn address(street: &str, zip: &str) -> Value {
    json!({ "street": street, "city": "Austin", "state": "TX", "zip": zip })
}

fn paid(amount: &str, contractual: Option<&str>) -> Value {
    let adjustments: Vec<_> = contractual
        .iter()
        .map(|amount| json!({ "group": "CO", "reason": "45", "amount": amount }))
        .collect();
    json!({ "paid": amount, "paidOn": "2025-04-01", "adjustments": adjustments })
}

fn encounters(kind: &str) -> [(&'static str, Value); 2] {
    let orla = json!({ "memberNumber": "9ZZ9ZZ9ZZ01", "firstName": "Orla", "lastName": "Quillfeather", "birthDate": "1948-03-02", "gender": "FEMALE", "address": address("1 Invented Ln", "78702") });
    let basil = json!({ "memberNumber": "9ZZ9ZZ9ZZ02", "firstName": "Basil", "lastName": "Thistledown", "birthDate": "1951-11-19", "gender": "MALE", "address": address("2 Invented Ln", "78702") });
    let (name, npi) = if kind == "PROFESSIONAL" {
        ("Example Home Care", "1999000114")
    } else {
        ("Example Hospital", "1999000221")
    };
    let common = json!({ "kind": kind, "provider": { "name": name, "npi": npi, "taxId": "009990001", "address": address("100 Sample St", "78701") } });
    let line = |date, code, modifiers: &[&str], [charge, units, payment, cut]: [&str; 4], more| {
        merged(
            json!({ "date": date, "procedureCode": code, "modifiers": modifiers, "charge": charge, "quantity": units, "payments": [{ "payment": paid(payment, Some(cut)) }] }),
            more,
        )
    };
    let stay = |more| {
        merged(
            json!({ "admissionSource": "1", "patientStatus": "01", "attending": { "name": "Fernwhistle", "firstName": "Ida", "npi": "1999000338" } }),
            more,
        )
    };
    let claims = match kind {
        "PROFESSIONAL" => [
            (
                "ENC0001",
                json!({ "subscriber": orla, "total": "112.50", "diagnoses": ["R26.89", "I10"], "planPayment": paid("100", None), "lines": [
line("2025-03-03", "S5125", &["U5"], ["72", "16", "64", "8"], json!({ "diagnosisPointers": [1, 2] })),
line("2025-03-04", "S5125", &["U5"], ["40.50", "9", "36", "4.50"], json!({ "diagnosisPointers": [1] })),
] }),
            ),
            (
                "ENC0002",
                json!({
                "subscriber": basil, "frequency": "REPLACEMENT", "originalNumber": "2509000000017", "wasAcceptedElsewhere": true, "total": "36", "diagnoses": ["M62.81"], "planPayment": paid("32", None),
                "lines": [line("2025-03-05", "T1019", &[], ["36", "8", "32", "4"], json!({ "diagnosisPointers": [1] }))],
                }),
            ),
        ],
        _ => [
            (
                "ENC0003",
                json!({
                "subscriber": orla, "total": "3300", "diagnoses": ["J18.9"], "planPayment": paid("2800", Some("500")),
                "institutional": stay(json!({
                "billType": "11", "startsOn": "2025-03-10", "endsOn": "2025-03-13", "admittedOn": "2025-03-10", "admissionTime": "0800", "dischargeTime": "1100",
                "admissionType": "1", "presentOnAdmission": "Y", "admittingDiagnosis": "R06.02",
                })),
                "lines": [{ "revenueCode": "0120", "charge": "3000", "unit": "DA", "quantity": "3" }, { "revenueCode": "0300", "charge": "300", "quantity": "2" }],
                }),
            ),
            (
                "ENC0004",
                json!({
                "subscriber": basil, "total": "150", "diagnoses": ["M62.81"], "planPayment": paid("120", None),
                "institutional": stay(json!({ "billType": "13", "startsOn": "2025-03-18", "endsOn": "2025-03-18", "admissionType": "3" })),
                "lines": [line("2025-03-18", "97110", &["GP"], ["150", "2", "120", "30"], json!({ "revenueCode": "0420" }))],
                }),
            ),
        ],
    };
    claims.map(|(number, claim)| (number, merged(common.clone(), claim)))
}

struct Plan {
    world: World,
    staff: Client,
    partner: Value,
}

impl Plan {
    /// At 09:30 Eastern on the day of the examples.
    async fn new() -> Self {
        Self::with(json!({})).await
    }

    async fn with(settings: Value) -> Self {
        let world = World::at("2025-04-15 06:30").await;
        let plan = world.payer().await;
        let parties = json!({
        "profile": "CMS_EDS", "submitter": { "name": "Example Health Plan", "number": "H9999", "address": address("200 Sample Ave", "78701-9999") }, "contactName": "EDI desk", "contact": "512-555-0100",
        });
        let input = json!({ "organizationId": plan.organization, "name": "CMS", "parties": parties, "firstControlNumber": 101 });
        let partner =
            plan.user.does("recordTradingPartner", merged(input, settings), "partner { id }").await
                ["id"]
                .take();
        Self { world, staff: plan.user, partner }
    }

    async fn enters(&self, number: &str, encounter: Value) -> Value {
        self.staff.does("recordEncounter", json!({ "tradingPartnerId": self.partner, "number": number, "encounter": encounter }), "claim { status problems { code line } }").await
    }

    async fn sends(&self, kind: &str) -> String {
        for (number, encounter) in encounters(kind) {
            assert_eq!(
                self.enters(number, encounter).await,
                json!({ "status": "DRAFT", "problems": [] })
            );
        }
        let file = self
            .staff
            .does(
                "sendClaims",
                json!({ "tradingPartnerId": self.partner, "kind": kind }),
                "file { download { url } }",
            )
            .await;
        String::from_utf8(self.staff.download(&file).await).unwrap()
    }

    /// The claims, once each of these answers is loaded.
    async fn after(&self, answers: &[&str]) -> Value {
        for name in answers {
            let import = self
                .staff
                .upload("x12-answers", bytes(&format!("x12/examples/{name}.x12")), json!({}))
                .await;
            assert_eq!(
                (&import["status"], &import["problems"]),
                (&json!("LOADED"), &json!([])),
                "{name}"
            );
        }
        let selection = "status stage receiverNumber sendings { codes errors { segment position elements { position code value } } }";
        self.staff
            .query(&format!("{{ claims(order: OLDEST) {{ nodes {{ {selection} }} }} }}"))
            .await["nodes"]
            .take()
    }

    async fn overdue(&self) -> Value {
        self.staff.query("{ claimFiles(filter: { isOverdue: true }) { totalCount } }").await["totalCount"].take()
    }
}

async fn sent() -> Plan {
    let plan = Plan::new().await;
    plan.sends("PROFESSIONAL").await;
    plan
}

fn claim(status: &str, stage: &str, codes: &[&str], more: Value) -> Value {
    json!({ "status": status, "stage": stage, "receiverNumber": more["number"], "sendings": [{ "codes": codes, "errors": more["errors"].as_array().cloned().unwrap_or_default() }] })
}

#[tokio::test]
async fn both_kinds_of_encounter_are_written_as_the_examples_are() {
    let plan = Plan::new().await;
    for (kind, name) in [("PROFESSIONAL", "837p"), ("INSTITUTIONAL", "837i")] {
        assert_eq!(
            plan.sends(kind).await,
            String::from_utf8(bytes(&format!("x12/examples/{name}.x12"))).unwrap()
        );
    }
    // Tuesday's files are due an answer by Friday.
    for (day, overdue) in [("2025-04-18", 0), ("2025-04-19", 2)] {
        plan.world.move_to(&format!("{day} 09:00"));
        assert_eq!(plan.overdue().await, overdue);
    }
    plan.after(&["999-accepted"]).await;
    assert_eq!(plan.overdue().await, 1);
}

#[tokio::test]
async fn a_ta1_rejects_the_whole_file() {
    let rejected = claim("REJECTED", "TA1", &["R", "025"], json!({}));
    assert_eq!(sent().await.after(&["ta1-rejected"]).await, json!([rejected, rejected]));
}

#[tokio::test]
async fn a_999_rejects_its_set_and_points_at_the_claim_at_fault() {
    let errors = json!({ "errors": [{ "segment": "DMG", "position": 16, "elements": [{ "position": "2", "code": "8", "value": "19481302" }] }] });
    assert_eq!(
        sent().await.after(&["999-rejected"]).await,
        json!([
            claim("REJECTED", "X999", &["R", "5"], errors),
            claim("REJECTED", "X999", &["R", "5"], json!({}))
        ])
    );
}

#[tokio::test]
async fn a_277ca_decides_each_claim_and_no_later_answer_undoes_it() {
    let plan = sent().await;
    assert_eq!(
        each(&plan.after(&["999-accepted"]).await, "status"),
        json!(["SYNTAX_ACCEPTED", "SYNTAX_ACCEPTED"])
    );
    let decided = json!([
        claim("ACCEPTED", "X277CA", &["A2:20:PR"], json!({ "number": "2510600000011" })),
        claim("REJECTED", "X277CA", &["A7:164:IL"], json!({}))
    ]);
    assert_eq!(plan.after(&["277ca-mixed"]).await, decided);
    assert_eq!(
        plan.after(&["277ca-mixed", "999-accepted", "999-rejected", "ta1-rejected"]).await,
        decided
    );
    assert_eq!(plan.staff.query("{ claimAnswers { totalCount } }").await["totalCount"], 4);
}

#[tokio::test]
async fn a_group_may_be_accepted_in_part_and_a_provider_rejected_whole() {
    let plan = Plan::with(json!({ "claimsPerSet": 1 })).await;
    let file = plan.sends("PROFESSIONAL").await;
    assert!(
        file.contains("BHT*0019*00*B000000102*")
            && file.contains("GE*2*101~")
            && plan.sends("INSTITUTIONAL").await.contains("IEA*1*000000103~")
    );
    let answers = [
        (
            "999",
            "AK1*HC*101~AK2*837*0002~IK5*R*5~AK9*P*2*2*1~",
            ["SYNTAX_ACCEPTED", "REJECTED", "SENT", "SENT"],
        ),
        (
            "277",
            "HL*1**20*1~HL*2*1*21*1~TRN*2*B000000104~STC*A1:19**WQ~HL*3*2*19*0~NM1*85*2*X*****XX*1999000221~STC*A7:562:85**U~",
            ["SYNTAX_ACCEPTED", "REJECTED", "SENT", "REJECTED"],
        ),
    ];
    for (kind, body, expected) in answers {
        plan.staff.upload("x12-answers", acknowledgement("ENH9999", kind, body), json!({})).await;
        assert_eq!(each(&plan.after(&[]).await, "status"), json!(expected));
    }
}

#[tokio::test]
async fn certification_takes_whole_files_of_50_claims_of_each_kind() {
    let plan = Plan::with(json!({ "isCertifying": true })).await;
    for (kind, batch, is_certified) in [("PROFESSIONAL", 101, false), ("INSTITUTIONAL", 102, true)]
    {
        let (send, mut body) = (
            json!({ "tradingPartnerId": plan.partner, "kind": kind }),
            format!("HL*1**20*1~HL*2*1*21*1~TRN*2*B000000{batch}~HL*3*2*19*1~HL*4*3*PT~"),
        );
        for index in 0..50 {
            if index == 49 {
                assert_eq!(plan.staff.refused("sendClaims", send.clone()).await, ["NOT_READY"]);
            }
            let (number, mut encounter) =
                (format!("C{batch}{index}"), encounters(kind)[index % 2].1.clone());
            encounter["subscriber"]["memberNumber"] = number.clone().into();
            plan.enters(&number, encounter).await;
            body += &format!("TRN*2*{number}~STC*A2:20**WQ~REF*1K*R{number}~");
        }
        assert_eq!(
            plan.staff.does("sendClaims", send, "file { claimCount }").await["claimCount"],
            50
        );
        plan.staff.upload("x12-answers", acknowledgement("ENH9999", "277", &body), json!({})).await;
        assert_eq!(
            plan.staff.node(&plan.partner, "TradingPartner { isCertified }").await["isCertified"],
            is_certified
        );
    }
}

#[tokio::test]
async fn another_plans_answer_moves_no_claim() {
    let plan = sent().await;
    let other = plan.world.payer().await.user;
    other.upload("x12-answers", bytes("x12/examples/ta1-rejected.x12"), json!({})).await;
    assert_eq!(
        other.query("{ claimAnswers(filter: { isUnmatched: true }) { totalCount } }").await["totalCount"],
        1
    );
    assert_eq!(each(&plan.after(&[]).await, "status"), json!(["SENT", "SENT"]));
}

#[tokio::test]
async fn a_claim_that_fails_a_check_is_held_and_a_delimiter_breaks_no_segment() {
    let (plan, [(_, good), _]) = (Plan::new().await, encounters("PROFESSIONAL"));
    let flaws = [
        ("/provider/npi", json!("1999000115"), "NPI", None),
        ("/provider/taxId", json!("12345"), "TAX_ID", None),
        ("/provider/address/zip", json!("7870"), "ZIP", None),
        ("/subscriber/firstName", json!("*~"), "REQUIRED", None),
        ("/subscriber/birthDate", json!("2025-03-04"), "DATE", Some(1)),
        ("/total", json!("112"), "CLAIM_BALANCE", None),
        ("/planPayment/paid", json!("99"), "PAID_BALANCE", None),
        ("/diagnoses/1", json!("401.9"), "DIAGNOSIS", None),
        ("/lines/1/diagnosisPointers", json!([3]), "DIAGNOSIS", Some(2)),
        ("/lines/0/payments/0/payment/adjustments/0/amount", json!("7"), "LINE_BALANCE", Some(1)),
        ("/lines/1/procedureCode", json!("S512"), "CODE", Some(2)),
        ("/subscriber/memberNumber", json!("9".repeat(81)), "LENGTH", None),
    ];
    for (path, value, code, line) in flaws {
        let mut flawed = good.clone();
        *flawed.pointer_mut(path).unwrap() = value;
        assert_eq!(
            plan.enters("HELD", flawed).await,
            json!({ "status": "HELD", "problems": [{ "code": code, "line": line }] }),
            "{path}"
        );
    }
    for more in [
        json!({ "frequency": "VOID" }),
        json!({ "frequency": "REPLACEMENT", "originalNumber": "1" }),
    ] {
        assert_eq!(
            each(&plan.enters("HELD", merged(good.clone(), more)).await["problems"], "code"),
            json!(["ORIGINAL_REF"])
        );
    }
    let mut named = good.clone();
    named["subscriber"]["lastName"] = "Muñoz*de~la:Peña^".into();
    plan.enters("FIRST", named).await;
    assert_eq!(
        each(&plan.enters("SECOND", good).await["problems"], "code"),
        json!(["DUPLICATE", "DUPLICATE"])
    );
    let file = plan
        .staff
        .does(
            "sendClaims",
            json!({ "tradingPartnerId": plan.partner }),
            "file { claimCount download { url } }",
        )
        .await;
    assert_eq!(file["claimCount"], 1);
    assert!(
        String::from_utf8(plan.staff.download(&file).await)
            .unwrap()
            .contains("~\nNM1*IL*1*MUNOZ DE LA PENA*ORLA****MI*9ZZ9ZZ9ZZ01~\n")
    );
}

#[tokio::test]
#[ignore = "these are other people's files, which are not in the repository; set ALMONER_CASES"]
async fn public_acknowledgements_are_read_and_kept_as_unmatched() {
    let plan = sent().await;
    let (claim, set) = (
        "claimNumber isAccepted codes amount receiverNumber",
        "controlNumber setNumber isAccepted codes errors { segment position code }",
    );
    let files = [
        (
            "277CA_accepted",
            claim,
            1,
            json!({ "claimNumber": "5781", "isAccepted": true, "codes": ["A2:20"], "amount": "125.00", "receiverNumber": "1107000000014420" }),
        ),
        (
            "277CA_rejected",
            claim,
            0,
            json!({ "claimNumber": "3920394930203", "isAccepted": false, "codes": ["A7:562:85"], "amount": "199.14", "receiverNumber": "1107000000001120" }),
        ),
        (
            "999_accepted",
            set,
            2,
            json!({ "controlNumber": "17456", "setNumber": "0001", "isAccepted": true, "codes": ["A"], "errors": [] }),
        ),
        (
            "999_rejected",
            set,
            0,
            json!({ "controlNumber": "28", "setNumber": "0028", "isAccepted": false, "codes": ["R", "5"], "errors": [{ "segment": "NM", "position": 17, "code": "1" }] }),
        ),
    ];
    for (name, selection, warnings, expected) in files {
        assert_eq!(
            plan.staff
                .upload("x12-answers", bytes(&format!("x12/public/x12_{name}.txt")), json!({}))
                .await["status"],
            "LOADED"
        );
        let answer = plan.staff.query(&format!("{{ claimAnswers(first: 1) {{ nodes {{ unmatched warnings findings {{ {selection} }} }} }} }}")).await["nodes"][0].take();
        assert_eq!(
            (&answer["findings"], &answer["unmatched"], items(&answer["warnings"]).len()),
            (&json!([expected]), &json!(1), warnings),
            "{name}: {answer}"
        );
    }
    assert_eq!(each(&plan.after(&[]).await, "status"), json!(["SENT", "SENT"]));
}
