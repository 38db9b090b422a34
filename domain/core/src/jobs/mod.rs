//! Long work, kept in the database so that it survives a kill and is shared between servers.
//!
//! A job may run more than once, so every task must be safe to repeat.

mod runner;

use serde::de::DeserializeOwned;

pub use Model as Job;
pub use runner::{Progress, Runner, Running};

use crate::error::Problem;
use crate::prelude::*;

id!(JobId, "Job");

/// The audit action of queueing a job. Committing one wakes the workers.
pub(crate) const QUEUED: &str = "queueJob";

/// What a job is to do. Its serde form is stored with the job.
pub trait Task: Serialize + DeserializeOwned + Send + 'static {
    const KIND: &'static str;
}

code_enum! {
    /// Where a job stands.
    pub enum JobStatus {
        /// Waiting for a worker.
        Queued,
        /// Being worked on.
        Running,
        /// Finished; see its `result`.
        Succeeded,
        /// Stopped; see its `errors`.
        Failed,
        /// Stopped because someone asked.
        Cancelled,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "jobs")]
#[graphql(name = "JobFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: JobId,
    /// What it does, such as `pay_run`.
    pub kind: String,
    #[graphql(skip)]
    pub task: String,
    /// At most one job ever has a given key.
    #[graphql(skip)]
    pub once_key: Option<String>,
    #[graphql(skip)]
    pub user_id: Option<UserId>,
    /// The day that it works for, whenever it runs.
    pub business_date: Date,
    /// Where it stands.
    pub status: JobStatus,
    /// How many times it has been started.
    pub attempts: i32,
    /// When a queued job may start, or a running job's lease runs out.
    #[graphql(skip)]
    pub available_at: Instant,
    /// Units of work done so far.
    pub done: i32,
    /// Units of work in all, or 0 while unknown.
    pub total: i32,
    /// Why it failed.
    pub errors: Document<Vec<Problem>>,
    #[graphql(skip)]
    pub result: Option<Reference>,
    /// When it was queued.
    pub queued_at: Instant,
    /// When it succeeded, failed or was cancelled.
    pub finished_at: Option<Instant>,
}

record!(JobId);

impl Guarded for Job {
    const READ: Permission = Permission::ManageJobs;

    fn within(scope: &Scope) -> Condition {
        Condition::all().add(Column::UserId.is_in(scope.user()))
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

impl Job {
    pub fn is_finished(&self) -> bool {
        matches!(self.status, JobStatus::Succeeded | JobStatus::Failed | JobStatus::Cancelled)
    }

    pub fn task<T: Task>(&self) -> Result<T> {
        Ok(serde_json::from_str(&self.task)?)
    }

    /// The record that it made, or the reason that it failed.
    pub fn outcome<K: Key>(&self) -> Result<K> {
        match self.result.as_ref().and_then(Reference::key) {
            Some(key) => Ok(key),
            None => Err(Error::Refused(self.errors.0.clone())),
        }
    }
}

/// A failed job to run again.
#[derive(Clone, Debug, InputObject)]
pub struct RetryJobInput {
    /// The job.
    pub job_id: JobId,
}

/// A job to stop.
#[derive(Clone, Debug, InputObject)]
pub struct CancelJobInput {
    /// The job.
    pub job_id: JobId,
}

/// Queues a task for the transaction's actor, whose permission the caller has checked.
pub async fn enqueue<T: Task>(tx: &Tx, task: &T) -> Result<Job> {
    let job = new(tx, task, tx.today()).await?;
    tx.insert(&job).await?;
    tx.log(tx.event(QUEUED).about(&job).noting(T::KIND));
    Ok(job)
}

/// Queues a task for a business date, unless any server already has.
pub async fn enqueue_for_day<T: Task>(app: &App, task: &T, day: Date) -> Result<()> {
    enqueue_once(app, task, day, format!("{} {day}", T::KIND)).await
}

/// The same, for a task that has several turns in a day, each with its own key.
pub async fn enqueue_once<T: Task>(app: &App, task: &T, day: Date, once_key: String) -> Result<()> {
    if unscoped::<Job>().filter(Column::OnceKey.eq(&once_key)).one(app.db()).await?.is_some() {
        return Ok(());
    }
    let tx = app.begin(&Actor::system("scheduler")).await?;
    let job = Job { once_key: Some(once_key), ..new(&tx, task, day).await? };
    if tx.insert_new(std::slice::from_ref(&job)).await? == 1 {
        tx.log(tx.event(QUEUED).about(&job).noting(T::KIND));
    }
    tx.commit().await
}

async fn new<T: Task>(tx: &Tx, task: &T, business_date: Date) -> Result<Job> {
    Ok(Job {
        id: tx.next_id::<Job>().await?,
        kind: T::KIND.to_owned(),
        task: serde_json::to_string(task)?,
        once_key: None,
        user_id: tx.actor().user_id(),
        business_date,
        status: JobStatus::Queued,
        attempts: 0,
        available_at: tx.now(),
        done: 0,
        total: 0,
        errors: Document::default(),
        result: None,
        queued_at: tx.now(),
        finished_at: None,
    })
}

pub async fn retry(tx: &Tx, input: RetryJobInput) -> Result<Job> {
    tx.actor().signed_in()?;
    let job: Job = tx.edit(tx.actor().scope(Job::READ), input.job_id, "jobId").await?;
    if job.status != JobStatus::Failed {
        let message = format!("the job is {}; only a failed job can be retried", job.status);
        return Err(refuse(ErrorCode::InvalidTransition, "jobId", message));
    }
    let (errors, available_at) = (Document::default(), tx.now());
    let job = Job { status: JobStatus::Queued, available_at, errors, finished_at: None, ..job };
    tx.save(&job).await?;
    tx.log(tx.event(QUEUED).about(&job).noting("retry"));
    Ok(job)
}

/// Stops a job of a kind that leaves nothing half done. Its worker lets go at its next heartbeat.
pub async fn cancel<T: Task>(tx: &Tx, input: CancelJobInput) -> Result<Job> {
    tx.actor().signed_in()?;
    let job: Job = tx.edit(tx.actor().scope(Job::READ), input.job_id, "jobId").await?;
    if job.kind != T::KIND {
        let message = format!("only a {} job can be cancelled; this one is {}", T::KIND, job.kind);
        return Err(refuse(ErrorCode::InvalidInput, "jobId", message));
    }
    match job.status {
        JobStatus::Cancelled => return Ok(job),
        JobStatus::Succeeded | JobStatus::Failed => {
            return Err(refuse(ErrorCode::InvalidTransition, "jobId", "the job has already ended"));
        }
        JobStatus::Queued | JobStatus::Running => {}
    }
    let why = refuse(ErrorCode::Cancelled, "", format!("{} cancelled it", tx.actor().name()));
    let job = Job {
        status: JobStatus::Cancelled,
        errors: Document(why.into_problems()?),
        finished_at: Some(tx.now()),
        ..job
    };
    tx.save(&job).await?;
    tx.audit("cancelJob", &job);
    Ok(job)
}
