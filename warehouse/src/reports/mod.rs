//! A report is a folder: its SQL, its parameters, its layout and its edit checks. One runner
//! serves them all. To add one, make the folder and add its line to [`REPORTS`].

mod authorized_vs_paid_hours;
mod parameters;
mod payroll_register;
pub mod report_run;
mod runner;
mod service;
mod timesheets_not_received;

use almoner_core::prelude::*;

pub use parameters::{Argument, Parameter, ParameterType};
pub use report_run::{FailedCheck, ReportRun, ReportRunId};
pub use service::*;

pub const REPORTS: &[Report] =
    &[authorized_vs_paid_hours::REPORT, payroll_register::REPORT, timesheets_not_received::REPORT];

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
    /// The version of its columns and headings.
    pub layout_version: &'static str,
    /// The query that computes it from the warehouse.
    pub sql: &'static str,
    /// `column,heading,width,total`, one line per column in order.
    #[graphql(skip)]
    layout: &'static str,
    #[graphql(skip)]
    checks: &'static [Check],
}

/// Something that every row of a report should satisfy.
#[derive(Clone, Copy)]
struct Check {
    description: &'static str,
    /// An SQL condition on the report's own columns.
    holds: &'static str,
}

impl Report {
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
