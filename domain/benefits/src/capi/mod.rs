//! The Cash Assistance Program for Immigrants. Each of a couple has a case of their own.

mod budget;
pub(crate) mod determining;
pub mod policy;

pub use budget::{CapiBudget, Unit, budget, half};
