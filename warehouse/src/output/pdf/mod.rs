//! PDF tables on letter paper, with the title and headings on every page.

mod canvas;
mod row;
mod setting;
mod table;
mod type_set;
mod widths;

use std::io::Write;

use almoner_core::prelude::{Error, ErrorCode, Result, refuse};
use chrono::Datelike;
use datafusion::arrow::array::RecordBatch;
use krilla::Document;
use krilla::metadata::{DateTime, Metadata};

use super::{Out, Sheet, Writer};
use setting::Setting;
use table::Table;
use type_set::Faces;

// In points.
const LETTER: (f32, f32) = (612.0, 792.0);
const MARGIN: f32 = 30.0;
/// Below this a table is turned sideways.
const GOOD_SIZE: f32 = 7.0;
const SMALLEST_SIZE: f32 = 5.0;

// In multiples of the type size.
const LEADING: f32 = 1.3;
const PADDING: f32 = 0.45;

/// The rows are held until the end, to fit the columns and count the pages.
const MOST_ROWS: usize = 50_000;

pub(super) struct Pdf {
    out: Out,
    made_on: chrono::NaiveDate,
    tables: Vec<Table>,
}

impl Pdf {
    pub fn new(sheet: &Sheet, out: Out) -> Self {
        Self { out, made_on: sheet.made_at.0.date_naive(), tables: Vec::new() }
    }
}

impl Writer for Pdf {
    fn start(&mut self, sheet: &Sheet) -> Result<()> {
        self.tables.push(Table::new(sheet));
        Ok(())
    }

    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let table = self.tables.last_mut().ok_or_else(|| Error::fault("no table was started"))?;
        if table.rows().count() + batch.num_rows() > MOST_ROWS {
            let message = format!(
                "a PDF holds at most {MOST_ROWS} rows; narrow the report, or use XLSX or CSV"
            );
            return Err(refuse(ErrorCode::LimitExceeded, "format", message));
        }
        table.push(batch)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let Self { mut out, made_on, tables } = *self;
        let (faces, mut document) = (Faces::load()?, Document::new());
        let title = tables.first().map(|table| table.title.clone()).unwrap_or_default();
        let made_on = DateTime::new(made_on.year() as u16)
            .month(made_on.month() as u8)
            .day(made_on.day() as u8);
        document.set_metadata(
            Metadata::new().title(title).language("en-US".into()).creation_date(made_on),
        );

        let parts = tables.into_iter().flat_map(|table| widths::split(table.with_foot(), &faces));
        let settings: Vec<_> = parts.map(|table| Setting::new(table, &faces)).collect();
        let pages: Vec<_> = settings
            .iter()
            .flat_map(|setting| setting.pages().into_iter().map(move |rows| (setting, rows)))
            .collect();
        for (number, (setting, rows)) in (1..).zip(&pages) {
            let folio = format!("Page {number} of {}", pages.len());
            setting.draw(&mut document, &faces, rows, &folio)?;
        }
        out.write_all(&document.finish().map_err(|error| Error::fault(format!("{error:?}")))?)?;
        Ok(out.flush()?)
    }
}
