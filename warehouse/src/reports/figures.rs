//! From one figure of a report to the arguments with which its detail lists the records behind it.

use datafusion::arrow::datatypes::Schema;

use super::{Argument, Report};

/// The detail report's parameter that names a column.
pub(super) const FIGURE: &str = "figure";

/// Given the detail report, a row and one of its columns. None if that is no figure.
pub(super) type Pick = fn(&Report, &Row, &str) -> Option<Vec<Argument>>;

/// Every element of one of a report's rows, as text.
pub(super) struct Row<'a> {
    pub schema: &'a Schema,
    pub values: &'a [Option<String>],
}

impl<'a> Row<'a> {
    pub fn get(&self, element: &str) -> Option<&'a str> {
        self.values[self.schema.index_of(element).ok()?].as_deref()
    }

    pub fn argument(&self, parameter: &str, element: &str) -> Option<Argument> {
        self.get(element).map(|value| Argument::new(parameter, value))
    }

    /// For an element that starts with a county's code, or with `00` for all of them.
    pub fn county(&self, element: &str) -> Option<Argument> {
        self.get(element)?
            .get(..2)
            .filter(|code| *code != "00")
            .map(|code| Argument::new("county", code))
    }
}

/// The usual way: the detail has a parameter for the column, and one named after each part of the row's key.
pub(super) fn by_name(detail: &Report, row: &Row, column: &str) -> Option<Vec<Argument>> {
    detail
        .parameters
        .iter()
        .find(|parameter| parameter.name == FIGURE && parameter.choices.contains(&column))?;
    Some(same_names(detail, row).into_iter().chain([Argument::new(FIGURE, column)]).collect())
}

/// For a report whose every amount in a row comes from the same records.
pub(super) fn whole_row(detail: &Report, row: &Row, column: &str) -> Option<Vec<Argument>> {
    let is_key = detail.parameters.iter().any(|parameter| parameter.name == column);
    (!is_key).then(|| same_names(detail, row))
}

fn same_names(detail: &Report, row: &Row) -> Vec<Argument> {
    detail
        .parameters
        .iter()
        .filter_map(|parameter| row.argument(parameter.name, parameter.name))
        .collect()
}
