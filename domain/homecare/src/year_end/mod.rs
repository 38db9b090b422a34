//! The close of a tax year: FICA refunds, and each pair's W-2.

mod refunds;
mod w2;

pub(crate) use refunds::is_refundable;
pub use refunds::{RefundFica, RefundFicaInput, queue_refunds};
pub use w2::{W2, print, statements};
