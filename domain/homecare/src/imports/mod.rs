//! What a county brings from its old system, in the order in which it should be loaded.

mod assignments;
mod authorizations;
mod bank_accounts;
mod lookup;
mod people;
mod sick_leave;
mod tax_elections;
mod visits;
mod wage_rates;
mod year_to_date;

use almoner_core::intake::Kind;

pub const KINDS: &[Kind] = &[
    Kind::of::<people::People>(),
    Kind::of::<wage_rates::WageRates>(),
    Kind::of::<authorizations::Authorizations>(),
    Kind::of::<assignments::Assignments>(),
    Kind::of::<tax_elections::TaxElections>(),
    Kind::of::<bank_accounts::BankAccounts>(),
    Kind::of::<year_to_date::YearToDate>(),
    Kind::of::<sick_leave::SickLeave>(),
    Kind::of::<visits::Visits>(),
];
