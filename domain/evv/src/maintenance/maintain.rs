use almoner_core::prelude::*;

use super::{Capacity, ReasonInput, UnlockField, check_window, locked, reasons};
use crate::billing::{Quantity, elapsed, rounded};
use crate::profiles::{Attendant, AttendantId, BillCode, BillCodeId, Fits, authorization};
use crate::verification::{Change, annotate, keep_versions, settle};
use crate::visits::{
    CancelVisitInput, Visit, VisitId, VisitSource, VisitStatus, VisitVersion, version,
};

/// A change to an agency's visit. What is left out stays as it is. A reason code alone explains its exceptions.
#[derive(Clone, Debug, Default, InputObject)]
pub struct MaintainVisitInput {
    /// The visit.
    pub visit_id: VisitId,
    /// Who really gave the care: one of the agency's attendants that day.
    pub attendant_id: Option<AttendantId>,
    /// The service really given: one that the member has an authorization for.
    pub bill_code_id: Option<BillCodeId>,
    /// The bill time in. It may fill a missing start or be later than a captured one.
    pub started_at: Option<Instant>,
    /// The bill time out. It may fill a missing end or be earlier than a captured one.
    pub ended_at: Option<Instant>,
    /// Time within it that was spent on services outside EVV.
    pub non_evv_minutes: Option<Minutes>,
    /// The hours to bill, up to the rounded actual time. A consumer employer may only lower them.
    pub bill_hours: Option<Quantity>,
    /// The place of service, on a visit that was clocked by mobile.
    pub place: Option<String>,
    /// Reasons to add. Any change but to `notes` or `doNotExport` needs one.
    #[graphql(default)]
    pub reasons: Vec<ReasonInput>,
    /// Free text, in at most 500 characters. An empty string clears it.
    pub notes: Option<String>,
    /// Keep it out of exports. Only the agency may set this.
    pub do_not_export: Option<bool>,
    /// Refuse if the visit is no longer at this version.
    pub expected_version: Option<i32>,
}

pub async fn maintain(tx: &Tx, input: MaintainVisitInput) -> Result<Visit> {
    let (before, capacity) = locked(tx, input.visit_id).await?;
    let (mut visit, mut problems) = (before.clone(), Problems::default());
    problems.version(input.expected_version, before.version);
    if let Some(id) = input.attendant_id.filter(|id| Some(*id) != before.attendant_id)
        && let Some(attendant) = problems.keep(active_attendant(tx, &before, id).await)?
    {
        (visit.attendant_id, visit.worker_id) = (Some(attendant.id), attendant.person_id);
    }
    if let Some(id) = input.bill_code_id
        && let Some(code) = problems.keep(authorized_service(tx, &before, id, capacity).await)?
    {
        visit.service = Document(code.applied_to(&before.service));
    }
    (visit.started_at, visit.ended_at) =
        (input.started_at.or(before.started_at), input.ended_at.or(before.ended_at));
    visit.non_evv_minutes = input.non_evv_minutes.unwrap_or(before.non_evv_minutes);
    let time = |visit: &Visit| (visit.started_at, visit.ended_at, visit.non_evv_minutes);
    if time(&visit) != time(&before) {
        check_times(&visit, tx.now(), &mut problems)?;
        visit.bill();
        // Hours that were lowered by hand do not rise again unasked.
        let lowered = before
            .bill_hours
            .filter(|hours| before.clocked_hours().is_none_or(|clocked| *hours < clocked));
        visit.bill_hours = [visit.bill_hours, lowered].into_iter().flatten().min();
    }
    if let Some(hours) = input.bill_hours {
        check_bill_hours(cap(tx.db(), &visit).await?, hours, &mut problems);
        visit.bill_hours = Some(hours);
    }
    if let Some(place) = input.place.filter(|place| Some(place) != before.place.as_ref()) {
        if !visit.captured().into_iter().flatten().any(|punch| punch.is_mobile()) {
            problems
                .invalid("place", "only a visit that was clocked by mobile can change its place");
        }
        visit.place = Some(problems.up_to("place", &place, 50));
    }
    if let Some(notes) = &input.notes {
        visit.notes = reasons::free_text(&mut problems, "notes", Some(notes));
    }
    visit.do_not_export = input.do_not_export.unwrap_or(before.do_not_export);
    reasons::add(&mut visit, &input.reasons, tx.policy().await?, &mut problems)?;

    let changed = changed(&before, &visit);
    if input.reasons.is_empty() && changed.iter().any(|field| *field != UnlockField::Notes) {
        reasons::needed(&mut problems);
    }
    if capacity == Capacity::Employer {
        if before.bill_hours.is_some() && visit.bill_hours > before.bill_hours {
            problems.add(
                ErrorCode::Forbidden,
                "billHours",
                "an employer may only lower the bill hours; ask your agency",
            );
        }
        if visit.do_not_export != before.do_not_export {
            problems.add(ErrorCode::Forbidden, "doNotExport", "only the agency may set this");
        }
    }
    problems.keep(check_window(tx, &before, &changed).await)?;
    problems.finish()?;
    if changed.is_empty() {
        return Ok(before);
    }
    if input.reasons.is_empty() {
        return annotate(tx, &before, visit).await;
    }
    let maintainer = Some(reasons::maintainer(tx).await?);
    let added = visit.reasons[before.reasons.len()..]
        .iter()
        .map(|reason| format!("{} {}", reason.number, reason.description));
    let note = Some(added.collect::<Vec<_>>().join("; "));
    settle(tx, Some(before), visit, &Change { action: "maintainVisit", note, maintainer }).await
}

