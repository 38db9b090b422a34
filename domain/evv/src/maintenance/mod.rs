//! Correcting, entering and cancelling an agency's visits: who may, with what reason, and until when.

mod entry;
mod maintain;
mod reasons;
pub mod unlock_request;
mod unlocks;

use almoner_core::prelude::*;

pub use entry::{EnterAgencyVisitInput, enter};
pub use maintain::{MaintainVisitInput, cancel, maintain, set_non_evv_time};
pub use reasons::ReasonInput;
pub use unlock_request::{UnlockField, UnlockRequest, UnlockRequestId, UnlockStatus};
pub(crate) use unlocks::check_window;
pub use unlocks::{
    DecideUnlockInput, RequestUnlockInput, request_unlock, settle_unlock, unlock_to_decide,
};

use crate::profiles::{Agency, Employer, EmployerId};
use crate::visits::{Visit, VisitId, VisitStatus};

/// In what capacity someone changes a visit. A payer and the state only read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Capacity {
    Agency,
    Employer,
}

async fn capacity(
    tx: &Tx,
    agency: OrganizationId,
    employer: Option<EmployerId>,
) -> Result<Capacity> {
    let scope = tx.may(Permission::MaintainVisits)?;
    if scope.covers(agency) {
        return Ok(Capacity::Agency);
    }
    let own = employer
        .filter(|id| scope.covers(id.organization()))
        .ok_or(Error::Forbidden(Permission::MaintainVisits))?;
    match scope.get::<Employer>(tx.db(), own, "visitId").await?.maintains_visits {
        true => Ok(Capacity::Employer),
        false => Err(refuse(
            ErrorCode::Forbidden,
            "",
            "only an employer who chose Option 1 on Form 1722 maintains visits; ask your agency",
        )),
    }
}

/// Locks the agency of a live visit that the caller may change.
pub(crate) async fn locked(tx: &Tx, id: VisitId) -> Result<(Visit, Capacity)> {
    let (visit, capacity) = locked_even_if_cancelled(tx, id).await?;
    if visit.status == VisitStatus::Cancelled {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "visitId",
            "the visit is cancelled; enter a new one",
        ));
    }
    Ok((visit, capacity))
}

pub(crate) async fn locked_even_if_cancelled(tx: &Tx, id: VisitId) -> Result<(Visit, Capacity)> {
    let scope = tx.may(Permission::MaintainVisits)?;
    let seen: Visit = scope.get(tx.db(), id, "visitId").await?;
    let not_an_agencys =
        || refuse(ErrorCode::InvalidInput, "visitId", "this is an IHSS visit; use correctVisit");
    tx.lock::<Agency>(&[seen.agency_id().ok_or_else(not_an_agencys)?]).await?;
    let visit: Visit = scope.get(tx.db(), id, "visitId").await?;
    let capacity = capacity(tx, visit.organization_id, visit.employer_id).await?;
    if visit.source.is_partner() {
        let message =
            "this visit came from a vendor's system; correct it there, and it will be sent again";
        return Err(refuse(ErrorCode::InvalidTransition, "visitId", message));
    }
    Ok((visit, capacity))
}
