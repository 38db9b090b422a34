//! The hours that a recipient may be given, and their share of cost.

pub mod authorization;
pub mod limits;
mod service;

pub use authorization::{Authorization, FundingProgram};
pub use service::*;
