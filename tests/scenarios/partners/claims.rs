use crate::support::{
    Care, Value, Vendor, World, acknowledgement, each, home, items, json, merged, text,
};

struct Billing {
    care: Care,
    profile: Value,
    partner: Value,
}

impl Billing {
    /// FHSA is billed as G0156 U5 at $4.55 a quarter hour, and S5125 U5 as it is.
    async fn new(world: &World, member: Value) -> Self {
        let care = world.care_by(&world.agency().await, &world.payer().await, None, member).await;
        let parties = json!({
        "profile": "MEDICAID_CLAIM", "submitter": { "name": "Sample Care", "number": "SAMPLE" }, "receiver": { "name": "State Medicaid", "number": "PAYER" }, "contactName": "Billing", "contact": "billing@example.org",
        });
        let services = json!([
        { "code": "FHSA", "hcpcs": "G0156", "billedModifiers": ["U5"], "unit": "QUARTER_HOUR", "rate": "4.55", "startsOn": "2026-01-01" },
        { "code": "S5125", "modifiers": "U5", "hcpcs": "S5125", "billedModifiers": ["U5"], "rate": "4.00", "startsOn": "2026-01-01" },
        ]);
        let profile = json!({ "organizationId": care.agency.organization, "name": "Medicaid", "parties": parties, "payerId": care.payer.id, "billsFrom": "2026-01-01", "services": services });
        let partner =
            care.staff.does("recordTradingPartner", profile.clone(), "partner { id }").await["id"]
                .take();
        Self { care, profile, partner }
    }

    async fn claims(&self) -> Value {
        let selection = "id number status problems { code line element } encounter { frequency total } visits { version }";
        self.care
            .staff
            .query(&format!("{{ claims(order: OLDEST) {{ nodes {{ {selection} }} }} }}"))
            .await["nodes"]
            .take()
    }

    async fn prepare(&self) -> Value {
        self.care
            .staff
            .does("prepareClaims", json!({ "tradingPartnerId": self.partner }), "partner { id }")
            .await;
        self.claims().await
    }

    /// The file's segments. Empty if nothing was ready.
    async fn send(&self) -> Vec<String> {
        let file = self
            .care
            .staff
            .does(
                "sendClaims",
                json!({ "tradingPartnerId": self.partner }),
                "file { download { url } }",
            )
            .await;
        if file.is_null() {
            return Vec::new();
        }
        String::from_utf8(self.care.staff.download(&file).await)
            .unwrap()
            .split_terminator("~\n")
            .map(String::from)
            .collect()
    }

    /// A 277CA for a file's one claim, which accepts it if it is given a number.
    async fn answer(&self, file: &[String], number: Option<&str>) -> Value {
        let element = |id: &str, position: usize| {
            file.iter()
                .find(|segment| segment.starts_with(id))
                .unwrap()
                .split('*')
                .nth(position)
                .unwrap()
                .to_owned()
        };
        let status = number.map_or("STC*A7:33:IL*20260416*U*1~".into(), |number| {
            format!("STC*A2:20*20260416*WQ*1~REF*1K*{number}~")
        });
        let body = format!(
            "HL*1**20*1~HL*2*1*21*1~TRN*2*{}~HL*3*2*19*1~HL*4*3*PT~TRN*2*{}~{status}",
            element("BHT", 3),
            element("CLM", 1)
        );
        assert_eq!(
            self.care
                .staff
                .upload("x12-answers", acknowledgement("SAMPLE", "277", &body), json!({}))
                .await["problems"],
            json!([])
        );
        each(&self.claims().await, "status")
    }
}

fn has(file: &[String], segments: &[&str]) -> bool {
    file.windows(segments.len()).any(|run| run == segments)
}

