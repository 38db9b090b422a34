//! The one NACHA file of a run: its deposits, and any prenotes that are waiting.

pub mod bank_file;
pub mod nacha;
mod service;

pub use bank_file::{BankFile, BankFileId};
pub use service::{check_ready, write};
