//! Tasks, actions, approvals, child care and the pending caseload.

use std::collections::BTreeMap;

use super::Scene;
use crate::support::{Value, items, json, text};

fn look_back(days: &Value) -> String {
    text(days).parse::<u8>().map_or(text(days).to_owned(), |days| format!("DAYS_{days}"))
}

impl Scene<'_> {
    async fn banked_task(&self) -> Value {
        json!({ "taskTypeId": self.office.task_type("General").await, "text": "Work", "taskBankId": self.office.bank })
    }

    pub async fn task_due(&self) -> Value {
        self.on(self.given("createdOn")).await;
        let mut task = self.banked_task().await;
        task["due"] = json!({ "rule": self.input["rule"], "days": self.input["n"] });
        self.outcome("createTask", task, "task { dueOn }").await
    }

    pub async fn alert_due(&self) -> Value {
        self.on(self.given("receivedOn")).await;
        self.world
            .position(&self.office, "eligibility_worker", json!({ "categories": ["MEDS_ALERT"] }))
            .await;
        let alert = json!({ "organizationId": self.office.id, "alertId": self.input["alertId"], "description": "An alert" });
        self.office.manager.does("recordMedsAlert", alert, "alert { id }").await;
        self.office.manager.list("tasks", "", "dueOn").await[0].take()
    }

    pub async fn take_next_task(&self) -> Value {
        let trained = json!({ "programs": self.input["trained"] });
        let worker = self.world.position(&self.office, "eligibility_worker", trained).await;
        for given in items(&self.input["tasks"]) {
            let mut task = self.banked_task().await;
            for field in ["programs", "priority", "receivedOn"] {
                task[field] = given[field].clone();
            }
            (task["text"], task["dueOn"]) = (json!(given["id"].to_string()), json!("2026-12-31"));
            self.office.manager.does("createTask", task, "task { id }").await;
        }
        let mut taken = Vec::new();
        for _ in 0..self.input["calls"].as_u64().unwrap() {
            let task = worker
                .user
                .does("takeNextTask", json!({ "taskBankId": self.office.bank }), "task { text }")
                .await;
            taken.push(task["text"].as_str().map(|id| id.parse::<u64>().unwrap()));
        }
        json!({ "taken": taken })
    }

    pub async fn assign(&self) -> Value {
        self.on(self.given("today")).await;
        let (office, assignments) = (&self.office, items(&self.input["assignments"]));
        let programs: Vec<_> = assignments.iter().map(|it| text(&it["program"])).collect();
        let family = self.world.family(office, &programs, json!({})).await;
        for given in assignments {
            let worker = self
                .world
                .position(office, "eligibility_worker", json!({ "number": given["worker"] }))
                .await;
            let carried = json!({ "caseId": family.case, "program": given["program"], "workerId": worker.id, "startsOn": "2020-01-01", "endsOn": given["endedOn"] });
            assert_eq!(office.manager.problems("assignProgramWorker", carried).await, json!([]));
        }
        let mut setting = json!({
            "countyId": office.county, "action": "CHANGE_REPORTED", "isActive": true, "taskTypeId": office.task_type("General").await,
            "assignment": "CASE_WORKER_OR_BANK", "lookBack": look_back(&self.input["lookBack"]),
        });
        if let Some(name) = self.input["bank"].as_str() {
            let bank = json!({ "officeId": office.id, "name": name, "categories": [] });
            setting["taskBankId"] =
                office.manager.does("recordTaskBank", bank, "taskBank { id }").await["id"].take();
        }
        office.manager.does("configureAction", setting, "setting { id }").await;
        let change = json!({ "caseId": family.case, "kind": "CHANGE", "programs": programs });
        office.manager.does("recordCustomerReport", change, "customerReport { id }").await;
        let event = office
            .manager
            .list("actionEvents", "", "outcome task { worker { number } bank { name } }")
            .await[0]
            .take();
        let assignee =
            event["task"]["worker"]["number"].as_str().or(event["task"]["bank"]["name"].as_str());
        json!({ "outcome": event["outcome"], "assignee": assignee })
    }

    pub async fn configure_action(&self) -> Value {
        assert!(self.input["taskType"].is_null() && self.input["bank"].is_null());
        let setting = json!({
            "countyId": self.office.county, "action": self.input["action"], "isActive": self.input["active"],
            "assignment": self.input["assignment"], "lookBack": look_back(&self.input["lookBack"]),
        });
        self.outcome("configureAction", setting, "setting { id }").await
    }

    pub async fn approval(&self) -> Value {
        let (office, steps, mut staff) =
            (&self.office, items(&self.input["steps"]), BTreeMap::new());
        for name in steps.iter().map(|step| text(&step["by"])).chain([self.given("requester")]) {
            staff.insert(name, self.world.position(office, "manager", json!({})).await.user);
        }
        let level = json!({ "organizationId": office.county, "subject": self.input["subject"], "level": self.input["level"] });
        office.manager.does("setApprovalLevel", level, "settings { helpPhone }").await;
        let family = self.world.family(office, &["CW"], json!({})).await;
        let request = json!({ "caseId": family.case, "subject": self.input["subject"], "summary": "A payment" });
        let approval = staff[self.given("requester")]
            .does("requestApproval", request, "approval { id }")
            .await;
        let mut results = Vec::new();
        for step in steps {
            let decision = json!({ "approvalId": approval["id"], "isApproved": step["do"] == "APPROVE", "comment": "Seen" });
            let answer = staff[text(&step["by"])]
                .attempt("decideApproval", decision, "approval { status }")
                .await;
            let payload = &answer["data"]["decideApproval"];
            results.push(json!(
                payload["errors"][0]["code"].as_str().or(payload["approval"]["status"].as_str())
            ));
        }
        json!({ "results": results })
    }

    pub async fn child_care_request(&self) -> Value {
        self.on(self.given("createdOn")).await;
        let (world, office, authorized) =
            (self.world, &self.office, items(&self.input["authorizations"]));
        let mut wanted: Vec<_> =
            self.names("children").into_iter().map(|child| (self.given("case"), child)).collect();
        wanted.extend(authorized.iter().map(|it| (text(&it["case"]), text(&it["child"]))));
        let (mut families, mut children) = (BTreeMap::new(), BTreeMap::new());
        for (case, child) in wanted {
            if !families.contains_key(case) {
                families.insert(case, world.family(office, &["CW"], json!({})).await);
            }
            if !children.contains_key(child) {
                children.insert(child, world.client(office, json!({ "firstName": child })).await);
            }
            // Nobody has one program on two cases at once.
            let program = if case == self.given("case") { "CW" } else { "MC" };
            world.aid(&families[case], &children[child], program, json!({})).await;
        }
        for it in authorized {
            let care = json!({
                "caseId": families[text(&it["case"])].case, "personId": children[text(&it["child"])],
                "funding": it["funding"], "startsOn": it["from"], "endsOn": it["to"],
            });
            office.manager.does("authorizeChildCare", care, "authorization { id }").await;
        }
        let request = json!({
            "caseId": families[self.given("case")].case, "requestedOn": self.input["createdOn"],
            "childIds": self.names("children").iter().map(|child| &children[child]).collect::<Vec<_>>(),
            "workerId": world.position(office, "child_care_agency", json!({})).await.id,
        });
        self.outcome("requestChildCare", request, "request { status }").await
    }

    pub async fn pending_caseload(&self) -> Value {
        let (office, staff) = (&self.office, &self.office.manager);
        for it in items(&self.input["applications"]) {
            self.on(text(&it["enteredOn"])).await;
            let person = self.world.client(office, json!({ "language": it["language"] })).await;
            let applied = json!({ "organizationId": office.id, "personId": person, "programs": [it["program"]], "appliedOn": it["appliedOn"], "typeReason": it["id"].to_string() });
            let id =
                staff.does("recordApplication", applied, "application { id }").await["id"].take();
            staff
                .does("clearApplication", json!({ "applicationId": id }), "application { id }")
                .await;
            self.on(text(&it["decidedOn"])).await;
            let decision = json!({ "applicationId": id, "program": it["program"], "status": it["decision"], "reason": "Decided" });
            staff.does("decideApplication", decision, "application { id }").await;
        }
        self.on("2026-12-01").await;
        staff.snapshot().await;
        let query = format!(
            "{{ pendingCaseload(filter: {{ from: {}, to: {} }}) {{ report {{ rows {{ id: typeReason status elapsedDays pendedDays }}
                byProgram {{ line pending denied approved english spanish other }} }} }} }}",
            self.input["begin"], self.input["end"]
        );
        let report = staff.query(&query).await["report"].take();
        let mut rows = items(&report["rows"]).to_vec();
        rows.iter_mut().for_each(|row| row["id"] = text(&row["id"]).parse().unwrap());
        rows.sort_by_key(|row| row["id"].as_u64());
        let lines: BTreeMap<_, _> = items(&report["byProgram"])
            .iter()
            .map(|line| (text(&line["line"]).to_uppercase().replace(' ', "_"), line))
            .collect();
        json!({ "rows": rows, "nonZeroProgramLines": lines })
    }
}
