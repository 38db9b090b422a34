//! After its window, a visit changes only as far as its payer has unlocked it.

use almoner_core::prelude::*;

use super::unlock_request::Column;
use super::{UnlockField, UnlockRequest, UnlockRequestId, UnlockStatus, capacity, locked};
use crate::policy::EVV_UNLOCK_DAYS;
use crate::profiles::{ServiceAuthorization, ServiceAuthorizationId};
use crate::verification::locks_on;
use crate::visits::{Visit, VisitId};

pub(crate) async fn check_window(tx: &Tx, visit: &Visit, fields: &[UnlockField]) -> Result<()> {
    let today = tx.now().date_in(visit.zone()?);
    let Some(locked_on) = visit.locks_on.filter(|day| *day <= today) else { return Ok(()) };
    let is_new = fields == [UnlockField::Entry];
    let approved = unscoped::<UnlockRequest>()
        .filter(Column::RecipientId.eq(visit.recipient_id))
        .filter(Column::OrganizationId.eq(visit.organization_id))
        .filter(Column::ServiceDate.eq(visit.service_date))
        .filter(Column::Status.eq(UnlockStatus::Approved))
        .filter(Column::ExpiresOn.gte(today))
        .filter(if is_new { Column::VisitId.is_null() } else { Column::VisitId.eq(visit.id) });
    let approved = approved.all(tx.db()).await?;
    let is_open = |field: &&UnlockField| {
        approved
            .iter()
            .any(|unlock| **field == UnlockField::Reasons || unlock.opens.contains(field))
    };
    let closed: Vec<_> =
        fields.iter().filter(|field| !is_open(field)).map(ToString::to_string).collect();
    if closed.is_empty() {
        return Ok(());
    }
    let message = format!(
        "visits of {} locked on {locked_on}; use requestUnlock to ask the payer to open {}",
        visit.service_date,
        closed.join(", ")
    );
    Err(refuse(ErrorCode::VisitLocked, "", message))
}

/// A request to change, or to enter, a visit whose window has closed.
#[derive(Clone, Debug, InputObject)]
pub struct RequestUnlockInput {
    /// The visit. To enter one instead, give `authorizationId` and `serviceDate`.
    pub visit_id: Option<VisitId>,
    /// What is to be changed on it.
    #[graphql(default)]
    pub opens: Vec<UnlockField>,
    /// The authorization that covered a visit which was never recorded.
    pub authorization_id: Option<ServiceAuthorizationId>,
    /// That visit's date.
    pub service_date: Option<Date>,
    /// Why.
    pub reason: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn request_unlock(tx: &Tx, input: RequestUnlockInput) -> Result<UnlockRequest> {
    let (scope, mut problems, mut opens) =
        (tx.may(Permission::MaintainVisits)?, Problems::default(), input.opens);
    let (organization_id, payer_id, employer_id, recipient_id, service_date) =
        match (input.visit_id, input.authorization_id, input.service_date) {
            (Some(id), None, None) => {
                let (visit, _) = locked(tx, id).await?;
                if opens.is_empty() || opens.contains(&UnlockField::Entry) {
                    problems.add(
                        ErrorCode::Required,
                        "opens",
                        "say which of the visit's fields are to be opened",
                    );
                }
                let unpaid = || {
                    refuse(
                        ErrorCode::InvalidInput,
                        "visitId",
                        "it has no payer to ask; record the member's eligibility",
                    )
                };
                let payer = match visit.payer_id {
                    Some(payer) => payer,
                    None => {
                        let member: crate::profiles::Member = scope
                            .get(
                                tx.db(),
                                crate::profiles::MemberId(visit.recipient_id.0),
                                "visitId",
                            )
                            .await?;
                        member.eligibility_on(visit.service_date).ok_or_else(unpaid)?.payer_id
                    }
                };
                (
                    visit.organization_id,
                    payer,
                    visit.employer_id,
                    visit.recipient_id,
                    visit.service_date,
                )
            }
            (None, Some(id), Some(day)) => {
                let given: ServiceAuthorization = scope.get(tx.db(), id, "authorizationId").await?;
                capacity(tx, given.organization_id, given.employer_id).await?;
                if !given.days().contains(day) {
                    problems.invalid("serviceDate", "the authorization does not cover this day");
                }
                opens = vec![UnlockField::Entry];
                (given.organization_id, given.payer_id, given.employer_id, given.recipient_id, day)
            }
            _ => {
                return Err(refuse(
                    ErrorCode::Required,
                    "visitId",
                    "give a visit, or else an authorization and a date",
                ));
            }
        };
    // A day's grace, since the member's zone may be ahead of the server's.
    let locks_on = locks_on(tx.policy().await?, service_date)?;
    if tx.today().plus_days(1) < locks_on {
        problems.add(
            ErrorCode::InvalidTransition,
            "",
            format!("it does not lock until {locks_on}; change it now"),
        );
    }
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;
    opens.sort();
    opens.dedup();
    let request = UnlockRequest {
        id: tx.next_id::<UnlockRequest>().await?,
        organization_id,
        payer_id,
        employer_id,
        recipient_id,
        visit_id: input.visit_id,
        service_date,
        opens: Document(opens),
        reason,
        status: UnlockStatus::Pending,
        requested_by: tx.actor().name().to_owned(),
        requested_at: tx.now(),
        decided_by: None,
        decided_at: None,
        comment: None,
        expires_on: None,
    };
    Ok(tx.put("requestUnlock", None, request).await?.record)
}

/// A payer's answer to an unlock request.
#[derive(Clone, Debug, InputObject)]
pub struct DecideUnlockInput {
    /// The request.
    pub unlock_request_id: UnlockRequestId,
    /// Whether to open what it asks for.
    pub is_approved: bool,
    /// The last day on which it is open. By default that of the `evv_unlock_days` table.
    pub expires_on: Option<Date>,
    /// Why. A denial needs this.
    pub comment: Option<String>,
}

/// Locks a request that the caller, as its payer, means to decide.
pub async fn unlock_to_decide(tx: &Tx, id: UnlockRequestId) -> Result<UnlockRequest> {
    let scope = tx.may(Permission::DecideUnlocks)?;
    let request: UnlockRequest = tx.edit(scope, id, "unlockRequestId").await?;
    match scope.covers(request.payer_id.organization()) {
        true => Ok(request),
        false => Err(Error::Forbidden(Permission::DecideUnlocks)),
    }
}

/// Records the last word of the request's approval.
pub async fn settle_unlock(
    tx: &Tx,
    before: &UnlockRequest,
    input: DecideUnlockInput,
) -> Result<UnlockRequest> {
    let mut problems = Problems::default();
    if input.expires_on.is_some_and(|day| day < tx.today()) {
        problems.invalid("expiresOn", "this day has passed; give today or later");
    }
    let comment = problems.optional_note("comment", input.comment.as_deref());
    problems.finish()?;
    let usual =
        tx.today().plus_days(tx.policy().await?.get(&EVV_UNLOCK_DAYS, tx.today())?.value.into());
    let decided = UnlockRequest {
        status: if input.is_approved { UnlockStatus::Approved } else { UnlockStatus::Denied },
        decided_by: Some(tx.actor().name().to_owned()),
        decided_at: Some(tx.now()),
        comment,
        expires_on: input.is_approved.then_some(input.expires_on.unwrap_or(usual)),
        ..before.clone()
    };
    tx.change("decideUnlock", before, decided).await
}
