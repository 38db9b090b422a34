//! County offices, their staff and the families whom they serve, made through the API.

use super::{Client, Value, World, each, items, json, merged};

const LONG_AGO: &str = "2020-01-01";
pub const MOBILE: &str = "2025550101";

/// An office of a county that has the starter configuration.
#[derive(Clone)]
pub struct Office {
    pub id: Value,
    pub county: Value,
    /// It takes clearances and customer reports.
    pub bank: Value,
    /// Holds no position.
    pub manager: Client,
}

#[derive(Clone)]
pub struct Position {
    pub id: Value,
    pub number: String,
    pub username: String,
    pub user: Client,
}

#[derive(Clone)]
pub struct Family {
    pub case: Value,
    pub number: String,
    /// The primary applicant.
    pub person: Value,
}

pub fn address(street: &str, zip: &str) -> Value {
    json!({ "street": street, "city": "Anytown", "state": "CA", "zip": zip })
}

pub fn variables(pairs: &[(&str, &str)]) -> Value {
    pairs.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect()
}

impl World {
    pub async fn office(&self, county: &str) -> Office {
        let (manager, county) = (self.staff("manager", county).await, self.county(county).await);
        let id = self.branch(&county).await;
        let contact = json!({ "countyId": county, "kind": "DEFAULT", "phone": "9165550100", "address": address("1 County Plaza", "95814"), "startsOn": LONG_AGO });
        manager.does("recordCountyContact", contact, "settings { helpPhone }").await;
        let settings = json!({ "countyId": county, "defaultOfficeId": id, "hasPhoneSystem": true });
        manager.does("setCaseworkSettings", settings, "settings { helpPhone }").await;
        manager
            .does(
                "applyStarterConfiguration",
                json!({ "countyId": county }),
                "settings { helpPhone }",
            )
            .await;
        let bank = json!({ "officeId": id, "name": "Front bank", "categories": ["CLEARANCE", "RENEWAL", "PERIODIC_REPORT", "CHANGE"] });
        let bank = manager.does("recordTaskBank", bank, "taskBank { id }").await["id"].take();
        Office { id, county, bank, manager }
    }

    /// An office with nothing in it.
    pub async fn branch(&self, county: &Value) -> Value {
        let code = format!("{:02}", self.next_number());
        let office = json!({ "kind": "OFFICE", "parentId": county, "code": code, "name": format!("Office {code}") });
        self.admin.does("createOrganization", office, "organization { id }").await["id"].take()
    }

    /// In unit 11 of section A unless `details` say otherwise, with a role over the county.
    pub async fn position(&self, office: &Office, role: &str, details: Value) -> Position {
        let roles =
            json!([{ "role": role, "scope": "ORGANIZATION", "organizationId": office.county }]);
        let user = self.user(json!({ "organizationId": office.county, "roles": roles })).await;
        let username = super::text(&user.query("{ me { username } }").await["username"]).to_owned();
        let number = details["number"].as_str().map_or(username.to_uppercase(), String::from);
        let usual = json!({
            "organizationId": office.id, "number": number, "username": username, "unit": "11", "section": "A",
            "name": "Wren Worker", "phone": "9165550111", "programs": ["CF", "CW", "MC"],
        });
        let id =
            self.admin.does("recordWorker", merged(usual, details), "worker { id }").await["id"]
                .take();
        Position { id, number, username, user }
    }

    pub async fn client(&self, office: &Office, details: Value) -> Value {
        let usual = json!({
            "firstName": "Ana", "lastName": "Ejemplo", "birthDate": "1992-02-03", "gender": "FEMALE", "phone": MOBILE,
            "cin": format!("9{:07}A", self.next_number()), "address": address("12 Invented Street", "95814"),
        });
        let input = json!({ "organizationId": office.id, "details": merged(usual, details) });
        self.admin.does("registerClient", input, "person { id }").await["id"].take()
    }

    /// A case whose one person, with these `details`, has long had these programs.
    pub async fn family(&self, office: &Office, programs: &[&str], details: Value) -> Family {
        let (person, number) =
            (self.client(office, details).await, format!("B{:06}", self.next_number()));
        let input =
            json!({ "organizationId": office.id, "personId": person, "caseNumber": number });
        let case = self.admin.does("openAssistanceCase", input, "case { id }").await["id"].take();
        let family = Family { case, number, person };
        for program in programs {
            self.aid(&family, &family.person, program, json!({})).await;
        }
        family
    }

