//! Which rows have been written since the last snapshot.
//!
//! Each transaction adds one row here as it commits, and a snapshot deletes exactly the rows that
//! it saw. So a transaction that commits late is found by the next snapshot, whatever its keys.

use std::collections::BTreeMap;

use crate::prelude::*;

pub use Model as Change;

id!(ChangeId, "Change");

/// Busy tables that no snapshot reads.
const UNTRACKED: &[&str] = &["audit_events", "changes", "idempotency_keys", "jobs", "sessions"];
/// Keys that are this near each other are noted as one range.
const NEIGHBOURS: i64 = 1024;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "changes")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: ChangeId,
    pub written: Document<Vec<KeyRange>>,
}

record!(ChangeId);

/// Some of a table's rows with keys from `first` to `last` were added, changed or deleted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct KeyRange {
    pub table: String,
    pub first: i64,
    pub last: i64,
}

pub fn is_tracked(table: &str) -> bool {
    !UNTRACKED.contains(&table)
}

/// What one transaction has written so far.
#[derive(Default)]
pub(super) struct Written(BTreeMap<(&'static str, i64), (i64, i64)>);

impl Written {
    pub fn note(&mut self, table: &'static str, keys: impl Iterator<Item = i64>) {
        for key in keys.filter(|_| is_tracked(table)) {
            let (first, last) = self.0.entry((table, key / NEIGHBOURS)).or_insert((key, key));
            (*first, *last) = (key.min(*first), key.max(*last));
        }
    }

    pub fn into_ranges(self) -> Vec<KeyRange> {
        let range = |((table, _), (first, last)): ((&str, _), _)| KeyRange {
            table: table.to_owned(),
            first,
            last,
        };
        self.0.into_iter().map(range).collect()
    }
}
