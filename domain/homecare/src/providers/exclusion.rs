//! People who may not be providers, whether or not they have enrolled.

use almoner_casework::records::add;
use almoner_core::db::timeline::Timelines;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::events::{self, CaseEvent, CaseEventKind};
use almoner_registry::people::Person;

use super::{Provider, ProviderId, ProviderStatus, ProviderTerms};
use crate::assignments::{Assignment, assignment};

pub use Model as ProviderExclusion;

id!(ProviderExclusionId, "ProviderExclusion");

code_enum! {
    /// Why someone may not be a provider.
    pub enum ExclusionReason {
        /// They are on a federal or state exclusion list.
        Excluded,
        /// They are suspended from Medi-Cal.
        Suspended,
        /// They have a disqualifying conviction.
        Conviction,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "provider_exclusions")]
#[graphql(name = "ProviderExclusionFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ProviderExclusionId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Why.
    pub reason: ExclusionReason,
    /// Its first day.
    pub starts_on: Date,
    /// The first day after it, if that is known.
    pub reinstated_on: Option<Date>,
}

record!(ProviderExclusionId);
guarded!(ReadProviders, own: [PersonId], provider: person_id);

/// Someone who may not be enrolled, assigned or paid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, InputObject)]
pub struct ExcludeProviderInput {
    /// The person.
    pub person_id: PersonId,
    /// The county or office that records it. For a provider, it must be where they enrolled.
    pub organization_id: OrganizationId,
    /// Why.
    pub reason: ExclusionReason,
    /// Its first day.
    pub starts_on: Date,
    /// The first day after it. With this, a provider is eligible again by themselves.
    pub reinstated_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// The end of an exclusion that had none. The person may then enroll again.
#[derive(Clone, Debug, InputObject)]
pub struct EndExclusionInput {
    /// The exclusion.
    pub provider_exclusion_id: ProviderExclusionId,
    /// The first day after it. Its own first day withdraws it.
    pub reinstated_on: Date,
}

impl ProviderExclusion {
    pub(crate) fn days(&self) -> Days {
        Days::new(self.starts_on, self.reinstated_on.map(|day| day.plus_days(-1)))
    }
}

pub(crate) async fn of(db: &Connection, people: &[PersonId]) -> Result<Vec<ProviderExclusion>> {
    db.matching(unscoped::<ProviderExclusion>(), Column::PersonId, people).await
}

pub(super) fn refuse_if_excluded(
    exclusions: &[ProviderExclusion],
    person: PersonId,
    days: Days,
) -> Result<()> {
    let found = exclusions.iter().find(|it| it.person_id == person && it.days().overlaps(days));
    found.map_or(Ok(()), |it| {
        let until = it.reinstated_on.map_or("with no end".to_owned(), |day| format!("until {day}"));
        Err(refuse(
            ErrorCode::ProviderIneligible,
            "personId",
            format!("the person is excluded from {} {until}", it.starts_on),
        ))
    })
}

pub async fn exclude(tx: &Tx, input: ExcludeProviderInput) -> Result<ProviderExclusion> {
    let scope = tx.may(Permission::EditProviders)?;
    let ExcludeProviderInput {
        person_id, organization_id, reason, starts_on, reinstated_on, ..
    } = input;
    scope.get::<Person>(tx.db(), person_id, "personId").await?;
    Counties::load(tx.db()).await?.within(scope, organization_id, "organizationId")?;
    if reinstated_on.is_some_and(|day| day <= starts_on) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "reinstatedOn",
            format!("give a day after {starts_on}"),
        ));
    }
    tx.lock::<Provider>(&[ProviderId::of(person_id)]).await?;
    tx.lock::<Person>(&[person_id]).await?;
    let exclusion = ProviderExclusion {
        id: tx.next_id::<ProviderExclusion>().await?,
        organization_id,
        person_id,
        reason,
        starts_on,
        reinstated_on,
    };
    if let Some(provider) = super::find(tx.db(), person_id).await? {
        provider.check_home(scope, "personId")?;
        stop(tx, &provider, exclusion.days()).await?;
    }
    add(tx, "excludeProvider", exclusion).await
}

/// Stops a provider's pay, and tells every county that they work in.
async fn stop(tx: &Tx, provider: &Provider, days: Days) -> Result<()> {
    let mut terms = Timelines::<ProviderTerms>::load(tx.db(), &[provider.id]).await?;
    terms.amend(tx, "excludeProvider", provider, (provider.id, days), |terms| {
        terms.status = ProviderStatus::Ineligible
    });
    terms.save(tx).await?;
    alert_cases(tx, provider, days).await
}

pub(super) async fn alert_cases(tx: &Tx, provider: &Provider, days: Days) -> Result<()> {
    let theirs = unscoped::<Assignment>()
        .filter(assignment::Column::ProviderId.eq(provider.id))
        .all(tx.db())
        .await?;
    let note = format!(
        "Provider {} cannot be paid from {}. Help the recipient find another.",
        provider.number, days.first
    );
    let alert = |it: &Assignment| {
        CaseEvent::new(
            CaseEventKind::ProviderIneligible,
            it.organization_id,
            it.recipient_id,
            days.first,
            &note,
        )
    };
    let alerts = theirs.iter().filter(|it| it.days().overlaps(days)).map(alert).collect();
    events::raise(tx, alerts).await
}

pub async fn end(tx: &Tx, input: EndExclusionInput) -> Result<ProviderExclusion> {
    let before: ProviderExclusion = tx
        .edit(
            tx.may(Permission::EditProviders)?,
            input.provider_exclusion_id,
            "providerExclusionId",
        )
        .await?;
    if let Some(day) = before.reinstated_on {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "providerExclusionId",
            format!("it already ends before {day}"),
        ));
    }
    if input.reinstated_on < before.starts_on {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "reinstatedOn",
            format!("it starts on {}; give that day or later", before.starts_on),
        ));
    }
    tx.change(
        "endExclusion",
        &before,
        ProviderExclusion { reinstated_on: Some(input.reinstated_on), ..before.clone() },
    )
    .await
}
