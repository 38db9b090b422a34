use almoner_homecare::pay_items::pay_item::Column;
use almoner_homecare::pay_items::{
    self, CancelPayItemInput, PayItemStatus, RequestSupplementalPaymentInput,
};
use almoner_homecare::pay_runs::{self, PayKind, VoidPaymentInput, payment};
use almoner_homecare::sick_leave::{self, CarryOverSickLeaveInput, ClaimSickLeaveInput, SickLeave};
use almoner_homecare::timesheets::{self, CorrectTimesheetInput, TimesheetId};

use super::prelude::*;
use crate::graphql::assignments::Assignment;

object! {
    /// Pay that is owed outside a timesheet's first payment.
    PayItem: pay_items::PayItem [
        /// The assignment.
        assignment: Assignment = assignment_id;
        /// Who is paid.
        provider: Provider = provider_id;
        /// The timesheet that an adjustment corrects.
        timesheet: Timesheet = timesheet_id;
    ] {
        /// Its payment, once a run has made it.
        async fn payment(&self, ctx: &Context<'_>) -> Result<Option<Payment>> {
            let mut paid = ctx.few::<pay_runs::Payment>(payment::Column::PayItemId, self.0.id).await?;
            Ok(paid.pop().map(Payment::from))
        }
    }
}

filter! {
    /// Which pay items to list.
    PayItemFilter {
        /// For this provider.
        provider_id: ProviderId => |id| Column::ProviderId.eq(id),
        /// That adjust this timesheet.
        timesheet_id: TimesheetId => |id| Column::TimesheetId.eq(id),
        /// Of this kind.
        kind: PayKind => |kind| Column::Kind.eq(kind),
        /// At this status.
        status: PayItemStatus => |status| Column::Status.eq(status),
    }
}

orders!(PayItemOrder for pay_items::PayItem {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    PayItemQuery {
        /// The adjustments, supplemental payments, sick leave and refunds in your scope.
        pay_items: PayItem, PayItemFilter, PayItemOrder;
    }

    /// A provider's sick leave.
    async fn sick_leave(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider.")] provider_id: ProviderId,
        #[graphql(desc = "Today by default.")] on: Option<Date>,
    ) -> Result<Option<SickLeave>> {
        let day = on.unwrap_or(ctx.app().today());
        sick_leave::standing(ctx.app(), ctx.actor(), provider_id, day).await.map(Some)
    }
}

payloads!(pay_item: PayItem => ClaimSickLeavePayload, RequestSupplementalPaymentPayload, CancelPayItemPayload);
payloads!(provider: Provider => CarryOverSickLeavePayload);
payloads!(timesheet: Timesheet => CorrectTimesheetPayload);
payloads!(payment: Payment => VoidPaymentPayload);

mutations! {
    PayItemMutation {
        /// Claims a day's sick leave.
        claim_sick_leave(ClaimSickLeaveInput) -> ClaimSickLeavePayload = sick_leave::claim;
        /// Records sick leave that was earned under another system.
        carry_over_sick_leave(CarryOverSickLeaveInput) -> CarryOverSickLeavePayload =
            sick_leave::carry_over;
        /// Asks for a supplemental payment. It is due once it is approved.
        request_supplemental_payment(RequestSupplementalPaymentInput)
            -> RequestSupplementalPaymentPayload = pay_items::request_supplemental;
        /// Calls off sick leave or a supplemental payment before it is paid.
        cancel_pay_item(CancelPayItemInput) -> CancelPayItemPayload = pay_items::cancel;
        /// Corrects an accepted or paid timesheet. A shortfall becomes a pay item, and an excess
        /// a held overpayment.
        correct_timesheet(CorrectTimesheetInput) -> CorrectTimesheetPayload = timesheets::correct;
        /// Undoes a payment, and gives its negative.
        void_payment(VoidPaymentInput) -> VoidPaymentPayload = pay_runs::void;
    }
}
