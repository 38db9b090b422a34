//! Which organizations know a person, and as what. This is how a person comes into scope.

use almoner_core::access::Reach;
use almoner_core::prelude::*;
use sea_orm::sea_query::SelectStatement;

pub use Model as Tie;

id!(TieId, "Tie");

code_enum! {
    /// How an organization knows a person.
    pub enum TieKind {
        /// It registered them.
        Registered,
        /// They are the recipient on one of its IHSS cases.
        Recipient,
        /// It serves them as a public assistance client.
        Client,
        /// It is their home-care agency, payer or consumer employer.
        Member,
        /// They work for it or for one of its recipients.
        Provider,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "person_ties")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: TieId,
    pub person_id: PersonId,
    pub organization_id: OrganizationId,
    pub kind: TieKind,
}

record!(TieId);

/// The keys of the people tied to any of these organizations.
pub fn people_of(reach: &Reach, kind: Option<TieKind>) -> SelectStatement {
    unscoped::<Tie>()
        .filter(reach.condition(Column::OrganizationId))
        .apply_if(kind, |ties, kind| ties.filter(Column::Kind.eq(kind)))
        .select_only()
        .column(Column::PersonId)
        .into_query()
}

/// Rows whose `person` column is the caller, or someone tied to an organization in scope.
pub fn condition(scope: &Scope, person: impl ColumnTrait, kind: Option<TieKind>) -> Condition {
    let tied =
        (!scope.reach().is_empty()).then(|| person.in_subquery(people_of(scope.reach(), kind)));
    Condition::any().add(person.is_in(scope.person())).add_option(tied)
}

/// Adds the ties that are not there yet.
pub async fn add(tx: &Tx, ties: Vec<(PersonId, OrganizationId, TieKind)>) -> Result<()> {
    let ids = tx.reserve::<Tie>(ties.len()).await?;
    let row =
        |(id, (person_id, organization_id, kind))| Tie { id, person_id, organization_id, kind };
    tx.insert_new(&ids.into_iter().zip(ties).map(row).collect::<Vec<_>>()).await.map(drop)
}
