//! Asking for a decision, and carrying it out when its approval is settled.

use almoner_casework::approvals::{self, Approval, ApprovalStatus, ApprovalSubject, Request};
use almoner_casework::transfers;
use futures::future::BoxFuture;

use super::decision::Column;
use super::policy::NOTICE_EXEMPTIONS;
use super::prelude::*;
use super::rules::deadlines;
use super::{authorizing, closing, staffing};

/// For a notice that is dated today.
pub(super) fn require_notice(
    policy: &Policy,
    today: Date,
    (effective_on, field): (Date, &str),
    reason: Option<ClosingReason>,
) -> Result<()> {
    let earliest = deadlines::earliest_adverse(policy, today)?;
    if effective_on >= earliest || is_exempt(policy, today, reason)? {
        return Ok(());
    }
    let message = format!(
        "this takes something away on {effective_on}, but a notice dated today allows {earliest} at the earliest; ask for that day or later"
    );
    Err(refuse(ErrorCode::NoticeTooLate, field, message))
}

pub(super) fn is_exempt(
    policy: &Policy,
    today: Date,
    reason: Option<ClosingReason>,
) -> Result<bool> {
    let exempt = policy.get(&NOTICE_EXEMPTIONS, today)?.value.0;
    Ok(reason.is_some_and(|reason| exempt.contains(&reason)))
}

/// Sends a decision that has been checked for approval. Its case is locked.
pub(super) fn request<'a>(
    tx: &'a Tx,
    file: &'a CaseFile,
    decision: CaseDecision,
    summary: String,
) -> BoxFuture<'a, Result<CaseDecision>> {
    Box::pin(async move {
        let subject = match decision.kind {
            DecisionKind::Authorization => ApprovalSubject::IhssAuthorization,
            DecisionKind::Reassessment | DecisionKind::Recalculation => {
                ApprovalSubject::IhssReassessment
            }
            DecisionKind::Denial => ApprovalSubject::IhssDenial,
            DecisionKind::Withdrawal => ApprovalSubject::IhssWithdrawal,
            DecisionKind::Termination => ApprovalSubject::IhssTermination,
            DecisionKind::Transfer => ApprovalSubject::IhssTransfer,
            DecisionKind::ProviderTermination => ApprovalSubject::IhssProviderTermination,
        };
        let waiting = unscoped::<CaseDecision>()
            .filter(Column::CaseId.eq(decision.case_id))
            .filter(Column::Status.eq(DecisionStatus::Pending));
        if waiting.all(tx.db()).await?.iter().any(|other| {
            (other.kind, other.assignment_id) == (decision.kind, decision.assignment_id)
        }) {
            let message = format!(
                "a {} is already waiting for approval; have it decided, or withdraw it",
                decision.kind
            );
            return Err(refuse(ErrorCode::RequestAlreadyPending, "", message));
        }
        let (id, organization_id) = (tx.next_id::<CaseDecision>().await?, decision.organization_id);
        let event = file.event(CaseEventKind::ReviewRequested, tx.today(), summary.clone());
        let request = Request {
            subject,
            organization_id,
            requesting_id: organization_id,
            record: Some(id.reference()),
            case_id: Some(decision.case_id),
            summary,
            amount: None,
        };
        let approval = approvals::open(tx, request).await?;
        let decision = add(
            tx,
            "requestCaseDecision",
            CaseDecision { id, approval_id: Some(approval.id), ..decision },
        )
        .await?;
        match approval.is_waiting() {
            true => events::raise(tx, vec![event]).await.map(|()| decision),
            false => conclude(tx, file, decision, &approval).await,
        }
    })
}

/// Carries out, or drops, what an approval that has just been settled was asked for.
pub async fn settle(tx: &Tx, approval: &Approval) -> Result<()> {
    let Some(id) = approval.record.as_ref().and_then(Reference::key::<CaseDecisionId>) else {
        return Ok(());
    };
    let decision: CaseDecision = read(tx.db(), id).await?;
    if decision.kind == DecisionKind::Termination {
        transfers::take_turn(tx).await?;
    }
    if let Some(id) = decision.assessment_id.filter(|_| approval.status == ApprovalStatus::Approved)
        && read::<Assessment>(tx.db(), id).await?.assessor == tx.actor().name()
    {
        return Err(refuse(
            ErrorCode::SelfApproval,
            "approvalId",
            "you made this assessment; someone else must approve it",
        ));
    }
    let file = CaseFile::locked(tx, decision.case_id).await?;
    let decision = conclude(tx, &file, decision, approval).await?;
    if decision.status == DecisionStatus::Withdrawn {
        return Ok(());
    }
    let note = format!("{}: {}", decision.status, approval.summary);
    events::raise(tx, vec![file.event(CaseEventKind::ReviewDecided, tx.today(), note)]).await
}

/// Each kind is checked again, since the case and the date have moved on since it was asked for.
fn conclude<'a>(
    tx: &'a Tx,
    file: &'a CaseFile,
    before: CaseDecision,
    approval: &'a Approval,
) -> BoxFuture<'a, Result<CaseDecision>> {
    Box::pin(async move {
        let status = match approval.status {
            ApprovalStatus::Approved => DecisionStatus::Approved,
            ApprovalStatus::Withdrawn => DecisionStatus::Withdrawn,
            _ => DecisionStatus::Rejected,
        };
        let mut after = CaseDecision { status, decided_on: Some(tx.today()), ..before.clone() };
        if let Some(id) = before.assessment_id {
            let assessment: Assessment = read(tx.db(), id).await?;
            match status {
                DecisionStatus::Approved => {
                    Box::pin(authorizing::approve(tx, file, assessment, &mut after)).await?
                }
                _ => {
                    drop(assessment.move_to(tx, "returnAssessment", AssessmentStatus::Draft).await?)
                }
            }
        } else if status == DecisionStatus::Approved {
            match before.kind {
                DecisionKind::Denial | DecisionKind::Withdrawal => {
                    Box::pin(closing::refuse_application(tx, file, &mut after)).await?
                }
                DecisionKind::Termination => {
                    Box::pin(closing::terminate(tx, file, &mut after)).await?
                }
                DecisionKind::ProviderTermination => {
                    Box::pin(staffing::end_assignment(tx, &after)).await?
                }
                // An approved transfer waits for `sendTransfer`, which has the packet.
                _ => {}
            }
        }
        tx.change("settleCaseDecision", &before, after).await
    })
}
