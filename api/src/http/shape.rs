//! Parsing a document, and refusing the shapes that would overwhelm the parser or the validator.

use almoner_core::prelude::ErrorCode;
use async_graphql::parser::types::{ExecutableDocument, Selection, SelectionSet};

use super::Rejection;

/// The parser recurses once per open bracket.
const MOST_BRACKETS: usize = 50;
/// Fragments that each spread the next twice grow exponentially, and validation expands them.
const MOST_SELECTIONS: usize = 10_000;
const MOST_NESTING: usize = 64;

fn over_limit(message: String) -> Rejection {
    Rejection { code: ErrorCode::LimitExceeded, ..Rejection::bad(message) }
}

pub(super) fn parse(query: &str) -> Result<ExecutableDocument, Rejection> {
    if deepest_bracket(query) > MOST_BRACKETS {
        return Err(over_limit(format!(
            "the query nests brackets more than {MOST_BRACKETS} deep; flatten it"
        )));
    }
    let document = async_graphql::parser::parse_query(query)
        .map_err(|cause| Rejection::bad(format!("{:.500}", cause.to_string())))?;
    let operations =
        document.operations.iter().map(|(_, operation)| &operation.node.selection_set.node);
    let mut sets = operations
        .chain(document.fragments.values().map(|fragment| &fragment.node.selection_set.node));
    let mut budget = MOST_SELECTIONS;
    match sets.try_for_each(|set| spend(&document, set, 0, &mut budget)) {
        Some(()) => Ok(document),
        None => Err(over_limit(format!(
            "with its fragments expanded the query has over {MOST_SELECTIONS} fields, or never ends; simplify it"
        ))),
    }
}

fn spend(
    document: &ExecutableDocument,
    set: &SelectionSet,
    depth: usize,
    budget: &mut usize,
) -> Option<()> {
    *budget = budget.checked_sub(set.items.len()).filter(|_| depth < MOST_NESTING)?;
    set.items.iter().try_for_each(|selection| {
        let inner = match &selection.node {
            Selection::Field(field) => Some(&field.node.selection_set),
            Selection::InlineFragment(fragment) => Some(&fragment.node.selection_set),
            Selection::FragmentSpread(spread) => document
                .fragments
                .get(&spread.node.fragment_name.node)
                .map(|fragment| &fragment.node.selection_set),
        };
        inner.map_or(Some(()), |inner| spend(document, &inner.node, depth + 1, budget))
    })
}

/// Brackets in strings and comments do not count.
fn deepest_bracket(query: &str) -> usize {
    let (mut rest, mut depth, mut deepest) = (query.as_bytes(), 0_usize, 0);
    while let [byte, tail @ ..] = rest {
        rest = match byte {
            b'"' if tail.starts_with(b"\"\"") => after(&tail[2..], b"\"\"\"", &[b"\\\"\"\""]),
            b'"' => after(tail, b"\"", &[b"\\\\", b"\\\""]),
            b'#' => {
                &tail[tail.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(tail.len())..]
            }
            _ => tail,
        };
        match byte {
            b'{' | b'[' | b'(' => depth += 1,
            b'}' | b']' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

/// What follows the first `end` that is not part of an escape.
fn after<'a>(mut text: &'a [u8], end: &[u8], escapes: &[&[u8]]) -> &'a [u8] {
    while !text.is_empty() && !text.starts_with(end) {
        text = &text[escapes
            .iter()
            .find(|escape| text.starts_with(escape))
            .map_or(1, |escape| escape.len())..];
    }
    text.strip_prefix(end).unwrap_or(text)
}
