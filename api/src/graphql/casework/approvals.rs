use almoner_casework::approvals::approval::Column;
use almoner_casework::approvals::{self, *};

use super::prelude::*;

object! {
    /// A request that others must agree to, and each step that it has taken.
    Approval: approvals::Approval [
        /// The case.
        case: Case = case_id;
        /// Where it is decided.
        organization: Organization = organization_id;
    ] {
        /// What waits on it.
        async fn record(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
            Node::load(ctx, self.0.record.as_ref()).await
        }
    }
}

object! {
    /// An approver's leave for someone else to decide in their place.
    Delegation: approvals::Delegation {}
}

filter! {
    /// Which approvals to list.
    ApprovalFilter {
        /// At this status.
        status: ApprovalStatus => |status| Column::Status.eq(status),
        /// On this subject.
        subject: ApprovalSubject => |subject| Column::Subject.eq(subject),
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
    }
}

orders!(ApprovalOrder for approvals::Approval {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which delegations to list.
    DelegationFilter {
        /// Ended early, or not.
        is_ended: bool => |is_so| is_set(delegation::Column::EndedAt, is_so),
        /// Lasting until this day or later.
        from: Date => |day| delegation::Column::EndsOn.gte(day),
    }
}

orders!(DelegationOrder for approvals::Delegation {
    /// Latest first.
    Newest => descending(delegation::Column::StartsOn),
    /// Earliest first.
    Oldest => ascending(delegation::Column::StartsOn),
});

lists! {
    ApprovalQuery {
        /// The requests that are made or decided in your scope.
        approvals: Approval, ApprovalFilter, ApprovalOrder;
        /// The delegations in your scope, and your own.
        delegations: Delegation, DelegationFilter, DelegationOrder;
    }
}

payloads!(approval: Approval => RequestApprovalPayload, EditApprovalPayload, DecideApprovalPayload,
    WithdrawApprovalPayload);
payloads!(delegation: Delegation => DelegateApprovalsPayload, EndDelegationPayload);

mutations! {
    ApprovalMutation {
        /// Asks for approval, at the level that the county has set for the subject.
        request_approval(RequestApprovalInput) -> RequestApprovalPayload = request;
        /// Changes a waiting request, which then starts again from the first level.
        edit_approval(EditApprovalInput) -> EditApprovalPayload = edit;
        /// Approves or disapproves a request at the level that it is waiting for.
        decide_approval(DecideApprovalInput) -> DecideApprovalPayload = crate::joint::approvals::decide;
        /// Takes back a waiting request.
        withdraw_approval(WithdrawApprovalInput) -> WithdrawApprovalPayload = crate::joint::approvals::withdraw;
        /// Lets someone decide in your place for a time.
        delegate_approvals(DelegateApprovalsInput) -> DelegateApprovalsPayload = delegation::delegate;
        /// Ends a delegation now.
        end_delegation(EndDelegationInput) -> EndDelegationPayload = delegation::end;
    }
}
