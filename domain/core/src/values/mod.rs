//! The small types that are checked once, at the edge.

mod dates;
mod document;
mod hours;
mod id;
mod minutes;
mod money;
mod percent;

pub use dates::{Date, Days, Instant, Month};
pub use document::Document;
pub use hours::Hours;
pub use id::{Key, Reference};
pub use minutes::Minutes;
pub use money::Cents;
pub use percent::Percent;

crate::id!(PersonId, "Person");

/// `numerator ÷ denominator`, a half going away from zero. Every rounding of money or time uses it.
pub fn round_half_up(numerator: i128, denominator: i128) -> i64 {
    let rounded = (2 * numerator.abs() + denominator) / (2 * denominator) * numerator.signum();
    i64::try_from(rounded).unwrap_or(if rounded < 0 { i64::MIN } else { i64::MAX })
}

/// Reads `123.45` as a whole number of `10^-places` units, without passing through a float.
pub fn parse_scaled(text: &str, places: u32) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let joined = format!("{whole}{fraction}");
    let missing = places.checked_sub(u32::try_from(fraction.len()).ok()?)?;
    if !joined.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    joined.parse::<i64>().ok()?.checked_mul(sign * 10_i64.pow(missing))
}

/// Whether `text` is exactly `length` ASCII digits.
pub fn is_digits(text: &str, length: usize) -> bool {
    text.len() == length && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Declares an enum that is spelled the same way (`PART_A_HIGH`) in GraphQL, storage and files.
#[macro_export]
macro_rules! code_enum {
    ($(#[$($meta:tt)*])* pub enum $name:ident { $($body:tt)* }) => {
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash,
            serde::Serialize, serde::Deserialize, async_graphql::Enum, sea_orm::DeriveValueType,
            strum::Display, strum::EnumString, strum::VariantArray,
        )]
        #[serde(rename_all = "SCREAMING_SNAKE_CASE")]
        #[strum(serialize_all = "SCREAMING_SNAKE_CASE", ascii_case_insensitive)]
        #[sea_orm(value_type = "String")]
        $(#[$($meta)*])*
        pub enum $name { $($body)* }
    };
}

/// Makes a GraphQL scalar of a type that has `Display`, and `FromStr` with a message as its error.
#[macro_export]
macro_rules! text_scalar {
    ($type:ident, $name:literal, $about:literal) => {
        #[doc = $about]
        #[async_graphql::Scalar(name = $name)]
        impl async_graphql::ScalarType for $type {
            fn parse(value: async_graphql::Value) -> async_graphql::InputValueResult<Self> {
                match value {
                    async_graphql::Value::String(text) => Ok(text.parse::<Self>()?),
                    _ => Err("send it as a string, in quotes".into()),
                }
            }

            fn to_value(&self) -> async_graphql::Value {
                async_graphql::Value::String(self.to_string())
            }
        }
    };
}

/// Serializes a type through its `Display` and `FromStr`.
#[macro_export]
macro_rules! serde_as_text {
    ($type:ident) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(from)?
                    .parse()
                    .map_err(serde::de::Error::custom)
            }
        }
    };
}

/// Gives a wrapper around an integer its sums and differences.
macro_rules! quantity {
    ($type:ident) => {
        impl $type {
            pub const ZERO: Self = Self(0);

            /// How far this is above `limit`, or zero.
            pub fn above(self, limit: Self) -> Self {
                (self - limit).max(Self::ZERO)
            }

            pub fn is_positive(self) -> bool {
                self.0 > 0
            }
        }

        impl std::ops::Add for $type {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl std::ops::Sub for $type {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl std::ops::AddAssign for $type {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl std::ops::SubAssign for $type {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl std::iter::Sum for $type {
            fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
                Self(items.map(|item| item.0).sum())
            }
        }
    };
}
use quantity;
