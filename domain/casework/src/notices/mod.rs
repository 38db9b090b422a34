//! Notices of action. A program adds fragments, and no generator of its own.

pub mod determination;
mod failure_to_respond;
mod notice;
mod service;

pub use determination::{Coverage, MediCalDetermination, RecordMediCalDeterminationInput};
pub use failure_to_respond::{IssueFailureToRespondNoticeInput, issue_failure_to_respond};
pub use notice::*;
pub use service::{FragmentChoice, IssueNoticeInput, issue, issue_for};
