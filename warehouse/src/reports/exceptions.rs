//! The rows on which a run failed its checks.

use almoner_core::audit;
use almoner_core::prelude::*;
use datafusion::prelude::ident;

use super::runner::Order;
use super::service::reproducible;
use super::{ReportRunId, Severity, checks};
use crate::Warehouse;
use crate::engine::{failed, off_api_threads};
use crate::output::texts;

const MOST_PER_CHECK: usize = 1000;

/// A row that did not pass a check.
#[derive(Clone, Debug, SimpleObject)]
pub struct ReportException {
    /// What should hold.
    pub check: String,
    /// What failing it means.
    pub severity: Severity,
    /// Which row, like `county 19, case_number B000001, person_id 7`.
    pub row: String,
}

impl Warehouse {
    /// Computes the run again from its snapshot.
    pub async fn exceptions(&self, actor: &Actor, id: ReportRunId) -> Result<Vec<ReportException>> {
        let run = reproducible(self.app.db(), actor, id).await?;
        let _slot = self.slot()?;
        audit::record(&self.app, actor, "listReportExceptions", |event| event.about(&run)).await?;
        off_api_threads(list(self.order(&run).await?, run.failed_checks.0)).await
    }
}

async fn list(order: Order, failures: Vec<super::FailedCheck>) -> Result<Vec<ReportException>> {
    let (planned, mut exceptions) = (order.plan().await?, Vec::new());
    let mut tests = checks::tests(&planned).await?;
    tests.retain(|test| failures.iter().any(|failure| failure.description == test.description));
    for test in tests {
        let rows = planned.context.table(test.over).await.map_err(failed)?;
        // A step that is checked has no columns but its key and its verdict.
        let key: Vec<String> = match test.over {
            "report" => planned.order.report.row_key.iter().map(ToString::to_string).collect(),
            _ => {
                let fields = rows.schema().fields().iter();
                fields.map(|field| field.name().clone()).filter(|name| name != "holds").collect()
            }
        };
        let failing = rows
            .filter(test.fails)
            .and_then(|rows| rows.select(key.iter().map(ident)))
            .and_then(|rows| rows.sort_by(key.iter().map(ident).collect()))
            .and_then(|rows| rows.limit(0, Some(MOST_PER_CHECK)));
        for batch in failing.map_err(failed)?.collect().await.map_err(failed)? {
            for values in texts(&batch)? {
                let named = key.iter().zip(values);
                let named = named.filter_map(|(name, value)| Some(format!("{name} {}", value?)));
                exceptions.push(ReportException {
                    check: test.description.clone(),
                    severity: test.severity,
                    row: named.collect::<Vec<_>>().join(", "),
                });
            }
        }
    }
    Ok(exceptions)
}
