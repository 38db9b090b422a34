//! Drawing on one page, in points from its top left.

use krilla::color::luma;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::TextDirection;

use super::type_set::Face;

pub(super) struct Canvas<'a>(Surface<'a>);

impl<'a> Canvas<'a> {
    pub fn new(surface: Surface<'a>) -> Self {
        Self(surface)
    }

    fn fill(&mut self, lightness: u8) {
        self.0
            .set_fill(Some(Fill { paint: luma::Color::new(lightness).into(), ..Fill::default() }));
    }

    /// One line, whose top is at `y`.
    pub fn text(&mut self, face: &Face, size: f32, (x, y): (f32, f32), text: &str) {
        self.fill(0);
        self.0.draw_text(
            Point::from_xy(x, y + size),
            face.font.clone(),
            size,
            text,
            false,
            TextDirection::Auto,
        );
    }

    pub fn band(&mut self, (x, y): (f32, f32), (width, depth): (f32, f32), lightness: u8) {
        let mut outline = PathBuilder::new();
        Rect::from_xywh(x, y, width, depth).into_iter().for_each(|rect| outline.push_rect(rect));
        if let Some(path) = outline.finish() {
            self.fill(lightness);
            self.0.draw_path(&path);
        }
    }
}
