//! A worker's requests on a case.

use super::*;
use crate::prelude::*;

/// Something on a case for another person to approve.
#[derive(Clone, Debug, InputObject)]
pub struct RequestApprovalInput {
    /// The case.
    pub case_id: CaseId,
    /// What kind of thing it is.
    pub subject: ApprovalSubject,
    /// What is asked.
    pub summary: String,
    /// How much, if it is money.
    pub amount: Option<Cents>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A change to a request that is waiting. It goes back to the first approver.
#[derive(Clone, Debug, InputObject)]
pub struct EditApprovalInput {
    /// The request.
    pub approval_id: ApprovalId,
    /// What is now asked.
    pub summary: String,
    /// How much, if it is money.
    pub amount: Option<Cents>,
}

/// An approver's answer.
#[derive(Clone, Debug, InputObject)]
pub struct DecideApprovalInput {
    /// The request.
    pub approval_id: ApprovalId,
    /// Whether it is approved.
    pub is_approved: bool,
    /// Why. A disapproval needs this.
    pub comment: Option<String>,
    /// Refuse unless its `history` still has this many steps, as when it was read.
    pub expected_steps: Option<i32>,
}

/// A request that is no longer wanted.
#[derive(Clone, Debug, InputObject)]
pub struct WithdrawApprovalInput {
    /// The request.
    pub approval_id: ApprovalId,
    /// Why.
    pub reason: String,
}

fn checked(summary: &str, amount: Option<Cents>) -> Result<String> {
    let mut problems = Problems::default();
    if amount.is_some_and(|amount| !amount.is_positive()) {
        problems.invalid("amount", "give an amount above zero, or none");
    }
    let summary = problems.note("summary", summary);
    problems.finish().map(|()| summary)
}

fn unlocks_elsewhere(field: &str) -> Error {
    refuse(ErrorCode::InvalidInput, field, "use requestUnlock and decideUnlock for an unlock")
}

pub async fn request(tx: &Tx, input: RequestApprovalInput) -> Result<Approval> {
    let case = work_case(tx, input.case_id).await?;
    if input.subject == ApprovalSubject::EvvUnlock {
        return Err(unlocks_elsewhere("subject"));
    }
    if input.subject.has_record() {
        let message = format!(
            "{} is asked for by its own mutation, which makes the record to approve",
            input.subject
        );
        return Err(refuse(ErrorCode::InvalidInput, "subject", message));
    }
    let request = Request {
        subject: input.subject,
        organization_id: case.organization_id,
        requesting_id: case.organization_id,
        record: None,
        case_id: Some(case.id),
        summary: checked(&input.summary, input.amount)?,
        amount: input.amount,
    };
    open(tx, request).await
}

async fn locked(tx: &Tx, permission: Permission, id: ApprovalId) -> Result<Approval> {
    let approval: Approval = tx.edit(tx.may(permission)?, id, "approvalId").await?;
    match approval.subject {
        ApprovalSubject::EvvUnlock => Err(unlocks_elsewhere("approvalId")),
        _ if !approval.is_waiting() => Err(wrong_status("approvalId", approval.status, "changed")),
        _ => Ok(approval),
    }
}

pub async fn decide(tx: &Tx, input: DecideApprovalInput) -> Result<Approval> {
    let approval = locked(tx, Permission::ReadApprovals, input.approval_id).await?;
    if input.expected_steps.is_some_and(|steps| steps as usize != approval.history.len()) {
        return Err(refuse(
            ErrorCode::VersionConflict,
            "expectedSteps",
            "the request has changed; read it again",
        ));
    }
    engine::decide(tx, approval, "approvalId", input.is_approved, input.comment.as_deref()).await
}

pub async fn edit(tx: &Tx, input: EditApprovalInput) -> Result<Approval> {
    let before = locked(tx, Permission::EditCasework, input.approval_id).await?;
    if before.record.is_some() {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "approvalId",
            "this approval is of a record; withdraw it, and ask again",
        ));
    }
    let mut after = Approval {
        summary: checked(&input.summary, input.amount)?,
        amount: input.amount,
        authors: Document::set(
            before.authors.iter().copied().chain(tx.actor().user_id()).collect(),
        ),
        first_approvers: Document::default(),
        first_approver_id: None,
        ..before.clone()
    };
    let status = if before.level == ApprovalLevel::None {
        before.status
    } else {
        ApprovalStatus::AwaitingL1
    };
    after.step(tx, status, None, Some("Edited.".into()));
    waiting::follow(tx, &County::of(tx, after.organization_id).await?, &after).await?;
    tx.change("editApproval", &before, after).await
}

pub async fn withdraw(tx: &Tx, input: WithdrawApprovalInput) -> Result<Approval> {
    let (before, mut problems) =
        (locked(tx, Permission::EditCasework, input.approval_id).await?, Problems::default());
    let mut after = before.clone();
    after.step(tx, ApprovalStatus::Withdrawn, None, Some(problems.note("reason", &input.reason)));
    problems.finish()?;
    waiting::follow(tx, &County::of(tx, after.organization_id).await?, &after).await?;
    tx.change("withdrawApproval", &before, after).await
}
