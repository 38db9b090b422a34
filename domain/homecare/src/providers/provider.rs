use almoner_core::prelude::*;
use almoner_registry::people::{TieKind, tie};

pub use Model as Provider;

// A provider is a role of a person, and has that person's key.
id!(ProviderId, "Provider");

pub const NUMBER_LENGTH: usize = 9;

impl ProviderId {
    pub fn of(person: PersonId) -> Self {
        Self(person.0)
    }

    pub fn person(self) -> PersonId {
        PersonId(self.0)
    }
}

impl From<ProviderId> for Option<PersonId> {
    fn from(provider: ProviderId) -> Self {
        Some(provider.person())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "providers")]
#[graphql(name = "ProviderFields")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    #[graphql(skip)]
    pub id: ProviderId,
    /// Who enrolled them. Other counties see them once they work there.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Nine digits, unique in the state.
    pub number: String,
    /// The first day on which they could be paid.
    pub enrolled_on: Date,
}

record!(ProviderId);

impl Guarded for Provider {
    const READ: Permission = Permission::ReadProviders;

    fn within(scope: &Scope) -> Condition {
        tie::condition(scope, Column::Id, Some(TieKind::Provider))
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            provider: self.id.into(),
            recipient: None,
        }
    }
}
