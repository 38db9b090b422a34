use std::fmt;
use std::str::FromStr;

use almoner_core::values::is_digits;

/// A nine-digit ABA routing number whose check digit is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RoutingNumber(u32);

impl RoutingNumber {
    /// The first eight digits, which identify the bank.
    pub fn bank(self) -> u32 {
        self.0 / 10
    }
}

impl FromStr for RoutingNumber {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = text
            .parse()
            .ok()
            .filter(|_| is_digits(text, 9))
            .ok_or("a routing number has nine digits")?;
        let weighted = text
            .bytes()
            .zip([3, 7, 1].iter().cycle())
            .map(|(digit, weight)| u32::from(digit - b'0') * weight);
        match number != 0 && weighted.sum::<u32>() % 10 == 0 {
            true => Ok(Self(number)),
            false => Err(
                "the routing number fails its check digit; copy it again from a check or statement",
            ),
        }
    }
}

impl fmt::Display for RoutingNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:09}", self.0)
    }
}
