use std::fmt;
use std::str::FromStr;

use super::parse_scaled;

/// An exact rate from 0% to 100%, held in millionths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, sea_orm::DeriveValueType)]
pub struct Percent(i64);

crate::text_scalar!(Percent, "Percent", "An exact rate with its sign, such as \"6.2%\".");
crate::serde_as_text!(Percent);

impl Percent {
    /// The denominator of [`Self::of`].
    pub const WHOLE: i128 = 1_000_000;

    /// This share of `amount`, unrounded: in millionths of the amount's unit.
    pub fn of(self, amount: i64) -> i128 {
        i128::from(self.0) * i128::from(amount)
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = format!("{}.{:04}", self.0 / 10_000, self.0 % 10_000);
        write!(f, "{}%", exact.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl FromStr for Percent {
    type Err = String;

    /// The sign is required, since a bare 0.5 could be half or half a percent.
    fn from_str(text: &str) -> Result<Self, String> {
        text.strip_suffix('%')
            .and_then(|number| parse_scaled(number.trim(), 4))
            .filter(|millionths| (0..=1_000_000).contains(millionths))
            .map(Self)
            .ok_or_else(|| "write a rate from 0% to 100% with its sign, like 6.2%".into())
    }
}
