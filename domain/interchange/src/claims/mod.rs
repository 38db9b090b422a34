//! Claims: from visits or entered by hand, sent as X12, and followed to accepted or rejected.
//!
//! Whatever changes a trading partner's claims first locks that partner.

pub mod answer;
mod billing;
pub mod claim;
mod entering;
pub mod file;
mod holding;
pub mod partner;
mod preparing;
pub mod sending;

pub use answer::{ANSWERS_KIND, ClaimAnswer};
pub use claim::{Claim, ClaimId, ClaimStatus};
pub use entering::{
    RecordEncounterInput, ResendClaimInput, WithdrawClaimInput, record_encounter, resend, withdraw,
};
pub use file::{ClaimFile, ClaimFileId, SendClaimsInput};
pub use partner::{RecordTradingPartnerInput, TradingPartner, TradingPartnerId};
pub use preparing::{PrepareClaimsInput, prepare};
pub use sending::ClaimSending;
