//! Clocking in and out under an IHSS assignment. Every change to a visit refills its timesheets.

use almoner_core::db::only;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_evv::visits::{
    CancelVisitInput, CaptureMethod, Coordinates, LocationType, NewVisit, Punch, Service, Visit,
    VisitId, VisitLog, VisitSource, VisitStatus,
};

use crate::assignments::{self, Assignment, AssignmentId};
use crate::providers::Provider;
use crate::timesheets;

/// What a device captured at one end of a visit.
#[derive(Clone, Debug, InputObject)]
pub struct PunchDetails {
    /// When. Now by default; give it for a punch that was made offline.
    pub at: Option<Instant>,
    /// How it was captured.
    #[graphql(default_with = "CaptureMethod::App")]
    pub method: CaptureMethod,
    /// At home or in the community.
    #[graphql(default_with = "LocationType::Home")]
    pub location: LocationType,
    /// Where the device was. Kept only for a punch at home.
    pub coordinates: Option<Coordinates>,
    /// The number called from, or the id of the fixed device.
    pub device: Option<String>,
}

impl PunchDetails {
    fn punch(self, now: Instant) -> Punch {
        let coordinates = self.coordinates.filter(|_| self.location == LocationType::Home);
        Punch {
            coordinates,
            device: self.device,
            ..Punch::new(self.at.unwrap_or(now), self.method, self.location)
        }
    }
}

/// A provider's arrival.
#[derive(Clone, Debug, InputObject)]
pub struct ClockInInput {
    /// Whom they are serving.
    pub assignment_id: AssignmentId,
    #[graphql(flatten)]
    pub punch: PunchDetails,
    /// The device's key for this punch. Repeating it returns the first result.
    pub idempotency_key: Option<String>,
}

/// A provider's departure.
#[derive(Clone, Debug, InputObject)]
pub struct ClockOutInput {
    /// The open visit.
    pub visit_id: VisitId,
    #[graphql(flatten)]
    pub punch: PunchDetails,
    /// The tasks done, such as `MEAL_PREP`.
    #[graphql(default)]
    pub tasks: Vec<String>,
    /// The device's key for this punch. Repeating it returns the first result.
    pub idempotency_key: Option<String>,
}

/// A whole visit that was not clocked.
#[derive(Clone, Debug, InputObject)]
pub struct EnterVisitInput {
    /// Whom the provider served.
    pub assignment_id: AssignmentId,
    /// When it started.
    pub started_at: Instant,
    /// When it ended.
    pub ended_at: Instant,
    /// At home or in the community.
    #[graphql(default_with = "LocationType::Home")]
    pub location: LocationType,
    /// The tasks done.
    #[graphql(default)]
    pub tasks: Vec<String>,
    /// Why it was not clocked.
    pub reason: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A correction. The original punches are kept, and it carries no penalty.
#[derive(Clone, Debug, InputObject)]
pub struct CorrectVisitInput {
    /// The visit.
    pub visit_id: VisitId,
    /// The true start.
    pub started_at: Option<Instant>,
    /// The true end. It closes a visit that was left open.
    pub ended_at: Option<Instant>,
    /// The tasks really done.
    pub tasks: Option<Vec<String>>,
    /// Why.
    pub reason: String,
    /// Refuse if the visit is no longer at this version.
    pub expected_version: Option<i32>,
}

/// A new visit from any channel.
pub struct Capture {
    pub assignment_id: AssignmentId,
    pub source: VisitSource,
    pub client_key: Option<String>,
    pub clock_in: Punch,
    pub clock_out: Option<Punch>,
    pub tasks: Vec<String>,
    pub reason: Option<String>,
}

pub async fn clock_in(tx: &Tx, input: ClockInInput) -> Result<Visit> {
    let capture = Capture {
        assignment_id: input.assignment_id,
        source: VisitSource::Api,
        client_key: None,
        clock_in: input.punch.punch(tx.now()),
        clock_out: None,
        tasks: Vec::new(),
        reason: None,
    };
    only(record_all(tx, "clockIn", vec![capture]).await?).map_err(about_the_punch)
}

pub async fn enter(tx: &Tx, input: EnterVisitInput) -> Result<Visit> {
    tx.may(Permission::RecordVisits)?;
    let by_hand = |at| Punch::new(at, CaptureMethod::Manual, input.location);
    let capture = Capture {
        assignment_id: input.assignment_id,
        source: VisitSource::Api,
        client_key: None,
        clock_in: by_hand(input.started_at),
        clock_out: Some(by_hand(input.ended_at)),
        tasks: input.tasks,
        reason: Some(reason(&input.reason, None, 0)?),
    };
    only(record_all(tx, "enterVisit", vec![capture]).await?)
}

pub async fn record_all(
    tx: &Tx,
    action: &'static str,
    captures: Vec<Capture>,
) -> Result<Vec<Result<Saved<Visit>>>> {
    let scope = tx.may(Permission::RecordVisits)?;
    let ids: Vec<_> = captures.iter().map(|capture| capture.assignment_id).collect();
    let mut assignments = scope.get_all::<Assignment>(tx.db(), &ids).await?;
    assignments.retain(|_, assignment| assignment.is_workable_in(scope));
    let providers: Vec<_> = assignments.values().map(|assignment| assignment.provider_id).collect();
    tx.lock::<Provider>(&providers).await?;

    let workers: Vec<_> = providers.iter().map(|provider| provider.person()).collect();
    let times: Vec<_> = captures
        .iter()
        .flat_map(|c| [Some(&c.clock_in), c.clock_out.as_ref()])
        .flatten()
        .map(|punch| punch.at)
        .collect();
    let keys: Vec<_> = captures.iter().filter_map(|capture| capture.client_key.clone()).collect();
    let mut log = VisitLog::load(tx, &workers, &times, &keys).await?;
    let counties = Counties::load(tx.db()).await?;
    let visit_ids = tx.reserve::<Visit>(captures.len()).await?;

    let record = |(id, capture): (VisitId, Capture)| {
        let assignment = assignments
            .get(&capture.assignment_id)
            .ok_or_else(|| not_found("assignmentId", "Assignment"))?;
        let zone = counties.zone(assignment.county_id)?;
        check_date(assignment, capture.clock_in.at.date_in(zone))?;
        let new = NewVisit {
            organization_id: assignment.organization_id,
            recipient_id: assignment.recipient_id,
            worker_id: assignment.provider_id.person(),
            assignment_id: Some(assignment.id),
            source: capture.source,
            external_id: capture.client_key,
            service: Service {
                program: assignment.program.to_string(),
                tasks: capture.tasks,
                ..Service::default()
            },
            zone,
            clock_in: capture.clock_in,
            clock_out: capture.clock_out,
            reason: capture.reason,
        };
        log.add(tx, action, id, new)
    };
    let results: Vec<_> = visit_ids.into_iter().zip(captures).map(record).collect();
    log.save(tx).await?;
    let added = results
        .iter()
        .flatten()
        .filter(|saved| saved.outcome == Outcome::Added)
        .map(|saved| &saved.record);
    timesheets::refill(tx, &assignments, &added.collect::<Vec<_>>()).await?;
    Ok(results)
}

fn check_date(assignment: &Assignment, day: Date) -> Result<()> {
    if assignment.days().contains(day) {
        return Ok(());
    }
    let end = assignment.ends_on.map(|end| format!(" to {end}")).unwrap_or_default();
    let message = format!(
        "{day} is outside the assignment, which runs from {}{end}; ask the county to check its dates",
        assignment.starts_on
    );
    Err(refuse(ErrorCode::OutsideAssignment, "startedAt", message))
}

pub async fn clock_out(tx: &Tx, input: ClockOutInput) -> Result<Visit> {
    let (assignment, before) = locked(tx, input.visit_id).await?;
    if before.status != VisitStatus::Open {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "visitId",
            "the visit has already ended; use correctVisit to change it",
        ));
    }
    let punch = input.punch.punch(tx.now());
    let mut after = before.clone();
    after.service.tasks = input.tasks;
    after.edited |= punch.method == CaptureMethod::Manual;
    (after.ended_at, after.clock_out) = (Some(punch.at), Some(Document(punch)));
    revise(tx, "clockOut", assignment, &before, after, None).await.map_err(about_the_punch)
}