#[tokio::test]
async fn a_sandata_visit_is_billed_rejected_resent_accepted_replaced_and_voided() {
    let world = World::at("2026-04-16 09:00").await;
    let billing = Billing::new(
        &world,
        json!({ "medicaidId": "900000777", "gender": "FEMALE", "address": home() }),
    )
    .await;
    let care = &billing.care;
    let vendor = world.vendor(&care.agency, "10001", json!({})).await;
    vendor.introduces("900000777").await;
    let visit = Vendor::visit("V1", "900000777", &care.payer.code, "2026-04-14");
    assert_eq!(vendor.sends("visits", json!([visit])).await["succeededCount"], 1);

    let held = billing.prepare().await;
    assert_eq!(
        (&held[0]["status"], &held[0]["problems"][0]),
        (&json!("HELD"), &json!({ "code": "REQUIRED", "line": 1, "element": "SV107" }))
    );
    assert!(billing.send().await.is_empty());
    care.authorize(json!({ "billCodeId": world.bill_code("G0156", "QUARTER_HOUR").await, "diagnoses": ["R26.89"] })).await;
    let claim = billing.prepare().await[0].take();
    let (first, number) = (billing.send().await, text(&claim["number"]));
    // Eight quarter hours at $4.55.
    let clm = format!("CLM*{number}*36.4***12:B:1*Y*A*Y*Y");
    let body = [
        "SBR*P*18*******MC",
        "NM1*IL*1*CANADA*NOEMI****MI*900000777",
        "N3*5 SAMPLE ROW",
        "N4*ANYTOWN*TX*78701",
        "DMG*D8*19400101*F",
        "NM1*PR*2*STATE MEDICAID*****PI*PAYER",
        &format!("REF*G2*{}", care.agency.code),
        &clm,
        "HI*ABK:R2689",
        "LX*1",
        "SV1*HC:G0156:U5*36.4*UN*8***1",
        "DTP*472*D8*20260414",
    ];
    assert!(has(&first, &body), "{first:#?}");
    assert_eq!(billing.answer(&first, None).await, json!(["REJECTED"]));
    assert_eq!(each(&billing.prepare().await, "status"), json!(["REJECTED"]));

    care.staff.does("resendClaim", json!({ "claimId": claim["id"] }), "claim { id }").await;
    let second = billing.send().await;
    assert!(
        has(&second, &body)
            && first[0].contains("*000000001*")
            && second[0].contains("*000000002*")
    );
    assert_eq!(billing.answer(&first, None).await, json!(["SENT"]));
    assert_eq!(billing.answer(&second, Some("ICN1")).await, json!(["ACCEPTED"]));

    // A note changes nothing that was billed. Half an hour more does.
    vendor.sends("visits", json!([Vendor::changed(&visit, 2, json!({ "Memo": "Fine" }))])).await;
    assert_eq!(items(&billing.prepare().await).len(), 1);
    vendor
        .sends(
            "visits",
            json!([Vendor::changed(
                &visit,
                3,
                json!({ "AdjOutDateTime": "2026-04-14T16:30:00Z" })
            )]),
        )
        .await;
    let replacement = billing.prepare().await[1].take();
    assert_eq!(
        (&replacement["encounter"], &replacement["visits"]),
        (&json!({ "frequency": "REPLACEMENT", "total": "45.50" }), &json!([{ "version": 3 }]))
    );
    let third = billing.send().await;
    assert!(
        has(
            &third,
            &[
                &format!("CLM*{}*45.5***12:B:7*Y*A*Y*Y", text(&replacement["number"])),
                "REF*F8*ICN1"
            ]
        ),
        "{third:#?}"
    );
    assert_eq!(each(&billing.prepare().await, "status"), json!(["ACCEPTED", "SENT"]));
    assert_eq!(billing.answer(&third, Some("ICN2")).await, json!(["REPLACED", "ACCEPTED"]));

    vendor
        .sends("visits", json!([Vendor::changed(&visit, 4, json!({ "BillVisit": false }))]))
        .await;
    assert_eq!(
        billing.prepare().await[2]["encounter"],
        json!({ "frequency": "VOID", "total": "45.50" })
    );
    let fourth = billing.send().await;
    assert!(has(&fourth, &["REF*F8*ICN2"]));
    assert_eq!(
        billing.answer(&fourth, Some("ICN3")).await,
        json!(["REPLACED", "VOIDED", "ACCEPTED"])
    );
    assert_eq!(items(&billing.prepare().await).len(), 3);
}

