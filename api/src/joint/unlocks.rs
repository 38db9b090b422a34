//! An EVV unlock request goes through the approval engine, at the level that its payer has set.

use almoner_casework::approvals::{self, ApprovalStatus, ApprovalSubject, Request};
use almoner_core::prelude::*;
use almoner_evv::maintenance::{self, DecideUnlockInput, RequestUnlockInput, UnlockRequest};

pub async fn request(tx: &Tx, input: RequestUnlockInput) -> Result<UnlockRequest> {
    let unlock = maintenance::request_unlock(tx, input).await?;
    let request = Request {
        subject: ApprovalSubject::EvvUnlock,
        organization_id: unlock.payer_id.organization(),
        requesting_id: unlock.organization_id,
        record: Some(unlock.id.reference()),
        case_id: None,
        summary: format!("Unlock a visit of {}.", unlock.service_date),
        amount: None,
    };
    if approvals::open(tx, request).await?.is_waiting() {
        return Ok(unlock);
    }
    let comment = Some("The payer asks for no approval.".into());
    let at_once = DecideUnlockInput {
        unlock_request_id: unlock.id,
        is_approved: true,
        expires_on: None,
        comment,
    };
    maintenance::settle_unlock(tx, &unlock, at_once).await
}

/// After the first of two approvals, the request is still pending.
pub async fn decide(tx: &Tx, input: DecideUnlockInput) -> Result<UnlockRequest> {
    let unlock = maintenance::unlock_to_decide(tx, input.unlock_request_id).await?;
    let record = (unlock.id.reference(), "unlockRequestId");
    let approval =
        approvals::decide_record(tx, record, input.is_approved, input.comment.as_deref());
    match approval.await?.status {
        ApprovalStatus::AwaitingL2 => Ok(unlock),
        _ => maintenance::settle_unlock(tx, &unlock, input).await,
    }
}
