use almoner_casework::approvals::ApprovalId;

use crate::prelude::*;
use crate::sites::SiteId;

code_enum! {
    /// Where an authorization of supportive services stands.
    pub enum SupportAuthorizationStatus {
        /// It waits for a supervisor.
        PendingApproval,
        /// It has a line that is still to be paid.
        Authorized,
        /// Every line has been paid.
        Paid,
        /// The supervisor turned it down.
        Denied,
        /// It was taken back, or all of its payments were.
        Cancelled,
    }
}

pub use Model as SupportAuthorization;

id!(SupportAuthorizationId, "SupportAuthorization");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "support_authorizations")]
#[graphql(name = "SupportAuthorizationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SupportAuthorizationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub approval_id: Option<ApprovalId>,
    #[graphql(skip)]
    pub author_id: UserId,
    #[graphql(skip)]
    pub approver_ids: Document<Vec<UserId>>,
    /// The case manager.
    pub author: String,
    /// The activity that it supports.
    pub activity: String,
    /// The first day of service.
    pub starts_on: Date,
    /// The last.
    pub ends_on: Date,
    /// The sum of its lines.
    pub total: Cents,
    /// Where it stands.
    pub status: SupportAuthorizationStatus,
    /// Whether it passed the participant's ancillary maximum, which a supervisor must raise before
    /// approving it.
    pub is_over_maximum: bool,
    /// Why it is wanted, though it looks like another.
    pub duplicate_reason: Option<String>,
    /// When the case manager entered it.
    pub authorized_on: Date,
}

record!(SupportAuthorizationId);
guarded!(WorkSupport, own: [], recipient: person_id);
