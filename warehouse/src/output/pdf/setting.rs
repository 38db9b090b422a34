//! Fitting a table to its pages, and drawing them.

use almoner_core::prelude::{Error, Result};
use krilla::Document;
use krilla::page::PageSettings;

use super::canvas::Canvas;
use super::row::{Kind, Row};
use super::table::Table;
use super::type_set::Faces;
use super::widths::widths;
use super::{GOOD_SIZE, LEADING, LETTER, MARGIN, SMALLEST_SIZE};
use crate::output::look::{Emphasis, Entry, Look};

// In points.
const TITLE_SIZE: f32 = 12.0;
const NOTE_SIZE: f32 = 7.5;
const LARGEST_SIZE: f32 = 8.5;

/// A table with its page size, type size and line breaks decided.
pub(super) struct Setting {
    title: String,
    notes: Vec<String>,
    look: Look,
    header: Row,
    rows: Vec<Row>,
    // In points.
    page: (f32, f32),
    top: f32,
    size: f32,
}

fn lines<'a>(rows: impl IntoIterator<Item = &'a Row>) -> f32 {
    rows.into_iter().map(Row::lines).sum()
}

impl Setting {
    pub fn new(table: Table, faces: &Faces) -> Self {
        let widths = widths(&table, faces);
        let needed: f32 = widths.iter().sum();
        let is_upright = needed * GOOD_SIZE <= LETTER.0 - 2.0 * MARGIN;
        let page = if is_upright { LETTER } else { (LETTER.1, LETTER.0) };
        let across = page.0 - 2.0 * MARGIN;
        let size = (across / needed).min(LARGEST_SIZE);
        let widths: Vec<_> = widths.iter().map(|width| width * across / size / needed).collect();

        let set = |entry| Row::set(entry, &table.columns, &widths, faces);
        let wrap = |note: &String| faces.regular.wrap(note, across / NOTE_SIZE);
        let notes: Vec<_> = table.notes.iter().flat_map(wrap).collect();
        let mut setting = Self {
            top: MARGIN + (TITLE_SIZE + (notes.len() as f32 + 0.5) * NOTE_SIZE) * LEADING,
            header: set(Entry::Header),
            rows: table.entries.into_iter().map(set).flat_map(Row::cut_up).collect(),
            title: table.title,
            look: table.look,
            notes,
            page,
            size,
        };
        // A form is made smaller to keep each section on one page.
        if setting.look == Look::Form {
            let sections = setting.rows.chunk_by(|_, next| next.kind != Kind::Banner(0));
            let longest = sections.map(lines).fold(0.0, f32::max);
            let fitting = setting.depth() / ((longest + setting.header.lines() + 0.5) * LEADING);
            setting.size = size.min(fitting).max(SMALLEST_SIZE);
        }
        setting
    }

    /// The room for the table, in points.
    fn depth(&self) -> f32 {
        self.page.1 - MARGIN - NOTE_SIZE * LEADING - self.top
    }

    /// A banner never ends a page, and a worksheet's innermost group is never cut.
    fn stays_with(&self, row: &Row, next: &Row) -> bool {
        !matches!(row.kind, Kind::Cells(_))
            || (self.look == Look::Worksheet && matches!(next.kind, Kind::Cells(_)))
    }

    /// Each page repeats the banners that it falls under. There is always at least one page.
    pub fn pages(&self) -> Vec<Vec<&Row>> {
        let room = self.depth() / (self.size * LEADING);
        let header = Some(&self.header).filter(|_| self.look != Look::Worksheet);
        let (mut pages, mut above) = (Vec::<Vec<&Row>>::new(), Vec::<&Row>::new());
        for run in self.rows.chunk_by(|row, next| self.stays_with(row, next)) {
            if let Kind::Banner(level) = run[0].kind {
                above.retain(|row| matches!(row.kind, Kind::Banner(outer) if outer < level));
            }
            let starts_page = self.look.is_paged() && run[0].kind == Kind::Banner(0);
            match pages
                .last_mut()
                .filter(|page| !starts_page && lines(page.iter().copied().chain(run)) <= room)
            {
                Some(page) => page.extend(run),
                None => {
                    pages.push(header.into_iter().chain(above.iter().copied()).chain(run).collect())
                }
            }
            above.extend(run.iter().filter(|row| matches!(row.kind, Kind::Banner(_))));
        }
        if pages.is_empty() { vec![vec![&self.header]] } else { pages }
    }

    pub fn draw(
        &self,
        document: &mut Document,
        faces: &Faces,
        rows: &[&Row],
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

        let (mut y, is_ruled) = (self.top, self.look == Look::Worksheet);
        for (index, row) in rows.iter().enumerate() {
            let depth = row.lines() * self.size * LEADING;
            let is_written_in = is_ruled && row.kind == Kind::Cells(Emphasis::Total);
            if let Some(ink) = row.ink(index % 2 == 0 && !is_ruled).filter(|_| !is_written_in) {
                canvas.band((MARGIN, y), (across, depth), ink);
            }
            let is_framed = is_ruled && !matches!(row.kind, Kind::Banner(_));
            row.draw(&mut canvas, faces, self.size, (MARGIN, y), across, is_framed);
            y += depth;
        }
        if self.rows.is_empty() {
            canvas.text(&faces.regular, self.size, (MARGIN, y + self.size), "There are no rows.");
        }
        let x = (width - faces.regular.width(folio) * NOTE_SIZE) / 2.0;
        canvas.text(&faces.regular, NOTE_SIZE, (x, height - MARGIN - NOTE_SIZE), folio);
        Ok(())
    }
}
