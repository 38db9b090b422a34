//! Cases, and the dated status of each program on them.

mod assistance;
mod book;
pub mod case;
mod lookup;
pub mod program_span;
mod service;

pub use assistance::{OpenAssistanceCaseInput, open_assistance, open_assistance_all};
pub use book::{CaseBook, NewCase};
pub use case::{Case, CaseId, CaseKind};
pub use lookup::{CaseNumber, CasesByNumber};
pub use program_span::{Program, ProgramSpan, ProgramStatus};
pub use service::*;
