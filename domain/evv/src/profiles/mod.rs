//! Who gives, gets and pays for an agency's care, and what is authorized and scheduled.
//!
//! An agency, payer or employer shares its key with its organization, and a member with their person.

pub mod agency;
pub mod attendant;
pub mod authorization;
pub mod bill_code;
mod eligibility;
pub mod employer;
pub mod member;
pub mod payer;
pub mod phone_listing;
pub mod schedule;
mod state_numbers;

use almoner_core::organizations::{self, Organization, OrganizationKind};
use almoner_core::prelude::*;
use almoner_registry::people::{Person, PersonDetails, Register};

pub use agency::{Agency, AgencyId, RecordAgencyInput};
pub use attendant::{Attendant, AttendantId, Discipline, RecordAttendantInput};
pub use authorization::{
    RecordServiceAuthorizationInput, ServiceAuthorization, ServiceAuthorizationId,
};
pub use bill_code::{BillCode, BillCodeId, RecordBillCodeInput};
pub use eligibility::{Eligibility, RecordEligibilityInput};
pub use employer::{Employer, EmployerId, RecordEmployerInput};
pub use member::{Member, MemberId, RecordMemberInput};
pub use payer::{Payer, PayerId, RecordPayerInput};
pub use phone_listing::{PhoneListing, RecordPhoneListingInput};
pub use schedule::{RecordScheduleInput, Schedule, ScheduleId, ScheduleKind};
pub use state_numbers::{RecordStateNumberInput, StateNumber, StateNumberKind, StateService};

use crate::policy::{EVV_STATE, EVV_TIME_ZONE};

/// An input that adds a profile, or corrects the one with its natural key.
#[async_trait::async_trait]
pub trait Profile: Send + Sized {
    type Record: Send;

    async fn save(self, tx: &Tx) -> Result<Saved<Self::Record>>;
}

pub async fn record<P: Profile>(tx: &Tx, input: P) -> Result<P::Record> {
    Ok(input.save(tx).await?.record)
}

/// Declares the key of a record that shares it with an organization.
macro_rules! organization_key {
    ($name:ident, $kind:literal) => {
        id!($name, $kind);

        impl $name {
            pub fn organization(self) -> OrganizationId {
                OrganizationId(self.0)
            }
        }
    };
}
use organization_key;

/// Guards a `Model` that its agency, its payer and its consumer employer all see.
macro_rules! shared {
    ($read:ident, own: [$($own:ident),*] $(, $party:ident: $field:ident)*) => {
        impl Guarded for Model {
            const READ: Permission = Permission::$read;

            fn within(scope: &Scope) -> Condition {
                scope
                    .condition(Column::OrganizationId, &[$(Column::$own),*])
                    .add(scope.reach().condition(Column::PayerId))
                    .add(scope.reach().condition(Column::EmployerId))
            }

            #[allow(clippy::needless_update)]
            fn parties(&self) -> Parties {
                Parties {
                    organization: Some(self.organization_id),
                    $($party: self.$field.into(),)*
                    ..Parties::default()
                }
            }
        }
    };
}
pub(crate) use shared;

/// Rows whose `key` is in a column of the rows of `R` that the scope reaches.
fn named_by<R: Guarded>(
    scope: &Scope,
    key: impl ColumnTrait,
    column: impl ColumnTrait,
) -> sea_orm::sea_query::Expr {
    key.in_subquery(scope.select::<R>().select_only().column(column).into_query())
}

/// Locks an agency that a scope covers, as against one that it merely sees.
pub async fn own_agency(tx: &Tx, scope: &Scope, id: AgencyId) -> Result<Agency> {
    match scope.covers(id.organization()) {
        true => tx.edit(scope, id, "agencyId").await,
        false => Err(not_found("agencyId", "agency")),
    }
}

/// An agency's or payer's organization, under the state, which is added the first time.
async fn under_the_state(
    tx: &Tx,
    kind: OrganizationKind,
    code: &str,
    name: &str,
) -> Result<Organization> {
    let (policy, today) = (tx.policy().await?, tx.today());
    let (state, zone) =
        (policy.get(&EVV_STATE, today)?.value, policy.get(&EVV_TIME_ZONE, today)?.value);
    let state =
        organizations::ensure(tx, None, OrganizationKind::State, &state, &state, zone).await?;
    organizations::ensure(tx, Some(state.id), kind, code, name, zone).await
}

/// Adds a person, or corrects the name and birth date of one.
pub(crate) async fn save_person(
    tx: &Tx,
    known: Option<PersonId>,
    agency: AgencyId,
    details: PersonDetails,
) -> Result<Saved<Person>> {
    let (mut register, before) = (
        Register::default(),
        match known {
            Some(id) => {
                tx.lock::<Person>(&[id]).await?;
                unscoped::<Person>().filter(Person::id_column().eq(id)).one(tx.db()).await?
            }
            None => None,
        },
    );
    let record = match &before {
        Some(before) => register.revise(tx, before, &details)?,
        None => register.draft_named(
            tx,
            tx.next_id::<Person>().await?,
            agency.organization(),
            &details,
        )?,
    };
    let outcome = register.accept(tx, before.as_ref(), &record);
    register.save(tx).await?;
    Ok(Saved { record, outcome })
}

/// An ID that no other installation's file is likely to hold.
pub(crate) fn generated(now: Instant, key: i64) -> String {
    format!("{}-{key}", now.0.format("%y%m%d%H%M"))
}

/// Checks of text that must fit a field of the state's file.
pub(crate) trait Fits {
    fn up_to(&mut self, field: &str, text: &str, longest: usize) -> String;
    fn maybe(&mut self, field: &str, text: &Option<String>, longest: usize) -> Option<String>;
    fn digits(&mut self, field: &str, text: &str, length: usize) -> String;
}

impl Fits for Problems {
    fn up_to(&mut self, field: &str, text: &str, longest: usize) -> String {
        if text.trim().chars().count() > longest {
            self.invalid(field, format!("shorten this to {longest} characters"));
            return text.to_owned();
        }
        if text.contains('|') {
            self.invalid(field, "remove the |, which separates the fields of the state's file");
        }
        self.text(field, text)
    }

    fn maybe(&mut self, field: &str, text: &Option<String>, longest: usize) -> Option<String> {
        text.as_deref()
            .filter(|text| !text.trim().is_empty())
            .map(|text| self.up_to(field, text, longest))
    }

    fn digits(&mut self, field: &str, text: &str, length: usize) -> String {
        let digits: String = text.chars().filter(|c| !" ()-.".contains(*c)).collect();
        if !almoner_core::values::is_digits(&digits, length) {
            self.invalid(field, format!("this must be {length} digits"));
        }
        digits
    }
}
