use super::ApprovalLevel;
use crate::prelude::*;

pub use Model as Approval;

id!(ApprovalId, "Approval");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "approvals")]
#[graphql(name = "ApprovalFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ApprovalId,
    /// Whose staff decide it.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Whose staff asked.
    #[graphql(skip)]
    pub requesting_id: OrganizationId,
    /// What kind of thing is to be approved.
    pub subject: ApprovalSubject,
    #[graphql(skip)]
    pub record: Option<Reference>,
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    /// What is asked.
    pub summary: String,
    /// How much, if it is money.
    pub amount: Option<Cents>,
    /// The level that applied when it was asked.
    pub level: ApprovalLevel,
    /// Where it stands.
    pub status: ApprovalStatus,
    /// Who asked.
    pub requested_by: String,
    #[graphql(skip)]
    pub requester_id: Option<WorkerId>,
    /// Whoever asked for it or edited it.
    #[graphql(skip)]
    pub authors: Document<Vec<UserId>>,
    /// Whoever decided the first level, and whomever they stood in for.
    #[graphql(skip)]
    pub first_approvers: Document<Vec<UserId>>,
    #[graphql(skip)]
    pub first_approver_id: Option<WorkerId>,
    /// Every step, oldest first.
    pub history: Document<Vec<ApprovalStep>>,
}
record!(ApprovalId);

impl Guarded for Approval {
    const READ: Permission = Permission::ReadApprovals;

    fn within(scope: &Scope) -> Condition {
        scope
            .condition(Column::OrganizationId, &[])
            .add(scope.reach().condition(Column::RequestingId))
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.organization_id), ..Parties::default() }
    }
}

code_enum! {
    /// What kind of thing is to be approved.
    pub enum ApprovalSubject {
        /// An auxiliary payment.
        AuxiliaryPayment,
        /// A worker's action on a case, for a supervisor to sign off.
        CaseAction,
        /// A determination above the county's threshold. `acceptDetermination` asks.
        Determination,
        /// Unlocking a visit. `requestUnlock` asks, and `decideUnlock` decides.
        EvvUnlock,
        /// An external recovery account.
        ExternalRecoveryAccount,
        /// An IHSS case's first hours. `submitAssessment` asks.
        IhssAuthorization,
        /// Denying an IHSS application. `requestDenial` asks.
        IhssDenial,
        /// Ending an IHSS provider's assignment. `requestAssignmentEnd` asks.
        IhssProviderTermination,
        /// New hours for an IHSS case. `submitAssessment` asks.
        IhssReassessment,
        /// Closing an IHSS case. `requestTermination` asks.
        IhssTermination,
        /// Sending an IHSS case to another county. `requestTransferApproval` asks.
        IhssTransfer,
        /// Closing an IHSS application that was taken back. `requestWithdrawal` asks.
        IhssWithdrawal,
        /// An allocation of interest.
        InterestAllocation,
        /// An invoice.
        Invoice,
        /// A change in how benefits are issued.
        IssuanceMethod,
        /// A refund.
        Refund,
        /// A reissued payment.
        Reissue,
        /// A replacement payment.
        Replacement,
/// A supplemental payment to an IHSS provider.
SupplementalPayment,        /// Supportive services above the limit. `authorizeSupport` asks.
        SupportiveService,

    }
}

code_enum! {
    /// Where a request stands.
    pub enum ApprovalStatus {
        /// It needs no approver, and waits for anyone who may edit it, its author included.
        PendingApproval,
        /// It is with the first approver.
        #[serde(rename = "AWAITING_L1")]
        #[strum(serialize = "AWAITING_L1")]
        #[graphql(name = "AWAITING_L1")]
        AwaitingL1,
        /// It is with the second.
        #[serde(rename = "AWAITING_L2")]
        #[strum(serialize = "AWAITING_L2")]
        #[graphql(name = "AWAITING_L2")]
        AwaitingL2,
        /// Approved.
        Approved,
        /// Disapproved.
        Disapproved,
        /// Taken back.
        Withdrawn,
    }
}

/// One step of a request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct ApprovalStep {
    /// When.
    pub at: Instant,
    /// Who took it.
    pub by: String,
    /// Whose delegate they were.
    pub on_behalf_of: Option<String>,
    /// Where it then stood.
    pub status: ApprovalStatus,
    /// What they said.
    pub comment: Option<String>,
}

impl ApprovalSubject {
    /// Whether approving it carries out a record of its own, which a summary cannot stand in for.
    pub(super) fn has_record(self) -> bool {
        use ApprovalSubject::*;
        matches!(
            self,
            IhssAuthorization
                | IhssDenial
                | IhssProviderTermination
                | IhssReassessment
                | IhssTermination
                | IhssTransfer
                | IhssWithdrawal
                | SupplementalPayment
                | Determination
                | SupportiveService
        )
    }
}

impl Approval {
    pub fn is_waiting(&self) -> bool {
        use ApprovalStatus::{AwaitingL1, AwaitingL2, PendingApproval};
        matches!(self.status, PendingApproval | AwaitingL1 | AwaitingL2)
    }

    pub(super) fn step(
        &mut self,
        tx: &Tx,
        status: ApprovalStatus,
        on_behalf_of: Option<String>,
        comment: Option<String>,
    ) {
        self.status = status;
        self.history.push(ApprovalStep {
            at: tx.now(),
            by: tx.actor().name().to_owned(),
            on_behalf_of,
            status,
            comment,
        });
    }
}
