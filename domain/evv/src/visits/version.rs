use almoner_core::prelude::*;

use super::{Service, Visit, VisitId, VisitStatus};
use crate::billing::Quantity;
use crate::texas::TexasRecord;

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
    pub started_at: Option<Instant>,
    /// Its end then.
    pub ended_at: Option<Instant>,
    /// Its bill hours then.
    pub bill_hours: Option<Quantity>,
    /// Its units then.
    pub units: Option<Quantity>,
    #[graphql(skip)]
    #[serde(skip)]
    pub texas_record: Option<Document<TexasRecord>>,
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
        let visits = scope.select::<Visit>().select_only().column(super::visit::Column::Id);
        Condition::all().add(Column::VisitId.in_subquery(visits.into_query()))
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.organization_id), ..Parties::default() }
    }
}

impl VisitVersion {
    /// It has no key yet.
    pub(crate) fn of(tx: &Tx, visit: &Visit, reason: Option<String>) -> Self {
        Self {
            id: Default::default(),
            organization_id: visit.organization_id,
            visit_id: visit.id,
            version: visit.version,
            status: visit.status,
            service: visit.service.clone(),
            started_at: visit.started_at,
            ended_at: visit.ended_at,
            bill_hours: visit.bill_hours,
            units: visit.units,
            texas_record: visit.texas_record.clone(),
            reason,
            recorded_at: tx.now(),
            recorded_by: tx.actor().name().to_owned(),
        }
    }
}
