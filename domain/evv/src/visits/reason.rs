//! The reason codes that explain why a visit did not verify itself, or was changed.

use std::str::FromStr;

use almoner_core::prelude::*;

use crate::policy::EVV_REASON;

/// The code that the system gives each part of a visit that it splits at midnight.
pub const OVERNIGHT: &str = "000";

/// A row of the `evv_reason` table.
pub enum ReasonCode {
    InUse { category: String, description: String, needs_comment: bool },
    Retired,
}

impl FromStr for ReasonCode {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split('|').map(str::trim).collect::<Vec<_>>()[..] {
            ["RETIRED"] => Ok(Self::Retired),
            [category, description] | [category, description, "TEXT"]
                if (1..=50).contains(&description.chars().count()) =>
            {
                let needs_comment = text.matches('|').count() == 2;
                Ok(Self::InUse {
                    category: category.into(),
                    description: description.into(),
                    needs_comment,
                })
            }
            _ => Err(
                "write `category|description`, with a description of up to 50 characters and then `|TEXT` if it needs a comment",
            ),
        }
    }
}

/// A reason code that can be used.
#[derive(Clone, Debug, SimpleObject)]
pub struct ReasonOption {
    /// What to send, like `210 A`.
    pub code: String,
    /// Its three digits.
    pub number: String,
    /// The category's name.
    pub category: String,
    /// The words that go in the state's file.
    pub description: String,
    /// Whether it needs a comment.
    pub needs_comment: bool,
}

/// The codes in use on a day, in order. With a number, only that number's.
pub fn reason_options(
    policy: &Policy,
    day: Date,
    number: Option<&str>,
) -> Result<Vec<ReasonOption>> {
    let number_of = |code: &str| code.split(' ').next().unwrap_or_default().to_owned();
    let keys = policy.rows(EVV_REASON.name).map(|row| row.key.as_str());
    let keys = keys.filter(|key| number.is_none_or(|number| number_of(key) == number));
    let mut options = Vec::new();
    for code in keys.map(str::to_uppercase).collect::<std::collections::BTreeSet<_>>() {
        if let Some(ReasonCode::InUse { category, description, needs_comment }) =
            policy.find(&EVV_REASON, &code, day)?.map(|row| row.value)
        {
            options.push(ReasonOption {
                number: number_of(&code),
                code,
                category,
                description,
                needs_comment,
            });
        }
    }
    Ok(options)
}

/// A reason on a visit. Once saved it is never changed or removed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct VisitReason {
    /// Its three digits.
    pub number: String,
    /// Its description.
    pub description: String,
    /// Free text.
    pub comment: Option<String>,
}
