//! Taking a payment back, and putting its record right.

use almoner_payments::disbursements::warrants::stop;

use super::line::SupportLineStatus;
use super::{
    SupportLine, SupportLineId, SupportMethod as Method, SupportPayment, SupportPaymentId,
    SupportStatus as Status, SupportTransaction, SupportTransactionKind, counter, overpayments,
    warrants,
};
use crate::prelude::*;
use crate::sites::{Duty, Site};

/// A payment that is queued, prepared, or back on the day of its handover. Its lines can be paid
/// again.
#[derive(Clone, Debug, InputObject)]
pub struct WithdrawSupportPaymentInput {
    /// The payment.
    pub support_payment_id: SupportPaymentId,
    /// Why.
    pub reason: String,
}

/// An uncashed warrant or check that Fiscal has in hand. This cannot be undone.
#[derive(Clone, Debug, InputObject)]
pub struct CancelSupportPaymentInput {
    /// The payment.
    pub support_payment_id: SupportPaymentId,
    /// The number on it.
    pub number: String,
    /// The amount on it.
    pub amount: Cents,
    /// Why.
    pub reason: String,
    /// Whether a new warrant is queued for the same amount. The result is then the new one.
    #[graphql(default)]
    pub is_reissued: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A site's check that the bank has paid.
#[derive(Clone, Debug, InputObject)]
pub struct RecordCheckCashedInput {
    /// The check.
    pub support_payment_id: SupportPaymentId,
    /// When.
    pub cashed_on: Date,
}

/// Fiscal's correction to what a posted line cost. No money moves.
#[derive(Clone, Debug, InputObject)]
pub struct AdjustSupportLineInput {
    /// The line.
    pub support_line_id: SupportLineId,
    /// What to take off, as a negative amount, or to put back.
    pub amount: Cents,
    /// Why.
    pub reason: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

fn reason(text: &str) -> Result<String> {
    let mut problems = Problems::default();
    let reason = problems.note("reason", text);
    problems.finish().map(|()| reason)
}

async fn reverse(tx: &Tx, it: &SupportPayment, reason: &str) -> Result<()> {
    for line in it.lines(tx.db()).await? {
        if overpayments::claimed(tx.db(), &line).await?.is_positive() {
            return Err(refuse(
                ErrorCode::InvalidTransition,
                "supportPaymentId",
                "it has an overpayment; void that recovery account first",
            ));
        }
    }
    it.reverse(tx, reason).await
}

pub async fn withdraw(tx: &Tx, input: WithdrawSupportPaymentInput) -> Result<SupportPayment> {
    let before =
        SupportPayment::to_edit(tx, Permission::WorkSupport, input.support_payment_id).await?;
    let duty = if before.method.is_central() { Duty::Authorize } else { Duty::Clerk };
    let (site, reason) = (Site::for_duty(tx, before.site_id, duty).await?, reason(&input.reason)?);
    let today = County::of(tx, before.county_id).await?.today;
    let is_back_today = !before.method.is_central() && before.issued_on == Some(today);
    let status = match before.status {
        Status::Queued => Status::Cancelled,
        Status::Prepared | Status::Signed => Status::NonIssue,
        Status::Issued if is_back_today => Status::NonIssue,
        Status::Posted if is_back_today => {
            reverse(tx, &before, &reason).await.map(|()| Status::Void)?
        }
        _ => return Err(before.cannot("withdrawn; Fiscal cancels or adjusts it")),
    };
    let site = counter::move_stock(tx, &site, &before, 1).await?;
    if is_back_today && before.method == Method::Cash {
        site.claim(tx, Cents::ZERO - before.amount).await?;
    }
    before.mark_lines(tx, SupportLineStatus::Unpaid).await?;
    tx.change("withdrawSupportPayment", &before, before.step(tx, status, Some(reason))).await
}

pub async fn cancel(tx: &Tx, input: CancelSupportPaymentInput) -> Result<SupportPayment> {
    let (before, reason) = (
        SupportPayment::to_edit(tx, Permission::ManageSites, input.support_payment_id).await?,
        reason(&input.reason)?,
    );
    let (status, number) = match (before.method, before.status) {
        (_, Status::Cashed) => {
            return Err(refuse(
                ErrorCode::WarrantCashed,
                "supportPaymentId",
                "it has been cashed, so it cannot be cancelled",
            ));
        }
        (Method::Warrant, Status::Issued | Status::Held | Status::Mailed) => (
            Status::Cancelled,
            warrants::standing(tx.db(), &before).await?.and_then(|it| it.warrant_number),
        ),
        (Method::Check, Status::Posted | Status::Expired) if !input.is_reissued => {
            (Status::Void, before.number.clone())
        }
        _ => return Err(before.cannot(if input.is_reissued { "reissued" } else { "cancelled" })),
    };
    let bare = |number: &str| number.trim().trim_start_matches('0').to_owned();
    if number.as_deref().map(bare) != Some(bare(&input.number)) || input.amount != before.amount {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "number",
            "the number and amount are not this payment's; read them again",
        ));
    }
    stop(tx, before.id.reference(), "supportPaymentId", &reason).await?;
    reverse(tx, &before, &reason).await?;
    let after =
        tx.change("cancelSupportPayment", &before, before.step(tx, status, Some(reason))).await?;
    if !input.is_reissued {
        return after.mark_lines(tx, SupportLineStatus::Cancelled).await.map(|()| after);
    }
    let new = SupportPayment::new(
        tx,
        &County::of(tx, after.county_id).await?,
        &after.lines(tx.db()).await?,
    )
    .await?;
    let new = add(
        tx,
        "cancelSupportPayment",
        SupportPayment { reissue_of_id: Some(after.id), ..new.step(tx, Status::Queued, None) },
    )
    .await?;
    new.mark_lines(tx, SupportLineStatus::InPayment).await.map(|()| new)
}

