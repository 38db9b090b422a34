//! Parquet snapshots, scoped SQL and reports. It is the only crate that links DataFusion, and it
//! never writes to case data.

mod engine;
pub mod output;
pub mod policy;
pub mod reports;
pub mod schedules;
pub mod snapshots;
pub mod sql;
pub mod tables;
pub mod wire;

pub use engine::{Limits, View, Warehouse};
