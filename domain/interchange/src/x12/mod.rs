//! X12 5010: writing 837P and 837I claims, and reading the TA1, 999 and 277CA that answer them.
//! The elements are those of CMS's encounter data lists; the licensed guides were not consulted.

pub mod answers;
mod checks;
mod claim_loops;
pub mod encounter;
mod parties;
pub mod syntax;
pub(crate) mod writing;

pub(crate) use checks::check;
pub use checks::{CheckCode, ClaimProblem};
pub use encounter::{ClaimKind, Encounter, EncounterLine, Frequency};
pub use parties::{NamedParty, PartnerProfile, X12Parties};
