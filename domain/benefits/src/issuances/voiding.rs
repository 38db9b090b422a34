use almoner_payments::disbursements::warrants;
use almoner_payments::ledger;

use super::{Issuance, IssuanceId, IssuanceMethod, IssuanceStatus as Status, ebt, issuance};
use crate::prelude::*;
use crate::recovery;

/// An issuance to call off: one that is ready, an uncashed warrant, or an EBT credit that has not
/// been sent. Running its month again pays it anew.
#[derive(Clone, Debug, InputObject)]
pub struct VoidIssuanceInput {
    /// The issuance.
    pub issuance_id: IssuanceId,
    /// Why.
    pub reason: String,
}

pub(crate) async fn cancel(tx: &Tx, before: &Issuance, reason: &str) -> Result<Issuance> {
    tx.change(
        "cancelIssuance",
        before,
        Issuance {
            status: Status::Cancelled,
            skip_reason: None,
            note: Some(reason.to_owned()),
            ..before.clone()
        },
    )
    .await
}

pub async fn void(tx: &Tx, input: VoidIssuanceInput) -> Result<Issuance> {
    let (case, before) = work_on::<Issuance>(
        tx,
        Permission::IssueBenefits,
        (input.issuance_id, "issuanceId"),
        |it| it.case_id,
    )
    .await?;
    let (mut problems, source) = (Problems::default(), before.id.reference());
    let reason = problems.note("reason", &input.reason);
    if !before.is_live() {
        problems.keep::<()>(Err(wrong_status("issuanceId", before.status, "voided")))?;
    }
    let replacements = unscoped::<Issuance>()
        .filter(issuance::Column::ParentId.eq(before.id))
        .all(tx.db())
        .await?;
    let claimed: Cents = recovery::claimed(tx.db(), &case, before.program)
        .await?
        .into_iter()
        .filter(|(month, _)| *month == before.month)
        .map(|(_, amount)| amount)
        .sum();
    if replacements.iter().any(Issuance::is_live)
        || claimed.is_positive() && before.determination_id.is_some()
    {
        problems.add(
            ErrorCode::InvalidTransition,
            "issuanceId",
            "it has been replaced, or its month has an overissuance; void that first",
        );
    }
    problems.finish()?;
    match before.method {
        None => return cancel(tx, &before, &reason).await,
        Some(IssuanceMethod::Ebt) => ebt::withdraw(tx, source, "issuanceId").await?,
        Some(_) => warrants::stop(tx, source, "issuanceId", &reason).await?,
    }
    let entry =
        before.entry(Reference { kind: "IssuanceVoid".into(), number: before.id.0 }, tx.today());
    ledger::post(
        tx,
        vec![ledger::Entry {
            debits: entry.credits.clone(),
            credits: entry.debits.clone(),
            ..entry
        }],
    )
    .await?;
    recovery::give_back(tx, &before).await?;
    tx.change(
        "voidIssuance",
        &before,
        Issuance {
            status: Status::Voided,
            voided_on: Some(tx.today()),
            note: Some(reason),
            ..before.clone()
        },
    )
    .await
}
