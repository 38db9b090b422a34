use super::{Language, TemplateCategory, TemplateId};
use crate::notices::Notice;
use crate::prelude::*;

pub use Model as CaseDocument;

id!(CaseDocumentId, "Document");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "documents")]
#[graphql(name = "DocumentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CaseDocumentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The recipient.
    #[graphql(skip)]
    pub person_id: Option<PersonId>,
    #[graphql(skip)]
    pub template_id: TemplateId,
    /// Its form number.
    pub form_number: String,
    /// Its title in English.
    pub title: String,
    /// What sort of document it is.
    pub category: TemplateCategory,
    /// The program that it is for.
    pub program: Program,
    /// The language that it is in.
    pub language: Language,
    /// Whether it is in English for want of wording in the recipient's language.
    pub language_fallback: bool,
    /// Whether any of it is sample wording.
    pub has_starter_wording: bool,
    /// Where it stands.
    pub status: DocumentStatus,
    /// Why it could not be made.
    pub failure: Option<DocumentFailure>,
    /// What it says. This never changes.
    pub text: Option<String>,
    /// The SHA-256 of `text` in UTF-8, to which a signature is bound.
    pub sha256: Option<String>,
    /// The English copy of a translated document.
    pub english_text: Option<String>,
    #[graphql(skip)]
    pub files: Document<Vec<String>>,
    /// What it gives notice of, if it is a notice of action.
    pub notice: Option<Document<Notice>>,
    /// What it was made for.
    #[graphql(skip)]
    pub record: Option<Reference>,
    /// Whether another has replaced it.
    pub variation: Variation,
    #[graphql(skip)]
    pub replaces_id: Option<CaseDocumentId>,
    /// The date on it.
    pub generated_on: Date,
    /// Who made it.
    pub generated_by: String,
    /// When it was first printed in an office.
    pub printed_locally_on: Option<Date>,
    /// When the print shop first printed it.
    pub first_central_print_on: Option<Date>,
    /// When it last did.
    pub last_central_print_on: Option<Date>,
    /// When it was posted for the customer to read online.
    pub posted_on: Option<Date>,
    #[graphql(skip)]
    pub signer_ids: Document<Vec<PersonId>>,
    /// When its last signer signed.
    pub signed_on: Option<Date>,
}

record!(CaseDocumentId);
guarded!(ReadDocuments, own: [], recipient: person_id);

code_enum! {
    /// Where a document stands.
    pub enum DocumentStatus {
        /// Made, and not yet printed.
        Generated,
        /// Printed in an office.
        PrintedLocally,
        /// Waiting for the print shop.
        QueuedCentral,
        /// Printed by the print shop.
        PrintedCentrally,
        /// Withdrawn before it was printed.
        Cancelled,
        /// It could not be made.
        Failed,
    }
}

code_enum! {
    /// Why a document could not be made.
    pub enum DocumentFailure {
        /// The case has no primary applicant.
        NoPrimaryApplicant,
        /// Its recipient has no whole address.
        NoMailingAddress,
        /// There is no worker's phone or office address to print, and the county has no default
        /// contact in force.
        NoDefaultContact,
        /// The county's wording has a blank that the system has no value for.
        MissingVariable,
    }
}

code_enum! {
    /// Whether a document has been replaced.
    pub enum Variation {
        /// It stands.
        Final,
        /// Another has overridden it.
        Original,
    }
}

impl DocumentFailure {
    pub(super) fn describe(self) -> &'static str {
        match self {
            Self::NoPrimaryApplicant => "the case has no primary applicant",
            Self::NoMailingAddress => "its recipient has no mailing address",
            Self::NoDefaultContact => "the county has no default contact in force",
            Self::MissingVariable => "the county's wording has a blank that the system cannot fill",
        }
    }

    pub(crate) fn refusal(self) -> Error {
        let code = match self {
            Self::NoPrimaryApplicant => ErrorCode::NoPrimaryApplicant,
            Self::NoMailingAddress => ErrorCode::NoMailingAddress,
            Self::NoDefaultContact => ErrorCode::NoDefaultContact,
            Self::MissingVariable => ErrorCode::MissingVariable,
        };
        refuse(code, "caseId", self.describe())
    }
}

impl CaseDocument {
    /// Locks its case, and reads it as it then stands.
    pub(crate) async fn locked(
        tx: &Tx,
        permission: Permission,
        id: CaseDocumentId,
    ) -> Result<(Case, Self)> {
        work_on::<Self>(tx, permission, (id, "documentId"), |document| document.case_id).await
    }

    /// Refuses one that failed, was cancelled or has been replaced.
    pub(crate) fn require_standing(&self, step: &str) -> Result<()> {
        match (self.status, self.variation) {
            (DocumentStatus::Failed | DocumentStatus::Cancelled, _) => {
                Err(wrong_status("documentId", self.status, step))
            }
            (_, Variation::Original) => Err(wrong_status("documentId", "replaced", step)),
            _ => Ok(()),
        }
    }

    pub(super) fn has_been_printed(&self) -> bool {
        self.printed_locally_on.or(self.first_central_print_on).is_some()
    }
}
