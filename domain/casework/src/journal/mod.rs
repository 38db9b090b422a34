//! The case journal. An entry is never edited or deleted.

pub mod entry;
mod service;

pub use entry::{
    ContactMethod, Initiator, JournalCategory, JournalEntry, JournalEvent, JournalType,
};
pub use service::*;
