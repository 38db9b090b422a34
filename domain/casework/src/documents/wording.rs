//! The notation of wording. Each line is a paragraph; `# ` starts a heading and `- ` an item;
//! `{name}` is a blank; and a line that starts `[if name]` is kept only if that has a value.
//!
//! A line's form is settled before its blanks are filled, so a value is only ever text.

use std::collections::{BTreeMap, BTreeSet};

use super::Language;
use super::sheet::{Block, Style};
use crate::prelude::*;

const LONGEST: usize = 50_000;
const LONGEST_VALUE: usize = 10_000;

/// The blanks that every document has a value for.
pub(super) const STANDING: &[&str] = &[
    "recipientName",
    "caseName",
    "caseNumber",
    "date",
    "county",
    "programName",
    "workerName",
    "workerPhone",
    "officeAddress",
    "hearingAddress",
    "hearingPhone",
    "legalAidPhone",
];
/// The blanks that every text and email has a value for.
pub(super) const STANDING_IN_OUTREACH: &[&str] = &["firstName", "county", "helpPhone"];

/// What a template or fragment says in one language.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "WordingInput")]
pub struct Wording {
    /// The language.
    pub language: Language,
    /// A template's title in that language, or an email's subject.
    pub title: Option<String>,
    /// A paragraph a line. `# ` starts a heading, `- ` an item, `{name}` is a blank, and a line
    /// that starts `[if name]` is kept only if that has a value.
    pub text: String,
    /// Whether it is sample wording, as what ships with the product is. A document that uses any
    /// says so.
    #[graphql(default)]
    pub is_starter: bool,
}

/// The value for one blank.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "VariableInput")]
pub struct Variable {
    /// The blank's name, without its braces.
    pub name: String,
    /// Plain text. Its line breaks are kept only where the blank is a line by itself.
    pub value: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Values(BTreeMap<String, String>);

impl Values {
    pub fn given(field: &str, variables: &[Variable]) -> Result<Self> {
        let (mut values, mut problems) = (Self::default(), Problems::default());
        for Variable { name, value } in variables {
            if STANDING.contains(&name.as_str()) {
                problems.invalid(field, format!("{name} comes from the case; leave it out"));
            } else if value.chars().count() > LONGEST_VALUE {
                problems
                    .invalid(field, format!("shorten {name:.40} to {LONGEST_VALUE} characters"));
            } else if values.0.insert(name.clone(), value.clone()).is_some() {
                problems.invalid(field, format!("{name:.40} is given twice; keep one"));
            }
        }
        problems.finish().map(|()| values)
    }

    pub fn with(mut self, name: &str, value: impl Into<Option<String>>) -> Self {
        self.0.insert(name.to_owned(), value.into().unwrap_or_default());
        self
    }

    /// For an `[if name]` line.
    pub fn flag(self, name: &str, is_so: bool) -> Self {
        self.with(name, is_so.then(|| "yes".to_owned()))
    }

    /// These, and where they have none, the others.
    pub fn over(&self, others: &Self) -> Self {
        Self(others.0.clone().into_iter().chain(self.0.clone()).collect())
    }

    /// Amid Arabic or Farsi, the groups of a phone number would run backwards without these marks.
    fn left_to_right(&self) -> Self {
        let mark = |(name, value): (&String, &String)| match self
            .get(name)
            .filter(|it| it.is_ascii() && !it.contains('\n'))
        {
            Some(plain) => (name.clone(), format!("\u{200e}{plain}\u{200e}")),
            None => (name.clone(), value.clone()),
        };
        Self(self.0.iter().map(mark).collect())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
    }
}

/// The text before the first blank, its name, and the text after.
fn next_blank(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('{').find_map(|(at, _)| {
        let (name, rest) = text[at + 1..].split_once('}')?;
        is_name(name).then_some((&text[..at], name, rest))
    })
}

fn is_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Fills the blanks of one line, or names the first that has no value.
pub(crate) fn fill<'a>(
    mut text: &str,
    value: impl Fn(&str) -> Option<&'a str>,
) -> Result<String, String> {
    let mut filled = String::new();
    while let Some((before, name, rest)) = next_blank(text) {
        filled += before;
        filled += &one_line(value(name).ok_or(name)?);
        text = rest;
    }
    Ok(filled + text)
}

