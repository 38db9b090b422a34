//! Keeping a visit's 120 fields in step with it and its profiles.

use std::collections::BTreeSet;

use almoner_core::prelude::*;
use almoner_registry::people::Person;

use super::field::*;
use super::layout::discipline_name;
use super::record::{date_text, time_text};
use super::{LAYOUT, TexasRecord};
use crate::billing::{Quantity, decimal_hours};
use crate::policy::{EVV_MATERIAL_FIELDS, EVV_PERIMETER_FEET, EVV_VENDOR_ID};
use crate::profiles::authorization::UnitPeriod;
use crate::profiles::{
    Agency, Attendant, Employer, Member, Payer, Schedule, ServiceAuthorization, StateNumberKind,
};
use crate::visits::{CaptureMethod, Coordinates, Punch, Visit, VisitSource};

/// As many as fit in their field.
const MOST_MATERIAL: usize = 12;

pub(crate) struct Profiles<'a> {
    pub agency: &'a Agency,
    pub member: (&'a Member, &'a Person),
    pub attendant: (&'a Attendant, &'a Person),
    pub employer: Option<&'a Employer>,
    pub payer: Option<&'a Payer>,
    pub authorization: Option<&'a ServiceAuthorization>,
    pub schedule: Option<&'a Schedule>,
    pub units_used: Quantity,
}

/// The person who gave a reason code.
pub(crate) struct Maintainer {
    pub id: String,
    pub first_name: String,
    pub last_name: String,
}

fn some(value: impl ToString) -> Option<String> {
    Some(value.to_string())
}

/// A visit that was captured here takes its profiles as they are now. One from a file keeps every
/// value that it came with, but for what has been changed.
pub(crate) fn restate(
    before: Option<&Visit>,
    visit: &Visit,
    profiles: &Profiles<'_>,
    maintainer: Option<&Maintainer>,
    policy: &Policy,
    now: Instant,
) -> Result<TexasRecord> {
    let (zone, day) = (visit.zone()?, visit.service_date);
    let old = visit.texas_record.as_deref().cloned().unwrap_or_default();
    let mut record = with_own_changes(before, visit, policy)?;

    let is_ours = visit.source != VisitSource::TexasFile;
    if is_ours {
        profiles.copy_parties(&mut record, visit)?;
    }
    if is_ours || before.is_some_and(|before| before.attendant_id != visit.attendant_id) {
        profiles.copy_attendant(&mut record);
    }
    if is_ours || before.is_some_and(|before| before.service != visit.service) {
        profiles.copy_authorization(&mut record, visit);
    }
    if before.is_none() {
        record.set(CREATED_AT, time_text(now, zone));
        record.set(VENDOR_ID, policy.get(&EVV_VENDOR_ID, now.date_in(zone))?.value.0);
    }
    if let Some(Maintainer { id, first_name, last_name }) = maintainer {
        for (position, text) in (USER_ID..).zip([id, first_name, last_name]) {
            record
                .set(position, text.chars().take(LAYOUT[position - 1].length).collect::<String>());
        }
        record.set(MAINTAINED_AT, time_text(now, zone));
        record.set_auto_verified(false);
        mark_material(&old, &mut record, &policy.get(&EVV_MATERIAL_FIELDS, day)?.value.0);
    }
    Ok(record)
}

/// The visit's record, with those of its own fields that have changed.
pub(crate) fn with_own_changes(
    before: Option<&Visit>,
    visit: &Visit,
    policy: &Policy,
) -> Result<TexasRecord> {
    let mut record = visit.texas_record.as_deref().cloned().unwrap_or_default();
    let was = before.map(|before| own_fields(before, policy)).transpose()?.unwrap_or_default();
    let is = own_fields(visit, policy)?;
    // A file may have left gaps between its reasons, so all the slots are written together.
    let has_new_reasons = before.is_none_or(|before| before.reasons != visit.reasons);
    let is_slot = |position: usize| (FIRST_REASON..OVERALL_REASON).contains(&position);
    for position in 1..=COUNT {
        if was.get(position) != is.get(position) || (has_new_reasons && is_slot(position)) {
            record.set(position, is.get(position));
        }
    }
    Ok(record)
}

