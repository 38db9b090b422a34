//! Running DataFusion over one snapshot, within one caller's view and the limits.

mod fence;
mod in_lists;
mod session;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use almoner_core::access::Reach;
use almoner_core::prelude::*;
use datafusion::error::DataFusionError;
use tokio::runtime::Runtime;
use tokio::sync::{Semaphore, SemaphorePermit};

pub(crate) use session::session;

/// What one SQL query may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Duration,
    pub memory_bytes: usize,
    /// Queries running at once on this server.
    pub concurrent: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs(60), memory_bytes: 1 << 30, concurrent: 4 }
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

    /// A place among the queries that run at once.
    pub(crate) fn slot(&self) -> Result<SemaphorePermit<'_>> {
        let busy = |_| refuse(ErrorCode::Busy, "", "the warehouse is busy; try again shortly");
        self.slots.try_acquire().map_err(busy)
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
    let mut task = tokio::task::JoinSet::new();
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
