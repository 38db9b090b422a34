use almoner_homecare::deductions::deduction::Column;
use almoner_homecare::deductions::overpayments::{self, RecordRepaymentInput};
use almoner_homecare::deductions::remittance::{self, RemitDeductionsInput, RemittanceId};
use almoner_homecare::deductions::{
    self, AddDeductionInput, ChangeDeductionInput, DeductionId, DeductionKind, DeductionStatus,
    line,
};

use super::prelude::*;

object! {
    /// Something that is taken from a provider's pay after taxes.
    Deduction: deductions::Deduction [
        /// The provider.
        provider: Provider = provider_id;
        /// The timesheet that was overpaid.
        timesheet: Timesheet = timesheet_id;
    ] {}
}

object! {
    /// One sum that was taken for a deduction, given back, repaid or written off.
    DeductionLine: deductions::DeductionLine [
        /// The deduction.
        deduction: Deduction = deduction_id;
        /// The provider.
        provider: Provider = provider_id;
        /// The payment that it came from.
        payment: Payment = payment_id;
        /// The remittance that passed it on.
        remittance: Remittance = remittance_id;
    ] {}
}

object! {
    /// What a county owes one payee for a month. `deductionLines` lists what makes it up.
    Remittance: deductions::Remittance [
        /// The county.
        county: Organization = organization_id;
    ] {}
}

filter! {
    /// Which deductions to list.
    DeductionFilter {
        /// From this provider.
        provider_id: ProviderId => |id| Column::ProviderId.eq(id),
        /// Of this kind.
        kind: DeductionKind => |kind| Column::Kind.eq(kind),
        /// At this status. A held overpayment waits for the county.
        status: DeductionStatus => |status| Column::Status.eq(status),
    }
}

orders!(DeductionOrder for deductions::Deduction {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which deduction lines to list.
    DeductionLineFilter {
        /// Of this deduction.
        deduction_id: DeductionId => |id| line::Column::DeductionId.eq(id),
        /// From this provider.
        provider_id: ProviderId => |id| line::Column::ProviderId.eq(id),
        /// In this remittance.
        remittance_id: RemittanceId => |id| line::Column::RemittanceId.eq(id),
    }
}

orders!(DeductionLineOrder for deductions::DeductionLine {
    /// Latest first.
    Newest => descending(line::Column::Id),
    /// Earliest first.
    Oldest => ascending(line::Column::Id),
});

filter! {
    /// Which remittances to list.
    RemittanceFilter {
        /// For this month.
        month: Month => |month| remittance::Column::Month.eq(month),
        /// To this payee.
        payee: String => |payee| remittance::Column::Payee.eq(payee),
    }
}

orders!(RemittanceOrder for deductions::Remittance {
    /// Latest first.
    Newest => descending(remittance::Column::Id),
    /// Earliest first.
    Oldest => ascending(remittance::Column::Id),
});

lists! {
    DeductionQuery {
        /// The deductions and overpayments in your scope.
        deductions: Deduction, DeductionFilter, DeductionOrder;
        /// What has been taken for them.
        deduction_lines: DeductionLine, DeductionLineFilter, DeductionLineOrder;
        /// The remittances in your scope.
        remittances: Remittance, RemittanceFilter, RemittanceOrder;
    }
}

payloads!(deduction: Deduction => AddDeductionPayload, ChangeDeductionPayload, RecordRepaymentPayload);
payloads!(remittances: Vec<Remittance> => RemitDeductionsPayload);

mutations! {
    DeductionMutation {
        /// Starts taking support, a levy, a garnishment, benefits or dues from a provider's pay.
        add_deduction(AddDeductionInput) -> AddDeductionPayload = deductions::add;
        /// Changes, holds, starts or closes a deduction or an overpayment.
        change_deduction(ChangeDeductionInput) -> ChangeDeductionPayload = deductions::change;
        /// Lowers an overpayment by what the provider has handed back.
        record_repayment(RecordRepaymentInput) -> RecordRepaymentPayload =
            overpayments::record_repayment;
    }

    /// Totals what has been taken for each payee, and books it as remitted. Nothing is remitted
    /// twice. Sending the money is up to the county.
    async fn remit_deductions(
        &self,
        ctx: &Context<'_>,
        input: RemitDeductionsInput,
    ) -> Result<Option<RemitDeductionsPayload>> {
        settle(perform(ctx, input, remittance::remit).await.map(show_all).map(Some))
    }
}
