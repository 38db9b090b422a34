//! Each county's default and maximum hourly wage.

mod repricing;
mod service;
pub mod wage_rate;

pub use repricing::Reprice;
pub use service::*;
pub use wage_rate::WageRate;
