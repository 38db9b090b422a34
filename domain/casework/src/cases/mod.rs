//! What casework needs to know of a case: its flags, its people, its programs and their workers.

pub mod details;
mod people;
mod programs;
mod workers;

pub use details::{CaseDetails, Confidentiality, SetCaseDetailsInput};
pub(crate) use people::label;
pub use people::member;
pub use programs::{CaseProgram, programs_of_all};
pub(crate) use programs::{check_programs, programs_of};
pub(crate) use workers::Carriers;
pub use workers::{AssignCaseWorkerInput, assign, assign_worker};
