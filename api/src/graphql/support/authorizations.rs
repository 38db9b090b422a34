use almoner_benefits::sites::SiteId;
use almoner_benefits::support::ancillary::{self, RaiseAncillaryMaximumInput};
use almoner_benefits::support::authorization::Column;
use almoner_benefits::support::authorizing::{
    self, AuthorizeSupportInput, CancelSupportAuthorizationInput,
};
use almoner_benefits::support::{self, SupportAuthorizationStatus, line};

use super::prelude::*;
use super::{Site, SupportPayment};
use crate::graphql::benefits::Vendor;

object! {
    /// A case manager's authorization of supportive services.
    SupportAuthorization: support::SupportAuthorization [
        /// The site.
        site: Site = site_id;
        /// The case.
        case: Case = case_id;
        /// The participant.
        person: Person = person_id;
        /// Its approval, if it needs one.
        approval: Approval = approval_id;
    ] {
        /// What is to be paid.
        async fn lines(&self, ctx: &Context<'_>) -> Result<Vec<SupportLine>> {
            let link = line::Column::AuthorizationId;
            ctx.few::<support::SupportLine>(link, self.0.id).await.map(show_all)
        }
    }
}

object! {
    /// One need, to be paid in one way.
    SupportLine: support::SupportLine [
        /// Its authorization. A bus fare has none.
        authorization: SupportAuthorization = authorization_id;
        /// The payment that settles it.
        payment: SupportPayment = payment_id;
        /// Its vendor or provider.
        vendor: Vendor = vendor_id;
    ] {}
}

object! {
    /// A participant's raised ancillary maximum.
    AncillaryMaximum: support::AncillaryMaximum [
        /// The case.
        case: Case = case_id;
        /// The participant.
        person: Person = person_id;
    ] {}
}

filter! {
    /// Which to list.
    SupportAuthorizationFilter {
        /// At this site.
        site_id: SiteId => |it| Column::SiteId.eq(it),
        /// On this case.
        case_id: CaseId => |it| Column::CaseId.eq(it),
        /// For this participant.
        person_id: PersonId => |it| Column::PersonId.eq(it),
        /// At this status.
        status: SupportAuthorizationStatus => |it| Column::Status.eq(it),
    }
}

orders!(SupportAuthorizationOrder for support::SupportAuthorization {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which to list.
    AncillaryMaximumFilter {
        /// For this participant.
        person_id: PersonId => |it| ancillary::Column::PersonId.eq(it),
    }
}

orders!(AncillaryMaximumOrder for support::AncillaryMaximum {
    /// Latest first.
    Newest => descending(ancillary::Column::Id),
    /// Earliest first.
    Oldest => ascending(ancillary::Column::Id),
});

lists! {
    SupportAuthorizationQuery {
        /// The supportive services that have been asked for in your scope.
        support_authorizations: SupportAuthorization, SupportAuthorizationFilter, SupportAuthorizationOrder;
        /// The maximums that supervisors have raised.
        ancillary_maximums: AncillaryMaximum, AncillaryMaximumFilter, AncillaryMaximumOrder;
    }
}

payloads!(authorization: SupportAuthorization =>
    AuthorizeSupportPayload, CancelSupportAuthorizationPayload,
);
payloads!(ancillary_maximum: AncillaryMaximum => RaiseAncillaryMaximumPayload);

mutations! {
    SupportAuthorizationMutation {
        /// Authorizes supportive services. A clerk then prepares cash and checks, and the case
        /// manager queues the rest.
        authorize_support(AuthorizeSupportInput) -> AuthorizeSupportPayload
            = authorizing::authorize;
        /// Cancels what is unpaid of an authorization.
        cancel_support_authorization(CancelSupportAuthorizationInput) -> CancelSupportAuthorizationPayload
            = authorizing::cancel;
        /// Raises one participant's ancillary maximum.
        raise_ancillary_maximum(RaiseAncillaryMaximumInput) -> RaiseAncillaryMaximumPayload
            = ancillary::raise;
    }
}
