//! How one column's values become cells.

use almoner_core::prelude::Date;
use almoner_core::values::parse_scaled;
use datafusion::arrow::datatypes::{DataType, Field};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

use crate::output::{Heading, Look};

/// Excel keeps fifteen digits of a number.
const LONGEST_NUMBER: usize = 15;
const MINUTES_PER_DAY: f64 = 1440.0;

type Place = (u32, u16);

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Text,
    Number,
    Time,
    Date,
}

impl Style {
    /// Text is indented, so that it does not touch a figure on its left.
    fn aligned(self, format: Format) -> Format {
        match self {
            Self::Text | Self::Date => format.set_align(FormatAlign::Left).set_indent(1),
            Self::Number | Self::Time => format.set_align(FormatAlign::Right),
        }
    }
}

pub(super) struct Column {
    heading: String,
    /// In characters.
    width: usize,
    style: Style,
    format: Format,
    /// In hundredths, so that the total is exact.
    total: Option<i64>,
}

impl Column {
    pub fn new(field: &Field, heading: &Heading, look: Look) -> Self {
        let (style, format) = match field.data_type() {
            _ if look == Look::DataFile => (Style::Text, "@"),
            kind if kind.is_integer() && heading.is_time() => (Style::Time, "[h]:mm"),
            DataType::Decimal128(_, 2) => (Style::Number, "#,##0.00"),
            DataType::Decimal128(_, 1) => (Style::Number, "0.0"),
            DataType::Date32 => (Style::Date, "mm/dd/yyyy"),
            kind if kind.is_numeric() => (Style::Number, "General"),
            _ => (Style::Text, "@"),
        };
        let text = if look == Look::DataFile { &heading.column } else { &heading.heading };
        let longest_word = text.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
        Self {
            heading: text.clone(),
            width: usize::from(heading.width).max(longest_word + 1),
            style,
            format: style.aligned(Format::new().set_num_format(format)),
            total: heading.total.then_some(0),
        }
    }

    /// With its margins.
    pub fn width(&self) -> usize {
        self.width + 2
    }

    pub fn has_total(&self) -> bool {
        self.total.is_some()
    }

    /// Excel does not fit a row's height to wrapped text that it did not type.
    pub fn heading_lines(&self) -> usize {
        let (mut lines, mut used) = (1, 0);
        for word in self.heading.split(' ').map(|word| word.chars().count() + 1) {
            if used + word > self.width {
                (lines, used) = (lines + 1, 0);
            }
            used += word;
        }
        lines
    }

    pub fn write_heading(
        &self,
        grid: &mut Worksheet,
        (row, index): Place,
        format: &Format,
    ) -> Result<(), XlsxError> {
        grid.set_column_width(index, self.width() as f64)?;
        grid.write_string_with_format(
            row,
            index,
            &self.heading,
            &self.style.aligned(format.clone()),
        )
        .map(drop)
    }

    /// Excel holds a length of time in days.
    fn shown(&self, number: f64) -> f64 {
        if self.style == Style::Time { number / MINUTES_PER_DAY } else { number }
    }

    pub fn write(
        &mut self,
        grid: &mut Worksheet,
        (row, index): Place,
        text: &str,
        is_bold: bool,
    ) -> Result<(), XlsxError> {
        self.total =
            self.total.map(|total| total.saturating_add(parse_scaled(text, 2).unwrap_or(0)));
        let bold = is_bold.then(|| self.format.clone().set_bold());
        let format = bold.as_ref().unwrap_or(&self.format);
        let fits = |number: &f64| {
            number.is_finite() && (text.contains('.') || text.len() <= LONGEST_NUMBER)
        };
        if self.style == Style::Date
            && let Ok(day) = text.parse::<Date>()
        {
            grid.write_date_with_format(row, index, day.0, format)
        } else if matches!(self.style, Style::Number | Style::Time)
            && let Some(number) = text.parse().ok().filter(fits)
        {
            grid.write_number_with_format(row, index, self.shown(number), format)
        } else {
            grid.write_string_with_format(row, index, text, format)
        }
        .map(drop)
    }

    pub fn write_total(&self, grid: &mut Worksheet, (row, index): Place) -> Result<(), XlsxError> {
        let format = self.format.clone().set_bold().set_border_top(FormatBorder::Thin);
        match self.total {
            Some(total) => {
                grid.write_number_with_format(row, index, self.shown(total as f64 / 100.0), &format)
            }
            None => grid.write_string_with_format(
                row,
                index,
                if index == 0 { "Total" } else { "" },
                &format,
            ),
        }
        .map(drop)
    }
}
