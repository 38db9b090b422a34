use almoner_casework::approvals::ApprovalId;
use almoner_casework::documents::{CaseDocumentId, Language};
use almoner_casework::transfers::TransferId;
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId, ProgramSpan};

use super::AssessmentId;
use crate::assignments::{AssignmentId, EndReason};
use crate::authorizations::Authorization;

pub use Model as CaseDecision;

id!(CaseDecisionId, "CaseDecision");

code_enum! {
    /// What is decided on an IHSS case.
    #[graphql(name = "CaseDecisionKind")]
    pub enum DecisionKind {
        /// A case's first hours in a county.
        Authorization,
        /// New hours for an approved case.
        Reassessment,
        /// Hours or a share of cost that followed from eligibility, a provider or a paramedical
        /// order. It needs no approval.
        Recalculation,
        /// Denying an application.
        Denial,
        /// Closing one that the applicant took back.
        Withdrawal,
        /// Ending services.
        Termination,
        /// Sending the case to another county.
        Transfer,
        /// Ending a provider's assignment.
        ProviderTermination,
    }
}

code_enum! {
    /// Where a decision stands.
    #[graphql(name = "CaseDecisionStatus")]
    pub enum DecisionStatus {
        /// It waits for approval.
        Pending,
        /// It was approved, and carried out.
        Approved,
        /// An approver refused it.
        Rejected,
        /// The request was taken back.
        Withdrawn,
        /// It was undone, by the county or by a hearing.
        Rescinded,
    }
}

code_enum! {
    /// Why IHSS is denied, paused or ended.
    #[graphql(name = "IhssClosingReason")]
    pub enum ClosingReason {
        /// The recipient died.
        Death,
        /// They asked for it.
        OwnRequest,
        /// They left the state.
        LeftState,
        /// They are in a hospital or a care facility.
        FacilityStay,
        /// They need no services.
        NoAssessedNeed,
        /// They have no Medi-Cal.
        MediCalLost,
        /// Their share of cost is more than the services cost.
        ShareOfCostAboveCost,
        /// The county did not get the papers that it needs.
        PaperworkMissing,
        /// Anything else. It needs a message.
        Other,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "case_decisions")]
#[graphql(name = "CaseDecisionFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CaseDecisionId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// What is decided.
    pub kind: DecisionKind,
    /// Where it stands.
    pub status: DecisionStatus,
    /// When it was asked for.
    pub requested_on: Date,
    /// When it was decided, which is the date of its notice.
    pub decided_on: Option<Date>,
    /// When it takes effect. For a cut or an end, the first day without what is taken away.
    pub effective_on: Date,
    /// Whether it cut hours, raised the share of cost or ended services.
    pub is_adverse: bool,
    /// Why.
    pub reason: Option<ClosingReason>,
    /// The worker's own words, for the notice.
    pub message: Option<String>,
    /// The language of those, if it was given.
    pub message_language: Option<Language>,
    /// For a termination, when Medi-Cal was redetermined.
    pub redetermined_on: Option<Date>,
    #[graphql(skip)]
    pub assessment_id: Option<AssessmentId>,
    #[graphql(skip)]
    pub assignment_id: Option<AssignmentId>,
    /// For a provider's termination, why the assignment ends.
    pub end_reason: Option<EndReason>,
    /// The county that a transfer is to go to.
    #[graphql(skip)]
    pub county_id: Option<OrganizationId>,
    /// The transfer that used this approval.
    #[graphql(skip)]
    pub transfer_id: Option<TransferId>,
    #[graphql(skip)]
    pub approval_id: Option<ApprovalId>,
    #[graphql(skip)]
    pub notice_id: Option<CaseDocumentId>,
    #[graphql(skip)]
    #[serde(skip)]
    pub effect: Document<Effect>,
}

record!(CaseDecisionId);
guarded!(ReadAssessments, own: [], recipient: person_id);

/// What a decision replaced and wrote, so that it can be undone and done again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effect {
    pub hours_before: Vec<Authorization>,
    pub hours_after: Vec<Authorization>,
    pub statuses_before: Vec<ProgramSpan>,
    pub ended: Vec<Ended>,
}

/// An assignment that ended with its case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ended {
    pub assignment_id: AssignmentId,
    pub ended_on: Date,
    pub was: (Option<Date>, Option<EndReason>),
}

/// A worker's own words for a notice.
#[derive(Clone, Debug, Default, InputObject)]
pub struct WorkerMessage {
    /// Words for the notice. They are not translated, so the notice is in English unless
    /// `messageLanguage` says what they are written in.
    pub message: Option<String>,
    /// The language of `message`, and so of the notice.
    pub message_language: Option<Language>,
}

impl CaseDecision {
    pub(super) fn new(tx: &Tx, case: &Case, kind: DecisionKind, effective_on: Date) -> Self {
        Self {
            id: CaseDecisionId::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: case.person_id,
            kind,
            status: DecisionStatus::Pending,
            requested_on: tx.today(),
            decided_on: None,
            effective_on,
            is_adverse: false,
            reason: None,
            message: None,
            message_language: None,
            redetermined_on: None,
            assessment_id: None,
            assignment_id: None,
            end_reason: None,
            county_id: None,
            transfer_id: None,
            approval_id: None,
            notice_id: None,
            effect: Document::default(),
        }
    }

    pub(super) fn saying(self, words: WorkerMessage) -> Result<Self> {
        let mut problems = Problems::default();
        let message = problems.optional_note("message", words.message.as_deref());
        if message.is_none() && self.reason == Some(ClosingReason::Other) {
            problems.add(ErrorCode::Required, "message", "the reason is OTHER; say what it is");
        }
        problems.finish()?;
        Ok(Self {
            message_language: words.message_language.filter(|_| message.is_some()),
            message,
            ..self
        })
    }
}
