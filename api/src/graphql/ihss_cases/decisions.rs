use almoner_homecare::case_management::closing::{
    self, RequestDenialInput, RequestTerminationInput, RequestWithdrawalInput,
    RescindTerminationInput,
};
use almoner_homecare::case_management::decision::{self, Column, DecisionKind, DecisionStatus};
use almoner_homecare::case_management::moving::{self, RequestTransferApprovalInput};
use almoner_homecare::case_management::staffing::{self, RequestAssignmentEndInput};

use super::Assessment;
use super::prelude::*;
use crate::graphql::assignments::Assignment;
use crate::graphql::casework::{Approval, Document};
use crate::graphql::organizations::Organization;

object! {
    /// Something decided on an IHSS case, or waiting to be.
    CaseDecision: decision::CaseDecision [
        /// The case.
        case: Case = case_id;
        /// What it waits on. Give its id to `decideApproval` or `withdrawApproval`.
        approval: Approval = approval_id;
        /// Its notice of action.
        notice: Document = notice_id;
        /// The assessment that it authorizes.
        assessment: Assessment = assessment_id;
        /// The assignment that it ends.
        assignment: Assignment = assignment_id;
        /// The county that it sends the case to.
        county: Organization = county_id;
    ] {}
}

filter! {
    /// Which decisions to list.
    CaseDecisionFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// Of this kind.
        kind: DecisionKind => |kind| Column::Kind.eq(kind),
        /// At this status.
        status: DecisionStatus => |status| Column::Status.eq(status),
    }
}

orders!(CaseDecisionOrder for decision::CaseDecision {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    CaseDecisionQuery {
        /// The decisions on IHSS cases in your scope.
        case_decisions: CaseDecision, CaseDecisionFilter, CaseDecisionOrder;
    }
}

payloads!(decision: CaseDecision => RequestDenialPayload, RequestWithdrawalPayload, RequestTerminationPayload, RescindTerminationPayload, RequestTransferApprovalPayload, RequestAssignmentEndPayload);

mutations! {
    CaseDecisionMutation {
        /// Asks for approval to deny an IHSS application.
        request_denial(RequestDenialInput) -> RequestDenialPayload = closing::request_denial;
        /// Asks for approval to close an IHSS application that was taken back.
        request_withdrawal(RequestWithdrawalInput) -> RequestWithdrawalPayload = closing::request_withdrawal;
        /// Asks for approval to close an IHSS case, which ends its assignments and any transfer.
        request_termination(RequestTerminationInput) -> RequestTerminationPayload = closing::request_termination;
        /// Undoes a termination, with no gap in the case or its assignments.
        rescind_termination(RescindTerminationInput) -> RescindTerminationPayload = closing::rescind;
        /// Asks for the approval that `sendTransfer` needs for an IHSS case.
        request_transfer_approval(RequestTransferApprovalInput) -> RequestTransferApprovalPayload = moving::request;
        /// Asks for approval to end a provider's assignment.
        request_assignment_end(RequestAssignmentEndInput) -> RequestAssignmentEndPayload = staffing::request_end;
    }
}