/// Filling in a blank is not a change, but a side's first entry by hand is.
fn mark_material(old: &TexasRecord, record: &mut TexasRecord, material: &[usize]) {
    let is_changed = |position: &usize| {
        (1..=COUNT).contains(position)
            && old.get(*position) != record.get(*position)
            && (old.has(*position)
                || old.has_sides() == [true; 2]
                || [METHOD_IN, METHOD_OUT].contains(position))
    };
    let earlier =
        old.get(MATERIAL_FIELDS).split(',').filter_map(|position| position.trim().parse().ok());
    let all: BTreeSet<usize> = material.iter().copied().filter(is_changed).chain(earlier).collect();
    if !all.is_empty() {
        let listed: Vec<_> =
            all.iter().take(MOST_MATERIAL).map(|position| format!("{position:03}")).collect();
        record.set(IS_MATERIAL, "Y");
        record.set(MATERIAL_FIELDS, listed.join(","));
    }
}

fn degrees(place: Option<Coordinates>) -> [Option<String>; 2] {
    let place = place.filter(|place| place.is_on_earth());
    [place.map(|place| place.latitude), place.map(|place| place.longitude)]
        .map(|angle| angle.map(|angle| format!("{angle:.6}")))
}

/// The fields that follow from the visit alone.
fn own_fields(visit: &Visit, policy: &Policy) -> Result<TexasRecord> {
    let (mut record, zone, service, sides) =
        (TexasRecord::default(), visit.zone()?, &visit.service, visit.captured());
    let by = |method| sides.into_iter().flatten().find(|punch| punch.method == method);
    record.set_from(VISIT_ID, [visit.number.clone()]);
    record.set_from(
        SERVICE_GROUP,
        [
            service.service_group.clone(),
            service.service_code.clone(),
            service.procedure_code.clone(),
            some(service.modifiers.join(":")),
            some(date_text(visit.service_date)),
        ],
    );
    let [call_in, call_out] = sides.map(|side| side.map(|punch| time_text(punch.at, zone)));
    record.set_from(
        PHONE,
        [
            by(CaptureMethod::Phone).and_then(Punch::phone),
            call_in,
            call_out,
            visit.actual_minutes().map(decimal_hours).and_then(some),
            visit.bill_hours.and_then(some),
            visit.units.and_then(some),
            visit.place.clone(),
        ],
    );
    record
        .set_from(DEVICE, [by(CaptureMethod::FixedDevice).and_then(|punch| punch.device.clone())]);

    let perimeter = policy.get(&EVV_PERIMETER_FEET, visit.service_date)?.value;
    let places = [
        (LATITUDE_IN, MATCH_IN, METHOD_IN, visit.started_at),
        (LATITUDE_OUT, MATCH_OUT, METHOD_OUT, visit.ended_at),
    ];
    for (punch, (latitude, is_match, method, time)) in sides.into_iter().zip(places) {
        let mobile = punch.filter(|punch| punch.is_mobile());
        record.set_from(latitude, degrees(mobile.and_then(|punch| punch.coordinates)));
        record.set_from(
            is_match,
            [mobile.map(|punch| {
                if punch.feet_from_home.is_some_and(|feet| feet <= perimeter) { "Y" } else { "N" }
                    .into()
            })],
        );
        record.set(
            method,
            match punch.map(|punch| punch.method) {
                Some(CaptureMethod::Phone) => LANDLINE,
                Some(CaptureMethod::FixedDevice) => FIXED_DEVICE,
                Some(_) => MOBILE,
                None if time.is_some() => MANUAL,
                None => "",
            },
        );
    }
    for (slot, reason) in reason_slots().zip(visit.reasons.iter()) {
        record.set_from(
            slot,
            [some(&reason.number), some(&reason.description), reason.comment.clone()],
        );
    }
    record.set_from(NOTES, [visit.notes.clone()]);
    record.set(DO_NOT_EXPORT, if visit.do_not_export { "Y" } else { "" });
    Ok(record)
}

