//! PDF tables on letter paper, with the title and headings on every page.

mod canvas;
mod type_set;

use std::io::Write;

use almoner_core::prelude::{Error, ErrorCode, Minutes, Result, refuse};
use almoner_core::values::parse_scaled;
use chrono::Datelike;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::DataType;
use krilla::Document;
use krilla::metadata::{DateTime, Metadata};
use krilla::page::PageSettings;

use super::{Heading, Out, Sheet, Writer, texts};
use canvas::Canvas;
use type_set::{Face, Faces};

/// The rows are held until the end, to fit the columns and count the pages.
const MOST_ROWS: usize = 50_000;

// In points.
const LETTER: (f32, f32) = (612.0, 792.0);
const MARGIN: f32 = 30.0;
const TITLE_SIZE: f32 = 12.0;
const NOTE_SIZE: f32 = 7.5;
const LARGEST_SIZE: f32 = 8.5;
const SMALLEST_SIZE: f32 = 5.0;

// In multiples of the type size.
const LEADING: f32 = 1.3;
const PADDING: f32 = 0.45;
const WIDEST_CELL: f32 = 36.0;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Text,
    Whole,
    Decimal,
    Time,
}

struct Column {
    heading: Heading,
    style: Style,
    /// In hundredths.
    total: i64,
}

pub(super) struct Pdf {
    out: Out,
    title: String,
    notes: Vec<String>,
    has_sections: bool,
    made_on: chrono::NaiveDate,
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
}

/// A row with each cell broken into lines.
struct Row {
    cells: Vec<Vec<String>>,
    is_bold: bool,
}

impl Row {
    fn lines(&self) -> f32 {
        self.cells.iter().map(Vec::len).max().unwrap_or(1).max(1) as f32
    }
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
    fn shown(&self, text: &str) -> String {
        match (self.style, text.parse()) {
            (Style::Time, Ok(minutes)) => Minutes(minutes).to_string(),
            (Style::Decimal, _) => grouped(text),
            _ => text.to_owned(),
        }
    }

    fn shown_total(&self) -> String {
        match self.style {
            _ if !self.heading.total => String::new(),
            Style::Decimal => self.shown(&almoner_core::prelude::Cents(self.total).to_string()),
            _ => self.shown(&(self.total / 100).to_string()),
        }
    }
}

impl Pdf {
    pub fn new(sheet: &Sheet, out: Out) -> Self {
        let column = |(field, heading): (&datafusion::arrow::datatypes::FieldRef, &Heading)| {
            let style = match field.data_type() {
                kind if kind.is_integer() && heading.is_time() => Style::Time,
                DataType::Decimal128(..) => Style::Decimal,
                kind if kind.is_numeric() => Style::Whole,
                _ => Style::Text,
            };
            Column { heading: heading.clone(), style, total: 0 }
        };
        Self {
            out,
            title: sheet.title.clone().unwrap_or_else(|| "Query result".into()),
            notes: sheet.notes.clone(),
            has_sections: sheet.has_sections,
            made_on: sheet.made_at.0.date_naive(),
            columns: sheet.schema.fields().iter().zip(&sheet.headings).map(column).collect(),
            rows: Vec::new(),
        }
    }

    /// Each column's width in multiples of the type size. A heading wraps; a figure never does.
    fn widths(&self, faces: &Faces, foot: &[String]) -> Vec<f32> {
        let width = |(index, column): (usize, &Column)| {
            let words =
                column.heading.heading.split(' ').chain(foot.get(index).map(String::as_str));
            let cells = self.rows.iter().map(|row| faces.regular.width(&row[index]));
            let widest = words.map(|word| faces.bold.width(word)).chain(cells).fold(0.0, f32::max);
            widest.min(WIDEST_CELL) + 2.0 * PADDING
        };
        self.columns.iter().enumerate().map(width).collect()
    }

