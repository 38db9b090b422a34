//! Reading values as people and spreadsheets write them. A form with two meanings is refused.

use chrono::{MappedLocalTime, NaiveDate, NaiveDateTime, NaiveTime, TimeZone};
use chrono_tz::Tz;
use strum::VariantArray;
use unicode_normalization::UnicodeNormalization;

use super::header::Header;
use super::{ImportProblem, Line};
use crate::prelude::*;
use crate::values::{is_digits, parse_scaled};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// Trimmed, with each run of white space as one space.
    pub text: String,
    /// Whether a workbook holds it as a number, and so may have dropped its leading zeros.
    pub is_number: bool,
    /// The text with its line breaks, if it has any.
    pub lines: Option<Box<str>>,
}

/// Why a cell cannot be read.
#[derive(Debug)]
pub struct Unreadable {
    pub code: ErrorCode,
    pub message: String,
}

impl From<String> for Unreadable {
    fn from(message: String) -> Self {
        Self { code: ErrorCode::InvalidInput, message }
    }
}

pub trait FromCell: Sized {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable>;
}

/// What databases and statistics programs write for "no value". `NA` and `Null` are surnames.
const BLANKS: &[&str] = &["NULL", "N/A", "n/a", "\\N", "-", "\u{2014}"];

impl Cell {
    pub(super) fn typed(text: &str) -> Self {
        let invisible = ['\u{200b}', '\u{200e}', '\u{200f}', '\u{feff}'];
        let text = if text.is_ascii() {
            text.into()
        } else {
            text.nfc().filter(|c| !invisible.contains(c)).collect::<String>()
        };
        let lines = text.trim().contains('\n').then(|| text.trim().into());
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        // ="007" and '007 are how people keep Excel from dropping zeros; `, "a"` hides its quotes
        // from a CSV reader.
        let quoted = text
            .strip_prefix('=')
            .unwrap_or(&text)
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let guarded = text
            .strip_prefix('\'')
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || "=+-@".contains(c)));
        let text = quoted.filter(|inner| !inner.contains('"')).or(guarded).unwrap_or(&text).trim();
        Self {
            text: if BLANKS.contains(&text) { String::new() } else { text.to_owned() },
            is_number: false,
            lines,
        }
    }

    /// For a column of prose.
    pub fn paragraphs(&self) -> Result<String, Unreadable> {
        Ok(self.lines.as_deref().unwrap_or(&self.text).to_owned())
    }

    pub(super) fn check(&self) -> Result<(), Unreadable> {
        let errors = ["NaN", "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
        if errors.contains(&self.text.as_str()) {
            return Err(self.invalid("this is a spreadsheet error; fix the formula"));
        }
        if self.text.contains(char::is_control) {
            return Err(self.invalid("remove the control character"));
        }
        if self.text.contains('\u{fffd}') {
            return Err(self.invalid(
                "a character was lost when the file was saved; export it again as UTF-8",
            ));
        }
        Ok(())
    }

    /// Quotes the value unless it might be an SSN or account number in the wrong column.
    pub fn invalid(&self, advice: impl std::fmt::Display) -> Unreadable {
        let sensitive =
            self.text.chars().filter(char::is_ascii_digit).count() > 8 && !self.text.contains(':');
        match sensitive || self.text.len() > 60 {
            true => advice.to_string().into(),
            false => format!("{:?}: {advice}", self.text).into(),
        }
    }

    fn ambiguous(&self, advice: &str) -> Unreadable {
        Unreadable { code: ErrorCode::Ambiguous, ..self.invalid(advice) }
    }

    /// Never quotes the value.
    pub fn digits(&self, length: usize) -> Result<String, Unreadable> {
        let text = self.identifier()?;
        let bare: String = text.chars().filter(|c| !" -".contains(*c)).collect();
        // Zeros go missing only from what a spreadsheet took for a number.
        let padded = if bare == text { format!("{bare:0>length$}") } else { bare };
        match is_digits(&padded, length) {
            true => Ok(padded),
            false => Err(format!("this must be {length} digits").into()),
        }
    }

    /// The text of an identifier, which a spreadsheet may have turned into `123.0` or `1.2E+11`.
    pub fn identifier(&self) -> Result<&str, Unreadable> {
        if self.text.to_uppercase().contains("E+") {
            let message = "a spreadsheet has rounded this to scientific notation; format the column as text and enter it again";
            return Err(Unreadable { code: ErrorCode::Ambiguous, message: message.into() });
        }
        Ok(self.text.strip_suffix(".0").or(self.text.strip_suffix(".00")).unwrap_or(&self.text))
    }

    /// The number with a point for its decimal mark and no separators.
    pub fn decimal(&self, text: &str) -> Result<String, Unreadable> {
        let text = text.replace([' ', '\u{2019}'], "").replace('\u{2212}', "-");
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let mut groups = whole.trim_start_matches('-').split(',');
        let in_thousands = groups.next().is_some_and(|first| (1..=3).contains(&first.len()))
            && groups.all(|g| is_digits(g, 3));
        match text.rsplit_once(',') {
            None => Ok(text),
            Some(_) if in_thousands && !fraction.contains(',') => Ok(text.replace(',', "")),
            Some((whole, cents)) if (1..=2).contains(&cents.len()) && !whole.contains(',') => {
                Ok(format!("{}.{cents}", whole.replace('.', "")))
            }
            Some(_) => Err(self.ambiguous(
                "the comma could separate thousands or decimals; write it like 1234.50",
            )),
        }
    }
}

