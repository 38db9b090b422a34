use super::{Check, Parameter, ParameterType, Report, Severity};

pub(super) const REPORT: Report = Report {
    key: "authorized_vs_paid_hours",
    title: "Authorized and paid hours",
    description: "For each case in one month of service: the hours authorized, claimed, cut back, paid and unused.",
    parameters: &[
        Parameter::required("month", ParameterType::Month, "The month of service.", "2026-05"),
        Parameter::COUNTY,
    ],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["county", "case_number", "program"],
    checks: &[Check {
        description: "no more is accepted than is authorized (hours cut after payment break this)",
        severity: Severity::Warning,
        over: "report",
        holds: "paid_minutes + awaiting_payment_minutes <= authorized_minutes",
    }],
    charts: &[super::charts::Chart::comparison(
        "Whole hours by county",
        include_str!("by_county.sql"),
    )],
    ..Report::PLAIN
};
