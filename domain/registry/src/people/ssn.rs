use std::fmt;

use almoner_core::prelude::*;
use almoner_core::values::is_digits;
use almoner_core::vault::Vault;

/// A well-formed Social Security number. It prints masked.
#[derive(Clone, PartialEq, Eq)]
pub struct Ssn(String);

impl Ssn {
    /// The Social Security Administration issues no area 000, 666 or 900-999, no group 00 and no
    /// serial 0000.
    pub fn parse(text: &str) -> Result<Self> {
        let digits: String = text.chars().filter(|c| !" -".contains(*c)).collect();
        let message = if !is_digits(&digits, 9) {
            "an SSN has nine digits; check it against the card"
        } else if matches!(&digits[..3], "000" | "666")
            || digits.starts_with('9')
            || &digits[3..5] == "00"
            || &digits[5..] == "0000"
        {
            "no SSN starts 000, 666 or 9, or has 00 in the middle or 0000 at the end; check it against the card"
        } else {
            return Ok(Self(digits));
        };
        Err(refuse(ErrorCode::SsnInvalid, "ssn", message))
    }

    pub fn hash(&self, vault: &Vault) -> String {
        vault.hash("ssn", &self.0)
    }

    pub(super) fn digits(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Ssn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "***-**-{}", &self.0[5..])
    }
}
