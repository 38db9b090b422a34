//! The hours that a recipient may be given, and their share of cost.

pub mod authorization;
pub mod limits;
mod runs;
mod service;

pub use authorization::{Authorization, Basis, FundingProgram};
pub(crate) use runs::runs;
pub use service::*;
