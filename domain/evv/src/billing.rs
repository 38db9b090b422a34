//! From minutes to the hours and units that are billed. Wages never come from these.

use std::fmt;
use std::str::FromStr;

use almoner_core::intake::{Cell, FromCell, Unreadable};
use almoner_core::prelude::*;
use almoner_core::values::{parse_scaled, round_half_up};

/// Seven digits and two decimals, as the Texas file allows.
const LARGEST: i64 = 999_999_999;

/// Hours or units, in hundredths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, DeriveValueType)]
pub struct Quantity(pub i64);

almoner_core::text_scalar!(
    Quantity,
    "Quantity",
    "A number with two decimals as a string, such as \"2.25\"."
);
almoner_core::serde_as_text!(Quantity);

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        write!(f, "{sign}{}.{:02}", self.0.abs() / 100, self.0.abs() % 100)
    }
}

impl FromStr for Quantity {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let hundredths = parse_scaled(text, 2).filter(|number| (0..=LARGEST).contains(number));
        hundredths
            .map(Self)
            .ok_or_else(|| "write a number from 0 with at most two decimals, like 2.25".into())
    }
}

impl FromCell for Quantity {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        let number = cell.decimal(&cell.text)?;
        let (whole, fraction) = number.split_once('.').unwrap_or((&number, ""));
        format!("{whole}.{}", fraction.trim_end_matches('0'))
            .parse()
            .map_err(|advice| cell.invalid(advice))
    }
}

impl std::iter::Sum for Quantity {
    fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
        Self(items.map(|item| item.0).sum())
    }
}

code_enum! {
    /// What one unit of a service is.
    pub enum UnitType {
        /// Fifteen minutes.
        QuarterHour,
        /// An hour.
        Hour,
        /// A visit of any billable length.
        Visit,
    }
}

impl UnitType {
    pub fn units(self, bill_hours: Quantity) -> Quantity {
        match self {
            Self::QuarterHour => Quantity(bill_hours.0 * 4),
            Self::Hour => bill_hours,
            Self::Visit => Quantity(if bill_hours.0 > 0 { 100 } else { 0 }),
        }
    }
}

/// Elapsed time, after dropping the seconds of each end.
pub fn elapsed(start: Instant, end: Instant) -> Minutes {
    end.without_seconds().minutes_since(start.without_seconds())
}

/// Decimal hours, half up: 2:30 is 2.50. The state's layout could also be read as 2.30.
pub fn decimal_hours(time: Minutes) -> Quantity {
    Quantity(round_half_up(i128::from(time.0) * 100, 60))
}

/// To the quarter hour, eight minutes or more going up: 26 TAC 277.89(d).
pub fn rounded(time: Minutes) -> Quantity {
    Quantity((time.0 + 7) / 15 * 25)
}

/// The visit's time and its non-EVV time are each rounded alone.
pub fn bill_hours(time: Minutes, non_evv: Minutes) -> Quantity {
    Quantity((rounded(time).0 - rounded(non_evv).0).max(0))
}
