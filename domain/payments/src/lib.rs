//! How money leaves and is accounted for, in any program: bank accounts, warrants and deposits,
//! bank files and the ledger.

pub mod bank_accounts;
pub mod bank_files;
pub mod disbursements;
pub mod ledger;
pub mod policy;
