use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

pub use Model as UnemploymentRate;

id!(UnemploymentRateId, "UnemploymentRate");

/// A recipient's own unemployment insurance rate, as an employer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "unemployment_rates")]
#[graphql(name = "UnemploymentRate")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: UnemploymentRateId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The rate.
    pub rate: Percent,
    /// The first pay date.
    pub starts_on: Date,
    /// The last pay date, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(UnemploymentRateId);
almoner_core::span!(CaseId, case_id, CaseId);
