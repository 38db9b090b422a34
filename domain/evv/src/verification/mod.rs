//! Judging an agency's visit after every change, and keeping the version that results.

mod facts;
mod rules;
mod service;
mod settle;

pub use service::{RecheckVisitInput, flag_left_open, recheck};
pub(crate) use service::{mark_overnight, new_visit, place};
pub(crate) use settle::{Change, annotate, keep_versions, locks_on, settle, settle_all};