    fn render(&self) -> Result<Vec<u8>> {
        let faces = Faces::load()?;
        let mut foot = Vec::new();
        if self.columns.iter().any(|column| column.heading.total) {
            foot = self.columns.iter().map(Column::shown_total).collect();
            foot[0] = "Total".into();
        }
        let mut widths = self.widths(&faces, &foot);
        let needed: f32 = widths.iter().sum();
        let is_upright = needed * 7.0 <= LETTER.0 - 2.0 * MARGIN;
        let (width, height) = if is_upright { LETTER } else { (LETTER.1, LETTER.0) };
        let across = width - 2.0 * MARGIN;
        let mut size = (across / needed).min(LARGEST_SIZE);
        if size < SMALLEST_SIZE {
            return Err(refuse(
                ErrorCode::LimitExceeded,
                "format",
                "the columns do not fit on a page; use XLSX or CSV",
            ));
        }

        let set = |cells: &[String], face: &Face, is_bold| Row {
            cells: cells
                .iter()
                .zip(&widths)
                .map(|(text, width)| face.wrap(text, width - 2.0 * PADDING))
                .collect(),
            is_bold,
        };
        let headings: Vec<_> =
            self.columns.iter().map(|column| column.heading.heading.clone()).collect();
        let header = set(&headings, &faces.bold, true);
        let rows: Vec<_> = (self.rows.iter().map(|row| set(row, &faces.regular, false)))
            .chain((!foot.is_empty()).then(|| set(&foot, &faces.bold, true)))
            .collect();
        let notes: Vec<_> = self
            .notes
            .iter()
            .flat_map(|note| faces.regular.wrap(note, across / NOTE_SIZE))
            .collect();
        let top = MARGIN + (TITLE_SIZE + (notes.len() as f32 + 0.5) * NOTE_SIZE) * LEADING;
        let down = height - MARGIN - NOTE_SIZE * LEADING - top;

        // A form is made smaller to keep each section on one page.
        let sections: Vec<_> =
            rows.chunk_by(|a, b| !self.has_sections || a.cells[0] == b.cells[0]).collect();
        if self.has_sections {
            let longest = sections
                .iter()
                .map(|rows| rows.iter().map(Row::lines).sum::<f32>())
                .fold(0.0, f32::max);
            size = size.min(down / ((longest + header.lines() + 0.5) * LEADING)).max(SMALLEST_SIZE);
        }
        let pages = paginate(&sections, down / (size * LEADING) - header.lines());
        widths.iter_mut().for_each(|width| *width *= across / needed);

        let mut document = Document::new();
        let made_on = DateTime::new(self.made_on.year() as u16)
            .month(self.made_on.month() as u8)
            .day(self.made_on.day() as u8);
        document.set_metadata(
            Metadata::new()
                .title(self.title.clone())
                .language("en-US".into())
                .creation_date(made_on),
        );
        for (number, rows) in (1..).zip(&pages) {
            let settings =
                PageSettings::from_wh(width, height).ok_or_else(|| Error::fault("no page size"))?;
            let mut page = document.start_page_with(settings);
            let mut canvas = Canvas::new(page.surface());
            canvas.text(&faces.bold, TITLE_SIZE, (MARGIN, MARGIN), &self.title);
            for (line, note) in notes.iter().enumerate() {
                canvas.text(
                    &faces.regular,
                    NOTE_SIZE,
                    (MARGIN, MARGIN + (TITLE_SIZE + line as f32 * NOTE_SIZE) * LEADING),
                    note,
                );
            }
            let mut y = top;
            for (index, row) in [&header].into_iter().chain(*rows).enumerate() {
                let depth = row.lines() * size * LEADING;
                if row.is_bold || index % 2 == 0 {
                    canvas.band((MARGIN, y), (across, depth), if row.is_bold { 220 } else { 245 });
                }
                self.draw(
                    &mut canvas,
                    row,
                    if row.is_bold { &faces.bold } else { &faces.regular },
                    (size, y),
                    &widths,
                );
                y += depth;
            }
            if self.rows.is_empty() {
                canvas.text(&faces.regular, size, (MARGIN, y + size), "There are no rows.");
            }
            let folio = format!("Page {number} of {}", pages.len());
            let x = (width - faces.regular.width(&folio) * NOTE_SIZE) / 2.0;
            canvas.text(&faces.regular, NOTE_SIZE, (x, height - MARGIN - NOTE_SIZE), &folio);
        }
        document.finish().map_err(|error| Error::fault(format!("{error:?}")))
    }

    fn draw(
        &self,
        canvas: &mut Canvas<'_>,
        row: &Row,
        face: &Face,
        (size, y): (f32, f32),
        widths: &[f32],
    ) {
        let mut left = MARGIN;
        for ((lines, column), width) in row.cells.iter().zip(&self.columns).zip(widths) {
            for (number, line) in lines.iter().enumerate() {
                let x = match column.style {
                    Style::Text => left + PADDING * size,
                    _ => left + width - (PADDING + face.width(line)) * size,
                };
                canvas.text(face, size, (x, y + number as f32 * size * LEADING), line);
            }
            left += width;
        }
    }
}

/// Each section starts a page. There is always at least one.
fn paginate<'a>(sections: &[&'a [Row]], lines_per_page: f32) -> Vec<&'a [Row]> {
    let mut pages = Vec::new();
    for mut rest in sections.iter().copied() {
        while !rest.is_empty() {
            let mut used = 0.0;
            let fits = |row: &&Row| {
                used += row.lines();
                used <= lines_per_page
            };
            let (page, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
            pages.push(page);
            rest = later;
        }
    }
    if pages.is_empty() { vec![&[]] } else { pages }
}

impl Writer for Pdf {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if self.rows.len() + batch.num_rows() > MOST_ROWS {
            let message = format!(
                "a PDF holds at most {MOST_ROWS} rows; narrow the report, or use XLSX or CSV"
            );
            return Err(refuse(ErrorCode::LimitExceeded, "format", message));
        }
        for values in texts(batch)? {
            let cell = |(value, column): (Option<String>, &mut Column)| {
                let text = value.unwrap_or_default();
                column.total = column.total.saturating_add(parse_scaled(&text, 2).unwrap_or(0));
                column.shown(&text)
            };
            self.rows.push(values.into_iter().zip(&mut self.columns).map(cell).collect());
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let bytes = self.render()?;
        self.out.write_all(&bytes)?;
        Ok(self.out.flush()?)
    }
}
