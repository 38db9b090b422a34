use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use futures::FutureExt;
use futures::future::BoxFuture;

use super::{Column, Job, JobId, JobStatus, Task};
use crate::accounts::User;
use crate::error::Problem;
use crate::prelude::*;

/// A worker that has not been heard from for this long is taken to be dead.
const LEASE_SECONDS: i64 = 30;
const HEARTBEAT: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_secs(1);
/// A fault may pass, so a job is tried this often. A refusal fails it at once.
const ATTEMPTS: i32 = 3;
const RETRY_SECONDS: i64 = 2;

/// How far a piece of work has come. Clones share the count.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<[AtomicI32; 2]>, Option<JobId>);

impl Progress {
    pub fn start(&self, total: usize) {
        self.0[0].store(0, Ordering::Relaxed);
        self.0[1].store(total.try_into().unwrap_or(i32::MAX), Ordering::Relaxed);
    }

    pub fn advance(&self, by: usize) {
        self.0[0].fetch_add(by.try_into().unwrap_or(0), Ordering::Relaxed);
    }

    /// Refuses if this is a job's work and the job has been cancelled. Otherwise it cannot be until `tx` ends.
    pub async fn require_wanted(&self, tx: &Tx) -> Result<()> {
        let Some(id) = self.1 else { return Ok(()) };
        tx.lock::<Job>(&[id]).await?;
        let job = read(tx.db(), id).await?;
        if job.status == JobStatus::Cancelled { Err(Error::Refused(job.errors.0)) } else { Ok(()) }
    }

    /// Done, and total.
    pub fn read(&self) -> (i32, i32) {
        (self.0[0].load(Ordering::Relaxed), self.0[1].load(Ordering::Relaxed))
    }
}

/// What a task is handed.
pub struct Running {
    pub id: super::JobId,
    pub app: App,
    /// Whoever queued the job, with the grants that they hold now.
    pub actor: Actor,
    pub business_date: Date,
    /// Whether a fault now fails it.
    pub is_last_try: bool,
    pub progress: Progress,
}

type Finished = Result<Option<Reference>>;
type Handler = Arc<dyn Fn(Running, String) -> BoxFuture<'static, Finished> + Send + Sync>;

#[derive(Clone)]
pub struct Runner {
    app: App,
    handlers: HashMap<&'static str, Handler>,
}

impl Runner {
    pub fn new(app: App) -> Self {
        Self { app, handlers: HashMap::new() }
    }

