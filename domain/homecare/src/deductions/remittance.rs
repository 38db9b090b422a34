//! Passing what was deducted on to its payees.

use std::collections::BTreeMap;

use almoner_core::organizations::{self, OrganizationKind};
use almoner_core::prelude::*;
use almoner_payments::ledger::{self, Account, Entry};

use super::{DeductionKind, DeductionLine, line};

pub use Model as Remittance;

id!(RemittanceId, "Remittance");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "remittances")]
#[graphql(name = "RemittanceFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: RemittanceId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Who gets it.
    pub payee: String,
    /// It holds what had been taken by the end of this month.
    pub month: Month,
    /// The sum of its lines.
    pub amount: Cents,
    /// When it was made.
    pub remitted_on: Date,
}

record!(RemittanceId);
guarded!(ReadLedger, own: []);

/// A county's deductions that have not been remitted, up to the end of a month of pay dates.
#[derive(Clone, Debug, InputObject)]
pub struct RemitDeductionsInput {
    /// The county.
    pub county_id: OrganizationId,
    /// A month that has ended.
    pub month: Month,
}

/// One for each payee. Lines that voids have brought below zero wait for a later month.
pub async fn remit(tx: &Tx, input: RemitDeductionsInput) -> Result<Vec<Remittance>> {
    let county = organizations::in_scope(
        tx.db(),
        tx.may(Permission::RunPayroll)?,
        input.county_id,
        "countyId",
    )
    .await?;
    if county.kind != OrganizationKind::County {
        return Err(not_found("countyId", "county"));
    }
    if input.month.last_day() >= tx.today() {
        return Err(refuse(
            ErrorCode::FutureTime,
            "month",
            "this month has not ended; give an earlier one",
        ));
    }
    tx.take_turn("remittances").await?;
    let waiting = unscoped::<DeductionLine>()
        .filter(line::Column::RemittanceId.is_null())
        .filter(line::Column::Kind.ne(DeductionKind::Overpayment))
        .filter(line::Column::TakenOn.lte(input.month.last_day()))
        .filter(
            organizations::reach_of(tx.db(), Some(county.id))
                .await?
                .condition(line::Column::OrganizationId),
        );
    let (mut by_payee, mut made) = (BTreeMap::<String, Vec<_>>::new(), Vec::new());
    for line in waiting.all(tx.db()).await? {
        by_payee.entry(line.payee.clone()).or_default().push(line);
    }
    for (payee, mut lines) in by_payee {
        let amount: Cents = lines.iter().map(|line| line.amount).sum();
        if !amount.is_positive() {
            continue;
        }
        let id = tx.next_id::<Remittance>().await?;
        made.push(
            tx.put(
                "remitDeductions",
                None,
                Remittance {
                    id,
                    organization_id: county.id,
                    payee,
                    month: input.month,
                    amount,
                    remitted_on: tx.today(),
                },
            )
            .await?
            .record,
        );
        lines.iter_mut().for_each(|line| line.remittance_id = Some(id));
        tx.save_all(&lines).await?;
        ledger::post(
            tx,
            vec![Entry::transfer(
                id.reference(),
                (county.id, county.id),
                tx.today(),
                (Account::DeductionsPayable, Account::Remitted),
                amount,
            )],
        )
        .await?;
    }
    Ok(made)
}
