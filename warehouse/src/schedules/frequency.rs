//! The days on which a schedule falls, and the days that each of its runs covers.

use almoner_core::prelude::*;

use crate::reports::{self, DueReport};

/// No two due dates of a report are further apart.
const LONGEST_GAP: i64 = 190;

code_enum! {
    /// How often a report is run. A day on which the county is closed moves to its next working day.
    #[graphql(name = "ReportFrequency")]
    pub enum Frequency {
        /// Each working day, for the days since the last one.
        Daily,
        /// On the first day's weekday, for the 7 days before.
        Weekly,
        /// Every other week, for the 14 days before.
        Biweekly,
        /// On the 1st and 16th, for the half month before.
        SemiMonthly,
        /// On the first day's date in each month, for the calendar month before.
        Monthly,
        /// Every third month, for the calendar quarter before.
        Quarterly,
        /// Every twelfth month, for the calendar year before.
        Yearly,
        /// On the days in `reportsDue`, for the period that is due.
        WhenDue,
    }
}

/// Says whether the county works on a day.
pub(super) type IsOpen<'a> = &'a (dyn Fn(Date) -> Result<bool> + Sync);

/// The nearest working day in one direction, which may be `day` itself.
pub(super) fn working_day(is_open: IsOpen, mut day: Date, step: i64) -> Result<Date> {
    while !is_open(day)? {
        day = day.plus_days(step);
    }
    Ok(day)
}

pub(super) fn next_due(policy: &Policy, report: &str, first: Date) -> Result<DueReport> {
    let due = reports::due(policy, Days { first, last: first.plus_days(LONGEST_GAP) })?;
    due.into_iter().find(|due| due.report == report).ok_or_else(|| {
        refuse(
            ErrorCode::InvalidInput,
            "frequency",
            format!("{report} has no due dates; say how often to run it"),
        )
    })
}

impl Frequency {
    fn months(self) -> Option<i32> {
        match self {
            Self::Monthly => Some(1),
            Self::Quarterly => Some(3),
            Self::Yearly => Some(12),
            _ => None,
        }
    }

    /// The first day from `day` on which it falls. `WhenDue` is told by [`next_due`].
    pub(super) fn first_from(self, starts_on: Date, day: Date, is_open: IsOpen) -> Result<Date> {
        let day = day.max(starts_on);
        let every = |days: i64| day.plus_days(starts_on.days_since(day).rem_euclid(days));
        if let Some(months) = self.months() {
            let on = |month: Month| {
                month.first_day().plus_days(i64::from(starts_on.day()) - 1).min(month.last_day())
            };
            let month = day.month().plus(starts_on.month().since(day.month()).rem_euclid(months));
            return Ok(if on(month) < day { on(month.plus(months)) } else { on(month) });
        }
        Ok(match (self, day.day()) {
            (Self::Weekly, _) => every(7),
            (Self::Biweekly, _) => every(14),
            (Self::SemiMonthly, 1) => day,
            (Self::SemiMonthly, 2..=16) => day.month().first_day().plus_days(15),
            (Self::SemiMonthly, _) => day.month().plus(1).first_day(),
            _ => working_day(is_open, day, 1)?,
        })
    }

    /// The days that the run of `day` covers.
    pub(super) fn period(self, day: Date, is_open: IsOpen) -> Result<Days> {
        let last = day.plus_days(-1);
        if let Some(months) = self.months() {
            let current = day.month().plus(-((day.month().number() as i32 - 1) % months));
            return Ok(Days {
                first: current.plus(-months).first_day(),
                last: current.plus(-1).last_day(),
            });
        }
        let first = match self {
            Self::Weekly => day.plus_days(-7),
            Self::Biweekly => day.plus_days(-14),
            Self::SemiMonthly => {
                last.month().first_day().plus_days(if last.day() > 15 { 15 } else { 0 })
            }
            _ => working_day(is_open, last, -1)?,
        };
        Ok(Days { first, last })
    }
}
