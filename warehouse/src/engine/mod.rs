//! Running DataFusion over one snapshot, within one caller's view and the limits.

mod division;
mod fence;
mod in_lists;
mod session;
mod stopping;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use almoner_core::access::Reach;
use almoner_core::prelude::*;
use datafusion::error::DataFusionError;
use tokio::runtime::Runtime;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

pub(crate) use division::FineDivision;
pub(crate) use session::{CATALOG, empty_session, session};
pub(crate) use stopping::stoppable;

/// What one SQL query may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Duration,
    pub memory_bytes: usize,
    /// In one answer over the PostgreSQL protocol.
    pub rows: usize,
    /// Queries running at once on this server.
    pub concurrent: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            time: Duration::from_secs(60),
            memory_bytes: 1 << 30,
            rows: 1_000_000,
            concurrent: 4,
        }
    }
}

#[derive(Clone)]
pub struct Warehouse {
    pub(crate) app: App,
    pub(crate) limits: Limits,
    pub(crate) slots: Arc<Semaphore>,
}

impl Warehouse {
    pub fn new(app: App, limits: Limits) -> Self {
        Self { app, limits, slots: Arc::new(Semaphore::new(limits.concurrent)) }
    }

    pub fn app(&self) -> &App {
        &self.app
    }

    /// A place among the queries that run at once.
    pub(crate) fn slot(&self) -> Result<OwnedSemaphorePermit> {
        let busy = |_| {
            refuse(
                ErrorCode::Busy,
                "",
                format!(
                    "{} queries are already running; try again shortly",
                    self.limits.concurrent
                ),
            )
        };
        self.slots.clone().try_acquire_owned().map_err(busy)
    }

    /// Runs work in its place, off the API's threads, and stops it when its time is up.
    pub(crate) async fn limited<T: Send + 'static>(
        &self,
        slot: OwnedSemaphorePermit,
        work: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<T> {
        let time = self.limits.time;
        let work = off_api_threads(async move {
            let _slot = slot;
            work.await
        });
        let too_slow = |_| {
            refuse(
                ErrorCode::LimitExceeded,
                "query",
                format!("the query ran for over {time:?} and was stopped; narrow it"),
            )
        };
        tokio::time::timeout(time, work).await.map_err(too_slow)?
    }
}

/// The rows that a query sees.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct View {
    pub open: Reach,
    /// For restricted tables. It is never wider than `open`.
    pub restricted: Reach,
    /// For public assistance tables. Nor is this.
    pub benefits: Reach,
}

impl View {
    pub(crate) fn of(actor: &Actor, permission: Permission) -> Result<Self> {
        let open = actor.may(permission)?.reach().clone();
        Ok(Self {
            restricted: open.intersection(actor.scope(Permission::ReadRestricted).reach()),
            benefits: open.intersection(actor.scope(Permission::ReadBenefits).reach()),
            open,
        })
    }

    pub(crate) fn narrowed_to(&self, reach: &Reach) -> Self {
        Self {
            open: self.open.intersection(reach),
            restricted: self.restricted.intersection(reach),
            benefits: self.benefits.intersection(reach),
        }
    }
}

/// Planning recurses as deeply as a query nests, so these threads have large stacks. The memory
/// is only reserved until it is used.
static THREADS: LazyLock<std::io::Result<Runtime>> = LazyLock::new(|| {
    tokio::runtime::Builder::new_multi_thread()
        .thread_name("warehouse")
        .thread_stack_size(512 << 20)
        .enable_all()
        .build()
});

/// Runs heavy work where it cannot starve the API. Dropping the future stops the work.
pub(crate) async fn off_api_threads<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    let (mut task, waiter) = (tokio::task::JoinSet::new(), Arc::new(()));
    let work = stopping::WAITER.scope(Arc::downgrade(&waiter), work);
    task.spawn_on(work, THREADS.as_ref().map_err(Error::fault)?.handle());
    task.join_next().await.ok_or_else(|| Error::fault("warehouse work was lost"))??
}

/// For SQL that we wrote, where only running out of memory is not our fault.
pub(crate) fn failed(error: DataFusionError) -> Error {
    match error.find_root() {
        DataFusionError::ResourcesExhausted(_) => refuse(
            ErrorCode::LimitExceeded,
            "",
            "the query needs more memory than its limit; narrow it, or group by less",
        ),
        _ => Error::fault(error),
    }
}