pub async fn record_cashed(tx: &Tx, input: RecordCheckCashedInput) -> Result<SupportPayment> {
    let before =
        SupportPayment::to_edit(tx, Permission::ManageSites, input.support_payment_id).await?;
    let days = before
        .issued_on
        .zip(before.expires_on)
        .filter(|_| matches!(before.status, Status::Posted | Status::Expired));
    let (first, last) = days
        .map(|(first, last)| (first, last.min(tx.today())))
        .ok_or_else(|| before.cannot("recorded as a cashed check"))?;
    if !(first..=last).contains(&input.cashed_on) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "cashedOn",
            format!(
                "it could be cashed from {first} to {last}; take any other day up with the bank"
            ),
        ));
    }
    tx.change(
        "recordCheckCashed",
        &before,
        before.step(tx, Status::Cashed, Some(format!("On {}.", input.cashed_on))),
    )
    .await
}

/// Locks the case of a line that has been paid and posted.
pub(super) async fn posted(
    tx: &Tx,
    permission: Permission,
    id: SupportLineId,
) -> Result<(Case, SupportLine, SupportPayment)> {
    let (case, line) =
        work_on::<SupportLine>(tx, permission, (id, "supportLineId"), |it| it.case_id).await?;
    almoner_payments::refuse_own(tx, line.person_id, "supportLineId")?;
    let payment = read_optional::<SupportPayment>(tx.db(), line.payment_id)
        .await?
        .filter(|it| line.status == SupportLineStatus::Paid && it.posted_on.is_some());
    let payment = payment.ok_or_else(|| {
        refuse(ErrorCode::InvalidTransition, "supportLineId", "it has no payment that is posted")
    })?;
    Ok((case, line, payment))
}

pub async fn adjust(tx: &Tx, input: AdjustSupportLineInput) -> Result<SupportTransaction> {
    let (_, line, payment) = posted(tx, Permission::ManageSites, input.support_line_id).await?;
    let paid = payment.paid(tx.db(), &line).await?;
    let (least, most) = (overpayments::claimed(tx.db(), &line).await? - paid, line.amount - paid);
    if input.amount == Cents::ZERO || !(least..=most).contains(&input.amount) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "amount",
            format!(
                "give an amount from {least} to {most} that is not zero; a line never costs more than was paid"
            ),
        ));
    }
    payment
        .post_line(
            tx,
            &line,
            (SupportTransactionKind::Adjustment, input.amount),
            Some(reason(&input.reason)?),
        )
        .await
}