struct Line<'a> {
    condition: Option<&'a str>,
    style: Style,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn read(line: &'a str) -> Self {
        let conditional = line
            .strip_prefix("[if ")
            .and_then(|rest| rest.split_once(']'))
            .filter(|(name, _)| is_name(name));
        let (condition, line) =
            conditional.map_or((None, line), |(name, rest)| (Some(name), rest.trim_start()));
        let (style, text) = match line.split_once(' ') {
            Some(("#", text)) => (Style::Heading, text),
            Some(("-", text)) => (Style::Item, text),
            _ => (Style::Paragraph, line),
        };
        Self { condition, style, text }
    }

    fn blanks(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        std::iter::successors(next_blank(self.text), |(_, _, rest)| next_blank(rest))
            .map(|(_, name, _)| name)
    }
}

impl Wording {
    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty()).map(Line::read)
    }

    /// Its blanks and conditions, but for those in `standing`.
    pub(super) fn variables(&self, standing: &[&str]) -> BTreeSet<&str> {
        let names = self.lines().flat_map(|line| line.blanks().chain(line.condition));
        names.filter(|name| !standing.contains(name)).collect()
    }

    /// A blank with no value is added to `missing`, and left as a line to write on.
    pub(super) fn blocks(&self, values: &Values, missing: &mut BTreeSet<String>) -> Vec<Block> {
        let (mut blocks, marked) =
            (Vec::new(), self.language.is_right_to_left().then(|| values.left_to_right()));
        let values = marked.as_ref().unwrap_or(values);
        for line in
            self.lines().filter(|line| line.condition.is_none_or(|name| values.get(name).is_some()))
        {
            missing
                .extend(line.blanks().filter(|name| values.get(name).is_none()).map(String::from));
            let value = |name: &str| values.get(name).unwrap_or("________________");
            let texts = match next_blank(line.text) {
                Some(("", name, "")) => {
                    value(name).lines().map(one_line).filter(|text| !text.is_empty()).collect()
                }
                _ => Vec::from_iter(
                    fill(line.text, |name| Some(value(name))).map(|text| one_line(&text)),
                ),
            };
            blocks.extend(texts.into_iter().map(|text| Block { style: line.style, text }));
        }
        blocks
    }

    /// For a text or an email.
    pub(crate) fn paragraphs(&self, values: &Values) -> Vec<String> {
        self.blocks(values, &mut BTreeSet::new()).into_iter().map(|block| block.text).collect()
    }

    pub(crate) fn pick(wordings: &[Self], language: Language) -> Option<&Self> {
        wordings.iter().find(|wording| wording.language == language)
    }

    /// There is English, no language is there twice, and all have the same variables.
    pub(super) fn checked(
        wordings: Vec<Self>,
        standing: &[&str],
        field: &str,
    ) -> Result<Document<Vec<Self>>> {
        let mut problems = Problems::default();
        let tidy = |wording: Self| Self {
            title: problems.optional_text("title", wording.title.as_deref()),
            text: problems.bounded(field, &wording.text.replace("\r\n", "\n"), LONGEST),
            ..wording
        };
        let mut wordings: Vec<_> = wordings.into_iter().map(tidy).collect();
        wordings.sort_by_key(|wording| wording.language);
        if wordings.windows(2).any(|pair| pair[0].language == pair[1].language) {
            problems.invalid(field, "give each language once");
        }
        let Some(english) =
            Self::pick(&wordings, Language::En).map(|english| english.variables(standing))
        else {
            return Err(refuse(
                ErrorCode::Required,
                field,
                "give the English wording first; the others fall back on it",
            ));
        };
        for wording in wordings.iter().filter(|wording| wording.variables(standing) != english) {
            let differing = listed(wording.variables(standing).symmetric_difference(&english));
            problems.invalid(
                field,
                format!(
                    "every language has the same variables, but EN and {} differ in: {differing}",
                    wording.language
                ),
            );
        }
        problems.finish().map(|()| Document(wordings))
    }
}
