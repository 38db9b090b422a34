//! A report is a folder: its SQL, its parameters, its layout and its edit checks. One runner
//! serves them all. To add one, make the folder and add its line to [`REPORTS`].

mod authorized_vs_paid_hours;
mod changes;
mod filing;
mod parameters;
mod payroll_register;
mod quarter;
pub mod report_run;
mod runner;
mod service;
mod stat_47;
mod timesheets_not_received;

use std::sync::LazyLock;

use almoner_core::prelude::*;

use crate::output::Heading;

pub use changes::MovedCell;
pub use filing::{FinalizeReportInput, finalize};
pub use parameters::{Argument, Parameter, ParameterType};
pub use report_run::{FailedCheck, ReportRun, ReportRunId, ReportStatus, Severity};
pub use service::*;

pub static REPORTS: LazyLock<Vec<Report>> = LazyLock::new(|| {
    vec![
        authorized_vs_paid_hours::REPORT,
        stat_47::FNS_583,
        payroll_register::REPORT,
        stat_47::FORM,
        stat_47::DETAIL,
        stat_47::flat(),
        timesheets_not_received::REPORT,
    ]
});

/// A report that can be run.
#[derive(Clone, Copy, SimpleObject)]
pub struct Report {
    /// The name to run it by.
    pub key: &'static str,
    /// Its title.
    pub title: &'static str,
    /// What it shows.
    pub description: &'static str,
    /// What it must and may be told.
    pub parameters: &'static [Parameter],
    /// What running or downloading it needs besides `RUN_REPORTS`.
    pub permission: Option<Permission>,
    /// The version of its columns and headings.
    pub layout_version: &'static str,
    /// The queries that lead up to it, in order.
    pub steps: &'static [Step],
    /// The query that computes it from the warehouse and its steps.
    pub sql: &'static str,
    /// `column,heading,width,total`, one line per column in order.
    #[graphql(skip)]
    layout: &'static str,
    /// The columns that match a row with the same row of another run.
    #[graphql(skip)]
    row_key: &'static [&'static str],
    #[graphql(skip)]
    checks: &'static [Check],
    /// Whether it reads every county's open rows. Its SQL must then cut its output to `in_scope`.
    #[graphql(skip)]
    is_statewide: bool,
    /// Whether each value of its first column gets a page of its own.
    #[graphql(skip)]
    has_sections: bool,
}

/// A query that a report's later queries read as a table.
#[derive(Clone, Copy, SimpleObject)]
#[graphql(name = "ReportStep")]
pub struct Step {
    /// The table's name.
    pub name: &'static str,
    /// The query.
    pub sql: &'static str,
    #[graphql(skip)]
    is_kept: bool,
}

impl Step {
    const fn new(name: &'static str, sql: &'static str) -> Self {
        Self { name, sql, is_kept: false }
    }

    /// A step with few rows, which is computed once and held in memory.
    const fn kept(name: &'static str, sql: &'static str) -> Self {
        Self { name, sql, is_kept: true }
    }
}

/// Something that every row of a report should satisfy.
#[derive(Clone, Copy)]
struct Check {
    description: &'static str,
    severity: Severity,
    /// `report`, or the step whose rows are checked.
    over: &'static str,
    /// An SQL condition on those rows.
    holds: &'static str,
}

impl Report {
    fn headings(&self) -> Result<Vec<Heading>> {
        let rows = csv::Reader::from_reader(self.layout.as_bytes()).into_deserialize();
        rows.collect::<Result<_, _>>().map_err(Error::fault)
    }

    pub fn find(key: &str) -> Result<&'static Self> {
        REPORTS.iter().find(|report| report.key == key).ok_or_else(|| {
            let keys: Vec<_> = REPORTS.iter().map(|report| report.key).collect();
            refuse(
                ErrorCode::NotFound,
                "report",
                format!("there is no report {key:?}; use one of {}", keys.join(", ")),
            )
        })
    }
}
