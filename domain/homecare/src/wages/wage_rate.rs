use almoner_core::policy::PolicyRow;
use almoner_core::prelude::*;

pub use Model as WageRate;

id!(WageRateId, "WageRate");

/// A county's hourly wage over a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "wage_rates")]
#[graphql(name = "WageRate")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: WageRateId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// What a provider is paid unless their assignment says more.
    pub hourly_wage: Cents,
    /// The most that an assignment may pay.
    pub maximum_wage: Cents,
    /// The agreement or notice that set it.
    pub source: String,
    /// Whether it has been checked against that source.
    pub verified: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if a later rate is known.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(WageRateId);
almoner_core::span!(OrganizationId, county_id, CountyId);

impl WageRate {
    /// As an explanation cites it.
    pub fn citation(&self) -> PolicyRow {
        PolicyRow {
            table: "wage_rate".into(),
            key: String::new(),
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            value: self.hourly_wage.to_string(),
            source: self.source.clone(),
            verified: self.verified,
        }
    }
}
