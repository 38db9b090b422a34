use crate::received::YEARS;
use std::ops::{Index, IndexMut};

use almoner_core::prelude::{Deserialize, Instant, Serialize};
use chrono::{Datelike, NaiveDateTime, TimeZone};
use chrono_tz::Tz;

use super::columns::Column::{self, *};
use super::columns::{COLUMNS, ENDS, End};

pub(super) const TIME: &str = "%Y-%m-%d %H:%M";

/// A row's cells, trimmed, in the order of v5. Blank is absent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Row {
    pub cells: Vec<String>,
    pub is_legacy: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Void,
    Deletion,
    Missed,
    Billed,
    Confirmed,
    Started,
    Schedule,
}

#[derive(Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(ascii_case_insensitive)]
pub(super) enum CallType {
    Telephony,
    Mobile,
    #[strum(serialize = "FOB")]
    Fob,
    Manual,
    Other,
}

impl Index<Column> for Row {
    type Output = String;

    fn index(&self, column: Column) -> &String {
        &self.cells[column as usize]
    }
}

impl IndexMut<Column> for Row {
    fn index_mut(&mut self, column: Column) -> &mut String {
        &mut self.cells[column as usize]
    }
}

/// Each instant that a local time may be: none where the clocks skipped it, and two where they went back.
pub(super) fn readings(text: &str, zone: Tz) -> Option<[Instant; 2]> {
    let local = NaiveDateTime::parse_from_str(text, TIME)
        .ok()
        .filter(|local| YEARS.contains(&local.year()) && local.format(TIME).to_string() == text)?;
    let mapped = zone.from_local_datetime(&local);
    Some([mapped.earliest()?, mapped.latest()?].map(|at| Instant(at.to_utc())))
}

impl Row {
    pub fn blank() -> Self {
        Self { cells: vec![String::new(); COLUMNS.len()], is_legacy: false }
    }

    pub fn has(&self, column: Column) -> bool {
        !self[column].is_empty()
    }

    pub fn get(&self, column: Column) -> Option<String> {
        self.has(column).then(|| self[column].clone())
    }

    pub fn is(&self, column: Column, word: &str) -> bool {
        self[column].eq_ignore_ascii_case(word)
    }

    pub fn list(&self, column: Column) -> impl Iterator<Item = &str> {
        self[column].split('|').map(str::trim).filter(|item| !item.is_empty())
    }

    pub(super) fn kind(&self) -> Kind {
        let tests = [
            (Kind::Void, self.is(SubmissionType, "Void")),
            (Kind::Deletion, self.is(IsDeletion, "Y")),
            (Kind::Missed, self.is(MissedVisit, "Y")),
            (Kind::Billed, self.has(InvoiceNumber) || self.has(SubmissionType)),
            (Kind::Confirmed, self.has(VisitStart) && self.has(VisitEnd)),
            (Kind::Started, self.has(VisitStart)),
        ];
        tests.into_iter().find(|(_, applies)| *applies).map_or(Kind::Schedule, |(kind, _)| kind)
    }

    pub fn is_worked(&self) -> bool {
        matches!(self.kind(), Kind::Billed | Kind::Confirmed)
    }

    pub fn is_unassigned(&self) -> bool {
        self.is(CaregiverCode, "TEMP")
    }

    /// A repeated time is the earlier, unless it is an end that would then not follow its start.
    pub fn times(&self, [start, end]: [Column; 2], zone: Tz) -> [Option<Instant>; 2] {
        let start = readings(&self[start], zone).map(|[earlier, _]| earlier);
        [
            start,
            readings(&self[end], zone)
                .map(|[earlier, later]| if start >= Some(earlier) { later } else { earlier }),
        ]
    }

    pub(super) fn call_type(&self, end: &End) -> Option<CallType> {
        if !self.is_legacy {
            return self[end.call_type].parse().ok();
        }
        let tests = [
            (CallType::Manual, !self.has(end.evv_time)),
            (CallType::Mobile, self.has(end.latitude) && self.has(end.longitude)),
            (CallType::Telephony, self.has(end.phone)),
            (CallType::Fob, self.has(end.device)),
        ];
        Some(
            tests
                .into_iter()
                .find(|(_, applies)| *applies)
                .map_or(CallType::Other, |(kind, _)| kind),
        )
    }

    pub fn is_edited(&self) -> bool {
        self.is_worked()
            && ENDS.iter().any(|end| {
                self[end.evv_time] != self[end.visit_time]
                    || self.call_type(end) == Some(CallType::Manual)
            })
    }

    /// The row with what a blank leaves standing. Any other blank clears.
    pub fn over(&self, stored: &Self) -> Self {
        let mut kept = vec![CaregiverGender, CaregiverBirthDate, Notes, MissedReason, MissedAction];
        // A reason does not excuse a later edit.
        if [VisitStart, VisitEnd, EvvStart, EvvEnd]
            .into_iter()
            .all(|time| self[time] == stored[time])
        {
            kept.extend([EditReason, EditAction]);
        }
        if self.kind() == Kind::Missed {
            kept.extend([CaregiverCode, ScheduleStart, ScheduleEnd]);
        }
        let mut row = self.clone();
        for column in kept.into_iter().filter(|column| !self.has(*column)) {
            row[column] = stored[column].clone();
        }
        row
    }

    /// Its nine digits.
    pub fn ssn(&self) -> Option<String> {
        self.get(CaregiverSsn).map(|ssn| ssn.replace('-', ""))
    }
}
