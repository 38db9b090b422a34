//! Pay runs: each accepted timesheet is paid exactly once, whatever is retried, raced or killed.
//!
//! A run pays in batches. Each batch commits its payments, totals, ledger lines and disbursements
//! together, and a unique index allows a timesheet one payment. A run that is stopped goes on from
//! whatever is still unpaid.

mod batch;
pub mod pay_run;
pub mod payment;
mod service;
mod statement;

pub use pay_run::{ControlTotals, LeftOut, PayRun, PayRunId, PayRunStatus};
pub use payment::{Payment, PaymentId};
pub use service::*;
