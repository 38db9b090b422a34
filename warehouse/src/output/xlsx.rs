//! Excel workbooks, written a row at a time. Text is always a string cell, never a formula.

use almoner_core::prelude::{Date, Error, ErrorCode, Result, refuse};
use almoner_core::values::parse_scaled;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::DataType;
use rust_xlsxwriter::{
    Color, DocProperties, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use super::{Out, Sheet, Writer, texts, unwritable};

const LAST_ROW: u32 = 1_048_575;
/// Excel keeps fifteen digits of a number.
const LONGEST_NUMBER: usize = 15;
/// In percent. Excel ignores page breaks in a sheet that is fitted to its pages.
const FORM_SCALE: u16 = 58;
const MINUTES_PER_DAY: f64 = 1440.0;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Text,
    Number,
    Money,
    Time,
    Date,
}

impl Style {
    /// Text is indented, so that it does not touch a figure on its left.
    fn aligned(self, format: Format) -> Format {
        match self {
            Self::Text | Self::Date => format.set_align(FormatAlign::Left).set_indent(1),
            Self::Number | Self::Money | Self::Time => format.set_align(FormatAlign::Right),
        }
    }
}

struct Column {
    style: Style,
    format: Format,
    /// In hundredths, so that the total is exact.
    total: Option<i64>,
}

pub(super) struct Xlsx {
    book: Workbook,
    out: Out,
    columns: Vec<Column>,
    header_row: u32,
    next_row: u32,
    /// Where each section starts, and the first cell of the last. None if there are no sections.
    sections: Option<(Vec<u32>, Option<String>)>,
}

impl Xlsx {
    pub fn new(sheet: &Sheet, out: Out) -> Result<Self> {
        let column =
            |(field, heading): (&datafusion::arrow::datatypes::FieldRef, &super::Heading)| {
                let (style, format) = match field.data_type() {
                    kind if kind.is_integer() && heading.is_time() => (Style::Time, "[h]:mm"),
                    DataType::Decimal128(_, 2) => (Style::Money, "#,##0.00"),
                    DataType::Decimal128(_, 1) => (Style::Number, "0.0"),
                    DataType::Date32 => (Style::Date, "yyyy-mm-dd"),
                    kind if kind.is_numeric() => (Style::Number, "General"),
                    _ => (Style::Text, "@"),
                };
                Column {
                    style,
                    format: style.aligned(Format::new().set_num_format(format)),
                    total: heading.total.then_some(0),
                }
            };
        let columns = sheet.schema.fields().iter().zip(&sheet.headings).map(column).collect();
        let header_row = sheet.title.as_ref().map_or(0, |_| sheet.notes.len() as u32 + 2);
        let (next_row, sections) = (header_row + 1, sheet.has_sections.then(Default::default));
        let mut xlsx = Self { book: Workbook::new(), out, columns, header_row, next_row, sections };
        xlsx.lay_out(sheet).map_err(unwritable)?;
        Ok(xlsx)
    }

    fn lay_out(&mut self, sheet: &Sheet) -> Result<(), XlsxError> {
        let title = sheet.title.as_deref().unwrap_or_default();
        self.book.set_properties(
            &DocProperties::new()
                .set_title(title)
                .set_creation_datetime(&sheet.made_at.0.naive_utc()),
        );
        let page = self.book.add_worksheet_with_constant_memory()?;
        page.set_name("Report")?.set_landscape().set_paper_size(1).set_print_fit_to_pages(1, 0);
        page.set_margins(0.4, 0.4, 0.5, 0.6, 0.3, 0.3).set_footer("&CPage &P of &N");
        if sheet.has_sections {
            page.set_portrait().set_print_scale(FORM_SCALE);
        }
        // Each page of a form carries its title and period.
        let first_repeated = if sheet.has_sections { 0 } else { self.header_row };
        page.set_repeat_rows(first_repeated, self.header_row)?
            .set_freeze_panes(self.header_row + 1, 0)?;
        if sheet.title.is_some() {
            page.write_string_with_format(
                0,
                0,
                title,
                &Format::new().set_bold().set_font_size(14),
            )?;
            for (row, note) in (1..).zip(&sheet.notes) {
                page.write_string(row, 0, note)?;
            }
        }
        let header = Format::new()
            .set_bold()
            .set_text_wrap()
            .set_align(FormatAlign::Top)
            .set_background_color(Color::RGB(0xDD_E5_EE));
        page.set_row_height(self.header_row, 32)?;
        for (index, (heading, column)) in (0..).zip(sheet.headings.iter().zip(&self.columns)) {
            page.set_column_width(index, heading.width + 2)?;
            page.write_string_with_format(
                self.header_row,
                index,
                &heading.heading,
                &column.style.aligned(header.clone()),
            )?;
        }
        Ok(())
    }

    fn foot(&mut self) -> Result<(), XlsxError> {
        let page = self.book.worksheet_from_index(0)?;
        if let Some((starts, _)) = &self.sections {
            page.set_page_breaks(starts.get(1..).unwrap_or_default())?;
        }
        if self.columns.iter().all(|column| column.total.is_none()) {
            return Ok(());
        }
        for (index, column) in (0..).zip(&self.columns) {
            let format = column.format.clone().set_bold().set_border_top(FormatBorder::Thin);
            match column.total {
                Some(total) => page.write_number_with_format(
                    self.next_row,
                    index,
                    column.shown(total as f64 / 100.0),
                    &format,
                )?,
                None => page.write_string_with_format(
                    self.next_row,
                    index,
                    if index == 0 { "Total" } else { "" },
                    &format,
                )?,
            };
        }
        Ok(())
    }
}

impl Column {
    /// Excel holds a length of time in days.
    fn shown(&self, number: f64) -> f64 {
        if self.style == Style::Time { number / MINUTES_PER_DAY } else { number }
    }

    fn write(
        &mut self,
        page: &mut Worksheet,
        (row, index): (u32, u16),
        text: &str,
    ) -> Result<(), XlsxError> {
        self.total =
            self.total.map(|total| total.saturating_add(parse_scaled(text, 2).unwrap_or(0)));
        let fits = |number: &f64| {
            number.is_finite() && (text.contains('.') || text.len() <= LONGEST_NUMBER)
        };
        match (self.style, text.parse::<Date>(), text.parse().ok().filter(fits)) {
            (Style::Date, Ok(day), _) => {
                page.write_date_with_format(row, index, day.0, &self.format)
            }
            (Style::Number | Style::Money | Style::Time, _, Some(number)) => {
                page.write_number_with_format(row, index, self.shown(number), &self.format)
            }
            _ => page.write_string_with_format(row, index, text, &self.format),
        }
        .map(drop)
    }
}

impl Writer for Xlsx {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let page = self.book.worksheet_from_index(0).map_err(Error::fault)?;
        for values in texts(batch)? {
            if self.next_row > LAST_ROW {
                return Err(refuse(
                    ErrorCode::LimitExceeded,
                    "format",
                    "there are more rows than a worksheet holds; use CSV or Parquet",
                ));
            }
            if let Some((starts, section)) = &mut self.sections
                && *section != values[0]
            {
                starts.push(self.next_row);
                section.clone_from(&values[0]);
            }
            for (index, (value, column)) in (0..).zip(values.iter().zip(&mut self.columns)) {
                value
                    .iter()
                    .try_for_each(|text| column.write(page, (self.next_row, index), text))
                    .map_err(unwritable)?;
            }
            self.next_row += 1;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.foot().map_err(unwritable)?;
        self.book.save_to_writer(&mut self.out).map_err(Error::fault)?;
        Ok(self.out.flush()?)
    }
}
