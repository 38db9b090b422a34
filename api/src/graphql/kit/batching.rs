//! Runs the loader's batches in waves, on the request's own task.
//!
//! A wave starts only when every resolver is waiting, and the next only when it has ended. So the
//! number of statements follows the query's shape, not its size or timing, and no timer is waited out.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use async_graphql::dataloader::DataLoader;
use async_graphql::runtime::Timer;
use futures::channel::mpsc::{self, UnboundedReceiver, UnboundedSender};
use futures::future::{BoxFuture, join_all};
use futures::task::{AtomicWaker, FutureObj, Spawn, SpawnError};
use futures::{FutureExt, StreamExt};

/// Keys in one statement, which is within both databases' limits.
const LARGEST_BATCH: usize = 10_000;

type Batch = FutureObj<'static, ()>;

/// The batches that a loader has queued.
pub(super) struct Waves(UnboundedReceiver<Batch>);

pub(super) fn loader<T>(source: T) -> (DataLoader<T>, Waves) {
    let (sender, receiver) = mpsc::unbounded();
    (DataLoader::new(source, Queue(sender), NoWait).max_batch_size(LARGEST_BATCH), Waves(receiver))
}

struct Queue(UnboundedSender<Batch>);

impl Spawn for Queue {
    fn spawn_obj(&self, batch: Batch) -> Result<(), SpawnError> {
        self.0.unbounded_send(batch).map_err(|_| SpawnError::shutdown())
    }
}

struct NoWait;

impl Timer for NoWait {
    fn delay(&self, _: Duration) -> BoxFuture<'static, ()> {
        std::future::ready(()).boxed()
    }
}

/// Notes that some resolver can go on.
#[derive(Default)]
struct Stirring {
    stirred: AtomicBool,
    task: AtomicWaker,
}

impl Wake for Stirring {
    fn wake(self: Arc<Self>) {
        self.stirred.store(true, Ordering::SeqCst);
        self.task.wake();
    }
}

impl Waves {
    pub(super) async fn drive<T>(&mut self, resolving: impl Future<Output = T>) -> T {
        let stirring = Arc::new(Stirring::default());
        let waker = Waker::from(stirring.clone());
        // Tokio's budget would pause a resolver that can go on, and the wave would leave without it.
        let mut resolving = pin!(tokio::task::unconstrained(resolving));
        let (mut queued, mut wave) = (self.0.by_ref().ready_chunks(256), None);
        poll_fn(|task| {
            stirring.task.register(task.waker());
            stirring.stirred.store(false, Ordering::SeqCst);
            if let Poll::Ready(answer) = resolving.as_mut().poll(&mut Context::from_waker(&waker)) {
                return Poll::Ready(answer);
            }
            if wave.is_none()
                && !stirring.stirred.load(Ordering::SeqCst)
                && let Poll::Ready(Some(batches)) = queued.poll_next_unpin(task)
            {
                wave = Some(join_all(batches));
            }
            if wave.as_mut().is_some_and(|wave| wave.poll_unpin(task).is_ready()) {
                wave = None;
                task.waker().wake_by_ref();
            }
            Poll::Pending
        })
        .await
    }
}
