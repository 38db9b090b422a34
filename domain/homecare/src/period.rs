//! Pay periods: Part A is days 1 to 15 of a month, and Part B the rest.

use std::fmt;
use std::str::FromStr;

use almoner_core::prelude::*;

use crate::records::us_date;

/// Stored as it is written, which sorts in date order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, DeriveValueType)]
#[sea_orm(value_type = "String")]
pub struct PayPeriod {
    month: Month,
    second_half: bool,
}

almoner_core::text_scalar!(
    PayPeriod,
    "PayPeriod",
    "Half a month: \"2026-04-A\" is April 1 to 15, and \"2026-04-B\" is April 16 to 30."
);
almoner_core::serde_as_text!(PayPeriod);

/// Pay periods in a year, by which income tax is annualized.
pub const PER_YEAR: i64 = 24;

impl PayPeriod {
    pub fn of(day: Date) -> Self {
        Self { month: day.month(), second_half: day.day() > 15 }
    }

    pub fn month(self) -> Month {
        self.month
    }

    pub fn is_part_a(self) -> bool {
        !self.second_half
    }

    pub fn days(self) -> Days {
        let whole = self.month.days();
        match self.second_half {
            false => Days { last: whole.first.plus_days(14), ..whole },
            true => Days { first: whole.first.plus_days(15), ..whole },
        }
    }

    /// As a letter gives it.
    pub fn dates(self) -> String {
        format!("{} – {}", us_date(self.days().first), us_date(self.days().last))
    }

    pub fn next(self) -> Self {
        Self::of(self.days().last.plus_days(1))
    }

    pub fn previous(self) -> Self {
        Self::of(self.days().first.plus_days(-1))
    }

    /// Every period that has one of these days.
    pub fn covering(days: Days) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(Self::of(days.first)), |period| Some(period.next()))
            .take_while(move |period| period.days().overlaps(days))
    }
}

impl fmt::Display for PayPeriod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.month, if self.second_half { 'B' } else { 'A' })
    }
}

#[derive(Debug)]
pub struct NotAPeriod;

impl fmt::Display for NotAPeriod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("write a month and A (days 1 to 15) or B (the rest), like 2026-04-A")
    }
}

impl std::error::Error for NotAPeriod {}

impl FromStr for PayPeriod {
    type Err = NotAPeriod;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.rsplit_once('-').map(|(month, part)| (month.parse(), part)) {
            Some((Ok(month), "A" | "a")) => Ok(Self { month, second_half: false }),
            Some((Ok(month), "B" | "b")) => Ok(Self { month, second_half: true }),
            _ => Err(NotAPeriod),
        }
    }
}
