//! A snapshot is one consistent read of the database, in a folder of Parquet files that never
//! changes. It is published by a rename, and then by the row that names it.

mod base;
mod choice;
mod files;
mod manifest;
mod service;
pub mod snapshot;

pub use choice::{Choice, choose, find, retained};
pub use manifest::{Manifest, ManifestFile, ManifestTable};
pub use service::*;
pub use snapshot::{Snapshot, SnapshotId};