    /// A worker, and a family whose programs they carry.
    pub async fn caseload(
        &self,
        office: &Office,
        programs: &[&str],
        details: Value,
    ) -> (Position, Family) {
        let worker = self.position(office, "eligibility_worker", json!({})).await;
        let family = self.family(office, programs, details).await;
        let input = json!({ "caseId": family.case, "workerId": worker.id, "startsOn": LONG_AGO });
        worker.user.does("assignCaseWorker", input, "case { id }").await;
        (worker, family)
    }

    pub async fn aid(&self, family: &Family, person: &Value, program: &str, changes: Value) {
        let mut usual = json!({
            "caseId": family.case, "personId": person, "program": program, "status": "ACTIVE", "role": "MEM",
            "aidBeginsOn": LONG_AGO, "startsOn": LONG_AGO,
        });
        if program == "CF" {
            usual = merged(usual, json!({ "assistance": "NA", "funding": "FEDERAL" }));
        }
        assert_eq!(
            self.admin.problems("recordProgramPerson", merged(usual, changes)).await,
            json!([])
        );
    }

    /// Adds someone to a case's program.
    pub async fn relative(
        &self,
        office: &Office,
        family: &Family,
        program: &str,
        details: Value,
    ) -> Value {
        let person = self.client(office, details).await;
        self.aid(family, &person, program, json!({})).await;
        person
    }
}

impl Client {
    /// The first hundred of a root list, oldest first. `filter` is GraphQL, without its braces.
    pub async fn list(&self, list: &str, filter: &str, selection: &str) -> Value {
        let query = format!(
            "{{ {list}(filter: {{ {filter} }}, order: OLDEST, first: 100) {{ nodes {{ {selection} }} }} }}"
        );
        self.query(&query).await["nodes"].take()
    }

    /// One field of each of them.
    pub async fn column(&self, list: &str, filter: &str, field: &str) -> Value {
        each(&self.list(list, filter, field).await, field)
    }
}

impl Office {
    pub async fn task_type(&self, name: &str) -> Value {
        let query = format!(
            "{{ taskTypes(filter: {{ countyId: {} }}) {{ nodes {{ id name }} }} }}",
            self.county
        );
        let all = self.manager.query(&query).await;
        items(&all["nodes"]).iter().find(|kind| kind["name"] == name).unwrap()["id"].clone()
    }

    pub async fn sweep(&self, as_of: &str) {
        let input = json!({ "countyId": self.county, "asOf": as_of });
        self.manager.does("runCaseworkSweep", input, "county { id }").await;
    }

    pub async fn flag(&self, family: &Family, details: Value) {
        let input = merged(json!({ "caseId": family.case }), details);
        self.manager.does("setCaseDetails", input, "details { hasDomesticViolence }").await;
    }

    /// Records that someone has agreed to texts, on a phone that has been checked.
    pub async fn opt_in(&self, family: &Family, person: &Value, changes: Value) {
        let usual = json!({ "caseId": family.case, "personId": person, "isOptedIn": true, "isVerified": true });
        self.manager
            .does("setContactPreference", merged(usual, changes), "contactPreference { id }")
            .await;
    }
}

impl Family {
    /// As the filter of a list.
    pub fn filter(&self) -> String {
        format!("caseId: {}", self.case)
    }

    /// The input that makes a GEN 202, which can be signed.
    pub fn form(&self) -> Value {
        let variables = variables(&[("employer", "Sample Grocery"), ("dueDate", "04/01/2026")]);
        json!({ "caseId": self.case, "formNumber": "GEN 202", "program": "CF", "variables": variables })
    }

    /// The input that books an interview between two local times.
    pub fn interview(&self, world: &World, worker: &Position, from: &str, to: &str) -> Value {
        json!({ "caseId": self.case, "kind": "RENEWAL_INTERVIEW", "workerId": worker.id, "startsAt": world.time(from), "endsAt": world.time(to) })
    }
}
