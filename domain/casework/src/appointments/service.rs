//! Booking an appointment, and seeing it through.

use almoner_core::organizations::Organization;

use super::appointment::Column;
use super::*;
use crate::actions::{Action, Trigger};
use crate::cases::{CaseDetails, check_programs, label, member, programs_of};
use crate::documents::{
    self, CaseDocument, DocumentInput, DocumentStatus, Draft, Language, Values, Variation, document,
};
use crate::prelude::*;

const LONGEST: Minutes = Minutes(12 * 60);

/// A new appointment. Its notice is made with it.
#[derive(Clone, Debug, InputObject)]
pub struct BookAppointmentInput {
    /// The case.
    pub case_id: CaseId,
    /// Whom it is with. The primary applicant by default.
    pub person_id: Option<PersonId>,
    /// What it is about. Every open program by default.
    pub programs: Option<Vec<Program>>,
    /// What it is for.
    pub kind: AppointmentType,
    /// How it is held.
    #[graphql(default_with = "AppointmentMode::InPerson")]
    pub mode: AppointmentMode,
    /// The worker.
    pub worker_id: WorkerId,
    /// Where. The worker's office by default.
    pub office_id: Option<OrganizationId>,
    /// When it starts.
    pub starts_at: Instant,
    /// When it ends.
    pub ends_at: Instant,
    /// The language, if not the person's own.
    pub language: Option<Language>,
    /// Whether they need an accommodation.
    #[graphql(default)]
    pub has_special_need: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Another time or worker for a scheduled appointment. A new notice is made.
#[derive(Clone, Debug, InputObject)]
pub struct RescheduleAppointmentInput {
    /// The appointment.
    pub appointment_id: AppointmentId,
    /// When it starts.
    pub starts_at: Instant,
    /// When it ends.
    pub ends_at: Instant,
    /// Another worker, at whose office it then is.
    pub worker_id: Option<WorkerId>,
    /// Another way of holding it.
    pub mode: Option<AppointmentMode>,
    /// Why.
    pub note: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// An appointment's next status.
#[derive(Clone, Debug, InputObject)]
pub struct MoveAppointmentInput {
    /// The appointment.
    pub appointment_id: AppointmentId,
    /// `CHECKED_IN`, `COMPLETED`, `CANCELLED`, or once it has started `NO_SHOW`.
    pub status: AppointmentStatus,
    /// Something for its history.
    pub note: Option<String>,
}

pub async fn book(tx: &Tx, input: BookAppointmentInput) -> Result<Appointment> {
    let (case, db, mut problems) =
        (work_case(tx, input.case_id).await?, tx.db(), Problems::default());
    let (county, worker) = (
        County::of(tx, case.county_id).await?,
        worker_in(db, case.county_id, input.worker_id).await?,
    );
    let person_id = input
        .person_id
        .or(CaseDetails::of(db, &case).await?.primary_applicant_id)
        .unwrap_or(case.person_id);
    let office_id = input.office_id.unwrap_or(worker.organization_id);
    problems.keep(member(db, &case, person_id, "personId").await)?;
    problems.keep(county.place(db, office_id, "officeId").await)?;
    let open = programs_of(db, &case, county.today)
        .await?
        .into_iter()
        .filter(|on| on.is_open())
        .map(|on| on.program)
        .collect();
    let programs = Document::set(input.programs.unwrap_or(open));
    if programs.is_empty() {
        problems.add(ErrorCode::Required, "programs", "name at least one program");
    }
    problems.keep(check_programs(case.kind, &programs, "programs"))?;
    let appointment = Appointment {
        id: tx.next_id::<Appointment>().await?,
        organization_id: case.organization_id,
        county_id: county.id,
        case_id: case.id,
        person_id,
        programs,
        kind: input.kind,
        mode: input.mode,
        worker_id: worker.id,
        office_id,
        starts_at: input.starts_at,
        ends_at: input.ends_at,
        language: input.language,
        has_special_need: input.has_special_need,
        status: AppointmentStatus::Scheduled,
        follow_ups: Document::default(),
        history: Document::default(),
    };
    problems.keep(check_time(tx, &appointment).await)?;
    problems.finish()?;
    let appointment = add(tx, "bookAppointment", appointment.noting(tx, &worker, None)).await?;
    announce(tx, &county, &case, &appointment, &worker).await.map(|()| appointment)
}

pub async fn reschedule(tx: &Tx, input: RescheduleAppointmentInput) -> Result<Appointment> {
    let ((county, case, before), mut problems) =
        (Appointment::locked(tx, input.appointment_id).await?, Problems::default());
    if before.status != AppointmentStatus::Scheduled {
        return Err(wrong_status("appointmentId", before.status, "rescheduled"));
    }
    let worker = worker_in(tx.db(), county.id, input.worker_id.unwrap_or(before.worker_id)).await?;
    let after = Appointment {
        starts_at: input.starts_at,
        ends_at: input.ends_at,
        worker_id: worker.id,
        office_id: if worker.id == before.worker_id {
            before.office_id
        } else {
            worker.organization_id
        },
        mode: input.mode.unwrap_or(before.mode),
        ..before.clone()
    };
    if after == before {
        return Ok(before);
    }
    let note = problems.optional_note("note", input.note.as_deref());
    problems.keep(check_time(tx, &after).await)?;
    problems.finish()?;
    let after =
        tx.change("rescheduleAppointment", &before, after.noting(tx, &worker, note)).await?;
    announce(tx, &county, &case, &after, &worker).await.map(|()| after)
}

/// Locks the worker, so that two bookings cannot both find them free.
async fn check_time(tx: &Tx, wanted: &Appointment) -> Result<()> {
    let mut problems = Problems::default();
    if wanted.starts_at < tx.now() {
        problems.add(ErrorCode::InThePast, "startsAt", "this time has passed; give a later one");
    }
    if wanted.ends_at <= wanted.starts_at {
        problems.add(ErrorCode::EndBeforeStart, "endsAt", "it must end after it starts");
    } else if wanted.ends_at.minutes_since(wanted.starts_at) > LONGEST {
        problems.invalid("endsAt", "an appointment lasts at most 12 hours; check the date");
    } else {
        tx.lock::<Worker>(&[wanted.worker_id]).await?;
        let others = Appointment::blocking(&[wanted.worker_id], (wanted.starts_at, wanted.ends_at))
            .filter(Column::Id.ne(wanted.id));
        if others.one(tx.db()).await?.is_some() {
            problems.add(
                ErrorCode::WorkerBusy,
                "startsAt",
                "the worker has another appointment then; freeSlots lists when they are free",
            );
        }
    }
    problems.finish()
}

/// The latest notice of an appointment that still stands.
async fn notice_of(db: &Connection, appointment: &Appointment) -> Result<Option<CaseDocument>> {
    let notices = unscoped::<CaseDocument>()
        .filter(document::Column::CaseId.eq(appointment.case_id))
        .filter(document::Column::Record.eq(appointment.id.reference()))
        .filter(document::Column::Variation.eq(Variation::Final))
        .filter(document::Column::FormNumber.eq("APPOINTMENT"))
        .filter(document::Column::Status.ne(DocumentStatus::Failed))
        .filter(document::Column::SignedOn.is_null());
    Ok(notices.order_by_desc(document::Column::Id).one(db).await?)
}

async fn withdraw_notice(tx: &Tx, appointment: &Appointment) -> Result<()> {
    let is_unprinted = |notice: &CaseDocument| {
        matches!(notice.status, DocumentStatus::Generated | DocumentStatus::QueuedCentral)
    };
    if let Some(notice) = notice_of(tx.db(), appointment).await?.filter(is_unprinted) {
        documents::cancel(tx, DocumentInput { document_id: notice.id }).await?;
    }
    Ok(())
}

/// Makes its notice, and puts it on the worker's calendar.
fn announce<'a>(
    tx: &'a Tx,
    county: &'a County,
    case: &'a Case,
    appointment: &'a Appointment,
    worker: &'a Worker,
) -> BoxFuture<'a, Result<()>> {
    Box::pin(async move {
        let (db, (day, time), mode) = (tx.db(), appointment.when(county), appointment.mode);
        let office = read::<Organization>(db, appointment.office_id).await?;
        let address = county.office(office.id).and_then(|office| office.address.lines());
        let place = address.map_or_else(|| office.name.clone(), listed);
        let values = Values::default()
            .with("programs", listed(appointment.programs.iter().map(|program| program.name())))
            .with("day", day)
            .with("time", time)
            .with("place", (mode == AppointmentMode::InPerson).then_some(place))
            .flag(
                "isInterview",
                matches!(
                    appointment.kind,
                    AppointmentType::IntakeInterview | AppointmentType::RenewalInterview
                ),
            )
            .flag("isByPhone", mode == AppointmentMode::Phone)
            .flag("isAtHome", mode == AppointmentMode::HomeVisit)
            .flag("isMoved", appointment.history.len() > 1);
        let program =
            appointment.programs.iter().copied().min_by_key(|program| county.rank(*program));
        let form =
            ("APPOINTMENT", program.ok_or_else(|| Error::fault("an appointment has no program"))?);
        let mut draft = Draft::automatic(db, county, form, appointment.id, values).await?;
        (draft.letter.recipient, draft.letter.language) =
            (Some(appointment.person_id), appointment.language);
        draft.replaces_id = notice_of(db, appointment).await?.map(|notice| notice.id);
        if draft.issue(tx, county, case).await?.failure.is_some() {
            withdraw_notice(tx, appointment).await?;
        }
        calendar::follow(tx, county, case, appointment, worker.email.as_deref()).await
    })
}

