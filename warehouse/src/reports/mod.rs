//! A report is a folder: its SQL, its parameters, its layout and its edit checks. One runner
//! serves them all. To add one, make the folder and add its line to [`REPORTS`].

mod authorized_vs_paid_hours;
mod benefits;
mod cal_oar;
pub mod casework;
mod changes;
mod charts;
mod checks;
mod drill_down;
mod due;
mod employment_summation;
pub mod evv;
mod exceptions;
mod figures;
mod filing;
mod ihss_cases;
mod label;
pub mod layouts;
mod parameters;
mod payroll;
mod payroll_register;
mod periods;
mod quarter;
mod reading;
pub mod report_run;
mod retention;
mod runner;
pub mod screen;
mod service;
pub mod small_cells;
mod stat_47;
mod state_file;
mod timesheets_not_received;

use almoner_core::access::Reach;
use std::sync::LazyLock;

use almoner_core::prelude::*;
use almoner_evv::policy::EVV_TIME_ZONE;
use chrono_tz::Tz;

use crate::output::{Format, Heading, Look};

pub use changes::MovedCell;
pub use charts::{Drawn, Point, Style};
pub use drill_down::{DrillDownInput, drill_down, queue_drill_down};
pub use due::{DueReport, due, has_due_dates};
pub use exceptions::ReportException;
pub use filing::{FinalizeReportInput, finalize};
pub use parameters::{Argument, Parameter, ParameterType};
pub(crate) use periods::with_period;
pub use report_run::{FailedCheck, ReportRun, ReportRunId, ReportStatus, Severity};
pub(crate) use retention::{pinned_snapshots, purge_staged};
pub use service::*;

pub static REPORTS: LazyLock<Vec<Report>> = LazyLock::new(|| {
    let stat_47 = stat_47::reports();
    let subjects: [(&str, &[Report]); 10] = [
        ("CalFresh and benefits", &stat_47),
        ("CalFresh and benefits", benefits::REPORTS),
        ("Welfare-to-Work", cal_oar::REPORTS),
        ("Welfare-to-Work", employment_summation::REPORTS),
        ("Casework", casework::REPORTS),
        ("Visit verification", evv::REPORTS),
        ("IHSS cases", ihss_cases::REPORTS),
        ("IHSS cases", &[authorized_vs_paid_hours::REPORT]),
        ("IHSS payroll", payroll::REPORTS),
        ("IHSS payroll", &[payroll_register::REPORT, timesheets_not_received::REPORT]),
    ];
    let filed = subjects.iter().flat_map(|&(subject, reports)| {
        reports.iter().map(move |report| Report { subject, ..*report })
    });
    let mut reports: Vec<_> = filed.collect();
    reports.sort_by_key(|report| report.key);
    reports
});

