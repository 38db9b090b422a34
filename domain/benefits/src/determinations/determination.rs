use almoner_casework::approvals::ApprovalId;
use almoner_casework::documents::CaseDocumentId;

use super::{Budget, Decision, Request};
use crate::disasters::DisasterId;
use crate::issuances::{Immediacy, IssuanceKind};
use crate::prelude::*;
use crate::programs::BenefitProgramId;
use crate::recovery::RecoveryAccountId;

code_enum! {
    /// Why a determination was run.
    pub enum RunReason {
        /// A worker ran it.
        Regular,
        /// To bring CalFresh up to the maximum after a disaster.
        DisasterSupplement,
        /// A fact changed, or a new month brought a change.
        FactChange,
        /// Only the rules' figures changed.
        CostOfLiving,
        /// It came with the case from another county.
        Transfer,
    }
}

code_enum! {
    /// Where a determination stands.
    pub enum DeterminationStatus {
        /// It waits for a worker.
        NotAccepted,
        /// It cannot be accepted until something is proved. Run it again then.
        PendingVerification,
        /// It waits for a supervisor.
        PendingAuthorization,
        /// It has been carried out.
        Accepted,
        /// It can have no effect, since the household has had a disaster supplement for the month.
        ReadOnly,
        /// A worker or supervisor turned it down.
        Rejected,
        /// A later run of the month took its place, or a closure came before it.
        Superseded,
    }
}

pub use Model as Determination;

id!(DeterminationId, "Determination");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "determinations")]
#[graphql(name = "DeterminationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DeterminationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub benefit_program_id: BenefitProgramId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub disaster_id: Option<DisasterId>,
    /// The program.
    pub program: Program,
    /// The benefit month.
    pub month: Month,
    /// Why it was run.
    pub run_reason: RunReason,
    /// What it pays: `REGULAR`, `DISASTER` or `DISASTER_SUPPLEMENT`.
    pub kind: IssuanceKind,
    /// Where it stands.
    pub status: DeterminationStatus,
    /// Whether the month was already being paid, so that this is for that month alone.
    pub is_correction: bool,
    #[serde(skip)]
    #[graphql(skip)]
    pub request: Document<Request>,
    #[serde(skip)]
    #[graphql(skip)]
    pub computed: Document<Decision>,
    #[graphql(skip)]
    pub decision: Document<Decision>,
    /// Why its result is not the computed one.
    pub override_reason: Option<String>,
    #[serde(skip)]
    #[graphql(skip)]
    pub budget: Document<Budget>,
    #[serde(skip)]
    #[graphql(skip)]
    pub explanation: Document<Explanation>,
    /// What was already authorized for the month, less any overissuance on record.
    pub previous: Cents,
    /// What accepting it pays.
    pub authorized: Cents,
    /// What the household was paid above the right amount.
    pub overissuance: Cents,
    /// How many of its members are children: under 22 for Disaster CalFresh, and otherwise under
    /// 18.
    pub children: i32,
    /// How soon it is issued.
    pub immediacy: Immediacy,
    #[graphql(skip)]
    pub recovery_account_id: Option<RecoveryAccountId>,
    #[graphql(skip)]
    pub approval_id: Option<ApprovalId>,
    #[graphql(skip)]
    pub notice_id: Option<CaseDocumentId>,
    #[graphql(skip)]
    pub related_case_ids: Document<Vec<CaseId>>,
    #[graphql(skip)]
    pub authors: Document<Vec<UserId>>,
    /// Who ran it.
    pub run_by: String,
    /// When.
    pub run_at: Instant,
    /// When it was carried out.
    pub accepted_on: Option<Date>,
}

record!(DeterminationId);
guarded!(ReadBenefits, own: [], recipient: person_id);

impl Determination {
    /// Whether a worker set its result, and not the rules.
    pub fn is_by_hand(&self) -> bool {
        self.override_reason.is_some() || self.request.manual_amount.is_some()
    }

    pub fn is_waiting(&self) -> bool {
        use DeterminationStatus::{NotAccepted, PendingAuthorization, PendingVerification};
        matches!(self.status, NotAccepted | PendingVerification | PendingAuthorization)
    }

    /// For a month in which it is in force.
    pub(crate) fn amount_for(&self, month: Month) -> Cents {
        if self.month == month { self.decision.amount } else { self.decision.ongoing_amount }
    }

    /// Of one program's determinations, the one that a month is paid under.
    pub(crate) fn in_force<'a>(
        all: impl IntoIterator<Item = &'a Self>,
        month: Month,
    ) -> Option<&'a Self> {
        let accepted = all.into_iter().filter(|it| {
            it.status == DeterminationStatus::Accepted
                && it.kind != IssuanceKind::DisasterSupplement
        });
        accepted
            .filter(|it| it.month == month || it.month < month && !it.is_correction)
            .max_by_key(|it| (it.month, it.accepted_on, it.id))
    }
}
