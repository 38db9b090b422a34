use almoner_benefits::sites::SiteId;
use almoner_benefits::support;
use almoner_benefits::support::overpayments::{self, RaiseSupportOverpaymentInput};
use almoner_benefits::support::receipt::{self, TakeRepaymentInput, VoidReceiptInput};
use almoner_benefits::support::transmittal::{
    self, AcknowledgeTransmittalInput, SendTransmittalInput,
};

use super::prelude::*;
use super::{Site, SupportPayment};
use crate::graphql::benefits::RecoveryAccount;

object! {
    /// A site's receipt for a repayment.
    Receipt: support::Receipt [
        /// The case.
        case: Case = case_id;
        /// The account that it pays.
        recovery_account: RecoveryAccount = recovery_account_id;
        /// The original payment.
        payment: SupportPayment = payment_id;
        /// What it goes to Fiscal on.
        transmittal: Transmittal = transmittal_id;
    ] {}
}

object! {
    /// A day's receipts, on their way from a site to Fiscal.
    Transmittal: support::Transmittal [
        /// The site.
        site: Site = site_id;
    ] {
        /// Its receipts, the void ones too.
        async fn receipts(&self, ctx: &Context<'_>) -> Result<Vec<Receipt>> {
            let link = receipt::Column::TransmittalId;
            ctx.few::<support::Receipt>(link, self.0.id).await.map(show_all)
        }
    }
}

filter! {
    /// Which to list.
    TransmittalFilter {
        /// Of this site.
        site_id: SiteId => |it| transmittal::Column::SiteId.eq(it),
        /// Acknowledged, or open.
        is_acknowledged: bool => |it| is_set(transmittal::Column::AcknowledgedOn, it),
    }
}

orders!(TransmittalOrder for support::Transmittal {
    /// Latest first.
    Newest => descending(transmittal::Column::Id),
    /// Earliest first.
    Oldest => ascending(transmittal::Column::Id),
});

lists! {
    CollectionQuery {
        /// The transmittals in your scope.
        transmittals: Transmittal, TransmittalFilter, TransmittalOrder;
    }
}

payloads!(recovery_account: RecoveryAccount => RaiseSupportOverpaymentPayload);
payloads!(receipt: Receipt => TakeRepaymentPayload, VoidReceiptPayload);
payloads!(transmittal: Transmittal => SendTransmittalPayload, AcknowledgeTransmittalPayload);

mutations! {
    CollectionMutation {
        /// Records that an advance is owed back, and sends the notice.
        raise_support_overpayment(RaiseSupportOverpaymentInput) -> RaiseSupportOverpaymentPayload
            = overpayments::raise;
        /// Takes a repayment at a site.
        take_repayment(TakeRepaymentInput) -> TakeRepaymentPayload = receipt::take;
        /// Voids a receipt, so that its amount is owed again.
        void_receipt(VoidReceiptInput) -> VoidReceiptPayload = receipt::void;
        /// Sends a day's receipts to Fiscal.
        send_transmittal(SendTransmittalInput) -> SendTransmittalPayload = transmittal::send;
        /// Closes a transmittal that has come.
        acknowledge_transmittal(AcknowledgeTransmittalInput) -> AcknowledgeTransmittalPayload
            = transmittal::acknowledge;
    }
}
