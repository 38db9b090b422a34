//! CSV and its relatives: finding the encoding and the separator.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::header::{ROWS_SEARCHED, score};
use super::{Cell, Field, ImportProblem, Line};
use crate::error_code::ErrorCode;

const NO_BREAK_SPACE: u8 = 0xA0;

pub(super) fn read(bytes: &[u8], fields: &[Field]) -> Result<Vec<Line>, ImportProblem> {
    let text = decode(bytes)?;
    // A stray second byte-order mark, or the end-of-file mark of old DOS programs.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(unreadable(
            "this is not a text file or an XLSX workbook; save it as CSV or XLSX",
        ));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let best_header = |separator: &u8| {
        let top = lines(&text, *separator).take(ROWS_SEARCHED).flatten();
        top.map(|line| score(&line, fields)).max()
    };
    // The last of equals wins, so a file that matches nothing is read with commas.
    let separator = [b'|', b'\t', b';', b','].into_iter().max_by_key(best_header).unwrap_or(b',');
    lines(&text, separator).collect()
}

fn unreadable(message: &str) -> ImportProblem {
    ImportProblem::of_file(ErrorCode::FileUnreadable, message)
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ImportProblem> {
    // Headings are ASCII, so UTF-16 with no mark shows a zero in every other byte.
    let marked = Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    if let Some((encoding, mark)) = marked {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        return text.ok_or_else(|| {
            unreadable(&format!("the file is damaged {}; save it again as UTF-8", encoding.name()))
        });
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => Ok(text.into()),
        Err(_) => windows_1252(bytes),
    }
}

/// Any bytes at all can be read as Windows-1252, so the signs of something else are looked for:
/// accented UTF-8 beside bytes that are not, or the long runs that Asian and Cyrillic code pages make.
fn windows_1252(bytes: &[u8]) -> Result<Cow<'_, str>, ImportProblem> {
    let is_latin_letter = |c: char| ('\u{c0}'..='\u{17f}').contains(&c);
    let has_utf8 = |line: &[u8]| {
        line.utf8_chunks().any(|chunk| chunk.valid().contains(is_latin_letter))
            || (!line.is_ascii() && std::str::from_utf8(line).is_ok())
    };
    let has_run = |line: &[u8]| {
        line.windows(3)
            .any(|run| run.iter().all(|byte| !byte.is_ascii() && *byte != NO_BREAK_SPACE))
    };
    let odd = bytes.split(|byte| *byte == b'\n').position(|line| has_utf8(line) || has_run(line));
    match odd.filter(|_| !bytes.contains(&0)) {
        Some(index) => {
            let message =
                "the file is neither all UTF-8 nor, from this line, Windows-1252; save it as UTF-8";
            Err(ImportProblem::of_file(ErrorCode::Ambiguous, message).at(index as i32 + 1))
        }
        None => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0),
    }
}

fn lines(text: &str, separator: u8) -> impl Iterator<Item = Result<Line, ImportProblem>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let (mut start, mut number) = (0, 1);
    std::iter::from_fn(move || {
        if !reader.read_record(&mut record).unwrap_or(false) {
            return None;
        }
        // The reader passes over empty lines without a word, so lines are counted here.
        let end = reader.position().byte() as usize;
        let raw = text.get(start..end).unwrap_or_default();
        let first = number + (raw.len() - raw.trim_start_matches('\n').len()) as i32;
        (start, number) = (end, number + raw.matches('\n').count() as i32);
        let spans_lines = record.iter().any(|cell| cell.contains('\n'));
        if spans_lines && raw.matches('"').count() % 2 == 1 {
            return Some(Err(unreadable(
                "a quotation mark opens here and is not closed; close or remove it",
            )
            .at(first)));
        }
        Some(Ok(Line { number: first, cells: record.iter().map(Cell::typed).collect() }))
    })
}
