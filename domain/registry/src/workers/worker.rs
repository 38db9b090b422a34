use almoner_core::prelude::*;

pub use Model as Worker;

id!(WorkerId, "Worker");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "workers")]
#[graphql(name = "WorkerFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: WorkerId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// The worker ID, unique in the county.
    pub number: String,
    /// The unit's number.
    pub unit: Option<String>,
    /// The region, in a county that has them.
    pub region: Option<String>,
    /// The group that the region is in.
    pub region_group: Option<String>,
}

record!(WorkerId);
guarded!(ReadCases, own: []);
