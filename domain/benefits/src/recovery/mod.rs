//! Benefits that were paid and not owed, and getting them back.

pub mod account;
mod claims;
pub mod entry;
mod nightly;
pub mod policy;
pub mod rules;
mod service;

pub use account::{
    DischargeReason, Investigation, RecoveryAccount, RecoveryAccountId, RecoveryCause,
    RecoveryStatus,
};
pub(crate) use claims::{account_for, claim, claimed, give_back, reduce};
pub use entry::{RecoveryEntry, RecoveryEntryKind};
pub(crate) use nightly::advance;
pub use service::*;
