//! What vendors have sent, in either format, and what became of it. Nothing here is ever deleted.

pub mod batch;
pub mod person;
pub mod record;
mod rejection;
pub mod visit;

pub use batch::{BatchStatus, Feed, PartnerBatch, PartnerBatchId};
pub use person::PartnerPerson;
pub use record::{PartnerRecord, RecordStatus};
pub(crate) use rejection::Judged;
pub use rejection::{Reason, Rejection};
pub use visit::{PartnerChange, PartnerVisit, PartnerVisitState, PartnerVisitStatus};

/// How many records are applied in one transaction, for which the agency is locked.
pub(crate) const RECORDS_PER_TURN: usize = 200;

/// Those that can be stored, whatever the time zone.
pub(crate) const YEARS: std::ops::RangeInclusive<i32> = 1902..=2197;

/// Text on one line, fit to store in any column.
pub(crate) fn one_line(text: &str, longest: usize) -> String {
    text.replace(char::is_control, " ").trim().chars().take(longest).collect()
}

/// A partner's number, which may come with leading zeros or without.
pub(crate) fn same_number(one: &str, other: &str) -> bool {
    one.trim_start_matches('0') == other.trim_start_matches('0')
}
