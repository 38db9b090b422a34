//! What comes out of pay after taxes: support, levies, garnishments, overpayments, benefits and dues.

pub mod deduction;
pub mod line;
pub mod overpayments;
pub mod remittance;
pub mod rules;
mod service;

pub use deduction::{Deduction, DeductionId, DeductionKind, DeductionSchedule, DeductionStatus};
pub use line::DeductionLine;
pub use remittance::Remittance;
pub use service::*;
