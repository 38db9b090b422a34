//! Carrying a back-dated wage to the time that was priced before it.

use almoner_core::db::BULK_WORK;
use almoner_core::jobs::{self, Running, Task};
use almoner_core::organizations;
use almoner_core::prelude::*;

use crate::period::PayPeriod;
use crate::providers::{Provider, ProviderId};
use crate::timesheets::{self, timesheet};

const PROVIDERS_PER_BATCH: usize = 100;

/// It books only what differs, so it is safe to run again.
#[derive(Serialize, Deserialize)]
pub struct Reprice {
    county: OrganizationId,
    first: Date,
    last: Date,
}

impl Task for Reprice {
    const KIND: &str = "reprice";
}

impl Reprice {
    pub(super) async fn queue(tx: &Tx, county: OrganizationId, days: Days) -> Result<()> {
        let task = Self {
            county,
            first: days.first,
            last: days.last.min(PayPeriod::of(tx.today()).days().last),
        };
        if task.sheets(tx.db()).await?.one(tx.db()).await?.is_some() {
            jobs::enqueue(tx, &task).await?;
        }
        Ok(())
    }

    async fn sheets(&self, db: &Connection) -> Result<Select<timesheet::Entity>> {
        let in_county = organizations::reach_of(db, Some(self.county))
            .await?
            .condition(timesheet::Column::OrganizationId);
        Ok(timesheets::accepted().filter(in_county).filter(
            timesheet::Column::Period.between(PayPeriod::of(self.first), PayPeriod::of(self.last)),
        ))
    }

    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let (db, provider) = (job.app.db(), timesheet::Column::ProviderId);
        let providers: Vec<ProviderId> = self
            .sheets(db)
            .await?
            .select_only()
            .column(provider)
            .distinct()
            .order_by_asc(provider)
            .into_tuple()
            .all(db)
            .await?;
        job.progress.start(providers.len());
        for providers in providers.chunks(PROVIDERS_PER_BATCH) {
            let tx = job.app.begin(&job.actor).await?;
            tx.take_turn(BULK_WORK).await?;
            tx.lock::<Provider>(providers).await?;
            let reason = format!("The county's wage changed from {}.", self.first);
            timesheets::restate(
                &tx,
                providers,
                Days { first: self.first, last: self.last },
                &reason,
            )
            .await?;
            tx.commit().await?;
            job.progress.advance(providers.len());
        }
        Ok(None)
    }
}
