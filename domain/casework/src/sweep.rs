//! What the passing of days does. It is safe to repeat, and catches up after a gap.

use almoner_core::jobs::{self, Running};
use almoner_core::organizations::{self, Organization, OrganizationKind};

use crate::prelude::*;
use crate::{signatures, tasks, transfers};

#[derive(Serialize, Deserialize)]
pub struct CaseworkSweep;

impl jobs::Task for CaseworkSweep {
    const KIND: &str = "casework_sweep";
}

impl CaseworkSweep {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let counties = unscoped::<Organization>()
            .filter(organizations::Column::Kind.eq(OrganizationKind::County));
        let mut first_error = Ok(None);
        for county in counties.all(job.app.db()).await? {
            let tx = job.app.begin(&job.actor).await?;
            let county = County::of(&tx, county.id).await?;
            // It runs as a day begins, and a signature can be given all through its last day.
            let day = job.business_date.min(county.today);
            match sweep(&tx, &county, day, day.plus_days(-1)).await {
                Ok(()) => tx.commit().await?,
                Err(error) => first_error = first_error.and(Err(error)),
            }
        }
        first_error
    }
}

/// A county to sweep now. The server sweeps every county daily.
#[derive(Clone, Debug, InputObject)]
pub struct RunCaseworkSweepInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The day to treat as over: today or earlier.
    pub as_of: Date,
}

pub async fn run(tx: &Tx, input: RunCaseworkSweepInput) -> Result<Organization> {
    let (county, mut problems) = (
        County::named(tx, Permission::ConfigureCasework, input.county_id).await?,
        Problems::default(),
    );
    let as_of = day_so_far(&mut problems, "asOf", Some(input.as_of), county.today);
    problems.finish()?;
    sweep(tx, &county, as_of, as_of).await?;
    let swept = read(tx.db(), county.id).await?;
    tx.log(tx.event("runCaseworkSweep").about(&swept).noting(format!("as of {as_of}")));
    Ok(swept)
}

fn sweep<'a>(
    tx: &'a Tx,
    county: &'a County,
    as_of: Date,
    last_whole_day: Date,
) -> BoxFuture<'a, Result<()>> {
    Box::pin(async move {
        tx.take_turn(almoner_core::db::BULK_WORK).await?;
        transfers::flag_overdue(tx, county, as_of).await?;
        signatures::expire(tx, county, last_whole_day).await?;
        tasks::expire(tx, county, as_of).await
    })
}
