//! A page of figures that is made when it is asked for, and not kept.

use super::sheet::{Block, Sheet, Style};
use super::{Language, file};
use crate::prelude::*;

pub struct Printout(Sheet);

impl Printout {
    pub fn new(title: String, sender: &str, details: Vec<String>, to: &Person) -> Self {
        let addressee = [to.full_name()]
            .into_iter()
            .chain(to.address.lines().into_iter().flatten())
            .map(|line| one_line(&line))
            .collect();
        let details = details.iter().map(|line| one_line(line)).collect();
        Self(Sheet {
            language: Language::En,
            title,
            sender: vec![sender.to_owned()],
            details,
            addressee,
            parts: vec![Vec::new()],
            footer: Vec::new(),
            is_starter: false,
        })
    }

    fn push(&mut self, style: Style, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let text =
            cells.into_iter().map(|cell| one_line(cell.as_ref())).collect::<Vec<_>>().join("\t");
        self.0.parts[0].push(Block { style, text });
    }

    /// A label, and then figures that line up at the right.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.push(Style::Row, cells);
    }

    pub fn header_row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.push(Style::HeaderRow, cells);
    }

    pub fn footer(&mut self, text: String) {
        self.0.footer.push(text);
    }

    /// Its media type and bytes: a PDF, or HTML if no font has the letters of a name in it.
    pub async fn render(self, app: &App) -> Result<(&'static str, Vec<u8>)> {
        let (html, pdf) = file::render(app, self.0).await?;
        Ok(pdf.map_or(("text/html; charset=utf-8", html.into_bytes()), |pdf| {
            ("application/pdf", pdf)
        }))
    }
}
