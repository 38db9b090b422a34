//! The format (A) and required (B) edits, and the order of all of a row's.
//!
//! No message quotes a value, since a shifted field may hold anything.

use std::fmt;

use almoner_core::prelude::*;

use super::business::{self, History};
use super::file::FILE_EDITS;
use super::layout::Kind;
use super::{LAYOUT, LayoutField, StateData, TexasRecord, field};
use crate::visits::{Visit, reason_options};

/// An edit that a row or a file failed, or a warning about a row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct EditFailure {
    /// The state's number for it, like `Ex00034C1`. Null for a warning.
    pub edit: Option<String>,
    /// What is wrong.
    pub message: String,
}

impl fmt::Display for EditFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.edit.as_deref().unwrap_or("Warning"), self.message)
    }
}

impl LayoutField {
    fn count(&self, family: char) -> usize {
        let (has_length, has_shape) = self.kind.format_edits();
        match family {
            'A' => usize::from(has_length) + usize::from(has_shape),
            'B' => self.required_when.split_terminator('|').count(),
            _ => self.business_edits,
        }
    }

    /// An edit is numbered within its family only where the field has several.
    fn edit(&self, family: char, index: usize) -> String {
        let index = if self.count(family) > 1 { index.to_string() } else { String::new() };
        format!("Ex000{}{family}{index}", self.position)
    }
}

/// Every edit, in the state's order.
pub fn edit_numbers() -> Vec<String> {
    let of_field = |known: &'static LayoutField| {
        ['A', 'B', 'C'].into_iter().flat_map(move |family| {
            (1..=known.count(family)).map(move |index| known.edit(family, index))
        })
    };
    FILE_EDITS.map(String::from).into_iter().chain(LAYOUT.iter().flat_map(of_field)).collect()
}

/// A row that is being checked.
pub(super) struct Row<'a> {
    pub record: &'a TexasRecord,
    malformed: Vec<usize>,
    failures: Vec<((usize, char, usize), String)>,
}

impl<'a> Row<'a> {
    /// A value that is there and passed its format edits.
    pub fn good(&self, position: usize) -> Option<&'a str> {
        Some(self.record.get(position))
            .filter(|text| !text.is_empty() && !self.malformed.contains(&position))
    }

    /// Notes a failure unless the test passed, and says whether it did.
    pub fn test(
        &mut self,
        passed: bool,
        edit: (usize, char, usize),
        message: impl fmt::Display,
    ) -> bool {
        if !passed {
            self.failures.push((edit, format!("{} {message}", LAYOUT[edit.0 - 1].name)));
        }
        passed
    }

    fn check_format(&mut self, known: &LayoutField, state: &StateData<'_>) -> Result<()> {
        let (position, text, (has_length, has_shape)) =
            (known.position, self.record.get(known.position), known.kind.format_edits());
        let fits = !has_length || text.chars().count() <= known.length;
        let mut passed = self.test(
            fits,
            (position, 'A', 1),
            format_args!("is longer than {} characters", known.length),
        );
        if passed && has_shape {
            let day = self
                .record
                .date(field::DATE)
                .filter(|day| *day <= state.today)
                .unwrap_or(state.today);
            let options = |number| reason_options(state.policy, day, Some(number));
            let (has_shape, shape) = known.kind.shape(text);
            let is_right = match known.kind {
                Kind::Payer => state.payer(text).is_some(),
                Kind::ReasonCode => !options(text)?.is_empty(),
                Kind::ReasonDescription => {
                    self.malformed.contains(&(position - 1))
                        || options(self.record.get(position - 1))?
                            .iter()
                            .any(|option| option.description == text)
                }
                _ => has_shape,
            };
            passed = self.test(
                is_right,
                (position, 'A', known.count('A')),
                format_args!("must be {shape}"),
            );
        }
        self.malformed.extend((!passed).then_some(position));
        Ok(())
    }

    /// Why a blank field is required, if one of a condition's alternatives holds.
    fn requires(&self, condition: &str, state: &StateData<'_>) -> Option<String> {
        let name = |position: usize| &LAYOUT[position - 1].name;
        let holds = |test: &str| match (test, test.split_once('='), test.strip_prefix('!')) {
            ("mco", ..) => state
                .payer(self.good(field::PAYER)?)
                .filter(|payer| payer.is_managed_care)
                .map(|_| "the payer is a managed care organization".into()),
            (_, Some((other, value)), _) => other
                .parse()
                .ok()
                .filter(|other| self.record.get(*other) == value)
                .map(|other| format!("{} is {value}", name(other))),
            (.., Some(other)) => other
                .parse()
                .ok()
                .filter(|other| !self.record.has(*other))
                .map(|other| format!("{} is blank", name(other))),
            (other, ..) => other
                .parse()
                .ok()
                .filter(|other| self.record.has(*other))
                .map(|other| format!("{} is given", name(other))),
        };
        let all_hold = |tests: &str| tests.split('&').map(holds).collect::<Option<Vec<String>>>();
        match condition {
            "always" => Some(String::new()),
            _ => condition
                .split(' ')
                .find_map(all_hold)
                .map(|reasons| format!(" when {}", reasons.join(" and "))),
        }
    }
}

/// Every edit that a row fails.
pub(super) fn check(
    record: &TexasRecord,
    history: History,
    state: &StateData<'_>,
) -> Result<Vec<EditFailure>> {
    let mut row = Row { record, malformed: Vec::new(), failures: Vec::new() };
    for known in LAYOUT.iter().filter(|known| record.has(known.position)) {
        row.check_format(known, state)?;
    }
    for known in LAYOUT.iter().filter(|known| !record.has(known.position)) {
        for (index, condition) in (1..).zip(known.required_when.split_terminator('|')) {
            if let Some(when) = row.requires(condition, state) {
                row.test(false, (known.position, 'B', index), format_args!("is required{when}"));
            }
        }
    }
    business::check(&mut row, history, state);
    row.failures.sort_by_key(|(edit, _)| *edit);
    let failure = |((position, family, index), message): ((usize, char, usize), String)| {
        EditFailure { edit: Some(LAYOUT[position - 1].edit(family, index)), message }
    };
    Ok(row.failures.into_iter().map(failure).collect())
}

/// The edits that a visit would fail if it were verified and sent now.
pub(crate) fn check_unsent(
    record: &TexasRecord,
    visit: &Visit,
    state: &StateData<'_>,
) -> Result<Vec<EditFailure>> {
    let mut record = record.clone();
    let history = super::export::address(&mut record, visit, state, "unsent");
    record.set_auto_verified(!record.has(field::MAINTAINED_AT));
    check(&record, history, state)
}
