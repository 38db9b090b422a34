//! FICA is withheld from the first dollar, but is not owed on a year under the household threshold
//! (26 USC 3121(x)).

use almoner_core::db::{BULK_WORK, group_by};
use almoner_core::jobs::{self, Job, Running, Task};
use almoner_core::prelude::*;

use crate::assignments::{Assignment, assignment};
use crate::pay_items::{PayItem, PayItemStatus, pay_item};
use crate::pay_runs::PayKind;
use crate::period::PayPeriod;
use crate::policy::{FICA_THRESHOLD, FICA_THRESHOLD_POOLED};
use crate::providers::{Provider, ProviderId};
use crate::taxes::{Amounts, WageTotal, totals};

const PROVIDERS_PER_BATCH: usize = 500;

/// A year whose refunds the next pay run is to pay. Asking again refunds nothing twice.
#[derive(Clone, Debug, InputObject)]
pub struct RefundFicaInput {
    /// A calendar year that has ended.
    pub year: i32,
}

#[derive(Serialize, Deserialize)]
pub struct RefundFica(Date);

impl Task for RefundFica {
    const KIND: &str = "fica_refunds";
}

pub async fn queue_refunds(tx: &Tx, input: RefundFicaInput) -> Result<Job> {
    tx.actor().may_statewide(Permission::RunPayroll)?;
    let last_day = Date::new(input.year, 12, 31).filter(|day| *day < tx.today());
    let last_day = last_day
        .ok_or_else(|| refuse(ErrorCode::FutureTime, "year", "give a year that has ended"))?;
    tx.policy().await?.get(&FICA_THRESHOLD, last_day)?;
    tx.log(tx.event("refundFica").noting(input.year.to_string()));
    jobs::enqueue(tx, &RefundFica(last_day)).await
}

/// `pair` is a year's pay from one recipient, and `all` the provider's FICA wages from everyone.
pub(crate) fn is_refundable(
    policy: &Policy,
    last_day: Date,
    pair: Amounts,
    all: Cents,
) -> Result<bool> {
    let wages =
        if policy.get(&FICA_THRESHOLD_POOLED, last_day)?.value { all } else { pair.fica_wages };
    Ok(pair.fica_wages.is_positive() && wages < policy.get(&FICA_THRESHOLD, last_day)?.value)
}

impl RefundFica {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let provider = totals::Column::ProviderId;
        let paid = self.totals().select_only().column(provider).distinct().order_by_asc(provider);
        let providers: Vec<ProviderId> = paid.into_tuple().all(job.app.db()).await?;
        job.progress.start(providers.len());
        for providers in providers.chunks(PROVIDERS_PER_BATCH) {
            let tx = job.app.begin(&job.actor).await?;
            tx.take_turn(BULK_WORK).await?;
            tx.lock::<Provider>(providers).await?;
            self.book(&tx, providers).await?;
            tx.commit().await?;
            job.progress.advance(providers.len());
        }
        Ok(None)
    }

    fn totals(&self) -> Select<totals::Entity> {
        unscoped::<WageTotal>().filter(totals::Column::Year.eq(self.0.year()))
    }

    async fn book(&self, tx: &Tx, providers: &[ProviderId]) -> Result<()> {
        let (db, period) = (tx.db(), PayPeriod::of(self.0));
        let totals = group_by(
            db.matching(self.totals(), totals::Column::ProviderId, providers).await?,
            |row| row.provider_id,
        );
        let due = unscoped::<PayItem>()
            .filter(pay_item::Column::Kind.eq(PayKind::FicaRefund))
            .filter(pay_item::Column::Period.eq(period))
            .filter(pay_item::Column::Status.eq(PayItemStatus::Due));
        let due = db.matching(due, pay_item::Column::ProviderId, providers).await?;
        for (provider, rows) in providers.iter().filter_map(|id| Some((*id, totals.get(id)?))) {
            let all = rows.iter().map(|row| row.amounts.fica_wages).sum();
            for recipient in Document::set(rows.iter().map(|row| row.recipient_id).collect()).0 {
                let pair = rows
                    .iter()
                    .filter(|row| row.recipient_id == recipient)
                    .map(|row| *row.amounts)
                    .sum();
                if !is_refundable(tx.policy().await?, self.0, pair, all)?
                    || due
                        .iter()
                        .any(|it| (it.provider_id, it.recipient_id) == (provider, recipient))
                {
                    continue;
                }
                let jobs = unscoped::<Assignment>()
                    .filter(assignment::Column::ProviderId.eq(provider))
                    .filter(assignment::Column::RecipientId.eq(recipient));
                let mut jobs = jobs.order_by_asc(assignment::Column::StartsOn).all(db).await?;
                jobs.truncate(jobs.partition_point(|job| job.starts_on <= self.0).max(1));
                let job = jobs.last().ok_or_else(|| Error::fault("wages have no assignment"))?;
                let reason =
                    format!("FICA wages in {} were under the household threshold.", self.0.year());
                // Wages that were carried over may be older than any hours on record.
                let item = PayItem::new(
                    tx,
                    PayKind::FicaRefund,
                    job,
                    PayPeriod::of(tx.today()),
                    Vec::new(),
                    reason,
                )
                .await?;
                tx.put("bookFicaRefund", None, PayItem { period, ..item }).await?;
            }
        }
        Ok(())
    }
}
