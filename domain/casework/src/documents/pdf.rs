//! A sheet on US Letter, with the address where an envelope's window is. Lengths are in points.

use std::path::Path;

use krilla::geom::{PathBuilder, Rect};
use krilla::metadata::Metadata;
use krilla::page::PageSettings;

use super::sheet::{Block, Sheet, Style};
use super::type_set::{self, Faces, Pen};
use crate::prelude::*;

const PAGE: (f32, f32) = (612.0, 792.0);
const LEFT: f32 = 54.0;
const RIGHT: f32 = PAGE.0 - LEFT;
const MIDDLE: f32 = 330.0;
const TOP: f32 = 46.0;
const WINDOW: f32 = 150.0;
const BELOW_WINDOW: f32 = 222.0;
const FOOTER: f32 = 728.0;
const INDENT: f32 = 18.0;
const FIGURE: f32 = 84.0;
const LEADING: f32 = 1.35;

const TITLE: Pen = Pen { size: 16.0, is_bold: true };
const HEADING: Pen = Pen { size: 13.0, is_bold: true };
const BODY: Pen = Pen { size: 12.0, is_bold: false };
const DETAIL: Pen = Pen { size: 10.0, is_bold: false };
const SMALL: Pen = Pen { size: 8.0, is_bold: false };

#[derive(Clone)]
enum Mark {
    Line { at: (f32, f32), text: String, pen: Pen, is_right_to_left: bool },
    Rule(f32),
}

/// A stretch of the page's width, and the side on which its lines start.
#[derive(Clone, Copy)]
struct Column {
    left: f32,
    right: f32,
    is_right_to_left: bool,
}

struct Layout<'a> {
    faces: &'a Faces<'a>,
    full: Vec<Vec<Mark>>,
    page: Vec<Mark>,
    y: f32,
}

/// None if no font has one of its characters, since a notice with holes in it is no notice.
pub(super) fn render(sheet: &Sheet, fonts: &Path) -> Result<Option<Vec<u8>>> {
    let (text, built_in) = (sheet.text(), Faces::load(&[]));
    if built_in.can_draw(&text) {
        return draw(sheet, &built_in).map(Some);
    }
    let installed = type_set::installed(fonts)?;
    let faces = Faces::load(&installed);
    faces.can_draw(&text).then(|| draw(sheet, &faces)).transpose()
}

fn draw(sheet: &Sheet, faces: &Faces<'_>) -> Result<Vec<u8>> {
    let mut pdf = krilla::Document::new();
    pdf.set_metadata(Metadata::new().title(sheet.title.clone()).language(sheet.language.tag()));
    for marks in lay_out(sheet, faces) {
        let settings = PageSettings::from_wh(PAGE.0, PAGE.1)
            .ok_or_else(|| Error::fault("the page has no size"))?;
        let mut page = pdf.start_page_with(settings);
        let mut surface = page.surface();
        for mark in marks {
            match mark {
                Mark::Line { at, text, pen, is_right_to_left } => {
                    faces.draw(&mut surface, at, &text, pen, is_right_to_left)
                }
                Mark::Rule(y) => {
                    let mut outline = PathBuilder::new();
                    Rect::from_xywh(LEFT, y, RIGHT - LEFT, 0.6)
                        .into_iter()
                        .for_each(|rect| outline.push_rect(rect));
                    outline.finish().iter().for_each(|path| surface.draw_path(path));
                }
            }
        }
        surface.finish();
        page.finish();
    }
    pdf.finish().map_err(|cause| Error::fault(format!("cannot write a PDF: {cause:?}")))
}

fn lay_out(sheet: &Sheet, faces: &Faces<'_>) -> Vec<Vec<Mark>> {
    let whole =
        Column { left: LEFT, right: RIGHT, is_right_to_left: sheet.language.is_right_to_left() };
    let mut layout = Layout { faces, full: Vec::new(), page: Vec::new(), y: TOP };
    layout.head(sheet, whole);
    for (index, part) in sheet.parts.iter().enumerate() {
        if index > 0 {
            layout.turn();
        }
        part.iter().for_each(|block| layout.block(block, whole));
    }
    layout.turn();
    let pages = std::mem::take(&mut layout.full);
    let count = pages.len();
    let with_footer = |(index, marks): (usize, Vec<Mark>)| {
        (layout.page, layout.y) = (marks, FOOTER + 3.0);
        layout.page.push(Mark::Rule(FOOTER));
        let number = format!("{}/{count}", index + 1);
        let at = (RIGHT - faces.width(&number, SMALL), layout.y + SMALL.size);
        layout.page.push(Mark::Line { at, text: number, pen: SMALL, is_right_to_left: false });
        let column = Column { right: RIGHT - 2.0 * INDENT, ..whole };
        for line in
            sheet.footer.iter().flat_map(|text| faces.wrap(text, SMALL, column.right - column.left))
        {
            layout.line(line, SMALL, column);
        }
        std::mem::take(&mut layout.page)
    };
    pages.into_iter().enumerate().map(with_footer).collect()
}