impl FromCell for String {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        Ok(cell.text.clone())
    }
}

impl FromCell for bool {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        match cell.text.to_lowercase().as_str() {
            "y" | "yes" | "t" | "true" | "1" | "1.0" | "x" => Ok(true),
            "n" | "no" | "f" | "false" | "0" | "0.0" => Ok(false),
            _ => Err(cell.invalid("write yes or no")),
        }
    }
}

impl FromCell for i32 {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        let hundredths = parse_scaled(&cell.decimal(&cell.text)?, 2).filter(|n| n % 100 == 0);
        hundredths
            .and_then(|n| (n / 100).try_into().ok())
            .ok_or_else(|| cell.invalid("write a whole number"))
    }
}

impl FromCell for Cents {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        let bare = cell.text.replace("USD", "").replace("US$", "").replace('$', "");
        let bare = match bare.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(owed) => format!("-{owed}"),
            // The accounting format shows zero as a dash.
            None if bare.trim() == "-" => "0".into(),
            None => bare,
        };
        let number = cell.decimal(bare.trim_start_matches('+'))?;
        match number.split_once('.') {
            Some((_, fraction)) if fraction.len() == 3 && !cell.is_number => Err(cell.ambiguous(
                "the point could separate thousands or decimals; write it like 1234.50",
            )),
            Some((whole, fraction)) => format!("{whole}.{}", fraction.trim_end_matches('0'))
                .parse()
                .map_err(|e| cell.invalid(e)),
            None => number.parse().map_err(|advice| cell.invalid(advice)),
        }
    }
}

impl FromCell for crate::values::Hours {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        let number = cell.decimal(&cell.text)?;
        match number.split_once('.') {
            Some((whole, fraction)) => {
                format!("{whole}.{}", fraction.trim_end_matches('0')).parse()
            }
            None => number.parse(),
        }
        .map_err(|advice| cell.invalid(advice))
    }
}

/// Hours, as `99:40` or as the decimal `99.5`.
impl FromCell for Minutes {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        if cell.text.contains(':') {
            let with_seconds = cell.text.strip_suffix(":00").filter(|rest| rest.contains(':'));
            return with_seconds
                .unwrap_or(&cell.text)
                .parse()
                .map_err(|advice| cell.invalid(advice));
        }
        match parse_scaled(&cell.decimal(&cell.text)?, 4).and_then(|hours| hours.checked_mul(60)) {
            // 120.30 is 120:18 as a decimal, but a clerk may well have meant 120:30.
            Some(scaled) if (1..36).contains(&(scaled / 10_000 % 60)) && scaled % 150_000 != 0 => {
                Err(cell.ambiguous(
                    "this could be decimal hours or hours and minutes; write it like 99:40",
                ))
            }
            Some(scaled) if scaled % 10_000 == 0 => {
                Self::checked(scaled / 10_000).map_err(|e| cell.invalid(e))
            }
            _ => Err(cell.invalid(
                "write hours and minutes like 99:40, or decimal hours that make whole minutes",
            )),
        }
    }
}

impl FromCell for Date {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        let midnights =
            [" 00:00:00", "T00:00:00", " 00:00", " 0:00", " 0:00:00", " 12:00:00 AM", " 12:00 AM"];
        let text = cell.text.trim_end_matches('Z').trim_end_matches(".000");
        date(midnights.iter().find_map(|time| text.strip_suffix(time)).unwrap_or(text), cell)
    }
}

fn date(text: &str, cell: &Cell) -> Result<Date, Unreadable> {
    let parts: Vec<_> = text.split(['/', '-', '.']).collect();
    let numeric =
        parts.iter().all(|part| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit()));
    let built =
        |y: &str, m: &str, d: &str| Date::new(y.parse().ok()?, m.parse().ok()?, d.parse().ok()?);
    let found = match parts[..] {
        [y, m, d] if numeric && y.len() == 4 => built(y, m, d),
        [_, _, y] if y.len() == 2 => {
            return Err(cell.ambiguous("the century is not given; write the year with four digits"));
        }
        [_, _, _] if numeric && text.contains('.') => {
            return Err(cell.ambiguous(
                "with dots, the day or the month could come first; write it like 2026-01-31",
            ));
        }
        [m, d, y] if numeric => built(y, m, d),
        [packed] if is_digits(packed, 8) => built(&packed[..4], &packed[4..6], &packed[6..]),
        [_] | [_, _] if numeric => {
            return Err(cell.ambiguous(
                "this is a number, not a date; format the column as dates like 2026-01-31",
            ));
        }
        _ => ["%B %d, %Y", "%B %d %Y", "%d %B %Y", "%d-%B-%Y", "%A, %B %d, %Y"]
            .iter()
            .find_map(|form| NaiveDate::parse_from_str(text, form).ok()?.to_string().parse().ok()),
    };
    found.ok_or_else(|| cell.invalid("write a real date, like 2026-01-31 or 1/31/2026"))
}

