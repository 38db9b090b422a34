//! Each county's default and maximum hourly wage.

mod service;
pub mod wage_rate;

pub use service::*;
pub use wage_rate::WageRate;
