use std::fmt;
use std::str::FromStr;

use sea_orm::DeriveValueType;
use serde::{Deserialize, Serialize};

use super::{parse_scaled, quantity};

/// Hours as the work rules count them: in hundredths, which minutes cannot hold.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    DeriveValueType,
)]
pub struct Hours(pub i64);

quantity!(Hours);
crate::text_scalar!(Hours, "Hours", "Decimal hours as a string, such as \"79.5\".");

const LARGEST_INPUT: i64 = 1_000_000;

impl fmt::Display for Hours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = format!("{}.{:02}", self.0 / 100, self.0 % 100);
        f.write_str(exact.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl FromStr for Hours {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_scaled(text, 2)
            .filter(|hundredths| (0..=LARGEST_INPUT).contains(hundredths))
            .map(Self)
            .ok_or_else(|| {
                "write hours from 0 to 10000 with at most two decimals, like 79.5".into()
            })
    }
}
