//! Determining a month's eligibility and benefit (an EDBC), and carrying it out.
//!
//! A run saves what it found, and changes nothing else. Accepting it finds the same again or is
//! refused. A determination of a month that is already being paid is a correction of that month
//! alone. Any other stays in force for the months that follow.

mod accepting;
pub mod determination;
mod effects;
mod file;
mod findings;
mod notices;
mod overriding;
mod reason;
pub(crate) mod regular;
pub mod rerun;
mod reviewing;
mod running;

pub use accepting::{AcceptDeterminationInput, RejectDeterminationInput, accept, reject, settle};
pub use determination::{Determination, DeterminationId, DeterminationStatus, RunReason};
pub(crate) use effects::{close_late, record_allotment};
pub(crate) use file::HouseholdFile;
pub(crate) use findings::Findings;
pub use findings::{Budget, Closing, Decision, PersonResult, Request};
pub use overriding::{OverrideDeterminationInput, override_result};
pub use reason::AidReason;
pub use reviewing::ReviewDeterminations;
pub(crate) use reviewing::{is_review_due, review_coming_month, review_soon};
pub use running::{RunDeterminationInput, run};
