//! The offices that pay supportive services over the counter: who may do what there, and their
//! cash, checks and bus fares.
//!
//! A site is locked after any case.

pub mod alert;
pub mod cash_count;
pub mod funding;
pub mod log;
pub mod role;
pub mod site;
pub mod stock_count;

pub use alert::{SiteAlert, SiteAlertKind};
pub use cash_count::{CashCount, CashCountStatus};
pub use log::{SiteEntry, SiteEntryKind, Stock};
pub(crate) use role::{Duty, me, require_apart};
pub use role::{SiteRole, SiteRoleKind};
pub use site::{Site, SiteId};
pub use stock_count::StockCount;
