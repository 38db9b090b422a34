//! Drawing on one page, in points from its top left.

use krilla::color::rgb;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::TextDirection;

use super::type_set::Face;

/// Red, green and blue.
pub(super) type Ink = [u8; 3];

const RULE_WIDTH: f32 = 0.4;

pub(super) struct Canvas<'a>(Surface<'a>);

impl<'a> Canvas<'a> {
    pub fn new(surface: Surface<'a>) -> Self {
        Self(surface)
    }

    fn fill(&mut self, [red, green, blue]: Ink) {
        self.0.set_fill(Some(Fill {
            paint: rgb::Color::new(red, green, blue).into(),
            ..Fill::default()
        }));
    }

    /// One line, whose top is at `y`.
    pub fn text(&mut self, face: &Face, size: f32, (x, y): (f32, f32), text: &str) {
        self.fill([0; 3]);
        self.0.draw_text(
            Point::from_xy(x, y + size),
            face.font.clone(),
            size,
            text,
            false,
            TextDirection::Auto,
        );
    }

    pub fn frame(&mut self, (x, y): (f32, f32), (width, depth): (f32, f32)) {
        for edge in [0.0, 1.0] {
            self.band((x, y + edge * depth - RULE_WIDTH), (width, RULE_WIDTH), [90; 3]);
            self.band((x + edge * width, y), (RULE_WIDTH, depth), [90; 3]);
        }
    }

    pub fn band(&mut self, (x, y): (f32, f32), (width, depth): (f32, f32), ink: Ink) {
        let mut outline = PathBuilder::new();
        Rect::from_xywh(x, y, width, depth).into_iter().for_each(|rect| outline.push_rect(rect));
        if let Some(path) = outline.finish() {
            self.fill(ink);
            self.0.draw_path(&path);
        }
    }
}
