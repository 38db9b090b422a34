//! The timesheet of consumer-directed care: the counterpart of HHS Form 1745.

use almoner_core::prelude::*;
use almoner_evv::billing::Quantity;

use super::parties::{Attendant, Member, Office, Provider, Visit};
use super::{BEGIN, EMPLOYER, END, FILTERS, NATIVE, PERFORMED, Typed, grouped, section};
use crate::output::{Format, Look};
use crate::reports::{Report, Section, Step};

const LAYOUT: &str = concat!(
    include_str!("layout.csv"),
    "label,Visit ID,0,false\nreasons,Reasons and Free Text,0,false\ntotal_of,Total,32,false\n"
);

const TOTALS: &str = "SELECT * FROM totals ORDER BY cds_employer_id, employer_id, depth < 2, medicaid_id NULLS FIRST, depth < 3, attendant_id NULLS FIRST, depth DESC, service_date";

pub(super) const REPORT: Report = Report {
    key: CdsLog::KEY,
    title: "EVV CDS Service Delivery Log",
    description: "Each performed visit of a consumer employer, with totals by day, employee, member and employer.",
    parameters: &[BEGIN, END, EMPLOYER],
    header: Some("SELECT 'Pay Period: ' || days, employer, scope FROM filters"),
    steps: &[
        FILTERS,
        PERFORMED,
        Step::new("logged", include_str!("logged.sql")),
        Step::new("totals", include_str!("totals.sql")),
    ],
    sql: "SELECT * FROM logged ORDER BY cds_employer_id, employer_id, medicaid_id, attendant_id NULLS FIRST, visit_number",
    layout: include_str!("layout.csv"),
    sheet_name: "Visits",
    row_key: &["visit_number"],
    sections: |_, format| {
        let hours = "actual_hours non_evv_rounded_hours bill_hours";
        Ok(match format {
            Format::Pdf => {
                let columns = format!(
                    "employer member employee emphasis label procedure service service_date clock_in_time clock_out_time {hours} place reasons"
                );
                vec![section(
                    "Visits",
                    include_str!("printed.sql"),
                    Look::Grouped { banners: 3, is_paged: true },
                    LAYOUT,
                    &columns,
                )?]
            }
            _ => {
                let columns = format!(
                    "emphasis cds_employer_id medicaid_id attendant_id service_date total_of {hours}"
                );
                vec![Section::Rows, section("Totals", TOTALS, grouped(0), LAYOUT, &columns)?]
            }
        })
    },
    ..NATIVE
};

/// The EVV CDS Service Delivery Log.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvCdsLog")]
pub struct CdsLog {
    /// One for each visit, by employer, member, employee and visit ID.
    rows: Vec<Row>,
    /// In the same order, each after those that it adds up.
    totals: Vec<Total>,
}

impl Typed for CdsLog {
    const KEY: &str = "evv_cds_service_delivery_log";
    const LISTS: &[(&str, &str)] = &[("totals", TOTALS)];
}

/// A performed visit of a consumer employer.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvCdsLogRow")]
struct Row {
    /// The FMSA.
    #[serde(flatten)]
    provider: Provider,
    /// Where it is.
    #[serde(flatten)]
    office: Office,
    /// The employer's ID.
    cds_employer_id: String,
    /// Their given name.
    employer_first_name: Option<String>,
    /// Their surname.
    employer_last_name: Option<String>,
    /// The member.
    #[serde(flatten)]
    member: Member,
    /// The employee.
    #[serde(flatten)]
    attendant: Attendant,
    /// The visit.
    #[serde(flatten)]
    visit: Visit,
    /// The HCPCS, then any modifiers.
    procedure: Option<String>,
    /// The bill code's description.
    service: Option<String>,
    #[serde(flatten)]
    #[graphql(flatten)]
    hours: Hours,
    /// The place of service.
    place: Option<String>,
    /// Its reasons' numbers, one to a line in slot order. So are the next three.
    reason_numbers: Option<String>,
    /// Their categories.
    reason_categories: Option<String>,
    /// Their descriptions.
    reason_descriptions: Option<String>,
    /// Their comments.
    free_texts: Option<String>,
}

#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvCdsHours")]
struct Hours {
    /// The time between the clock events, in decimal hours.
    actual_hours: Option<Quantity>,
    /// The time spent on services outside EVV, to the quarter hour.
    #[serde(rename = "non_evv_rounded_hours")]
    non_evv_hours: Quantity,
    /// The hours to bill.
    bill_hours: Option<Quantity>,
}

code_enum! {
    /// What a total of the CDS log adds up.
    #[graphql(name = "EvvCdsTotalLevel")]
    pub enum Level {
        /// One employee's day with one member.
        Day,
        /// One employee's pay period with one member.
        Employee,
        /// One member's pay period.
        Member,
        /// One employer's pay period.
        Employer,
    }
}

/// A sum of the figures as they are shown.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvCdsLogTotal")]
struct Total {
    /// What it adds up.
    level: Level,
    /// The employer.
    cds_employer_id: String,
    /// The member, below the employer's level.
    medicaid_id: Option<String>,
    /// The employee, below the member's.
    attendant_id: Option<String>,
    /// The day, at the lowest.
    #[serde(rename = "service_date")]
    date: Option<Date>,
    #[serde(flatten)]
    #[graphql(flatten)]
    hours: Hours,
}
