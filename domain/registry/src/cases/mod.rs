//! Cases, and the dated status of each program on them.

mod assistance;
mod book;
pub mod case;
mod lookup;
mod program;
pub mod program_person;
pub mod program_span;
pub mod program_worker;
mod service;
mod transferred;

pub use assistance::{OpenAssistanceCaseInput, open_assistance, open_assistance_all};
pub use book::{CaseBook, NewCase};
pub use case::{Case, CaseId, CaseKind};
pub use lookup::{CaseNumber, CasesByNumber};
pub use program::Program;
pub use program_person::{AidRole, AidStatus, ProgramPerson};
pub use program_span::{ProgramSpan, ProgramStatus};
pub use program_worker::ProgramWorker;
pub use service::*;
pub use transferred::open_transferred;
