//! Measuring, breaking and drawing lines in any script.

use std::ops::Range;
use std::path::Path;

use almoner_core::fonts::{BOLD, REGULAR};
use krilla::geom::Point;
use krilla::surface::Surface;
use krilla::text::{Font, TextDirection};
use unicode_bidi::{Level, ParagraphBidiInfo};

use crate::prelude::*;

/// Latin, Greek and Cyrillic letters keep their width whatever is beside them.
const FIRST_SHAPED: char = '\u{530}';

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub size: f32,
    pub is_bold: bool,
}

struct Face<'a> {
    font: Font,
    shaper: rustybuzz::Face<'a>,
}

/// The bold face, the regular one, then the installation's own.
pub(super) struct Faces<'a>(Vec<Face<'a>>);

/// The fonts that an operator has put in a folder, for scripts that the built-in ones lack.
pub(super) fn installed(folder: &Path) -> Result<Vec<Vec<u8>>> {
    let mut paths: Vec<_> = std::fs::read_dir(folder)?
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
        .collect();
    paths.sort();
    paths.iter().map(|path| Ok(std::fs::read(path)?)).collect()
}

impl<'a> Faces<'a> {
    /// A file that is not a font is passed over.
    pub fn load(installed: &'a [Vec<u8>]) -> Self {
        let built_in = [BOLD, REGULAR].map(|bytes| (bytes, krilla::Data::from(bytes)));
        let all = built_in
            .into_iter()
            .chain(installed.iter().map(|bytes| (bytes.as_slice(), bytes.clone().into())));
        let face = |(bytes, data)| {
            Some(Face { font: Font::new(data, 0)?, shaper: rustybuzz::Face::from_slice(bytes, 0)? })
        };
        Self(all.filter_map(face).collect())
    }

    fn face_for(&self, character: char, is_bold: bool) -> Option<usize> {
        (usize::from(!is_bold)..self.0.len())
            .find(|index| self.0[*index].shaper.glyph_index(character).is_some())
    }

    pub fn can_draw(&self, text: &str) -> bool {
        text.chars().all(|character| {
            matches!(character, '\n' | '\t') || self.face_for(character, false).is_some()
        })
    }

    /// The stretches that one face draws.
    fn runs(&self, text: &str, pen: Pen) -> Vec<(usize, Range<usize>)> {
        let mut runs: Vec<(usize, Range<usize>)> = Vec::new();
        for (at, character) in text.char_indices() {
            let (face, end) =
                (self.face_for(character, pen.is_bold).unwrap_or(1), at + character.len_utf8());
            match runs.last_mut() {
                Some((last, range)) if *last == face => range.end = end,
                _ => runs.push((face, at..end)),
            }
        }
        runs
    }

    fn run_width(&self, face: usize, text: &str, pen: Pen) -> f32 {
        let shaper = &self.0[face].shaper;
        let units: i32 = if text.chars().all(|character| character < FIRST_SHAPED) {
            text.chars()
                .filter_map(|character| shaper.glyph_hor_advance(shaper.glyph_index(character)?))
                .map(i32::from)
                .sum()
        } else {
            let mut buffer = rustybuzz::UnicodeBuffer::new();
            buffer.push_str(text);
            rustybuzz::shape(shaper, &[], buffer)
                .glyph_positions()
                .iter()
                .map(|glyph| glyph.x_advance)
                .sum()
        };
        units as f32 * pen.size / shaper.units_per_em() as f32
    }

    pub fn width(&self, text: &str, pen: Pen) -> f32 {
        self.runs(text, pen)
            .into_iter()
            .map(|(face, range)| self.run_width(face, &text[range], pen))
            .sum()
    }

    /// Breaks where Unicode allows, and anywhere in a word that is wider than the line.
    pub fn wrap(&self, text: &str, pen: Pen, room: f32) -> Vec<String> {
        let (mut lines, mut line, mut used, mut start) = (Vec::new(), String::new(), 0.0, 0);
        for (end, _) in unicode_linebreak::linebreaks(text) {
            let word = &text[std::mem::replace(&mut start, end)..end];
            let pieces = if self.width(word, pen) > room {
                word.split_inclusive(|_| true).collect()
            } else {
                vec![word]
            };
            for piece in pieces {
                if used + self.width(piece.trim_end(), pen) > room && !line.is_empty() {
                    lines.push(std::mem::take(&mut line));
                    used = 0.0;
                }
                line += piece;
                used += self.width(piece, pen);
            }
        }
        lines.into_iter().chain([line]).map(|line| line.trim_end().to_owned()).collect()
    }

    /// Draws one line from its left end, with each stretch in its own direction.
    pub fn draw(
        &self,
        surface: &mut Surface<'_>,
        (mut x, y): (f32, f32),
        text: &str,
        pen: Pen,
        is_right_to_left: bool,
    ) {
        if text.is_empty() {
            return;
        }
        let level = if is_right_to_left { Level::rtl() } else { Level::ltr() };
        let (levels, stretches) =
            ParagraphBidiInfo::new(text, Some(level)).visual_runs(0..text.len());
        for stretch in stretches {
            let (is_reversed, text) = (levels[stretch.start].is_rtl(), &text[stretch]);
            let mut runs = self.runs(text, pen);
            if is_reversed {
                runs.reverse();
            }
            for (face, range) in runs {
                let direction = if is_reversed {
                    TextDirection::RightToLeft
                } else {
                    TextDirection::LeftToRight
                };
                let (font, text) = (self.0[face].font.clone(), &text[range]);
                surface.draw_text(Point::from_xy(x, y), font, pen.size, text, false, direction);
                x += self.run_width(face, text, pen);
            }
        }
    }
}
