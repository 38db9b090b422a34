//! Forms that another area makes by itself.

use super::*;
use crate::prelude::*;

pub struct Form<'a> {
    pub form_number: &'a str,
    pub program: Program,
    /// Someone who is not on the case, such as a provider. Otherwise it goes to the primary applicant.
    pub outsider: Option<PersonId>,
    pub record: Reference,
    pub values: Vec<(&'a str, String)>,
}

/// The caller has checked its permission, and locked the case.
pub async fn issue_form(tx: &Tx, case: &Case, form: Form<'_>) -> Result<CaseDocument> {
    let county = County::of(tx, case.county_id).await?;
    let template = Template::in_use(tx.db(), Some(county.id), form.form_number).await?;
    let values =
        form.values.into_iter().fold(Values::default(), |all, (name, value)| all.with(name, value));
    let letter = Letter {
        recipient: form.outsider,
        is_to_outsider: form.outsider.is_some(),
        ..Letter::new(template, form.program, values)
    };
    Draft { record: Some(form.record), is_automatic: true, ..Draft::new(letter) }
        .issue(tx, &county, case)
        .await
}
