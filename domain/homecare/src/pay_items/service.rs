use almoner_casework::approvals::{self, Approval, ApprovalStatus, ApprovalSubject, Request};
use almoner_core::calendar::Calendar;
use almoner_core::prelude::*;

use super::{PayItem, PayItemId, PayItemStatus as Status};
use crate::assignments::{self, AssignmentId};
use crate::pay_runs::PayKind;
use crate::period::PayPeriod;
use crate::policy::{LARGE_PAYMENT, SUPPLEMENTAL_DAYS};
use crate::providers::Provider;
use crate::records::{read, refuse_own};
use crate::sick_leave;
use crate::timesheets::{Earning, EarningKind};

/// Wages that no timesheet can pay, such as hours that were worked but cut back. They spend no
/// authorized hours, and earn no overtime unless the amount includes it.
#[derive(Clone, Debug, InputObject)]
pub struct RequestSupplementalPaymentInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// The period in which they were earned.
    pub period: PayPeriod,
    /// Gross pay.
    pub amount: Cents,
    /// The time that it pays for, if any.
    #[graphql(default)]
    pub minutes: Minutes,
    /// Why. The provider sees it.
    pub reason: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Sick leave or a supplemental payment that is due, and should not be paid.
#[derive(Clone, Debug, InputObject)]
pub struct CancelPayItemInput {
    /// The item.
    pub pay_item_id: PayItemId,
    /// Why.
    pub reason: String,
}

pub async fn request_supplemental(
    tx: &Tx,
    input: RequestSupplementalPaymentInput,
) -> Result<PayItem> {
    let (assignment, mut problems) = (
        assignments::locked(tx, tx.may(Permission::ManagePayments)?, input.assignment_id).await?,
        Problems::default(),
    );
    refuse_own(tx, assignment.provider_id.person(), "assignmentId")?;
    let largest = tx.policy().await?.get(&LARGE_PAYMENT, tx.today())?.value;
    if !(Cents(1)..=largest).contains(&input.amount) {
        problems.invalid("amount", format!("give an amount from 0.01 to {largest}"));
    }
    if !input.period.days().overlaps(assignment.days()) || input.period.days().first > tx.today() {
        problems.add(
            ErrorCode::OutsideAssignment,
            "period",
            "give a period of the assignment that has begun",
        );
    }
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;

    let explanation = Explanation::default()
        .concluding(format!("Asked for by {}: {reason}", tx.actor().name()), ())
        .explanation;
    let earning = Earning {
        kind: EarningKind::Supplemental,
        minutes: input.minutes,
        hourly_wage: None,
        week_of: None,
        amount: input.amount,
        explanation,
    };
    let item =
        PayItem::new(tx, PayKind::Supplemental, &assignment, input.period, vec![earning], reason)
            .await?;
    let item = tx
        .put(
            "requestSupplementalPayment",
            None,
            PayItem { status: Status::AwaitingApproval, ..item },
        )
        .await?
        .record;
    let request = Request {
        subject: ApprovalSubject::SupplementalPayment,
        organization_id: item.organization_id,
        requesting_id: item.organization_id,
        record: Some(item.id.reference()),
        case_id: Some(item.case_id),
        summary: format!("Pay {} more for {}. {}", item.gross, item.period, item.reason),
        amount: Some(item.gross),
    };
    settle(tx, &approvals::open(tx, request).await?).await?;
    read(tx.db(), item.id).await
}

/// Follows an approval, if it is a supplemental payment's and has been settled.
pub async fn settle(tx: &Tx, approval: &Approval) -> Result<()> {
    let Some(id) = approval
        .record
        .as_ref()
        .and_then(Reference::key::<PayItemId>)
        .filter(|_| !approval.is_waiting())
    else {
        return Ok(());
    };
    let (before, policy) = (read::<PayItem>(tx.db(), id).await?, tx.policy().await?);
    let after = if approval.status == ApprovalStatus::Approved {
        refuse_own(tx, before.provider_id.person(), "approvalId")?;
        let due_on = Calendar::State.days_after(
            policy,
            tx.today(),
            policy.get(&SUPPLEMENTAL_DAYS, tx.today())?.value,
        )?;
        PayItem { status: Status::Due, due_on: Some(due_on), ..before.clone() }
    } else {
        PayItem { status: Status::Cancelled, ..before.clone() }
    };
    tx.change("settleSupplementalPayment", &before, after).await.map(drop)
}

pub async fn cancel(tx: &Tx, input: CancelPayItemInput) -> Result<PayItem> {
    let seen: PayItem =
        tx.may(Permission::ManagePayments)?.get(tx.db(), input.pay_item_id, "payItemId").await?;
    tx.lock::<Provider>(&[seen.provider_id]).await?;
    let (item, mut problems) = (read::<PayItem>(tx.db(), seen.id).await?, Problems::default());
    if item.status != Status::Due
        || !matches!(item.kind, PayKind::SickLeave | PayKind::Supplemental)
    {
        let message = "only sick leave or a supplemental payment that is due can be cancelled; for an adjustment, correct the timesheet or the wage";
        problems.add(ErrorCode::InvalidTransition, "payItemId", message);
    }
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;
    call_off(tx, item, &reason).await
}

/// The provider is locked.
pub(crate) async fn call_off(tx: &Tx, item: PayItem, reason: &str) -> Result<PayItem> {
    sick_leave::give_back(tx, &item).await?;
    let item = PayItem { status: Status::Cancelled, ..item };
    tx.save(&item).await?;
    tx.log(tx.event("cancelPayItem").about(&item).noting(reason));
    Ok(item)
}
