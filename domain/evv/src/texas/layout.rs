//! The layout table, and what each kind of field must look like.

use std::sync::LazyLock;

use almoner_core::prelude::Deserialize;
use almoner_core::values::is_digits;

use super::field::{CANCELLED, FIXED_DEVICE, LANDLINE, MANUAL, MOBILE, NEW, UPDATED};
use super::record::{parse_date, parse_time};
use crate::profiles::Discipline;
use crate::profiles::bill_code::are_modifiers;

pub static LAYOUT: LazyLock<Vec<LayoutField>> = LazyLock::new(|| {
    let rows = csv::Reader::from_reader(include_bytes!("layout.csv").as_slice()).into_deserialize();
    rows.collect::<Result<_, _>>().expect("the layout is tested")
});

#[derive(Deserialize)]
pub struct LayoutField {
    pub position: usize,
    pub name: String,
    /// In characters.
    pub length: usize,
    pub(super) kind: Kind,
    /// `always`, or a condition for each of its B edits, separated by `|`. A condition is
    /// alternatives separated by spaces, each of tests joined by `&`. A test is `7` (that field is
    /// present), `!7` (it is blank), `114=N`, or `mco` (the payer is a managed care organization).
    pub(super) required_when: String,
    pub(super) business_edits: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Kind {
    Text,
    NineDigits,
    TenDigits,
    TenCharacters,
    FiveDigits,
    Region,
    Date,
    DateTime,
    Hours,
    Units,
    SignedUnits,
    Latitude,
    Longitude,
    AttendantId,
    Modifiers,
    Discipline,
    Payer,
    YesNo,
    Method,
    OverallReason,
    RecordIndicator,
    ReasonCode,
    ReasonDescription,
}

const DISCIPLINES: [(&str, Discipline); 7] = [
    ("Attendant", Discipline::Attendant),
    ("Nurse", Discipline::Nurse),
    ("CNA", Discipline::Cna),
    ("PT", Discipline::Pt),
    ("OT", Discipline::Ot),
    ("SLP", Discipline::Slp),
    ("Other", Discipline::Other),
];

pub(super) fn discipline(text: &str) -> Option<Discipline> {
    DISCIPLINES.iter().find(|(name, _)| *name == text).map(|(_, discipline)| *discipline)
}

pub(super) fn discipline_name(wanted: Discipline) -> &'static str {
    DISCIPLINES
        .iter()
        .find(|(_, discipline)| *discipline == wanted)
        .map_or("Other", |(name, _)| name)
}

/// Digits, and perhaps a point and more digits, within these counts.
fn is_decimal(text: &str, whole_digits: usize, places: usize) -> bool {
    let fits =
        |digits: &str, most| (1..=most).contains(&digits.len()) && is_digits(digits, digits.len());
    text.split_once('.').map_or(fits(text, whole_digits), |(whole, fraction)| {
        fits(whole, whole_digits) && fits(fraction, places)
    })
}

/// Compared as digits, since 47 places are more than a float holds.
fn is_degrees(text: &str, limit: u16) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let is_within = |whole: u16| {
        whole < limit || (whole == limit && fraction.bytes().all(|digit| digit == b'0'))
    };
    text.len() <= 50 && is_decimal(unsigned, 3, 47) && whole.parse().is_ok_and(is_within)
}

impl Kind {
    /// Whether its length has an edit of its own, and whether its shape has.
    pub fn format_edits(self) -> (bool, bool) {
        let has_both =
            matches!(self, Self::AttendantId | Self::Modifiers | Self::ReasonDescription);
        (has_both || self == Self::Text, self != Self::Text)
    }

    /// Whether a value has its shape, and what that is. Those that need a table are the caller's to judge.
    pub fn shape(self, text: &str) -> (bool, &'static str) {
        let is_one_of = |values: &[&str]| values.contains(&text);
        match self {
            Self::Text => (true, "text"),
            Self::NineDigits => (is_digits(text, 9), "9 digits"),
            Self::TenDigits => (is_digits(text, 10), "10 digits"),
            Self::TenCharacters => (
                text.len() == 10 && text.bytes().all(|byte| byte.is_ascii_alphanumeric()),
                "10 letters or digits",
            ),
            Self::FiveDigits => (is_digits(text, 5), "5 digits"),
            Self::Region => (is_decimal(text, 2, 0), "1 or 2 digits"),
            Self::Date => (parse_date(text).is_some(), "a real date as MMDDYYYY"),
            Self::DateTime => (parse_time(text).is_some(), "a real time as MMDDYYYY hh:mm AM"),
            Self::Hours => (is_decimal(text, 2, 2), "decimal hours like 2.50"),
            Self::Units => (is_decimal(text, 7, 2), "a number with up to 7 digits and 2 decimals"),
            Self::SignedUnits => (
                is_decimal(text.strip_prefix('-').unwrap_or(text), 7, 2),
                "a number with up to 7 digits and 2 decimals",
            ),
            Self::Latitude => (is_degrees(text, 90), "degrees from -90 to 90"),
            Self::Longitude => (is_degrees(text, 180), "degrees from -180 to 180"),
            Self::AttendantId => (
                text.len() > 4 && text.get(..4).is_some_and(|start| is_digits(start, 4)),
                "4 digits and then a surname",
            ),
            Self::Modifiers => {
                (are_modifiers(text), "one to four 2-character codes joined by colons")
            }
            Self::Discipline => {
                (discipline(text).is_some(), "Attendant, Nurse, CNA, PT, OT, SLP or Other")
            }
            Self::YesNo => (is_one_of(&["Y", "N"]), "Y or N"),
            Self::Method => (
                is_one_of(&[LANDLINE, FIXED_DEVICE, MOBILE, MANUAL]),
                "Landline, Alternative Device, Mobile Method or GUI",
            ),
            Self::OverallReason => (is_one_of(&["P", "NP"]), "P or NP"),
            Self::RecordIndicator => {
                (is_one_of(&[NEW, UPDATED, CANCELLED]), "NEW, UPDATED or CANCELLED")
            }
            Self::Payer => (false, "the code of a payer on record"),
            Self::ReasonCode => (false, "a number in the reason table"),
            Self::ReasonDescription => (false, "a description of the slot's reason code"),
        }
    }
}
