//! What is doubtful about a visit.

use almoner_core::prelude::*;

use super::facts::Facts;
use crate::billing::{Quantity, elapsed, rounded};
use crate::policy::{EVV_PERIMETER_FEET, EVV_SCHEDULE_TOLERANCE};
use crate::profiles::{Schedule, ScheduleKind};
use crate::visits::{CaptureMethod, ExceptionKind, LocationType, Punch, Visit, VisitStatus};

pub(super) type Doubt = (ExceptionKind, String);

/// Sets each mobile clock event's distance from the home.
pub(super) fn measure(visit: &mut Visit, facts: &Facts<'_>) {
    for punch in [&mut visit.clock_in, &mut visit.clock_out].into_iter().flatten() {
        let places =
            punch.coordinates.filter(|at| at.is_on_earth()).zip(facts.member.home.as_deref());
        punch.feet_from_home = places.map(|(at, home)| at.feet_to(*home));
    }
}

pub(super) fn of_capture(visit: &Visit, facts: &Facts<'_>) -> Result<Vec<Doubt>> {
    use ExceptionKind::*;
    let (policy, day, mut doubts) = (facts.state.policy, visit.service_date, Vec::new());
    let perimeter = policy.get(&EVV_PERIMETER_FEET, day)?.value;
    let sides = ["clock-in", "clock-out"]
        .into_iter()
        .zip(visit.captured())
        .zip([visit.started_at, visit.ended_at]);
    for ((side, punch), time) in sides {
        match punch {
            Some(punch) => doubts.extend(of_punch(side, punch, facts, perimeter)),
            None => doubts
                .extend(time.map(|_| (ManualEntry, format!("The {side} was entered by hand.")))),
        }
    }
    Ok(doubts)
}

pub(super) fn of_circumstances(visit: &Visit, facts: &Facts<'_>) -> Result<Vec<Doubt>> {
    use ExceptionKind::*;
    let (policy, day, mut doubts) = (facts.state.policy, visit.service_date, Vec::new());
    match visit.times() {
        Some((start, end)) if end < start => {
            doubts.push((ImpossibleTimes, "It ends before it starts.".into()))
        }
        Some((start, end)) if visit.non_evv_minutes > elapsed(start, end) => {
            doubts.push((ImpossibleTimes, "Its non-EVV time is longer than it is.".into()));
        }
        _ => {}
    }
    if !facts.attendant.is_active_on(day) {
        doubts.push((AttendantInactive, format!("The attendant was not employed on {day}.")));
    }
    match &facts.authorization {
        None => doubts
            .push((NoAuthorization, format!("No authorization covers this service on {day}."))),
        Some(given) => {
            let used = Quantity(facts.units_used.0 + visit.units.unwrap_or_default().0);
            if let Some(limit) = given.units.filter(|limit| used > *limit) {
                doubts.push((
                    OverAuthorization,
                    format!("With this visit, {used} units are used of the {limit} authorized."),
                ));
            }
            if given.needs_schedule && visit.schedule_id.is_none() {
                doubts.push((
                    NoSchedule,
                    "Its authorization needs a schedule, and none is free for it.".into(),
                ));
            }
        }
    }
    // The other visit may be another agency's, so nothing of it is quoted.
    if let Some(other) = facts.nearby.iter().find(|other| visit.overlaps(other)) {
        let who = if other.worker_id == visit.worker_id { "attendant" } else { "member" };
        doubts.push((Overlap, format!("The {who} has another visit at this time.")));
    }
    if let Some(schedule) = &facts.schedule {
        let tolerance = policy.get(&EVV_SCHEDULE_TOLERANCE, day)?.value;
        doubts.extend(
            mismatch(visit, schedule, &facts.nearby, tolerance).map(|why| (ScheduleMismatch, why)),
        );
    }
    Ok(doubts)
}

fn of_punch(side: &str, punch: &Punch, facts: &Facts<'_>, perimeter: i32) -> Vec<Doubt> {
    use ExceptionKind::*;
    let member = &facts.member;
    let place = match (punch.method, punch.feet_from_home) {
        (CaptureMethod::Phone, _)
            if punch.phone().is_none_or(|phone| !member.phones.contains(&phone)) =>
        {
            Some((
                UnknownPhone,
                format!("The {side} call was not from one of the member's numbers."),
            ))
        }
        (CaptureMethod::FixedDevice, _)
            if punch.device.is_none() || punch.device != member.device =>
        {
            Some((UnknownDevice, format!("The {side} was not on the member's device.")))
        }
        _ if !punch.is_mobile() || punch.location == LocationType::Community => None,
        (_, Some(feet)) if feet <= perimeter => None,
        (_, Some(feet)) => Some((
            AwayFromHome,
            format!("The {side} was {feet} feet from the home; {perimeter} are allowed."),
        )),
        (_, None) if member.home.is_none() => {
            Some((AwayFromHome, "The member's profile does not say where the home is.".into()))
        }
        (_, None) => Some((AwayFromHome, format!("The {side} came with no usable coordinates."))),
    };
    let time = punch
        .is_ahead
        .then(|| (DoubtfulTime, format!("The {side} reached us before its own time.")));
    place.into_iter().chain(time).collect()
}

fn mismatch(
    visit: &Visit,
    schedule: &Schedule,
    nearby: &[Visit],
    tolerance: Minutes,
) -> Option<String> {
    let ((start, end), planned) = (visit.times()?, schedule.hours);
    if schedule.kind == ScheduleKind::WeeklyVariable {
        let shares_it = |other: &&Visit| {
            other.schedule_id == Some(schedule.id) && other.status == VisitStatus::Verified
        };
        let week: Quantity = nearby
            .iter()
            .filter(shares_it)
            .chain([visit])
            .filter_map(|visit| visit.bill_hours)
            .sum();
        return (week > planned).then(|| {
            format!("With this visit the week has {week} hours, of {planned} scheduled.")
        });
    }
    let is_off = |(at, planned): (Instant, Option<Instant>)| {
        planned.is_some_and(|planned| elapsed(planned, at).0.abs() > tolerance.0)
    };
    let hours = rounded(elapsed(start, end));
    if schedule.kind == ScheduleKind::DailyFixed
        && [(start, schedule.starts_at), (end, schedule.ends_at)].into_iter().any(is_off)
    {
        return Some(format!(
            "A clock time is more than {} minutes from the schedule's.",
            tolerance.0
        ));
    }
    (hours != planned).then(|| format!("It rounds to {hours} hours, and {planned} were scheduled."))
}
