//! The time within visits that was spent on services outside EVV.

use almoner_core::prelude::*;
use almoner_evv::billing::Quantity;

use super::parties::{Attendant, Member, Office, Provider, Visit};
use super::{
    ANY_MEMBER, BEGIN, EMPLOYER, END, FILTERS, NATIVE, PERFORMED, PROVIDER, Typed, grouped, section,
};
use crate::output::Format;
use crate::reports::{Report, Section, Step};

const LAYOUT: &str =
    concat!(include_str!("layout.csv"), "label,Visit ID,0,false\ntotal_of,Total,16,false\n");
const TOTALS: &str =
    "SELECT * FROM totals ORDER BY medicaid_id, is_of_member, attendant_id NULLS FIRST";

pub(super) const REPORT: Report = Report {
    key: NonEvvTime::KEY,
    title: "Non-EVV Relevant Time Logged Report",
    description: "Each performed visit with time on services outside EVV, with totals by attendant and member.",
    parameters: &[BEGIN, END, EMPLOYER, ANY_MEMBER, PROVIDER],
    header: Some(
        "SELECT 'Service Delivery Date Range: ' || days, concat_ws('     ', provider, employer, member), scope FROM filters",
    ),
    steps: &[
        FILTERS,
        PERFORMED,
        Step::new("logged", include_str!("logged.sql")),
        Step::new("totals", include_str!("totals.sql")),
    ],
    sql: "SELECT * FROM logged ORDER BY medicaid_id, attendant_id NULLS FIRST, visit_number",
    layout: include_str!("layout.csv"),
    sheet_name: "Visits",
    row_key: &["visit_number"],
    sections: |_, format| {
        Ok(match format {
            Format::Pdf => {
                let columns = "member attendant provider emphasis label service_date non_evv_hours";
                vec![section("Visits", include_str!("printed.sql"), grouped(3), LAYOUT, columns)?]
            }
            _ => {
                let columns = "emphasis medicaid_id attendant_id total_of non_evv_hours";
                vec![Section::Rows, section("Totals", TOTALS, grouped(0), LAYOUT, columns)?]
            }
        })
    },
    ..NATIVE
};

/// The Non-EVV Relevant Time Logged Report.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvNonEvvTime")]
pub struct NonEvvTime {
    /// One for each visit, by member, attendant and visit ID.
    rows: Vec<Row>,
    /// Each attendant's with a member, then the member's.
    totals: Vec<Total>,
}

impl Typed for NonEvvTime {
    const KEY: &str = "evv_non_evv_relevant_time";
    const LISTS: &[(&str, &str)] = &[("totals", TOTALS)];
}

/// A performed visit with non-EVV time.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvNonEvvTimeRow")]
struct Row {
    /// The agency.
    #[serde(flatten)]
    provider: Provider,
    /// Where it is.
    #[serde(flatten)]
    office: Office,
    /// The member.
    #[serde(flatten)]
    member: Member,
    /// The attendant.
    #[serde(flatten)]
    attendant: Attendant,
    /// The visit.
    #[serde(flatten)]
    visit: Visit,
    /// The time in decimal hours, not rounded to the quarter.
    non_evv_hours: Quantity,
}

/// A sum of the figures as they are shown.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvNonEvvTimeTotal")]
struct Total {
    /// Whether it is the member's, as against one attendant's.
    is_of_member: bool,
    /// The member.
    medicaid_id: String,
    /// The attendant.
    attendant_id: Option<String>,
    /// The hours.
    non_evv_hours: Quantity,
}
