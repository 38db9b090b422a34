use almoner_core::prelude::*;

use super::{Service, VisitId, VisitStatus};

pub use Model as VisitVersion;

id!(VisitVersionId, "VisitVersion");

/// A visit as it stood after one change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "visit_versions")]
#[graphql(name = "VisitVersion")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: VisitVersionId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub visit_id: VisitId,
    /// 1 for the first.
    pub version: i32,
    /// Its status then.
    pub status: VisitStatus,
    /// Its service then.
    pub service: Document<Service>,
    /// Its start then.
    pub started_at: Instant,
    /// Its end then.
    pub ended_at: Option<Instant>,
    /// Why it was changed.
    pub reason: Option<String>,
    /// When the change reached us.
    pub recorded_at: Instant,
    /// Who made it.
    pub recorded_by: String,
}

record!(VisitVersionId);

impl Guarded for VisitVersion {
    const READ: Permission = Permission::ReadVisits;

    fn within(scope: &Scope) -> Condition {
        let visits = scope.select::<super::Visit>().select_only().column(super::visit::Column::Id);
        Condition::all().add(Column::VisitId.in_subquery(visits.into_query()))
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.organization_id), ..Parties::default() }
    }
}
