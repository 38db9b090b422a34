use super::claim::ClaimedVisit;
use crate::x12::Encounter;
use almoner_core::prelude::*;

use super::{ClaimFileId, ClaimId, ClaimStatus};
use crate::x12::answers::{AnswerStage, SegmentError};

pub use Model as ClaimSending;

id!(ClaimSendingId, "ClaimSending");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "claim_sendings")]
#[graphql(name = "ClaimSendingFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ClaimSendingId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub file_id: ClaimFileId,
    #[graphql(skip)]
    pub claim_id: ClaimId,
    #[graphql(skip)]
    pub claim_number: String,
    #[graphql(skip)]
    pub provider_number: String,
    /// The claim as it read then.
    #[graphql(skip)]
    #[serde(skip)]
    pub encounter: Document<Encounter>,
    #[graphql(skip)]
    #[serde(skip)]
    pub visits: Document<Vec<ClaimedVisit>>,
    /// Its set's ST02.
    pub set_number: i32,
    /// Its set's BHT03.
    pub batch_number: String,
    /// Its first segment, counting the set's ST as 1.
    pub first_segment: i32,
    /// Its last.
    pub last_segment: i32,
    /// What became of it in this file.
    pub status: ClaimStatus,
    /// The acknowledgement that says so.
    pub stage: Option<AnswerStage>,
    /// That acknowledgement's codes.
    pub codes: Document<Vec<String>>,
    /// A 999's errors that lie in its own segments. One that has none fell with its set.
    pub errors: Document<Vec<SegmentError>>,
}

record!(ClaimSendingId);
guarded!(SubmitClaims, own: []);
