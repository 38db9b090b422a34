//! In-Home Supportive Services: providers, authorized hours, timesheets, taxes and pay runs.
//!
//! Whatever changes a provider's time or pay locks the provider first and the case second.

pub mod advances;
pub mod assignments;
pub mod authorizations;
pub mod case_management;
pub mod daily;
pub mod deductions;
pub mod imports;
pub mod interfaces;
pub mod pay_items;
pub mod pay_runs;
pub mod period;
pub mod policy;
pub mod providers;
mod records;
pub mod search;
pub mod sick_leave;
pub mod taxes;
pub mod timesheets;
pub mod transfers;
pub mod violations;
pub mod visits;
pub mod wages;
pub mod year_end;
