//! The steps that make someone a provider, or make them one again.

use almoner_casework::records::{add, day_so_far};
use almoner_core::db::timeline::Timelines;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::events::{self, CaseEvent, CaseEventKind};
use almoner_registry::people::{Person, SsnStatus};

use super::{EnrollProviderInput, Provider, ProviderId, ProviderStatus, ProviderTerms, exclusion};

pub use Model as ProviderEnrollment;

id!(ProviderEnrollmentId, "ProviderEnrollment");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "provider_enrollments")]
#[graphql(name = "ProviderEnrollmentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ProviderEnrollmentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// When it was begun.
    pub started_on: Date,
    /// When they signed the enrollment form, SOC 426.
    pub form_signed_on: Option<Date>,
    /// When they attended orientation.
    pub oriented_on: Option<Date>,
    /// When they signed the agreement, SOC 846.
    pub agreement_signed_on: Option<Date>,
    /// When their background check cleared.
    pub background_cleared_on: Option<Date>,
    /// The first day on which they could be paid. Null while it is pending.
    pub eligible_on: Option<Date>,
}

record!(ProviderEnrollmentId);
guarded!(ReadProviders, own: [PersonId], provider: person_id);

/// The steps that someone has taken to enroll. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct RecordEnrollmentStepsInput {
    /// The person. An enrollment is begun if they have none pending here.
    pub person_id: PersonId,
    /// The county or office that is enrolling them.
    pub organization_id: OrganizationId,
    /// When they signed the enrollment form, SOC 426.
    pub form_signed_on: Option<Date>,
    /// When they attended orientation.
    pub oriented_on: Option<Date>,
    /// When they signed the agreement, SOC 846.
    pub agreement_signed_on: Option<Date>,
    /// When their background check cleared.
    pub background_cleared_on: Option<Date>,
}

