//! How one member's visits were clocked.

use almoner_core::prelude::*;
use almoner_evv::billing::Quantity;

use super::parties::{Attendant, Provider};
use super::{
    ATTENDANT, BEGIN, END, FILTERS, MEMBER, MEMBERS_ACCEPTED, OF_MEMBER, PAYER, Typed, grouped,
    section,
};
use crate::output::Format;
use crate::reports::Report;

pub(super) const REPORT: Report = Report {
    key: ClockUsage::KEY,
    title: "EVV Clock-In/Clock-Out Usage Report",
    description: "How many of one member's accepted visits used each method, by attendant and agency.",
    parameters: &[BEGIN, END, MEMBER, ATTENDANT, PAYER],
    header: Some(
        "SELECT 'Visit Dates: ' || days, concat_ws('     ', member, payer, attendant), scope,
            'A visit with two methods counts under both, so the percentages can add up to more than 100.' AS legend FROM filters",
    ),
    detail: Some(DETAIL.key),
    steps: &[FILTERS, MEMBERS_ACCEPTED],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    sheet_name: "Usage",
    row_key: &["attendant_id", "npi_api", "tin", "contract_number", "tpi"],
figure: |_, row, column| row.argument(ATTENDANT.name, "attendant_id").filter(|_| column == "visits").map(|it| vec![it]),
    sections: |_, format| {
        let columns = "provider_line emphasis attendant_id attendant_last_name attendant_first_name medicaid_id visits auto_verified auto_verified_percent
            gui gui_percent landline landline_percent device device_percent mobile mobile_percent";
        let printed = section("Usage", include_str!("query.sql"), grouped(1), include_str!("layout.csv"), columns)?;
        Ok(Vec::from_iter((format == Format::Pdf).then_some(printed)))
    },
    ..OF_MEMBER
};

pub(super) const DETAIL: Report = Report {
    key: "evv_clock_usage_detail",
    title: "The visits behind the EVV Clock-In/Clock-Out Usage Report",
    description: "One member's accepted visits, each with its two methods.",
    parameters: &[BEGIN, END, MEMBER, ATTENDANT, PAYER],
    steps: &[FILTERS, MEMBERS_ACCEPTED],
    sql: "SELECT *, CASE WHEN is_auto_verified THEN 'Y' ELSE 'N' END AS auto_verified FROM accepted ORDER BY attendant_id, npi_api, service_date, visit_number",
    layout: include_str!("detail.csv"),
    sheet_name: "Visits",
    row_key: &["visit_number"],
    ..OF_MEMBER
};

/// The EVV Clock-In/Clock-Out Usage Report.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvClockUsage")]
pub struct ClockUsage {
    /// By attendant and agency.
    rows: Vec<Row>,
}

impl Typed for ClockUsage {
    const KEY: &str = "evv_clock_usage";
}

/// One attendant's accepted visits at one agency. A visit with two methods counts under both.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvClockUsageRow")]
struct Row {
    /// The attendant.
    #[serde(flatten)]
    attendant: Attendant,
    /// The member.
    medicaid_id: String,
    /// The agency.
    #[serde(flatten)]
    provider: Provider,
    /// How many there are.
    visits: i32,
    /// Those that verified themselves.
    auto_verified: i32,
    /// As a percentage.
    auto_verified_percent: Quantity,
    /// Those with a side that was entered by hand.
    gui: i32,
    /// As a percentage.
    gui_percent: Quantity,
    /// Those with a landline call.
    landline: i32,
    /// As a percentage.
    landline_percent: Quantity,
    /// Those that used an alternative device.
    device: i32,
    /// As a percentage.
    device_percent: Quantity,
    /// Those that used a mobile method.
    mobile: i32,
    /// As a percentage.
    mobile_percent: Quantity,
}
