//! XLSX workbooks.

use std::io::{Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetVisible, Xlsx};
use chrono::{DurationRound, NaiveTime, TimeDelta};

use super::header::Header;
use super::{Cell, Field, ImportProblem, Line, Table};
use crate::error_code::ErrorCode;

/// A small zip file can unpack to any size.
const LARGEST_UNPACKED: u64 = 2 << 30;
const WIDEST: usize = 500;

const ZIP: &[u8] = b"PK\x03\x04";
/// Old XLS workbooks, and XLSX ones that have a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn unreadable(cause: impl std::fmt::Display) -> ImportProblem {
    let message = format!("the workbook cannot be read ({cause}); save it again as XLSX or CSV");
    ImportProblem::of_file(ErrorCode::FileUnreadable, message)
}

/// Reads the one visible sheet that has the expected header.
pub(super) fn read(bytes: &[u8], fields: &'static [Field]) -> Result<Table, ImportProblem> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(unreadable("it is in the old XLS format or has a password"));
    }
    check_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let visible =
        book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let names: Vec<_> = visible.map(|sheet| sheet.name.clone()).collect();
    let (mut found, mut first_problem) = (Vec::new(), None);
    for name in names {
        match lines(&mut book, &name).and_then(|lines| Header::split(lines, fields)) {
            Ok(table) => found.push((name, table)),
            Err(problem) => first_problem = first_problem.or(Some(problem)),
        }
    }
    if let [(first, _), (second, _), ..] = &found[..] {
        let message = format!(
            "sheets {first:?} and {second:?} both hold such rows; load them as separate files"
        );
        return Err(ImportProblem::of_file(ErrorCode::Ambiguous, message));
    }
    found
        .pop()
        .map(|(_, table)| table)
        .ok_or_else(|| first_problem.unwrap_or_else(|| unreadable("it has no sheet")))
}

/// Unpacks to nowhere, since the sizes that a zip file declares need not be true.
fn check_size(bytes: &[u8]) -> Result<(), ImportProblem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut allowance = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?.take(allowance);
        allowance -= std::io::copy(&mut part, &mut std::io::sink()).map_err(unreadable)?;
        if allowance == 0 {
            return Err(ImportProblem::of_file(
                ErrorCode::LimitExceeded,
                "the workbook unpacks to over 2 GiB; split it",
            ));
        }
    }
    Ok(())
}

fn lines(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Vec<Line>, ImportProblem> {
    let mut reader = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let mut lines: Vec<Line> = Vec::new();
    while let Some(found) = reader.next_cell().map_err(unreadable)? {
        let (row, column) = found.get_position();
        let (number, column) = (i32::try_from(row).unwrap_or(0).saturating_add(1), column as usize);
        let cell = cell(found.get_value());
        if cell.text.is_empty() {
            continue;
        }
        if column >= WIDEST {
            let message = format!("this row has a value beyond column {WIDEST}; remove it");
            return Err(ImportProblem::of_file(ErrorCode::LimitExceeded, message).at(number));
        }
        if lines.last().is_none_or(|line| line.number != number) {
            lines.push(Line { number, cells: Vec::new() });
        }
        if let Some(line) = lines.last_mut() {
            line.cells.resize(line.cells.len().max(column + 1), Cell::default());
            line.cells[column] = cell;
        }
    }
    Ok(lines)
}

fn cell(value: &DataRef<'_>) -> Cell {
    match value {
        DataRef::Empty => Cell::default(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::typed(text)
        }
        DataRef::SharedString(text) => Cell::typed(text),
        DataRef::Bool(flag) => Cell::typed(&flag.to_string()),
        DataRef::Error(error) => Cell::typed(&error.to_string()),
        DataRef::DateTime(moment) => Cell::typed(&time(moment)),
        DataRef::Int(number) => Cell { text: number.to_string(), is_number: true, lines: None },
        // Excel keeps 15 significant digits; any beyond them are binary noise.
        DataRef::Float(number) => {
            let shown = format!("{number:.14e}").parse::<f64>().unwrap_or(*number);
            Cell { text: shown.to_string(), is_number: true, lines: None }
        }
    }
}

fn time(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    // Typing 99:40 makes a duration, and typing 8:30 a time on Excel's day zero.
    if (moment.is_duration() || days < 1.0) && (0.0..1e4).contains(&days) {
        let minutes = (days * 1440.0).round() as i64;
        return format!("{}:{:02}", minutes / 60, minutes % 60);
    }
    let local = (1.0..2e5).contains(&days).then(|| moment.as_datetime()).flatten();
    match local.map(|at| at.duration_round(TimeDelta::seconds(1)).unwrap_or(at)) {
        Some(at) if at.time() == NaiveTime::MIN => at.format("%Y-%m-%d 00:00:00").to_string(),
        Some(at) => at.to_string(),
        None => days.to_string(),
    }
}
