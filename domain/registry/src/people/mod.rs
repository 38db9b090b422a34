//! One row per human, who may be both a recipient and a provider.

mod address;
pub mod clients;
mod names;
pub mod person;
mod register;
mod service;
mod ssn;
pub mod tie;

pub use address::Address;
pub use names::{fold, soundex};
pub use person::{Gender, Person, SsnStatus};
pub use register::{PersonDetails, Register};
pub use service::*;
pub use ssn::Ssn;
pub use tie::TieKind;
