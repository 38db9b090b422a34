//! Advance pay: a month's wages go to the recipient at its start, and timesheets account for them afterwards.

pub mod advance;
mod issuing;
mod reconciling;

pub use advance::{Advance, AdvanceId, AdvanceStatus};
pub(crate) use issuing::issue;
pub use issuing::withhold;
pub(crate) use reconciling::reconcile;
pub use reconciling::{ForceAdvanceBalanceInput, force_balance};
