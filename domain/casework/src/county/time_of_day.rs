use std::fmt;
use std::str::FromStr;

use chrono::{NaiveTime, TimeZone};
use chrono_tz::Tz;

use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimeOfDay(NaiveTime);
almoner_core::text_scalar!(
    TimeOfDay,
    "TimeOfDay",
    "A local time on the 24-hour clock, such as \"08:30\"."
);
almoner_core::serde_as_text!(TimeOfDay);

impl TimeOfDay {
    pub const fn hour(hour: u32) -> Self {
        Self(NaiveTime::from_hms_opt(hour, 0, 0).expect("an hour of the day"))
    }

    /// A time that a clock change skips counts as the start of the day.
    pub fn on(self, day: Date, zone: Tz) -> Instant {
        let local = zone.from_local_datetime(&day.0.and_time(self.0)).earliest();
        local.map_or_else(|| day.start_in(zone), |at| Instant::new(at.to_utc()))
    }
}

impl fmt::Display for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.format("%H:%M").fmt(f)
    }
}

impl FromStr for TimeOfDay {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let time = NaiveTime::parse_from_str(text, "%H:%M");
        time.map(Self).map_err(|_| "write a time on the 24-hour clock, like 08:30".into())
    }
}
