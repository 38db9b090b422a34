//! What becomes of a warrant: cashed, replaced, voided or stale.

use almoner_core::prelude::*;

use super::{Column, Disbursement, DisbursementId, DisbursementStatus as Status, PaymentMethod};
use crate::policy::{WARRANT_MAIL_DAYS, WARRANT_MONTHS};

/// A warrant that the bank has paid.
#[derive(Clone, Debug, InputObject)]
pub struct ClearWarrantInput {
    /// The warrant.
    pub disbursement_id: DisbursementId,
    /// When it was paid.
    pub cleared_on: Date,
}

/// A warrant that is lost, destroyed or stale. Its replacement repeats the net pay, and is no new wage.
#[derive(Clone, Debug, InputObject)]
pub struct ReplaceWarrantInput {
    /// The warrant.
    pub disbursement_id: DisbursementId,
    /// Why.
    pub reason: String,
    /// Replace it although it may still be in the mail.
    #[graphql(default)]
    pub ignore_warnings: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A payee's claim that someone else cashed their warrant.
#[derive(Clone, Debug, InputObject)]
pub struct RecordForgeryClaimInput {
    /// The cleared warrant.
    pub disbursement_id: DisbursementId,
}

async fn locked(tx: &Tx, id: DisbursementId) -> Result<Disbursement> {
    let found: Disbursement =
        tx.edit(tx.may(Permission::ManagePayments)?, id, "disbursementId").await?;
    match found.method {
        PaymentMethod::Warrant => Ok(found),
        PaymentMethod::DirectDeposit => Err(refuse(
            ErrorCode::InvalidInput,
            "disbursementId",
            "this is a deposit; give a warrant",
        )),
    }
}

fn cannot(field: &str, warrant: &Disbursement, step: &str) -> Error {
    refuse(
        ErrorCode::InvalidTransition,
        field,
        format!("the {} is {}, so it cannot be {step}", warrant.method, warrant.status),
    )
}

pub async fn clear(tx: &Tx, input: ClearWarrantInput) -> Result<Disbursement> {
    Ok(save_clearing(tx, input).await?.record)
}

pub(crate) async fn save_clearing(
    tx: &Tx,
    input: ClearWarrantInput,
) -> Result<Saved<Disbursement>> {
    let before = locked(tx, input.disbursement_id).await?;
    if before.status == Status::Voided {
        let message = "this warrant was voided, so the bank should not have paid it; take that up with the bank";
        return Err(refuse(ErrorCode::InvalidTransition, "disbursementId", message));
    }
    if !(before.issued_on..=tx.today()).contains(&input.cleared_on) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "clearedOn",
            format!("give a day from its date, {}, to today", before.issued_on),
        ));
    }
    let after = Disbursement {
        status: Status::Cleared,
        cleared_on: Some(input.cleared_on),
        ..before.clone()
    };
    tx.put("clearWarrant", Some(&before), after).await
}

pub async fn replace(tx: &Tx, input: ReplaceWarrantInput) -> Result<Disbursement> {
    let (old, mut problems) = (locked(tx, input.disbursement_id).await?, Problems::default());
    crate::refuse_own(tx, old.payee_id, "disbursementId")?;
    let reason = problems.text("reason", &input.reason);
    problems.keep(require_uncashed(&old, "disbursementId", "replaced"))?;
    let days = tx.policy().await?.get(&WARRANT_MAIL_DAYS, tx.today())?.value;
    if old.status == Status::Issued
        && tx.today() <= old.issued_on.plus_days(days.into())
        && !input.ignore_warnings
    {
        let message = format!(
            "it is dated {} and may still be in the mail; wait, or set ignoreWarnings",
            old.issued_on
        );
        problems.add(ErrorCode::Warning, "disbursementId", message);
    }
    problems.finish()?;
    tx.change(
        "replaceWarrant",
        &old,
        Disbursement { status: Status::Voided, return_reason: Some(reason), ..old.clone() },
    )
    .await?;
    super::reissue(tx, old).await
}

fn require_uncashed(sent: &Disbursement, field: &str, step: &str) -> Result<()> {
    match (sent.method, sent.status) {
        (PaymentMethod::Warrant, Status::Issued | Status::Stale) => Ok(()),
        (PaymentMethod::Warrant, Status::Cleared) => Err(refuse(
            ErrorCode::WarrantCashed,
            field,
            format!("the warrant has been cashed, so it cannot be {step}"),
        )),
        _ => Err(cannot(field, sent, step)),
    }
}

/// Stops the warrant of a payment that is being voided. Money that has gone cannot be stopped.
pub async fn stop(tx: &Tx, source: Reference, field: &str, reason: &str) -> Result<()> {
    let standing = unscoped::<Disbursement>()
        .filter(Column::Source.eq(source))
        .filter(Column::Status.is_not_in([Status::Returned, Status::Voided]));
    for before in standing.lock_exclusive().all(tx.db()).await? {
        require_uncashed(&before, field, "voided")?;
        let after = Disbursement {
            status: Status::Voided,
            return_reason: Some(reason.to_owned()),
            ..before.clone()
        };
        tx.change("voidWarrant", &before, after).await?;
    }
    Ok(())
}

pub async fn record_forgery_claim(tx: &Tx, input: RecordForgeryClaimInput) -> Result<Disbursement> {
    let before = locked(tx, input.disbursement_id).await?;
    if before.status != Status::Cleared {
        return Err(cannot("disbursementId", &before, "claimed as forged"));
    }
    let forgery_claimed_on = before.forgery_claimed_on.or(Some(tx.today()));
    tx.change("recordForgeryClaim", &before, Disbursement { forgery_claimed_on, ..before.clone() })
        .await
}

/// The money is still owed, and a replacement pays it.
pub async fn mark_stale(tx: &Tx) -> Result<()> {
    let months =
        chrono::Months::new(tx.policy().await?.get(&WARRANT_MONTHS, tx.today())?.value.into());
    let old = unscoped::<Disbursement>()
        .filter(Column::Method.eq(PaymentMethod::Warrant))
        .filter(Column::Status.eq(Status::Issued))
        .filter(Column::IssuedOn.lt(Date(tx.today().0 - months)));
    let mut warrants = old.order_by_asc(Column::Id).lock_exclusive().all(tx.db()).await?;
    for warrant in &mut warrants {
        warrant.status = Status::Stale;
        tx.audit("markWarrantStale", warrant);
    }
    tx.save_all(&warrants).await
}
