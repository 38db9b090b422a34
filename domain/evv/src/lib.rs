//! Electronic visit verification: one versioned visit that every format maps onto, and all that a
//! home-care agency needs to capture, verify, correct, report and bill it.
//!
//! Whatever changes an agency's visits first locks that agency.

pub mod billing;
pub mod capture;
pub mod claims;
pub mod imports;
pub mod maintenance;
pub mod partners;
pub mod policy;
pub mod profiles;
pub mod texas;
pub mod usage;
pub mod verification;
pub mod visits;
