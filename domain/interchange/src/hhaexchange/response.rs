//! The response file: each row as it came, and then its verdict.

use almoner_core::prelude::Result;

use super::columns::Column;
use super::file::{self, File};
use crate::received::{Judged, Reason, Rejection};

/// The only code that is HHAeXchange's own.
pub(crate) const ACCEPTED: &str = "200";
const HEADINGS: [&str; 2] = ["Status Code", "Import Status"];

/// Almoner's codes, from 901. A row gets the first that applies.
const ORDER: [Reason; 18] = [
    Reason::Required,
    Reason::Format,
    Reason::TooLong,
    Reason::AgencyMismatch,
    Reason::PayerNotLinked,
    Reason::BadCode,
    Reason::MemberNotFound,
    Reason::TempCaregiver,
    Reason::CaregiverConflict,
    Reason::ScheduleIdConflict,
    Reason::TimeOrder,
    Reason::TooLongVisit,
    Reason::FutureVisit,
    Reason::VisitBilled,
    Reason::EditCodesRequired,
    Reason::Units,
    Reason::Amounts,
    Reason::Overlap,
];

pub(super) fn code(reason: Reason) -> usize {
    901 + ORDER.iter().take_while(|listed| **listed != reason).count()
}

/// A client that sends `.csv` asks for `_Log.csv`.
pub(crate) fn name(input: &str) -> String {
    let (stem, extension) = input.rsplit_once('.').unwrap_or((input, "CSV"));
    format!("{stem}_Log.{extension}")
}

pub(super) fn write(
    input: &File<'_>,
    rejections: impl Iterator<Item = Option<Rejection>>,
) -> Result<Vec<u8>> {
    let header = input.header.iter().cloned().chain(HEADINGS.map(String::from)).collect();
    let rows = input.lines().zip(rejections).map(|(line, rejection)| {
        let verdict = rejection.map_or([ACCEPTED.into(), "Success".into()], |rejection| {
            [code(rejection.reason).to_string(), rejection.message]
        });
        line.cells.into_iter().chain(verdict).collect()
    });
    file::write([header].into_iter().chain(rows))
}

/// An aggregator's verdict on a row that was sent to it.
pub(crate) struct RowVerdict {
    pub schedule_id: String,
    pub code: String,
    pub text: String,
}

pub(crate) fn read(bytes: &[u8]) -> Judged<Vec<RowVerdict>> {
    let file = File::read(bytes)?;
    let verdicts = file.lines().map(|line| {
        let [code, text] = HEADINGS.map(|heading| file.extra(&line, heading).map(String::from));
        Some(RowVerdict {
            schedule_id: file.row(&line)[Column::ScheduleId].clone(),
            code: code?,
            text: text?,
        })
    });
    verdicts.collect::<Option<_>>().ok_or_else(|| {
        Rejection::new(Reason::Header, "It has no Status Code or Import Status column.")
    })
}
