//! The files that a county loads.

mod alerts;
mod customer_reports;
mod wordings;

use almoner_core::intake::{Cell, Kind, Unreadable};

pub const KINDS: &[Kind] = &[
    Kind::of::<wordings::WordingImporter>(),
    Kind::of::<customer_reports::CustomerReportImporter>(),
    Kind::of::<alerts::AlertImporter>(),
];

/// A spreadsheet drops a number's leading zeros.
fn padded(length: usize) -> impl Fn(&Cell) -> Result<String, Unreadable> {
    move |cell| cell.digits(length).or_else(|_| cell.identifier().map(str::to_uppercase))
}
