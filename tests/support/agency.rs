//! Texas agencies, payers, members and attendants, made through the API.

use almoner_core::intake::{Cell, FromCell, LocalTime};

use super::{Client, Value, World, each, items, json, merged, text};

pub const VISIT: &str = "id number status serviceDate minutes billHours units version submission exceptions { kind isOpen } reasons { number } texasFields { value }";
/// Every member lives here.
pub const HOME: (f64, f64) = (30.0, -97.0);
pub const LANDLINE: &str = "5125550100";

/// An agency, a payer or a consumer employer, with an account over it.
#[derive(Clone)]
pub struct Body {
    pub id: Value,
    pub organization: Value,
    /// Its API, payer code or CDS employer ID.
    pub code: String,
    pub user: Client,
}

/// One attendant's care of one member, authorized for S5125 U5 in quarter hours.
#[derive(Clone)]
pub struct Care {
    pub agency: Body,
    pub payer: Body,
    /// The agency's.
    pub staff: Client,
    pub member: Value,
    pub attendant: Value,
    /// The attendant's.
    pub user: Client,
    /// As it was recorded. Change it and record it again to correct it.
    pub authorization: Value,
}

/// `2026-04-16 09:00` in Texas, as the API takes it.
pub fn central(local: &str) -> String {
    let time = LocalTime::from_cell(&Cell { text: local.into(), ..Cell::default() }).unwrap();
    time.in_zone(chrono_tz::America::Chicago, "").unwrap().to_string()
}

/// `npi_api` as `npiApi`.
pub fn camel(name: &str) -> String {
    let mut words = name.split('_');
    let first = words.next().unwrap().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}

/// One of a visit's 120 fields.
pub fn field(visit: &Value, position: usize) -> &str {
    text(&visit["texasFields"][position - 1]["value"])
}

pub fn open_exceptions(visit: &Value) -> Vec<&str> {
    items(&visit["exceptions"])
        .iter()
        .filter(|found| found["isOpen"] == true)
        .map(|found| text(&found["kind"]))
        .collect()
}

impl World {
    async fn body(&self, made: Value, code: String, role: &str) -> Body {
        let organization = made["organizationId"].clone();
        let roles =
            json!([{ "role": role, "scope": "ORGANIZATION", "organizationId": organization }]);
        let user = self.user(json!({ "organizationId": organization, "roles": roles })).await;
        Body { id: made["id"].clone(), organization, code, user }
    }

    pub async fn payer(&self) -> Body {
        let code = format!("P{}", self.next_number());
        let input = json!({ "code": code, "name": format!("Plan {code}"), "isManagedCare": true });
        self.body(
            self.admin.does("recordPayer", input, "payer { id organizationId }").await,
            code,
            "payer_staff",
        )
        .await
    }

    pub async fn agency(&self) -> Body {
        let api = format!("A{:09}", self.next_number());
        let input = json!({
            "api": api, "tin": "000000001", "legalName": format!("Agency {api}"), "address1": "1 Invented Street",
            "city": "Anytown", "state": "TX", "zip": "78701", "startsOn": "2020-01-01",
        });
        self.body(
            self.admin.does("recordAgency", input, "agency { id organizationId }").await,
            api,
            "agency_staff",
        )
        .await
    }

    pub async fn employer(&self, agency: &Body, maintains_visits: bool) -> Body {
        let number = format!("CDS{}", self.next_number());
        let input = json!({ "agencyId": agency.id, "number": number, "firstName": "Em", "lastName": "Ployer", "maintainsVisits": maintains_visits });
        self.body(
            agency.user.does("recordEmployer", input, "employer { id organizationId }").await,
            number,
            "consumer_employer",
        )
        .await
    }

    pub async fn bill_code(&self, hcpcs: &str, unit: &str) -> Value {
        let input = json!({ "hcpcs": hcpcs, "modifiers": "U5", "unit": unit, "description": "Attendant care" });
        self.admin.does("recordBillCode", input, "billCode { id }").await["id"].take()
    }

    pub async fn care(&self) -> Care {
        self.care_by(&self.agency().await, &self.payer().await, None, json!({})).await
    }

