//! The renewals, periodic reports and changes that were worked in a month.

use almoner_casework::customer_reports::{CustomerReportKind, CustomerReportStatus};
use almoner_core::prelude::*;

use super::*;
use crate::reports::reading::Typed;

const TOTALS: &str = "SELECT count(*) AS reports FROM report";

pub(super) const REPORT: Report = Report {
    key: MonthlyProductivity::KEY,
    title: "Monthly Productivity List",
    description: "Each customer report whose status moved in a month, under the worker who moved it last.",
    parameters: &[
        Parameter::required("month", ParameterType::Month, "The month of the work.", "2026-10"),
        Parameter::COUNTY,
        REGION,
        DISTRICT,
        DEPARTMENT,
        OFFICE,
        UNIT,
        WORKER,
    ],
    permissions: &[Permission::ReadBenefits],
    steps: &[STAFF],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    sheet_name: "Reports",
    row_key: &["customer_report_id"],
    sections: |_, _| {
        let layout = "column,heading,width,total\nreports,Total Reports,16,false";
        Ok(vec![section("Totals", TOTALS, layout)?, Section::Rows])
    },
    ..BY_STAFF
};

/// The Monthly Productivity List.
#[derive(Deserialize, SimpleObject)]
pub struct MonthlyProductivity {
    /// By unit, worker and case.
    rows: Vec<Row>,
    /// All the rows together.
    #[serde(deserialize_with = "only")]
    totals: Totals,
}

impl Typed for MonthlyProductivity {
    const KEY: &str = "monthly_productivity";
    const LISTS: &[(&str, &str)] = &[("totals", TOTALS)];
}

/// A customer report that was worked.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "MonthlyProductivityRow")]
struct Row {
    /// The worker's unit.
    unit: Option<String>,
    /// Who moved it, or else who carried the program.
    worker_id: Option<String>,
    /// The case.
    case_number: String,
    /// Surname first. It needs `READ_RESTRICTED`.
    case_name: Option<String>,
    /// Its type.
    report_type: CustomerReportKind,
    /// The month in which it is due.
    submit_month: Month,
    /// Its last status in the month.
    status: CustomerReportStatus,
    /// The day of that status.
    status_on: Date,
    /// Its programs, with spaces between.
    programs: String,
    /// The county.
    county: String,
}

/// How much was worked.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "MonthlyProductivityTotals")]
struct Totals {
    /// Customer reports.
    reports: i64,
}
