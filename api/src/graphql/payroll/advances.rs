use almoner_homecare::advances::advance::Column;
use almoner_homecare::advances::{self, AdvanceStatus, ForceAdvanceBalanceInput};
use almoner_payments::disbursements;

use super::prelude::*;

object! {
    /// A month's wages, sent to a recipient at its start.
    Advance: advances::Advance [
        /// The case.
        case: Case = case_id;
    ] {
        /// Its warrant, and any that replaced it.
        async fn disbursements(&self, ctx: &Context<'_>) -> Result<Vec<Disbursement>> {
            let source = disbursements::Column::Source;
            ctx.few::<disbursements::Disbursement>(source, self.0.id.reference()).await.map(show_all)
        }
    }
}

filter! {
    /// Which advances to list.
    AdvanceFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// For this month.
        month: Month => |month| Column::Month.eq(month),
        /// At this status.
        status: AdvanceStatus => |status| Column::Status.eq(status),
    }
}

orders!(AdvanceOrder for advances::Advance {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    AdvanceQuery {
        /// The advance pay in your scope. A month's first pay run issues it.
        advances: Advance, AdvanceFilter, AdvanceOrder;
    }
}

payloads!(advance: Advance => ForceAdvanceBalancePayload);

mutations! {
    AdvanceMutation {
        /// Closes an advance, and writes off what its timesheets and any repayment leave.
        force_advance_balance(ForceAdvanceBalanceInput) -> ForceAdvanceBalancePayload =
            advances::force_balance;
    }
}
