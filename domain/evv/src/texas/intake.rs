//! From rows that have passed to visits, in sets. An attendant or employer who is new is added.

use std::collections::HashMap;

use almoner_core::prelude::*;
use almoner_core::values::is_digits;
use chrono::TimeZone;
use chrono_tz::Tz;

use super::field::*;
use super::{StateData, TexasFileId, TexasRecord, Transmission, layout, transmission};
use crate::billing::{decimal_hours, elapsed};
use crate::claims;
use crate::profiles::{
    Attendant, Discipline, Employer, EmployerId, Schedule, ScheduleId, attendant, employer, member,
    schedule,
};
use crate::verification::{keep_versions, locks_on};
use crate::visits::{
    CaptureMethod, Coordinates, ExceptionKind, LocationType, Punch, Visit, VisitException, VisitId,
    VisitReason, VisitSource, VisitStatus, visit,
};

type Key = (OrganizationId, String);

pub(super) struct Intake<'a> {
    tx: &'a Tx,
    state: &'a StateData<'a>,
    visits: HashMap<String, Visit>,
    attendants: HashMap<Key, Attendant>,
    employers: HashMap<Key, EmployerId>,
    schedules: HashMap<Key, ScheduleId>,
    spare_ids: Vec<VisitId>,
    versions: Vec<Visit>,
    sent: Vec<Transmission>,
    reclaimed: Vec<Visit>,
}

/// A name for a profile. The row keeps it as it came.
fn name(record: &TexasRecord, position: usize) -> String {
    let name = record.get(position).replace(char::is_control, " ");
    if name.trim().is_empty() { "Unknown".into() } else { name }
}

impl<'a> Intake<'a> {
    pub async fn load(
        tx: &'a Tx,
        state: &'a StateData<'a>,
        records: &[&TexasRecord],
    ) -> Result<Self> {
        let (db, all) = (tx.db(), |position| {
            records.iter().filter_map(|record| record.text(position)).collect::<Vec<_>>()
        });
        let visits =
            db.matching(unscoped::<Visit>(), visit::Column::Number, &all(VISIT_ID)).await?;
        let attendants = db
            .matching(unscoped::<Attendant>(), attendant::Column::Number, &all(ATTENDANT_NUMBER))
            .await?;
        let employers = db
            .matching(unscoped::<Employer>(), employer::Column::Number, &all(EMPLOYER_NUMBER))
            .await?;
        let schedules = db
            .matching(unscoped::<Schedule>(), schedule::Column::Number, &all(SCHEDULE_ID))
            .await?;
        Ok(Self {
            tx,
            state,
            visits: visits
                .into_iter()
                .filter_map(|visit| Some((visit.number.clone()?, visit)))
                .collect(),
            attendants: attendants
                .into_iter()
                .map(|known| ((known.organization_id, known.number.clone()), known))
                .collect(),
            employers: employers
                .into_iter()
                .map(|known| ((known.organization_id, known.number), known.id))
                .collect(),
            schedules: schedules
                .into_iter()
                .map(|known| ((known.organization_id, known.number), known.id))
                .collect(),
            spare_ids: tx.reserve::<Visit>(records.len()).await?.into_iter().rev().collect(),
            versions: Vec::new(),
            sent: Vec::new(),
            reclaimed: Vec::new(),
        })
    }

    pub fn known(&self, record: &TexasRecord) -> Option<&Visit> {
        self.visits.get(record.get(VISIT_ID))
    }

    /// With its place in a file, the row is accepted. Without one, it still needs maintenance.
    pub async fn take(
        &mut self,
        record: TexasRecord,
        place: Option<(TexasFileId, i32)>,
    ) -> Result<Outcome> {
        let before = self.known(&record).cloned();
        let id = before
            .as_ref()
            .map(|before| before.id)
            .or_else(|| self.spare_ids.pop())
            .unwrap_or_default();
        let mut visit = self.visit_of(id, &record).await?;
        if let Some(before) = &before {
            (visit.version, visit.non_evv_minutes) = (before.version, before.non_evv_minutes);
            (visit.arrival_id, visit.departure_id) = (before.arrival_id, before.departure_id);
        }
        visit.version += 1;
        visit.status = match (place, record.get(INDICATOR)) {
            (None, _) => VisitStatus::NeedsMaintenance,
            (_, CANCELLED) => VisitStatus::Cancelled,
            _ => VisitStatus::Verified,
        };
        visit.minutes = visit.payable_minutes()?.into_iter().map(|(_, minutes)| minutes).sum();
        match place {
            Some(place) => {
                let mut sent = Transmission::send(&mut visit, record.clone(), place, self.tx.now());
                sent.decide(&mut visit, Vec::new());
                self.sent.push(sent);
            }
            None => visit.exceptions = Document(carried_over(&record)),
        }
        self.visits.insert(
            record.get(VISIT_ID).to_owned(),
            Visit { texas_record: Some(Document(record.clone())), ..visit.clone() },
        );
        visit.texas_record = Some(Document(record));
        match &before {
            Some(before) => {
                self.tx.audit_change("importVisit", before, &visit);
                self.reclaimed.extend(claims::would_differ(before, &visit).then(|| before.clone()));
            }
            None => self.tx.audit("importVisit", &visit),
        }
        self.versions.push(visit);
        Ok(if before.is_some() { Outcome::Updated } else { Outcome::Added })
    }

