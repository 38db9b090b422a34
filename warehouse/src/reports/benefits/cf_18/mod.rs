//! CF 18: households that leave CalFresh over a report, and come back.

use super::*;
use crate::reports::Argument;

const MONTH: Parameter = Parameter {
    months_back: 0,
    ..Parameter::required(
        "month",
        ParameterType::Month,
        "The month in which it is submitted.",
        "2026-10",
    )
};

const KIND: Parameter = Parameter {
    choices: &["sar_7", "renewal"],
    ..Parameter::optional("kind", ParameterType::Choice, "Only this column.", "renewal")
};

const STEPS: &[Step] = &[
    Step::new("aided", include_str!("aided.sql")),
    Step::new("reports_due", include_str!("reports_due.sql")),
    Step::new("applied", include_str!("applied.sql")),
    Step::new("counted", include_str!("counted.sql")),
];

pub(super) const REPORT: Report = Report {
    key: "cf_18",
    title: "CF 18 CalFresh Churn Report",
    description: "What became of the households whose SAR 7 or renewal was due five months before, and how many of last month's applicants had just been on CalFresh.",
    parameters: &[MONTH, Parameter::COUNTY],
    layout_notice: Some(
        "The lines are numbered as on the state's form, but their wording is ours.",
    ),
    detail: Some(DETAIL.key),
    steps: STEPS,
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["line"],
    figure: |_, row, column| {
        let kind = KIND.choices.contains(&column).then(|| Argument::new(KIND.name, column));
        Some([row.argument("line", "line")?].into_iter().chain(kind).collect())
    },
    ..OF_BENEFITS
};

pub(super) const DETAIL: Report = Report {
    key: "cf_18_detail",
    title: "CF 18 CalFresh Churn Report: Cases",
    description: "The cases behind CF 18's lines.",
    parameters: &[
        MONTH,
        Parameter::COUNTY,
        Parameter::optional("line", ParameterType::Text, "Only this line, such as 6a.", "17"),
        KIND,
    ],
    steps: STEPS,
    sql: include_str!("detail.sql"),
    layout: include_str!("detail.csv"),
    row_key: &["line", "case_id"],
    ..OF_BENEFITS
};
