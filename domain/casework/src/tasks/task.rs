use super::{TaskBankId, TaskTypeId};
use crate::prelude::*;

pub use Model as Task;

id!(TaskId, "Task");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "tasks")]
#[graphql(name = "TaskFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TaskId,
    /// The assignee's office.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub task_type_id: TaskTypeId,
    /// Its type's category.
    pub category: TaskCategory,
    /// One of its type's sub-types.
    pub sub_type: Option<String>,
    /// How urgent it is.
    pub priority: Priority,
    /// The priority as a number that sorts the most urgent first.
    #[graphql(skip)]
    pub rank: i32,
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    /// The programs that it is about.
    pub programs: Document<Vec<Program>>,
    #[graphql(skip)]
    pub record: Option<Reference>,
    /// What is to be done.
    pub text: String,
    /// When the work reached the county.
    pub received_on: Date,
    /// When the task was made.
    pub created_on: Date,
    /// When it is due.
    pub due_on: Date,
    /// The last day on which it is shown as new.
    pub new_until: Date,
    /// The last day before it expires.
    pub expires_on: Option<Date>,
    #[graphql(skip)]
    pub worker_id: Option<WorkerId>,
    #[graphql(skip)]
    pub bank_id: Option<TaskBankId>,
    /// Where it goes back to if released.
    #[graphql(skip)]
    pub taken_from_id: Option<TaskBankId>,
    /// Where it stands.
    pub status: TaskStatus,
    /// When it was completed, voided or expired.
    pub closed_on: Option<Date>,
    /// Who changed what, oldest first.
    pub history: Document<Vec<TaskChange>>,
}
record!(TaskId);
guarded!(ReadCasework, own: []);

code_enum! {
    /// How urgent a task is.
    pub enum Priority {
        /// Before anything else.
        Critical,
        /// Before ordinary work.
        High,
        /// Ordinary.
        Medium,
        /// After ordinary work.
        Low,
    }
}

code_enum! {
    /// Where a task stands.
    pub enum TaskStatus {
        /// Waiting with a position or a bank.
        Assigned,
        /// Being worked.
        InProcess,
        /// Done.
        Completed,
        /// Not to be done.
        Void,
        /// Left too long.
        Expired,
    }
}

code_enum! {
    /// Something that happened to a task.
    pub enum TaskStep {
        /// It was made.
        Created,
        /// It was started or taken.
        Started,
        /// It was put back.
        Released,
        /// It went to another position or bank.
        Reassigned,
        /// It was done.
        Completed,
        /// It was voided.
        Voided,
        /// It expired.
        Expired,
    }
}

/// One line of a task's history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct TaskChange {
    /// When.
    pub at: Instant,
    /// The user, or the part of the system.
    pub by: String,
    /// What happened.
    pub step: TaskStep,
    /// The worker ID or bank that it went to.
    pub assignee: Option<String>,
    /// Why.
    pub note: Option<String>,
}

impl TaskStatus {
    pub const OPEN: [Self; 2] = [Self::Assigned, Self::InProcess];
}

impl Task {
    pub fn is_open(&self) -> bool {
        TaskStatus::OPEN.contains(&self.status)
    }

    pub(super) fn noting(
        mut self,
        tx: &Tx,
        step: TaskStep,
        assignee: Option<String>,
        note: Option<String>,
    ) -> Self {
        self.history.push(TaskChange {
            at: tx.now(),
            by: tx.actor().name().to_owned(),
            step,
            assignee,
            note,
        });
        self
    }
}
