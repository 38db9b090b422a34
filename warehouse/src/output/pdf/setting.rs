//! Fitting a table to its pages, and drawing them.

use almoner_core::prelude::{Error, Result};
use krilla::Document;
use krilla::page::PageSettings;

use super::canvas::Canvas;
use super::table::{Column, Table};
use super::type_set::{Face, Faces};
use crate::output::Look;

// In points.
const LETTER: (f32, f32) = (612.0, 792.0);
const MARGIN: f32 = 30.0;
const TITLE_SIZE: f32 = 12.0;
const NOTE_SIZE: f32 = 7.5;
const LARGEST_SIZE: f32 = 8.5;
/// Below this a table is turned sideways.
const GOOD_SIZE: f32 = 7.0;
const SMALLEST_IN_PARTS: f32 = 6.0;
const SMALLEST_SIZE: f32 = 5.0;

// In multiples of the type size.
const LEADING: f32 = 1.3;
const PADDING: f32 = 0.45;
const WIDEST_CELL: f32 = 36.0;
const ROW_NUMBER: f32 = 4.0;

/// A row with each cell broken into lines.
pub(super) struct Row {
    cells: Vec<Vec<String>>,
    is_bold: bool,
    starts_page: bool,
}

impl Row {
    fn lines(&self) -> f32 {
        self.cells.iter().map(Vec::len).max().unwrap_or(1).max(1) as f32
    }
}

/// Each column's width in multiples of the type size. A heading wraps; a figure never does.
fn widths(table: &Table, faces: &Faces) -> Vec<f32> {
    let foot = table.foot();
    let first = table.rows.first().filter(|_| table.look == Look::TotalFirst);
    let width = |(index, column): (usize, &Column)| {
        let totals = foot.iter().chain(first).map(|row| row[index].as_str());
        let bold = column.heading.split(' ').chain(totals).map(|word| faces.bold.width(word));
        let cells = table.rows.iter().map(|row| faces.regular.width(&row[index]));
        bold.chain(cells).fold(0.0, f32::max).min(WIDEST_CELL) + 2.0 * PADDING
    };
    table.columns.iter().enumerate().map(width).collect()
}

/// A table too wide for a page is printed in parts. Each repeats the first column.
pub(super) fn split(table: Table, faces: &Faces) -> Vec<Table> {
    let (widths, across) = (widths(&table, faces), LETTER.1 - 2.0 * MARGIN);
    if widths.iter().sum::<f32>() * SMALLEST_SIZE <= across {
        return vec![table];
    }
    let room = across / SMALLEST_IN_PARTS - ROW_NUMBER - widths[0];
    let (mut parts, mut used) = (Vec::<Vec<usize>>::new(), 0.0);
    for (index, width) in widths.iter().enumerate().skip(1) {
        used += width;
        match parts.last_mut() {
            Some(part) if used <= room => part.push(index),
            _ => {
                parts.push(vec![0, index]);
                used = *width;
            }
        }
    }
    let part = |(number, columns): (usize, &Vec<usize>)| {
        table.part(columns, format!("{}, part {number} of {}", table.title, parts.len()))
    };
    (1..).zip(&parts).map(part).collect()
}

/// A table with its page size, type size and line breaks decided.
pub(super) struct Setting {
    title: String,
    notes: Vec<String>,
    columns: Vec<Column>,
    header: Row,
    rows: Vec<Row>,
    // In points.
    page: (f32, f32),
    top: f32,
    size: f32,
    widths: Vec<f32>,
}