impl Layout<'_> {
    fn head(&mut self, sheet: &Sheet, whole: Column) {
        sheet
            .details
            .iter()
            .for_each(|text| self.paragraph(text, DETAIL, Column { left: MIDDLE, ..whole }));
        let below_details = std::mem::replace(&mut self.y, TOP);
        let postal = Column { left: LEFT, right: MIDDLE - INDENT, is_right_to_left: false };
        for (index, text) in sheet.sender.iter().enumerate() {
            self.paragraph(text, if index == 0 { HEADING } else { DETAIL }, postal);
        }
        self.y = self.y.max(WINDOW);
        sheet
            .addressee
            .iter()
            .for_each(|text| self.paragraph(text, BODY, Column { left: LEFT + INDENT, ..postal }));
        self.y = (self.y.max(below_details) + BODY.size).max(BELOW_WINDOW);
        self.paragraph(&sheet.title, TITLE, whole);
        self.page.push(Mark::Rule(self.y + 2.0));
        self.y += BODY.size;
    }

    fn block(&mut self, block: &Block, whole: Column) {
        match block.style {
            Style::Heading => {
                self.y += 6.0;
                self.keep_together(4.0 * BODY.size * LEADING);
                self.paragraph(&block.text, HEADING, whole);
            }
            Style::Paragraph => self.paragraph(&block.text, BODY, whole),
            Style::Row => return self.row(&block.text, DETAIL, whole),
            Style::HeaderRow => {
                self.y += 8.0;
                self.keep_together(3.0 * DETAIL.size * LEADING);
                self.row(&block.text, Pen { is_bold: true, ..DETAIL }, whole);
                self.page.push(Mark::Rule(self.y));
                return self.y += 3.0;
            }
            Style::Item => {
                self.keep_together(BODY.size * LEADING);
                let top = self.y;
                self.line("•".into(), BODY, whole);
                self.y = top;
                self.paragraph(
                    &block.text,
                    BODY,
                    Column { left: LEFT + INDENT, right: RIGHT - INDENT, ..whole },
                );
            }
        }
        self.y += 5.0;
    }

    fn row(&mut self, text: &str, pen: Pen, whole: Column) {
        self.keep_together(pen.size * LEADING);
        let (label, figures) = text.split_once('\t').unwrap_or((text, ""));
        let mut right = whole.right;
        for figure in figures.rsplit('\t').filter(|_| !figures.is_empty()) {
            let at = (right - self.faces.width(figure, pen), self.y + pen.size);
            self.page.push(Mark::Line {
                at,
                text: figure.to_owned(),
                pen,
                is_right_to_left: false,
            });
            right -= FIGURE;
        }
        self.paragraph(label, pen, Column { right, ..whole });
    }

    fn paragraph(&mut self, text: &str, pen: Pen, column: Column) {
        for line in self.faces.wrap(text, pen, column.right - column.left) {
            self.keep_together(pen.size * LEADING);
            self.line(line, pen, column);
        }
    }

    fn line(&mut self, text: String, pen: Pen, Column { left, right, is_right_to_left }: Column) {
        let x = if is_right_to_left { right - self.faces.width(&text, pen) } else { left };
        self.page.push(Mark::Line { at: (x, self.y + pen.size), text, pen, is_right_to_left });
        self.y += pen.size * LEADING;
    }

    fn keep_together(&mut self, depth: f32) {
        if self.y + depth > FOOTER - 4.0 {
            self.turn();
        }
    }

    fn turn(&mut self) {
        self.full.push(std::mem::take(&mut self.page));
        self.y = TOP;
    }
}
