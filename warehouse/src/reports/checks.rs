//! A report's edit checks, with those that follow from a loaded layout.

use almoner_core::prelude::Result;
use datafusion::arrow::array::AsArray;
use datafusion::arrow::datatypes::Int64Type;
use datafusion::functions_aggregate::count::count as count_of;
use datafusion::logical_expr::when;
use datafusion::prelude::{Expr, lit};

use super::runner::Planned;
use super::{FailedCheck, Severity};
use crate::engine::failed;

/// A check, ready to run.
pub(super) struct Test {
    pub description: String,
    pub severity: Severity,
    /// The table whose rows it reads.
    pub over: &'static str,
    pub fails: Expr,
}

pub(super) async fn tests(planned: &Planned) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for check in planned.order.report.checks {
        let rows = planned.context.table(check.over).await.map_err(failed)?;
        tests.push(Test {
            description: check.description.to_owned(),
            severity: check.severity,
            over: check.over,
            fails: rows.parse_sql_expr(check.holds).map_err(failed)?.is_not_true(),
        });
    }
    for column in planned.order.layout.iter().flat_map(|layout| layout.columns.iter()) {
        tests.extend(column.tests());
    }
    Ok(tests)
}

pub(super) async fn count(planned: &Planned) -> Result<Vec<FailedCheck>> {
    let mut failures = Vec::new();
    for tests in tests(planned).await?.chunk_by(|a, b| a.over == b.over) {
        let tally = |(index, test): (usize, &Test)| {
            Ok(count_of(when(test.fails.clone(), lit(1)).end()?).alias(format!("check_{index}")))
        };
        let tallies =
            tests.iter().enumerate().map(tally).collect::<Result<_, _>>().map_err(failed)?;
        let rows = planned.context.table(tests[0].over).await.map_err(failed)?;
        let answer = rows.aggregate(Vec::new(), tallies).map_err(failed)?;
        let answer = answer.collect().await.map_err(failed)?;
        let counts = answer
            .iter()
            .flat_map(|batch| batch.columns())
            .map(|column| column.as_primitive::<Int64Type>().value(0));
        let unmet = tests.iter().zip(counts).filter(|(_, rows)| *rows > 0);
        failures.extend(unmet.map(|(test, rows)| FailedCheck {
            description: test.description.clone(),
            severity: test.severity,
            rows: rows as i32,
        }));
    }
    Ok(failures)
}