impl Setting {
    pub fn new(table: Table, faces: &Faces) -> Self {
        let widths = widths(&table, faces);
        let needed: f32 = widths.iter().sum();
        let is_upright = needed * GOOD_SIZE <= LETTER.0 - 2.0 * MARGIN;
        let page = if is_upright { LETTER } else { (LETTER.1, LETTER.0) };
        let across = page.0 - 2.0 * MARGIN;

        let set = |cells: &[String], is_bold| {
            let face = if is_bold { &faces.bold } else { &faces.regular };
            let wrap = |(text, width): (&String, &f32)| face.wrap(text, width - 2.0 * PADDING);
            Row {
                cells: cells.iter().zip(&widths).map(wrap).collect(),
                is_bold,
                starts_page: false,
            }
        };
        let headings: Vec<_> = table.columns.iter().map(|column| column.heading.clone()).collect();
        let (header, foot) = (set(&headings, true), table.foot().map(|foot| set(&foot, true)));
        let (mut rows, mut banners) = (Vec::new(), table.banners.into_iter().peekable());
        for (index, row) in table.rows.into_iter().enumerate() {
            while let Some((_, level, text)) = banners.next_if(|(above, ..)| *above == index) {
                let cells = vec![faces.bold.wrap(&text, needed)];
                rows.push(Row { cells, is_bold: true, starts_page: level == 0 });
            }
            rows.push(set(&row, index == 0 && table.look == Look::TotalFirst));
        }
        rows.extend(foot);
        let wrap = |note: &String| faces.regular.wrap(note, across / NOTE_SIZE);
        let notes: Vec<_> = table.notes.iter().flat_map(wrap).collect();
        let mut setting = Self {
            title: table.title,
            top: MARGIN + (TITLE_SIZE + (notes.len() as f32 + 0.5) * NOTE_SIZE) * LEADING,
            notes,
            columns: table.columns,
            header,
            rows,
            page,
            size: (across / needed).min(LARGEST_SIZE),
            widths: widths.iter().map(|width| width * across / needed).collect(),
        };
        // A form is made smaller to keep each section on one page.
        if table.look == Look::Form {
            let lines = |rows: &[Row]| rows.iter().map(Row::lines).sum::<f32>();
            let longest = setting.sections().map(lines).fold(0.0, f32::max);
            let fitting = setting.depth() / ((longest + setting.header.lines() + 0.5) * LEADING);
            setting.size = setting.size.min(fitting).max(SMALLEST_SIZE);
        }
        setting
    }

    /// The room for the table, in points.
    fn depth(&self) -> f32 {
        self.page.1 - MARGIN - NOTE_SIZE * LEADING - self.top
    }

    fn sections(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|_, next| !next.starts_page)
    }

    /// Each section starts a page. There is always at least one.
    pub fn pages(&self) -> Vec<&[Row]> {
        let lines_per_page = self.depth() / (self.size * LEADING) - self.header.lines();
        let mut pages = Vec::new();
        for mut rest in self.sections() {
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

    pub fn draw(
        &self,
        document: &mut Document,
        faces: &Faces,
        rows: &[Row],
        folio: &str,
    ) -> Result<()> {
        let (width, height) = self.page;
        let settings =
            PageSettings::from_wh(width, height).ok_or_else(|| Error::fault("no page size"))?;
        let mut page = document.start_page_with(settings);
        let (mut canvas, across) = (Canvas::new(page.surface()), width - 2.0 * MARGIN);
        let title_size = TITLE_SIZE.min(across / faces.bold.width(&self.title));
        canvas.text(&faces.bold, title_size, (MARGIN, MARGIN), &self.title);
        for (line, note) in self.notes.iter().enumerate() {
            let y = MARGIN + (TITLE_SIZE + line as f32 * NOTE_SIZE) * LEADING;
            canvas.text(&faces.regular, NOTE_SIZE, (MARGIN, y), note);
        }
        let mut y = self.top;
        for (index, row) in [&self.header].into_iter().chain(rows).enumerate() {
            let depth = row.lines() * self.size * LEADING;
            if row.is_bold || index % 2 == 0 {
                canvas.band((MARGIN, y), (across, depth), if row.is_bold { 220 } else { 245 });
            }
            self.draw_row(
                &mut canvas,
                row,
                if row.is_bold { &faces.bold } else { &faces.regular },
                y,
            );
            y += depth;
        }
        if rows.is_empty() {
            canvas.text(&faces.regular, self.size, (MARGIN, y + self.size), "There are no rows.");
        }
        let x = (width - faces.regular.width(folio) * NOTE_SIZE) / 2.0;
        canvas.text(&faces.regular, NOTE_SIZE, (x, height - MARGIN - NOTE_SIZE), folio);
        Ok(())
    }

    fn draw_row(&self, canvas: &mut Canvas<'_>, row: &Row, face: &Face, y: f32) {
        let (size, mut left) = (self.size, MARGIN);
        for ((lines, column), width) in row.cells.iter().zip(&self.columns).zip(&self.widths) {
            for (number, line) in lines.iter().enumerate() {
                let x = match column.is_figures() && row.cells.len() == self.columns.len() {
                    true => left + width - (PADDING + face.width(line)) * size,
                    false => left + PADDING * size,
                };
                canvas.text(face, size, (x, y + number as f32 * size * LEADING), line);
            }
            left += width;
        }
    }
}
