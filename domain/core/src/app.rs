//! What every service is handed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono_tz::Tz;
use tokio::sync::Notify;

use crate::clock::Clock;
use crate::db::Database;
use crate::policy::Catalog;
use crate::prelude::*;
use crate::vault::Vault;

#[derive(Clone)]
pub struct App {
    pub database: Database,
    pub clock: Clock,
    pub vault: Arc<Vault>,
    pub catalog: Arc<Catalog>,
    /// The zone in which statewide work takes its business date.
    pub zone: Tz,
    pub data_dir: Arc<Path>,
    /// Rung when a job is queued, so that this server's workers need not wait for their next poll.
    pub job_bell: Arc<Notify>,
}

impl App {
    /// Reads outside any transaction. Inside one, use [`Tx::db`].
    pub fn db(&self) -> &Connection {
        self.database.reader()
    }

    pub async fn begin(&self, actor: &Actor) -> Result<Tx> {
        Tx::begin(self, actor).await
    }

    /// Runs one piece of work in a transaction, and commits it unless it fails.
    pub async fn write<T>(
        &self,
        actor: &Actor,
        work: impl AsyncFnOnce(&Tx) -> Result<T>,
    ) -> Result<T> {
        let tx = self.begin(actor).await?;
        let result = work(&tx).await?;
        tx.commit().await?;
        Ok(result)
    }

    pub fn today(&self) -> Date {
        self.clock.now().date_in(self.zone)
    }

    pub async fn policy(&self) -> Result<Policy> {
        self.policy_in(self.db()).await
    }

    /// As a consistent read sees it.
    pub async fn policy_in(&self, db: &Connection) -> Result<Policy> {
        Policy::load(db, &self.catalog).await
    }

    /// A folder of the data folder, created if need be.
    pub fn folder(&self, name: &str) -> Result<PathBuf> {
        let path = self.data_dir.join(name);
        std::fs::create_dir_all(&path)?;
        Ok(path)
    }
}
