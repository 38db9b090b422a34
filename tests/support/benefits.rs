//! A worker's desk, from which households apply, are determined and are paid.

use almoner_benefits::daily::IssueBenefits;

use super::{Client, Family, Office, Position, Value, World, items, json, merged, text};

const DETERMINATION: &str =
    "determination { id status isCorrection previous authorized overissuance
    decision { status reason amount ongoingAmount people { status reason role } }
    budget { supplement { maximumAllotment regularAmountCounted supplement } } }";

pub struct Desk<'a> {
    pub world: &'a World,
    pub office: Office,
    pub worker: Position,
    pub fiscal: Client,
}

/// A family and one of its programs.
pub struct Aided {
    pub family: Family,
    pub program: Value,
}

impl World {
    pub async fn desk(&self, county: &str) -> Desk<'_> {
        let office = self.office(county).await;
        let worker = self.position(&office, "eligibility_worker", json!({})).await;
        Desk { world: self, office, worker, fiscal: self.staff("benefits_fiscal", county).await }
    }

    /// Runs the nightly issuance at ten in the evening.
    pub async fn night(&self, day: &str) {
        self.move_to(&format!("{day} 22:00"));
        self.run_job(&IssueBenefits(None)).await;
        self.finish_jobs().await;
    }
}

impl Desk<'_> {
    pub async fn does(&self, mutation: &str, input: Value, selection: &str) -> Value {
        self.worker.user.does(mutation, input, selection).await
    }

    pub async fn refused(&self, mutation: &str, input: Value) -> Vec<String> {
        self.worker.user.refused(mutation, input).await
    }

    /// Records a fact that has long been so, unless `fact` says otherwise.
    pub async fn fact(&self, mutation: &str, person: &Value, fact: Value) {
        let input = merged(json!({ "personId": person, "startsOn": "2020-01-01" }), fact);
        assert_eq!(self.worker.user.problems(mutation, input).await, json!([]));
        self.world.finish_jobs().await;
    }

    pub async fn wages(&self, person: &Value, amount: &str, starts_on: &str) {
        let wages = json!({ "reference": "Sample Grocery", "kind": "WAGES", "amount": amount, "startsOn": starts_on });
        self.fact("recordIncome", person, wages).await;
    }

    pub async fn children(&self, count: usize) -> Vec<Value> {
        let mut children = Vec::new();
        for _ in 0..count {
            children.push(
                self.world
                    .client(&self.office, json!({ "firstName": "Nico", "birthDate": "2019-06-01" }))
                    .await,
            );
        }
        children
    }

    async fn carry(&self, family: Family, program: Value, code: &str) -> Aided {
        let carried = json!({ "caseId": family.case, "program": code, "workerId": self.worker.id, "startsOn": "2020-01-01" });
        self.does("assignProgramWorker", carried, "programWorker { id }").await;
        self.world.finish_jobs().await;
        Aided { family, program: program["id"].clone() }
    }

    pub async fn apply(&self, family: Family, code: &str, more: Value) -> Aided {
        let input = merged(json!({ "caseId": family.case, "program": code }), more);
        self.carry(
            family,
            self.does("applyForBenefits", input, "benefitProgram { id }").await,
            code,
        )
        .await
    }

    /// A parent and children, who apply for CalFresh today.
    pub async fn household(&self, size: usize, wages: &str) -> Aided {
        let family = self.world.family(&self.office, &[], json!({})).await;
        self.wages(&family.person, wages, "2020-01-01").await;
        self.apply(family, "CF", json!({ "memberIds": self.children(size - 1).await })).await
    }

    /// Someone of 70 or so, who meets CAPI's other rules.
    pub async fn elder(&self) -> Family {
        let family =
            self.world.family(&self.office, &[], json!({ "birthDate": "1952-01-15" })).await;
        for kind in ["ACCEPTED_IMMIGRATION_STATUS", "SSI_REFUSED_FOR_STATUS"] {
            self.fact("recordCircumstance", &family.person, json!({ "kind": kind })).await;
        }
        family
    }

    /// A CalFresh household that another system has paid through a month.
    pub async fn taken_over(&self, size: usize, month: &str, paid: &str) -> Aided {
        let family = self.world.family(&self.office, &["CF"], json!({})).await;
        for child in self.children(size - 1).await {
            self.world.aid(&family, &child, "CF", json!({})).await;
        }
        self.does(
            "recordAllotment",
            json!({ "caseId": family.case, "month": month, "amount": paid }),
            "allotment { id }",
        )
        .await;
        let input = json!({ "caseId": family.case, "program": "CF", "certifiedFrom": month, "certifiedThrough": format!("{}-12", &month[..4]), "paidThrough": month });
        self.carry(family, self.does("takeOverProgram", input, "benefitProgram { id }").await, "CF")
            .await
    }

    /// Applications are taken over some days, and processed until the last.
    pub async fn disaster(&self, name: &str, begins_on: &str, applications: [&str; 2]) -> Value {
        let input = json!({
            "name": name, "countyIds": [self.office.county], "method": "DGIL", "beginsOn": begins_on, "endsOn": applications[1],
            "applicationsBeginOn": applications[0], "applicationsEndOn": applications[1], "processingEndsOn": applications[1],
        });
        self.world.admin.does("declareDisaster", input, "disaster { id }").await["id"].take()
    }

    /// A parent of proved identity and children, who apply for Disaster CalFresh today.
    pub async fn survivors(&self, disaster: &Value, size: usize, income: &str) -> Aided {
        let person = self.world.client(&self.office, json!({})).await;
        self.fact("recordCircumstance", &person, json!({ "kind": "IDENTITY" })).await;
        let input = json!({ "disasterId": disaster, "organizationId": self.office.id, "personId": person, "memberIds": self.children(size - 1).await });
        let program = self
            .does("applyForDisasterCalFresh", input, "benefitProgram { id case { id number } }")
            .await;
        let family = Family {
            case: program["case"]["id"].clone(),
            number: text(&program["case"]["number"]).into(),
            person,
        };
        let finances =
            json!({ "caseId": family.case, "disasterId": disaster, "takeHomeIncome": income });
        self.does("recordDisasterFinances", finances, "finances { id }").await;
        self.carry(family, program, "DCF").await
    }

    pub async fn run(&self, aided: &Aided, month: &str, more: Value) -> Value {
        self.does("runDetermination", aided.month(month, more), DETERMINATION).await
    }

    pub async fn overrides(&self, determination: &Value, amount: &str) -> Value {
        let input = json!({ "determinationId": determination["id"], "amount": amount, "reason": "A hearing decided so." });
        self.does("overrideDetermination", input, DETERMINATION).await
    }

    pub async fn accept(&self, determination: &Value, more: Value) -> Value {
        let input = merged(json!({ "determinationId": determination["id"] }), more);
        let accepted = self.does("acceptDetermination", input, DETERMINATION).await;
        self.world.finish_jobs().await;
        accepted
    }

    /// Runs a month, and accepts it to be issued at once.
    pub async fn grant(&self, aided: &Aided, month: &str, more: Value) -> Value {
        self.accept(&self.run(aided, month, more).await, json!({ "immediacy": "RUSH" })).await
    }

    pub async fn recovery_account(&self, aided: &Aided, cause: &str) -> Value {
        let input = json!({ "benefitProgramId": aided.program, "cause": cause });
        self.does("openRecoveryAccount", input, "recoveryAccount { id }").await["id"].take()
    }

    pub async fn issuances(&self, family: &Family, selection: &str) -> Value {
        self.worker.user.list("issuances", &family.filter(), selection).await
    }

    /// Each issuance as its month, status and amount.
    pub async fn paid(&self, family: &Family) -> Vec<String> {
        let line =
            |it: &Value| ["month", "status", "amount"].map(|field| text(&it[field])).join(" ");
        items(&self.issuances(family, "month status amount").await).iter().map(line).collect()
    }

    /// The page of the notice that a determination or recovery account made.
    pub async fn notice(&self, id: &Value, kind: &str) -> String {
        let found = self.worker.user.node(id, &format!("{kind} {{ notice {{ id }} }}")).await;
        let url = &format!("/documents/{}/document.html", text(&found["notice"]["id"]));
        self.worker.user.get(url).await.text().await.unwrap()
    }
}

impl Aided {
    /// The input that runs a month.
    pub fn month(&self, month: &str, more: Value) -> Value {
        merged(json!({ "benefitProgramId": self.program, "month": month }), more)
    }
}
