//! A worksheet that is being filled, from the top down.

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

use super::column::{Column, lines};
use crate::output::Sheet;
use crate::output::look::{Emphasis, Entry, Look, Outline, first_span};

/// In percent. Excel ignores page breaks in a sheet that is fitted to its pages.
const FORM_SCALE: u16 = 54;
/// In characters. A wider sheet prints across several pages.
const PAGE_WIDTH: usize = 250;
/// In points.
const LINE_HEIGHT: f64 = 15.5;
/// The most that Excel allows.
const TALLEST_ROW: f64 = 409.0;

type Written = Result<(), XlsxError>;

pub(super) struct Page {
    pub index: usize,
    pub next_row: u32,
    look: Look,
    columns: Vec<Column>,
    outline: Outline,
    /// The rows on which a form's pages start.
    section_starts: Vec<u32>,
}

pub(super) fn set_up_printing(grid: &mut Worksheet, width: usize) {
    let pages_across = width.div_ceil(PAGE_WIDTH).try_into().unwrap_or(u16::MAX);
    grid.set_landscape().set_paper_size(1).set_print_fit_to_pages(pages_across, 0);
    grid.set_margins(0.4, 0.4, 0.5, 0.6, 0.3, 0.3).set_footer("&CPage &P of &N");
}

pub(super) fn write_title(grid: &mut Worksheet, sheet: &Sheet) -> Written {
    let title = sheet.title.as_deref().unwrap_or_default();
    grid.write_string_with_format(0, 0, title, &Format::new().set_bold().set_font_size(14))
        .map(drop)
}

fn wrapped() -> Format {
    Format::new().set_text_wrap().set_align(FormatAlign::Top)
}

impl Page {
    pub fn start(grid: &mut Worksheet, index: usize, sheet: &Sheet) -> Result<Self, XlsxError> {
        let look = sheet.look;
        let fields = sheet.schema.fields().iter().zip(&sheet.headings).skip(look.leading());
        let columns = fields.map(|(field, heading)| Column::new(field, heading, look)).collect();
        let mut page = Self {
            index,
            next_row: 0,
            look,
            columns,
            outline: Outline::new(look),
            section_starts: Vec::new(),
        };
        set_up_printing(grid.set_name(sheet.name)?, page.width());
        for (index, column) in (0..).zip(&page.columns) {
            grid.set_column_width(index, column.width() as f64)?;
        }
        if sheet.title.is_some() && look != Look::DataFile {
            write_title(grid, sheet)?;
            for note in &sheet.notes {
                page.next_row += 1;
                match lines(note, page.width()) {
                    1 => grid.write_string(page.next_row, 0, note).map(drop)?,
                    _ => page.write_across(grid, note, &wrapped())?,
                }
            }
            page.next_row += 2;
        }
        if look == Look::Form {
            grid.set_portrait().set_print_scale(FORM_SCALE);
        }
        if look != Look::Worksheet {
            // Each page of a form carries its title and period.
            let first_repeated = if look == Look::Form { 0 } else { page.next_row };
            grid.set_repeat_rows(first_repeated, page.next_row)?
                .set_freeze_panes(page.next_row + 1, 0)?;
            page.put(grid, Entry::Header)?;
        }
        Ok(page)
    }

    fn width(&self) -> usize {
        self.columns.iter().map(Column::width).sum()
    }

    /// Excel does not fit a row's height to wrapped text that it did not type.
    fn make_room(&self, grid: &mut Worksheet, lines: usize) -> Written {
        if lines > 1 {
            grid.set_row_height(self.next_row, (LINE_HEIGHT * lines as f64).min(TALLEST_ROW))?;
        }
        Ok(())
    }

    fn write_over(
        &self,
        grid: &mut Worksheet,
        columns: std::ops::Range<usize>,
        text: &str,
        format: &Format,
    ) -> Written {
        let (row, first, last) = (self.next_row, columns.start as u16, columns.end as u16 - 1);
        match first == last {
            true => grid.write_string_with_format(row, first, text, format),
            false => grid.merge_range(row, first, row, last, text, format),
        }
        .map(drop)
    }

    fn write_across(&self, grid: &mut Worksheet, text: &str, format: &Format) -> Written {
        self.make_room(grid, lines(text, self.width()))?;
        self.write_over(grid, 0..self.columns.len(), text, format)
    }

    pub fn write(&mut self, grid: &mut Worksheet, values: Vec<Option<String>>) -> Written {
        self.outline.entries(values).into_iter().try_for_each(|entry| self.put(grid, entry))
    }

    fn put(&mut self, grid: &mut Worksheet, entry: Entry) -> Written {
        match entry {
            Entry::Banner { level, text } => {
                self.section_starts
                    .extend((level == 0 && self.look == Look::Form).then_some(self.next_row));
                self.write_across(
                    grid,
                    &text,
                    &wrapped().set_bold().set_background_color(Color::RGB(0xEE_F2_F7)),
                )?;
            }
            Entry::Boxes(labels) => {
                self.make_room(grid, 3)?;
                let labels = &labels[..labels.len().min(self.columns.len())];
                let edge = |index: usize| index * self.columns.len() / labels.len();
                for (index, label) in labels.iter().enumerate() {
                    self.write_over(
                        grid,
                        edge(index)..edge(index + 1),
                        label,
                        &wrapped().set_border(FormatBorder::Thin),
                    )?;
                }
            }
            Entry::Header => {
                self.make_room(
                    grid,
                    self.columns.iter().map(Column::heading_lines).max().unwrap_or(1),
                )?;
                let format = wrapped().set_bold().set_background_color(Color::RGB(0xDD_E5_EE));
                for (index, column) in (0..).zip(&self.columns) {
                    column.write_heading(grid, (self.next_row, index), &format)?;
                }
            }
            Entry::Row(emphasis, cells) => self.write_cells(grid, emphasis, &cells)?,
        }
        self.next_row += 1;
        Ok(())
    }

    fn write_cells(
        &mut self,
        grid: &mut Worksheet,
        emphasis: Emphasis,
        cells: &[Option<String>],
    ) -> Written {
        let is_ruled = self.look == Look::Worksheet;
        let label_span = Some(first_span(emphasis, cells)).filter(|span| is_ruled && *span > 1);
        let stacked = cells.iter().zip(&self.columns).filter_map(|(text, column)| {
            Some(lines(text.as_ref().filter(|text| text.contains('\n'))?, column.width()))
        });
        self.make_room(grid, stacked.max().unwrap_or(1))?;
        if let Some(span) = label_span {
            let format = wrapped().set_bold().set_border(FormatBorder::Thin);
            self.write_over(grid, 0..span, cells[0].as_deref().unwrap_or_default(), &format)?;
        }
        for (index, (value, column)) in
            (0..).zip(cells.iter().zip(&mut self.columns)).skip(label_span.unwrap_or(0))
        {
            if let Some(text) = value.as_deref().or(is_ruled.then_some("")) {
                column.write(grid, (self.next_row, index), text, emphasis)?;
            }
        }
        Ok(())
    }

    pub fn finish(&self, grid: &mut Worksheet) -> Written {
        grid.set_page_breaks(self.section_starts.get(1..).unwrap_or_default())?;
        if self.columns.iter().any(Column::has_total) {
            for (index, column) in (0..).zip(&self.columns) {
                column.write_total(grid, (self.next_row, index))?;
            }
        }
        Ok(())
    }
}
