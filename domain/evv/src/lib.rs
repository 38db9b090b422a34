//! Electronic visit verification: one versioned visit that every format maps onto.

pub mod policy;
pub mod visits;
