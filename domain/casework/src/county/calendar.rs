//! A county's business days, and the periods of the state's eligibility file.

use almoner_core::calendar::Calendar;
use chrono::{Datelike, Weekday};

use super::{CaseworkSettings, settings};
use crate::prelude::*;

/// One year of a county's calendar.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct CountyCalendar {
    /// The year.
    pub year: i32,
    /// Every day on which it closes. They replace the state's holidays.
    pub holidays: Vec<Date>,
    /// The days on which MEDS renewal periods start. With none, each month's first.
    pub meds_period_starts: Vec<Date>,
}

/// One year of a county's calendar, in place of what was recorded for it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordCountyCalendarInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The year.
    pub year: i32,
    /// Every day on which it closes. They replace the state's holidays.
    pub holidays: Vec<Date>,
    /// The days on which MEDS renewal periods start. With none, each month's first.
    #[graphql(default)]
    pub meds_period_starts: Vec<Date>,
}

pub async fn record_calendar(
    tx: &Tx,
    input: RecordCountyCalendarInput,
) -> Result<CaseworkSettings> {
    let county = County::named(tx, Permission::ConfigureCasework, input.county_id).await?;
    let (year, mut problems) = (input.year, Problems::default());
    if Date::new(year, 1, 1).is_none() {
        problems.invalid("year", "give a year from 1900 to 2199");
    }
    for (field, days) in
        [("holidays", &input.holidays), ("medsPeriodStarts", &input.meds_period_starts)]
    {
        if let Some(day) = days.iter().find(|day| day.year() != year) {
            problems.invalid(field, format!("{day} is not in {year}; record each year by itself"));
        }
    }
    problems.finish()?;
    let before = settings::edit(tx, county.id).await?;
    let mut after = before.clone();
    after.calendars.retain(|calendar| calendar.year != year);
    after.calendars.push(CountyCalendar {
        year,
        holidays: Document::set(input.holidays).0,
        meds_period_starts: Document::set(input.meds_period_starts).0,
    });
    after.calendars.sort_by_key(|calendar| calendar.year);
    tx.change("recordCountyCalendar", &before, after).await
}

pub(crate) fn is_weekday(day: Date) -> bool {
    !matches!(day.0.weekday(), Weekday::Sat | Weekday::Sun)
}

impl County {
    fn calendar_of(&self, day: Date) -> Option<&CountyCalendar> {
        self.settings.calendars.iter().find(|calendar| calendar.year == day.year())
    }

    pub fn is_open(&self, day: Date) -> Result<bool> {
        match self.calendar_of(day) {
            Some(calendar) => Ok(is_weekday(day) && !calendar.holidays.contains(&day)),
            None => Calendar::State.is_open(&self.policy, day),
        }
    }

    pub fn business_day_from(&self, mut day: Date) -> Result<Date> {
        while !self.is_open(day)? {
            day = day.plus_days(1);
        }
        Ok(day)
    }

    /// The `count`th business day after `start`.
    pub fn business_days_after(&self, start: Date, count: u16) -> Result<Date> {
        (0..count).try_fold(start, |day, _| self.business_day_from(day.plus_days(1)))
    }

    pub fn last_business_day(&self, month: Month) -> Result<Date> {
        let mut day = month.last_day();
        while !self.is_open(day)? {
            day = day.plus_days(-1);
        }
        Ok(day)
    }

    /// The start of the first MEDS renewal period after a day.
    pub fn meds_period_after(&self, mut day: Date) -> Date {
        loop {
            day = day.plus_days(1);
            let starts = self.calendar_of(day).map(|calendar| &calendar.meds_period_starts);
            if starts
                .filter(|starts| !starts.is_empty())
                .map_or(day.day() == 1, |starts| starts.contains(&day))
            {
                return day;
            }
        }
    }

    /// The first moment from `at` when a text may leave: 08:00 to 18:00, Monday to Friday.
    pub fn texting_time(&self, at: Instant) -> Instant {
        let mut day = at.date_in(self.zone);
        while !is_weekday(day) || at >= super::TimeOfDay::hour(18).on(day, self.zone) {
            day = day.plus_days(1);
        }
        at.max(super::TimeOfDay::hour(8).on(day, self.zone))
    }
}
