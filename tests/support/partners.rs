//! Vendors that send Sandata-style JSON and HHAeXchange files, and payers that answer claims.

use reqwest::{Method, RequestBuilder};

use super::{Body, Client, HOME, Value, World, items, json, merged, repository, text};

pub const PARTNER_PASSWORD: &str = "a long and invented secret";

pub fn home() -> Value {
    json!({ "street": "5 Sample Row", "city": "Anytown", "state": "TX", "zip": "78701" })
}

/// A Sandata account, with a credential of the same name.
pub struct Vendor<'a> {
    pub world: &'a World,
    pub id: Value,
    pub number: String,
    pub provider: Value,
}

impl World {
    pub async fn vendor(&self, agency: &Body, number: &str, settings: Value) -> Vendor<'_> {
        let settings = merged(
            json!({ "profile": "GENERIC", "providerQualifier": "MedicaidID", "providerId": "Q000101" }),
            settings,
        );
        let provider = json!({ "ProviderQualifier": settings["providerQualifier"], "ProviderID": settings["providerId"] });
        let id = self
            .admin
            .does(
                "recordPartnerAccount",
                json!({ "agencyId": agency.id, "number": number, "sandata": settings }),
                "account { id }",
            )
            .await["id"]
            .take();
        let credential =
            json!({ "username": number, "password": PARTNER_PASSWORD, "partnerAccountIds": [id] });
        self.admin.does("recordPartnerCredential", credential, "credential { id }").await;
        Vendor { world: self, id, number: number.into(), provider }
    }

    /// In Central time, with the payer as number 100.
    pub async fn hha_account(&self, agency: &Body, payer: &Body, tax_id: &str) -> Value {
        let settings = json!({ "timeZone": "America/Chicago", "payers": [{ "number": "100", "payerCode": payer.code }], "quietSeconds": 1 });
        self.admin
            .does(
                "recordPartnerAccount",
                json!({ "agencyId": agency.id, "number": tax_id, "hhaexchange": settings }),
                "account { id }",
            )
            .await["id"]
            .take()
    }
}

impl Vendor<'_> {
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.world.anonymous.request(method, path).basic_auth(&self.number, Some(PARTNER_PASSWORD))
    }

    pub async fn post(&self, route: &str, body: impl Into<reqwest::Body>) -> Value {
        let response = self
            .request(Method::POST, route)
            .header("Account", &self.number)
            .body(body)
            .send()
            .await
            .unwrap();
        assert_eq!(response.status(), 200);
        response.json().await.unwrap()
    }

    pub async fn status(&self, route: &str, posted: &Value) -> Value {
        let response = self
            .request(Method::GET, &format!("{route}/status?uuid={}", text(&posted["id"])))
            .send()
            .await
            .unwrap();
        assert_eq!(response.status(), 200);
        response.json().await.unwrap()
    }

    /// Posts records as this provider, and gives the final status.
    pub async fn sends(&self, feed: &str, records: Value) -> Value {
        let records: Value = items(&records)
            .iter()
            .map(|record| {
                merged(json!({ "ProviderIdentification": self.provider }), record.clone())
            })
            .collect();
        let route = format!("/interfaces/intake/{feed}/rest/api/v1.1");
        let posted = self.post(&route, records.to_string()).await;
        self.world.receive().await;
        self.status(&route, &posted).await
    }

    /// Employee E1, and a client with this Medicaid ID.
    pub async fn introduces(&self, medicaid_id: &str) {
        let employee = json!({ "EmployeeQualifier": "EmployeeCustomID", "EmployeeIdentifier": "E1", "SequenceID": 1, "EmployeeFirstName": "Orla", "EmployeeLastName": "Sample" });
        let address = json!({ "ClientAddressType": "Home", "ClientAddressIsPrimary": true, "ClientAddressLine1": "5 Sample Row", "ClientCity": "Anytown", "ClientState": "TX", "ClientZip": "787010000" });
        let client = json!({
        "ClientQualifier": "ClientMedicaidID", "ClientIdentifier": medicaid_id, "ClientMedicaidID": medicaid_id, "SequenceID": 1,
        "ClientFirstName": "Idris", "ClientLastName": "Madeup", "ClientTimeZone": "US/Central", "ClientAddress": [address],
        });
        for (feed, record) in [("employees", employee), ("clients", client)] {
            assert_eq!(self.sends(feed, json!([record])).await["succeededCount"], 1);
        }
    }

    /// E1's visit from 09:00 to 11:00 Central daylight time, for FHSA.
    pub fn visit(key: &str, medicaid_id: &str, payer: &str, day: &str) -> Value {
        let call = |end: &str, time: &str| json!({ "CallExternalID": "C1", "CallDateTime": format!("{day}T{time}:00Z"), "CallAssignment": end, "CallType": "FVV" });
        json!({
        "VisitOtherID": key, "SequenceID": 1, "EmployeeQualifier": "EmployeeCustomID", "EmployeeIdentifier": "E1", "ClientIDQualifier": "ClientMedicaidID", "ClientID": medicaid_id,
        "VisitCancelledIndicator": false, "PayerID": payer, "ProcedureCode": "FHSA", "VisitTimeZone": "US/Central", "Calls": [call("Time In", "14:00"), call("Time Out", "16:00")],
        })
    }

    /// The same, as a later version with its change entry.
    pub fn changed(visit: &Value, sequence: i64, changes: Value) -> Value {
        let entry = json!({ "SequenceID": sequence, "ChangeMadeBy": "office", "ChangeDateTime": "2026-04-15T15:00:00Z" });
        merged(
            merged(visit.clone(), json!({ "SequenceID": sequence, "VisitChanges": [entry] })),
            changes,
        )
    }
}

