use almoner_core::prelude::*;

pub use Model as Case;

id!(CaseId, "Case");

pub const NUMBER_LENGTH: usize = 7;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "cases")]
#[graphql(name = "CaseFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CaseId,
    /// The county or office that carries it.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// Seven characters, unique within the county.
    pub number: String,
    /// Whose case it is: in IHSS, the recipient.
    #[graphql(skip)]
    pub person_id: PersonId,
    /// When it was entered.
    pub created_at: Instant,
}

record!(CaseId);
guarded!(ReadCases, own: [PersonId], recipient: person_id);
