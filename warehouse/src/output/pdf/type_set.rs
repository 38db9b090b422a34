//! The embedded fonts, and fitting text to a width. Widths are in multiples of the type size.

use almoner_core::prelude::{Error, Result};
use krilla::text::Font;

/// So that rounding never wraps a cell whose column was measured from it.
const SLACK: f32 = 0.01;

pub(super) struct Face {
    pub font: Font,
    metrics: ttf_parser::Face<'static>,
}

pub(super) struct Faces {
    pub regular: Face,
    pub bold: Face,
}

impl Faces {
    pub fn load() -> Result<Self> {
        Ok(Self {
            regular: Face::read(almoner_core::fonts::REGULAR)?,
            bold: Face::read(almoner_core::fonts::BOLD)?,
        })
    }
}

impl Face {
    fn read(bytes: &'static [u8]) -> Result<Self> {
        Ok(Self {
            font: Font::new(bytes.into(), 0)
                .ok_or_else(|| Error::fault("an embedded font is unreadable"))?,
            metrics: ttf_parser::Face::parse(bytes, 0).map_err(Error::fault)?,
        })
    }

    fn advance(&self, character: char) -> f32 {
        let glyph = self.metrics.glyph_index(character).unwrap_or_default();
        f32::from(self.metrics.glyph_hor_advance(glyph).unwrap_or(0))
            / f32::from(self.metrics.units_per_em())
    }

    pub fn width(&self, text: &str) -> f32 {
        text.chars().map(|character| self.advance(character)).sum()
    }

    /// Breaks at line ends, at spaces, or inside a word that is itself too wide. Nothing is cut off.
    pub fn wrap(&self, text: &str, width: f32) -> Vec<String> {
        text.split('\n').flat_map(|line| self.wrap_line(line, width)).collect()
    }

    fn wrap_line(&self, text: &str, width: f32) -> Vec<String> {
        let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
        for character in text.chars().map(|c| if c.is_control() { ' ' } else { c }) {
            if character != ' ' && used + self.advance(character) > width + SLACK {
                let rest =
                    line.rfind(' ').map(|space| line.split_off(space + 1)).unwrap_or_default();
                lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
                used = self.width(&line);
            }
            line.push(character);
            used += self.advance(character);
        }
        lines.push(line);
        lines
    }
}
