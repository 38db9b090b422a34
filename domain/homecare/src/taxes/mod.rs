//! Payroll taxes. Each recipient is a separate employer, and the pay date sets the year and rates.

mod amounts;
mod california;
pub mod election;
mod federal;
mod forms;
mod payroll;
mod service;
pub mod totals;
pub mod unemployment_rate;
mod withholding;

pub use amounts::{Amounts, PayLine, PayLineKind};
pub use election::TaxElection;
pub use forms::{De4, FilingStatus, W4};
pub use payroll::Program;
pub use service::*;
pub use totals::WageTotal;
pub use unemployment_rate::UnemploymentRate;
pub use withholding::{EarlierWages, Earner, Withheld, withhold};