impl Profiles<'_> {
    fn copy_parties(&self, record: &mut TexasRecord, visit: &Visit) -> Result<()> {
        let (agency, (member, person), day, zone) =
            (self.agency, self.member, visit.service_date, visit.zone()?);
        let number = some(&agency.npi_api);
        let (npi, api) = if agency.is_atypical { (None, number) } else { (number, None) };
        let tpi =
            agency.numbers_on(StateNumberKind::Tpi, day).next().map(|held| held.number.clone());
        record.set_from(
            TIN,
            [some(&agency.tin), npi, api, tpi, some(&agency.legal_name), agency.dba.clone()],
        );
        record.set_from(
            CONTRACT + 1,
            [
                agency.address_1.clone(),
                agency.address_2.clone(),
                agency.city.clone(),
                agency.state.clone(),
                agency.zip.clone(),
                some(format_args!("L{}", agency.id.0)),
                agency.region.clone(),
                some(date_text(agency.starts_on)),
                agency.ends_on.map(date_text),
            ],
        );
        let employer = self.employer.map(|employer| {
            [&employer.number, &employer.first_name, &employer.last_name].map(some)
        });
        record.set_from(EMPLOYER_NUMBER, employer.unwrap_or_default());
        let [latitude, longitude] = degrees(member.home.as_deref().copied());
        record.set_from(
            PAYER,
            [
                self.payer.map(|payer| payer.code.clone()),
                some(&person.first_name),
                some(&person.last_name),
                some(&member.medicaid_id),
                person.birth_date.map(date_text),
                some(&member.number),
                some(date_text(member.starts_on)),
                member.ends_on.map(date_text),
                member.priority.clone(),
                member.phones.first().cloned(),
                member.phones.get(1).cloned(),
                member.phones.get(2).cloned(),
                member.eligibility_on(day).and_then(|span| span.plan_code.clone()),
                latitude,
                longitude,
            ],
        );
        let schedule = self.schedule.map(|schedule| {
            let [start, end] = [schedule.starts_at, schedule.ends_at]
                .map(|time| time.map(|time| time_text(time, zone)));
            [
                some(&schedule.number),
                some(date_text(schedule.date)),
                start,
                end,
                some(schedule.hours),
                schedule.place.clone(),
            ]
        });
        record.set_from(SCHEDULE_ID, schedule.unwrap_or_default());
        Ok(())
    }

    fn copy_attendant(&self, record: &mut TexasRecord) {
        let (attendant, person) = self.attendant;
        record.set_from(
            EMPLOYEE_ID,
            [
                some(&attendant.employee_id),
                some(format_args!("{}{}", attendant.last_four, person.last_name)),
                some(discipline_name(attendant.discipline)),
                some(&person.first_name),
                some(&person.last_name),
                some(&attendant.number),
                some(date_text(attendant.starts_on)),
                attendant.ends_on.map(date_text),
            ],
        );
    }

    fn copy_authorization(&self, record: &mut TexasRecord, visit: &Visit) {
        record.set_from(CONTRACT, [self.authorization.and_then(|given| given.contract.clone())]);
        let limit = self.authorization.and_then(|given| {
            let period = match given.unit_period {
                UnitPeriod::Daily => "Daily",
                UnitPeriod::Weekly => "Weekly",
                UnitPeriod::Monthly => "Monthly",
                UnitPeriod::Total => "Total",
            };
            let left =
                Quantity(given.units?.0 - self.units_used.0 - visit.units.unwrap_or_default().0);
            Some([some(given.units?), some(period), some(left)])
        });
        record.set_from(AUTHORIZED_UNITS, limit.unwrap_or_default());
    }
}
