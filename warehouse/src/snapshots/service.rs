use std::io::Write;
use std::sync::LazyLock;

use almoner_core::db::changes::{Change, ChangeId};
use almoner_core::jobs::{self, Job, Progress, Running, Task};
use almoner_core::prelude::*;

use super::base::{self, Base, Changes};
use super::files::Draft;
use super::{Manifest, Snapshot, find, retained};
use crate::engine::off_api_threads;
use crate::policy::{SNAPSHOT_BLOCK_KEYS, SNAPSHOT_EVERY_HOURS, SNAPSHOTS_KEPT};
use crate::reports;
use crate::tables::{Source, TABLES};

/// A snapshot to take.
#[derive(Clone, Debug, Default, InputObject)]
pub struct TakeSnapshotInput {
    /// Read every record and write every file, whether or not it has changed.
    #[graphql(default)]
    pub full: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum TakeSnapshot {
    /// Only what has changed is written.
    Incremental,
    Full,
}

impl Task for TakeSnapshot {
    const KIND: &str = "snapshot";
}

impl TakeSnapshot {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        Ok(Some(take(&job.app, &job.actor, self, &job.progress).await?.id.reference()))
    }
}

pub async fn queue(tx: &Tx, input: TakeSnapshotInput) -> Result<Job> {
    tx.may(Permission::TakeSnapshots)?;
    jobs::enqueue(tx, &if input.full { TakeSnapshot::Full } else { TakeSnapshot::Incremental })
        .await
}

/// Queues the snapshot for this part of the day, unless some server already has.
pub async fn queue_due(app: &App) -> Result<()> {
    let today = app.today();
    let hours = i64::from(app.policy().await?.get(&SNAPSHOT_EVERY_HOURS, today)?.value.get());
    // The day that the clocks go back has a twenty-fifth hour.
    let hour = (app.clock.now().minutes_since(today.start_in(app.zone)).0 / 60).min(23);
    let key = format!("{} {today} {}", TakeSnapshot::KIND, hour - hour % hours);
    jobs::enqueue_once(app, &TakeSnapshot::Incremental, today, key).await
}

/// A snapshot is always of the whole state. Scope applies when it is read.
pub async fn take(
    app: &App,
    actor: &Actor,
    how: TakeSnapshot,
    progress: &Progress,
) -> Result<Snapshot> {
    actor.may(Permission::TakeSnapshots)?;
    let Written { as_of, scratch, base, seen } =
        off_api_threads(write(app.clone(), how, progress.clone())).await?;

    let tx = app.begin(actor).await?;
    tx.take_turn("snapshots").await?;
    // If another has become the base meanwhile, it may hold changes that this one lacks.
    let is_base = base::find(tx.db()).await? == base;
    if is_base {
        tx.save_all(Vec::from_iter(base.map(|old| Snapshot { is_base: false, ..old })).as_slice())
            .await?;
        tx.delete::<Change>(&seen).await?;
    }
    let unique = scratch.path().file_name().unwrap_or_default().to_string_lossy();
    let folder = format!("{}-{unique}", as_of.0.format("%Y%m%dT%H%M%SZ"));
    let snapshot =
        Snapshot { id: tx.next_id::<Snapshot>().await?, as_of, folder, is_base, removed_at: None };
    tx.insert(&snapshot).await?;
    tx.audit("takeSnapshot", &snapshot);
    let expired = expire(&tx).await?;
    let purged = reports::purge_staged(&tx).await?;
    std::fs::rename(scratch.path(), snapshot.path(app)?)?;
    tx.commit().await?;
    purged.delete().await;

    let turn = app.begin(actor).await?;
    turn.take_turn("snapshots").await?;
    point_to(app, &find(turn.db(), None).await?)?;
    turn.commit().await?;
    for old in expired {
        if let Err(error) = tokio::fs::remove_dir_all(old.path(app)?).await {
            tracing::warn!(folder = old.folder, %error, "cannot remove an old snapshot");
        }
    }
    Ok(snapshot)
}

/// A folder that is ready to be published.
struct Written {
    as_of: Instant,
    /// It is deleted if it is dropped.
    scratch: tempfile::TempDir,
    base: Option<Snapshot>,
    seen: Vec<ChangeId>,
}

async fn write(app: App, how: TakeSnapshot, progress: Progress) -> Result<Written> {
    let (as_of, db) = (app.clock.now(), app.database.begin_consistent_read().await?);
    let source = Source { policy: app.policy_in(&db).await?, db, today: as_of.date_in(app.zone) };
    let block_keys = source.policy.get(&SNAPSHOT_BLOCK_KEYS, source.today)?.value.get().into();
    let (base, changes) =
        (base::find(&source.db).await?, Changes::read(&source.db, block_keys).await?);
    let mut manifest =
        Manifest { as_of, release: release().into(), block_keys, tables: Vec::new() };

    let scratch = tempfile::Builder::new().prefix("").tempdir_in(app.folder("tmp")?)?;
    let reusable = match (how, &base) {
        (TakeSnapshot::Incremental, Some(base)) => Base::open(base.path(&app)?, &manifest),
        _ => None,
    };
    let draft = Draft {
        folder: scratch.path(),
        source: &source,
        block_keys,
        base: reusable,
        changes: &changes,
    };
    progress.start(TABLES.len());
    for table in TABLES.iter() {
        manifest.tables.push(draft.write_table(table).await?);
        progress.advance(1);
    }
    manifest.write(scratch.path())?;

    Ok(Written { as_of, scratch, base, seen: changes.ids })
}

/// Another build may figure a column differently, under the same version. Its size tells it apart.
fn release() -> &'static str {
    static RELEASE: LazyLock<String> = LazyLock::new(|| {
        let size =
            std::env::current_exe().and_then(std::fs::metadata).map_or(0, |program| program.len());
        format!("{}+{size}", env!("CARGO_PKG_VERSION"))
    });
    &RELEASE
}

/// For tools that read the files directly, `LATEST` names the newest folder and `current` links to it.
fn point_to(app: &App, snapshot: &Snapshot) -> Result<()> {
    let (scratch, warehouse) =
        (tempfile::tempdir_in(app.folder("tmp")?)?, app.folder("warehouse")?);
    let [name, link] =
        ["LATEST", "current"].map(|file| (scratch.path().join(file), warehouse.join(file)));
    writeln!(std::fs::File::create(&name.0)?, "{}", snapshot.folder)?;
    std::fs::rename(name.0, name.1)?;
    #[cfg(unix)]
    if let Err(error) = std::os::unix::fs::symlink(&snapshot.folder, &link.0)
        .and_then(|()| std::fs::rename(link.0, link.1))
    {
        tracing::warn!(%error, "cannot link warehouse/current to the newest snapshot");
    }
    Ok(())
}

async fn expire(tx: &Tx) -> Result<Vec<Snapshot>> {
    let kept = tx.policy().await?.get(&SNAPSHOTS_KEPT, tx.today())?.value;
    let pinned = reports::pinned_snapshots(tx).await?;
    let older = retained().all(tx.db()).await?.into_iter().skip(kept.get().into());
    let mut expired = Vec::new();
    for old in older.filter(|old| !old.is_base && !pinned.contains(&old.id)) {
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
