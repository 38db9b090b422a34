//! Files for and from the bank. A run has one NACHA file: its deposits, and any waiting prenotes.

pub mod bank_file;
pub mod nacha;
pub mod positive_pay;
pub mod returns;
mod service;

pub use bank_file::{BankFile, BankFileId};
pub use service::{check_ready, write};
