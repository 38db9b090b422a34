//! Public assistance: who is aided, their work, Welfare-to-Work, and CalFresh's time limit for
//! able-bodied adults without dependents (ABAWDs).

pub mod abawd;
pub mod et;
pub mod facts;
pub mod imports;
pub mod policy;
pub mod transfers;