/// An enrollment whose steps are all taken, and whose SSN is verified.
#[derive(Clone, Debug, InputObject)]
pub struct CompleteEnrollmentInput {
    /// The enrollment.
    pub provider_enrollment_id: ProviderEnrollmentId,
    /// The first day on which they can be paid: that of the last step or later. Today by default.
    pub eligible_on: Option<Date>,
    /// Whether they have signed the travel agreement, SOC 2255.
    #[graphql(default)]
    pub travel_agreement: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record_steps(
    tx: &Tx,
    input: RecordEnrollmentStepsInput,
) -> Result<ProviderEnrollment> {
    let (scope, organization_id) = (tx.may(Permission::EditProviders)?, input.organization_id);
    let person: Person = tx.edit(scope, input.person_id, "personId").await?;
    Counties::load(tx.db()).await?.within(scope, organization_id, "organizationId")?;
    let pending = unscoped::<ProviderEnrollment>()
        .filter(Column::PersonId.eq(person.id))
        .filter(Column::OrganizationId.eq(organization_id))
        .filter(Column::EligibleOn.is_null());
    let before = pending.one(tx.db()).await?;

    let mut problems = Problems::default();
    let mut step = |field, given: Option<Date>, known: fn(&ProviderEnrollment) -> Option<Date>| {
        given
            .map(|day| day_so_far(&mut problems, field, Some(day), tx.today()))
            .or(before.as_ref().and_then(known))
    };
    let after = ProviderEnrollment {
        id: before.as_ref().map(Record::id).unwrap_or_default(),
        organization_id,
        person_id: person.id,
        started_on: before.as_ref().map_or(tx.today(), |it| it.started_on),
        form_signed_on: step("formSignedOn", input.form_signed_on, |it| it.form_signed_on),
        oriented_on: step("orientedOn", input.oriented_on, |it| it.oriented_on),
        agreement_signed_on: step("agreementSignedOn", input.agreement_signed_on, |it| {
            it.agreement_signed_on
        }),
        background_cleared_on: step("backgroundClearedOn", input.background_cleared_on, |it| {
            it.background_cleared_on
        }),
        eligible_on: None,
    };
    problems.finish()?;
    match before {
        Some(before) => tx.change("recordEnrollmentSteps", &before, after).await,
        None => {
            add(
                tx,
                "recordEnrollmentSteps",
                ProviderEnrollment { id: tx.next_id::<ProviderEnrollment>().await?, ..after },
            )
            .await
        }
    }
}

pub async fn complete(tx: &Tx, input: CompleteEnrollmentInput) -> Result<Provider> {
    let scope = tx.may(Permission::EditProviders)?;
    let seen: ProviderEnrollment =
        scope.get(tx.db(), input.provider_enrollment_id, "providerEnrollmentId").await?;
    tx.lock::<Provider>(&[ProviderId::of(seen.person_id)]).await?;
    let person: Person = tx.edit(scope, seen.person_id, "providerEnrollmentId").await?;
    let before: ProviderEnrollment = scope.get(tx.db(), seen.id, "providerEnrollmentId").await?;
    let eligible_on = input.eligible_on.unwrap_or(tx.today());
    before.check(&person, eligible_on)?;
    exclusion::refuse_if_excluded(
        &exclusion::of(tx.db(), &[person.id]).await?,
        person.id,
        Days::new(eligible_on, None),
    )?;

    let provider = match super::find(tx.db(), person.id).await? {
        Some(provider) => restore(tx, provider, eligible_on, input.travel_agreement).await?,
        None => {
            let new = EnrollProviderInput {
                person_id: person.id,
                organization_id: before.organization_id,
                provider_number: None,
                enrolled_on: eligible_on,
                travel_agreement: input.travel_agreement,
                idempotency_key: None,
            };
            super::service::add_to_roll(tx, &person, new).await?
        }
    };
    tx.change(
        "completeEnrollment",
        &before,
        ProviderEnrollment { eligible_on: Some(eligible_on), ..before.clone() },
    )
    .await?;
    let note = format!("Provider {} is eligible from {eligible_on}.", provider.number);
    events::raise(
        tx,
        vec![CaseEvent::new(
            CaseEventKind::EnrollmentChanged,
            before.organization_id,
            person.id,
            eligible_on,
            note,
        )],
    )
    .await?;
    Ok(provider)
}

impl ProviderEnrollment {
    fn check(&self, person: &Person, eligible_on: Date) -> Result<()> {
        if self.eligible_on.is_some() {
            return Err(refuse(
                ErrorCode::InvalidTransition,
                "providerEnrollmentId",
                "this enrollment is already complete",
            ));
        }
        let mut problems = Problems::default();
        let steps = [
            ("the enrollment form, SOC 426,", self.form_signed_on),
            ("orientation", self.oriented_on),
            ("the agreement, SOC 846,", self.agreement_signed_on),
            ("the background check", self.background_cleared_on),
        ];
        for (step, taken_on) in steps {
            match taken_on {
                None => problems.add(
                    ErrorCode::EnrollmentIncomplete,
                    "providerEnrollmentId",
                    format!("{step} is not recorded; add it with recordEnrollmentSteps"),
                ),
                Some(day) if day > eligible_on => problems.invalid(
                    "eligibleOn",
                    format!("{step} is dated {day}; give that day or later"),
                ),
                Some(_) => {}
            }
        }
        if person.ssn_status != Some(SsnStatus::Verified) {
            problems.add(
                ErrorCode::EnrollmentIncomplete,
                "providerEnrollmentId",
                "the SSN is not verified; record its check with recordSsnCheck",
            );
        }
        problems.finish()
    }
}

/// A suspension that has an end runs its course. Only one with no end is lifted by enrolling again.
async fn restore(
    tx: &Tx,
    provider: Provider,
    day: Date,
    travel_agreement: bool,
) -> Result<Provider> {
    provider.check_home(tx.may(Permission::EditProviders)?, "providerEnrollmentId")?;
    let mut terms = Timelines::<ProviderTerms>::load(tx.db(), &[provider.id]).await?;
    match terms
        .on(provider.id, day)
        .filter(|it| it.status == ProviderStatus::Ineligible)
        .map(|it| it.ends_on)
    {
        None => {
            return Err(refuse(
                ErrorCode::AlreadyExists,
                "providerEnrollmentId",
                format!(
                    "the person is already provider {}, and is not ineligible on {day}",
                    provider.number
                ),
            ));
        }
        Some(Some(last)) => {
            return Err(refuse(
                ErrorCode::ProviderIneligible,
                "eligibleOn",
                format!("the provider is suspended through {last}; give a later day"),
            ));
        }
        Some(None) => {}
    }
    terms.amend(
        tx,
        "completeEnrollment",
        &provider,
        (provider.id, Days::new(day, None)),
        |terms| {
            terms.status = ProviderStatus::Eligible;
            terms.travel_agreement |= travel_agreement;
        },
    );
    terms.save(tx).await.map(|()| provider)
}
