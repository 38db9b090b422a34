//! Each inter-county transfer beside its deadlines.

use almoner_casework::transfers::TransferStatus;
use almoner_core::prelude::*;

use super::*;
use crate::reports::reading::Typed;

const TOTALS: &str =
    "SELECT count(*) AS transfers, count(CASE WHEN late <> '' THEN 1 END) AS late FROM report";

pub(super) const REPORT: Report = Report {
    key: TransferAgeing::KEY,
    title: "Transfer Ageing Report",
    description: "Each inter-county transfer that was open in a period, and the deadlines that it had missed by the snapshot's day.",
    parameters: &[FROM, TO, Parameter::COUNTY],
    permissions: &[Permission::ReadCasework],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    sheet_name: "Transfers",
    row_key: &["transfer_id", "direction"],
    sections: |_, _| {
        let layout = "column,heading,width,total\ntransfers,Transfers,12,false\nlate,Late,12,false";
        Ok(vec![section("Totals", TOTALS, layout)?, Section::Rows])
    },
    ..Report::PLAIN
};

/// The Transfer Ageing Report.
#[derive(Deserialize, SimpleObject)]
pub struct TransferAgeing {
    /// Oldest first.
    rows: Vec<Row>,
    /// All the rows together.
    #[serde(deserialize_with = "only")]
    totals: Totals,
}

impl Typed for TransferAgeing {
    const KEY: &str = "transfer_ageing";
    const LISTS: &[(&str, &str)] = &[("totals", TOTALS)];
}

code_enum! {
    /// Which way a transfer goes.
    pub enum TransferDirection {
        /// From this county.
        Outgoing,
        /// To this county.
        Incoming,
    }
}

/// One county's side of a transfer.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "TransferAgeingRow")]
struct Row {
    /// The transfer's key in the warehouse.
    transfer_id: i64,
    /// This county.
    county: String,
    /// This county's case.
    case_number: Option<String>,
    /// Which way it goes.
    direction: TransferDirection,
    /// The other county.
    other_county: String,
    /// Its status.
    status: TransferStatus,
    /// The last day to send it.
    initiate_by: Date,
    /// When it was sent.
    sent_on: Option<Date>,
    /// The end of the transfer period.
    day_30: Option<Date>,
    /// The sending county's last day of aid.
    sending_ends: Option<Date>,
    /// The receiving county's first.
    receiving_starts: Option<Date>,
    /// The day from which a decision is overdue.
    disposition_due: Option<Date>,
    /// When overpayment papers are due.
    claim_documents_due: Option<Date>,
    /// The last day to complete it.
    complete_by: Option<Date>,
    /// Whether it was unsent after `initiateBy`.
    is_sent_late: bool,
    /// Whether it was undecided on `dispositionDue`.
    is_decided_late: bool,
    /// Whether it was open after `completeBy`.
    is_completed_late: bool,
}

/// Counts of the rows.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "TransferAgeingTotals")]
struct Totals {
    /// All of them.
    transfers: i64,
    /// Those that have missed any deadline.
    late: i64,
}
