//! The Texas visit file, version 3.0 of November 2020: its 120 fields, its 216 edits, and sending
//! and loading it. `layout.csv` drives all but the business edits.

mod business;
mod edits;
mod export;
pub mod field;
pub mod file;
pub mod finding;
mod import;
mod intake;
mod layout;
mod record;
mod restate;
mod state_data;
pub mod texas_file;
pub mod transmission;
mod verdicts;

pub(crate) use edits::check_unsent;
pub use edits::{EditFailure, edit_numbers};
pub use export::{ExportTexasFile, ExportTexasFileInput, copy, export, queue_export};
pub use finding::Finding;
pub use import::{PENDING_KIND, VISITS_KIND};
pub use layout::{LAYOUT, LayoutField};
pub use record::{TexasField, TexasRecord};
pub(crate) use restate::{Maintainer, Profiles, restate, with_own_changes};
pub(crate) use state_data::StateData;
pub use texas_file::{TexasFile, TexasFileId};
pub use transmission::{Submission, Transmission};
pub use verdicts::RecordVerdictInput;