#[tokio::test]
async fn a_visit_that_moves_to_another_month_waits_for_the_void_and_a_late_acceptance_stands() {
    let world = World::at("2026-04-16 09:00").await;
    let billing =
        Billing::new(&world, json!({ "medicaidId": "900000777", "address": home() })).await;
    let (care, visit) =
        (&billing.care, |day| Vendor::visit("V1", "900000777", &billing.care.payer.code, day));
    care.authorize(json!({ "billCodeId": world.bill_code("G0156", "QUARTER_HOUR").await, "diagnoses": ["I10"] })).await;
    let vendor = world.vendor(&care.agency, "10001", json!({})).await;
    vendor.introduces("900000777").await;
    vendor.sends("visits", json!([visit("2026-03-31")])).await;
    let resend = json!({ "claimId": billing.prepare().await[0]["id"] });
    let first = billing.send().await;
    assert_eq!(care.staff.refused("resendClaim", resend.clone()).await, ["INVALID_TRANSITION"]);
    world.move_to("2026-04-22 09:00");
    care.staff.does("resendClaim", resend, "claim { id }").await;
    let second = billing.send().await;
    billing.answer(&second, None).await;
    assert_eq!(billing.answer(&first, Some("ICN1")).await, json!(["ACCEPTED"]));

    vendor.sends("visits", json!([Vendor::changed(&visit("2026-04-01"), 2, json!({}))])).await;
    let claims = billing.prepare().await;
    assert_eq!(
        (each(&claims, "status"), each(&claims[2]["problems"], "code")),
        (json!(["ACCEPTED", "DRAFT", "HELD"]), json!(["DUPLICATE"]))
    );
    billing.answer(&billing.send().await, Some("ICN2")).await;
    assert_eq!(each(&billing.prepare().await, "status"), json!(["VOIDED", "ACCEPTED", "DRAFT"]));
}

#[tokio::test]
async fn a_visit_of_our_own_waits_for_the_aggregator_and_a_test_file_bills_nothing() {
    let world = World::at("2026-04-16 09:00").await;
    let billing = Billing::new(&world, json!({ "address": home() })).await;
    let care = &billing.care;
    care.authorize(json!({ "diagnoses": ["I10"] })).await;
    let visits = [
        care.visits("2026-04-13 08:00", "2026-04-13 09:00").await,
        care.visits("2026-04-13 13:00", "2026-04-13 13:30").await,
    ];
    care.staff.export_texas().await;
    for visit in &visits {
        care.staff
            .does("recordVerdict", json!({ "visitId": visit["id"], "edits": [] }), "visit { id }")
            .await;
    }
    care.visits("2026-04-14 08:00", "2026-04-14 09:00").await;
    let claims = billing.prepare().await;
    assert_eq!(
        (each(&claims, "status"), each(&claims[1]["problems"], "code")),
        (json!(["DRAFT", "HELD"]), json!(["EVV_MATCH"]))
    );
    let file = billing.send().await;
    assert!(
        has(&file, &["LX*1", "SV1*HC:S5125:U5*24*UN*6***1", "DTP*472*D8*20260413"])
            && !has(&file, &["LX*2"])
            && file[0].ends_with("*T*:"),
        "{file:#?}"
    );
    billing.answer(&file, Some("TEST1")).await;

    care.staff
        .does(
            "recordTradingPartner",
            merged(billing.profile.clone(), json!({ "isTest": false })),
            "partner { id }",
        )
        .await;
    assert_eq!(each(&billing.prepare().await, "status"), json!(["WITHDRAWN", "HELD", "DRAFT"]));
    // A visit that changes after its claim is prepared stops that claim.
    care.maintains(&visits[0], json!({ "notes": "Later" })).await;
    assert!(billing.send().await.is_empty());
    billing.prepare().await;
    assert!(billing.send().await[0].ends_with("*P*:"));
    assert_eq!(
        care.staff.refused("recordTradingPartner", billing.profile.clone()).await,
        ["INVALID_TRANSITION"]
    );
}
