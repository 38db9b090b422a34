//! Disaster CalFresh, and supplements for households that already have CalFresh (MPP 63-900).

pub mod applying;
mod budget;
pub(crate) mod determining;
pub mod disaster;
pub mod finances;
pub mod policy;

pub use budget::{DisasterBudget, Means, SupplementBudget, budget, supplement};
pub use disaster::{Disaster, DisasterId, DisasterMethod};
pub use finances::DisasterFinances;
