//! Matching claim lines with accepted visits, as the aggregator will.

pub mod claim_line;
mod matching;
mod service;

pub use claim_line::{ClaimLine, ClaimLineId};
pub use matching::{ClaimLineInput, ClaimMatch, MatchCode, match_line};
pub use service::RecordClaimLineInput;
pub(crate) use service::{flag_for_adjustment, would_differ};
