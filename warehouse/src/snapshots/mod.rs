//! A snapshot is one consistent read of the database, in a folder of Parquet files that never
//! changes. It is published by a rename, and then by the row that names it.

mod files;
mod service;
pub mod snapshot;

pub use files::{Manifest, ManifestFile, ManifestTable};
pub use service::*;
pub use snapshot::{Snapshot, SnapshotId};
