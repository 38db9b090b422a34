use super::Action;
use crate::prelude::*;
use crate::tasks::TaskId;

pub use Model as ActionEvent;

id!(ActionEventId, "ActionEvent");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "action_events")]
#[graphql(name = "ActionEventFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ActionEventId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// The action.
    pub action: Action,
    /// The MEDS alert, if it was one.
    pub alert_id: Option<String>,
    #[graphql(skip)]
    pub source: Reference,
    /// Tells apart the events of one record.
    #[graphql(skip)]
    pub occurrence: String,
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    /// What came of it.
    pub outcome: ActionOutcome,
    #[graphql(skip)]
    pub task_id: Option<TaskId>,
    /// When.
    pub fired_on: Date,
}
record!(ActionEventId);
guarded!(ReadCasework, own: []);

code_enum! {
    /// What came of an event.
    pub enum ActionOutcome {
        /// A task was made.
        Created,
        /// The county has the action off.
        Inactive,
        /// The event had been seen before.
        Duplicate,
        /// Nobody could be found to get the task, so there is none.
        NoAssignee,
    }
}
