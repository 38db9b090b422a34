//! Moving a case's programs to another county, with no gap or overlap in benefits.
//!
//! A transfer touches two cases, so each move takes one turn before it locks either.

mod closing;
mod dates;
mod packet;
mod receiving;
mod route;
mod sending;
mod side;
pub mod transfer;

pub use closing::*;
pub(crate) use dates::flag_overdue;
pub use dates::{AgreeHandoverInput, agree_handover};
pub use packet::{Sanction, TransferredDocument, TransferredPerson};
pub use receiving::*;
pub use route::{Routing, TransferRoute, routing};
pub use sending::*;
pub use side::{NoteTransferInput, note, take_turn};
pub use transfer::{
    Transfer, TransferId, TransferNote, TransferNoteKind, TransferOutcome, TransferProgram,
    TransferSide, TransferStatus,
};

use crate::prelude::*;

/// What each program does when its case moves. The programs' own crates supply it.
#[async_trait::async_trait]
pub trait Handover: Sync {
    /// Refuses a case that cannot be sent yet.
    async fn check(&self, tx: &Tx, case: &Case) -> Result<()>;

    /// Ends programs in one case on the day before they start in the other.
    async fn hand_over(
        &self,
        tx: &Tx,
        cases: (&Case, &Case),
        programs: &[Program],
        starts_on: Date,
    ) -> Result<()>;
}
