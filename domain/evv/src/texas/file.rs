//! Reading and writing the file: UTF-8, a header, and bars between the fields, with no quoting.

use std::io::Write;

use super::{EditFailure, LAYOUT, TexasRecord, field};

pub(super) const FILE_EDITS: [&str; 3] = ["Ex00001", "Ex00002", "Ex00003"];

/// A visit's line, with its number in the file. It has the right count of fields.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: i32,
    text: &'a str,
}

impl Line<'_> {
    pub fn record(self) -> TexasRecord {
        self.text.parse().unwrap_or_default()
    }
}

/// The lines beneath the header, or the one edit that rejects the whole file.
pub fn read(bytes: &[u8], largest: usize) -> Result<Vec<Line<'_>>, EditFailure> {
    let [empty, malformed, too_large] = FILE_EDITS
        .map(|edit| move |message: String| EditFailure { edit: Some(edit.into()), message });
    if bytes.len() > largest {
        return Err(too_large(format!("the file is above the limit of {largest} bytes; split it")));
    }
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    let text =
        text.ok_or_else(|| malformed("the file is not UTF-8 text; save it as that".into()))?;
    let lines = (1..)
        .zip(text.trim_start_matches('\u{feff}').lines())
        .filter(|(_, text)| !text.trim().is_empty());
    let mut lines: Vec<_> = lines.map(|(number, text)| Line { number, text }).collect();
    if lines.is_empty() {
        return Err(empty("the file is empty".into()));
    }
    for Line { number, text } in &lines {
        let count = text.matches('|').count() + 1;
        if count != field::COUNT {
            return Err(malformed(format!(
                "line {number} has {count} fields separated by |, where {} are needed",
                field::COUNT
            )));
        }
    }
    let header = lines.remove(0).record();
    let misnamed =
        LAYOUT.iter().find(|known| !header.get(known.position).eq_ignore_ascii_case(&known.name));
    match misnamed {
        Some(first) if first.position == 1 => {
            Err(empty(format!("the file has no header; it must start with {}", first.name)))
        }
        _ if lines.is_empty() => Err(empty("the file has a header and no visits".into())),
        Some(known) => {
            Err(malformed(format!("field {} of the header must be {}", known.position, known.name)))
        }
        None => Ok(lines),
    }
}

pub fn write_header(out: &mut impl Write) -> std::io::Result<()> {
    write!(
        out,
        "{}\r\n",
        LAYOUT.iter().map(|known| known.name.as_str()).collect::<Vec<_>>().join("|")
    )
}

pub fn write(out: &mut impl Write, record: &TexasRecord) -> std::io::Result<()> {
    write!(out, "{record}\r\n")
}