impl FromCell for Month {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        // A spreadsheet turns 2026-01 into the first of the month.
        let first_day = match cell.text.split(['/', '-', ' ']).collect::<Vec<_>>()[..] {
            [year, month] if is_digits(year, 4) => date(&format!("{year}-{month}-1"), cell),
            [month, year] if month.len() <= 2 => date(&format!("{month}/1/{year}"), cell),
            [month, year] => date(&format!("1-{month}-{year}"), cell),
            _ => Date::from_cell(cell),
        };
        let month = first_day.ok().filter(|day| day.day() == 1).map(Date::month);
        month.ok_or_else(|| cell.invalid("write a month with a four-digit year, like 2026-01"))
    }
}

/// One date that can only be day-first means that the others cannot be trusted either.
pub(super) fn day_first_date(header: &Header, lines: &[Line]) -> Option<ImportProblem> {
    let is_day_first = |cell: &&Cell| {
        let mut parts = cell.text.split(['/', '-', ' ']);
        let mut number =
            |longest: usize| parts.next().filter(|p| p.len() <= longest)?.parse::<u16>().ok();
        matches!(
            (number(2), number(2), number(4)),
            (Some(13..=31), Some(1..=12), Some(1900..=2199))
        )
    };
    lines.iter().find_map(|line| {
        let columns = header.fields.iter().filter_map(|field| header.found.get(field.name));
        columns.into_iter().find_map(|(position, heading)| {
            let cell = line.cells.get(*position).filter(is_day_first)?;
            let Unreadable { code, message } = cell.ambiguous("this date has the day first, so no date in the file can be trusted; write them like 2026-01-31");
            Some(ImportProblem { line: Some(line.number), column: Some(heading.clone()), code, message })
        })
    })
}

/// A time of day on a date, which has its offset or needs a time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalTime {
    Exact(Instant),
    OnTheWall(NaiveDateTime),
}

impl FromCell for LocalTime {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        let text = cell.text.replace(" UTC", "Z");
        let with_offset = [
            "%Y-%m-%dT%H:%M:%S%.f%#z",
            "%Y-%m-%d %H:%M:%S%.f %#z",
            "%Y-%m-%dT%H:%M%#z",
            "%Y-%m-%d %H:%M %#z",
        ];
        if let Some(at) =
            with_offset.iter().find_map(|form| chrono::DateTime::parse_from_str(&text, form).ok())
        {
            return at.to_rfc3339().parse().map(Self::Exact).map_err(|advice| cell.invalid(advice));
        }
        let advice =
            || cell.invalid("write a date and time, like 2026-01-31 09:00 or 1/31/2026 9:00 AM");
        let hour_starts =
            text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T'])).ok_or_else(advice)?;
        let (day, time) = (text[..hour_starts].trim_end_matches(','), &text[hour_starts + 1..]);
        let forms = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];
        let time = forms
            .iter()
            .find_map(|form| NaiveTime::parse_from_str(time, form).ok())
            .ok_or_else(advice)?;
        Ok(Self::OnTheWall(date(day, cell)?.0.and_time(time)))
    }
}

impl LocalTime {
    pub fn in_zone(self, zone: Tz, field: &str) -> Result<Instant> {
        let local = match self {
            Self::Exact(instant) => return Ok(instant),
            Self::OnTheWall(local) => local,
        };
        match zone.from_local_datetime(&local) {
            MappedLocalTime::Single(at) => Ok(Instant::new(at.to_utc())),
            MappedLocalTime::Ambiguous(first, second) => {
                let (first, second) = (first.to_rfc3339(), second.to_rfc3339());
                Err(refuse(
                    ErrorCode::Ambiguous,
                    field,
                    format!(
                        "{local} came twice as the clocks went back; write {first} or {second}"
                    ),
                ))
            }
            MappedLocalTime::None => Err(refuse(
                ErrorCode::InvalidInput,
                field,
                format!("{local} was skipped as the clocks went forward; correct it"),
            )),
        }
    }
}

/// Items separated by spaces, commas or semicolons.
impl<T: FromCell> FromCell for Vec<T> {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        let items = cell.text.split([' ', ',', ';']).filter(|item| !item.is_empty());
        items.map(|item| T::from_cell(&Cell::typed(item))).collect()
    }
}

/// Reads a [`code_enum!`] in any case, with spaces or hyphens for its underscores.
pub fn code<T: VariantArray + Copy + ToString>(cell: &Cell) -> Result<T, Unreadable> {
    let wanted = cell.text.replace([' ', '-'], "_");
    T::VARIANTS
        .iter()
        .copied()
        .find(|value| value.to_string().eq_ignore_ascii_case(&wanted))
        .ok_or_else(|| {
            let names: Vec<_> = T::VARIANTS.iter().map(T::to_string).collect();
            cell.invalid(format!("write one of {}", names.join(", ")))
        })
}
