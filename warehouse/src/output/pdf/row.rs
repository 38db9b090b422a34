//! A row with its cells placed and broken into lines, in multiples of the type size.

use super::canvas::{Canvas, Ink};
use super::table::Column;
use super::type_set::{Face, Faces};
use super::{LEADING, PADDING};
use crate::output::look::{Emphasis, Entry, first_span};

/// In lines.
const TALLEST: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Header,
    Banner(usize),
    Boxes,
    Cells(Emphasis),
}

struct Cell {
    lines: Vec<String>,
    /// Its share of the table's width.
    share: f32,
    is_figures: bool,
}

pub(super) struct Row {
    pub kind: Kind,
    cells: Vec<Cell>,
}

impl Kind {
    fn face(self, faces: &Faces) -> &Face {
        match self {
            Self::Boxes | Self::Cells(Emphasis::Plain) => &faces.regular,
            _ => &faces.bold,
        }
    }
}

impl Row {
    pub fn set(entry: Entry, columns: &[Column], widths: &[f32], faces: &Faces) -> Self {
        let across: f32 = widths.iter().sum();
        let of_column = |(index, text): (usize, Option<String>)| {
            (text.unwrap_or_default(), widths[index], columns[index].is_figures())
        };
        let (kind, cells): (_, Vec<_>) = match entry {
            Entry::Banner { level, text } => (Kind::Banner(level), vec![(text, across, false)]),
            Entry::Boxes(labels) => {
                let boxed = |label| (format!("{label}\n\n"), across / labels.len() as f32, false);
                (Kind::Boxes, labels.iter().map(boxed).collect())
            }
            Entry::Header => {
                let headings = columns.iter().map(|column| Some(column.heading.clone()));
                (Kind::Header, headings.enumerate().map(of_column).collect())
            }
            Entry::Row(emphasis, values) => {
                let span = first_span(emphasis, &values);
                let mut cells: Vec<_> = values.into_iter().enumerate().map(of_column).collect();
                if span > 1 {
                    let covered: f32 = cells.drain(1..span).map(|(_, width, _)| width).sum();
                    (cells[0].1, cells[0].2) = (cells[0].1 + covered, false);
                }
                (Kind::Cells(emphasis), cells)
            }
        };
        let cell = |(text, width, is_figures): (String, f32, bool)| Cell {
            lines: kind.face(faces).wrap(&text, width - 2.0 * PADDING),
            share: width / across,
            is_figures,
        };
        Self { kind, cells: cells.into_iter().map(cell).collect() }
    }

    /// As several rows, so that a tall one can go on over the page.
    pub fn cut_up(self) -> Vec<Self> {
        if self.lines() as usize <= TALLEST {
            return vec![self];
        }
        let part = |first: usize| {
            let cell = |cell: &Cell| Cell {
                lines: cell.lines.iter().skip(first).take(TALLEST).cloned().collect(),
                ..*cell
            };
            Self { kind: self.kind, cells: self.cells.iter().map(cell).collect() }
        };
        (0..self.lines() as usize).step_by(TALLEST).map(part).collect()
    }

    pub fn lines(&self) -> f32 {
        self.cells.iter().map(|cell| cell.lines.len()).max().unwrap_or(1).max(1) as f32
    }

    pub fn ink(&self, is_striped: bool) -> Option<Ink> {
        match self.kind {
            Kind::Header => Some([205; 3]),
            Kind::Banner(0) => Some([220; 3]),
            Kind::Banner(_) | Kind::Cells(Emphasis::Total) => Some([234; 3]),
            Kind::Cells(Emphasis::Flagged) => Some([255, 230, 140]),
            Kind::Cells(Emphasis::Plain) => is_striped.then_some([247; 3]),
            Kind::Boxes => None,
        }
    }

    /// In points.
    pub fn draw(
        &self,
        canvas: &mut Canvas<'_>,
        faces: &Faces,
        size: f32,
        (mut left, y): (f32, f32),
        across: f32,
        is_ruled: bool,
    ) {
        let face = self.kind.face(faces);
        for cell in &self.cells {
            let width = cell.share * across;
            if is_ruled {
                canvas.frame((left, y), (width, self.lines() * size * LEADING));
            }
            for (number, line) in cell.lines.iter().enumerate() {
                let x = match cell.is_figures {
                    true => left + width - (PADDING + face.width(line)) * size,
                    false => left + PADDING * size,
                };
                canvas.text(face, size, (x, y + number as f32 * size * LEADING), line);
            }
            left += width;
        }
    }
}
