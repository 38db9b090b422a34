//! The snapshot that a new one builds on, and what has been written since.
//!
//! The change log holds every write that the base lacks. Whoever makes a new base deletes the
//! entries that it saw, in the same transaction.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use almoner_core::db::changes::{self, Change, ChangeId};
use almoner_core::prelude::*;

use super::snapshot::Column;
use super::{Manifest, ManifestTable, Snapshot};
use crate::tables::{Inputs, Table};

const CHANGES_PER_PAGE: u64 = 5000;

/// The change log, as one consistent read saw it.
#[derive(Default)]
pub(super) struct Changes {
    pub ids: Vec<ChangeId>,
    /// By stored table.
    blocks: HashMap<String, HashSet<i64>>,
}

impl Changes {
    pub async fn read(db: &Connection, block_keys: i64) -> Result<Self> {
        let mut found = Self::default();
        loop {
            let next = unscoped::<Change>()
                .apply_if(found.ids.last(), |rest, last| rest.filter(Change::id_column().gt(*last)))
                .order_by_asc(Change::id_column());
            let page = next.limit(CHANGES_PER_PAGE).all(db).await?;
            if page.is_empty() {
                return Ok(found);
            }
            for change in page {
                found.ids.push(change.id);
                for keys in change.written.0 {
                    found
                        .blocks
                        .entry(keys.table)
                        .or_default()
                        .extend(keys.first / block_keys..=keys.last / block_keys);
                }
            }
        }
    }

    /// Whether a block of a table may now have other rows than the base has.
    pub fn reach(&self, table: &Table, block: i64) -> bool {
        let Inputs::Tables(others) = &table.inputs else { return true };
        !changes::is_tracked(table.source)
            || others.iter().any(|other| self.blocks.contains_key(*other))
            || self.blocks.get(table.source).is_some_and(|blocks| blocks.contains(&block))
    }
}

pub(super) async fn find(db: &Connection) -> Result<Option<Snapshot>> {
    Ok(unscoped::<Snapshot>().filter(Column::IsBase.eq(true)).one(db).await?)
}

/// The files of a base that a new snapshot can use.
pub(super) struct Base {
    pub folder: PathBuf,
    manifest: Manifest,
}

impl Base {
    /// None if they are gone, or were made another way than `new` is.
    pub fn open(folder: PathBuf, new: &Manifest) -> Option<Self> {
        let manifest = Manifest::read(&folder).ok()?;
        (manifest.release == new.release && manifest.block_keys == new.block_keys)
            .then_some(Self { folder, manifest })
    }

    pub fn table(&self, name: &str, columns: &[String]) -> Option<&ManifestTable> {
        self.manifest.tables.iter().find(|table| table.name == name && table.columns == columns)
    }
}
