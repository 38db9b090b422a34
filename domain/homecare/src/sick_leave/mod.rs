//! Paid sick leave: earning it, and claiming it.

pub mod account;
mod service;

pub use account::SickLeaveAccount;
pub use service::*;
