//! One column of a loaded layout. It becomes expressions, never SQL text.

use almoner_core::prelude::{Deserialize, Serialize, SimpleObject};
use datafusion::arrow::datatypes::DataType;
use datafusion::common::ScalarValue;
use datafusion::functions::expr_fn::{character_length, coalesce, to_char, upper};
use datafusion::logical_expr::expr::Case;
use datafusion::prelude::{Expr, cast, ident, lit};

use crate::output::Heading;
use crate::reports::Severity;
use crate::reports::checks::Test;

const USUAL_WIDTH: u16 = 12;

/// What to write in place of one of Almoner's values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct CodeMapping {
    /// Almoner's value. Case does not matter.
    pub from: String,
    /// The layout's.
    pub to: String,
}

/// One column of a layout.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct LayoutColumn {
    /// Its name in a data file.
    pub code: String,
    /// Its heading in a file for reading. By default its code.
    pub name: Option<String>,
    /// What it holds.
    pub description: Option<String>,
    /// The computed element that fills it. Null if Almoner has none for it.
    pub element: Option<String>,
    /// How a date is written, like `MM/DD/YYYY`.
    pub date_format: Option<String>,
    /// The values to replace.
    pub codes: Vec<CodeMapping>,
    /// What to write in place of a blank.
    pub if_blank: Option<String>,
    /// The most characters that it may have. A longer value is an error, and is not cut.
    pub length: Option<i32>,
    /// Whether a blank is a warning.
    pub is_required: bool,
    /// The only values that it may have. If empty, those of `codes`, or else any.
    pub allowed_values: Vec<String>,
}

/// `MM/DD/YYYY` as `%m/%d/%Y`. None if it has anything but those parts and separators.
pub(super) fn date_pattern(format: &str) -> Option<String> {
    let (mut rest, mut pattern) = (format, String::new());
    let parts = [
        ("YYYY", "%Y"),
        ("CCYY", "%Y"),
        ("YY", "%y"),
        ("MM", "%m"),
        ("DD", "%d"),
        ("/", "/"),
        ("-", "-"),
    ];
    while !rest.is_empty() {
        let (part, written) = parts.iter().find(|(part, _)| rest.starts_with(part))?;
        (rest, pattern) = (&rest[part.len()..], pattern + written);
    }
    Some(pattern)
}

impl LayoutColumn {
    fn is_rewritten(&self) -> bool {
        self.date_format.is_some() || !self.codes.is_empty() || self.if_blank.is_some()
    }

    pub(super) fn heading(&self, built_in: &[Heading]) -> Heading {
        let same = built_in.iter().find(|heading| Some(&heading.column) == self.element.as_ref());
        Heading {
            column: self.code.clone(),
            heading: self.name.as_ref().unwrap_or(&self.code).clone(),
            width: same.map_or(USUAL_WIDTH, |heading| heading.width),
            total: same.is_some_and(|heading| heading.total) && !self.is_rewritten(),
        }
    }

    pub(super) fn value(&self) -> Expr {
        let mut value = self.element.as_ref().map_or(lit(ScalarValue::Utf8(None)), ident);
        if let Some(pattern) = self.date_format.as_deref().and_then(date_pattern) {
            value = to_char(value, lit(pattern));
        }
        if self.is_rewritten() {
            value = cast(value, DataType::Utf8);
        }
        if !self.codes.is_empty() {
            let arm = |code: &CodeMapping| {
                (Box::new(lit(code.from.to_uppercase())), Box::new(lit(&code.to)))
            };
            let arms = self.codes.iter().map(arm).collect();
            value = Expr::Case(Case::new(
                Some(Box::new(upper(value.clone()))),
                arms,
                Some(Box::new(value)),
            ));
        }
        if let Some(filler) = &self.if_blank {
            value = coalesce(vec![value, lit(filler)]);
        }
        value
    }

    pub(in crate::reports) fn tests(&self) -> Vec<Test> {
        let (code, text) = (&self.code, cast(self.value(), DataType::Utf8));
        let test =
            |description, severity, fails| Test { description, severity, over: "report", fails };
        let mut tests = Vec::new();
        if self.is_required {
            tests.push(test(
                format!("{code} is filled in"),
                Severity::Warning,
                text.clone().is_null(),
            ));
        }
        if let Some(length) = self.length {
            let fails = character_length(text.clone()).gt(lit(length));
            tests.push(test(
                format!("{code} has at most {length} characters"),
                Severity::Error,
                fails,
            ));
        }
        let allowed: Vec<_> = match (self.allowed_values.as_slice(), self.codes.as_slice()) {
            ([], []) => return tests,
            ([], codes) => {
                codes.iter().map(|code| &code.to).chain(&self.if_blank).map(lit).collect()
            }
            (allowed, _) => allowed.iter().map(lit).collect(),
        };
        tests.push(test(
            format!("{code} is one of the layout's values"),
            Severity::Error,
            text.in_list(allowed, true),
        ));
        tests
    }
}
