//! Pay that is not a timesheet's first payment: differences, supplements, sick leave and refunds.

mod differences;
pub mod pay_item;
mod service;

pub(crate) use differences::{Difference, book, tell_of_underpayment};
pub use pay_item::{PayItem, PayItemId, PayItemStatus};
pub use service::*;
