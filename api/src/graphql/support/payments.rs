use almoner_benefits::sites::SiteId;
use almoner_benefits::support::correcting::{
    self, AdjustSupportLineInput, CancelSupportPaymentInput, RecordCheckCashedInput,
    WithdrawSupportPaymentInput,
};
use almoner_benefits::support::counter::{
    self, HandOverSupportPaymentInput, PrepareBusFareInput, PrepareSupportPaymentInput,
    SignSupportCheckInput,
};
use almoner_benefits::support::payment::Column;
use almoner_benefits::support::warrants::{
    self, HoldSupportWarrantInput, QueueSupportPaymentInput,
};
use almoner_benefits::support::{self, NeedCategory, SupportMethod, SupportStatus, transaction};

use super::prelude::*;
use super::{Site, SupportLine};

object! {
    /// One payment of supportive services.
    SupportPayment: support::SupportPayment [
        /// The site.
        site: Site = site_id;
        /// The case.
        case: Case = case_id;
        /// The participant.
        person: Person = person_id;
        /// The cancelled warrant that it stands in for.
        reissue_of: SupportPayment = reissue_of_id;
    ] {
        /// What it pays.
        async fn lines(&self, ctx: &Context<'_>) -> Result<Vec<SupportLine>> {
            ctx.links(&self.0.line_ids).await
        }
    }
}

object! {
    /// One line of a participant's ledger.
    SupportTransaction: support::SupportTransaction [
        /// The case.
        case: Case = case_id;
        /// The participant.
        person: Person = person_id;
        /// The payment.
        payment: SupportPayment = payment_id;
        /// The line.
        line: SupportLine = line_id;
    ] {}
}

filter! {
    /// Which to list.
    SupportPaymentFilter {
        /// At this site.
        site_id: SiteId => |it| Column::SiteId.eq(it),
        /// On this case.
        case_id: CaseId => |it| Column::CaseId.eq(it),
        /// For this participant.
        person_id: PersonId => |it| Column::PersonId.eq(it),
        /// By this method. With a site, `CHECK` gives its check register.
        method: SupportMethod => |it| Column::Method.eq(it),
        /// At this status.
        status: SupportStatus => |it| Column::Status.eq(it),
        /// With this number.
        number: String => |it| Column::Number.eq(it),
    }
}

orders!(SupportPaymentOrder for support::SupportPayment {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which to list.
    SupportTransactionFilter {
        /// Of this participant, which gives their ledger.
        person_id: PersonId => |it| transaction::Column::PersonId.eq(it),
        /// On this case.
        case_id: CaseId => |it| transaction::Column::CaseId.eq(it),
        /// In this category.
        category: NeedCategory => |it| transaction::Column::Category.eq(it),
    }
}

orders!(SupportTransactionOrder for support::SupportTransaction {
    /// Latest first.
    Newest => descending(transaction::Column::Id),
    /// Earliest first.
    Oldest => ascending(transaction::Column::Id),
});

lists! {
    SupportPaymentQuery {
        /// The payments of supportive services in your scope.
        support_payments: SupportPayment, SupportPaymentFilter, SupportPaymentOrder;
        /// Participants' ledgers.
        support_transactions: SupportTransaction, SupportTransactionFilter, SupportTransactionOrder;
    }
}

payloads!(payment: SupportPayment =>
    PrepareSupportPaymentPayload, PrepareBusFarePayload, SignSupportCheckPayload,
    HandOverSupportPaymentPayload, QueueSupportPaymentPayload, HoldSupportWarrantPayload,
    WithdrawSupportPaymentPayload, CancelSupportPaymentPayload, RecordCheckCashedPayload,
);
payloads!(transaction: SupportTransaction => AdjustSupportLinePayload);

mutations! {
    SupportPaymentMutation {
        /// Prepares cash or a check.
        prepare_support_payment(PrepareSupportPaymentInput) -> PrepareSupportPaymentPayload
            = counter::prepare;
        /// Prepares bus tokens or tickets.
        prepare_bus_fare(PrepareBusFareInput) -> PrepareBusFarePayload = counter::prepare_fare;
        /// Signs a check.
        sign_support_check(SignSupportCheckInput) -> SignSupportCheckPayload = counter::sign;
        /// Hands over what another clerk prepared.
        hand_over_support_payment(HandOverSupportPaymentInput) -> HandOverSupportPaymentPayload
            = counter::hand_over;
        /// Queues a warrant or EBT credit for the nightly run.
        queue_support_payment(QueueSupportPaymentInput) -> QueueSupportPaymentPayload
            = warrants::queue;
        /// Holds a warrant back from the mail, or releases it.
        hold_support_warrant(HoldSupportWarrantInput) -> HoldSupportWarrantPayload
            = warrants::hold;
        /// Takes back a payment before the day is out.
        withdraw_support_payment(WithdrawSupportPaymentInput) -> WithdrawSupportPaymentPayload
            = correcting::withdraw;
        /// Cancels, or cancels and reissues, what has come back to Fiscal.
        cancel_support_payment(CancelSupportPaymentInput) -> CancelSupportPaymentPayload
            = correcting::cancel;
        /// Records that the bank has paid a site's check.
        record_check_cashed(RecordCheckCashedInput) -> RecordCheckCashedPayload
            = correcting::record_cashed;
        /// Posts an adjustment to a participant's ledger.
        adjust_support_line(AdjustSupportLineInput) -> AdjustSupportLinePayload
            = correcting::adjust;
    }
}
