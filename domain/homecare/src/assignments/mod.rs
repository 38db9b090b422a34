//! Which provider works for which recipient, and on what terms.

mod assign;
pub mod assignment;
mod service;
pub mod shares;
pub mod terms;

pub use almoner_evv::visits::AssignmentId;
pub(crate) use assign::hirable;
pub use assign::{AssignProviderInput, assign, assign_all};
pub use assignment::{Assignment, AssignmentProgram, EndReason, Relationship};
pub use service::*;
pub use terms::AssignmentTerms;
