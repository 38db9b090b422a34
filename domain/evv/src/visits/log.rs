//! Recording and changing IHSS visits in sets. What an agency would flag is refused here.

use std::collections::{BTreeMap, HashMap};

use almoner_core::db::group_by;
use almoner_core::prelude::*;
use almoner_registry::events::{self, CaseEvent, CaseEventKind};
use almoner_registry::people::Person;
use chrono_tz::Tz;

use super::visit::Column;
use super::{
    AssignmentId, CaptureMethod, Punch, Service, Visit, VisitId, VisitSource, VisitStatus,
    VisitVersion,
};
use crate::policy::{DEVICE_CLOCK_TOLERANCE, LONGEST_VISIT, OPEN_VISIT_ALERT};

/// A visit whose parties the caller has checked.
pub struct NewVisit {
    pub organization_id: OrganizationId,
    pub recipient_id: PersonId,
    pub worker_id: PersonId,
    pub assignment_id: Option<AssignmentId>,
    pub source: VisitSource,
    pub external_id: Option<String>,
    pub service: Service,
    pub zone: Tz,
    pub clock_in: Punch,
    pub clock_out: Option<Punch>,
    pub reason: Option<String>,
}

/// A visit that did not happen.
#[derive(Clone, Debug, InputObject)]
pub struct CancelVisitInput {
    /// The visit.
    pub visit_id: VisitId,
    /// Why.
    pub reason: String,
    /// Refuse if the visit is no longer at this version.
    pub expected_version: Option<i32>,
}

/// Some workers' visits around some time, with the changes to be saved.
pub struct VisitLog {
    by_worker: HashMap<PersonId, Vec<Visit>>,
    changed: BTreeMap<VisitId, Visit>,
    versions: Vec<VisitVersion>,
    longest: Minutes,
    latest: Instant,
}

impl VisitLog {
    /// Locks the workers, and loads every visit of theirs, in any county, that one between
    /// `times` could overlap or that has one of these keys.
    pub async fn load(
        tx: &Tx,
        workers: &[PersonId],
        times: &[Instant],
        keys: &[String],
    ) -> Result<Self> {
        tx.lock::<Person>(workers).await?;
        let policy = tx.policy().await?;
        let longest = policy.get(&LONGEST_VISIT, tx.today())?.value;
        let earliest = times.iter().min().map_or(tx.now(), |at| at.plus(Minutes::ZERO - longest));
        let near = Column::FirstAt
            .between(earliest, times.iter().max().copied().unwrap_or(earliest).plus_seconds(60));
        let near_or_open = Condition::any().add(near).add(Column::Status.eq(VisitStatus::Open));
        let mut visits = tx
            .db()
            .matching(unscoped::<Visit>().filter(near_or_open), Column::WorkerId, workers)
            .await?;
        visits.extend(tx.db().matching(unscoped::<Visit>(), Column::ExternalId, keys).await?);
        Ok(Self {
            by_worker: group_by(visits, |visit| visit.worker_id),
            changed: BTreeMap::new(),
            versions: Vec::new(),
            longest,
            latest: tx.now().plus(policy.get(&DEVICE_CLOCK_TOLERANCE, tx.today())?.value),
        })
    }

    fn of(&self, worker: PersonId) -> impl Iterator<Item = &Visit> {
        self.by_worker.get(&worker).into_iter().flatten()
    }

    /// Adds a visit, or finds that it was recorded before.
    pub fn add(
        &mut self,
        tx: &Tx,
        action: &'static str,
        id: VisitId,
        new: NewVisit,
    ) -> Result<Saved<Visit>> {
        if let Some(record) = self.repeated(&new)? {
            return Ok(Saved { record: record.clone(), outcome: Outcome::Unchanged });
        }
        let is_manual = |punch: &Punch| punch.method == CaptureMethod::Manual;
        let parties = (new.recipient_id, new.worker_id);
        let blank = Visit::blank(id, new.organization_id, parties, new.zone, new.clock_in.at);
        let visit = Visit {
            assignment_id: new.assignment_id,
            source: new.source,
            external_id: new.external_id,
            service: Document(new.service),
            started_at: Some(new.clock_in.at),
            ended_at: new.clock_out.as_ref().map(|punch| punch.at),
            edited: is_manual(&new.clock_in) || new.clock_out.as_ref().is_some_and(is_manual),
            clock_in: Some(Document(new.clock_in)),
            clock_out: new.clock_out.map(Document),
            ..blank
        };
        let record = self.keep(tx, visit, new.reason)?;
        tx.audit(action, &record);
        Ok(Saved { record, outcome: Outcome::Added })
    }

    fn repeated(&self, new: &NewVisit) -> Result<Option<&Visit>> {
        let times = (Some(new.clock_in.at), new.clock_out.as_ref().map(|punch| punch.at));
        let captured = |visit: &Visit| {
            (visit.clock_in.as_ref().map(|p| p.at), visit.clock_out.as_ref().map(|p| p.at))
        };
        let is_same =
            |visit: &&Visit| visit.assignment_id == new.assignment_id && captured(visit) == times;
        let has_key = |visit: &&Visit| {
            new.external_id.is_some()
                && (visit.organization_id, &visit.external_id)
                    == (new.organization_id, &new.external_id)
        };
        match self.of(new.worker_id).find(has_key) {
            Some(visit) if is_same(&visit) => Ok(Some(visit)),
            Some(_) => Err(refuse(
                ErrorCode::IdempotencyKeyReused,
                "clientKey",
                "a different visit was recorded under this key; correct that visit, or use a new key",
            )),
            // A file loaded again must not revive a visit that was moved or cancelled, but a
            // person may enter one anew.
            None => {
                let stands = |visit: &Visit| {
                    visit.status != VisitStatus::Cancelled
                        && (visit.started_at, visit.ended_at) == times
                };
                let counts =
                    |visit: &&Visit| new.source == VisitSource::Spreadsheet || stands(visit);
                Ok(self.of(new.worker_id).filter(counts).find(is_same))
            }
        }
    }

