use crate::documents::CaseDocumentId;
use crate::prelude::*;

pub use Model as SignatureRequest;

id!(SignatureRequestId, "SignatureRequest");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "signature_requests")]
#[graphql(name = "SignatureRequestFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SignatureRequestId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub document_id: CaseDocumentId,
    #[graphql(skip)]
    pub signer_id: PersonId,
    /// How it is signed.
    pub method: SignatureMethod,
    /// The signer's phone.
    pub phone: Option<String>,
    #[serde(skip)]
    #[graphql(skip)]
    pub code_hash: Option<String>,
    /// Where it stands.
    pub status: SignatureStatus,
    /// Who asked. For `CHECK_TO_SIGN`, the worker who attests under penalty of perjury.
    pub requested_by: String,
    #[graphql(skip)]
    pub requester_id: Option<WorkerId>,
    /// When.
    pub requested_at: Instant,
    /// When the text left, or the phone code was issued.
    pub sent_at: Option<Instant>,
    /// The last day on which it can be answered.
    pub expires_on: Option<Date>,
    /// How many wrong answers it has had. The fifth cancels it.
    pub wrong_codes: i32,
    /// When it was signed.
    pub signed_at: Option<Instant>,
    /// The hash of the text that was signed.
    pub document_sha256: Option<String>,
}

record!(SignatureRequestId);
guarded!(ReadSignatures, own: [], recipient: signer_id);

code_enum! {
    /// How someone signs.
    pub enum SignatureMethod {
        /// A worker attests that they have.
        CheckToSign,
        /// They text back a code.
        Text,
        /// They key a code and their birth date into the county's phone system.
        Ivr,
    }
}

code_enum! {
    /// Where a signature request stands, from the furthest along.
    pub enum SignatureStatus {
        /// It is signed.
        Received,
        /// The signer signed through another request.
        AlreadyReceived,
        /// It is waiting for an answer.
        Sent,
        /// It has had a wrong answer, and is still open.
        IncorrectResponse,
        /// Its text has yet to leave.
        NotSent,
        /// Its text could not be delivered.
        SendingError,
        /// The signer was removed, or gave five wrong answers.
        Canceled,
        /// It was not answered in time.
        Expired,
    }
}

impl SignatureStatus {
    pub(super) const OPEN: [Self; 2] = [Self::Sent, Self::IncorrectResponse];
    pub(super) const UNDER_WAY: [Self; 3] = [Self::NotSent, Self::Sent, Self::IncorrectResponse];
}

impl SignatureRequest {
    pub(super) fn is_open(&self) -> bool {
        SignatureStatus::OPEN.contains(&self.status)
    }

    pub(super) fn is_late(&self, today: Date) -> bool {
        self.expires_on.is_some_and(|last| today > last)
    }
}
