//! Which clock events make a visit.

use almoner_core::prelude::*;
use chrono_tz::Tz;

use super::{ClockDirection, ClockEvent};
use crate::visits::minutes_by_day;

/// One visit's worth of some clock events. A night is one part for each of its days.
pub(super) struct Part<'a> {
    pub arrival: Option<&'a ClockEvent>,
    pub departure: Option<&'a ClockEvent>,
    /// Each is its event's time, or midnight.
    pub start: Option<Instant>,
    pub end: Option<Instant>,
    pub non_evv: Minutes,
    pub is_split: bool,
}

/// In time order. Of two at one instant the departure is first, since it ends the visit before.
pub(super) fn order(event: &ClockEvent) -> (Instant, bool) {
    (event.at, event.direction == ClockDirection::In)
}

/// A start and an end, cut at each local midnight. The non-EVV time goes to the last days first.
pub(crate) fn days_of(
    start: Instant,
    end: Instant,
    mut non_evv: Minutes,
    zone: Tz,
) -> Vec<(Instant, Instant, Minutes)> {
    let days = minutes_by_day(start, end, zone);
    if days.len() < 2 {
        return vec![(start, end, non_evv)];
    }
    let part = |(day, minutes): (Date, Minutes)| {
        let share = non_evv.min(minutes);
        non_evv -= share;
        (start.max(day.start_in(zone)), end.min(day.plus_days(1).start_in(zone)), share)
    };
    let mut parts: Vec<_> = days.into_iter().rev().map(part).collect();
    parts.reverse();
    parts
}

/// An arrival pairs with a departure that comes directly after it, and soon enough.
pub(super) fn pair(mut events: Vec<&ClockEvent>, longest: Minutes, zone: Tz) -> Vec<Part<'_>> {
    events.sort_by_key(|event| order(event));
    let (mut events, mut parts) = (events.into_iter().peekable(), Vec::new());
    while let Some(event) = events.next() {
        let ends_it = |next: &&ClockEvent| {
            next.direction == ClockDirection::Out && next.at.minutes_since(event.at) <= longest
        };
        let (arrival, departure) = match event.direction {
            ClockDirection::In => (Some(event), events.next_if(ends_it)),
            ClockDirection::Out => (None, Some(event)),
        };
        let non_evv = departure.map_or(Minutes::ZERO, |event| event.non_evv_minutes);
        let (start, end) = (arrival.map(|event| event.at), departure.map(|event| event.at));
        let whole = Part { arrival, departure, start, end, non_evv, is_split: false };
        match start.zip(end).map(|(start, end)| days_of(start, end, non_evv, zone)) {
            Some(days) => parts.extend(days.iter().map(|(start, end, non_evv)| Part {
                start: Some(*start),
                end: Some(*end),
                non_evv: *non_evv,
                is_split: days.len() > 1,
                ..whole
            })),
            None => parts.push(whole),
        }
    }
    parts
}
