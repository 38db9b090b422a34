//! Watching a table for new rows, whichever server writes them.
//!
//! Keys are not committed in order, so those that were passed over are looked for again for a while.

use std::collections::BTreeMap;
use std::time::Duration;

use tokio::time::Instant;

use crate::prelude::{
    ColumnTrait, Connection, QueryFilter, QueryOrder, QuerySelect, Record, Result, Select, unscoped,
};

/// A row whose transaction stays open longer than this can be missed.
const LATEST_COMMIT: Duration = Duration::from_secs(600);
/// The most keys that are waited for. The highest are kept.
const KEYS_IN_FLIGHT: i64 = 5000;

pub struct Arrivals<R: Record> {
    wanted: Select<R::Entity>,
    highest: i64,
    /// Lower keys that have no row yet, and when each was passed over.
    gaps: BTreeMap<i64, Instant>,
}

impl<R: Record> Arrivals<R> {
    /// Watches for rows that are not there yet, and that `wanted` selects when they come.
    pub async fn from_now(db: &Connection, wanted: Select<R::Entity>) -> Result<Self> {
        let highest: Option<i64> =
            Self::keys().order_by_desc(R::id_column()).into_tuple().one(db).await?;
        let mut arrivals = Self {
            wanted,
            highest: (highest.unwrap_or(0) - KEYS_IN_FLIGHT).max(0),
            gaps: BTreeMap::new(),
        };
        arrivals.new_keys(db).await.map(|_| arrivals)
    }

    /// Those that have come since the last call.
    pub async fn next(&mut self, db: &Connection) -> Result<Vec<R>> {
        let keys = self.new_keys(db).await?;
        db.matching(self.wanted.clone().order_by_asc(R::id_column()), R::id_column(), &keys).await
    }

    fn keys() -> Select<R::Entity> {
        unscoped::<R>().select_only().column(R::id_column())
    }

    async fn new_keys(&mut self, db: &Connection) -> Result<Vec<i64>> {
        self.gaps.retain(|_, since| since.elapsed() < LATEST_COMMIT);
        while self.gaps.len() > KEYS_IN_FLIGHT as usize {
            self.gaps.pop_first();
        }
        let unseen = sea_orm::Condition::any()
            .add(R::id_column().gt(self.highest))
            .add(R::id_column().is_in(self.gaps.keys().copied()));
        let keys: Vec<i64> =
            Self::keys().filter(unseen).order_by_asc(R::id_column()).into_tuple().all(db).await?;
        for key in &keys {
            self.gaps.remove(key);
            self.gaps.extend(
                ((self.highest + 1).max(key - KEYS_IN_FLIGHT)..*key)
                    .map(|gap| (gap, Instant::now())),
            );
            self.highest = self.highest.max(*key);
        }
        Ok(keys)
    }
}
