//! A table's cells as they will read on the page.

use almoner_core::prelude::{Cents, Date, Minutes, Result};
use almoner_core::values::parse_scaled;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{DataType, FieldRef};

use crate::output::look::{Emphasis, Entry, Look, Outline};
use crate::output::{Heading, Sheet, texts, us_date};

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Text,
    Date,
    Whole,
    Decimal,
    Time,
}

#[derive(Clone)]
pub(super) struct Column {
    pub heading: String,
    style: Style,
    /// In hundredths.
    total: Option<i64>,
}

pub(super) struct Table {
    pub title: String,
    pub notes: Vec<String>,
    pub look: Look,
    pub columns: Vec<Column>,
    pub entries: Vec<Entry>,
    outline: Outline,
}

/// 1234567.50 as 1,234,567.50.
fn grouped(number: &str) -> String {
    let mut grouped = number.to_owned();
    let first = usize::from(number.starts_with('-'));
    let mut end = number.find(|c: char| !c.is_ascii_digit() && c != '-').unwrap_or(number.len());
    while end > first + 3 {
        end -= 3;
        grouped.insert(end, ',');
    }
    grouped
}

impl Column {
    pub fn is_figures(&self) -> bool {
        !matches!(self.style, Style::Text | Style::Date)
    }

    fn shown(&self, text: &str) -> String {
        let shown = match self.style {
            Style::Time => text.parse().ok().map(|minutes| Minutes(minutes).to_string()),
            Style::Date => text.parse::<Date>().ok().map(us_date),
            Style::Decimal => Some(grouped(text)),
            Style::Text | Style::Whole => None,
        };
        shown.unwrap_or_else(|| text.to_owned())
    }

    fn shown_total(&self) -> Option<String> {
        Some(match self.style {
            Style::Decimal => self.shown(&Cents(self.total?).to_string()),
            _ => self.shown(&(self.total? / 100).to_string()),
        })
    }
}

impl Table {
    pub fn new(sheet: &Sheet) -> Self {
        let column = |(field, heading): (&FieldRef, &Heading)| {
            let style = match field.data_type() {
                kind if kind.is_integer() && heading.is_time() => Style::Time,
                DataType::Decimal128(..) => Style::Decimal,
                DataType::Date32 => Style::Date,
                kind if kind.is_numeric() => Style::Whole,
                _ => Style::Text,
            };
            Column { heading: heading.heading.clone(), style, total: heading.total.then_some(0) }
        };
        Self {
            title: sheet.title.clone().unwrap_or_else(|| "Query result".into()),
            notes: sheet.notes.clone(),
            look: sheet.look,
            columns: sheet
                .schema
                .fields()
                .iter()
                .zip(&sheet.headings)
                .skip(sheet.look.leading())
                .map(column)
                .collect(),
            entries: Vec::new(),
            outline: Outline::new(sheet.look),
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = (Emphasis, &[Option<String>])> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Row(emphasis, cells) => Some((*emphasis, cells.as_slice())),
            _ => None,
        })
    }

    pub fn push(&mut self, batch: &RecordBatch) -> Result<()> {
        for mut entry in texts(batch)?.into_iter().flat_map(|values| self.outline.entries(values)) {
            if let Entry::Row(_, cells) = &mut entry {
                for (text, column) in cells.iter_mut().zip(&mut self.columns) {
                    let Some(text) = text else { continue };
                    let amount = parse_scaled(text, 2).unwrap_or(0);
                    column.total = column.total.map(|total| total.saturating_add(amount));
                    *text = column.shown(text);
                }
            }
            self.entries.push(entry);
        }
        Ok(())
    }

    /// Adds the row of totals, if there are any.
    pub fn with_foot(mut self) -> Self {
        let mut totals: Vec<_> = self.columns.iter().map(Column::shown_total).collect();
        if totals.iter().any(Option::is_some) {
            totals[0].get_or_insert("Total".into());
            self.entries.push(Entry::Row(Emphasis::Total, totals));
        }
        self
    }

    /// Some of its columns, after the row's number.
    pub fn part(&self, columns: &[usize], title: String) -> Self {
        let (number, mut numbers) =
            (Column { heading: "Row".into(), style: Style::Whole, total: None }, 1..);
        let entry = |entry: &Entry| match entry {
            Entry::Row(emphasis, cells) => {
                let number = numbers
                    .next()
                    .filter(|_| *emphasis != Emphasis::Total)
                    .map(|number: usize| number.to_string());
                Entry::Row(
                    *emphasis,
                    [number]
                        .into_iter()
                        .chain(columns.iter().map(|index| cells[*index].clone()))
                        .collect(),
                )
            }
            other => other.clone(),
        };
        Self {
            title,
            notes: self.notes.clone(),
            look: self.look,
            columns: [number]
                .into_iter()
                .chain(columns.iter().map(|index| self.columns[*index].clone()))
                .collect(),
            entries: self.entries.iter().map(entry).collect(),
            outline: Outline::new(self.look),
        }
    }
}
