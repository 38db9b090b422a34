use almoner_core::prelude::*;

use super::{CaseId, Program};
use crate::fact;
use crate::workers::WorkerId;

pub use Model as ProgramWorker;

id!(ProgramWorkerId, "ProgramWorker");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "program_workers")]
#[graphql(name = "ProgramWorkerFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ProgramWorkerId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The program.
    pub program: Program,
    #[graphql(skip)]
    pub worker_id: WorkerId,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(ProgramWorkerId, dated, of: case, topic: [case_id, program]);