/// A report that can be run.
#[derive(Clone, Copy, SimpleObject)]
pub struct Report {
    /// The name to run it by.
    pub key: &'static str,
    /// Its title.
    pub title: &'static str,
    /// What it is listed under, such as `IHSS payroll`.
    pub subject: &'static str,
    /// What it shows.
    pub description: &'static str,
    /// What it must and may be told.
    pub parameters: &'static [Parameter],
    /// What running or downloading it needs besides `RUN_REPORTS`.
    pub permissions: &'static [Permission],
    /// The version of its built-in columns and headings. `reportLayouts` lists the loaded ones.
    pub layout_version: &'static str,
    /// What a reader must know of that layout.
    pub layout_notice: Option<&'static str>,
    /// The key of the report that lists the people behind its figures, which `drillDown` runs.
    pub detail: Option<&'static str>,
    /// The queries that lead up to it, in order.
    pub steps: &'static [Step],
    /// The query that computes it from the warehouse and its steps.
    pub sql: &'static str,
    /// `column,heading,width,total`, one line per column in order.
    #[graphql(skip)]
    layout: &'static str,
    #[graphql(skip)]
    look: Look,
    /// The name of its worksheet.
    #[graphql(skip)]
    sheet_name: &'static str,
    /// What a workbook or PDF shows. With none, it is the report's rows.
    #[graphql(skip)]
    sections: fn(&parameters::Bound, Format) -> Result<Vec<Section>>,
    /// A query for the lines beneath the title, in place of the counties and arguments.
    #[graphql(skip)]
    header: Option<&'static str>,
    /// The columns that match a row with the same row of another run.
    #[graphql(skip)]
    row_key: &'static [&'static str],
    #[graphql(skip)]
    checks: &'static [Check],
    /// The arguments of its detail report that list the records behind one figure.
    #[graphql(skip)]
    figure: figures::Pick,
    #[graphql(skip)]
    charts: &'static [charts::Chart],
    /// How its counts add up, if it can hide the small ones.
    #[graphql(skip)]
    counts: Option<&'static small_cells::Counts>,
    /// Whether its figures are grouped by a restricted column, and so depend on who ran it.
    #[graphql(skip)]
    groups_by_restricted: bool,
    /// Whether it reads every county's open rows. Its SQL must then cut its output to `in_scope`.
    #[graphql(skip)]
    is_statewide: bool,
    /// Checks its arguments together, and adds what follows from them.
    #[graphql(skip)]
    refine: fn(&Report, &mut parameters::Bound) -> Result<()>,
    /// A query that has no rows when the arguments name nothing, and what to say then.
    #[graphql(skip)]
    needs: Option<(&'static str, &'static str)>,
    #[graphql(skip)]
    state_file: Option<&'static state_file::StateFile>,
    #[graphql(skip)]
    evv: Option<evv::Family>,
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

/// One worksheet of a workbook, or one table of a PDF.
enum Section {
    /// The report's own rows, in its layout.
    Rows,
    Query {
        name: &'static str,
        sql: String,
        headings: Vec<Heading>,
        look: Look,
    },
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

fn headings(layout: &str) -> Result<Vec<Heading>> {
    let rows = csv::Reader::from_reader(layout.as_bytes()).into_deserialize();
    rows.collect::<Result<_, _>>().map_err(Error::fault)
}

impl Report {
    /// What a report is where it does not say otherwise.
    const PLAIN: Self = Self {
        key: "",
        title: "",
        subject: "",
        description: "",
        parameters: &[],
        permissions: &[],
        layout_version: "1",
        layout_notice: None,
        detail: None,
        steps: &[],
        sql: "",
        layout: "",
        look: Look::Table,
        sheet_name: "Report",
        sections: |_, _| Ok(Vec::new()),
        header: None,
        row_key: &[],
        checks: &[],
        figure: figures::by_name,
        charts: &[],
        counts: None,
        is_statewide: false,
        groups_by_restricted: false,
        refine: |_, _| Ok(()),
        needs: None,
        state_file: None,
        evv: None,
    };

    /// All that someone needs over its rows.
    fn needed(&self) -> impl Iterator<Item = Permission> + use<> {
        [Permission::RunReports].into_iter().chain(self.permissions.iter().copied())
    }

    /// The organizations over which someone holds all that it needs.
    pub fn reach_of(&self, actor: &Actor) -> Reach {
        self.needed().fold(Reach::Statewide, |reach, permission| {
            reach.intersection(actor.scope(permission).reach())
        })
    }

    pub fn is_open_to(&self, actor: &Actor) -> bool {
        self.needed().all(|permission| actor.may(permission).is_ok())
    }

    /// Whether it goes to the state under a name that the state has set.
    pub(crate) fn is_state_file(&self) -> bool {
        self.state_file.is_some()
    }

    /// The zone of its dates and times.
    fn zone(&self, app: &App, policy: &Policy, day: Date) -> Result<Tz> {
        Ok(if self.evv.is_some() { policy.get(&EVV_TIME_ZONE, day)?.value } else { app.zone })
    }

    fn parameter(&self, argument: &Argument) -> Option<&'static Parameter> {
        self.parameters.iter().find(|parameter| parameter.name == argument.name)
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
