use almoner_core::prelude::*;
use almoner_evv::visits::VisitId;

use super::{ClaimFileId, TradingPartner, TradingPartnerId};
use crate::x12::answers::AnswerStage;
use crate::x12::{ClaimKind, ClaimProblem, Encounter};

code_enum! {
    /// Where a claim stands.
    pub enum ClaimStatus {
        /// It goes in the next file.
        Draft,
        /// It fails a check.
        Held,
        /// It has gone, and no 999 or 277CA has come.
        Sent,
        /// A 999 accepted its set.
        SyntaxAccepted,
        /// A 277CA accepted it.
        Accepted,
        /// The receiver refused it, and did not keep it. Correct it and send it again.
        Rejected,
        /// Its replacement was accepted.
        Replaced,
        /// Its void was accepted.
        Voided,
        /// It is not to be sent.
        Withdrawn,
    }
}

impl ClaimStatus {
    /// Whether the receiver does not have it, so that it may still be changed.
    pub fn is_ours(self) -> bool {
        matches!(self, Self::Draft | Self::Held | Self::Rejected)
    }

    pub fn is_on_its_way(self) -> bool {
        matches!(self, Self::Sent | Self::SyntaxAccepted)
    }
}

/// A version of a visit that a line bills.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "ClaimedVisitFields")]
pub struct ClaimedVisit {
    #[graphql(skip)]
    pub visit_id: VisitId,
    /// The version that was billed.
    pub version: i32,
    /// The line, from 1.
    pub line: i32,
}

pub use Model as Claim;

id!(ClaimId, "Claim");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "claims")]
#[graphql(name = "ClaimFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ClaimId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub partner_id: TradingPartnerId,
    /// Our number for it: CLM01.
    pub number: String,
    #[graphql(skip)]
    pub kind: ClaimKind,
    /// The subscriber's, by which duplicates are found.
    #[graphql(skip)]
    #[serde(skip)]
    pub member_number: String,
    /// Where it stands.
    pub status: ClaimStatus,
    /// The acknowledgement that last moved it.
    pub stage: Option<AnswerStage>,
    /// All that it says.
    pub encounter: Document<Encounter>,
    /// Why it is held.
    pub problems: Document<Vec<ClaimProblem>>,
    /// What its visits lacked when it was prepared.
    #[graphql(skip)]
    #[serde(skip)]
    pub lacks: Document<Vec<ClaimProblem>>,
    /// The receiver's number for it, from the 277CA.
    pub receiver_number: Option<String>,
    #[graphql(skip)]
    pub follows_id: Option<ClaimId>,
    #[graphql(skip)]
    pub recipient_id: Option<PersonId>,
    /// The month of its visits. Null for one that was entered by hand.
    pub month: Option<Month>,
    #[graphql(skip)]
    pub visits: Document<Vec<ClaimedVisit>>,
    /// The file that holds it as it now reads.
    #[graphql(skip)]
    pub file_id: Option<ClaimFileId>,
}

record!(ClaimId);
guarded!(SubmitClaims, own: [], recipient: recipient_id);

impl Claim {
    pub(super) fn new(
        partner: &TradingPartner,
        id: ClaimId,
        number: String,
        encounter: Encounter,
    ) -> Self {
        Self {
            id,
            organization_id: partner.organization_id,
            partner_id: partner.id,
            number,
            kind: encounter.kind,
            member_number: encounter
                .subscriber
                .member_number
                .trim()
                .to_uppercase()
                .replace('\0', ""),
            status: ClaimStatus::Draft,
            stage: None,
            encounter: Document(encounter),
            problems: Document::default(),
            lacks: Document::default(),
            receiver_number: None,
            follows_id: None,
            recipient_id: None,
            month: None,
            visits: Document::default(),
            file_id: None,
        }
    }
}

pub(super) fn of(partner: TradingPartnerId) -> Select<Entity> {
    unscoped::<Claim>().filter(Column::PartnerId.eq(partner)).order_by_asc(Column::Id)
}
