use std::collections::BTreeSet;

use almoner_core::prelude::*;

use super::clock_event::Column;
use super::pairing::{Part, order, pair};
use super::{ClockDirection, ClockEvent, ClockEventId};
use crate::policy::{DEVICE_CLOCK_TOLERANCE, EVV_REPEAT_WINDOW, OPEN_VISIT_ALERT};
use crate::profiles::{
    Agency, AgencyId, Attendant, AttendantId, BillCode, BillCodeId, Member, member,
};
use crate::verification::{self, Change};
use crate::visits::{
    CaptureMethod, Coordinates, LocationType, OVERNIGHT, Punch, Visit, VisitStatus, visit,
};

const LONGEST_ENTRY: usize = 50;

/// An attendant's arrival or departure. It may be sent late, twice or out of order.
#[derive(Clone, Debug, InputObject)]
pub struct RecordClockEventInput {
    /// The attendant: yourself, or one of your agency's.
    pub attendant_id: AttendantId,
    /// The member's `number`. An unknown one is kept for the agency to sort out.
    pub member_number: String,
    /// Which end of the visit it is.
    pub direction: ClockDirection,
    /// When. Now by default; give it for an event that was recorded offline.
    pub at: Option<Instant>,
    /// How it was captured.
    #[graphql(default_with = "CaptureMethod::App")]
    pub method: CaptureMethod,
    /// At home or in the community.
    #[graphql(default_with = "LocationType::Home")]
    pub location: LocationType,
    /// Where the device was.
    pub coordinates: Option<Coordinates>,
    /// The number called from, or the id of the fixed device.
    pub device: Option<String>,
    /// The service. By default the schedule's, or the only one that is authorized.
    pub bill_code_id: Option<BillCodeId>,
    /// For a departure, the time spent on services outside EVV.
    #[graphql(default)]
    pub non_evv_minutes: Minutes,
    /// The device's key for this event. Repeating it returns the first result.
    pub idempotency_key: Option<String>,
}

/// Whatever was entered is kept, as far as it can be stored.
fn as_entered(text: &str) -> String {
    text.trim().chars().filter(|c| !c.is_control()).take(LONGEST_ENTRY).collect()
}

pub async fn record(tx: &Tx, input: RecordClockEventInput) -> Result<ClockEvent> {
    let (db, scope, policy) = (tx.db(), tx.may(Permission::RecordVisits)?, tx.policy().await?);
    let attendant: Attendant = scope.get(db, input.attendant_id, "attendantId").await?;
    let agency = attendant.organization_id;
    if !scope.covers(agency) && scope.person() != Some(attendant.person_id) {
        return Err(not_found("attendantId", "Attendant"));
    }
    if input.method == CaptureMethod::Other {
        return Err(refuse(ErrorCode::InvalidInput, "method", CaptureMethod::ADVICE));
    }
    tx.lock::<Agency>(&[AgencyId(agency.0)]).await?;
    let member_number = as_entered(&input.member_number);
    let named = member::Column::Number.eq(format!("{member_number:0>7}"));
    let member = member::of_agency(agency).filter(named).one(db).await?;
    let codes = scope.get_all::<BillCode>(db, input.bill_code_id.as_slice()).await?;

    let at = input.at.unwrap_or(tx.now());
    let punch = Punch {
        coordinates: input.coordinates,
        device: input.device.as_deref().map(as_entered).filter(|device| !device.is_empty()),
        is_ahead: at > tx.now().plus(policy.get(&DEVICE_CLOCK_TOLERANCE, tx.today())?.value),
        ..Punch::new(at, input.method, input.location)
    };
    let mut event = ClockEvent {
        id: tx.next_id::<ClockEvent>().await?,
        organization_id: agency,
        attendant_id: attendant.id,
        worker_id: attendant.person_id,
        recipient_id: member.as_ref().map(|member| member.id.person()),
        bill_code_id: codes.into_keys().next(),
        member_number: member.as_ref().map_or(member_number, |member| member.number.clone()),
        direction: input.direction,
        at,
        punch: Document(punch),
        non_evv_minutes: input.non_evv_minutes,
        is_repeat: false,
        received_at: tx.now(),
    };
    let longest = policy.get(&OPEN_VISIT_ALERT, tx.today())?.value;
    let near = unscoped::<ClockEvent>()
        .filter(Column::AttendantId.eq(attendant.id))
        .filter(Column::MemberNumber.eq(&event.member_number))
        .filter(
            Column::At.between(at.plus(Minutes(-3 * longest.0)), at.plus(Minutes(3 * longest.0))),
        );
    let mut near = near.all(db).await?;
    near.retain(|other| other.recipient_id == event.recipient_id);
    let is_resent = |other: &&ClockEvent| {
        order(other) == order(&event)
            && Punch { is_ahead: event.punch.is_ahead, ..other.punch.0.clone() } == *event.punch
    };
    if let Some(same) = near.iter().find(is_resent) {
        return Ok(same.clone());
    }
    // A repeat is in no visit, and the event of a cancelled one no longer counts.
    let live =
        holding(&near).filter(visit::Column::Status.ne(VisitStatus::Cancelled)).all(db).await?;
    let counted: BTreeSet<_> = live.iter().flat_map(events_of).collect();
    near.retain(|other| counted.contains(&other.id));
    near.sort_by_key(order);
    let place = near.partition_point(|other| order(other) < order(&event));
    let beside = &near[place.saturating_sub(1)..near.len().min(place + 1)];
    let window = policy.get(&EVV_REPEAT_WINDOW, tx.today())?.value;
    event.is_repeat = beside.iter().any(|other| {
        other.direction == event.direction && other.at.minutes_since(at).0.abs() < window.0
    });
    tx.insert(&event).await?;
    tx.audit("recordClockEvent", &event);

    if let Some(member) = member.filter(|_| !event.is_repeat) {
        let (visits, free) = open_to_change(db, beside).await?;
        // A neighbour's other end may be further off than those that were loaded.
        let free = db.matching(unscoped::<ClockEvent>(), Column::Id, &Vec::from_iter(free)).await?;
        let parts = pair(free.iter().chain([&event]).collect(), longest, member.zone()?);
        reshape(tx, &attendant, &member, visits, parts).await?;
    }
    Ok(event)
}

