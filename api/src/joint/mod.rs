//! Services that join casework to a program. Neither side's crate depends on the other's.

pub mod approvals;
pub mod transfers;
pub mod unlocks;
