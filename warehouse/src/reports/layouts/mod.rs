//! Layouts that are loaded as data. One picks, orders, renames and recodes a report's elements.

mod column;
mod import;
pub mod report_layout;

use almoner_core::prelude::*;
use datafusion::prelude::{Expr, ident};

use super::{Report, headings};
use crate::output::{Heading, Look};

pub use column::{CodeMapping, LayoutColumn};
pub use import::{LayoutImporter, template};
use report_layout::Column;
pub use report_layout::{ReportLayout, ReportLayoutId};

/// A report's loaded layouts, newest first.
pub async fn loaded(db: &Connection, report: &Report) -> Result<Vec<ReportLayout>> {
    let layouts = unscoped::<ReportLayout>().filter(Column::Report.eq(report.key));
    Ok(layouts.order_by_desc(Column::Id).all(db).await?)
}

/// The layout of this version, or the newest. None is the built-in one.
pub(super) async fn find(
    db: &Connection,
    report: &Report,
    version: Option<&str>,
) -> Result<Option<ReportLayout>> {
    let layouts = loaded(db, report).await?;
    match version {
        None => Ok(layouts.into_iter().next()),
        Some(version) if version == report.layout_version => Ok(None),
        Some(version) => {
            let known =
                layouts.iter().map(|layout| layout.version.as_str()).chain([report.layout_version]);
            let known = known.collect::<Vec<_>>().join(", ");
            let message = format!("{} has no layout {version:?}; use one of {known}", report.key);
            let found = layouts.into_iter().find(|layout| layout.version == version);
            found.map(Some).ok_or_else(|| refuse(ErrorCode::NotFound, "layoutVersion", message))
        }
    }
}

/// A report's columns in one layout.
pub(super) struct Shape {
    pub headings: Vec<Heading>,
    /// Each column in terms of the report's elements.
    pub values: Vec<Expr>,
    pub look: Look,
}

impl Shape {
    /// Each column is the element of its name.
    pub fn plain(headings: Vec<Heading>, look: Look) -> Self {
        Self {
            values: headings.iter().map(|heading| ident(&heading.column)).collect(),
            headings,
            look,
        }
    }

    pub fn of(report: &Report, layout: Option<&ReportLayout>) -> Result<Self> {
        let built_in = headings(report.layout)?;
        let Some(ReportLayout { columns, .. }) = layout else {
            return Ok(Self::plain(built_in, report.look));
        };
        // A form stays one while its headings lead, and it has a table beneath them.
        let banners = report.look.banners();
        let is_reordered = columns.len() < banners + 2
            || columns
                .iter()
                .zip(&built_in[..banners])
                .any(|(column, heading)| column.element.as_ref() != Some(&heading.column));
        Ok(Self {
            headings: columns.iter().map(|column| column.heading(&built_in)).collect(),
            values: columns.iter().map(|column| column.value().alias(&column.code)).collect(),
            look: if report.look == Look::Form && is_reordered { Look::Table } else { report.look },
        })
    }
}
