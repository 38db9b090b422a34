use super::{Parameter, ParameterType, Report};

pub(super) const REPORT: Report = Report {
    key: "timesheets_not_received",
    title: "Timesheets expected but not received",
    description: "Every assignment that had payable days in a pay period and whose timesheet has not reached payroll, by county.",
    parameters: &[
        Parameter::required("period", ParameterType::PayPeriod, "The pay period.", "2026-09-A"),
        Parameter::COUNTY,
    ],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["county", "case_number", "provider_number", "program"],
    ..Report::PLAIN
};
