use almoner_core::prelude::*;
use chrono_tz::Tz;

/// Real elapsed minutes on each local day, after dropping the seconds of both ends.
pub fn minutes_by_day(start: Instant, end: Instant, zone: Tz) -> Vec<(Date, Minutes)> {
    let (start, end) = (start.without_seconds(), end.without_seconds());
    let share = |day: Date| {
        (day, end.min(day.plus_days(1).start_in(zone)).minutes_since(start.max(day.start_in(zone))))
    };
    let days = Days { first: start.date_in(zone), last: end.date_in(zone) };
    days.iter().map(share).filter(|(_, minutes)| minutes.is_positive()).collect()
}