fn holding(events: &[ClockEvent]) -> Select<visit::Entity> {
    let ids = || events.iter().map(|event| event.id);
    let holds = Condition::any()
        .add(visit::Column::ArrivalId.is_in(ids()))
        .add(visit::Column::DepartureId.is_in(ids()));
    unscoped::<Visit>().filter(holds)
}

fn events_of(visit: &Visit) -> impl Iterator<Item = ClockEventId> + use<> {
    visit.arrival_id.into_iter().chain(visit.departure_id)
}

/// The visits that hold these events, and all their events. What a person has settled, or the
/// aggregator has seen, is left out: a late event then makes a visit of its own.
async fn open_to_change(
    db: &Connection,
    events: &[ClockEvent],
) -> Result<(Vec<Visit>, BTreeSet<ClockEventId>)> {
    let mut visits = holding(events).order_by_asc(visit::Column::FirstAt).all(db).await?;
    let is_settled = |visit: &&Visit| {
        visit.status == VisitStatus::Cancelled
            || visit.submission.is_some()
            || (visit.edited && visit.times().is_some())
    };
    let settled: BTreeSet<_> = visits.iter().filter(is_settled).flat_map(events_of).collect();
    visits.retain(|visit| !events_of(visit).any(|id| settled.contains(&id)));
    let free = visits.iter().flat_map(events_of).collect();
    Ok((visits, free))
}

/// Makes the visits agree with the parts, keeping each visit that shares a day and an event with one.
async fn reshape(
    tx: &Tx,
    attendant: &Attendant,
    member: &Member,
    mut visits: Vec<Visit>,
    parts: Vec<Part<'_>>,
) -> Result<()> {
    let (zone, mut changes) = (member.zone()?, Vec::<(Option<Visit>, Visit)>::new());
    for part in parts {
        let first_at = part.start.or(part.end).unwrap_or(tx.now());
        let is_it = |visit: &Visit| {
            let holds =
                |id, event: Option<&ClockEvent>| event.is_some_and(|event| Some(event.id) == id);
            visit.service_date == first_at.date_in(zone)
                && (holds(visit.arrival_id, part.arrival)
                    || holds(visit.departure_id, part.departure))
        };
        let before = visits.iter().position(is_it).map(|place| visits.remove(place));
        let mut visit = match &before {
            Some(before) => before.clone(),
            None => verification::new_visit(tx, attendant, member, first_at).await?,
        };
        fill(tx, &mut visit, &part).await?;
        // The later day of a night is as the first was corrected.
        let is_first_day = |first: &&Visit| {
            part.is_split && before.is_none() && first.arrival_id == visit.arrival_id
        };
        if let Some(first) = changes.last().map(|(_, first)| first).filter(is_first_day) {
            (visit.attendant_id, visit.worker_id) = (first.attendant_id, first.worker_id);
            (visit.service, visit.do_not_export) = (first.service.clone(), first.do_not_export);
        }
        changes.push((before, visit));
    }
    for spare in visits {
        let cancelled = Visit {
            status: VisitStatus::Cancelled,
            arrival_id: None,
            departure_id: None,
            ..spare.clone()
        };
        changes.push((Some(spare), cancelled));
    }
    // Those that exist give up their time first, so that the new ones do not overlap them.
    changes.sort_by_key(|(before, _)| before.is_none());
    verification::settle_all(tx, changes, &Change::of("recordClockEvent")).await.map(drop)
}

/// Sets the sides whose event or time has changed. A side that was corrected by hand stays.
async fn fill(tx: &Tx, visit: &mut Visit, part: &Part<'_>) -> Result<()> {
    let sides = [
        (
            &mut visit.arrival_id,
            &mut visit.clock_in,
            &mut visit.started_at,
            part.arrival,
            part.start,
        ),
        (
            &mut visit.departure_id,
            &mut visit.clock_out,
            &mut visit.ended_at,
            part.departure,
            part.end,
        ),
    ];
    for (id, punch, time, event, at) in sides {
        if (*id, punch.as_ref().map(|punch| punch.at)) != (event.map(|event| event.id), at) {
            *punch =
                event.zip(at).map(|(event, at)| Document(Punch { at, ..event.punch.0.clone() }));
            (*id, *time) = (event.map(|event| event.id), at);
        }
    }
    let events = || part.arrival.into_iter().chain(part.departure);
    if !visit.edited || visit.non_evv_minutes == Minutes::ZERO {
        visit.non_evv_minutes = part.non_evv;
    }
    if !visit.edited {
        let is_at_home = events().any(|event| event.punch.location == LocationType::Home);
        visit.place = Some(verification::place(is_at_home));
        let named: Vec<_> = events().filter_map(|event| event.bill_code_id).take(1).collect();
        if let Some(code) =
            tx.db().matching(unscoped::<BillCode>(), BillCode::id_column(), &named).await?.pop()
        {
            visit.service = Document(code.applied_to(&visit.service));
        }
    }
    visit.reasons.retain(|reason| reason.number != OVERNIGHT || part.is_split);
    if part.is_split {
        verification::mark_overnight(tx, visit).await?;
    }
    visit.bill();
    Ok(())
}
