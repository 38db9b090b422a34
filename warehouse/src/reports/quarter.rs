use std::fmt;
use std::str::FromStr;

use almoner_core::prelude::{Date, Month};

/// A quarter of a federal fiscal year, which begins on October 1 of the year before.
#[derive(Clone, Copy)]
pub(super) struct FiscalQuarter {
    pub year: i32,
    pub number: i32,
    pub first_month: Month,
}

impl FiscalQuarter {
    pub fn of(month: Month) -> Self {
        let fiscal = month.plus(3).first_day();
        Self {
            year: fiscal.year(),
            number: fiscal.quarter(),
            first_month: month.plus(-((month.number() as i32 - 1) % 3)),
        }
    }
}

impl FromStr for FiscalQuarter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (year, number) = text.split_once("-Q").or(text.split_once("-q"))?;
            let (year, number) = (year.parse::<u16>().ok()?.into(), number.parse().ok()?);
            let october = Date::new(year - 1, 10, 1).filter(|_| (1..=4).contains(&number))?;
            Some(Self { year, number, first_month: october.month().plus((number - 1) * 3) })
        };
        parse().ok_or("write a federal fiscal year and its quarter, like 2026-Q1")
    }
}

impl fmt::Display for FiscalQuarter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-Q{}", self.year, self.number)
    }
}
