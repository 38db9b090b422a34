use crate::prelude::*;

pub use Model as ChildCareRequest;

id!(ChildCareRequestId, "ChildCareRequest");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "child_care_requests")]
#[graphql(name = "ChildCareRequestFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ChildCareRequestId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub children: Document<Vec<PersonId>>,
    /// The day from which care is wanted.
    pub requested_on: Date,
    /// When the request was made.
    pub created_on: Date,
    #[graphql(skip)]
    pub agency_id: WorkerId,
    /// Whether it is for care already given.
    pub is_retroactive: bool,
    /// Who is to give the care.
    pub provider_name: Option<String>,
    /// Their phone.
    pub provider_phone: Option<String>,
    /// Their address.
    pub provider_address: Document<Address>,
    /// Where it stands.
    pub status: ChildCareStatus,
}
record!(ChildCareRequestId);
guarded!(ManageChildCare, own: []);

code_enum! {
    /// Where a child care request stands.
    pub enum ChildCareStatus {
        /// Waiting for the agency.
        Pending,
        /// The agency is working on it.
        PendingInProgress,
        /// Approved.
        Approved,
        /// Denied.
        Denied,
        /// Withdrawn.
        Withdrawn,
    }
}

impl ChildCareStatus {
    pub(super) const UNDECIDED: [Self; 2] = [Self::Pending, Self::PendingInProgress];
}
