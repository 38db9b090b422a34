//! The regular CalFresh budget: 7 CFR 273.9 and 273.10, with California's options.

mod budget;
mod by_size;
mod household;
pub mod policy;

pub(crate) use budget::maximum_allotment;
pub use budget::{CalFreshBudget, Category, budget};
pub use by_size::BySize;
pub use household::{Household, IncomeLine, Member, Utilities};
