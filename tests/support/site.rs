//! A site that pays supportive services, with someone in each role.

use super::{Client, Desk, Family, Position, Value, World, each, json, merged};

pub struct Site<'a> {
    pub id: Value,
    /// Its worker is the case manager.
    pub desk: Desk<'a>,
    pub manager: Client,
    pub supervisor: Client,
    pub payment_clerk: Client,
    pub issuance_clerk: Client,
}

pub fn need(category: &str, amount: &str, method: &str) -> Value {
    json!({ "category": category, "needType": format!("{category} {amount}"), "amount": amount, "method": method, "codes": { "fundCode": "F1" } })
}

impl World {
    /// It has its fund of $500 in cash, and checks 1001 to 1010.
    pub async fn site(&self, county: &str) -> Site<'_> {
        let desk = self.desk(county).await;
        let new =
            json!({ "organizationId": desk.office.id, "name": "Front Street", "fund": "500" });
        let id = desk.fiscal.does("recordSite", new, "site { id }").await["id"].take();
        let holder = async |by: &Client, role: &str, kind: &str| {
            let position = self.position(&desk.office, role, json!({})).await;
            appoint(by, &id, &position, kind).await;
            position.user
        };
        let manager = holder(&desk.fiscal, "site_clerk", "SITE_MANAGER").await;
        appoint(&manager, &id, &desk.worker, "CASE_MANAGER").await;
        let supervisor = holder(&manager, "eligibility_supervisor", "SUPERVISOR").await;
        let payment_clerk = holder(&manager, "site_clerk", "PAYMENT_CLERK").await;
        let issuance_clerk = holder(&manager, "site_clerk", "ISSUANCE_CLERK").await;
        let site = Site { id, desk, manager, supervisor, payment_clerk, issuance_clerk };
        site.count_in("500").await;
        let checks = site.here(json!({ "checks": 10, "firstCheck": 1001 }));
        site.payment_clerk.does("receiveSiteStock", checks, "site { id }").await;
        site
    }
}

async fn appoint(by: &Client, site: &Value, position: &Position, kind: &str) {
    let role = json!({ "siteId": site, "username": position.username, "kind": kind });
    by.does("assignSiteRole", role, "siteRole { id }").await;
}

impl Site<'_> {
    pub fn here(&self, input: Value) -> Value {
        merged(json!({ "siteId": self.id }), input)
    }

    pub async fn appoint(&self, position: &Position, kind: &str) {
        appoint(&self.manager, &self.id, position, kind).await;
    }

    pub async fn count_in(&self, amount: &str) {
        for clerk in [&self.payment_clerk, &self.issuance_clerk] {
            clerk.does("countCashIn", self.here(json!({ "amount": amount })), "site { id }").await;
        }
    }

    pub async fn participant(&self) -> Family {
        let family = self.desk.world.family(&self.desk.office, &["CW", "WTW"], json!({})).await;
        self.desk.fact("recordWtwStatus", &family.person, json!({ "status": "MANDATORY" })).await;
        family
    }

    pub fn request(&self, family: &Family, lines: &[Value]) -> Value {
        self.here(json!({ "caseId": family.case, "personId": family.person, "activity": "Job club", "startsOn": "2026-04-06", "endsOn": "2026-04-10", "lines": lines }))
    }

    pub async fn authorize(&self, family: &Family, lines: &[Value]) -> Value {
        let selection = "authorization { id status isOverMaximum approval { id } lines { id } }";
        self.desk.does("authorizeSupport", self.request(family, lines), selection).await
    }

    pub async fn approve(&self, authorization: &Value) {
        let decision = json!({ "approvalId": authorization["approval"]["id"], "isApproved": true });
        self.supervisor.does("decideApproval", decision, "approval { id }").await;
    }

    /// Gives the input that names the payment.
    pub async fn prepare(&self, line: &Value) -> Value {
        let prepared = self
            .payment_clerk
            .does("prepareSupportPayment", json!({ "lineIds": [line["id"]] }), "payment { id }")
            .await;
        json!({ "supportPaymentId": prepared["id"] })
    }

    pub async fn hand_over(&self, payment: &Value) -> Value {
        let input =
            merged(payment.clone(), json!({ "isSignedFor": true, "identification": "PHOTO_ID" }));
        self.issuance_clerk
            .does("handOverSupportPayment", input, "payment { id status number expiresOn }")
            .await
    }

    /// Takes one line of cash or a check all the way. Gives the line and the payment.
    pub async fn pay(&self, family: &Family, need: Value) -> (Value, Value) {
        let line = self.authorize(family, std::slice::from_ref(&need)).await["lines"][0].take();
        let payment = self.prepare(&line).await;
        if need["method"] == "CHECK" {
            self.supervisor.does("signSupportCheck", payment.clone(), "payment { id }").await;
        }
        (line["id"].clone(), self.hand_over(&payment).await)
    }

    pub async fn queue(&self, authorization: &Value) -> Value {
        let lines = json!({ "lineIds": each(&authorization["lines"], "id") });
        self.desk.does("queueSupportPayment", lines, "payment { id }").await["id"].take()
    }
}
