//! Running totals of wages by provider, recipient and quarter, for tax limits and statements.

use std::collections::{BTreeSet, HashMap};

use almoner_core::prelude::*;

use super::{Amounts, EarlierWages};
use crate::assignments::Assignment;
use crate::providers::ProviderId;

pub use Model as WageTotal;

id!(WageTotalId, "WageTotal");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "wage_totals")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: WageTotalId,
    pub provider_id: ProviderId,
    pub recipient_id: PersonId,
    pub year: i32,
    pub quarter: i32,
    /// Whether another system paid these wages.
    pub carried_over: bool,
    pub amounts: Document<Amounts>,
}

record!(WageTotalId);

/// Names one running total of an assignment's provider and recipient.
#[derive(Clone, Copy)]
pub(crate) struct Quarter {
    pub year: i32,
    pub quarter: i32,
    pub carried_over: bool,
}

/// Some providers' and recipients' totals, with the changes to be saved.
#[derive(Default)]
pub(crate) struct WageTotals {
    rows: Vec<WageTotal>,
    by_provider: HashMap<ProviderId, Vec<usize>>,
    by_recipient: HashMap<PersonId, Vec<usize>>,
    changed: BTreeSet<usize>,
}

impl WageTotals {
    /// Totals change only during the bulk-work turn, which this takes.
    pub async fn load(
        tx: &Tx,
        assignments: &[&Assignment],
        years: std::ops::RangeInclusive<i32>,
    ) -> Result<Self> {
        tx.take_turn(almoner_core::db::BULK_WORK).await?;
        let (providers, recipients): (Vec<_>, Vec<_>) =
            assignments.iter().map(|a| (a.provider_id, a.recipient_id)).unzip();
        let in_years =
            unscoped::<WageTotal>().filter(Column::Year.between(*years.start(), *years.end()));
        let mut rows = tx.db().matching(in_years.clone(), Column::ProviderId, &providers).await?;
        rows.extend(tx.db().matching(in_years, Column::RecipientId, &recipients).await?);
        let mut totals = Self::default();
        for row in almoner_core::db::by_id(rows).into_values() {
            totals.push(row);
        }
        Ok(totals)
    }

    fn push(&mut self, row: WageTotal) -> usize {
        let index = self.rows.len();
        self.by_provider.entry(row.provider_id).or_default().push(index);
        self.by_recipient.entry(row.recipient_id).or_default().push(index);
        self.rows.push(row);
        index
    }

    fn of_provider(&self, provider: ProviderId, year: i32) -> impl Iterator<Item = &WageTotal> {
        self.by_provider
            .get(&provider)
            .into_iter()
            .flatten()
            .map(|index| &self.rows[*index])
            .filter(move |row| row.year == year)
    }

    /// From this recipient to this provider.
    pub fn year_to_date(&self, assignment: &Assignment, year: i32) -> Amounts {
        self.of_provider(assignment.provider_id, year)
            .filter(|row| row.recipient_id == assignment.recipient_id)
            .map(|row| *row.amounts)
            .sum()
    }

    pub fn before(&self, assignment: &Assignment, pay_date: Date) -> EarlierWages {
        let now = (pay_date.year(), pay_date.quarter());
        let mut quarters: HashMap<_, Cents> = HashMap::new();
        for row in self
            .by_recipient
            .get(&assignment.recipient_id)
            .into_iter()
            .flatten()
            .map(|index| &self.rows[*index])
        {
            *quarters.entry((row.year, row.quarter)).or_default() += row.amounts.gross;
        }
        let recent =
            quarters.iter().filter(|(quarter, _)| ((now.0 - 1, 1)..=now).contains(*quarter));
        EarlierWages {
            provider_fica: self
                .of_provider(assignment.provider_id, now.0)
                .map(|row| row.amounts.fica_wages)
                .sum(),
            pair: self.year_to_date(assignment, now.0).gross,
            recipient_quarter: quarters.get(&now).copied().unwrap_or_default(),
            recipient_highest_quarter: recent.map(|(_, wages)| *wages).max().unwrap_or_default(),
        }
    }

    /// Replaces one total with what `change` makes of it, and gives what it was.
    pub fn update(
        &mut self,
        assignment: &Assignment,
        at: Quarter,
        change: impl FnOnce(Amounts) -> Amounts,
    ) -> Amounts {
        let (
            &Assignment { provider_id, recipient_id, .. },
            Quarter { year, quarter, carried_over },
        ) = (assignment, at);
        let is_it = |row: &WageTotal| {
            (row.recipient_id, row.year, row.quarter, row.carried_over)
                == (recipient_id, year, quarter, carried_over)
        };
        let found = self
            .by_provider
            .get(&provider_id)
            .into_iter()
            .flatten()
            .copied()
            .find(|index| is_it(&self.rows[*index]));
        let index = found.unwrap_or_else(|| {
            self.push(WageTotal {
                id: WageTotalId::default(),
                provider_id,
                recipient_id,
                year,
                quarter,
                carried_over,
                amounts: Document::default(),
            })
        });
        let before = *self.rows[index].amounts;
        self.rows[index].amounts = Document(change(before));
        if *self.rows[index].amounts != before {
            self.changed.insert(index);
        }
        before
    }

    pub async fn save(self, tx: &Tx) -> Result<()> {
        let mut rows: Vec<_> = self.changed.iter().map(|index| self.rows[*index].clone()).collect();
        let new: Vec<_> = rows.iter_mut().filter(|row| row.id == WageTotalId::default()).collect();
        for (id, row) in tx.reserve::<WageTotal>(new.len()).await?.into_iter().zip(new) {
            row.id = id;
        }
        tx.save_all(&rows).await
    }
}
