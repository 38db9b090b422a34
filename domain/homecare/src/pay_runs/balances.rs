//! The running balances that a batch of payments draws on.

use sea_orm::QueryTrait;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use almoner_core::db::group_by;
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, case};

use super::Payment;
use super::payment::Column;
use crate::advances::{Advance, AdvanceStatus, advance};
use crate::assignments::Assignment;
use crate::authorizations::Entitlements;
use crate::deductions::{Deduction, DeductionId, DeductionLine, DeductionStatus, deduction, line};
use crate::period::PayPeriod;
use crate::providers::ProviderId;
use crate::sick_leave::{self, SickLeaveAccount};
use crate::taxes::totals::WageTotals;

pub(super) struct Balances {
    pub wages: WageTotals,
    /// What has been taken of each recipient's share of cost, in any county. MEDS could serve this instead.
    pub share_of_cost_taken: HashMap<(PersonId, Month), Cents>,
    pub advances: HashMap<(PersonId, Month), Advance>,
    /// In order of priority.
    pub deductions: HashMap<ProviderId, Vec<Deduction>>,
    pub deducted: HashMap<ProviderId, Vec<DeductionLine>>,
    pub sick_leave: HashMap<ProviderId, SickLeaveAccount>,
}

impl Balances {
    pub async fn load(
        tx: &Tx,
        work: &[(&Assignment, PayPeriod)],
        entitlements: &Entitlements,
        pay_date: Date,
    ) -> Result<Self> {
        let (db, assignments) =
            (tx.db(), work.iter().map(|(assignment, _)| *assignment).collect::<Vec<_>>());
        let (providers, recipients): (Vec<_>, Vec<_>) =
            assignments.iter().map(|it| (it.provider_id, it.recipient_id)).unzip();
        let months: BTreeSet<_> = work.iter().map(|(_, period)| period.month()).collect();
        let periods: Vec<_> =
            months.iter().flat_map(|month| PayPeriod::covering(month.days())).collect();
        let first_year = months
            .first()
            .map_or(pay_date, |month| month.first_day())
            .year()
            .min(pay_date.year() - 1);

        let active =
            unscoped::<Deduction>().filter(deduction::Column::Status.eq(DeductionStatus::Active));
        let mut deductions = db.matching(active, deduction::Column::ProviderId, &providers).await?;
        deductions.sort_by_key(|it| (it.priority, it.id));
        let deducted =
            unscoped::<DeductionLine>().filter(line::Column::Period.is_in(periods.clone()));
        let deducted = db
            .matching(
                deducted,
                line::Column::DeductionId,
                &deductions.iter().map(Record::id).collect::<Vec<DeductionId>>(),
            )
            .await?;
        let advances = unscoped::<Advance>()
            .filter(advance::Column::Month.is_in(months))
            .filter(advance::Column::Status.ne(AdvanceStatus::Forced));
        let advances = db.matching(advances, advance::Column::RecipientId, &recipients).await?;

        let owing = work.iter().filter(|(it, period)| {
            entitlements.of(it.case_id).share_of_cost(period.month()).is_positive()
        });
        Ok(Self {
            wages: WageTotals::load(tx, &assignments, first_year..=pay_date.year()).await?,
            share_of_cost_taken: taken(db, owing.map(|(it, _)| it.recipient_id).collect(), periods)
                .await?,
            advances: advances.into_iter().map(|it| ((it.recipient_id, it.month), it)).collect(),
            deductions: group_by(deductions, |it| it.provider_id),
            deducted: group_by(deducted, |it| it.provider_id),
            sick_leave: sick_leave::accounts(db, &providers).await?,
        })
    }

    /// After the payments themselves, which the deductions' lines name.
    pub async fn save(self, tx: &Tx) -> Result<()> {
        self.wages.save(tx).await?;
        tx.save_all(&self.advances.into_values().collect::<Vec<_>>()).await?;
        tx.save_all(
            &self
                .deductions
                .into_values()
                .flatten()
                .filter(|it| it.balance.is_some())
                .collect::<Vec<_>>(),
        )
        .await?;
        tx.save_all(&self.sick_leave.into_values().collect::<Vec<_>>()).await?;
        let by_provider: BTreeMap<_, _> = self.deducted.into_iter().collect();
        line::store(
            tx,
            by_provider
                .into_values()
                .flatten()
                .filter(|line| line.id == Default::default())
                .collect(),
        )
        .await
        .map(drop)
    }
}

async fn taken(
    db: &Connection,
    recipients: Vec<PersonId>,
    periods: Vec<PayPeriod>,
) -> Result<HashMap<(PersonId, Month), Cents>> {
    let cases = unscoped::<Case>()
        .filter(case::Column::PersonId.is_in(recipients))
        .select_only()
        .column(case::Column::Id);
    let paid = unscoped::<Payment>()
        .filter(Column::CaseId.in_subquery(cases.into_query()))
        .filter(Column::Period.is_in(periods));
    let rows: Vec<(PersonId, PayPeriod, Cents)> = paid
        .select_only()
        .columns([Column::RecipientId, Column::Period, Column::ShareOfCost])
        .into_tuple()
        .all(db)
        .await?;
    let mut sums = HashMap::new();
    for (recipient, period, amount) in rows {
        *sums.entry((recipient, period.month())).or_default() += amount;
    }
    Ok(sums)
}
