//! Hiding counts of 1 to 10 for publication, with enough other cells that sums do not give them away.

mod choose;

use std::collections::BTreeMap;
use std::sync::Arc;

use almoner_core::prelude::Result;
use datafusion::arrow::array::{ArrayRef, BooleanArray, RecordBatch, StringArray};
use datafusion::arrow::compute::{concat_batches, nullif};
use datafusion::prelude::{DataFrame, SessionContext};

use super::figures::Row;
use super::{Parameter, ParameterType, Report, headings};
use crate::engine::failed;
use crate::output::{Heading, texts};

pub use choose::{Figures, LEAST_SHOWN};

pub(super) const PARAMETER: Parameter = Parameter {
    choices: &["hide"],
    ..Parameter::optional(
        "small_cells",
        ParameterType::Choice,
        "For publication: hide counts of 1 to 10, and enough others that they cannot be worked out.",
        "hide",
    )
};

pub(super) const NOTE: &str = "Counts of 1 to 10 are left blank, and so are others from which they could be worked out. The last column names the blanks.";

/// The element that names a row's hidden columns.
const HIDDEN: &str = "hidden";

/// A report's counts, and how they are related.
pub(super) struct Counts {
    pub columns: &'static [&'static str],
    /// Columns that are figured from a row's counts, and so are hidden with any of them.
    pub dependents: &'static [&'static str],
    pub relate: fn(&Grid, &mut Figures),
}

pub(super) struct Grid<'a> {
    pub rows: Vec<Row<'a>>,
    columns: &'static [&'static str],
}

impl<'a> Grid<'a> {
    /// `column` is a place in [`Counts::columns`].
    pub fn cell(&self, row: usize, column: usize) -> usize {
        row * self.columns.len() + column
    }

    pub fn down(&self, rows: &[usize], column: usize) -> Vec<usize> {
        rows.iter().map(|row| self.cell(*row, column)).collect()
    }

    /// The rows that have the same values in these elements.
    pub fn groups(&self, elements: &[&str]) -> BTreeMap<Vec<Option<&'a str>>, Vec<usize>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, row) in self.rows.iter().enumerate() {
            groups
                .entry(elements.iter().map(|element| row.get(element)).collect())
                .or_default()
                .push(index);
        }
        groups
    }

    /// Among rows that are alike in `elements`, the one for county `00` is the sum of the others.
    pub fn sum_counties(&self, elements: &[&str], figures: &mut Figures) {
        for rows in self.groups(elements).into_values() {
            let (counties, all): (Vec<_>, Vec<_>) =
                rows.iter().partition(|row| self.rows[**row].county("county").is_some());
            for (all, column) in all
                .into_iter()
                .flat_map(|row| (0..self.columns.len()).map(move |column| (row, column)))
            {
                figures.sums.push((self.cell(all, column), self.down(&counties, column)));
            }
        }
    }
}

/// A sum at the foot would leave out what is hidden, so there is none.
pub(super) fn layout(report: &Report) -> Result<Vec<Heading>> {
    let hidden =
        Heading { column: HIDDEN.into(), heading: "Hidden".into(), width: 22, total: false };
    Ok(headings(report.layout)?
        .into_iter()
        .map(|heading| Heading { total: false, ..heading })
        .chain([hidden])
        .collect())
}

pub(super) async fn hide(
    context: &SessionContext,
    report: &Report,
    counts: &Counts,
    rows: DataFrame,
) -> Result<DataFrame> {
    let stream = rows.execute_stream().await.map_err(failed)?;
    let (schema, batches) = (
        stream.schema(),
        datafusion::physical_plan::common::collect(stream).await.map_err(failed)?,
    );
    let batch = concat_batches(&schema, &batches).map_err(|error| failed(error.into()))?;
    let values = texts(&batch)?;
    let grid = Grid {
        rows: values.iter().map(|values| Row { schema: &schema, values }).collect(),
        columns: counts.columns,
    };

    let count = |row: &Row, column| row.get(column).and_then(|text| text.parse().ok()).unwrap_or(0);
    let values = grid
        .rows
        .iter()
        .flat_map(|row| counts.columns.iter().map(move |column| count(row, column)));
    let mut figures = Figures { values: values.collect(), ..Figures::default() };
    (counts.relate)(&grid, &mut figures);
    let hidden = figures.hidden();
    let is_hidden =
        |row: &[bool], name: &str| match counts.columns.iter().position(|column| *column == name) {
            Some(column) => row[column],
            None => counts.dependents.contains(&name) && row.contains(&true),
        };

    let (rows, layout, mut columns) =
        (hidden.chunks(counts.columns.len()), headings(report.layout)?, Vec::new());
    for (field, column) in schema.fields().iter().zip(batch.columns()) {
        let mask: BooleanArray =
            rows.clone().map(|row| Some(is_hidden(row, field.name()))).collect();
        columns.push((
            field.name().as_str(),
            nullif(column, &mask).map_err(|error| failed(error.into()))?,
            true,
        ));
    }
    let named = |row| {
        Vec::from_iter(
            layout.iter().filter(|it| is_hidden(row, &it.column)).map(|it| it.heading.as_str()),
        )
        .join(", ")
    };
    let names: StringArray =
        rows.map(|row| Some(named(row)).filter(|names| !names.is_empty())).collect();
    columns.push((HIDDEN, Arc::new(names) as ArrayRef, true));
    context
        .read_batch(
            RecordBatch::try_from_iter_with_nullable(columns)
                .map_err(|error| failed(error.into()))?,
        )
        .map_err(failed)
}