pub async fn move_on(tx: &Tx, input: MoveAppointmentInput) -> Result<Appointment> {
    use AppointmentStatus::{Cancelled, CheckedIn, Completed, NoShow, Scheduled};
    let ((county, case, before), mut problems) =
        (Appointment::locked(tx, input.appointment_id).await?, Problems::default());
    match (before.status, input.status) {
        (Scheduled, NoShow) if county.now <= before.starts_at => {
            return Err(wrong_status("status", "yet to start", "missed"));
        }
        (Scheduled, CheckedIn | Completed | Cancelled | NoShow) | (CheckedIn, Completed) => {}
        (from, to) => return Err(wrong_status("status", from, &to.to_string())),
    }
    let (note, worker) = (
        problems.optional_note("note", input.note.as_deref()),
        read::<Worker>(tx.db(), before.worker_id).await?,
    );
    problems.finish()?;
    let mut after =
        Appointment { status: input.status, ..before.clone() }.noting(tx, &worker, note);
    match after.status {
        CheckedIn => {
            let name = label(&read(tx.db(), after.person_id).await?, county.today);
            let trigger = Trigger {
                requester: Some(worker.id),
                ..Trigger::new(Action::AppointmentCheckIn, &county, after.id, Some(&case))
            };
            trigger
                .about(after.programs.0.clone())
                .with("name", name)
                .with("time", after.when(&county).1)
                .fire(tx)
                .await?;
        }
        Cancelled => {
            withdraw_notice(tx, &after).await?;
            calendar::follow(tx, &county, &case, &after, None).await?;
        }
        NoShow if after.kind == AppointmentType::RenewalInterview => {
            after.follow_ups = Document(missed::follow_up(tx, &county, &case, &after).await?)
        }
        _ => {}
    }
    tx.change("moveAppointment", &before, after).await
}
