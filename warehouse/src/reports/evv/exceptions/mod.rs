//! Where what was scheduled, what was authorized and what was performed disagree. The state names
//! the five rows; their definitions are Almoner's.

use crate::reports::charts::Chart;
use almoner_core::prelude::*;
use async_graphql::ID;

use super::parties::Member;
use super::{
    BEGIN, EMPLOYER, END, FILTERS, NATIVE, PAYER, PERFORMED, PROVIDER, Typed, range, section,
};
use crate::output::{Format, Look};
use crate::reports::parameters::Bound;
use crate::reports::{Parameter, ParameterType, Report, Section, Step};

const KIND: Parameter = Parameter {
    choices: &[
        "SCHEDULED_NOT_PERFORMED",
        "PERFORMED_NOT_SCHEDULED",
        "PERFORMED_NOT_AUTHORIZED",
        "AUTHORIZED_NOT_PERFORMED",
        "PERFORMED_NOT_CONFIRMED",
    ],
    ..Parameter::optional(
        "exception",
        ParameterType::Choice,
        "Only this row's records.",
        "PERFORMED_NOT_CONFIRMED",
    )
};

const IN_MONTH: Parameter =
    Parameter::narrowing("in_month", "Only this month's records.", "2026-09");

const STEPS: &[Step] = &[
    FILTERS,
    PERFORMED,
    Step::kept("kinds", include_str!("kinds.sql")),
    Step::kept("months", include_str!("months.sql")),
    Step::new("plans", include_str!("plans.sql")),
    Step::new("found", include_str!("found.sql")),
    Step::kept("tallies", include_str!("tallies.sql")),
];

pub(super) const REPORT: Report = Report {
    key: DeliveryExceptions::KEY,
    title: "EVV Service Delivery Exception Report",
    description: "Five counts a month of where schedules, authorizations and performed visits disagree.",
    parameters: &[BEGIN, END, EMPLOYER, PROVIDER, PAYER],
    header: Some(
        "SELECT 'Service Delivery Date Range: ' || days, concat_ws('     ', payer, provider, employer), generated_on, scope FROM filters",
    ),
    detail: Some(DeliveryExceptionRecords::KEY),
    steps: STEPS,
    sql: "SELECT * FROM tallies ORDER BY place, month",
    layout: "column,heading,width,total\nlabel,Exception,46,false\nmonth,Month,9,false\ncount,Count,8,false\ntotal,Total of All Months,10,false\n",
    row_key: &["exception", "month"],
    figure: |_, row, column| {
        let month = row.argument(IN_MONTH.name, "month").filter(|_| column == "count");
        Some(row.argument(KIND.name, "exception").into_iter().chain(month).collect())
    },
    charts: &[Chart::trend(
        "Exceptions by month",
        "SELECT month, label, count FROM shown ORDER BY month, place",
    )],
    sections: by_month,
    ..NATIVE
};

pub(super) const DETAIL: Report = Report {
    key: DeliveryExceptionRecords::KEY,
    title: "The records behind the EVV Service Delivery Exception Report",
    description: "One row for each time that a schedule, visit or authorization is counted.",
    parameters: &[BEGIN, END, EMPLOYER, PROVIDER, PAYER, KIND, IN_MONTH],
    charts: &[],
    detail: None,
    steps: STEPS.split_at(STEPS.len() - 1).0,
    sql: include_str!("detail.sql"),
    layout: include_str!("detail.csv"),
    sheet_name: "Records",
    row_key: &["exception", "month", "record"],
    sections: NATIVE.sections,
    ..REPORT
};

/// A column for each month that the range touches.
fn by_month(bound: &Bound, _: Format) -> Result<Vec<Section>> {
    let Days { first, last } = range(bound)?;
    let months = || {
        (0..=last.month().since(first.month())).map(|offset| (offset, first.month().plus(offset)))
    };
    let sums: String = months()
        .map(|(offset, month)| {
            format!("sum(CASE month WHEN '{month}' THEN count END) AS month_{offset}, ")
        })
        .collect();
    let layout: String = months()
        .map(|(offset, month)| {
            format!("month_{offset},{},10,false\n", month.first_day().0.format("%B %Y"))
        })
        .collect();
    let columns: String = months().map(|(offset, _)| format!(" month_{offset}")).collect();
    Ok(vec![section(
        "Exceptions",
        &format!(
            "SELECT label, {sums}total FROM tallies GROUP BY place, label, total ORDER BY place"
        ),
        Look::Table,
        &format!("{}{layout}", REPORT.layout).replace("Total of All Months", "Total"),
        &format!("label{columns} total"),
    )?])
}

code_enum! {
    /// A row of the exception report. One visit can count in several.
    #[graphql(name = "EvvDeliveryException")]
    pub enum Exception {
        /// A schedule entry that is over, and that no performed visit refers to.
        ScheduledNotPerformed,
        /// A performed visit with no schedule.
        PerformedNotScheduled,
        /// A performed visit that no authorization covers.
        PerformedNotAuthorized,
        /// An authorization that covered no performed visit in the month.
        AuthorizedNotPerformed,
        /// A performed visit that is open or needs maintenance.
        PerformedNotConfirmed,
    }
}

/// The EVV Service Delivery Exception Report.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvDeliveryExceptions")]
pub struct DeliveryExceptions {
    /// One for each of the five exceptions and each month that the range touches, in that order.
    rows: Vec<Tally>,
}

impl Typed for DeliveryExceptions {
    const KEY: &str = "evv_service_delivery_exception";
}

/// How often an exception arose in a month.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvDeliveryExceptionRow")]
struct Tally {
    /// The exception.
    exception: Exception,
    /// Its label.
    label: String,
    /// The month.
    month: Month,
    /// How often.
    count: i32,
    /// How often in all the months.
    total: i32,
}

/// The records behind the exception report's counts, for staff to work off.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvDeliveryExceptionRecords")]
pub struct DeliveryExceptionRecords {
    /// By exception, month, member and date.
    rows: Vec<Counted>,
}

impl Typed for DeliveryExceptionRecords {
    const KEY: &str = "evv_service_delivery_exception_detail";
}

/// A record that was counted.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvDeliveryExceptionRecord")]
struct Counted {
    /// The exception.
    exception: Exception,
    /// The month.
    month: Month,
    /// The id of the `Visit`, `Schedule` or `ServiceAuthorization`.
    #[serde(rename = "record", deserialize_with = "global")]
    record_id: ID,
    /// The visit ID or schedule ID.
    number: Option<String>,
    /// Its date, or the authorization's first day.
    date: Date,
    /// The agency.
    npi_api: String,
    /// The member.
    #[serde(flatten)]
    member: Member,
}

fn global<'de, D: serde::Deserializer<'de>>(from: D) -> Result<ID, D::Error> {
    Reference::deserialize(from).map(|record| record.global())
}
