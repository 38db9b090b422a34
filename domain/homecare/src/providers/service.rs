use almoner_core::db::only;
use almoner_core::db::timeline::Timelines;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_payments::bank_accounts::{self, AccountDetails, BankAccount, NewAccount};
use almoner_registry::cases::free_number;
use almoner_registry::people::Person;

use super::provider::Column;
use super::{NewProvider, Provider, ProviderId, ProviderStatus, ProviderTerms, Roll, exclusion};

/// A person who has finished enrolling as a provider.
#[derive(Clone, Debug, InputObject)]
pub struct EnrollProviderInput {
    /// The person. They need an SSN.
    pub person_id: PersonId,
    /// The county or office that enrolled them.
    pub organization_id: OrganizationId,
    /// Nine digits. A free number is chosen by default.
    pub provider_number: Option<String>,
    /// The first day on which they can be paid.
    pub enrolled_on: Date,
    /// Whether they have signed the travel agreement, SOC 2255.
    #[graphql(default)]
    pub travel_agreement: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A change to a provider's terms over a run of days. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ChangeProviderTermsInput {
    /// The provider.
    pub provider_id: ProviderId,
    /// The first day of the change.
    pub starts_on: Date,
    /// Its last day, if it has one.
    pub ends_on: Option<Date>,
    /// Whether they can be paid. It needs `ENTER_DECISIONS`; others use `excludeProvider`.
    pub status: Option<ProviderStatus>,
    /// Whether they have signed the travel agreement.
    pub travel_agreement: Option<bool>,
    /// Whether they hold an overtime exemption.
    pub overtime_exemption: Option<bool>,
    /// Whether their timesheets are held for review.
    pub under_review: Option<bool>,
}

/// A provider's account for direct deposit, in place of any that they have.
#[derive(Clone, InputObject)]
pub struct AddBankAccountInput {
    /// The provider.
    pub provider_id: ProviderId,
    #[graphql(flatten)]
    pub details: AccountDetails,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn enroll(tx: &Tx, input: EnrollProviderInput) -> Result<Provider> {
    let scope = tx.may(Permission::EnterDecisions)?;
    let person: Person = tx.edit(scope, input.person_id, "personId").await?;
    Counties::load(tx.db()).await?.within(scope, input.organization_id, "organizationId")?;
    add_to_roll(tx, &person, input).await
}

pub(super) async fn find(db: &Connection, person: PersonId) -> Result<Option<Provider>> {
    Ok(unscoped::<Provider>().filter(Column::Id.eq(person)).one(db).await?)
}

pub(super) async fn add_to_roll(
    tx: &Tx,
    person: &Person,
    input: EnrollProviderInput,
) -> Result<Provider> {
    let number = match input.provider_number {
        Some(number) => number,
        None => free_number::<Provider>(tx, Column::Number, 100_000_000 + person.id.0).await?,
    };
    let mut roll = Roll::load(tx.db(), &[person.id], std::slice::from_ref(&number)).await?;
    let EnrollProviderInput { organization_id, enrolled_on, travel_agreement, .. } = input;
    let new = NewProvider { person, organization_id, number, enrolled_on, travel_agreement };
    if roll.has(&new) {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "personId",
            "the person is already enrolled under this number",
        ));
    }
    roll.check(&new)?;
    let provider = roll.add(tx, new);
    roll.save(tx).await?;
    Ok(provider)
}

pub async fn change_terms(tx: &Tx, input: ChangeProviderTermsInput) -> Result<Provider> {
    let provider: Provider =
        tx.edit(tx.may(Permission::EditProviders)?, input.provider_id, "providerId").await?;
    if input.status.is_some() {
        provider.check_home(tx.may(Permission::EnterDecisions)?, "status")?;
    }
    let days = Days::checked(input.starts_on, input.ends_on)?;
    if days.last < provider.enrolled_on {
        let message =
            format!("the provider enrolled on {}; give later dates", provider.enrolled_on);
        return Err(refuse(ErrorCode::InvalidInput, "endsOn", message));
    }
    match input.status {
        Some(ProviderStatus::Eligible) => {
            let person = provider.id.person();
            exclusion::refuse_if_excluded(&exclusion::of(tx.db(), &[person]).await?, person, days)?;
        }
        Some(ProviderStatus::Ineligible) => exclusion::alert_cases(tx, &provider, days).await?,
        None => {}
    }
    let mut terms = Timelines::<ProviderTerms>::load(tx.db(), &[provider.id]).await?;
    terms.amend(tx, "changeProviderTerms", &provider, (provider.id, days), |terms| {
        terms.status = input.status.unwrap_or(terms.status);
        terms.travel_agreement = input.travel_agreement.unwrap_or(terms.travel_agreement);
        terms.overtime_exemption = input.overtime_exemption.unwrap_or(terms.overtime_exemption);
        terms.under_review = input.under_review.unwrap_or(terms.under_review);
    });
    terms.save(tx).await?;
    Ok(provider)
}

pub async fn add_bank_account(tx: &Tx, input: AddBankAccountInput) -> Result<BankAccount> {
    let provider: Provider =
        tx.edit(tx.may(Permission::EditPaySettings)?, input.provider_id, "providerId").await?;
    provider.check_home(tx.may(Permission::EditPaySettings)?, "providerId")?;
    only(bank_accounts::add_all(tx, vec![provider.account(input.details, false)]).await?)
}

impl Provider {
    /// Any county that a provider works in can see them. Where their pay goes, and whether they
    /// are paid at all, is for the provider and the county that enrolled them.
    pub(crate) fn check_home(&self, scope: &Scope, field: &str) -> Result<()> {
        match scope.covers(self.organization_id) || scope.person() == Some(self.id.person()) {
            true => Ok(()),
            false => Err(refuse(
                ErrorCode::Forbidden,
                field,
                "only the county that enrolled this provider can change this; ask them",
            )),
        }
    }

    pub(crate) fn account(&self, details: AccountDetails, proved: bool) -> NewAccount {
        let (person_id, payee_number) = (self.id.person(), self.number.clone());
        NewAccount {
            person_id,
            organization_id: self.organization_id,
            payee_number,
            details,
            proved,
        }
    }
}
