//! A calendar worksheet that the state's contract monitors complete on paper.

use almoner_core::prelude::*;
use almoner_evv::billing::Quantity;

use super::parties::{Member, Provider, Service};
use super::{
    AttendantHistory, BEGIN, END, FILTERS, MEMBER, MEMBERS_ACCEPTED, OF_MEMBER, PAYER, Typed,
    section,
};
use crate::output::{Format, Look};
use crate::reports::{Report, Step};

const DAYS: [&str; 7] =
    ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

pub(super) const REPORT: Report = Report {
    key: UnitsOfService::KEY,
    title: "EVV Units of Service Summary",
    description: "One member's accepted units by calendar day and week, for each agency, payer and service.",
    parameters: &[BEGIN, END, MEMBER, PAYER],
    detail: Some(AttendantHistory::KEY),
    steps: &[FILTERS, MEMBERS_ACCEPTED, Step::kept("weeks", include_str!("weeks.sql"))],
    sql: "SELECT * FROM weeks ORDER BY block, month, week_of",
    layout: include_str!("layout.csv"),
    row_key: &[
        "npi_api",
        "tin",
        "contract_number",
        "payer_name",
        "service_group",
        "service_code",
        "hcpcs",
        "modifiers",
        "month",
        "week_of",
    ],
    // A PDF has a day's number and units in one cell. A workbook keeps each a number.
    sections: |_, format| {
        let day = |day: &str| {
            if format == Format::Pdf {
                format!("{day}_cell")
            } else {
                format!("{day}_number {day}")
            }
        };
        let columns = format!(
            "heading month_heading emphasis {} units_verified b c d e f",
            DAYS.map(day).join(" ")
        );
        Ok(vec![section(
            "Worksheet",
            include_str!("printed.sql"),
            Look::Worksheet,
            include_str!("printed.csv"),
            &columns,
        )?])
    },
    ..OF_MEMBER
};

/// The EVV Units of Service Summary.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvUnitsOfService")]
pub struct UnitsOfService {
    /// One for each block, month and week, in that order.
    rows: Vec<Row>,
}

impl Typed for UnitsOfService {
    const KEY: &str = "evv_units_of_service";
}

/// A Sunday-to-Saturday week. One that straddles two months is in both, each time with that month's days only.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvUnitsOfServiceRow")]
struct Row {
    /// The place of its agency, payer and service in the report, from 1.
    block: i32,
    /// The agency.
    #[serde(flatten)]
    provider: Provider,
    /// The name that it does business as.
    provider_dba: Option<String>,
    /// The member.
    #[serde(flatten)]
    member: Member,
    /// The payer's code.
    payer: String,
    /// Its name.
    payer_name: Option<String>,
    /// The service.
    #[serde(flatten)]
    service: Service,
    /// The month.
    month: Month,
    /// The week's Sunday, which may be in the month before.
    week_of: Date,
    /// Sunday's units. Null on a day with no visit.
    sunday: Option<Quantity>,
    /// Monday's.
    monday: Option<Quantity>,
    /// Tuesday's.
    tuesday: Option<Quantity>,
    /// Wednesday's.
    wednesday: Option<Quantity>,
    /// Thursday's.
    thursday: Option<Quantity>,
    /// Friday's.
    friday: Option<Quantity>,
    /// Saturday's.
    saturday: Option<Quantity>,
    /// Their sum.
    units_verified: Quantity,
    /// The sum of the month's weeks.
    month_units: Quantity,
}
