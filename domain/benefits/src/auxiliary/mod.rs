//! Payments to one payee, month by month, with no determination behind them.

pub mod auxiliary_payment;
mod issuing;
mod service;

pub use auxiliary_payment::{AuxiliaryPayment, AuxiliaryPaymentId, AuxiliaryStatus};
pub(crate) use issuing::issue_due;
pub use issuing::{first_attempt_on, settle};
pub use service::*;