    /// Keeps a new version of a visit.
    pub fn revise(
        &mut self,
        tx: &Tx,
        action: &'static str,
        before: &Visit,
        after: Visit,
        reason: Option<String>,
    ) -> Result<Visit> {
        let visit = self.keep(tx, after, reason.clone())?;
        let event = tx.event(action).about(&visit).changing(before, &visit);
        tx.log(almoner_core::audit::AuditEvent { note: reason, ..event });
        Ok(visit)
    }

    fn keep(&mut self, tx: &Tx, mut visit: Visit, reason: Option<String>) -> Result<Visit> {
        visit.first_at = visit.started_at.unwrap_or(visit.first_at);
        if visit.status != VisitStatus::Cancelled {
            self.check(&visit)?;
            visit.status =
                if visit.ended_at.is_some() { VisitStatus::Verified } else { VisitStatus::Open };
            visit.service_date = visit.first_at.date_in(visit.zone()?);
            visit.minutes = visit.payable_minutes()?.into_iter().map(|(_, minutes)| minutes).sum();
        }
        visit.version += 1;
        self.versions.push(VisitVersion::of(tx, &visit, reason));
        let theirs = self.by_worker.entry(visit.worker_id).or_default();
        theirs.retain(|other| other.id != visit.id);
        theirs.push(visit.clone());
        self.changed.insert(visit.id, visit.clone());
        Ok(visit)
    }

    fn check(&self, visit: &Visit) -> Result<()> {
        let mut problems = Problems::default();
        [&visit.clock_in, &visit.clock_out]
            .into_iter()
            .flatten()
            .for_each(|punch| punch.check(&mut problems));
        if visit.service.tasks.len() > 50 {
            problems.invalid("tasks", "list at most 50 tasks");
        }
        visit.service.tasks.iter().for_each(|task| drop(problems.text("tasks", task)));
        let (field, last) =
            visit.ended_at.map_or(("startedAt", visit.first_at), |end| ("endedAt", end));
        if visit.ended_at.is_some_and(|end| end <= visit.first_at) {
            let message = format!("the visit starts at {}; its end must be later", visit.first_at);
            problems.add(ErrorCode::VisitOrder, field, message);
        } else if last > self.latest {
            problems.add(
                ErrorCode::FutureTime,
                field,
                "this time has not come yet; check the date and the device's clock",
            );
        } else if last.minutes_since(visit.first_at) > self.longest {
            let message = format!(
                "a visit lasts at most {} hours; give the time when it really ended",
                self.longest
            );
            problems.add(ErrorCode::VisitTooLong, field, message);
        } else if let Some(other) =
            self.of(visit.worker_id).find(|other| Self::overlap(visit, other))
        {
            // The other visit may be another county's, so nothing of it is quoted.
            let message = match other.status {
                VisitStatus::Open => {
                    "the provider is still clocked in to another visit; clock out of it or cancel it first"
                }
                _ => "the provider has another visit at this time; correct one of them",
            };
            problems.add(ErrorCode::VisitOverlap, "startedAt", message);
        }
        problems.finish()
    }

    /// A worker cannot have two open visits either.
    fn overlap(visit: &Visit, other: &Visit) -> bool {
        let are_both_open = visit.ended_at.is_none() && other.status == VisitStatus::Open;
        visit.overlaps(other) || (are_both_open && other.id != visit.id)
    }

    pub async fn save(mut self, tx: &Tx) -> Result<()> {
        tx.save_all(&self.changed.into_values().collect::<Vec<_>>()).await?;
        for (id, version) in tx
            .reserve::<VisitVersion>(self.versions.len())
            .await?
            .into_iter()
            .zip(&mut self.versions)
        {
            version.id = id;
        }
        tx.insert_all(&self.versions).await
    }
}

/// Raises an event for each IHSS visit that has been open too long.
pub async fn alert_left_open(tx: &Tx) -> Result<()> {
    let limit = tx.policy().await?.get(&OPEN_VISIT_ALERT, tx.today())?.value;
    let open = unscoped::<Visit>()
        .filter(Column::Status.eq(VisitStatus::Open))
        .filter(Column::AttendantId.is_null());
    let visits =
        open.filter(Column::FirstAt.lte(tx.now().plus(Minutes::ZERO - limit))).all(tx.db()).await?;
    let alert = |visit: &Visit| {
        let note = format!(
            "Clocked in at {} and not out. Ask when the visit ended, and correct it.",
            visit.first_at
        );
        CaseEvent::new(
            CaseEventKind::VisitLeftOpen,
            visit.organization_id,
            visit.worker_id,
            visit.service_date,
            note,
        )
    };
    events::raise(tx, visits.iter().map(alert).collect()).await
}
