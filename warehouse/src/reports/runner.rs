//! Computing one report and writing its file.

use almoner_core::jobs::Progress;
use std::path::PathBuf;

use almoner_core::access::Reach;
use almoner_core::prelude::{ErrorCode, Instant, Result, refuse};
use chrono_tz::Tz;
use datafusion::prelude::{DataFrame, SessionContext, col, lit};
use futures::TryStreamExt;

use super::layouts::{ReportLayout, Shape};
use super::parameters::Bound;
use super::{FailedCheck, Report, Section, checks, small_cells};
use crate::Limits;
use crate::engine::{View, failed, session};
use crate::output::{self, Format, Sheet, texts};

/// All that decides a report's rows.
pub(super) struct Order {
    pub report: &'static Report,
    /// None for the built-in one.
    pub layout: Option<ReportLayout>,
    pub bound: Bound,
    pub zone: Tz,
    pub view: View,
    pub snapshot: PathBuf,
    pub scratch: PathBuf,
    pub limits: Limits,
    pub progress: Progress,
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
    pub fn hides_small_cells(&self) -> bool {
        self.bound.hides_small_cells()
    }

    pub fn shape(&self) -> Result<Shape> {
        match self.hides_small_cells() {
            true => Ok(Shape::plain(small_cells::layout(self.report)?, self.report.look)),
            false => Shape::of(self.report, self.layout.as_ref()),
        }
    }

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
        // The checks and the file are the last two steps.
        self.progress.start(report.steps.len() + 2);
        for step in report.steps {
            let rows = query(&context, step.sql, &self.bound).await?;
            let rows = if step.is_kept { rows.cache().await.map_err(failed)? } else { rows };
            context.register_table(step.name, rows.into_view()).map_err(failed)?;
            self.progress.advance(1);
        }
        let mut rows = query(&context, report.sql, &self.bound).await?;
        context.register_table("report", rows.clone().into_view()).map_err(failed)?;
        if let Some(counts) = report.counts.filter(|_| self.hides_small_cells()) {
            rows = small_cells::hide(&context, report, counts, rows).await?;
        }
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
        self.require_subject().await?;
        let failed_checks = checks::count(&self).await?;
        self.order.progress.advance(1);
        // How many rows failed a check can say something of a hidden count.
        notes.extend(
            failed_checks
                .iter()
                .filter(|_| !self.order.hides_small_cells())
                .map(FailedCheck::to_string),
        );

        notes.splice(..0, self.header().await?);

        let mut sections =
            if format.is_for_reading() { (report.sections)(bound, format)? } else { Vec::new() };
        // A loaded layout says what the columns are, whatever the format.
        let has_rows = sections.iter().any(|section| matches!(section, Section::Rows));
        if sections.is_empty() || (layout.is_some() && !has_rows) {
            sections = vec![Section::Rows];
        }
        let (mut sheets, is_single) = (Vec::new(), sections.len() == 1);
        for section in sections {
            let (name, rows, Shape { headings, values, look }, is_own) = match section {
                Section::Rows => (report.sheet_name, self.rows.clone(), self.order.shape()?, true),
                Section::Query { name, sql, headings, look } => {
                    (name, self.query(&sql).await?, Shape::plain(headings, look), false)
                }
            };
            let rows = rows.select(values).map_err(failed)?;
            let title = Some(if is_single {
                report.title.to_owned()
            } else {
                format!("{}: {name}", report.title)
            });
            let schema = rows.schema().inner().clone();
            sheets.push((
                Sheet { name, schema, title, notes: notes.clone(), headings, look, made_at },
                rows,
                is_own,
            ));
        }

        let (mut file, mut count) = (output::File::new(format, &sheets[0].0, Box::new(out))?, None);
        for (sheet, rows, is_own) in sheets {
            let batches = rows.execute_stream().await.map_err(failed)?;
            let written = file.add(&sheet, batches.map_err(failed)).await?;
            count = count.or(is_own.then_some(written));
        }
        file.finish()?;
        self.order.progress.advance(1);
        let rows = match count {
            Some(rows) => rows,
            None => self.rows.count().await.map_err(failed)?,
        };
        Ok(Produced { rows, failed_checks })
    }

    /// Refuses arguments that name nothing, whose empty report would mislead.
    pub async fn require_subject(&self) -> Result<()> {
        if let Some((sql, advice)) = self.order.report.needs
            && self.query(sql).await?.count().await.map_err(failed)? == 0
        {
            let message = format!("{advice} ({})", self.order.bound.told().join(", "));
            return Err(refuse(ErrorCode::NotFound, "parameters", message));
        }
        Ok(())
    }

    pub async fn query(&self, sql: &str) -> Result<DataFrame> {
        query(&self.context, sql, &self.order.bound).await
    }

    /// The lines in which a report says for itself what it covers.
    pub async fn header(&self) -> Result<Vec<String>> {
        let Some(sql) = self.order.report.header else { return Ok(Vec::new()) };
        let batches = self.query(sql).await?.collect().await.map_err(failed)?;
        let rows = batches.iter().map(texts).collect::<Result<Vec<_>>>()?;
        Ok(rows.into_iter().flatten().flatten().flatten().collect())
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
