//! Computing one report and writing its file.

use std::path::PathBuf;

use almoner_core::access::Reach;
use almoner_core::prelude::{ErrorCode, Instant, Result, refuse};
use datafusion::prelude::{DataFrame, SessionContext, col, lit};
use futures::TryStreamExt;

use super::layouts::{ReportLayout, Shape};
use super::parameters::Bound;
use super::{FailedCheck, Report, checks, headings};
use crate::Limits;
use crate::engine::{View, failed, session};
use crate::output::{self, Format, Look, Sheet};

/// All that decides a report's rows.
pub(super) struct Order {
    pub report: &'static Report,
    /// None for the built-in one.
    pub layout: Option<ReportLayout>,
    pub bound: Bound,
    pub view: View,
    pub snapshot: PathBuf,
    pub scratch: PathBuf,
    pub limits: Limits,
}

/// A report that is ready to be read. Its session has its steps, and its rows as `report`.
pub(super) struct Planned {
    pub order: Order,
    pub context: SessionContext,
    /// Every element that its SQL computes, before any layout.
    pub rows: DataFrame,
}

pub(super) struct Produced {
    pub rows: usize,
    pub failed_checks: Vec<FailedCheck>,
}

impl Order {
    pub async fn plan(mut self) -> Result<Planned> {
        let (report, view) = (self.report, self.view.clone());
        let reading = match report.is_statewide {
            true => View { open: Reach::Statewide, benefits: Reach::Statewide, ..view.clone() },
            false => view.clone(),
        };
        let context = session(&self.snapshot, &reading, &self.limits, Some(&self.scratch))?;
        register_scope(&context, &view.open).await.map_err(failed)?;
        self.bound.values.insert("is_statewide".into(), (view.open == Reach::Statewide).into());
        for (name, rows) in &self.bound.tables {
            context.register_batch(*name, rows.clone()).map_err(failed)?;
        }
        for step in report.steps {
            let rows = query(&context, step.sql, &self.bound).await?;
            let rows = if step.is_kept { rows.cache().await.map_err(failed)? } else { rows };
            context.register_table(step.name, rows.into_view()).map_err(failed)?;
        }
        let rows = query(&context, report.sql, &self.bound).await?;
        context.register_table("report", rows.clone().into_view()).map_err(failed)?;
        Ok(Planned { order: self, context, rows })
    }
}

impl Planned {
    pub async fn write(
        self,
        format: Format,
        mut notes: Vec<String>,
        made_at: Instant,
        out: std::fs::File,
    ) -> Result<Produced> {
        let Order { report, ref layout, ref bound, .. } = self.order;
        if let Some((sql, advice)) = report.needs
            && query(&self.context, sql, bound).await?.count().await.map_err(failed)? == 0
        {
            let message = format!("{advice} ({})", bound.told().join(", "));
            return Err(refuse(ErrorCode::NotFound, "parameters", message));
        }
        let failed_checks = checks::count(&self).await?;
        notes.extend(failed_checks.iter().map(FailedCheck::to_string));

        let Shape { headings: columns, values, look } = Shape::of(report, layout.as_ref())?;
        let rows = self.rows.select(values).map_err(failed)?;
        let batches = rows.execute_stream().await.map_err(failed)?;
        let mut sheet = Sheet {
            name: report.sheet_name,
            schema: batches.schema(),
            title: Some(report.title.to_owned()),
            notes,
            headings: columns,
            look,
            made_at,
            summary: None,
        };
        if let Some((sql, layout)) = report.summary.filter(|_| format.is_for_reading()) {
            let headings = headings(layout)?;
            let names: Vec<_> = headings.iter().map(|heading| heading.column.as_str()).collect();
            let rows =
                query(&self.context, sql, bound).await?.select_columns(&names).map_err(failed)?;
            let (schema, look) = (rows.schema().inner().clone(), Look::TotalFirst);
            let summary = Sheet { name: "Summary", schema, headings, look, ..sheet.clone() };
            sheet.summary = Some(Box::new((summary, rows.collect().await.map_err(failed)?)));
        }
        let rows = output::write(batches.map_err(failed), format, &sheet, Box::new(out)).await?;
        Ok(Produced { rows, failed_checks })
    }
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
