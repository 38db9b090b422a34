use std::io::Write;

use almoner_core::jobs::{self, Job, Progress, Running, Task};
use almoner_core::prelude::*;

use super::files::{Manifest, write_table};
use super::snapshot::Column;
use super::{Snapshot, SnapshotId};
use crate::engine::off_api_threads;
use crate::policy::SNAPSHOTS_KEPT;
use crate::reports;
use crate::tables::{Source, TABLES};

/// A snapshot to take.
#[derive(Clone, Debug, Default, InputObject)]
pub struct TakeSnapshotInput {
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct TakeSnapshot;

impl Task for TakeSnapshot {
    const KIND: &str = "snapshot";
}

impl TakeSnapshot {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        Ok(Some(take(&job.app, &job.actor, &job.progress).await?.id.reference()))
    }
}

pub async fn queue(tx: &Tx, _: TakeSnapshotInput) -> Result<Job> {
    tx.may(Permission::TakeSnapshots)?;
    jobs::enqueue(tx, &TakeSnapshot).await
}

/// A snapshot is always of the whole state. Scope applies when it is read.
pub async fn take(app: &App, actor: &Actor, progress: &Progress) -> Result<Snapshot> {
    actor.may(Permission::TakeSnapshots)?;
    let (as_of, folder) = off_api_threads(write(app.clone(), progress.clone())).await?;

    let tx = app.begin(actor).await?;
    tx.take_turn("snapshots").await?;
    let snapshot =
        Snapshot { id: tx.next_id::<Snapshot>().await?, as_of, folder, removed_at: None };
    tx.insert(&snapshot).await?;
    tx.audit("takeSnapshot", &snapshot);
    let expired = expire(&tx).await?;
    let purged = reports::purge_staged(&tx).await?;
    tx.commit().await?;

    purged.delete().await;
    point_to(app, &find(app.db(), None).await?)?;
    for old in expired {
        if let Err(error) = tokio::fs::remove_dir_all(old.path(app)?).await {
            tracing::warn!(folder = old.folder, %error, "cannot remove an old snapshot");
        }
    }
    Ok(snapshot)
}

async fn write(app: App, progress: Progress) -> Result<(Instant, String)> {
    let as_of = app.clock.now();
    let policy = app.policy().await?;
    let source = Source {
        policy,
        db: app.database.begin_consistent_read().await?,
        today: as_of.date_in(app.zone),
    };
    let draft = tempfile::Builder::new().prefix("").tempdir_in(app.folder("tmp")?)?;
    progress.start(TABLES.len());
    let mut tables = Vec::new();
    for table in TABLES.iter() {
        tables.push(write_table(&source, table, draft.path()).await?);
        progress.advance(1);
    }
    Manifest { as_of, tables }.write(draft.path())?;
    let unique = draft.path().file_name().unwrap_or_default().to_string_lossy();
    let folder = format!("{}-{unique}", as_of.0.format("%Y%m%dT%H%M%SZ"));
    std::fs::rename(draft.path(), app.folder("warehouse")?.join(&folder))?;
    Ok((as_of, folder))
}

/// `LATEST` names the newest folder, for tools that read the files directly.
fn point_to(app: &App, snapshot: &Snapshot) -> Result<()> {
    let mut pointer = tempfile::NamedTempFile::new_in(app.folder("tmp")?)?;
    writeln!(pointer, "{}", snapshot.folder)?;
    pointer.persist(app.folder("warehouse")?.join("LATEST")).map(drop).map_err(Error::fault)
}

fn newest_first() -> Select<super::snapshot::Entity> {
    unscoped::<Snapshot>()
        .filter(Column::RemovedAt.is_null())
        .order_by_desc(Column::AsOf)
        .order_by_desc(Column::Id)
}

async fn expire(tx: &Tx) -> Result<Vec<Snapshot>> {
    let kept = tx.policy().await?.get(&SNAPSHOTS_KEPT, tx.today())?.value;
    let pinned = reports::pinned_snapshots(tx).await?;
    let older = newest_first().all(tx.db()).await?.into_iter().skip(kept.get().into());
    let mut expired = Vec::new();
    for old in older.filter(|old| !pinned.contains(&old.id)) {
        expired.push(
            tx.change(
                "removeSnapshot",
                &old,
                Snapshot { removed_at: Some(tx.now()), ..old.clone() },
            )
            .await?,
        );
    }
    Ok(expired)
}

/// The snapshot with this id, or the newest.
pub async fn find(db: &Connection, id: Option<SnapshotId>) -> Result<Snapshot> {
    let found = newest_first()
        .apply_if(id, |snapshots, id| snapshots.filter(Column::Id.eq(id)))
        .one(db)
        .await?;
    found.ok_or_else(|| match id {
        Some(_) => refuse(
            ErrorCode::NoSnapshot,
            "snapshotId",
            "that snapshot does not exist, or retention has removed it; use a newer one",
        ),
        None => refuse(
            ErrorCode::NoSnapshot,
            "",
            "no snapshot has been taken; run `almoner snapshot` or takeSnapshot first",
        ),
    })
}
