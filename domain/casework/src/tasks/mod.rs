//! Tasks, their types, and the banks from which workers take them.

pub mod bank;
mod creation;
mod due;
mod service;
pub mod task;
pub mod task_type;

pub use bank::{RecordTaskBankInput, TaskBank, TaskBankId};
pub(crate) use creation::{Assignee, NewTask};
pub use creation::{CreateTaskInput, create};
pub use due::{DueRule, DueRuleKind};
pub use service::*;
pub use task::{Priority, Task, TaskId, TaskStatus, TaskStep};
pub use task_type::{RecordTaskTypeInput, RemoveTaskTypeInput, TaskType, TaskTypeId};
