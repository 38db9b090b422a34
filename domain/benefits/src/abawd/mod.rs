//! CalFresh's time limit, 7 CFR 273.24: three months in 36 for an able-bodied adult without
//! dependents who is neither working nor exempt.

pub mod abawd_month;
pub mod clock;
mod determine;
mod households;
pub mod registration;
pub mod requirement;
mod service;
pub mod status;

pub use abawd_month::AbawdMonth;
pub use clock::TimeLimitStatus;
pub use requirement::{HourClass, WorkRequirement};
pub use service::DetermineAbawdMonths;
pub(crate) use service::{Affected, redetermine};
pub use status::{AbawdReason, AbawdStatus};
