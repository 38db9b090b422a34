//! One row, as an importer reads it.

use std::collections::{BTreeMap, HashMap};

use super::header::Header;
use super::{Cell, FromCell, ImportProblem, Line, Unreadable};
use crate::prelude::*;

/// Gives typed values by column name, and notes whatever is wrong with them.
pub struct Row<'a> {
    header: &'a Header,
    line: &'a Line,
    problems: Vec<ImportProblem>,
}

impl<'a> Row<'a> {
    pub(super) fn new(header: &'a Header, line: &'a Line) -> Self {
        let mut row = Self { header, line, problems: Vec::new() };
        // A value past the last heading shows that the row has shifted.
        let last = header.headed.iter().rposition(|headed| *headed).unwrap_or(0);
        if line.cells.iter().skip(last + 1).any(|cell| !cell.text.is_empty()) {
            let message = "the row has more values than the header has columns; put quotes around any value that holds a comma";
            row.problems
                .push(ImportProblem::of_file(ErrorCode::Ambiguous, message).at(line.number));
        }
        for field in header.fields.iter().filter(|field| field.is_required) {
            if !row.has(field.name) {
                row.refuse(field.name, ErrorCode::Required, "this cannot be blank");
            }
        }
        row
    }

    fn cell(&self, name: &str) -> Option<&'a Cell> {
        debug_assert!(
            self.header.fields.iter().any(|field| field.name == name),
            "no column {name}"
        );
        let (position, _) = self.header.found.get(name)?;
        self.line.cells.get(*position).filter(|cell| !cell.text.is_empty())
    }

    pub fn has(&self, name: &str) -> bool {
        self.cell(name).is_some()
    }

    /// Whether the file has the column at all.
    pub fn has_column(&self, name: &str) -> bool {
        self.header.found.contains_key(name)
    }

    /// The column's value; None if it is blank or unreadable.
    pub fn get<T: FromCell>(&mut self, name: &str) -> Option<T> {
        self.read(name, T::from_cell)
    }

    pub fn read<T>(
        &mut self,
        name: &str,
        parse: impl FnOnce(&Cell) -> Result<T, Unreadable>,
    ) -> Option<T> {
        let cell = self.cell(name)?;
        let value = cell.check().and_then(|()| parse(cell));
        value.map_err(|problem| self.refuse(name, problem.code, problem.message)).ok()
    }

    /// Yes or no; blank is no.
    pub fn flag(&mut self, name: &str) -> bool {
        self.get(name).unwrap_or(false)
    }

    /// An identifier of a fixed length, with any leading zeros that a spreadsheet dropped.
    pub fn digits(&mut self, name: &str, length: usize) -> Option<String> {
        self.read(name, |cell| cell.digits(length))
    }

    pub fn refuse(&mut self, name: &str, code: ErrorCode, message: impl Into<String>) {
        let (line, column) = (Some(self.line.number), Some(self.header.heading(name)));
        self.problems.push(ImportProblem { line, column, code, message: message.into() });
    }

    pub(super) fn finish(self) -> Vec<ImportProblem> {
        self.problems
    }
}

/// The lines that disagree with another about one subject on one day. An open-ended row yields
/// to a later start, and an exact repeat is harmless.
pub(super) fn clashes<'a>(
    rows: impl Iterator<Item = (&'a Line, Option<(String, Days)>)>,
) -> BTreeMap<i32, ImportProblem> {
    let mut by_subject: HashMap<String, Vec<(Days, &Line)>> = HashMap::new();
    for (line, subject) in rows {
        if let Some((subject, days)) = subject {
            by_subject.entry(subject).or_default().push((days, line));
        }
    }
    let mut clashes = BTreeMap::new();
    for mut rows in by_subject.into_values() {
        rows.sort_by_key(|(days, _)| days.first);
        let Some(mut reaching) = rows.first().copied() else { continue };
        for (days, line) in rows.into_iter().skip(1) {
            let (held, other) = reaching;
            let overlaps = days.first <= held.end().unwrap_or(held.first);
            if overlaps && line.cells != other.cells {
                for (this, that) in [(line, other), (other, line)] {
                    let message = format!(
                        "line {} says something different about the same thing; keep one",
                        that.number
                    );
                    clashes.insert(
                        this.number,
                        ImportProblem::of_file(ErrorCode::Ambiguous, message).at(this.number),
                    );
                }
            }
            if !overlaps || days.end().is_some_and(|end| end > held.last) {
                reaching = (days, line);
            }
        }
    }
    clashes
}
