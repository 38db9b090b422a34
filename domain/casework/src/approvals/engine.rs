//! Opening and deciding a request, whatever it is for.

use super::approval::Column;
use super::{Approval, ApprovalLevel, ApprovalStatus, ApprovalSubject, delegation, waiting};
use crate::prelude::*;

/// Something to be approved. The caller has checked the permission to ask.
pub struct Request {
    pub subject: ApprovalSubject,
    /// Whose staff decide it.
    pub organization_id: OrganizationId,
    pub requesting_id: OrganizationId,
    pub record: Option<Reference>,
    pub case_id: Option<CaseId>,
    pub summary: String,
    pub amount: Option<Cents>,
}

pub fn open(tx: &Tx, request: Request) -> BoxFuture<'_, Result<Approval>> {
    Box::pin(async move {
        let Request { subject, organization_id, requesting_id, record, case_id, summary, amount } =
            request;
        let county = County::of(tx, organization_id).await?;
        let level = county.settings.level_for(subject);
        let is_approver = tx.actor().scope(Permission::ApproveFirstLevel).covers(organization_id);
        let status = match (level, subject) {
            (ApprovalLevel::None, ApprovalSubject::AuxiliaryPayment) => {
                ApprovalStatus::PendingApproval
            }
            (ApprovalLevel::None, _) => ApprovalStatus::Approved,
            (ApprovalLevel::Level1, ApprovalSubject::IssuanceMethod) if is_approver => {
                ApprovalStatus::Approved
            }
            _ => ApprovalStatus::AwaitingL1,
        };
        let mut approval = Approval {
            id: tx.next_id::<Approval>().await?,
            organization_id,
            requesting_id,
            subject,
            record,
            case_id,
            summary,
            amount,
            level,
            status,
            requested_by: tx.actor().name().to_owned(),
            requester_id: own_position(tx, county.id).await?.map(|worker| worker.id),
            authors: Document(Vec::from_iter(tx.actor().user_id())),
            first_approvers: Document::default(),
            first_approver_id: None,
            history: Document::default(),
        };
        approval.step(tx, status, None, None);
        let approval = add(tx, "requestApproval", approval).await?;
        waiting::follow(tx, &county, &approval).await.map(|()| approval)
    })
}

/// Decides the approval of a record that the caller has locked. `field` is the input that named it.
pub async fn decide_record(
    tx: &Tx,
    (record, field): (Reference, &str),
    is_approved: bool,
    comment: Option<&str>,
) -> Result<Approval> {
    let found = unscoped::<Approval>().filter(Column::Record.eq(record)).one(tx.db()).await?;
    decide(tx, found.ok_or_else(|| not_found(field, "approval"))?, field, is_approved, comment)
        .await
}

pub(super) fn decide<'a>(
    tx: &'a Tx,
    before: Approval,
    field: &'a str,
    is_approved: bool,
    comment: Option<&'a str>,
) -> BoxFuture<'a, Result<Approval>> {
    Box::pin(async move {
        if !before.is_waiting() {
            return Err(wrong_status(field, before.status, "decided again"));
        }
        let county = County::of(tx, before.organization_id).await?;
        let (approver, position) = approver(tx, &county, &before, field).await?;
        let mut problems = Problems::default();
        let comment = match is_approved {
            true => problems.optional_note("comment", comment),
            false => Some(problems.note("comment", comment.unwrap_or_default())),
        };
        problems.finish()?;
        let mut after = before.clone();
        let status = match (is_approved, before.status, before.level) {
            (false, ..) => ApprovalStatus::Disapproved,
            (true, ApprovalStatus::AwaitingL1, ApprovalLevel::Level2) => {
                after.first_approvers = Document::set(
                    [tx.actor(), &approver].iter().filter_map(|a| a.user_id()).collect(),
                );
                after.first_approver_id = position.map(|worker| worker.id);
                ApprovalStatus::AwaitingL2
            }
            _ => ApprovalStatus::Approved,
        };
        let on_behalf_of =
            (approver.user_id() != tx.actor().user_id()).then(|| approver.name().to_owned());
        after.step(tx, status, on_behalf_of, comment);
        waiting::journal(tx, &county, &after).await?;
        waiting::follow(tx, &county, &after).await?;
        tx.change("decideApproval", &before, after).await
    })
}

/// Whose right the caller decides by: their own, or that of someone whom they stand in for.
async fn approver(
    tx: &Tx,
    county: &County,
    approval: &Approval,
    field: &str,
) -> Result<(Actor, Option<Worker>)> {
    let (right, colleague) = match (approval.status, approval.subject) {
        (ApprovalStatus::PendingApproval, _) => {
            let may_edit =
                tx.actor().scope(Permission::EditCasework).covers(approval.organization_id);
            return may_edit
                .then(|| (tx.actor().clone(), None))
                .ok_or(Error::Forbidden(Permission::EditCasework));
        }
        (ApprovalStatus::AwaitingL2, _) => {
            (Permission::ApproveSecondLevel, approval.first_approver_id)
        }
        (_, ApprovalSubject::EvvUnlock) => (Permission::DecideUnlocks, None),
        _ => (Permission::ApproveFirstLevel, approval.requester_id),
    };
    let is_party = |actor: &Actor| {
        actor.user_id().is_some_and(|id| {
            approval.authors.contains(&id) || approval.first_approvers.contains(&id)
        })
    };
    let own = || {
        refuse(
            ErrorCode::SelfApproval,
            field,
            "whoever asks, edits or has approved cannot approve; someone else must",
        )
    };
    if is_party(tx.actor()) {
        return Err(own());
    }
    let colleague = read_optional::<Worker>(tx.db(), colleague).await?;
    let mut refusal = Error::Forbidden(right);
    for actor in [vec![tx.actor().clone()], delegation::principals(tx).await?].concat() {
        if !actor.scope(right).covers(approval.organization_id) {
            continue;
        }
        let position = position_of(tx.db(), actor.user_id(), county.id).await?;
        let is_second = right == Permission::ApproveSecondLevel;
        let group = |worker: &Worker| {
            (
                worker.organization_id,
                if is_second { worker.section.clone() } else { worker.unit.clone() },
            )
        };
        if is_party(&actor) {
            refusal = own();
        } else if colleague
            .as_ref()
            .is_none_or(|colleague| position.as_ref().map(group) == Some(group(colleague)))
        {
            return Ok((actor, position));
        } else {
            let whose =
                if is_second { "the first approver's section" } else { "the requester's unit" };
            refusal = refuse(
                ErrorCode::WrongApprover,
                field,
                format!("it is decided in {whose} and office, or by their delegate"),
            );
        }
    }
    Err(refusal)
}