    async fn visit_of(&mut self, id: VisitId, record: &TexasRecord) -> Result<Visit> {
        let (state, unchecked) =
            (self.state, || Error::fault("a row was taken before it was checked"));
        let agency = state.agency(record.npi_api()).ok_or_else(unchecked)?.id.organization();
        let member = state.member(record.get(MEDICAID_ID)).ok_or_else(unchecked)?;
        let (day, zone) = (record.date(DATE).ok_or_else(unchecked)?, member.zone()?);
        let employer_id = self.employer(agency, record).await?;
        let attendant = self.attendant(agency, employer_id, record, day).await?;
        let [start, end] = call_times(record, day, zone);
        let reason = |slot| VisitReason {
            number: record.get(slot).into(),
            description: record.get(slot + 1).into(),
            comment: record.text(slot + 2),
        };
        let blank = Visit::blank(
            id,
            agency,
            (member.id.person(), attendant.person_id),
            zone,
            start.or(end).unwrap_or(day.start_in(zone)),
        );
        let mut visit = Visit {
            source: VisitSource::TexasFile,
            service: Document(record.service()),
            service_date: day,
            started_at: start,
            ended_at: end,
            clock_in: start.and_then(|at| punch(record, at, METHOD_IN, LATITUDE_IN)),
            clock_out: end.and_then(|at| punch(record, at, METHOD_OUT, LATITUDE_OUT)),
            edited: record.has(MAINTAINED_AT),
            number: record.text(VISIT_ID),
            attendant_id: Some(attendant.id),
            payer_id: state.payer(record.get(PAYER)).map(|payer| payer.id),
            employer_id,
            schedule_id: self.schedules.get(&(agency, record.get(SCHEDULE_ID).to_owned())).copied(),
            place: record.text(PLACE),
            bill_hours: record.quantity(BILL_HOURS),
            units: record.quantity(UNITS),
            reasons: Document(
                reason_slots().filter(|slot| record.has(*slot)).map(reason).collect(),
            ),
            notes: record.text(NOTES),
            do_not_export: record.get(DO_NOT_EXPORT) == "Y",
            locks_on: Some(locks_on(state.policy, day)?),
            ..blank
        };
        visit.authorization_id = state.covering(&visit).map(|given| given.id);
        Ok(visit)
    }

    async fn employer(
        &mut self,
        agency: OrganizationId,
        record: &TexasRecord,
    ) -> Result<Option<EmployerId>> {
        let Some(number) = record.text(EMPLOYER_NUMBER) else { return Ok(None) };
        let key = (agency, number.clone());
        if !self.employers.contains_key(&key) {
            let (first_name, last_name) =
                (name(record, EMPLOYER_FIRST_NAME), name(record, EMPLOYER_LAST_NAME));
            let new = Employer {
                id: Default::default(),
                organization_id: agency,
                number,
                first_name,
                last_name,
                maintains_visits: false,
            };
            self.employers.insert(key.clone(), employer::store(self.tx, new).await?.record.id);
        }
        Ok(self.employers.get(&key).copied())
    }

