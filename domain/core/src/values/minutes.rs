use std::fmt;
use std::str::FromStr;

use async_graphql::{InputValueResult, Scalar, ScalarType, Value};
use sea_orm::DeriveValueType;
use serde::{Deserialize, Serialize};

use super::{is_digits, quantity};

/// Time worked or authorized.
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
pub struct Minutes(pub i64);

quantity!(Minutes);

/// The minutes in a leap year.
const LARGEST_INPUT: i64 = 527_040;

impl Minutes {
    pub fn checked(minutes: i64) -> Result<Self, String> {
        match (0..=LARGEST_INPUT).contains(&minutes) {
            true => Ok(Self(minutes)),
            false => Err(format!("minutes must be from 0 to {LARGEST_INPUT}")),
        }
    }
}

/// A whole number of minutes, such as 90 for an hour and a half.
#[Scalar]
impl ScalarType for Minutes {
    fn parse(value: Value) -> InputValueResult<Self> {
        let minutes = if let Value::Number(number) = value { number.as_i64() } else { None };
        Ok(Self::checked(minutes.ok_or("send a whole number of minutes")?)?)
    }

    fn to_value(&self) -> Value {
        self.0.into()
    }
}

impl fmt::Display for Minutes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        write!(f, "{sign}{}:{:02}", self.0.abs() / 60, self.0.abs() % 60)
    }
}

impl FromStr for Minutes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once(':').filter(|(_, minutes)| is_digits(minutes, 2));
        match parts.map(|(hours, minutes)| (hours.parse::<u16>(), minutes.parse::<u16>())) {
            Some((Ok(hours), Ok(minutes @ 0..60))) => {
                Self::checked(i64::from(hours) * 60 + i64::from(minutes))
            }
            _ => Err("write hours and minutes, like 99:40".into()),
        }
    }
}
