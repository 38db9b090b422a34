use std::str::FromStr;

use almoner_core::prelude::*;

/// A figure for each size of household, and then for each further person: `298 546 +218`.
pub struct BySize {
    listed: Vec<Cents>,
    further: Cents,
}

impl BySize {
    pub fn of(&self, size: usize) -> Cents {
        let listed = size.clamp(1, self.listed.len());
        self.listed[listed - 1] + self.further.times(size.saturating_sub(listed) as i64)
    }
}

impl FromStr for BySize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('+').filter(|(listed, _)| !listed.trim().is_empty());
        let (listed, further) = parts.ok_or(
            "list dollars for sizes from 1, and then for each further person, like 298 546 +218",
        )?;
        Ok(Self {
            listed: listed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?,
            further: further.trim().parse()?,
        })
    }
}
