use std::fmt;
use std::str::FromStr;

use sea_orm::DeriveValueType;
use serde::{Deserialize, Serialize};

use super::{Minutes, Percent, parse_scaled, quantity, round_half_up};

/// US money.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    DeriveValueType,
)]
pub struct Cents(pub i64);

quantity!(Cents);
crate::text_scalar!(Cents, "Money", "US dollars and cents as a string, such as \"1234.56\".");

/// A billion dollars. Bounding what comes in keeps every later product and sum in range.
const LARGEST_INPUT: i64 = 100_000_000_000;

impl Cents {
    /// This share of the amount, rounded half up.
    pub fn at(self, rate: Percent) -> Self {
        Self(round_half_up(rate.of(self.0), Percent::WHOLE))
    }

    /// Pay for `time` at this hourly wage, rounded half up.
    pub fn for_time(self, time: Minutes) -> Self {
        Self(round_half_up(i128::from(self.0) * i128::from(time.0), 60))
    }

    /// Fifty cents go up.
    pub fn to_dollar(self) -> Self {
        Self(round_half_up(self.0.into(), 100) * 100)
    }

    pub fn down_to_dollar(self) -> Self {
        Self(self.0 / 100 * 100)
    }

    pub fn times(self, count: i64) -> Self {
        Self(self.0 * count)
    }
}

impl fmt::Display for Cents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        write!(f, "{sign}{}.{:02}", self.0.unsigned_abs() / 100, self.0.unsigned_abs() % 100)
    }
}

impl FromStr for Cents {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match parse_scaled(text, 2) {
            Some(cents) if cents.abs() <= LARGEST_INPUT => Ok(Self(cents)),
            Some(_) => Err("the amount is above the limit of a billion dollars".into()),
            None => Err("write dollars with at most two decimals, like 1234.56".into()),
        }
    }
}
