//! The database: connections, transactions, records, pages and dated histories.
//!
//! Services build whole rows as plain structs, with keys reserved up front, and save them in sets.

pub mod arrivals;
pub mod changes;
mod connection;
pub mod page;
mod record;
pub mod timeline;
mod tx;

pub use connection::{Connection, Database};
pub use record::{Guarded, Outcome, Parties, Record, Saved, by_id, group_by, only, unscoped};
pub use tx::{BULK_WORK, Tx};
