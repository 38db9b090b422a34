//! Welfare-to-Work's supportive services, and the sites that pay them.

mod authorizations;
mod collections;
mod payments;
mod sites;

use async_graphql::MergedObject;
pub use authorizations::{AncillaryMaximum, SupportAuthorization, SupportLine};
pub use collections::{Receipt, Transmittal};
pub use payments::{SupportPayment, SupportTransaction};
pub use sites::{CashCount, Site, SiteAlert, SiteEntry, SiteRole, StockCount};

use super::benefits::prelude;

#[derive(MergedObject, Default)]
pub struct SupportQuery(
    authorizations::SupportAuthorizationQuery,
    collections::CollectionQuery,
    payments::SupportPaymentQuery,
    sites::SiteQuery,
);

#[derive(MergedObject, Default)]
pub struct SupportMutation(
    authorizations::SupportAuthorizationMutation,
    collections::CollectionMutation,
    payments::SupportPaymentMutation,
    sites::SiteMutation,
);
