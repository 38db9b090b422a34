//! The accounts under which vendors send an agency's visits to Almoner.

pub mod account;
pub mod credential;
pub mod link;

pub use account::{PartnerAccount, PartnerAccountId, PartnerFormat, RecordPartnerAccountInput};
pub use credential::{PartnerCredential, PartnerCredentialId, RecordPartnerCredentialInput};
pub use link::{PartnerLink, RecordPartnerLinkInput};
