use std::fmt;
use std::str::FromStr;

use chrono::{
    DateTime, Datelike, DurationRound, Months, NaiveDate, NaiveTime, SecondsFormat, TimeDelta,
    TimeZone, Utc,
};
use chrono_tz::Tz;
use sea_orm::DeriveValueType;

use super::{Minutes, is_digits};
use crate::error::{Result, refuse};
use crate::error_code::ErrorCode;
use crate::{serde_as_text, text_scalar};

/// Bounding the years that come in keeps all date arithmetic in range.
const YEARS: std::ops::RangeInclusive<i32> = 1900..=2199;

/// A calendar day, in the time zone of the organization that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, DeriveValueType)]
pub struct Date(pub NaiveDate);

text_scalar!(Date, "Date", "A calendar day, such as \"2026-01-31\".");
serde_as_text!(Date);

impl Date {
    /// Stands for "no end" in comparisons. It is later than any date that can be entered.
    pub const LAST: Self = Self(NaiveDate::from_ymd_opt(2999, 12, 31).unwrap());

    pub fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        NaiveDate::from_ymd_opt(year, month, day).filter(|_| YEARS.contains(&year)).map(Self)
    }

    pub fn plus_days(self, days: i64) -> Self {
        Self(self.0 + TimeDelta::days(days))
    }

    pub fn days_since(self, earlier: Self) -> i64 {
        (self.0 - earlier.0).num_days()
    }

    pub fn year(self) -> i32 {
        self.0.year()
    }

    pub fn quarter(self) -> i32 {
        self.0.month0() as i32 / 3 + 1
    }

    pub fn month(self) -> Month {
        Month(self.plus_days(-i64::from(self.0.day0())))
    }

    pub fn day(self) -> u32 {
        self.0.day()
    }

    /// The Sunday on or before this day.
    pub fn week_start(self) -> Self {
        self.plus_days(-i64::from(self.0.weekday().num_days_from_sunday()))
    }

    /// Completed years since `birth`.
    pub fn age_since(self, birth: Self) -> u32 {
        self.0.years_since(birth.0).unwrap_or(0)
    }

    /// The day's first instant, which is 01:00 where a clock change skips midnight.
    pub fn start_in(self, zone: Tz) -> Instant {
        let midnight = self.0.and_time(NaiveTime::MIN);
        let first = (0..=24).find_map(|hour| {
            zone.from_local_datetime(&(midnight + TimeDelta::hours(hour))).earliest()
        });
        Instant(first.map_or(midnight.and_utc(), |local| local.to_utc()))
    }

    /// 1,440 minutes, but for the days when the clocks change.
    pub fn length_in(self, zone: Tz) -> Minutes {
        self.plus_days(1).start_in(zone).minutes_since(self.start_in(zone))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Date {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            let (year, rest) = text.split_once('-').filter(|(year, _)| is_digits(year, 4))?;
            let (month, day) = rest.split_once('-')?;
            Self::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
        };
        parse().ok_or_else(|| "write a real date from 1900 to 2199, like 2026-01-31".into())
    }
}

/// A calendar month, held as its first day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, DeriveValueType)]
pub struct Month(Date);

text_scalar!(Month, "Month", "A calendar month, such as \"2026-01\".");
serde_as_text!(Month);

impl Month {
    pub fn first_day(self) -> Date {
        self.0
    }

    pub fn last_day(self) -> Date {
        self.plus(1).0.plus_days(-1)
    }

    pub fn days(self) -> Days {
        Days { first: self.0, last: self.last_day() }
    }

    /// 1 for January.
    pub fn number(self) -> u32 {
        self.0.0.month()
    }

    /// How many months this is after another.
    pub fn since(self, earlier: Self) -> i32 {
        (self.0.year() - earlier.0.year()) * 12 + self.number() as i32 - earlier.number() as i32
    }

    pub fn plus(self, months: i32) -> Self {
        let step = Months::new(months.unsigned_abs());
        Self(Date(if months < 0 { self.0.0 - step } else { self.0.0 + step }))
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}", self.0.year(), self.number())
    }
}

impl FromStr for Month {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        format!("{text}-01").parse().map(Self).map_err(|_| "write a month, like 2026-01".into())
    }
}

/// A run of days that includes both its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Days {
    pub first: Date,
    /// [`Date::LAST`] when there is no end.
    pub last: Date,
}

impl Days {
    /// For what has no dates of its own.
    pub const UNDATED: Self = Self { first: Date::LAST, last: Date::LAST };

    pub fn new(first: Date, last: Option<Date>) -> Self {
        Self { first, last: last.unwrap_or(Date::LAST) }
    }

    /// From an input's `startsOn` and `endsOn`.
    pub fn checked(starts_on: Date, ends_on: Option<Date>) -> Result<Self> {
        let days = Self::new(starts_on, ends_on);
        if days.last < days.first {
            let message = format!("the end is before the start, {starts_on}; correct one of them");
            return Err(refuse(ErrorCode::InvalidInput, "endsOn", message));
        }
        Ok(days)
    }

    pub fn end(self) -> Option<Date> {
        (self.last != Date::LAST).then_some(self.last)
    }

    pub fn contains(self, day: Date) -> bool {
        self.first <= day && day <= self.last
    }

    pub fn overlap(self, other: Self) -> Option<Self> {
        let shared = Self { first: self.first.max(other.first), last: self.last.min(other.last) };
        (shared.first <= shared.last).then_some(shared)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.overlap(other).is_some()
    }

    pub fn count(self) -> i64 {
        self.last.days_since(self.first) + 1
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = Date> {
        (0..self.count()).map(move |offset| self.first.plus_days(offset))
    }
}

/// A moment in UTC, to the microsecond, which is what PostgreSQL and Parquet keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, DeriveValueType)]
pub struct Instant(pub DateTime<Utc>);

text_scalar!(
    Instant,
    "DateTime",
    "An RFC 3339 instant, such as \"2026-01-31T09:00:00-08:00\". Results are in UTC."
);
serde_as_text!(Instant);

impl Instant {
    pub fn new(at: DateTime<Utc>) -> Self {
        Self(at).truncated(TimeDelta::microseconds(1))
    }

    pub fn plus_seconds(self, seconds: i64) -> Self {
        Self(self.0 + TimeDelta::seconds(seconds))
    }

    pub fn plus(self, time: Minutes) -> Self {
        self.plus_seconds(time.0 * 60)
    }

    pub fn plus_days(self, days: i64) -> Self {
        self.plus_seconds(days * 86_400)
    }

    pub fn without_seconds(self) -> Self {
        self.truncated(TimeDelta::minutes(1))
    }

    /// Whole minutes elapsed.
    pub fn minutes_since(self, earlier: Self) -> Minutes {
        Minutes((self.0 - earlier.0).num_minutes())
    }

    pub fn date_in(self, zone: Tz) -> Date {
        Date(self.0.with_timezone(&zone).date_naive())
    }

    fn truncated(self, unit: TimeDelta) -> Self {
        self.0.duration_trunc(unit).map_or(self, Self)
    }
}

impl fmt::Display for Instant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_rfc3339_opts(SecondsFormat::AutoSi, true))
    }
}

impl FromStr for Instant {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        DateTime::parse_from_rfc3339(text)
            .ok()
            .filter(|at| (YEARS.start() + 1..*YEARS.end()).contains(&at.year()))
            .map(|at| Self::new(at.to_utc()))
            .ok_or_else(|| "write a time with its offset, like 2026-01-31T09:00:00-08:00".into())
    }
}
