//! The numbers that visits were called in from. It shows up a mobile phone passed off as a landline.

use almoner_core::prelude::*;

use super::parties::Member;
use super::{
    ACCEPTED, BEGIN, EMPLOYER, END, FILTERS, NATIVE, PAYER, PROVIDER, Typed, grouped, section,
};
use crate::reports::Report;

pub(super) const REPORT: Report = Report {
    key: LandlinePhones::KEY,
    title: "EVV Landline Phone Verification Report",
    description: "Each number that a member's accepted visits were called in from, by month, and what kind of line it is.",
    parameters: &[BEGIN, END, EMPLOYER, PROVIDER, PAYER],
    header: Some(
        "SELECT 'Service Delivery Date Range: ' || days, concat_ws('     ', payer, provider, employer), scope,
            'A row in bold is a mobile or non-fixed VoIP number, which is not allowed as a landline.' AS legend FROM filters",
    ),
    steps: &[FILTERS, ACCEPTED],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["medicaid_id", "phone", "month"],
    sections: |_, _| {
        let layout = concat!(include_str!("layout.csv"), "month_shown,Month,9,false\n");
        let columns = "emphasis medicaid_id member_first_name member_last_name phone phone_type carrier month_shown npi_api provider_name payer_name";
        Ok(vec![section("Phones", include_str!("query.sql"), grouped(0), layout, columns)?])
    },
    ..NATIVE
};

/// The EVV Landline Phone Verification Report.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvLandlinePhones")]
pub struct LandlinePhones {
    /// By member, number and month.
    rows: Vec<Row>,
}

impl Typed for LandlinePhones {
    const KEY: &str = "evv_landline_phone_verification";
}

/// A number that was used for a member in a month.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvLandlinePhoneRow")]
struct Row {
    /// The member.
    #[serde(flatten)]
    member: Member,
    /// Ten digits.
    phone: String,
    /// Its listed type, or `Unknown`.
    phone_type: String,
    /// Its listed carrier, or `Unknown`.
    carrier: String,
    /// Whether it is listed as mobile or non-fixed VoIP, which are not allowed.
    is_disallowed: bool,
    /// The month.
    month: Month,
    /// The agency of the month's earliest such visit.
    npi_api: String,
    /// Its legal name.
    provider_name: Option<String>,
    /// That visit's payer.
    payer_name: Option<String>,
}
