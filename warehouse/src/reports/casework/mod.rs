//! The reports that a county manages its casework by. None goes to the state.

mod action_exceptions;
mod monthly_productivity;
mod pending_caseload;
mod service;
mod task_timeliness;
mod transfer_ageing;
mod workload_inventory;

use almoner_core::prelude::*;

pub use action_exceptions::ActionExceptions;
pub use monthly_productivity::MonthlyProductivity;
pub use pending_caseload::PendingCaseload;
pub use service::{CaseworkReportFilter, ReportHeading};
pub use task_timeliness::TaskTimeliness;
pub use transfer_ageing::TransferAgeing;
pub use workload_inventory::WorkloadInventory;

use super::{Parameter, ParameterType, Report, Section, Step, headings};
use crate::output::Look;

pub(super) const REPORTS: &[Report] = &[
    action_exceptions::REPORT,
    monthly_productivity::REPORT,
    pending_caseload::REPORT,
    task_timeliness::REPORT,
    task_timeliness::DETAIL,
    transfer_ageing::REPORT,
    workload_inventory::REPORT,
];

const FROM: Parameter =
    Parameter::required("from", ParameterType::Date, "The first day.", "2026-09-01");
const TO: Parameter = Parameter::required("to", ParameterType::Date, "The last day.", "2026-10-31");
const REGION: Parameter =
    Parameter::optional("region", ParameterType::Text, "Only this region.", "Region 1");
const DISTRICT: Parameter =
    Parameter::optional("district", ParameterType::Text, "Only this district.", "Central");
const DEPARTMENT: Parameter = Parameter::optional(
    "department",
    ParameterType::Text,
    "Only this department.",
    "Human Assistance",
);
const OFFICE: Parameter = Parameter::optional(
    "office",
    ParameterType::Text,
    "Only the office of this name or number.",
    "01",
);
const UNIT: Parameter = Parameter::optional("unit", ParameterType::Text, "Only this unit.", "21");
const WORKER: Parameter =
    Parameter::optional("worker", ParameterType::Text, "Only this worker ID.", "SEW0121");

const STAFF: Step = Step::kept("staff", include_str!("staff.sql"));

/// What a report is that can be cut to some of the staff.
const BY_STAFF: Report = Report {
    needs: Some((
        "SELECT 1 AS found FROM staff WHERE is_chosen",
        "no worker or office in your scope matches; check its name or number",
    )),
    ..Report::PLAIN
};

pub(super) fn section(name: &'static str, sql: &str, layout: &str) -> Result<Section> {
    Ok(Section::Query { name, sql: sql.into(), headings: headings(layout)?, look: Look::Table })
}

/// Reads the one row of a list.
fn only<'de, D: serde::Deserializer<'de>, T: Deserialize<'de>>(list: D) -> Result<T, D::Error> {
    <[T; 1]>::deserialize(list).map(|[row]| row)
}
