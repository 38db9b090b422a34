//! A file's name, header and rows.

use std::borrow::Cow;
use std::io::Read;

use almoner_core::prelude::{Error, Result};
use almoner_core::values::is_digits;

use super::columns::Column::{self, *};
use super::columns::{COLUMNS, bare};
use super::row::Row;
use crate::received::{Judged, Reason, Rejection};

pub(super) const LARGEST_FILE: usize = 256 << 20;
const MOST_ROWS: usize = 200_000;
/// Read after the file. If it is not then a row by itself, a quote was left open.
const SENTINEL: &str = "\u{1a}end";

pub(super) struct File<'a> {
    text: Cow<'a, str>,
    pub header: Vec<String>,
    /// The columns that each cell fills.
    columns: Vec<Vec<Column>>,
    is_legacy: bool,
    pub row_count: usize,
}

pub(super) struct Line {
    pub number: i32,
    pub cells: Vec<String>,
}

/// The tax ID in a file's name. Its stamp is not checked, since clients get it wrong.
pub(super) fn tax_id(name: &str) -> Option<String> {
    let name = name.to_uppercase();
    match name.strip_suffix(".CSV")?.split('_').collect::<Vec<_>>()[..] {
        ["VISITS" | "EDI", id, stamp]
            if (is_digits(id, 9) || is_digits(id, 10)) && is_digits(stamp, 14) =>
        {
            Some(id.to_owned())
        }
        _ => None,
    }
}

pub(super) fn too_large() -> Rejection {
    Rejection::new(
        Reason::FileSize,
        format!(
            "A file may have {MOST_ROWS} rows and {} MiB at most; split it.",
            LARGEST_FILE >> 20
        ),
    )
}

/// Its rows but the blank ones, and then the sentinel.
fn lines(text: &str) -> impl Iterator<Item = Line> {
    let source = text.as_bytes().chain(&b"\n"[..]).chain(SENTINEL.as_bytes());
    let records = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .from_reader(source)
        .into_records();
    // The reader's own count of lines lags by one after a CRLF.
    let (mut counted, mut number) = (0, 1);
    let lines = records.map_while(std::result::Result::ok).map(move |record| {
        let near = record
            .position()
            .map_or(0, |position| position.byte() as usize)
            .clamp(counted, text.len());
        let start =
            near + text.as_bytes()[near..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        number +=
            text.as_bytes()[counted..start].iter().filter(|byte| **byte == b'\n').count() as i32;
        counted = start;
        Line { number, cells: record.iter().map(String::from).collect() }
    });
    lines.filter(|line| line.cells.iter().any(|cell| !cell.trim().is_empty()))
}

impl<'a> File<'a> {
    pub fn read(bytes: &'a [u8]) -> Judged<Self> {
        if bytes.len() > LARGEST_FILE {
            return Err(too_large());
        }
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        let text = str::from_utf8(bytes)
            .map_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0, Cow::Borrowed);
        let header = lines(&text).next().map(|line| line.cells).unwrap_or_default();
        let is_legacy = header.iter().any(|heading| bare(heading) == "servicelocation");
        let columns = columns_of(&header, is_legacy)?;

        let (mut row_count, mut last) = (0, Line { number: 1, cells: Vec::new() });
        for line in lines(&text).skip(1) {
            if line.cells != [SENTINEL]
                && line.cells.last().is_none_or(|cell| !cell.ends_with(SENTINEL))
            {
                if line.cells.len() != header.len() {
                    let message = format!(
                        "Line {} has {} cells, and the header has {}; check its commas and quotes.",
                        line.number,
                        line.cells.len(),
                        header.len()
                    );
                    return Err(Rejection::new(Reason::Structure, message));
                }
                row_count += 1;
            }
            last = line;
        }
        if last.cells != [SENTINEL] {
            return Err(Rejection::new(
                Reason::Structure,
                format!("A quote on line {} is never closed.", last.number),
            ));
        }
        if row_count > MOST_ROWS {
            return Err(too_large());
        }
        Ok(Self { text, header, columns, is_legacy, row_count })
    }

    pub fn lines(&self) -> impl Iterator<Item = Line> + Send {
        lines(&self.text).skip(1).filter(|line| line.cells.len() == self.header.len())
    }

    pub fn row(&self, line: &Line) -> Row {
        let mut row = Row { is_legacy: self.is_legacy, ..Row::blank() };
        for (cell, columns) in line.cells.iter().zip(&self.columns) {
            columns
                .iter()
                .for_each(|column| row[*column] = cell.replace('\0', " ").trim().to_owned());
        }
        row
    }

    /// The cell under a heading that is not one of the 96.
    pub fn extra<'l>(&self, line: &'l Line, heading: &str) -> Option<&'l str> {
        Some(line.cells.get(self.header.iter().position(|own| bare(own) == bare(heading))?)?.trim())
    }
}

fn columns_of(header: &[String], is_legacy: bool) -> Judged<Vec<Vec<Column>>> {
    let columns: Vec<Vec<_>> = header
        .iter()
        .map(|heading| match bare(heading).as_str() {
            "servicelocation" => vec![InAddress1, OutAddress1],
            // In the older layout these are the vendor's own.
            name if is_legacy && name.starts_with("userfield") => Vec::new(),
            _ => Column::named(heading).into_iter().collect(),
        })
        .collect();
    if columns.iter().all(Vec::is_empty) {
        return Err(Rejection::new(
            Reason::Header,
            "The first line must be the header, with commas between the columns' names.",
        ));
    }
    let needed = [
        TaxId,
        PayerId,
        MedicaidNumber,
        CaregiverCode,
        ScheduleId,
        ProcedureCode,
        ScheduleStart,
        ScheduleEnd,
    ];
    for column in COLUMNS {
        let problem = match columns.iter().filter(|filled| filled.contains(&column)).count() {
            0 if !is_legacy || needed.contains(&column) => "lacks",
            0 | 1 => continue,
            _ => "repeats",
        };
        return Err(Rejection::of(
            Reason::Header,
            column.name(),
            format!("The header on line 1 {problem} the column {}.", column.name()),
        ));
    }
    Ok(columns)
}

/// Clients split on CRLF and count cells, so each is quoted and on one line.
pub(super) fn write(rows: impl Iterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::Always)
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    for row in rows {
        writer
            .write_record(
                row.iter().map(|cell| cell.replace("\r\n", " ").replace(['\r', '\n'], " ")),
            )
            .map_err(Error::fault)?;
    }
    writer.into_inner().map_err(Error::fault)
}
