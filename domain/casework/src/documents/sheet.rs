//! A document's words, in the order in which they are printed.

use super::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Heading,
    Paragraph,
    Item,
    /// Cells between tabs: a label, then figures.
    Row,
    HeaderRow,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub style: Style,
    pub text: String,
}

pub(super) struct Sheet {
    pub language: Language,
    pub title: String,
    pub sender: Vec<String>,
    pub details: Vec<String>,
    pub addressee: Vec<String>,
    /// Each starts a page.
    pub parts: Vec<Vec<Block>>,
    pub footer: Vec<String>,
    pub is_starter: bool,
}

impl Sheet {
    pub fn text(&self) -> String {
        let block = |block: &Block| match block.style {
            Style::Item => format!("- {}", block.text),
            _ => block.text.clone(),
        };
        let head = [
            self.sender.join("\n"),
            self.details.join("\n"),
            self.addressee.join("\n"),
            self.title.clone(),
        ];
        let pieces = head
            .into_iter()
            .chain(self.parts.iter().flatten().map(block))
            .chain([self.footer.join("\n")]);
        pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join("\n\n") + "\n"
    }
}
