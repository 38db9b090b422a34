//! Shorthand for payroll's corrections and extras.

use almoner_core::jobs::{self, JobStatus, Progress};
use almoner_core::prelude::*;

use super::{Job, Value, World, json, merged, text};

pub fn cents(amount: &Value) -> i64 {
    text(amount).parse::<Cents>().unwrap().0
}

impl World {
    /// Sees every queued job through, such as the repricing after a wage change.
    pub async fn finish_jobs(&self) {
        let unfinished = Actor::system("test")
            .select::<jobs::Job>()
            .filter(jobs::Column::Status.ne(JobStatus::Succeeded));
        for job in unfinished.all(self.system.app.db()).await.unwrap() {
            assert_eq!(
                *self.system.jobs.finish(job.id, &Progress::default()).await.unwrap().errors,
                []
            );
        }
    }

    /// A supplemental payment, which a supervisor approves if it needs that.
    pub async fn supplement(&self, job: &Job, period: &str, amount: i64) -> Value {
        let input = json!({ "assignmentId": job.id, "period": period, "amount": Cents(amount).to_string(), "reason": "Hours that were cut" });
        let item =
            self.admin.does("requestSupplementalPayment", input, "payItem { id status }").await;
        if item["status"] == "AWAITING_APPROVAL" {
            let approval = self
                .admin
                .query("{ approvals(order: NEWEST, first: 1) { nodes { id } } }")
                .await["nodes"][0]["id"]
                .take();
            let other =
                self.user(json!({ "roles": [{ "role": "admin", "scope": "STATEWIDE" }] })).await;
            other
                .does(
                    "decideApproval",
                    json!({ "approvalId": approval, "isApproved": true }),
                    "approval { id }",
                )
                .await;
        }
        item["id"].clone()
    }

    pub async fn deduct(&self, job: &Job, county: &str, terms: Value) -> Value {
        let usual = json!({ "providerId": job.provider.id, "organizationId": self.county(county).await, "payee": "Local 0", "startsOn": "2024-01-01" });
        self.admin.does("addDeduction", merged(usual, terms), "deduction { id }").await["id"].take()
    }

    /// Debits less credits.
    pub async fn balance(&self, account: &str) -> i64 {
        let query =
            format!("{{ ledgerBalances(filter: {{ account: {account} }}) {{ debits credits }} }}");
        let found = self.admin.query(&query).await;
        super::items(&found)
            .iter()
            .map(|sums| cents(&sums["debits"]) - cents(&sums["credits"]))
            .sum()
    }
}

impl Job {
    /// A paper sheet with these days' service, released if it is held.
    pub async fn accepted(&self, period: &str, days: &[(impl AsRef<str>, i64)]) -> Value {
        let sheet = self.on_paper(period, json!({ "days": entries(days) })).await;
        let sheet = if sheet["status"] == "HELD" {
            self.county_does("releaseTimesheet", &sheet, json!({})).await
        } else {
            sheet
        };
        assert_eq!(sheet["status"], "ACCEPTED", "{sheet}");
        sheet
    }

    pub async fn correct(&self, sheet: &Value, days: &[(impl AsRef<str>, i64)]) -> Value {
        self.county_does(
            "correctTimesheet",
            sheet,
            json!({ "days": entries(days), "reason": "Keyed wrongly" }),
        )
        .await
    }

    /// All of the provider's, oldest first.
    pub async fn payments(&self, selection: &str) -> Value {
        self.provider
            .user
            .query(&format!(
                "{{ payments(order: OLDEST, first: 100) {{ nodes {{ {selection} }} }} }}"
            ))
            .await["nodes"]
            .take()
    }

    pub async fn w2(&self, year: i32, selection: &str) -> Value {
        self.provider
            .user
            .query(&format!(
                "{{ w2Statements(providerId: {}, year: {year}) {{ {selection} }} }}",
                self.provider.id
            ))
            .await
    }
}

fn entries(days: &[(impl AsRef<str>, i64)]) -> Value {
    days.iter()
        .map(|(date, minutes)| json!({ "date": date.as_ref(), "serviceMinutes": minutes }))
        .collect()
}
