//! Finding the snapshot that a caller means.

use std::str::FromStr;

use almoner_core::prelude::*;

use super::snapshot::{Column, Entity};
use super::{Snapshot, SnapshotId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Choice {
    #[default]
    Newest,
    Id(SnapshotId),
    /// The last one that was taken by the end of this day.
    On(Date),
}

impl From<Option<SnapshotId>> for Choice {
    fn from(id: Option<SnapshotId>) -> Self {
        id.map_or(Self::Newest, Self::Id)
    }
}

impl FromStr for Choice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let id = text.parse().ok().map(SnapshotId).or_else(|| Reference::from_global(text)?.key());
        let newest = text.eq_ignore_ascii_case("newest").then_some(Self::Newest);
        (id.map(Self::Id).or(newest).or_else(|| text.parse().ok().map(Self::On)))
            .ok_or("name a snapshot by its number, by a date like 2026-09-30, or as newest")
    }
}

fn newest_first() -> Select<Entity> {
    unscoped::<Snapshot>().order_by_desc(Column::AsOf).order_by_desc(Column::Id)
}

/// Those that can be queried, newest first.
pub fn retained() -> Select<Entity> {
    newest_first().filter(Column::RemovedAt.is_null())
}

/// The snapshot with this id, or the newest.
pub async fn find(db: &Connection, id: Option<SnapshotId>) -> Result<Snapshot> {
    let found = retained()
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

pub async fn choose(app: &App, choice: Choice) -> Result<Snapshot> {
    let day = match choice {
        Choice::Newest => return find(app.db(), None).await,
        Choice::Id(id) => return find(app.db(), Some(id)).await,
        Choice::On(day) => day,
    };
    let (by_then, lacking) = (Column::AsOf.lt(day.plus_days(1).start_in(app.zone)), |why| {
        refuse(ErrorCode::NoSnapshot, "snapshotDate", why)
    });
    let last = newest_first().filter(by_then.clone()).one(app.db()).await?;
    let taken_on = last
        .ok_or_else(|| lacking(format!("no snapshot had been taken by {day}")))?
        .as_of
        .date_in(app.zone);
    // An older one that happens to be pinned would pass for that day's data.
    let kept = retained().filter(by_then).filter(Column::AsOf.gte(taken_on.start_in(app.zone)));
    kept.one(app.db()).await?.ok_or_else(|| {
        lacking(format!("retention has removed the snapshot of {taken_on}; use a later day"))
    })
}
