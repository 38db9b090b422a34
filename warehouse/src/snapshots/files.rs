//! Writing a table's Parquet files in bounded memory.
//!
//! A file holds one month of the rows that come from one block of stored records. A block that
//! nothing has touched is not read, and a file that comes out the same is not kept twice.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs::File;
use std::path::Path;

use almoner_core::prelude::{Error, Month, Result};
use almoner_core::vault::file_checksum;
use datafusion::parquet::arrow::ArrowWriter;
use sea_orm::{ConnectionTrait, Statement};

use super::base::{Base, Changes};
use super::{ManifestFile, ManifestTable};
use crate::output::parquet_properties;
use crate::tables::{Source, Table, schema};

/// Across all the months of one block.
const BUFFERED_BYTES: usize = 96 << 20;

/// A snapshot that is being written.
pub(super) struct Draft<'a> {
    pub folder: &'a Path,
    pub source: &'a Source,
    pub block_keys: i64,
    pub base: Option<Base>,
    pub changes: &'a Changes,
}

impl Draft<'_> {
    pub async fn write_table(&self, table: &Table) -> Result<ManifestTable> {
        std::fs::create_dir_all(self.folder.join(table.folder()))?;
        let columns: Vec<_> =
            table.columns.iter().map(|column| format!("{} {}", column.name, column.kind)).collect();
        let earlier = self.base.as_ref().and_then(|base| base.table(table.name, &columns));
        let mut files = Vec::new();
        for block in 0..=self.last_key(table).await? / self.block_keys {
            let were = || {
                earlier
                    .iter()
                    .flat_map(|table| &table.files)
                    .filter(|file| file.block == Some(block))
            };
            if earlier.is_some()
                && !self.changes.reach(table, block)
                && were().all(|file| self.is_whole(file))
            {
                files.extend(were().map(|file| self.reuse(file)).collect::<Result<Vec<_>>>()?);
                continue;
            }
            for file in self.write_block(table, block).await? {
                files.push(self.unless_the_same(file, were())?);
            }
        }
        // An empty table still has a file, from which other tools can read its columns.
        if files.is_empty() {
            let path = format!("{}/empty.parquet", table.folder());
            let file = self.close(self.open(table, &path)?, path, None)?;
            files.push(self.unless_the_same(file, earlier.iter().flat_map(|table| &table.files))?);
        }
        Ok(ManifestTable {
            name: table.name.to_owned(),
            columns,
            rows: files.iter().map(|file| file.rows).sum(),
            files,
        })
    }

    async fn last_key(&self, table: &Table) -> Result<i64> {
        let (db, sql) =
            (&self.source.db, format!("SELECT coalesce(max(id), 0) FROM {}", table.source));
        let row = db.query_one_raw(Statement::from_string(db.get_database_backend(), sql)).await?;
        Ok(row.map(|row| row.try_get_by_index(0)).transpose()?.unwrap_or(0))
    }

    async fn write_block(&self, table: &Table, block: i64) -> Result<Vec<ManifestFile>> {
        let path = |month: Option<Month>| {
            format!(
                "{}/{}_{block:05}.parquet",
                table.folder(),
                month.map_or("all".into(), |month| month.to_string())
            )
        };
        let (mut writers, mut keys) =
            (BTreeMap::new(), block * self.block_keys..(block + 1) * self.block_keys);
        while let Some(page) = (table.read)(self.source, keys.clone()).await? {
            keys.start = page.last_key + 1;
            for (month, batch) in page.batches {
                let writer = match writers.entry(month) {
                    Entry::Occupied(entry) => entry.into_mut(),
                    Entry::Vacant(entry) => entry.insert(self.open(table, &path(month))?),
                };
                writer.write(&batch).map_err(Error::fault)?;
            }
            if writers.values().map(ArrowWriter::memory_size).sum::<usize>() > BUFFERED_BYTES {
                writers.values_mut().try_for_each(ArrowWriter::flush).map_err(Error::fault)?;
            }
        }
        writers
            .into_iter()
            .map(|(month, writer)| self.close(writer, path(month), Some(block)))
            .collect()
    }

    fn open(&self, table: &Table, path: &str) -> Result<ArrowWriter<File>> {
        let file = File::create_new(self.folder.join(path))?;
        ArrowWriter::try_new(file, schema(&table.columns), Some(parquet_properties()))
            .map_err(Error::fault)
    }

    fn close(
        &self,
        writer: ArrowWriter<File>,
        path: String,
        block: Option<i64>,
    ) -> Result<ManifestFile> {
        let rows = writer.close().map_err(Error::fault)?.file_metadata().num_rows() as usize;
        Ok(ManifestFile {
            sha256: file_checksum(&self.folder.join(&path))?,
            path,
            block,
            rows,
            is_reused: false,
        })
    }

    /// Keeps a new file, or the base's in its place if the two are alike.
    fn unless_the_same<'f>(
        &self,
        new: ManifestFile,
        mut earlier: impl Iterator<Item = &'f ManifestFile>,
    ) -> Result<ManifestFile> {
        let path = self.folder.join(&new.path);
        match earlier
            .find(|old| old.path == new.path && old.sha256 == new.sha256 && self.is_whole(old))
        {
            Some(old) => {
                std::fs::remove_file(path).map_err(Error::from).and_then(|()| self.reuse(old))
            }
            None => Ok(File::options().write(true).open(path)?.sync_all().map(|()| new)?),
        }
    }

    fn is_whole(&self, file: &ManifestFile) -> bool {
        self.base.as_ref().is_some_and(|base| file.is_whole_in(&base.folder))
    }

    /// Each snapshot's folder is complete by itself. Some file systems have no links.
    fn reuse(&self, file: &ManifestFile) -> Result<ManifestFile> {
        let base = self.base.as_ref().ok_or_else(|| Error::fault("there is no base to reuse"))?;
        let (from, to) = (base.folder.join(&file.path), self.folder.join(&file.path));
        if std::fs::hard_link(&from, &to).is_err() {
            std::fs::copy(&from, &to)?;
            File::options().write(true).open(to)?.sync_all()?;
        }
        Ok(ManifestFile { is_reused: true, ..file.clone() })
    }
}