    /// Says how to run one kind of task. The handler gives the record that it made, if any.
    pub fn with<T: Task, F>(
        mut self,
        handler: impl Fn(Running, T) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Finished> + Send + 'static,
    {
        let erased = move |running, task: String| match serde_json::from_str(&task) {
            Ok(task) => handler(running, task).boxed(),
            Err(error) => std::future::ready(Err(error.into())).boxed(),
        };
        self.handlers.insert(T::KIND, Arc::new(erased));
        self
    }

    /// Runs jobs as they come due, until dropped.
    pub async fn work(&self) {
        loop {
            match self.run_next().await {
                Ok(Some(_)) => continue,
                Ok(None) => {}
                Err(error) => tracing::error!(cause = error.detail(), "cannot run jobs"),
            }
            let _ = tokio::time::timeout(POLL, self.app.job_bell.notified()).await;
        }
    }

    /// Runs the oldest job that is due, or whose worker has died.
    pub async fn run_next(&self) -> Result<Option<Job>> {
        match self.claim(None).await? {
            Some(job) => self.run(job, Progress::default()).await.map(Some),
            None => Ok(None),
        }
    }

    /// Sees one job to its end: runs it here, or waits for the worker that has it.
    pub async fn finish(&self, id: JobId, progress: &Progress) -> Result<Job> {
        loop {
            let job = match self.claim(Some(id)).await? {
                Some(job) => self.run(job, progress.clone()).await?,
                None => read(self.app.db(), id).await?,
            };
            if job.is_finished() {
                return Ok(job);
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }

    async fn claim(&self, only: Option<JobId>) -> Result<Option<Job>> {
        let due = unscoped::<Job>()
            .filter(Column::Status.is_in([JobStatus::Queued, JobStatus::Running]))
            .filter(Column::AvailableAt.lte(self.app.clock.now()))
            .filter(Column::Kind.is_in(self.handlers.keys().copied()))
            .apply_if(only, |jobs, id| jobs.filter(Column::Id.eq(id)))
            .order_by_asc(Column::Id);
        while let Some(seen) = due.clone().one(self.app.db()).await? {
            let claimed = self.update(&seen, |job| {
                if job.available_at == seen.available_at && !job.is_finished() {
                    job.status = JobStatus::Running;
                    job.attempts += 1;
                    job.available_at = self.app.clock.now().plus_seconds(LEASE_SECONDS);
                }
            });
            if let Some(job) = claimed.await?.filter(|job| job.attempts > seen.attempts) {
                return Ok(Some(job));
            }
        }
        Ok(None)
    }

    /// Changes a job, unless it has been cancelled, or started by another worker, since `held` was read.
    async fn update(&self, held: &Job, change: impl FnOnce(&mut Job)) -> Result<Option<Job>> {
        let tx = self.app.begin(&Actor::system("job")).await?;
        tx.lock::<Job>(&[held.id]).await?;
        let mut job = read(tx.db(), held.id).await?;
        if job.attempts != held.attempts || job.status == JobStatus::Cancelled {
            return Ok(None);
        }
        change(&mut job);
        tx.save(&job).await?;
        tx.commit_housekeeping().await?;
        Ok(Some(job))
    }

    async fn run(&self, job: Job, progress: Progress) -> Result<Job> {
        // The heartbeat has a task of its own, so that work which never yields keeps its lease.
        let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
        let mut heartbeat =
            tokio::spawn(self.clone().keep_lease(job.clone(), progress.clone(), stopped));
        let finished = tokio::select! {
            finished = AssertUnwindSafe(self.start(&job, progress.clone())).catch_unwind() => finished,
            // The job is no longer this worker's, so its work is dropped.
            _ = &mut heartbeat => return read(self.app.db(), job.id).await,
        };
        let finished = finished.unwrap_or_else(|_| Err(Error::fault("the job panicked")));
        drop(stop);
        heartbeat.await?;

        if let Err(error @ Error::Fault(_)) = &finished {
            tracing::error!(job = job.id.0, kind = job.kind, cause = error.detail(), "job failed");
        }
        let now = self.app.clock.now();
        let recorded = self.update(&job, |job| {
            (job.done, job.total) = progress.read();
            match finished {
                Ok(result) => (job.status, job.result) = (JobStatus::Succeeded, result),
                Err(Error::Fault(_)) if job.attempts < ATTEMPTS => job.status = JobStatus::Queued,
                Err(error) => {
                    (job.status, job.errors) = (JobStatus::Failed, Document(problems(error)))
                }
            }
            job.available_at = now.plus_seconds(RETRY_SECONDS);
            job.finished_at = job.is_finished().then_some(now);
        });
        match recorded.await? {
            Some(job) => Ok(job),
            None => read(self.app.db(), job.id).await,
        }
    }

    async fn start(&self, job: &Job, progress: Progress) -> Finished {
        let db = self.app.db();
        let actor = match job.user_id {
            Some(id) => {
                let user = unscoped::<User>().filter(User::id_column().eq(id)).one(db).await?;
                Actor::load(db, &user.ok_or(Error::Unauthenticated)?, None).await?
            }
            None => Actor::system("job"),
        };
        let running = Running {
            app: self.app.clone(),
            actor,
            id: job.id,
            business_date: job.business_date,
            is_last_try: job.attempts >= ATTEMPTS,
            progress: Progress(progress.0, Some(job.id)),
        };
        self.handlers[job.kind.as_str()](running, job.task.clone()).await
    }

    async fn keep_lease(
        self,
        job: Job,
        progress: Progress,
        mut stopped: tokio::sync::oneshot::Receiver<()>,
    ) {
        while tokio::time::timeout(HEARTBEAT, &mut stopped).await.is_err() {
            let renewed = self.update(&job, |job| {
                (job.done, job.total) = progress.read();
                job.available_at = self.app.clock.now().plus_seconds(LEASE_SECONDS);
            });
            match renewed.await {
                Ok(Some(_)) => {}
                Ok(None) => return,
                Err(error) => tracing::warn!(
                    job = job.id.0,
                    cause = error.detail(),
                    "cannot renew a job's lease"
                ),
            }
        }
    }
}

async fn read(db: &Connection, id: JobId) -> Result<Job> {
    unscoped::<Job>()
        .filter(Column::Id.eq(id))
        .one(db)
        .await?
        .ok_or_else(|| not_found("jobId", "job"))
}

fn problems(error: Error) -> Vec<Problem> {
    let message = match error {
        Error::Refused(problems) => return problems,
        Error::Fault(_) => {
            "the job failed; the log has the cause, and the job can be retried".into()
        }
        _ => error.message(),
    };
    vec![Problem { code: error.code(), path: Vec::new(), message }]
}
