//! A table's cells as they will read on the page.

use almoner_core::prelude::{Cents, Date, Minutes, Result};
use almoner_core::values::parse_scaled;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{DataType, FieldRef};

use crate::output::{Banners, Heading, Look, Sheet, texts, us_date};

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
    pub rows: Vec<Vec<String>>,
    /// Headings across the table: the row that each is above, its level and its text.
    pub banners: Vec<(usize, usize, String)>,
    latest: Banners,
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
                .skip(sheet.look.banners())
                .map(column)
                .collect(),
            rows: Vec::new(),
            banners: Vec::new(),
            latest: Banners::default(),
        }
    }

    pub fn push(&mut self, batch: &RecordBatch) -> Result<()> {
        for mut values in texts(batch)? {
            let banners = values.drain(..self.look.banners()).map(Option::unwrap_or_default);
            let above = self.latest.above(banners.collect()).into_iter();
            self.banners.extend(above.map(|(level, text)| (self.rows.len(), level, text)));
            let cell = |(value, column): (Option<String>, &mut Column)| {
                let text = value.unwrap_or_default();
                let amount = parse_scaled(&text, 2).unwrap_or(0);
                column.total = column.total.map(|total| total.saturating_add(amount));
                column.shown(&text)
            };
            self.rows.push(values.into_iter().zip(&mut self.columns).map(cell).collect());
        }
        Ok(())
    }

    /// The row of totals, if there are any.
    pub fn foot(&self) -> Option<Vec<String>> {
        let mut totals: Vec<_> = self.columns.iter().map(Column::shown_total).collect();
        totals.iter().flatten().next()?;
        totals[0].get_or_insert("Total".into());
        Some(totals.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// Some of its columns, after the row's number.
    pub fn part(&self, columns: &[usize], title: String) -> Self {
        let number = Column { heading: "Row".into(), style: Style::Whole, total: None };
        let row = |(number, cells): (usize, &Vec<String>)| {
            let cells = columns.iter().map(|index| cells[*index].clone());
            [number.to_string()].into_iter().chain(cells).collect()
        };
        Self {
            title,
            notes: self.notes.clone(),
            look: self.look,
            banners: self.banners.clone(),
            latest: Banners::default(),
            columns: [number]
                .into_iter()
                .chain(columns.iter().map(|index| self.columns[*index].clone()))
                .collect(),
            rows: (1..).zip(&self.rows).map(row).collect(),
        }
    }
}
