//! Excel workbooks, written a row at a time. Text is always a string cell, never a formula.

mod column;

use almoner_core::prelude::{Error, ErrorCode, Result, refuse};
use datafusion::arrow::array::RecordBatch;
use rust_xlsxwriter::{Color, DocProperties, Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::{Banners, Look, Out, Sheet, Writer, texts, unwritable};
use column::Column;

const LAST_ROW: u32 = 1_048_575;
/// In percent. Excel ignores page breaks in a sheet that is fitted to its pages.
const FORM_SCALE: u16 = 54;
/// In characters. A wider sheet prints across several pages.
const PAGE_WIDTH: usize = 250;
/// In points.
const LINE_HEIGHT: f64 = 15.5;

pub(super) struct Xlsx {
    book: Workbook,
    out: Out,
    pages: Vec<Page>,
}

/// A worksheet that is being filled.
struct Page {
    index: usize,
    look: Look,
    columns: Vec<Column>,
    header_row: u32,
    next_row: u32,
    banners: Banners,
    /// The rows on which a form's pages start.
    section_starts: Vec<u32>,
}

impl Xlsx {
    pub fn new(sheet: &Sheet, out: Out) -> Self {
        let mut book = Workbook::new();
        book.set_properties(
            &DocProperties::new()
                .set_title(sheet.title.as_deref().unwrap_or_default())
                .set_creation_datetime(&sheet.made_at.0.naive_utc()),
        );
        Self { book, out, pages: Vec::new() }
    }

    fn add(&mut self, sheet: &Sheet) -> Result<(), XlsxError> {
        let is_titled = sheet.title.is_some() && sheet.look != Look::DataFile;
        let header_row = if is_titled { sheet.notes.len() as u32 + 2 } else { 0 };
        let fields = sheet.schema.fields().iter().zip(&sheet.headings).skip(sheet.look.banners());
        let page = Page {
            index: self.book.worksheets().len(),
            look: sheet.look,
            columns: fields
                .map(|(field, heading)| Column::new(field, heading, sheet.look))
                .collect(),
            header_row,
            next_row: header_row + 1,
            section_starts: Vec::new(),
            banners: Banners::default(),
        };
        let grid = self.book.add_worksheet_with_constant_memory()?;
        set_up_printing(grid.set_name(sheet.name)?, page.columns.iter().map(Column::width).sum());
        if is_titled {
            write_title(grid, sheet, &Format::new())?;
        }
        page.write_header(grid)?;
        self.pages.push(page);

        if sheet.look == Look::DataFile {
            let about = self.book.add_worksheet().set_name("About")?.set_column_width(0, 110)?;
            set_up_printing(about, 1);
            write_title(about, sheet, &Format::new().set_text_wrap())?;
        }
        Ok(())
    }
}

fn set_up_printing(grid: &mut Worksheet, width: usize) {
    let pages_across = width.div_ceil(PAGE_WIDTH).try_into().unwrap_or(u16::MAX);
    grid.set_landscape().set_paper_size(1).set_print_fit_to_pages(pages_across, 0);
    grid.set_margins(0.4, 0.4, 0.5, 0.6, 0.3, 0.3).set_footer("&CPage &P of &N");
}

fn write_title(grid: &mut Worksheet, sheet: &Sheet, of_notes: &Format) -> Result<(), XlsxError> {
    let title = sheet.title.as_deref().unwrap_or_default();
    grid.write_string_with_format(0, 0, title, &Format::new().set_bold().set_font_size(14))?;
    for (row, note) in (1..).zip(&sheet.notes) {
        grid.write_string_with_format(row, 0, note, of_notes)?;
    }
    Ok(())
}

impl Page {
    fn write_header(&self, grid: &mut Worksheet) -> Result<(), XlsxError> {
        if self.look == Look::Form {
            grid.set_portrait().set_print_scale(FORM_SCALE);
        }
        // Each page of a form carries its title and period.
        let first_repeated = if self.look == Look::Form { 0 } else { self.header_row };
        grid.set_repeat_rows(first_repeated, self.header_row)?
            .set_freeze_panes(self.header_row + 1, 0)?;
        let format = Format::new()
            .set_bold()
            .set_text_wrap()
            .set_align(FormatAlign::Top)
            .set_background_color(Color::RGB(0xDD_E5_EE));
        let lines = self.columns.iter().map(Column::heading_lines).max().unwrap_or(1);
        grid.set_row_height(self.header_row, LINE_HEIGHT * lines as f64)?;
        for (index, column) in (0..).zip(&self.columns) {
            column.write_heading(grid, (self.header_row, index), &format)?;
        }
        Ok(())
    }

    fn write(&mut self, grid: &mut Worksheet, values: &[Option<String>]) -> Result<(), XlsxError> {
        let (banners, values) = values.split_at(self.look.banners());
        let banners = banners.iter().map(|text| text.clone().unwrap_or_default()).collect();
        for (level, text) in self.banners.above(banners) {
            self.section_starts.extend((level == 0).then_some(self.next_row));
            let format = Format::new().set_bold().set_background_color(Color::RGB(0xEE_F2_F7));
            grid.merge_range(
                self.next_row,
                0,
                self.next_row,
                self.columns.len() as u16 - 1,
                &text,
                &format,
            )?;
            self.next_row += 1;
        }
        let is_total = self.look == Look::TotalFirst && self.next_row == self.header_row + 1;
        for (index, (value, column)) in (0..).zip(values.iter().zip(&mut self.columns)) {
            if let Some(text) = value {
                column.write(grid, (self.next_row, index), text, is_total)?;
            }
        }
        self.next_row += 1;
        Ok(())
    }

    fn finish(&self, grid: &mut Worksheet) -> Result<(), XlsxError> {
        grid.set_page_breaks(self.section_starts.get(1..).unwrap_or_default())?;
        if self.columns.iter().any(Column::has_total) {
            for (index, column) in (0..).zip(&self.columns) {
                column.write_total(grid, (self.next_row, index))?;
            }
        }
        Ok(())
    }
}

impl Writer for Xlsx {
    fn start(&mut self, sheet: &Sheet) -> Result<()> {
        self.add(sheet).map_err(unwritable)
    }

    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let page = self.pages.last_mut().ok_or_else(|| Error::fault("no worksheet was started"))?;
        let grid = self.book.worksheet_from_index(page.index).map_err(Error::fault)?;
        for values in texts(batch)? {
            if page.next_row > LAST_ROW {
                return Err(refuse(
                    ErrorCode::LimitExceeded,
                    "format",
                    "there are more rows than a worksheet holds; use CSV or Parquet",
                ));
            }
            page.write(grid, &values).map_err(unwritable)?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        for page in &self.pages {
            let grid = self.book.worksheet_from_index(page.index);
            grid.and_then(|grid| page.finish(grid)).map_err(unwritable)?;
        }
        self.book.save_to_writer(&mut self.out).map_err(Error::fault)?;
        Ok(self.out.flush()?)
    }
}
