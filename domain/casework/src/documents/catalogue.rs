//! The wording that a county has, and adding to it one language at a time.

use super::wording::STANDING;
use super::*;
use crate::prelude::*;

/// One language of one template or fragment. For a county, a statewide one is first copied, and
/// stays as it is for the others.
#[derive(Clone, Debug, InputObject)]
pub struct RecordWordingInput {
    /// The county. Without one the statewide wording changes.
    pub county_id: Option<OrganizationId>,
    /// A template's form number, or a fragment's code.
    pub code: String,
    /// For a template, its revision. A new one starts with no wording, so give its English first.
    pub revision: Option<String>,
    /// The language.
    pub language: Language,
    /// A template's title in that language, or an email's subject.
    pub title: Option<String>,
    /// What it says.
    pub text: String,
}

pub(super) fn code(text: &str) -> String {
    one_line(text).to_uppercase()
}

pub(super) fn statewide_or_shared(scope: &Scope, county: impl ColumnTrait) -> Condition {
    let shared = crate::county::shared_with_offices(scope, county);
    if scope.reach().is_empty() { shared } else { shared.add(county.is_null()) }
}

/// Checks the right to change a county's wording, or the state's.
pub(super) async fn owner(tx: &Tx, county: Option<OrganizationId>) -> Result<()> {
    match county {
        Some(id) => County::require(tx.db(), tx.may(Permission::ConfigureCasework)?, id).await?,
        None => drop(tx.actor().may_statewide(Permission::ConfigureCasework)?),
    }
    tx.take_turn("wording").await
}

/// Starter wording whose variables no longer match makes way.
fn merged(known: &[Wording], new: Wording, standing: &[&str]) -> Document<Vec<Wording>> {
    let is_outdated = |old: &Wording| {
        new.language == Language::En
            && old.is_starter
            && old.variables(standing) != new.variables(standing)
    };
    let mut kept: Vec<_> = known
        .iter()
        .filter(|old| old.language != new.language && !is_outdated(old))
        .cloned()
        .collect();
    kept.push(new);
    Document(kept)
}

pub async fn record_wording(tx: &Tx, input: RecordWordingInput) -> Result<Saved<Reference>> {
    let RecordWordingInput {
        county_id: organization_id,
        code: named,
        revision,
        language,
        title,
        text,
    } = input;
    owner(tx, organization_id).await?;
    let new = Wording { language, title, text, is_starter: false };
    let revisions = Template::revisions(tx.db(), organization_id, Some(&named)).await?;
    if let Some(latest) = revisions.last() {
        let revision = revision.map_or_else(|| latest.revision.clone(), |revision| code(&revision));
        let known = revisions.iter().rfind(|known| known.revision == revision);
        // A county's copy becomes the one that it uses.
        if known
            .is_some_and(|known| known.id != latest.id && known.organization_id != organization_id)
        {
            let message =
                format!("the county uses revision {}; give that, or a new one", latest.revision);
            return Err(refuse(ErrorCode::InvalidInput, "revision", message));
        }
        let had: &[Wording] = known.map_or(&[], |known| &known.wordings);
        let wordings = merged(had, new, STANDING);
        let saved =
            Template { organization_id, revision, wordings, ..known.unwrap_or(latest).clone() }
                .save(tx)
                .await?;
        return Ok(for_language(saved, had, language));
    }
    let versions = Fragment::versions(tx.db(), organization_id, Some(&named)).await?;
    let in_force = versions.iter().rfind(|version| version.days().contains(tx.today()));
    let Some(latest) = in_force.or(versions.last()).cloned() else {
        let message = format!(
            "no template or fragment is {named:.40?}; add it with recordTemplate or recordFragment"
        );
        return Err(refuse(ErrorCode::TemplateNotAvailable, "code", message));
    };
    let wordings = merged(&latest.wordings, new, latest.standing());
    let saved = Fragment { organization_id, wordings, ..latest.clone() }.save(tx).await?;
    Ok(for_language(saved, &latest.wordings, language))
}

/// A new language counts as added, though its form was there.
fn for_language<R: Record>(
    saved: Saved<R>,
    had: &[Wording],
    language: Language,
) -> Saved<Reference> {
    let outcome = Wording::pick(had, language).map_or(Outcome::Added, |_| saved.outcome);
    Saved { record: saved.record.id().reference(), outcome }
}

/// The revision of each form that a county uses.
pub async fn templates(db: &Connection, county: &County) -> Result<Vec<Template>> {
    let all = Template::revisions(db, Some(county.id), None).await?;
    Ok(all
        .chunk_by(|a, b| a.form_number == b.form_number)
        .filter_map(|revisions| revisions.last().cloned())
        .collect())
}

/// The version of each fragment that serves a day.
pub async fn fragments(db: &Connection, county: &County, day: Date) -> Result<Vec<Fragment>> {
    let mut all = Fragment::versions(db, Some(county.id), None).await?;
    all.retain(|fragment| fragment.days().contains(day));
    Ok(all
        .chunk_by(|a, b| a.code == b.code)
        .filter_map(|versions| versions.last().cloned())
        .collect())
}

/// The form numbers and fragment codes that would send a document back to English.
pub async fn missing_wording(
    db: &Connection,
    county: &County,
    language: Language,
) -> Result<Vec<String>> {
    let templates = templates(db, county)
        .await?
        .into_iter()
        .map(|template| (template.form_number, template.wordings));
    let fragments = fragments(db, county, county.today)
        .await?
        .into_iter()
        .filter(|it| it.part != FragmentPart::Outreach);
    let all = templates.chain(fragments.map(|fragment| (fragment.code, fragment.wordings)));
    Ok(all
        .filter(|(_, wordings)| Wording::pick(wordings, language).is_none())
        .map(|(code, _)| code)
        .collect())
}
