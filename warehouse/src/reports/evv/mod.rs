//! The eight standard reports of Texas EVV (HHSC business rules, Appendix G).
//!
//! A report's rows are flat, and feed the data files and GraphQL. A PDF groups them under banners,
//! so that a wide report stays readable.

mod attendant_history;
mod audience;
mod cds_log;
mod clock_usage;
mod exceptions;
mod landline;
mod non_evv_time;
mod parties;
mod reason_usage;
mod request;
mod service;
mod units;

use std::sync::Arc;

use almoner_core::prelude::*;
use datafusion::arrow::array::{ArrayRef, Date32Array, Int64Array, RecordBatch};

use super::parameters::Bound;
use super::{Parameter, ParameterType, Report, Section, Step, headings};
use crate::output::{Heading, Look};
use crate::tables::epoch_days;

pub use attendant_history::AttendantHistory;
pub use cds_log::CdsLog;
pub use clock_usage::ClockUsage;
pub use exceptions::{DeliveryExceptionRecords, DeliveryExceptions};
pub use landline::LandlinePhones;
pub use non_evv_time::NonEvvTime;
pub use reason_usage::ReasonUsage;
pub(super) use request::{Family, admit};
pub use service::{EvvReportFilter, RunEvvReportInput, Typed, queue_file};
pub use units::UnitsOfService;

pub(super) const REPORTS: &[Report] = &[
    attendant_history::REPORT,
    cds_log::REPORT,
    clock_usage::REPORT,
    clock_usage::DETAIL,
    exceptions::REPORT,
    exceptions::DETAIL,
    landline::REPORT,
    non_evv_time::REPORT,
    reason_usage::REPORT,
    units::REPORT,
];

const BEGIN: Parameter =
    Parameter::required("begin", ParameterType::Date, "The first visit date.", "2026-09-01");
const END: Parameter =
    Parameter::required("end", ParameterType::Date, "The last visit date.", "2026-09-30");
const YEAR: Parameter = Parameter {
    largest: 9999,
    ..Parameter::required("year", ParameterType::Number, "Four digits.", "2026")
};
const MONTH: Parameter = Parameter {
    choices: &[
        "JAN", "FEB", "MAR", "APR", "MAY", "JUNE", "JULY", "AUG", "SEP", "OCT", "NOV", "DEC",
    ],
    ..Parameter::required("month", ParameterType::Choice, "The month.", "SEP")
};
const MEMBER: Parameter = Parameter::required(
    "medicaid_id",
    ParameterType::Text,
    "The member's Medicaid ID.",
    "900000001",
);
const ANY_MEMBER: Parameter = Parameter {
    is_required: false,
    description: "Only the member with this Medicaid ID.",
    ..MEMBER
};
const ATTENDANT: Parameter = Parameter::optional(
    "attendant_id",
    ParameterType::Text,
    "Only this Texas EVV attendant ID.",
    "0001Sample",
);
const PAYER: Parameter =
    Parameter::optional("payer", ParameterType::Text, "Only the payer with this code.", "DEMO");
const PROVIDER: Parameter = Parameter::optional(
    "npi_api",
    ParameterType::Text,
    "Only the agency with this NPI or API. An agency must give its own.",
    "A000000001",
);
const EMPLOYER: Parameter = Parameter::optional(
    "cds_employer_id",
    ParameterType::Text,
    "Only this consumer employer.",
    "CDS1",
);

const FILTERS: Step = Step::new("filters", include_str!("filters.sql"));
const PERFORMED: Step = Step::new(
    "performed",
    concat!("WITH candidates AS (SELECT * FROM performed_visits)\n", include_str!("chosen.sql")),
);
const ACCEPTED: Step = Step::new(
    "accepted",
    concat!("WITH candidates AS (SELECT * FROM accepted_visits)\n", include_str!("chosen.sql")),
);
/// One member's are few.
const MEMBERS_ACCEPTED: Step = Step { is_kept: true, ..ACCEPTED };

const NATIVE: Report = Report {
    permissions: &[Permission::ReadVisits, Permission::ReadRestricted],
    header: Some(
        "SELECT 'Service Delivery Date Range: ' || days, concat_ws('     ', payer, provider, employer), scope FROM filters",
    ),
    refine,
    evv: Some(Family::Native),
    ..Report::PLAIN
};

const OF_MEMBER: Report = Report {
    header: Some(
        "SELECT 'Visit Dates: ' || days, concat_ws('     ', member, payer, attendant), scope FROM filters",
    ),
    evv: Some(Family::Member),
    ..NATIVE
};

/// Gives every report the same values, and `calendar`: the days of the months that it touches.
fn refine(_: &Report, bound: &mut Bound) -> Result<()> {
    for filter in [MEMBER, ATTENDANT, PAYER, PROVIDER, EMPLOYER] {
        bound.values.entry(filter.name.into()).or_insert("".into());
    }
    let told = |parameter: Parameter| {
        bound
            .arguments
            .iter()
            .find(|told| told.name == parameter.name)
            .map(|told| told.value.as_str())
    };
    if let Some(month) =
        told(YEAR).zip(told(MONTH)).and_then(|(year, month)| request::month_of(year, month))
    {
        bound.set_day(BEGIN.name, month.first_day());
        bound.set_day(END.name, month.last_day());
    }
    let Days { first, last } = range(bound)?;
    let days = Days { first: first.month().first_day(), last: last.month().last_day() };
    let dates = |of: fn(Date) -> Date| -> ArrayRef {
        Arc::new(Date32Array::from_iter_values(days.iter().map(of).map(epoch_days)))
    };
    let numbers = |of: fn(Date) -> i64| -> ArrayRef {
        Arc::new(Int64Array::from_iter_values(days.iter().map(of)))
    };
    let columns = [
        ("day", dates(|day| day)),
        ("month_start", dates(|day| day.month().first_day())),
        ("week_of", dates(Date::week_start)),
        ("weekday", numbers(|day| day.days_since(day.week_start()))),
        ("day_number", numbers(|day| day.day().into())),
    ];
    bound.tables.push(("calendar", RecordBatch::try_from_iter(columns).map_err(Error::fault)?));
    Ok(())
}

fn range(bound: &Bound) -> Result<Days> {
    let ends = bound.days.get(BEGIN.name).zip(bound.days.get(END.name));
    ends.map(|(first, last)| Days { first: *first, last: *last })
        .ok_or_else(|| Error::fault("an EVV report has no dates"))
}

/// Some of a query's columns, separated by spaces. One that `layout` lacks is a banner, or the emphasis.
fn section(
    name: &'static str,
    sql: &str,
    look: Look,
    layout: &str,
    columns: &str,
) -> Result<Section> {
    let known = headings(layout)?;
    let heading = |column: &str| {
        let bare =
            || Heading { column: column.into(), heading: String::new(), width: 0, total: false };
        known.iter().find(|heading| heading.column == column).cloned().unwrap_or_else(bare)
    };
    Ok(Section::Query {
        name,
        sql: sql.into(),
        headings: columns.split_whitespace().map(heading).collect(),
        look,
    })
}

const fn grouped(banners: usize) -> Look {
    Look::Grouped { banners, is_paged: false }
}
