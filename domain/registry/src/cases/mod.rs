//! Cases, and the dated status of each program on them.

mod book;
pub mod case;
mod lookup;
pub mod program_span;
mod service;

pub use book::{CaseBook, NewCase};
pub use case::{Case, CaseId};
pub use lookup::{CaseNumber, CasesByNumber};
pub use program_span::{Program, ProgramSpan, ProgramStatus};
pub use service::*;
