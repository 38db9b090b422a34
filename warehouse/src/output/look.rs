//! How rows are set out in a workbook or PDF.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Table,
    /// The first row is a total.
    TotalFirst,
    /// The first two columns are banners. Each value of the first gets a page of its own.
    Form,
    /// So many columns are banners, and the next says `TOTAL` or `FLAGGED` of its row. If it is
    /// paged, each value of the first banner starts a page.
    Grouped {
        banners: usize,
        is_paged: bool,
    },
    /// A ruled form to complete on paper, grouped and paged under two banners. A banner's line
    /// with bars in it is a row of empty boxes.
    Worksheet,
    /// A workbook for a program to read: column codes, then text cells. The notes go on a second sheet.
    DataFile,
}

impl Look {
    /// How many of the first columns are set as headings across the table.
    pub(crate) fn banners(self) -> usize {
        match self {
            Self::Form | Self::Worksheet => 2,
            Self::Grouped { banners, .. } => banners,
            Self::Table | Self::TotalFirst | Self::DataFile => 0,
        }
    }

    /// How many of the first columns are not cells.
    pub(crate) fn leading(self) -> usize {
        self.banners() + usize::from(matches!(self, Self::Grouped { .. } | Self::Worksheet))
    }

    pub(crate) fn is_paged(self) -> bool {
        matches!(self, Self::Form | Self::Worksheet | Self::Grouped { is_paged: true, .. })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Emphasis {
    Plain,
    /// Its first cell runs on over any blank ones.
    Total,
    Flagged,
}

/// One thing on the page, from the top down.
#[derive(Clone)]
pub(crate) enum Entry {
    /// One line of a banner, whose level counts from 0.
    Banner {
        level: usize,
        text: String,
    },
    Boxes(Vec<String>),
    /// The column headings, where a worksheet repeats them.
    Header,
    Row(Emphasis, Vec<Option<String>>),
}

/// Follows a table's rows, and puts banners between them.
pub(crate) struct Outline {
    look: Look,
    banners: Vec<Option<String>>,
    is_first: bool,
}

impl Outline {
    pub fn new(look: Look) -> Self {
        Self { look, banners: vec![None; look.banners()], is_first: true }
    }

    /// A null banner continues the one above.
    pub fn entries(&mut self, mut values: Vec<Option<String>>) -> Vec<Entry> {
        let (cells, is_worksheet) =
            (values.split_off(self.look.leading()), self.look == Look::Worksheet);
        let emphasis = match values.get(self.look.banners()).and_then(Option::as_deref) {
            Some("TOTAL") => Emphasis::Total,
            Some("FLAGGED") => Emphasis::Flagged,
            _ if self.is_first && self.look == Look::TotalFirst => Emphasis::Total,
            _ => Emphasis::Plain,
        };
        self.is_first = false;

        let mut entries = Vec::new();
        for (level, (above, new)) in self.banners.iter_mut().zip(values).enumerate() {
            let Some(text) = new.filter(|text| !entries.is_empty() || above.as_ref() != Some(text))
            else {
                continue;
            };
            entries.extend(text.lines().map(|line| match is_worksheet && line.contains('|') {
                true => Entry::Boxes(line.split('|').map(String::from).collect()),
                false => Entry::Banner { level, text: line.into() },
            }));
            *above = Some(text);
        }
        if is_worksheet && !entries.is_empty() {
            entries.push(Entry::Header);
        }
        entries.push(Entry::Row(emphasis, cells));
        entries
    }
}

/// How many columns a row's first cell takes.
pub(super) fn first_span(emphasis: Emphasis, cells: &[Option<String>]) -> usize {
    match emphasis {
        Emphasis::Total => 1 + cells.iter().skip(1).take_while(|cell| cell.is_none()).count(),
        Emphasis::Plain | Emphasis::Flagged => 1,
    }
}
