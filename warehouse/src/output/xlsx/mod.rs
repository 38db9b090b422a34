//! Excel workbooks, written a row at a time. Text is always a string cell, never a formula.

mod column;
mod page;

use almoner_core::prelude::{Error, ErrorCode, Result, refuse};
use datafusion::arrow::array::RecordBatch;
use rust_xlsxwriter::{DocProperties, Format, Workbook, XlsxError};

use super::{Look, Out, Sheet, Writer, texts, unwritable};
use page::{Page, set_up_printing, write_title};

const LAST_ROW: u32 = 1_048_575;

pub(super) struct Xlsx {
    book: Workbook,
    out: Out,
    pages: Vec<Page>,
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
        let index = self.book.worksheets().len();
        self.pages.push(Page::start(
            self.book.add_worksheet_with_constant_memory()?,
            index,
            sheet,
        )?);
        if sheet.look == Look::DataFile {
            let about = self.book.add_worksheet().set_name("About")?.set_column_width(0, 110)?;
            set_up_printing(about, 1);
            write_title(about, sheet)?;
            for (row, note) in (1..).zip(&sheet.notes) {
                about.write_string_with_format(row, 0, note, &Format::new().set_text_wrap())?;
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
            page.write(grid, values).map_err(unwritable)?;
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
