//! Computing one report and writing its file.

use std::path::PathBuf;

use almoner_core::prelude::{Error, Instant, Result};
use datafusion::arrow::array::AsArray;
use datafusion::arrow::datatypes::Int64Type;
use datafusion::prelude::SessionContext;
use futures::TryStreamExt;

use super::parameters::Bound;
use super::{FailedCheck, Report};
use crate::Limits;
use crate::engine::{View, failed, session};
use crate::output::{self, Format, Heading, Sheet};

/// All that decides a report's bytes.
pub(super) struct Order {
    pub report: &'static Report,
    pub bound: Bound,
    pub view: View,
    pub format: Format,
    pub snapshot: PathBuf,
    pub notes: Vec<String>,
    pub run_at: Instant,
}

pub(super) struct Produced {
    pub rows: usize,
    pub failed_checks: Vec<FailedCheck>,
}

pub(super) async fn produce(
    order: Order,
    limits: Limits,
    scratch: PathBuf,
    out: std::fs::File,
) -> Result<Produced> {
    let Order { report, bound, view, format, snapshot, mut notes, run_at } = order;
    let context = session(&snapshot, &view, &limits, Some(&scratch))?;
    let headings: Vec<Heading> = csv::Reader::from_reader(report.layout.as_bytes())
        .into_deserialize()
        .collect::<Result<_, _>>()
        .map_err(Error::fault)?;
    let names: Vec<_> = headings.iter().map(|heading| heading.column.as_str()).collect();
    let rows = context
        .sql(report.sql)
        .await
        .and_then(|rows| rows.with_param_values(bound.values))
        .map_err(failed)?;

    context.register_table("report", rows.clone().into_view()).map_err(failed)?;
    let failed_checks = check(&context, report).await?;
    notes.extend(
        failed_checks
            .iter()
            .map(|check| format!("Check failed on {} rows: {}", check.rows, check.description)),
    );

    let batches =
        rows.select_columns(&names).map_err(failed)?.execute_stream().await.map_err(failed)?;
    let sheet = Sheet {
        schema: batches.schema(),
        title: Some(report.title.to_owned()),
        notes,
        headings,
        made_at: run_at,
    };
    Ok(Produced {
        rows: output::write(batches.map_err(failed), format, &sheet, Box::new(out)).await?,
        failed_checks,
    })
}

async fn check(context: &SessionContext, report: &Report) -> Result<Vec<FailedCheck>> {
    if report.checks.is_empty() {
        return Ok(Vec::new());
    }
    let counts = report.checks.iter().enumerate().map(|(index, check)| {
        format!("count(*) FILTER (WHERE ({}) IS NOT TRUE) AS check_{index}", check.holds)
    });
    let sql = format!("SELECT {} FROM report", counts.collect::<Vec<_>>().join(", "));
    let answer = context.sql(&sql).await.map_err(failed)?.collect().await.map_err(failed)?;
    let counts = answer
        .iter()
        .flat_map(|batch| batch.columns())
        .map(|column| column.as_primitive::<Int64Type>().value(0));
    let failures = report.checks.iter().zip(counts).filter(|(_, rows)| *rows > 0);
    Ok(failures
        .map(|(check, rows)| FailedCheck {
            description: check.description.to_owned(),
            rows: rows as i32,
        })
        .collect())
}
