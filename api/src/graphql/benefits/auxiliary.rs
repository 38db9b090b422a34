use almoner_benefits::auxiliary::auxiliary_payment::Column;
use almoner_benefits::auxiliary::{
    self, AuxiliaryStatus, ChangeAuxiliaryPaymentInput, RequestAuxiliaryPaymentInput,
    VoidAuxiliaryPaymentInput,
};
use almoner_benefits::issuances::{self, issuance};
use almoner_benefits::vendors::{self, RecordVendorInput};

use super::Issuance;
use super::prelude::*;

object! {
    /// A payment, month by month, with no determination behind it.
    AuxiliaryPayment: auxiliary::AuxiliaryPayment [
        /// The case.
        case: Case = case_id;
        /// Whom it is for.
        payee: Person = payee_id;
        /// The vendor who is paid on their behalf.
        vendor: Vendor = vendor_id;
        /// Its approval.
        approval: Approval = approval_id;
    ] {
        /// The months that have been authorized.
        async fn issuances(&self, ctx: &Context<'_>) -> Result<Vec<Issuance>> {
            let link = issuance::Column::AuxiliaryPaymentId;
            ctx.few::<issuances::Issuance>(link, self.0.id).await.map(show_all)
        }
    }
}

object! {
    /// A business or provider that a county pays on a client's behalf.
    Vendor: vendors::Vendor [
        /// The county.
        county: Organization = organization_id;
    ] {}
}

filter! {
    /// Which to list.
    AuxiliaryPaymentFilter {
        /// On this case.
        case_id: CaseId => |it| Column::CaseId.eq(it),
        /// Of this program.
        program: Program => |it| Column::Program.eq(it),
        /// At this status.
        status: AuxiliaryStatus => |it| Column::Status.eq(it),
    }
}

orders!(AuxiliaryPaymentOrder for auxiliary::AuxiliaryPayment {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which to list.
    VendorFilter {
        /// Of this county.
        county_id: OrganizationId => |id| vendors::Column::OrganizationId.eq(id),
        /// With this provider number.
        provider_number: String => |it| vendors::Column::ProviderNumber.eq(it),
    }
}

orders!(VendorOrder for vendors::Vendor {
    /// Latest first.
    Newest => descending(vendors::Column::Id),
    /// Earliest first.
    Oldest => ascending(vendors::Column::Id),
});

lists! {
    AuxiliaryQuery {
        /// The auxiliary payments in your scope.
        auxiliary_payments: AuxiliaryPayment, AuxiliaryPaymentFilter, AuxiliaryPaymentOrder;
        /// The vendors of your counties.
        vendors: Vendor, VendorFilter, VendorOrder;
    }
}

payloads!(auxiliary_payment: AuxiliaryPayment =>
    RequestAuxiliaryPaymentPayload, ChangeAuxiliaryPaymentPayload, VoidAuxiliaryPaymentPayload,
);
payloads!(vendor: Vendor => RecordVendorPayload);

mutations! {
    AuxiliaryMutation {
        /// Asks for a payment with no determination. `decideApproval` decides it.
        request_auxiliary_payment(RequestAuxiliaryPaymentInput) -> RequestAuxiliaryPaymentPayload
            = auxiliary::request;
        /// Ends an approved payment sooner, or changes its comments.
        change_auxiliary_payment(ChangeAuxiliaryPaymentInput) -> ChangeAuxiliaryPaymentPayload
            = auxiliary::change;
        /// Calls off a payment of which nothing has been issued.
        void_auxiliary_payment(VoidAuxiliaryPaymentInput) -> VoidAuxiliaryPaymentPayload
            = auxiliary::void;
        /// Adds, changes or suspends a vendor.
        record_vendor(RecordVendorInput) -> RecordVendorPayload = vendors::record;
    }
}
