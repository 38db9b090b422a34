use almoner_core::jobs::{self, Job, JobId, JobStatus, Progress, RetryJobInput};
use almoner_core::prelude::*;

use super::operator;
use super::terminal::{showing, table};
use crate::system::System;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the latest jobs.
    List,
    /// Queue today's jobs, run those that are due and deliver messages. A server does this itself.
    Run,
    /// Run a failed job again.
    Retry {
        /// The job's number.
        job: i64,
    },
}

pub async fn run(system: &System, command: Command) -> Result<()> {
    let (app, progress) = (&system.app, Progress::default());
    let mut ran = Vec::new();
    match command {
        Command::List => {
            return print(
                &operator()
                    .select::<Job>()
                    .order_by_desc(jobs::Column::Id)
                    .limit(50)
                    .all(app.db())
                    .await?,
            );
        }
        Command::Run => {
            system.schedule().await?;
            while let Some(job) = system.jobs.run_next().await? {
                ran.push(system.jobs.finish(job.id, &progress).await?);
            }
            system.courier.deliver_due().await?;
        }
        Command::Retry { job } => {
            let job = app
                .write(&operator(), async |tx| {
                    jobs::retry(tx, RetryJobInput { job_id: JobId(job) }).await
                })
                .await?;
            ran.push(
                showing("Running the job", &progress, system.jobs.finish(job.id, &progress))
                    .await?,
            );
        }
    }
    print(&ran)?;
    match ran.into_iter().find(|job| job.status == JobStatus::Failed) {
        Some(failed) => Err(Error::Refused(failed.errors.0)),
        None => Ok(()),
    }
}

fn print(jobs: &[Job]) -> Result<()> {
    let row = |job: &Job| {
        let errors: Vec<_> = job.errors.iter().map(ToString::to_string).collect();
        let cells: [&dyn ToString; 6] = [
            &job.id.0,
            &job.kind,
            &job.business_date,
            &job.status,
            &format!("{}/{}", job.done, job.total),
            &errors.join("; "),
        ];
        cells.map(ToString::to_string).to_vec()
    };
    table(&["job", "kind", "day", "status", "progress", "errors"], jobs.iter().map(row).collect())
}
