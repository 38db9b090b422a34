//! An IHSS case, from referral to termination.

pub mod policy;
mod sweep;

pub use sweep::CaseSweep;

use almoner_casework::approvals::Approval;
use almoner_core::prelude::*;

/// Carries out, or drops, what an approval that has just been settled was asked for.
pub async fn settle(_tx: &Tx, _approval: &Approval) -> Result<()> {
    Ok(())
}
