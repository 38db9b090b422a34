//! Union dues, and a provider who twice claims that a warrant was forged.

use almoner_core::prelude::*;
use almoner_homecare::assignments::Assignment;
use almoner_homecare::deductions::{self, AddDeductionInput, DeductionKind, DeductionSchedule};
use almoner_payments::disbursements::warrants::{self, ClearWarrantInput, RecordForgeryClaimInput};
use almoner_payments::disbursements::{Column, Disbursement, PaymentMethod};

pub async fn take_dues(tx: &Tx, job: &Assignment) -> Result<()> {
    let dues = AddDeductionInput {
        provider_id: job.provider_id,
        organization_id: job.organization_id,
        kind: DeductionKind::Dues,
        payee: "Example Care Workers' Union".into(),
        note: None,
        priority: None,
        amount: Some(Cents(3500)),
        percent: None,
        total: None,
        schedule: DeductionSchedule::Monthly,
        minimum_pay: Cents::ZERO,
        starts_on: job.starts_on,
        ends_on: None,
        idempotency_key: None,
    };
    deductions::add(tx, dues).await.map(drop)
}

pub async fn claim_forgeries(tx: &Tx, job: &Assignment) -> Result<()> {
    let theirs = tx
        .actor()
        .select::<Disbursement>()
        .filter(Column::PayeeId.eq(job.provider_id.person()))
        .filter(Column::Method.eq(PaymentMethod::Warrant));
    for warrant in theirs.order_by_asc(Column::Id).limit(2).all(tx.db()).await? {
        warrants::clear(
            tx,
            ClearWarrantInput {
                disbursement_id: warrant.id,
                cleared_on: warrant.issued_on.plus_days(3),
            },
        )
        .await?;
        warrants::record_forgery_claim(tx, RecordForgeryClaimInput { disbursement_id: warrant.id })
            .await?;
    }
    Ok(())
}
