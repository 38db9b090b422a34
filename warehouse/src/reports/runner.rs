//! Computing one report and writing its file.

use std::path::PathBuf;

use almoner_core::access::Reach;
use almoner_core::prelude::{Instant, Result};
use datafusion::arrow::array::AsArray;
use datafusion::arrow::datatypes::Int64Type;
use datafusion::prelude::{DataFrame, SessionContext, col, lit};
use futures::TryStreamExt;

use super::parameters::Bound;
use super::{FailedCheck, Report};
use crate::Limits;
use crate::engine::{View, failed, session};
use crate::output::{self, Format, Sheet};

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
    let Order { report, mut bound, view, format, snapshot, mut notes, run_at } = order;
    let reading = match report.is_statewide {
        true => View { open: Reach::Statewide, benefits: Reach::Statewide, ..view.clone() },
        false => view.clone(),
    };
    let context = session(&snapshot, &reading, &limits, Some(&scratch))?;
    register_scope(&context, &view.open).await.map_err(failed)?;
    bound.values.insert("is_statewide".into(), (view.open == Reach::Statewide).into());
    for step in report.steps {
        let rows = query(&context, step.sql, &bound).await?;
        let rows = if step.is_kept { rows.cache().await.map_err(failed)? } else { rows };
        context.register_table(step.name, rows.into_view()).map_err(failed)?;
    }
    let headings = report.headings()?;
    let names: Vec<_> = headings.iter().map(|heading| heading.column.as_str()).collect();
    let rows = query(&context, report.sql, &bound).await?;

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
        has_sections: report.has_sections,
        made_at: run_at,
    };
    Ok(Produced {
        rows: output::write(batches.map_err(failed), format, &sheet, Box::new(out)).await?,
        failed_checks,
    })
}

async fn query(context: &SessionContext, sql: &str, bound: &Bound) -> Result<DataFrame> {
    let rows = context.sql(sql).await.map_err(failed)?;
    rows.with_param_values(bound.values.clone()).map_err(failed)
}

/// `in_scope` lists the organizations whose figures the caller may see.
async fn register_scope(context: &SessionContext, reach: &Reach) -> datafusion::error::Result<()> {
    let mut rows = context.table("organizations").await?.select_columns(&["organization_id"])?;
    if let Reach::Organizations(ids) = reach {
        let ids = ids.iter().map(|id| lit(id.0)).collect();
        rows = rows.filter(col("organization_id").in_list(ids, false))?;
    }
    context.register_table("in_scope", rows.into_view()).map(drop)
}

async fn check(context: &SessionContext, report: &Report) -> Result<Vec<FailedCheck>> {
    let mut failures = Vec::new();
    for checks in report.checks.chunk_by(|a, b| a.over == b.over) {
        let counts = checks.iter().enumerate().map(|(index, check)| {
            format!("count(*) FILTER (WHERE ({}) IS NOT TRUE) AS check_{index}", check.holds)
        });
        let sql =
            format!("SELECT {} FROM {}", counts.collect::<Vec<_>>().join(", "), checks[0].over);
        let answer = context.sql(&sql).await.map_err(failed)?.collect().await.map_err(failed)?;
        let counts = answer
            .iter()
            .flat_map(|batch| batch.columns())
            .map(|column| column.as_primitive::<Int64Type>().value(0));
        let unmet = checks.iter().zip(counts).filter(|(_, rows)| *rows > 0);
        failures.extend(unmet.map(|(check, rows)| FailedCheck {
            description: check.description.to_owned(),
            severity: check.severity,
            rows: rows as i32,
        }));
    }
    Ok(failures)
}
