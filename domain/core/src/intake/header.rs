//! Finding the header row and matching its headings to columns.

use std::collections::HashMap;

use super::{Field, ImportProblem, Line, Table};
use crate::error::Problem;
use crate::error_code::ErrorCode;

/// How far down the header may be, beneath titles and notes.
pub(super) const ROWS_SEARCHED: usize = 50;

/// Other names by which counties know a column.
const SYNONYMS: &[(&str, &str)] = &[
    ("dob", "birthdate"),
    ("dateofbirth", "birthdate"),
    ("surname", "lastname"),
    ("socialsecuritynumber", "ssn"),
    ("zipcode", "zip"),
    ("postalcode", "zip"),
    ("countycode", "county"),
    ("caseno", "casenumber"),
    ("providerno", "providernumber"),
    ("startdate", "startson"),
    ("effectivedate", "startson"),
    ("enddate", "endson"),
];

pub(super) struct Header {
    pub fields: &'static [Field],
    /// Each column found: its position, and its heading as the file has it.
    pub found: HashMap<&'static str, (usize, String)>,
    /// Whether each position has any heading.
    pub headed: Vec<bool>,
    pub ignored: Vec<String>,
}

fn squeeze(heading: &str) -> String {
    let plain = deunicode::deunicode(heading).to_lowercase();
    plain.chars().filter(char::is_ascii_alphanumeric).collect()
}

fn field_for<'a>(heading: &str, fields: &'a [Field]) -> Option<&'a Field> {
    let heading = squeeze(heading);
    let named = |name: &str| fields.iter().find(|field| squeeze(field.name) == name);
    named(&heading).or_else(|| named(SYNONYMS.iter().find(|(other, _)| *other == heading)?.1))
}

/// How many of a line's cells are known headings.
pub(super) fn score(line: &Line, fields: &[Field]) -> usize {
    let short = line.cells.iter().take(500).filter(|cell| cell.text.len() < 100);
    short.filter(|cell| field_for(&cell.text, fields).is_some()).count()
}

impl Header {
    pub(super) fn split(
        mut lines: Vec<Line>,
        fields: &'static [Field],
    ) -> Result<Table, ImportProblem> {
        lines.retain(|line| line.cells.iter().any(|cell| !cell.text.is_empty()));
        let required: Vec<_> =
            fields.iter().filter(|field| field.is_required).map(|field| field.name).collect();
        // The first of equals wins.
        let top = lines.iter().take(ROWS_SEARCHED).map(|line| score(line, fields)).enumerate();
        let Some((index, 1..)) = top.min_by_key(|(_, score)| std::cmp::Reverse(*score)) else {
            let what =
                if lines.is_empty() { "the file is empty" } else { "no header row was found" };
            let message =
                format!("{what}; it needs a row of headings with at least {}", required.join(", "));
            return Err(ImportProblem::of_file(ErrorCode::FileUnreadable, message));
        };
        let mut lines = lines.split_off(index);
        let top = lines.remove(0);
        let header = Self::read(&top, fields)?;
        let missing: Vec<_> =
            required.into_iter().filter(|name| !header.found.contains_key(name)).collect();
        if !missing.is_empty() {
            let message =
                format!("the header has no column {}; add or rename it", missing.join(", "));
            return Err(ImportProblem::of_file(ErrorCode::Required, message).at(top.number));
        }
        // Files pasted together repeat their header.
        lines.retain(|line| line.cells != top.cells);
        Ok(Table { header, lines })
    }

    fn read(line: &Line, fields: &'static [Field]) -> Result<Self, ImportProblem> {
        let headed = line.cells.iter().map(|cell| !cell.text.is_empty()).collect();
        let mut header = Self { fields, found: HashMap::new(), headed, ignored: Vec::new() };
        for (position, cell) in
            line.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty())
        {
            let heading: String = cell.text.chars().take(100).collect();
            let Some(field) = field_for(&heading, fields) else {
                header.ignored.push(heading);
                continue;
            };
            if let Some((_, earlier)) = header.found.insert(field.name, (position, heading.clone()))
            {
                let message = format!(
                    "{earlier:?} and {heading:?} are both the column {}; remove one",
                    field.name
                );
                return Err(ImportProblem::of_file(ErrorCode::Ambiguous, message).at(line.number));
            }
        }
        Ok(header)
    }

    pub(super) fn heading(&self, name: &str) -> String {
        self.found.get(name).map_or(name, |(_, heading)| heading).to_owned()
    }

    /// Places a service's problem in the file. An input field `hourlyWage` is the column
    /// `hourly_wage`, and `caseId` is `case_number`.
    pub(super) fn place(&self, line: i32, problem: Problem) -> ImportProblem {
        let column = problem.path.last().and_then(|name| {
            let by_number = name.strip_suffix("Id").map(|record| format!("{record}_number"));
            let in_hours = name.strip_suffix("Minutes").map(|what| format!("{what}_hours"));
            let names = [Some(name.clone()), Some(problem.path.concat()), by_number, in_hours];
            names.into_iter().flatten().find_map(|name| field_for(&name, self.fields))
        });
        let column = column.map(|field| self.heading(field.name));
        ImportProblem { line: Some(line), column, code: problem.code, message: problem.message }
    }
}
