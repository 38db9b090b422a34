use almoner_core::prelude::*;

use crate::profiles::{EmployerId, PayerId, shared};
use crate::visits::VisitId;

pub use Model as UnlockRequest;

id!(UnlockRequestId, "UnlockRequest");

code_enum! {
    /// Something that an unlock opens. Any unlock of a visit also lets it take reason codes.
    pub enum UnlockField {
        /// Its attendant.
        Attendant,
        /// Its service.
        Service,
        /// Its bill times and non-EVV time.
        Times,
        /// Its bill hours.
        BillHours,
        /// Its place of service.
        Place,
        /// Its reason codes alone.
        Reasons,
        /// Its notes, and whether it is exported.
        Notes,
        /// Cancelling it.
        Cancellation,
        /// Entering a visit that was never recorded.
        Entry,
    }
}

code_enum! {
    /// Where an unlock request stands.
    pub enum UnlockStatus {
        /// It is with the payer.
        Pending,
        /// Its fields are open until it expires.
        Approved,
        /// The payer said no.
        Denied,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "unlock_requests")]
#[graphql(name = "UnlockRequestFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: UnlockRequestId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub payer_id: PayerId,
    #[graphql(skip)]
    pub employer_id: Option<EmployerId>,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub visit_id: Option<VisitId>,
    /// The visit's date.
    pub service_date: Date,
    /// What it is to open.
    pub opens: Document<Vec<UnlockField>>,
    /// Why it is needed.
    pub reason: String,
    /// Where it stands.
    pub status: UnlockStatus,
    /// Who asked.
    pub requested_by: String,
    /// When.
    pub requested_at: Instant,
    /// Who decided.
    pub decided_by: Option<String>,
    /// When.
    pub decided_at: Option<Instant>,
    /// What they said.
    pub comment: Option<String>,
    /// The last day on which it is open.
    pub expires_on: Option<Date>,
}

record!(UnlockRequestId);
shared!(ReadVisits, own: [], recipient: recipient_id);
