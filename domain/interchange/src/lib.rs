//! Partners' formats. Visits come in and go out as Sandata-style JSON and HHAeXchange files, and
//! are billed as X12 claims. All of it maps onto the one visit.

pub mod accounts;
pub mod claims;
mod exchange;
pub mod hhaexchange;
pub mod received;
pub mod sandata;
pub mod sending;
pub mod x12;

pub use exchange::Exchange;

pub const IMPORT_KINDS: &[almoner_core::intake::Kind] = &[hhaexchange::KIND, claims::ANSWERS_KIND];