    /// `details` are the member's. With another agency's member's Medicaid ID, it takes them on.
    pub async fn care_by(
        &self,
        agency: &Body,
        payer: &Body,
        employer: Option<&Body>,
        details: Value,
    ) -> Care {
        let (staff, number, employer) =
            (agency.user.clone(), self.next_number(), employer.map(|employer| &employer.id));
        let usual = json!({
            "agencyId": agency.id, "medicaidId": format!("9{number:08}"), "firstName": "Noemí", "lastName": "Cañada", "birthDate": "1940-01-01",
            "startsOn": "2020-01-01", "phones": [LANDLINE], "home": { "latitude": HOME.0, "longitude": HOME.1 }, "device": "D1",
        });
        let member = staff
            .does("recordMember", merged(usual, details), "member { id number medicaidId }")
            .await;
        let coverage = json!({ "memberId": member["id"], "payerId": payer.id, "planCode": "10", "startsOn": "2020-01-01" });
        staff.does("recordEligibility", coverage, "member { id }").await;
        let hired = json!({
            "agencyId": agency.id, "employeeId": format!("E{number}"), "firstName": "Ada", "lastName": "Worker",
            "lastFour": format!("{number:04}"), "employerId": employer, "startsOn": "2020-01-01",
        });
        let attendant =
            staff.does("recordAttendant", hired, "attendant { id person { id } }").await;
        let roles = json!([{ "role": "attendant", "scope": "OWN_RECORDS" }]);
        let user =
            self.user(json!({ "personId": attendant["person"]["id"], "roles": roles })).await;
        let authorization = json!({
            "agencyId": agency.id, "memberId": member["id"], "payerId": payer.id, "employerId": employer,
            "billCodeId": self.bill_code("S5125", "QUARTER_HOUR").await, "startsOn": "2020-01-01",
        });
        let care = Care {
            agency: agency.clone(),
            payer: payer.clone(),
            staff,
            member,
            attendant,
            user,
            authorization,
        };
        care.authorize(json!({})).await;
        care
    }
}

impl Care {
    pub async fn authorize(&self, changes: Value) -> Value {
        self.staff
            .does(
                "recordServiceAuthorization",
                merged(self.authorization.clone(), changes),
                "authorization { id }",
            )
            .await["id"]
            .take()
    }

    pub async fn schedule(&self, entry: Value) -> Value {
        let parties = json!({ "agencyId": self.agency.id, "memberId": self.member["id"] });
        self.staff.does("recordSchedule", merged(parties, entry), "schedule { id number }").await
    }

    /// By mobile at the home, unless `details` say otherwise.
    pub async fn clocks(&self, direction: &str, local: &str, details: Value) -> Value {
        let usual = json!({
            "attendantId": self.attendant["id"], "memberNumber": self.member["number"], "direction": direction, "at": central(local),
            "coordinates": { "latitude": HOME.0, "longitude": HOME.1 },
        });
        self.user
            .does(
                "recordClockEvent",
                merged(usual, details),
                "clockEvent { id isRepeat visits { id } }",
            )
            .await
    }

    pub async fn visits(&self, start: &str, end: &str) -> Value {
        self.visits_with(start, end, json!({})).await
    }

    /// Gives the first day's visit.
    pub async fn visits_with(&self, start: &str, end: &str, details: Value) -> Value {
        self.clocks("IN", start, details.clone()).await;
        self.visit(&self.clocks("OUT", end, details).await["visits"][0]).await
    }

    /// As it now stands.
    pub async fn visit(&self, visit: &Value) -> Value {
        self.staff.node(&visit["id"], &format!("Visit {{ {VISIT} }}")).await
    }

    /// The member's visits that are not cancelled, oldest first.
    pub async fn all_visits(&self) -> Vec<Value> {
        let query = format!(
            "{{ visits(filter: {{ memberId: {} }}, order: OLDEST, first: 100) {{ nodes {{ {VISIT} }} }} }}",
            self.member["id"]
        );
        items(&self.staff.query(&query).await["nodes"])
            .iter()
            .filter(|visit| visit["status"] != "CANCELLED")
            .cloned()
            .collect()
    }

    pub async fn maintains(&self, visit: &Value, changes: Value) -> Value {
        let usual = json!({ "visitId": visit["id"], "reasons": [{ "code": "110 A" }] });
        self.staff
            .does("maintainVisit", merged(usual, changes), &format!("visit {{ {VISIT} }}"))
            .await
    }

    pub async fn queue(&self) -> Value {
        each(
            &self
                .staff
                .query(
                    "{ visits(filter: { needsAttention: true }, order: OLDEST) { nodes { id } } }",
                )
                .await["nodes"],
            "id",
        )
    }
}

impl Client {
    /// Gives the `TexasFile`, with its text as `text`.
    pub async fn export_texas(&self) -> Value {
        let job = self.does("exportTexasFile", json!({}), "job { id }").await;
        let mut file = self.finish(&job, "TexasFile { name accepted rejected download { url } findings { nodes { failures { edit } } } }").await;
        if !file["download"].is_null() {
            file["text"] = String::from_utf8(self.download(&file).await).unwrap().into();
        }
        file
    }

    /// The result of a typed report, named by its key without `evv_`.
    pub async fn evv_report(&self, key: &str, filter: Value, selection: &str) -> Value {
        let field = camel(&format!("evv_{key}"));
        let query = format!(
            "query($filter: EvvReportFilter!) {{ {field}(filter: $filter) {{ report {{ {selection} }} errors {{ code path message }} }} }}"
        );
        let mut response = self.send(&query, json!({ "filter": filter })).await;
        assert!(response.get("errors").is_none(), "{key}: {response}");
        response["data"][field].take()
    }
}
