//! Getting benefits to their payees, by EBT, warrant or deposit, once each.

mod authorizing;
pub mod ebt;
pub mod issuance;
mod issuing;
pub mod mass_replacement;
pub mod policy;
pub mod replacing;
mod voiding;

pub(crate) use authorizing::{authorize, authorize_months, horizon};
pub use issuance::{
    Immediacy, Issuance, IssuanceId, IssuanceKind, IssuanceMethod, IssuanceStatus, SkipReason,
};
pub use issuing::federal_share;
pub(crate) use issuing::{issue, store};
pub(crate) use voiding::cancel;
pub use voiding::{VoidIssuanceInput, void};
