use super::{CASELOAD, FROM, TO};
use crate::reports::{Parameter, Report, Step};

pub(super) const REPORT: Report = Report {
    key: "ihss_guideline_exceptions",
    title: "IHSS guideline exceptions by worker",
    description: "For approved assessments with a home visit in a period: how often each worker went above or below the guideline for each service.",
    parameters: &[FROM, TO, Parameter::COUNTY],
    detail: Some(DETAIL.key),
    steps: DETAIL.steps,
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["county", "worker", "service"],
    ..Report::PLAIN
};

pub(super) const DETAIL: Report = Report {
    key: "ihss_guideline_exceptions_detail",
    title: "The assessments behind the IHSS guideline exceptions",
    description: "One row for each assessed service that has a guideline.",
    parameters: &[
        FROM,
        TO,
        Parameter::COUNTY,
        Parameter::narrowing("worker", "Only this worker ID.", "SIH0131"),
        Parameter::narrowing("service", "Only this service.", "BATHING"),
        Parameter::figure(&["assessed", "above", "below"]),
    ],
    steps: &[CASELOAD, Step::new("judged", include_str!("judged.sql"))],
    sql: include_str!("detail.sql"),
    layout: include_str!("detail.csv"),
    row_key: &["assessment_id", "service"],
    ..Report::PLAIN
};