fn changed(before: &Visit, after: &Visit) -> Vec<UnlockField> {
    let are_times_changed = (before.started_at, before.ended_at, before.non_evv_minutes)
        != (after.started_at, after.ended_at, after.non_evv_minutes);
    let fields = [
        (UnlockField::Attendant, before.attendant_id != after.attendant_id),
        (UnlockField::Service, before.service != after.service),
        (UnlockField::Times, are_times_changed),
        (
            UnlockField::BillHours,
            before.bill_hours != after.bill_hours
                && !(are_times_changed && after.bill_hours == after.clocked_hours()),
        ),
        (UnlockField::Place, before.place != after.place),
        (UnlockField::Reasons, before.reasons != after.reasons),
        (
            UnlockField::Notes,
            (&before.notes, before.do_not_export) != (&after.notes, after.do_not_export),
        ),
    ];
    fields.into_iter().filter_map(|(field, is_changed)| is_changed.then_some(field)).collect()
}

pub(super) async fn active_attendant(tx: &Tx, visit: &Visit, id: AttendantId) -> Result<Attendant> {
    let attendant: Attendant =
        tx.may(Permission::MaintainVisits)?.get(tx.db(), id, "attendantId").await?;
    match attendant.organization_id == visit.organization_id
        && attendant.is_active_on(visit.service_date)
    {
        true => Ok(attendant),
        false => Err(refuse(
            ErrorCode::InvalidInput,
            "attendantId",
            format!("choose someone whom the agency employed on {}", visit.service_date),
        )),
    }
}

/// An employer chooses only among their own authorizations.
pub(super) async fn authorized_service(
    tx: &Tx,
    visit: &Visit,
    id: BillCodeId,
    capacity: Capacity,
) -> Result<BillCode> {
    let code: BillCode = tx.may(Permission::MaintainVisits)?.get(tx.db(), id, "billCodeId").await?;
    let is_on_profile =
        authorization::of_members(tx.db(), &[visit.recipient_id]).await?.iter().any(|given| {
            (given.organization_id, given.bill_code_id) == (visit.organization_id, id)
                && (capacity == Capacity::Agency || given.employer_id == visit.employer_id)
        });
    match is_on_profile {
        true => Ok(code),
        false => Err(refuse(
            ErrorCode::InvalidInput,
            "billCodeId",
            "choose a service that the member has an authorization for",
        )),
    }
}

