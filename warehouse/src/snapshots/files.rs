//! Writing a table's Parquet files in bounded memory, and the manifest that lists them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs::File;
use std::path::Path;

use almoner_core::prelude::*;
use almoner_core::vault::file_checksum;
use datafusion::parquet::arrow::ArrowWriter;

use crate::output::parquet_properties;
use crate::tables::{Source, Table, schema};

/// Across all the months of one table that are being written at once.
const BUFFERED_BYTES: usize = 96 << 20;

#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub as_of: Instant,
    pub tables: Vec<ManifestTable>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ManifestTable {
    pub name: String,
    pub rows: usize,
    pub files: Vec<ManifestFile>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ManifestFile {
    pub path: String,
    pub rows: usize,
    pub sha256: String,
}

impl Manifest {
    const NAME: &str = "manifest.json";

    pub fn read(folder: &Path) -> Result<Self> {
        Ok(serde_json::from_slice(&std::fs::read(folder.join(Self::NAME))?)?)
    }

    pub(super) fn write(&self, folder: &Path) -> Result<()> {
        let file = File::create(folder.join(Self::NAME))?;
        serde_json::to_writer_pretty(std::io::BufWriter::new(&file), self)?;
        Ok(file.sync_all()?)
    }

    /// The files that are missing or have changed.
    pub fn damaged(&self, folder: &Path) -> Vec<&str> {
        let files = self.tables.iter().flat_map(|table| &table.files);
        let is_whole = |file: &ManifestFile| {
            file_checksum(&folder.join(&file.path)).is_ok_and(|sum| sum == file.sha256)
        };
        files.filter(|file| !is_whole(file)).map(|file| file.path.as_str()).collect()
    }
}

pub(super) async fn write_table(
    source: &Source,
    table: &Table,
    root: &Path,
) -> Result<ManifestTable> {
    std::fs::create_dir_all(root.join(table.folder()))?;
    let path = |month: Option<Month>| {
        format!(
            "{}/{}.parquet",
            table.folder(),
            month.map_or("all".into(), |month| month.to_string())
        )
    };
    let open = |month| {
        let file = File::create(root.join(path(month)))?;
        ArrowWriter::try_new(file, schema(&table.columns), Some(parquet_properties()))
            .map_err(Error::fault)
    };

    let (mut writers, mut after) = (BTreeMap::new(), 0);
    while let Some(page) = (table.read)(source, after).await? {
        after = page.last_key;
        for (month, batch) in page.batches {
            let (writer, rows) = match writers.entry(month) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert((open(month)?, 0)),
            };
            writer.write(&batch).map_err(Error::fault)?;
            *rows += batch.num_rows();
        }
        if writers.values().map(|(writer, _)| writer.memory_size()).sum::<usize>() > BUFFERED_BYTES
        {
            writers
                .values_mut()
                .try_for_each(|(writer, _)| writer.flush())
                .map_err(Error::fault)?;
        }
    }
    // An empty table still has a file, from which other tools can read its columns.
    if writers.is_empty() {
        writers.insert(None, (open(None)?, 0));
    }

    let mut files = Vec::new();
    for (month, (writer, rows)) in writers {
        writer.into_inner().map_err(Error::fault)?.sync_all()?;
        files.push(ManifestFile {
            sha256: file_checksum(&root.join(path(month)))?,
            path: path(month),
            rows,
        });
    }
    Ok(ManifestTable {
        name: table.name.to_owned(),
        rows: files.iter().map(|file| file.rows).sum(),
        files,
    })
}
