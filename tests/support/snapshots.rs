//! Checking an incremental snapshot against a full one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use almoner_warehouse::snapshots::Manifest;

use super::{Value, World, json, text};

fn sums(folder: &Path) -> BTreeMap<String, String> {
    let manifest = Manifest::read(folder).unwrap();
    assert_eq!(manifest.damaged(folder), [""; 0]);
    manifest.files().map(|file| (file.path.clone(), file.sha256.clone())).collect()
}

impl World {
    pub fn folder_of(&self, snapshot: &Value) -> PathBuf {
        self.store.data_dir().join("warehouse").join(text(&snapshot["folder"]))
    }

    /// Takes a snapshot, checks it against a full rebuild byte for byte, and gives the files that it wrote.
    pub async fn incremental_files(&self) -> Vec<String> {
        let incremental = self.folder_of(&self.admin.snapshot().await);
        let job = self.admin.does("takeSnapshot", json!({ "full": true }), "job { id }").await;
        let full = self.folder_of(&self.admin.finish(&job, "Snapshot { folder }").await);
        assert_eq!(sums(&incremental), sums(&full));
        assert!(Manifest::read(&full).unwrap().files().all(|file| !file.is_reused));
        Manifest::read(&incremental)
            .unwrap()
            .files()
            .filter(|file| !file.is_reused)
            .map(|file| file.path.clone())
            .collect()
    }
}
