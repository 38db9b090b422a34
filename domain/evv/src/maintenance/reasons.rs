use almoner_core::accounts::User;
use almoner_core::prelude::*;

use crate::texas::Maintainer;
use crate::visits::{OVERNIGHT, Visit, VisitReason, reason_options};

const MOST_REASONS: usize = 10;
const LONGEST_TEXT: usize = 500;

/// A reason to add to a visit.
#[derive(Clone, Debug, InputObject)]
pub struct ReasonInput {
    /// A code from `reasonOptions`, like `210 A`.
    pub code: String,
    /// Free text, in at most 500 characters. Some codes need it.
    pub comment: Option<String>,
}

/// Blank counts as absent.
pub(super) fn free_text(
    problems: &mut Problems,
    field: &str,
    text: Option<&str>,
) -> Option<String> {
    let text = text.map(str::trim).filter(|text| !text.is_empty())?;
    if text.chars().count() > LONGEST_TEXT {
        problems.invalid(field, format!("shorten this to {LONGEST_TEXT} characters"));
    }
    Some(text.replace('\0', ""))
}

pub(super) fn add(
    visit: &mut Visit,
    given: &[ReasonInput],
    policy: &Policy,
    problems: &mut Problems,
) -> Result<()> {
    let options = reason_options(policy, visit.service_date, None)?;
    let plain = |code: &str| code.replace([' ', '-'], "").to_uppercase();
    for ReasonInput { code, comment } in given {
        let comment = free_text(problems, "reasons", comment.as_deref());
        match options.iter().find(|option| plain(&option.code) == plain(code)) {
            None => problems.invalid(
                "reasons",
                format!("there is no reason code {code:?} for this date; reasonOptions lists them"),
            ),
            Some(option) if option.number == OVERNIGHT => {
                problems.invalid("reasons", "only the system gives reason 000")
            }
            Some(option) if option.needs_comment && comment.is_none() => {
                problems.add(
                    ErrorCode::Required,
                    "reasons",
                    format!("reason {} needs a comment", option.code),
                );
            }
            Some(option) => visit.reasons.push(VisitReason {
                number: option.number.clone(),
                description: option.description.clone(),
                comment,
            }),
        }
    }
    if visit.reasons.len() > MOST_REASONS {
        problems.add(
            ErrorCode::LimitExceeded,
            "reasons",
            format!("a visit holds at most {MOST_REASONS} reasons; cancel it and enter it anew"),
        );
    }
    Ok(())
}

pub(super) fn needed(problems: &mut Problems) {
    problems.add(
        ErrorCode::ReasonRequired,
        "reasons",
        "give at least one new reason code; reasonOptions lists them",
    );
}

pub(super) async fn maintainer(tx: &Tx) -> Result<Maintainer> {
    let user = unscoped::<User>()
        .filter(User::id_column().is_in(tx.actor().user_id()))
        .one(tx.db())
        .await?;
    let name = user.map_or(tx.actor().name().to_owned(), |user| user.display_name);
    let (first, last) = name.rsplit_once(' ').unwrap_or((&name, &name));
    Ok(Maintainer {
        id: tx.actor().name().to_owned(),
        first_name: first.into(),
        last_name: last.into(),
    })
}
