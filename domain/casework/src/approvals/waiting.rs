//! The tasks and journal entries that go with a case's approval. A payer has neither.

use super::{Approval, ApprovalStatus};
use crate::journal::{JournalEntry, JournalEvent};
use crate::prelude::*;
use crate::tasks::task_type::SystemType;
use crate::tasks::{self, Assignee, NewTask, TaskStatus};

const DUE_BUSINESS_DAYS: u16 = 10;

/// Closes the task of the last wait, and opens the one that the status now calls for.
pub(super) async fn follow(tx: &Tx, county: &County, approval: &Approval) -> Result<()> {
    let Some(case_id) = approval.case_id else { return Ok(()) };
    let (db, record) = (tx.db(), approval.id.reference());
    let is_moot = matches!(approval.status, ApprovalStatus::AwaitingL1 | ApprovalStatus::Withdrawn);
    let closed = if is_moot { TaskStatus::Void } else { TaskStatus::Completed };
    let why = format!("The request is now {}.", approval.status);
    tasks::close_for(tx, county, (record.clone(), TaskCategory::Approval), closed, &why).await?;
    let (kind, lead, assignee) = match approval.status {
        ApprovalStatus::AwaitingL1 => {
            (SystemType::FirstApproval, "Decide", above(db, approval, approval.requester_id).await?)
        }
        ApprovalStatus::AwaitingL2 => (
            SystemType::SecondApproval,
            "Decide",
            above(db, approval, approval.first_approver_id).await?,
        ),
        ApprovalStatus::Disapproved => (
            SystemType::Disapproved,
            "Disapproved",
            Assignee::position(db, approval.requester_id).await?,
        ),
        _ => return Ok(()),
    };
    let (lead, assignee) = match (assignee, Assignee::position(db, approval.requester_id).await?) {
        (Some(assignee), _) => (lead, assignee),
        (None, Some(requester)) => ("Find someone to decide", requester),
        (None, None) => return Ok(()),
    };
    let task = NewTask {
        task_type: kind.of(tx, county.id).await?,
        sub_type: None,
        case_id: Some(case_id),
        programs: Vec::new(),
        record: Some(record),
        text: format!("{lead}: {}", approval.summary),
        received_on: county.today,
        due_on: county.business_days_after(county.today, DUE_BUSINESS_DAYS)?,
        assignee,
    };
    task.open(tx, county).await.map(drop)
}

/// A worker's supervisor, or else their office's bank or position that takes approvals.
async fn above(
    db: &Connection,
    approval: &Approval,
    worker: Option<WorkerId>,
) -> Result<Option<Assignee>> {
    let worker = read_optional::<Worker>(db, worker).await?;
    let office = worker.as_ref().map_or(approval.organization_id, |worker| worker.organization_id);
    if let Some(supervisor) =
        Assignee::position(db, worker.and_then(|worker| worker.supervisor_id)).await?
    {
        return Ok(Some(supervisor));
    }
    Assignee::anyone(db, office, TaskCategory::Approval).await
}

pub(super) async fn journal(tx: &Tx, county: &County, approval: &Approval) -> Result<()> {
    let Some(case) = read_optional::<Case>(tx.db(), approval.case_id).await? else { return Ok(()) };
    let outcome = match approval.status {
        ApprovalStatus::AwaitingL2 => "approved at the first level",
        ApprovalStatus::Approved => "approved",
        _ => "disapproved",
    };
    let comment = approval.history.last().and_then(|step| step.comment.as_deref());
    let short_text = format!("{} request {outcome}", approval.subject);
    let entry =
        JournalEntry::automatic(tx, county, &case, JournalEvent::ApprovalDecided, short_text);
    entry
        .saying(
            format!("{}\n{}", approval.summary, comment.unwrap_or_default()).trim_end().to_owned(),
        )
        .write(tx)
        .await
        .map(drop)
}
