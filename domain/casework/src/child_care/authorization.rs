use crate::cases::member;
use crate::prelude::*;

pub use Model as ChildCareAuthorization;

id!(ChildCareAuthorizationId, "ChildCareAuthorization");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "child_care_authorizations")]
#[graphql(name = "ChildCareAuthorizationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ChildCareAuthorizationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub child_id: PersonId,
    /// Who pays.
    pub funding: ChildCareFunding,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Date,
}
record!(ChildCareAuthorizationId);
guarded!(ManageChildCare, own: [], recipient: child_id);

code_enum! {
    /// Who pays for child care.
    pub enum ChildCareFunding {
        /// CalWORKs Stage One.
        #[serde(rename = "STAGE_1")]
        #[strum(serialize = "STAGE_1")]
        #[graphql(name = "STAGE_1")]
        Stage1,
        /// Stage One, for a family that cannot move to Stage Two.
        #[serde(rename = "STAGE_1_UNABLE_TO_MOVE")]
        #[strum(serialize = "STAGE_1_UNABLE_TO_MOVE")]
        #[graphql(name = "STAGE_1_UNABLE_TO_MOVE")]
        Stage1UnableToMove,
        /// CalWORKs Stage Two.
        #[serde(rename = "C2AP")]
        #[strum(serialize = "C2AP")]
        #[graphql(name = "C2AP")]
        C2ap,
        /// CalWORKs Stage Three.
        #[serde(rename = "C3AP")]
        #[strum(serialize = "C3AP")]
        #[graphql(name = "C3AP")]
        C3ap,
        /// The Alternative Payment Program.
        Capp,
        /// Child protective services.
        Cps,
        /// Post-adoption services.
        PostAdoption,
    }
}

impl ChildCareFunding {
    pub(super) const CALWORKS: [Self; 4] =
        [Self::Stage1, Self::Stage1UnableToMove, Self::C2ap, Self::C3ap];
}

/// Care for one child. It replaces the child's authorization on the case that starts the same day.
#[derive(Clone, Debug, InputObject)]
pub struct AuthorizeChildCareInput {
    /// The case.
    pub case_id: CaseId,
    /// The child.
    pub person_id: PersonId,
    /// Who pays. Without `EDIT_CASEWORK`, as at an agency, only the CalWORKs stages.
    pub funding: ChildCareFunding,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Date,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn authorize(tx: &Tx, input: AuthorizeChildCareInput) -> Result<ChildCareAuthorization> {
    let case: Case = tx.edit(tx.may(Permission::ManageChildCare)?, input.case_id, "caseId").await?;
    let (
        AuthorizeChildCareInput { person_id: child_id, funding, starts_on, ends_on, .. },
        mut problems,
    ) = (input, Problems::default());
    problems.keep(member(tx.db(), &case, child_id, "personId").await)?;
    problems.keep(Days::checked(starts_on, Some(ends_on)))?;
    let same = unscoped::<ChildCareAuthorization>()
        .filter(Column::CaseId.eq(case.id))
        .filter(Column::ChildId.eq(child_id))
        .filter(Column::StartsOn.eq(starts_on));
    let known = same.one(tx.db()).await?;
    let is_county_staff = tx.actor().scope(Permission::EditCasework).covers(case.organization_id);
    let mut sources = known.iter().map(|known| known.funding).chain([funding]);
    if !is_county_staff && sources.any(|source| !ChildCareFunding::CALWORKS.contains(&source)) {
        let message = format!("agency staff work only with {}", listed(ChildCareFunding::CALWORKS));
        problems.add(ErrorCode::FundingSourceNotAllowed, "funding", message);
    }
    problems.finish()?;
    let (id, organization_id) = (key_of(tx, known.as_ref()).await?, case.organization_id);
    let after = ChildCareAuthorization {
        id,
        organization_id,
        case_id: case.id,
        child_id,
        funding,
        starts_on,
        ends_on,
    };
    Ok(tx.put("authorizeChildCare", known.as_ref(), after).await?.record)
}