/// A confirmed visit by mobile for payer 100, by heading.
pub fn hha_row(tax_id: &str, key: &str, medicaid_id: &str, [start, end]: [&str; 2]) -> Value {
    let mut row = json!({
    "Agency Tax ID": tax_id, "Payer ID": "100", "Medicaid Number": medicaid_id, "Schedule ID": key, "Procedure Code": "S5125:U5",
    "Caregiver Code": "CG1", "Caregiver First Name": "Bram", "Caregiver Last Name": "Sample", "Caregiver SSN": "000-00-0101", "User Field 1": "Mobile", "User Field 2": "Mobile",
    });
    for (side, clock, time) in [("Start", "Clock-In", start), ("End", "Clock-Out", end)] {
        ["Schedule", "Visit", "EVV"]
            .into_iter()
            .for_each(|kind| row[format!("{kind} {side} Time")] = time.into());
        for (column, cell) in [
            ("Service Location Address Line 1", "5 Sample Row".into()),
            ("Latitude", HOME.0.to_string()),
            ("Longitude", HOME.1.to_string()),
        ] {
            row[format!("{clock} {column}")] = cell.into();
        }
    }
    row
}

/// With the 96 headings, and quotes only where they are needed.
pub fn hha_file(rows: &[Value]) -> Vec<u8> {
    let header = csv::Reader::from_path(repository(
        "tests/cases/evv-hhaexchange/VISITS_000000101_20260320080000.CSV",
    ))
    .unwrap()
    .headers()
    .unwrap()
    .clone();
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&header).unwrap();
    for row in rows {
        assert!(
            row.as_object()
                .unwrap()
                .keys()
                .all(|heading| header.iter().any(|known| known == heading)),
            "{row}"
        );
        writer
            .write_record(header.iter().map(|heading| row[heading].as_str().unwrap_or_default()))
            .unwrap();
    }
    writer.into_inner().unwrap()
}

/// An interchange for a submitter, around one set's segments.
pub fn acknowledgement(submitter: &str, kind: &str, body: &str) -> String {
    let isa = format!(
        "ISA*00*          *00*          *ZZ*PAYER          *ZZ*{submitter:15}*260416*0930*^*00501*000000001*0*T*:~"
    );
    let count = body.matches('~').count() + 2;
    format!(
        "{isa}GS*HN*PAYER*{submitter}*20260416*0930*1*X*005010X214~ST*{kind}*0001~{body}SE*{count}*0001~GE*1*1~IEA*1*000000001~"
    )
}

impl Client {
    pub async fn hha_upload(&self, name: &str, file: impl Into<Vec<u8>>) -> Value {
        self.upload("evv-hhaexchange", file, json!({ "fileName": name })).await
    }

    /// The verdicts on a request or file, in order.
    pub async fn partner_records(&self, name: &Value) -> Value {
        let batch = self.query(&format!("{{ partnerBatches(filter: {{ name: {name} }}) {{ nodes {{ id status failure {{ reason }} download {{ url fileName }} }} }} }}")).await["nodes"][0].take();
        let selection = "label status rejection { reason field } warnings visitState { status openExceptions date minutes sequence edited isBilled startedAt }";
        let query = format!(
            "{{ partnerRecords(filter: {{ partnerBatchId: {} }}, order: OLDEST, first: 100) {{ nodes {{ {selection} }} }} }}",
            batch["id"]
        );
        merged(batch, json!({ "records": self.query(&query).await["nodes"] }))
    }
}
