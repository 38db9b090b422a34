//! Auxiliary payments, and CF 18's choice of a report.

use almoner_core::prelude::{Date, Month};

use super::Scene;
use crate::support::{Value, items, json, merged, text};

impl Scene<'_> {
    async fn auxiliary(&self, program: &str, changes: Value) -> Value {
        let family = self.world.family(&self.office, &[program], json!({})).await;
        let usual = json!({ "caseId": family.case, "program": program, "aidCode": "30", "amount": "100", "method": "WARRANT", "beginMonth": "2026-03", "endMonth": "2026-03" });
        self.outcome(
            "requestAuxiliaryPayment",
            merged(usual, changes),
            "auxiliaryPayment { approval { id } }",
        )
        .await
    }

    async fn approved_auxiliary(&self, changes: Value) {
        let decision = json!({ "approvalId": self.auxiliary("CW", changes).await["approval"]["id"], "isApproved": true });
        self.world.admin.does("decideApproval", decision, "approval { id }").await;
    }

    pub(super) async fn auxiliary_first_attempt(&self) -> Value {
        self.on(self.given("approvedOn")).await;
        let month = self.given("benefitMonth");
        self.approved_auxiliary(json!({ "beginMonth": month, "endMonth": month, "businessDay": self.input["businessDay"] })).await;
        let first = month.parse::<Month>().unwrap().first_day().plus_days(-1);
        for day in (0..10).map(|offset| first.plus_days(offset)) {
            self.world.night(&day.to_string()).await;
        }
        json!({ "firstAttemptOn": self.office.manager.column("issuances", "", "issuedOn").await[0] })
    }

    pub(super) async fn auxiliary_validate(&self) -> Value {
        self.on(self.given("today")).await;
        assert_eq!(self.given("payee"), "PERSON");
        let given = ["method", "immediacy", "beginMonth", "endMonth"]
            .map(|name| (name, self.input[name].clone()));
        self.auxiliary(self.given("program"), given.into_iter().collect()).await
    }

    pub(super) async fn auxiliary_split(&self) -> Value {
        self.approved_auxiliary(merged(json!({ "immediacy": "RUSH" }), self.input.clone())).await;
        let due = async |account: &str| {
            self.world
                .admin
                .query(&format!(
                    "{{ ledgerBalances(filter: {{ account: {account} }}) {{ debits }} }}"
                ))
                .await[0]["debits"]
                .take()
        };
        json!({ "federal": due("DUE_FROM_FEDERAL").await, "nonFederal": due("DUE_FROM_STATE").await })
    }

    pub(super) async fn churn_report_choice(&self) -> Value {
        let (staff, reports) = (&self.office.manager, items(&self.input["reports"]));
        let last = reports
            .iter()
            .flat_map(|it| items(&it["history"]))
            .map(|step| text(&step[1]))
            .max()
            .unwrap();
        self.on(last).await;
        let (family, due) = (
            self.world.family(&self.office, &["CF", "CW"], json!({})).await,
            last.parse::<Date>().unwrap().month(),
        );
        // Reports of one kind and month are the same report unless their programs differ.
        assert_eq!(reports.len(), 2);
        for (report, programs) in reports.iter().zip([&["CF"][..], &["CF", "CW"]]) {
            let mut id = Value::Null;
            for step in items(&report["history"]) {
                let names = [("SE", "SENT"), ("RE", "RECEIVED"), ("CE", "COMPLETE")];
                let status = names
                    .iter()
                    .find(|(code, _)| step[0] == *code)
                    .map_or(text(&step[0]), |(_, name)| name);
                let (mutation, input) = match id.is_null() {
                    true => (
                        "recordCustomerReport",
                        json!({ "caseId": family.case, "kind": report["kind"], "programs": programs, "dueMonth": due }),
                    ),
                    false => ("moveCustomerReport", json!({ "customerReportId": id })),
                };
                id = staff
                    .does(
                        mutation,
                        merged(input, json!({ "status": status, "on": step[1] })),
                        "customerReport { id }",
                    )
                    .await["id"]
                    .take();
            }
        }
        staff.snapshot().await;
        let rows = staff
            .report_rows("cf_18_detail", &[("month", &due.plus(5).to_string()), ("line", "1")])
            .await;
        let [row] = items(&rows) else { panic!("a household has one report: {rows}") };
        // The county is new, so its reports' keys count from 1.
        json!({ "chosen": reports[row["customer_report_id"].as_u64().unwrap() as usize - 1]["id"], "receivedOn": row["received_on"] })
    }
}
