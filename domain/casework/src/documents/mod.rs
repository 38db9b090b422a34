//! Forms and letters: made from templates and fragments, and frozen when they are made.

mod catalogue;
pub mod document;
pub mod file;
mod forms;
pub mod fragment;
mod generation;
mod html;
mod language;
mod letter;
mod pdf;
mod printing;
mod printout;
mod sheet;
pub mod starter;
pub mod template;
mod type_set;
mod wording;

pub use catalogue::*;
pub use document::{CaseDocument, CaseDocumentId, DocumentFailure, DocumentStatus, Variation};
pub use forms::{Form, issue_form};
pub use fragment::{Fragment, FragmentId, FragmentLevel, FragmentPart, RecordFragmentInput};
pub use generation::*;
pub use language::Language;
pub(crate) use letter::{Letter, Passage};
pub use printing::*;
pub use printout::Printout;
pub use template::{
    Output, RecordTemplateInput, Template, TemplateCategory, TemplateId, TemplateOptions,
};
pub(crate) use wording::{Values, fill};
pub use wording::{Variable, Wording};
