use almoner_core::prelude::*;

use super::{CaseId, Program};

pub use Model as ProgramSpan;

id!(ProgramSpanId, "ProgramSpan");

code_enum! {
    /// Where a case stands in a program.
    pub enum ProgramStatus {
        /// Eligible: services are payable.
        Eligible,
        /// On leave, as during a hospital stay: services are not payable.
        Leave,
        /// Closed.
        Terminated,
    }
}

/// A case's status in a program over a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "program_spans")]
#[graphql(name = "ProgramSpan")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ProgramSpanId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The program.
    pub program: Program,
    /// The status on these days.
    pub status: ProgramStatus,
    /// Why, for a leave or termination.
    pub reason: Option<String>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(ProgramSpanId);
almoner_core::span!(CaseId, case_id, CaseId);
