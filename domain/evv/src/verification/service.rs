use almoner_core::prelude::*;

use super::{Change, locks_on, settle};
use crate::maintenance::{self, UnlockField};
use crate::policy::OPEN_VISIT_ALERT;
use crate::profiles::{Agency, Attendant, Member, generated};
use crate::texas::Submission;
use crate::visits::{
    OVERNIGHT, Service, Visit, VisitId, VisitReason, VisitStatus, reason_options, visit,
};

/// The state's layout lists no values for the place of service, so these are Almoner's.
pub(crate) fn place(is_at_home: bool) -> String {
    if is_at_home { "Member Home" } else { "Community" }.into()
}

pub(crate) async fn new_visit(
    tx: &Tx,
    attendant: &Attendant,
    member: &Member,
    first_at: Instant,
) -> Result<Visit> {
    let (id, parties) = (tx.next_id::<Visit>().await?, (member.id.person(), attendant.person_id));
    let blank = Visit::blank(id, attendant.organization_id, parties, member.zone()?, first_at);
    Ok(Visit {
        number: Some(generated(tx.now(), id.0)),
        attendant_id: Some(attendant.id),
        service: Document(Service { program: Visit::AGENCY_PROGRAM.into(), ..Service::default() }),
        locks_on: Some(locks_on(tx.policy().await?, blank.service_date)?),
        ..blank
    })
}

/// Gives a part of a night its reason code, which is not maintenance.
pub(crate) async fn mark_overnight(tx: &Tx, visit: &mut Visit) -> Result<()> {
    let option = reason_options(tx.policy().await?, visit.service_date, Some(OVERNIGHT))?.pop();
    if let Some(option) =
        option.filter(|_| visit.reasons.iter().all(|reason| reason.number != OVERNIGHT))
    {
        visit.reasons.insert(
            0,
            VisitReason { number: option.number, description: option.description, comment: None },
        );
    }
    Ok(())
}

/// A visit to judge again, after a profile, authorization or schedule was put right.
#[derive(Clone, Debug, InputObject)]
pub struct RecheckVisitInput {
    /// The visit. A rejected one is then sent again.
    pub visit_id: VisitId,
}

pub async fn recheck(tx: &Tx, input: RecheckVisitInput) -> Result<Visit> {
    let (before, _) = maintenance::locked(tx, input.visit_id).await?;
    if matches!(before.submission, Some(Submission::Exported | Submission::Accepted))
        && before.sent_version == Some(before.version)
    {
        let message = "the aggregator has this version; change it with maintainVisit and a reason";
        return Err(refuse(ErrorCode::InvalidTransition, "visitId", message));
    }
    maintenance::check_window(tx, &before, &[UnlockField::Reasons]).await?;
    let sent_version =
        before.sent_version.filter(|_| before.submission != Some(Submission::Rejected));
    settle(tx, Some(before.clone()), Visit { sent_version, ..before }, &Change::of("recheckVisit"))
        .await
}

/// Moves agencies' visits that have been open too long into their exception queues.
pub async fn flag_left_open(app: &App, actor: &Actor) -> Result<()> {
    let limit = app.policy().await?.get(&OPEN_VISIT_ALERT, app.today())?.value;
    let overdue = unscoped::<Visit>()
        .filter(visit::Column::Status.eq(VisitStatus::Open))
        .filter(visit::Column::AttendantId.is_not_null())
        .filter(visit::Column::FirstAt.lte(app.clock.now().plus(Minutes::ZERO - limit)));
    for seen in overdue.clone().all(app.db()).await? {
        let tx = app.begin(actor).await?;
        tx.lock::<Agency>(seen.agency_id().as_slice()).await?;
        if let Some(visit) =
            overdue.clone().filter(visit::Column::Id.eq(seen.id)).one(tx.db()).await?
        {
            settle(&tx, Some(visit.clone()), visit, &Change::of("recheckVisit")).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}
