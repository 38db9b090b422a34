use almoner_core::prelude::*;

pub use Model as Case;

id!(CaseId, "Case");

pub const NUMBER_LENGTH: usize = 7;

code_enum! {
    /// Which programs a case is for. Counties number the two kinds separately.
    pub enum CaseKind {
        /// In-Home Supportive Services, for one recipient.
        HomeCare,
        /// CalFresh, CalWORKs and the programs that go with them, for a household.
        PublicAssistance,
    }
}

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
    /// Which programs it is for.
    pub kind: CaseKind,
    /// Seven characters, unique within the county and kind.
    pub number: String,
    /// Whose case it is: the recipient, or the head of the household.
    #[graphql(skip)]
    pub person_id: PersonId,
    /// When it was entered.
    pub created_at: Instant,
}

record!(CaseId);
guarded!(ReadCases, own: [PersonId], recipient: person_id);

impl Case {
    /// For what only IHSS does.
    pub fn require_home_care(&self) -> Result<()> {
        match self.kind {
            CaseKind::HomeCare => Ok(()),
            CaseKind::PublicAssistance => Err(refuse(
                ErrorCode::InvalidInput,
                "caseId",
                "this is a public assistance case; give the person's IHSS case",
            )),
        }
    }
}
