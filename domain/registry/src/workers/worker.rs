use almoner_core::prelude::*;

use super::TaskCategory;
use crate::cases::Program;

pub use Model as Worker;

id!(WorkerId, "Worker");

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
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
    /// The section that the unit is in.
    pub section: Option<String>,
    /// The district, in a county that has them.
    pub district: Option<String>,
    /// The department, in a county that has several.
    pub department: Option<String>,
    /// The name that customers see.
    pub name: Option<String>,
    /// The number that customers call. Ten digits.
    pub phone: Option<String>,
    /// The mailbox that holds their calendar.
    pub email: Option<String>,
    #[graphql(skip)]
    pub user_id: Option<UserId>,
    #[graphql(skip)]
    pub supervisor_id: Option<WorkerId>,
    /// The programs that they are trained in.
    pub programs: Document<Vec<Program>>,
    /// The categories of task that may be distributed to them.
    pub categories: Document<Vec<TaskCategory>>,
    /// The languages that they speak besides English.
    pub languages: Document<Vec<String>>,
    /// The ZIP codes that they cover.
    pub zips: Document<Vec<String>>,
}

record!(WorkerId);
guarded!(ReadCases, own: []);
