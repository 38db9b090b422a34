//! Asking for a report in the state's terms: as typed rows, or as a PDF or Excel file.

use almoner_core::jobs::{self, Job};
use almoner_core::prelude::*;

use super::{ATTENDANT, BEGIN, EMPLOYER, END, MEMBER, MONTH, PAYER, PROVIDER, YEAR};
use crate::Warehouse;
use crate::output::Format;
use crate::reports::reading::Reading;
pub use crate::reports::reading::Typed;
use crate::reports::service::prepare;
use crate::reports::{Argument, ReportTask, RunReportInput};
use crate::snapshots::{Snapshot, SnapshotId};

code_enum! {
    /// One of the standard reports.
    pub enum EvvReport {
        /// The timesheet of consumer-directed care.
        CdsServiceDeliveryLog,
        /// What was scheduled, authorized and performed, where they disagree.
        ServiceDeliveryException,
        /// The numbers that were called from.
        LandlinePhoneVerification,
        /// Who served one member.
        AttendantHistory,
        /// How one member's visits were clocked.
        ClockUsage,
        /// One member's units, by calendar day.
        UnitsOfService,
        /// The reasons on one member's visits.
        ReasonCodeUsage,
        /// Time spent on services outside EVV.
        NonEvvRelevantTime,
    }
}

/// What an EVV report is to cover. Each takes only some of these, which `reports` lists. They are
/// text, so that a bad one gets the state's error code.
#[derive(Clone, Debug, Default, InputObject)]
pub struct EvvReportFilter {
    /// The first visit date, like `2026-01-31`.
    pub begin: Option<String>,
    /// The last: at most 180 days later in one member's report, and 366 in the others.
    pub end: Option<String>,
    /// Four digits, for the reason code report.
    pub year: Option<String>,
    /// Its month: JAN, FEB, MAR, APR, MAY, JUNE, JULY, AUG, SEP, OCT, NOV or DEC.
    pub month: Option<String>,
    /// The member's Medicaid ID.
    pub medicaid_id: Option<String>,
    /// A Texas EVV attendant ID.
    pub attendant_id: Option<String>,
    /// A payer's code.
    pub payer: Option<String>,
    /// An agency's NPI or API. An agency must give its own, where a report takes one.
    pub npi_api: Option<String>,
    /// A consumer employer's ID.
    pub cds_employer_id: Option<String>,
    /// The snapshot to read. The newest by default.
    pub snapshot_id: Option<SnapshotId>,
}

impl EvvReportFilter {
    fn of(self, report: String, format: Format) -> RunReportInput {
        let given = [
            (BEGIN, self.begin),
            (END, self.end),
            (YEAR, self.year),
            (MONTH, self.month),
            (MEMBER, self.medicaid_id),
            (ATTENDANT, self.attendant_id),
            (PAYER, self.payer),
            (PROVIDER, self.npi_api),
            (EMPLOYER, self.cds_employer_id),
        ];
        let parameters = given.into_iter().filter_map(|(parameter, value)| {
            Some(Argument { name: parameter.name.into(), value: value? })
        });
        RunReportInput {
            snapshot_id: self.snapshot_id,
            ..RunReportInput::new(&report, parameters.collect(), format)
        }
    }
}

/// An EVV report to make a file of.
#[derive(Clone, Debug, InputObject)]
pub struct RunEvvReportInput {
    /// The report.
    pub report: EvvReport,
    /// PDF or EXCEL. `runReport` makes the other kinds.
    pub format: Option<String>,
    #[graphql(flatten)]
    pub filter: EvvReportFilter,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn queue_file(tx: &Tx, input: RunEvvReportInput) -> Result<Job> {
    let format = match input.format.unwrap_or_default().trim().to_uppercase().as_str() {
        "PDF" => Ok(Format::Pdf),
        "EXCEL" => Ok(Format::Xlsx),
        "" => Err(refuse(
            ErrorCode::FormatRequired,
            "format",
            "format is required; give PDF or EXCEL",
        )),
        _ => Err(refuse(
            ErrorCode::FormatInvalid,
            "format",
            "format is not valid; give PDF or EXCEL",
        )),
    };
    let key = format!("evv_{}", input.report).to_lowercase();
    let (run, mut problems) =
        (input.filter.of(key, format.clone().unwrap_or(Format::Pdf)), Problems::default());
    problems.keep(prepare(tx.db(), tx.actor(), &run, tx.today()).await)?;
    problems.keep(format)?;
    problems.finish()?;
    jobs::enqueue(tx, &ReportTask::Run(run)).await
}

impl Warehouse {
    pub async fn read_evv<T: Typed>(
        &self,
        actor: &Actor,
        filter: EvvReportFilter,
    ) -> Result<(Snapshot, T)> {
        let Reading { snapshot, report, .. } =
            self.read(actor, filter.of(T::KEY.into(), Format::Json), T::LISTS).await?;
        Ok((snapshot, report))
    }
}
