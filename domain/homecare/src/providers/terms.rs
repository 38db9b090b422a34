use almoner_core::prelude::*;

use super::ProviderId;

pub use Model as ProviderTerms;

id!(ProviderTermsId, "ProviderTerms");

code_enum! {
    /// Whether a provider can be paid.
    pub enum ProviderStatus {
        /// Their time is payable.
        Eligible,
        /// Excluded or suspended: their time is not payable.
        Ineligible,
    }
}

/// What holds for a provider, with every recipient, over a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "provider_terms")]
#[graphql(name = "ProviderTerms")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ProviderTermsId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// Whether they can be paid.
    pub status: ProviderStatus,
    /// Whether they have signed the travel agreement, SOC 2255. Travel is paid only if so.
    pub travel_agreement: bool,
    /// Whether they hold an exemption from the weekly cap, which brings a monthly one.
    pub overtime_exemption: bool,
    /// Whether their timesheets are held for review.
    pub under_review: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(ProviderTermsId);
almoner_core::span!(ProviderId, provider_id, ProviderId);
