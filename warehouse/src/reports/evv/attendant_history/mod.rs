//! Who served one member.

use almoner_core::prelude::*;
use almoner_evv::billing::Quantity;

use super::parties::{Attendant, Member, Provider, Service, Visit};
use super::{
    ATTENDANT, BEGIN, END, FILTERS, MEMBER, MEMBERS_ACCEPTED, OF_MEMBER, PAYER, Typed, grouped,
    section,
};
use crate::output::Format;
use crate::reports::Report;

pub(super) const REPORT: Report = Report {
    key: AttendantHistory::KEY,
    title: "EVV Attendant History Report",
    description: "One member's accepted visits, by attendant, with each attendant's billable units.",
    parameters: &[BEGIN, END, MEMBER, ATTENDANT, PAYER],
    steps: &[FILTERS, MEMBERS_ACCEPTED],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    sheet_name: "Visits",
    row_key: &["visit_number"],
    sections: |_, format| {
        let columns = "attendant_banner parties_banner emphasis visit_number service_group service_code hcpcs modifiers service_date clock_in_time clock_out_time actual_hours units evv_system";
        let printed = section(
            "Visits",
            include_str!("query.sql"),
            grouped(2),
            include_str!("layout.csv"),
            columns,
        )?;
        Ok(Vec::from_iter((format == Format::Pdf).then_some(printed)))
    },
    ..OF_MEMBER
};

/// The EVV Attendant History Report.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvAttendantHistory")]
pub struct AttendantHistory {
    /// One for each visit, by attendant, date and visit ID.
    rows: Vec<Row>,
}

impl Typed for AttendantHistory {
    const KEY: &str = "evv_attendant_history";
}

/// An accepted visit.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvAttendantHistoryRow")]
struct Row {
    /// The attendant, as their latest visit spells them.
    #[serde(flatten)]
    attendant: Attendant,
    /// Their kind of work.
    discipline: Option<String>,
    /// The units of all their visits in the report, of whatever type.
    attendant_units: Quantity,
    /// The visit.
    #[serde(flatten)]
    visit: Visit,
    /// The agency.
    #[serde(flatten)]
    provider: Provider,
    /// The payer.
    payer_name: Option<String>,
    /// The service.
    #[serde(flatten)]
    service: Service,
    /// The member.
    #[serde(flatten)]
    member: Member,
    /// The time between the clock events, in decimal hours.
    actual_hours: Option<Quantity>,
    /// Its billable units.
    units: Option<Quantity>,
    /// The system that sent it.
    evv_system: Option<String>,
}
