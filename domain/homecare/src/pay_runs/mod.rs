//! Pay runs: each accepted timesheet and pay item is paid exactly once, whatever is retried, raced or killed.
//!
//! A run pays in batches. Each batch commits its payments, totals, ledger lines and disbursements
//! together, and a unique index allows each one payment. A run that is stopped goes on from
//! whatever is still unpaid.

mod balances;
mod batch;
pub mod pay_run;
mod payable;
pub mod payment;
mod postings;
mod printing;
mod service;
mod statement;
mod voiding;

pub use pay_run::{ControlTotals, LeftOut, PayRun, PayRunId, PayRunStatus};
pub use payment::{PayKind, Payment, PaymentId};
pub use printing::print;
pub use service::*;
pub use voiding::{VoidPaymentInput, void};
