//! The list of a snapshot's files, which lies beside them.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use almoner_core::prelude::{Deserialize, Instant, Result, Serialize};
use almoner_core::vault::file_checksum;

#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub as_of: Instant,
    /// The release that wrote it.
    pub release: String,
    /// How many keys of a stored table go in one block.
    pub block_keys: i64,
    pub tables: Vec<ManifestTable>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ManifestTable {
    pub name: String,
    /// Each as `name TYPE`.
    pub columns: Vec<String>,
    pub rows: usize,
    pub files: Vec<ManifestFile>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ManifestFile {
    pub path: String,
    /// The block of stored records that its rows come from. None for an empty table's one file.
    pub block: Option<i64>,
    pub rows: usize,
    pub sha256: String,
    /// Whether it is the earlier snapshot's own file, linked and not written again.
    pub is_reused: bool,
}

impl Manifest {
    const NAME: &str = "manifest.json";

    pub fn read(folder: &Path) -> Result<Self> {
        Ok(serde_json::from_slice(&std::fs::read(folder.join(Self::NAME))?)?)
    }

    pub(super) fn write(&self, folder: &Path) -> Result<()> {
        let mut file = File::create(folder.join(Self::NAME))?;
        file.write_all(&serde_json::to_vec_pretty(self)?)?;
        Ok(file.sync_all()?)
    }

    pub fn files(&self) -> impl Iterator<Item = &ManifestFile> {
        self.tables.iter().flat_map(|table| &table.files)
    }

    /// The files that are missing or have changed.
    pub fn damaged(&self, folder: &Path) -> Vec<&str> {
        self.files()
            .filter(|file| !file.is_whole_in(folder))
            .map(|file| file.path.as_str())
            .collect()
    }
}

impl ManifestFile {
    pub(super) fn is_whole_in(&self, folder: &Path) -> bool {
        file_checksum(&folder.join(&self.path)).is_ok_and(|sum| sum == self.sha256)
    }
}
