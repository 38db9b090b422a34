//! Direct deposit accounts. A new one is proved by a zero-dollar prenote before it takes money.

pub mod bank_account;
mod routing;
mod service;

pub use bank_account::{AccountType, BankAccount, BankAccountId, BankAccountStatus};
pub use routing::RoutingNumber;
pub use service::*;