/// Bill times only move inward: HHSC EVV Policy Handbook, section 8010.
pub(super) fn check_times(visit: &Visit, now: Instant, problems: &mut Problems) -> Result<()> {
    let (zone, day, [arrival, departure]) = (visit.zone()?, visit.service_date, visit.captured());
    let earliest = arrival.map_or(day.start_in(zone), |punch| punch.at.without_seconds());
    let latest = departure.map_or(day.plus_days(1).start_in(zone), |punch| punch.at);
    let local = |at: Instant| at.0.with_timezone(&zone).format("%Y-%m-%d %H:%M %Z");
    for (field, time) in [("startedAt", visit.started_at), ("endedAt", visit.ended_at)] {
        if time.is_some_and(|time| time < earliest || time > latest) {
            problems.invalid(
                field,
                format!("give a time from {} to {}; enter any more, or any past midnight, as a new visit", local(earliest), local(latest)),
            );
        } else if time.is_some_and(|time| time > now) {
            problems.add(ErrorCode::FutureTime, field, "this time has not come yet");
        }
    }
    match visit.times() {
        Some((start, end)) if end <= start => problems.add(
            ErrorCode::VisitOrder,
            "endedAt",
            format!("the visit starts at {start}; its end must be later"),
        ),
        Some((start, end)) if visit.non_evv_minutes > elapsed(start, end) => {
            problems.invalid("nonEvvMinutes", "this is longer than the visit")
        }
        _ => {}
    }
    Ok(())
}

/// Rounding can go up, so the cap is the rounded time. A visit that came in a file without its
/// times may go back up to the most that it has had.
async fn cap(db: &Connection, visit: &Visit) -> Result<Option<Quantity>> {
    if let Some(time) =
        visit.actual_minutes().or(visit.times().map(|(start, end)| elapsed(start, end)))
    {
        return Ok(Some(rounded(time)));
    }
    let versions =
        unscoped::<VisitVersion>().filter(version::Column::VisitId.eq(visit.id)).all(db).await?;
    Ok(versions
        .iter()
        .filter_map(|kept| kept.bill_hours)
        .max()
        .filter(|_| visit.source == VisitSource::TexasFile))
}

fn check_bill_hours(cap: Option<Quantity>, hours: Quantity, problems: &mut Problems) {
    match cap {
        None => problems.invalid("billHours", "give the missing start or end first"),
        Some(cap) if hours > cap => problems.invalid(
            "billHours",
            format!("at most {cap} hours can be billed; more time needs a new visit"),
        ),
        Some(_) if hours.0 % 25 != 0 => {
            problems.invalid("billHours", "give whole quarters of an hour, like 2.25")
        }
        Some(_) => {}
    }
}

pub async fn cancel(tx: &Tx, input: CancelVisitInput) -> Result<Visit> {
    let ((before, capacity), mut problems) =
        (locked(tx, input.visit_id).await?, Problems::default());
    if capacity != Capacity::Agency {
        problems.add(ErrorCode::Forbidden, "visitId", "only the agency may cancel a visit");
    }
    problems.version(input.expected_version, before.version);
    let note = Some(problems.note("reason", &input.reason));
    if before.submission.is_some() {
        problems.keep(check_window(tx, &before, &[UnlockField::Cancellation]).await)?;
    }
    problems.finish()?;
    let cancelled = Visit { status: VisitStatus::Cancelled, ..before.clone() };
    settle(tx, Some(before), cancelled, &Change { note, ..Change::of("cancelVisit") }).await
}

/// For a visit from a Texas file, which has no field for it. Its bill hours stay as they came.
pub async fn set_non_evv_time(tx: &Tx, id: VisitId, non_evv_minutes: Minutes) -> Result<Outcome> {
    let (before, _) = locked(tx, id).await?;
    if before.source != VisitSource::TexasFile {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "visitId",
            "this visit was captured here; change it with maintainVisit",
        ));
    }
    if before.times().is_some_and(|(start, end)| non_evv_minutes > elapsed(start, end)) {
        return Err(refuse(ErrorCode::InvalidInput, "minutes", "this is longer than the visit"));
    }
    if before.non_evv_minutes == non_evv_minutes {
        return Ok(Outcome::Unchanged);
    }
    // Giving it the first time completes the import. Changing it is maintenance.
    if before.non_evv_minutes != Minutes::ZERO {
        check_window(tx, &before, &[UnlockField::Times]).await?;
    }
    // Nothing that the aggregator has is changed, so the new version need not be sent.
    let version = before.version + 1;
    let sent_version =
        before.sent_version.map(|sent| if sent == before.version { version } else { sent });
    let visit = Visit { non_evv_minutes, version, sent_version, ..before.clone() };
    keep_versions(tx, std::slice::from_ref(&visit), None).await?;
    tx.audit_change("setNonEvvTime", &before, &visit);
    Ok(if before.non_evv_minutes == Minutes::ZERO { Outcome::Added } else { Outcome::Updated })
}
