use almoner_core::prelude::*;

use super::{Change, locks_on, settle};
use crate::capture::ClockEvent;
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
        service: Document(no_service()),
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
    /// The visit. A rejected one is then sent again, as is a rejected cancellation.
    pub visit_id: VisitId,
}

pub async fn recheck(tx: &Tx, input: RecheckVisitInput) -> Result<Visit> {
    let (before, _) = maintenance::locked_even_if_cancelled(tx, input.visit_id).await?;
    let is_rejected = before.submission == Some(Submission::Rejected);
    let refused = |message| Err(refuse(ErrorCode::InvalidTransition, "visitId", message));
    match before.status {
        VisitStatus::Cancelled if is_rejected => {}
        VisitStatus::Cancelled => return refused("the visit is cancelled; enter a new one"),
        _ if !is_rejected && before.sent_version == Some(before.version) => {
            return refused(
                "the aggregator has this version; change it with maintainVisit and a reason",
            );
        }
        _ => maintenance::check_window(tx, &before, &[UnlockField::Reasons]).await?,
    }
    let mut visit =
        Visit { sent_version: before.sent_version.filter(|_| !is_rejected), ..before.clone() };
    if has_inferred_service(tx.db(), &visit).await? {
        visit.service = Document(no_service());
    }
    settle(tx, Some(before), visit, &Change::of("recheckVisit")).await
}

fn no_service() -> Service {
    Service { program: Visit::AGENCY_PROGRAM.into(), ..Service::default() }
}

/// Whether nobody chose it, and nothing has yet been made of it.
async fn has_inferred_service(db: &Connection, visit: &Visit) -> Result<bool> {
    let ids: Vec<_> = visit.arrival_id.into_iter().chain(visit.departure_id).collect();
    let events = db.matching(unscoped::<ClockEvent>(), ClockEvent::id_column(), &ids).await?;
    let is_untouched =
        !visit.edited && visit.accepted_version.is_none() && visit.status != VisitStatus::Cancelled;
    Ok(is_untouched
        && !events.is_empty()
        && events.iter().all(|event| event.bill_code_id.is_none()))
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
