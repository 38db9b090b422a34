//! Business days, from the `holiday` policy table.

use chrono::{Datelike, Weekday};

use crate::policy::HOLIDAY;
use crate::prelude::*;

code_enum! {
    /// A list of holidays.
    pub enum Calendar {
        /// Days when state offices close.
        State,
        /// Days when the Federal Reserve does not settle payments.
        Banking,
    }
}

impl Calendar {
    /// A year with no holidays listed is an error, since it has plainly not been loaded.
    pub fn is_open(self, policy: &Policy, day: Date) -> Result<bool> {
        if matches!(day.0.weekday(), Weekday::Sat | Weekday::Sun) {
            return Ok(false);
        }
        let key = self.to_string();
        let listed = || policy.rows(HOLIDAY.name).filter(|row| row.key == key);
        if !listed().any(|row| row.starts_on.year() == day.year()) {
            return Err(HOLIDAY.missing(&key, day));
        }
        Ok(!listed().any(|row| row.starts_on == day))
    }

    /// The `count`th business day after `start`.
    pub fn days_after(self, policy: &Policy, start: Date, count: u16) -> Result<Date> {
        (0..count).try_fold(start, |day, _| self.on_or_after(policy, day.plus_days(1)))
    }

    pub fn on_or_after(self, policy: &Policy, mut day: Date) -> Result<Date> {
        while !self.is_open(policy, day)? {
            day = day.plus_days(1);
        }
        Ok(day)
    }
}