    /// By their EVV ID; or else the one with both their employee ID and their four digits.
    async fn attendant(
        &mut self,
        agency: OrganizationId,
        employer_id: Option<EmployerId>,
        record: &TexasRecord,
        day: Date,
    ) -> Result<Attendant> {
        let key = (agency, record.get(ATTENDANT_NUMBER).to_owned());
        if let Some(known) = self.attendants.get(&key) {
            return Ok(known.clone());
        }
        let last_four = record
            .get(TEXAS_ATTENDANT_ID)
            .get(..4)
            .filter(|digits| is_digits(digits, 4))
            .unwrap_or_default();
        let same = unscoped::<Attendant>()
            .filter(attendant::Column::OrganizationId.eq(agency))
            .filter(attendant::Column::EmployeeId.eq(record.get(EMPLOYEE_ID)))
            .filter(attendant::Column::LastFour.eq(last_four));
        let found = match same.one(self.tx.db()).await? {
            Some(known) => known,
            None => {
                let new = Attendant {
                    id: Default::default(),
                    organization_id: agency,
                    employer_id,
                    person_id: Default::default(),
                    number: key.1.clone(),
                    employee_id: record.get(EMPLOYEE_ID).to_owned(),
                    last_four: last_four.to_owned(),
                    ssn: None,
                    email: None,
                    discipline: layout::discipline(record.get(DISCIPLINE))
                        .unwrap_or(Discipline::Other),
                    starts_on: record.date(ATTENDANT_START).unwrap_or(day),
                    ends_on: record.date(ATTENDANT_END),
                };
                let names = (name(record, ATTENDANT_FIRST_NAME), name(record, ATTENDANT_LAST_NAME));
                attendant::store(self.tx, None, new, names).await?.record
            }
        };
        Ok(self.attendants.entry(key).or_insert(found).clone())
    }

    pub async fn save(self) -> Result<()> {
        let Self { tx, versions, sent, reclaimed, .. } = self;
        keep_versions(tx, &versions, None).await?;
        transmission::save(tx, sent).await?;
        claims::flag_for_adjustment(tx, &reclaimed).await?;
        let ties = versions.iter().flat_map(|visit| {
            let others = [
                visit.payer_id.map(|id| id.organization()),
                visit.employer_id.map(|id| id.organization()),
            ];
            others
                .into_iter()
                .flatten()
                .chain([visit.organization_id])
                .map(|place| (visit.recipient_id, place))
        });
        member::tie_to(tx, ties.collect::<Vec<_>>()).await
    }
}

fn carried_over(record: &TexasRecord) -> Vec<VisitException> {
    let [has_start, has_end] = record.has_sides();
    let found = [
        (
            true,
            ExceptionKind::CarriedOver,
            "It needed maintenance in the system that it came from.",
        ),
        (!has_start, ExceptionKind::MissingClockIn, "There is no clock-in."),
        (!has_end, ExceptionKind::MissingClockOut, "There is no clock-out."),
    ];
    let found = found.into_iter().filter(|(applies, ..)| *applies);
    found
        .map(|(_, kind, message)| VisitException { kind, message: message.into(), is_open: true })
        .collect()
}

/// An hour that came twice is read so that the actual hours agree. A time that the clocks skipped,
/// or one far from the visit date, stays only in the row.
fn call_times(record: &TexasRecord, day: Date, zone: Tz) -> [Option<Instant>; 2] {
    let readings = |position| {
        let near =
            record.time(position).filter(|time| Date(time.date()).days_since(day).abs() <= 4);
        let mapped = near.map(|time| zone.from_local_datetime(&time));
        [mapped.and_then(|time| time.earliest()), mapped.and_then(|time| time.latest())]
            .map(|time| time.map(|time| Instant(time.to_utc())))
    };
    let (starts, ends) = (readings(CALL_IN), readings(CALL_OUT));
    let agrees = |[start, end]: &[Option<Instant>; 2]| {
        start.zip(*end).map(|(start, end)| decimal_hours(elapsed(start, end)))
            == record.quantity(ACTUAL_HOURS)
    };
    let mut pairs = starts.into_iter().flat_map(|start| ends.map(|end| [start, end]));
    pairs.find(agrees).unwrap_or([starts[0], ends[0]])
}

fn punch(
    record: &TexasRecord,
    at: Instant,
    method: usize,
    latitude: usize,
) -> Option<Document<Punch>> {
    let (method, device) = match record.get(method) {
        LANDLINE => (CaptureMethod::Phone, record.text(PHONE)),
        FIXED_DEVICE => (CaptureMethod::FixedDevice, record.text(DEVICE)),
        MOBILE => (CaptureMethod::App, None),
        _ => return None,
    };
    let angles = record.get(latitude).parse().ok().zip(record.get(latitude + 1).parse().ok());
    let coordinates = angles.map(|(latitude, longitude)| Coordinates { latitude, longitude });
    let location = if record.get(PLACE).to_lowercase().contains("home") {
        LocationType::Home
    } else {
        LocationType::Community
    };
    Some(Document(Punch {
        coordinates: coordinates.filter(|at| at.is_on_earth() && method == CaptureMethod::App),
        device,
        ..Punch::new(at, method, location)
    }))
}