pub async fn correct(tx: &Tx, input: CorrectVisitInput) -> Result<Visit> {
    let (assignment, before) = locked(tx, input.visit_id).await?;
    let reason = reason(&input.reason, input.expected_version, before.version)?;
    let mut after = Visit { edited: true, ..before.clone() };
    after.started_at = input.started_at.or(before.started_at);
    after.ended_at = input.ended_at.or(before.ended_at);
    after.service.tasks = input.tasks.unwrap_or_else(|| before.service.tasks.clone());
    check_date(&assignment, input.started_at.unwrap_or(before.first_at).date_in(after.zone()?))?;
    revise(tx, "correctVisit", assignment, &before, after, Some(reason)).await
}

pub async fn cancel(tx: &Tx, input: CancelVisitInput) -> Result<Visit> {
    let (assignment, before) = locked(tx, input.visit_id).await?;
    let reason = reason(&input.reason, input.expected_version, before.version)?;
    let after = Visit { status: VisitStatus::Cancelled, ..before.clone() };
    revise(tx, "cancelVisit", assignment, &before, after, Some(reason)).await
}

fn reason(text: &str, expected_version: Option<i32>, version: i32) -> Result<String> {
    let mut problems = Problems::default();
    problems.version(expected_version, version);
    let reason = problems.note("reason", text);
    problems.finish().map(|()| reason)
}

async fn locked(tx: &Tx, id: VisitId) -> Result<(Assignment, Visit)> {
    let scope = tx.may(Permission::RecordVisits)?;
    let seen: Visit = scope.get(tx.db(), id, "visitId").await?;
    let an_agencys = || {
        refuse(
            ErrorCode::InvalidInput,
            "visitId",
            "this is an agency's visit; use recordClockEvent or maintainVisit",
        )
    };
    let assignment =
        assignments::locked(tx, scope, seen.assignment_id.ok_or_else(an_agencys)?).await?;
    let visit: Visit = scope.get(tx.db(), id, "visitId").await?;
    if visit.status == VisitStatus::Cancelled {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "visitId",
            "the visit is cancelled; enter a new one",
        ));
    }
    Ok((assignment, visit))
}

async fn revise(
    tx: &Tx,
    action: &'static str,
    assignment: Assignment,
    before: &Visit,
    after: Visit,
    reason: Option<String>,
) -> Result<Visit> {
    let times: Vec<_> = [after.started_at, after.ended_at].into_iter().flatten().collect();
    let mut log = VisitLog::load(tx, &[after.worker_id], &times, &[]).await?;
    let visit = log.revise(tx, action, before, after, reason)?;
    log.save(tx).await?;
    timesheets::refill(tx, &[(assignment.id, assignment)].into(), &[before, &visit]).await?;
    Ok(visit)
}

/// A punch's input has one time, `at`, for whichever end it is.
fn about_the_punch(mut error: Error) -> Error {
    if let Error::Refused(problems) = &mut error {
        let times = problems
            .iter_mut()
            .flat_map(|problem| &mut problem.path)
            .filter(|field| field.ends_with("edAt"));
        times.for_each(|field| *field = "at".into());
    }
    error
}
