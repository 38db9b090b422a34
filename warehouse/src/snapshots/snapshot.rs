use std::path::PathBuf;

use almoner_core::prelude::*;

pub use Model as Snapshot;

id!(SnapshotId, "Snapshot");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "snapshots")]
#[graphql(name = "SnapshotFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SnapshotId,
    /// It holds everything that was committed by this instant.
    pub as_of: Instant,
    /// Its folder's name, under `warehouse` in the data folder.
    pub folder: String,
    /// Whether the next snapshot builds on it.
    #[graphql(skip)]
    pub is_base: bool,
    /// When retention removed its files, if it has.
    pub removed_at: Option<Instant>,
}

record!(SnapshotId);

impl Guarded for Snapshot {
    const READ: Permission = Permission::RunSql;

    /// Its time is no secret. Its row counts are statewide, so they stay in the manifest.
    fn within(_: &Scope) -> Condition {
        Condition::all()
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

impl Snapshot {
    pub fn path(&self, app: &App) -> Result<PathBuf> {
        Ok(app.folder("warehouse")?.join(&self.folder))
    }
}
