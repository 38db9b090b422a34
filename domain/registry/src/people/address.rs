use almoner_core::intake::{Cell, Row, Unreadable};
use almoner_core::prelude::*;
use almoner_core::values::is_digits;

/// A postal address.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject,
)]
#[graphql(input_name = "AddressInput")]
pub struct Address {
    /// Number, street and unit.
    pub street: Option<String>,
    /// City or town.
    pub city: Option<String>,
    /// Two-letter state code.
    pub state: Option<String>,
    /// Five digits, or ZIP+4.
    pub zip: Option<String>,
}

impl Address {
    /// From a file's `street`, `city`, `state` and `zip`, unless all are blank.
    pub fn from_row(row: &mut Row<'_>) -> Option<Self> {
        let address = Self {
            street: row.get("street"),
            city: row.get("city"),
            state: row.get("state"),
            zip: row.read("zip", zip),
        };
        Some(address).filter(|address| *address != Self::default())
    }

    /// `field` is the input that holds it.
    pub fn checked(&self, field: &str, problems: &mut Problems) -> Self {
        let mut part = |name: &str, text: &Option<String>| {
            problems.optional_text(&format!("{field}.{name}"), text.as_deref())
        };
        let address = Self {
            street: part("street", &self.street),
            city: part("city", &self.city),
            state: part("state", &self.state).map(|state| state.to_uppercase()),
            zip: part("zip", &self.zip),
        };
        let is_state =
            |code: &str| code.len() == 2 && code.bytes().all(|b| b.is_ascii_alphabetic());
        if address.state.as_deref().is_some_and(|state| !is_state(state)) {
            problems.invalid(&format!("{field}.state"), "give the two-letter code, like CA");
        }
        let is_zip = |zip: &str| {
            zip.split_once('-')
                .map_or(is_digits(zip, 5), |(a, b)| is_digits(a, 5) && is_digits(b, 4))
        };
        if address.zip.as_deref().is_some_and(|zip| !is_zip(zip)) {
            problems.invalid(&format!("{field}.zip"), "give five digits, or ZIP+4 like 95814-1234");
        }
        address
    }

    /// As it goes on an envelope. None if a part is missing.
    pub fn lines(&self) -> Option<[String; 2]> {
        let (city, state, zip) = (self.city.as_ref()?, self.state.as_ref()?, self.zip.as_ref()?);
        Some([self.street.clone()?, format!("{city}, {state} {zip}")])
    }
}

fn zip(cell: &Cell) -> Result<String, Unreadable> {
    if cell.identifier()?.len() <= 5 {
        return cell.digits(5);
    }
    let digits =
        cell.digits(9).map_err(|_| cell.invalid("give five digits, or ZIP+4 like 95814-1234"))?;
    Ok(format!("{}-{}", &digits[..5], &digits[5..]))
}
