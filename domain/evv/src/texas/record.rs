//! One line of the file. Its values stay text, so that what is read can be written back unchanged.

use std::fmt;
use std::str::FromStr;

use almoner_core::prelude::{Date, Instant, SimpleObject};
use almoner_core::values::is_digits;
use chrono::{NaiveDate, NaiveDateTime};
use chrono_tz::Tz;

use super::{LAYOUT, field};
use crate::billing::Quantity;
use crate::visits::{Service, Visit};

/// It has no values in its `Debug` form, since one is part of an SSN.
#[derive(Clone, PartialEq, Eq)]
pub struct TexasRecord(Vec<String>);

almoner_core::serde_as_text!(TexasRecord);

impl Default for TexasRecord {
    fn default() -> Self {
        Self(vec![String::new(); field::COUNT])
    }
}

impl fmt::Debug for TexasRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TexasRecord({})", self.get(field::VISIT_ID))
    }
}

impl fmt::Display for TexasRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("|"))
    }
}

impl FromStr for TexasRecord {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let values: Vec<_> =
            line.split('|').map(|value| value.trim_matches(' ').to_owned()).collect();
        match values.len() {
            field::COUNT => Ok(Self(values)),
            count => Err(format!(
                "it has {count} fields separated by |, where {} are needed",
                field::COUNT
            )),
        }
    }
}

/// One of a visit's 120 fields in the Texas file.
#[derive(Clone, Debug, SimpleObject)]
pub struct TexasField {
    /// Its place, from 1.
    pub position: i32,
    /// Its name in the header.
    pub name: String,
    /// Its value. Empty if it is blank.
    pub value: String,
}

pub(super) fn parse_date(text: &str) -> Option<NaiveDate> {
    let digits = Some(text).filter(|text| is_digits(text, 8))?;
    let year = digits[4..].parse().ok().filter(|year| *year > 0)?;
    NaiveDate::from_ymd_opt(year, digits[..2].parse().ok()?, digits[2..4].parse().ok()?)
}

pub(super) fn parse_time(text: &str) -> Option<NaiveDateTime> {
    let [date, clock, half] = text.split(' ').collect::<Vec<_>>()[..] else { return None };
    let (hour, minute) = clock
        .split_once(':')
        .filter(|(hour, minute)| is_digits(hour, 2) && is_digits(minute, 2))?;
    let hour = hour.parse::<u32>().ok().filter(|hour| (1..=12).contains(hour))? % 12;
    let offset = [("AM", 0), ("PM", 12)].into_iter().find(|(name, _)| *name == half)?.1;
    parse_date(date)?.and_hms_opt(hour + offset, minute.parse().ok()?, 0)
}

pub(super) fn date_text(day: Date) -> String {
    day.0.format("%m%d%Y").to_string()
}

pub(super) fn time_text(at: Instant, zone: Tz) -> String {
    at.0.with_timezone(&zone).format("%m%d%Y %I:%M %p").to_string()
}

impl TexasRecord {
    pub fn get(&self, position: usize) -> &str {
        &self.0[position - 1]
    }

    pub fn has(&self, position: usize) -> bool {
        !self.get(position).is_empty()
    }

    /// None if it is blank.
    pub fn text(&self, position: usize) -> Option<String> {
        self.has(position).then(|| self.get(position).to_owned())
    }

    /// None unless it is a date that Almoner can hold.
    pub fn date(&self, position: usize) -> Option<Date> {
        parse_date(self.get(position))?.to_string().parse().ok()
    }

    pub fn time(&self, position: usize) -> Option<NaiveDateTime> {
        parse_time(self.get(position))
    }

    pub fn quantity(&self, position: usize) -> Option<Quantity> {
        self.get(position).parse().ok()
    }

    /// A bar or a line break becomes a space.
    pub fn set(&mut self, position: usize, value: impl AsRef<str>) {
        let value = value.as_ref().replace("\r\n", " ").replace(['|', '\r', '\n', '\0'], " ");
        self.0[position - 1] = value.trim_matches(' ').to_owned();
    }

    /// Sets a run of fields.
    pub(super) fn set_from<const N: usize>(&mut self, first: usize, values: [Option<String>; N]) {
        (first..)
            .zip(values)
            .for_each(|(position, value)| self.set(position, value.unwrap_or_default()));
    }

    pub fn npi_api(&self) -> &str {
        self.get(if self.has(field::NPI) { field::NPI } else { field::API })
    }

    pub fn service(&self) -> Service {
        Service {
            program: Visit::AGENCY_PROGRAM.into(),
            procedure_code: self.text(field::HCPCS),
            modifiers: self.get(field::MODIFIERS).split_terminator(':').map(String::from).collect(),
            service_group: self.text(field::SERVICE_GROUP),
            service_code: self.text(field::SERVICE_CODE),
            ..Service::default()
        }
    }

    /// Whether it says how the visit began, and how it ended.
    pub(crate) fn has_sides(&self) -> [bool; 2] {
        [field::METHOD_IN, field::METHOD_OUT].map(|position| self.has(position))
    }

    pub fn uses(&self, method: &str) -> bool {
        self.get(field::METHOD_IN) == method || self.get(field::METHOD_OUT) == method
    }

    pub fn is_auto_verified(&self) -> bool {
        self.get(field::AUTO_VERIFIED) == "Y"
    }

    pub(crate) fn set_auto_verified(&mut self, is_so: bool) {
        self.set(field::AUTO_VERIFIED, if is_so { "Y" } else { "N" });
    }

    pub fn fields(&self) -> Vec<TexasField> {
        let field = |(known, value): (&super::LayoutField, &String)| TexasField {
            position: known.position as i32,
            name: known.name.clone(),
            value: value.clone(),
        };
        LAYOUT.iter().zip(&self.0).map(field).collect()
    }
}
