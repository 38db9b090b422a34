//! Segments and their delimiters.

use almoner_core::prelude::{Cents, Date};
use almoner_evv::billing::Quantity;

const ISA_LENGTH: usize = 106;
const DELIMITERS: [char; 4] = ['*', ':', '^', '~'];

/// One segment as it was read: its elements, each with its components. The first is its ID.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment(pub Vec<Vec<String>>);

impl Segment {
    pub fn id(&self) -> &str {
        self.get(0)
    }

    /// An element's first component. Empty if there is none.
    pub fn get(&self, position: usize) -> &str {
        self.0
            .get(position)
            .and_then(|components| components.first())
            .map_or("", |text| text.as_str())
    }

    /// A whole element, with colons between its components.
    pub fn whole(&self, position: usize) -> String {
        self.0.get(position).map(|components| components.join(":")).unwrap_or_default()
    }

    /// The elements from a position on that are not empty.
    pub fn from(&self, position: usize) -> impl Iterator<Item = String> {
        (position..self.0.len()).map(|index| self.whole(index)).filter(|text| !text.is_empty())
    }
}

#[derive(Clone, Copy)]
struct Delimiters {
    element: u8,
    component: u8,
    terminator: u8,
}

/// An ISA has a fixed width, so that the delimiters can be read from their places in it.
fn delimiters(text: &[u8]) -> Option<Delimiters> {
    let isa = text.get(..ISA_LENGTH).filter(|isa| isa.starts_with(b"ISA"))?;
    let (element, component, terminator) = (isa[3], isa[104], isa[105]);
    let are_usable = [element, component, terminator]
        .iter()
        .all(|byte| !byte.is_ascii_alphanumeric() && *byte != b' ')
        && element != component
        && element != terminator
        && component != terminator;
    (are_usable && isa[103] == element && isa.iter().filter(|byte| **byte == element).count() == 16)
        .then_some(Delimiters { element, component, terminator })
}

/// Every segment of every interchange in a file. Each interchange has its own delimiters.
pub fn read(bytes: &[u8]) -> Result<Vec<Segment>, String> {
    let mut rest = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).trim_ascii_start();
    let mut marks =
        delimiters(rest).ok_or("it does not begin with an ISA segment of 106 characters")?;
    let mut segments = Vec::new();
    while !rest.is_empty() {
        let opening = delimiters(rest);
        marks = opening.unwrap_or(marks);
        let length = opening.map_or_else(
            || rest.iter().position(|byte| *byte == marks.terminator).unwrap_or(rest.len()),
            |_| ISA_LENGTH - 1,
        );
        let text = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).replace(char::is_control, "").trim().to_owned()
        };
        let elements = rest[..length]
            .split(|byte| *byte == marks.element)
            .map(|element| element.split(|byte| *byte == marks.component).map(text).collect());
        segments.push(Segment(elements.collect()));
        rest = rest.get(length + 1..).unwrap_or_default().trim_ascii_start();
    }
    Ok(segments)
}

/// Text as it is written: in ASCII capitals, with a space for any delimiter.
pub fn plain(text: &str) -> String {
    let folded = deunicode::deunicode(&text.replace(char::is_control, " "))
        .to_uppercase()
        .replace(|c: char| DELIMITERS.contains(&c) || c.is_control(), " ");
    folded.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// An element that is safe to write.
pub(super) struct Element(String);

fn joined(parts: impl IntoIterator<Item = Element>, delimiter: &str) -> String {
    parts
        .into_iter()
        .map(|part| part.0)
        .collect::<Vec<_>>()
        .join(delimiter)
        .trim_end_matches(delimiter)
        .to_owned()
}

impl Element {
    /// A name, which is cut to fit.
    pub fn cut(text: &str, longest: usize) -> Self {
        Self(plain(text).chars().take(longest).collect::<String>().trim_end().to_owned())
    }

    pub fn composite<T: Into<Self>>(components: impl IntoIterator<Item = T>) -> Self {
        Self(joined(components.into_iter().map(Into::into), ":"))
    }

    fn decimal(hundredths: i64) -> Self {
        Self(
            Quantity(hundredths).to_string().trim_end_matches('0').trim_end_matches('.').to_owned(),
        )
    }
}

impl From<&str> for Element {
    fn from(text: &str) -> Self {
        Self(plain(text))
    }
}

impl From<&String> for Element {
    fn from(text: &String) -> Self {
        Self(plain(text))
    }
}

impl From<String> for Element {
    fn from(text: String) -> Self {
        Self(plain(&text))
    }
}

impl From<usize> for Element {
    fn from(number: usize) -> Self {
        Self(number.to_string())
    }
}

impl From<Cents> for Element {
    fn from(amount: Cents) -> Self {
        Self::decimal(amount.0)
    }
}

impl From<Quantity> for Element {
    fn from(units: Quantity) -> Self {
        Self::decimal(units.0)
    }
}

impl From<Date> for Element {
    fn from(day: Date) -> Self {
        Self(day.0.format("%Y%m%d").to_string())
    }
}

impl<T: Into<Element>> From<Option<T>> for Element {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self(String::new()), Into::into)
    }
}

/// Segments being written.
#[derive(Default)]
pub(super) struct Segments {
    pub text: String,
    pub count: usize,
}

impl Segments {
    pub fn push(&mut self, elements: impl IntoIterator<Item = Element>) {
        self.text += &joined(elements, "*");
        self.text += "~\n";
        self.count += 1;
    }
}

/// Writes one segment from values of any kinds.
macro_rules! segment {
    ($out:expr, $($element:expr),+ $(,)?) => {
        $out.push([$($crate::x12::syntax::Element::from($element)),+])
    };
}
pub(super) use segment;
