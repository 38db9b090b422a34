//! How one column's values become cells.

use std::borrow::Cow;

use almoner_core::prelude::Date;
use almoner_core::values::parse_scaled;
use datafusion::arrow::datatypes::{DataType, Field};
use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

use crate::output::Heading;
use crate::output::look::{Emphasis, Look};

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

/// How many lines some text takes when it wraps at a width in characters.
pub(super) fn lines(text: &str, width: usize) -> usize {
    let wrapped = |line: &str| {
        let (mut lines, mut used) = (1, 0);
        for word in line.split(' ').map(|word| word.chars().count() + 1) {
            if used > 0 && used + word > width {
                (lines, used) = (lines + 1, 0);
            }
            used += word;
        }
        lines
    };
    text.split('\n').map(wrapped).sum()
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
        let border = if look == Look::Worksheet { FormatBorder::Thin } else { FormatBorder::None };
        let longest_word = text.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
        Self {
            heading: text.clone(),
            width: usize::from(heading.width).max(longest_word + 1),
            style,
            format: style.aligned(
                Format::new().set_num_format(format).set_align(FormatAlign::Top).set_border(border),
            ),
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

    pub fn heading_lines(&self) -> usize {
        lines(&self.heading, self.width)
    }

    pub fn write_heading(
        &self,
        grid: &mut Worksheet,
        (row, index): Place,
        format: &Format,
    ) -> Result<(), XlsxError> {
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
        emphasis: Emphasis,
    ) -> Result<(), XlsxError> {
        self.total =
            self.total.map(|total| total.saturating_add(parse_scaled(text, 2).unwrap_or(0)));
        let mut format = Cow::Borrowed(&self.format);
        if emphasis != Emphasis::Plain {
            format = Cow::Owned(format.into_owned().set_bold());
        }
        if emphasis == Emphasis::Flagged {
            format = Cow::Owned(format.into_owned().set_background_color(Color::RGB(0xFF_E6_8C)));
        }
        if text.contains('\n') {
            format = Cow::Owned(format.into_owned().set_text_wrap());
        }
        let format = format.as_ref();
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
