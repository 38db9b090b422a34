//! Working tasks.

use sea_orm::sea_query::{LockBehavior, LockType};
use strum::VariantArray;

use super::task::Column;
use super::*;
use crate::prelude::*;

const MOST_AT_ONCE: usize = 500;

/// A task to move on.
#[derive(Clone, Debug, InputObject)]
pub struct TaskInput {
    /// The task.
    pub task_id: TaskId,
    /// Something for its history.
    pub note: Option<String>,
}

/// A task that is not to be done.
#[derive(Clone, Debug, InputObject)]
pub struct VoidTaskInput {
    /// The task.
    pub task_id: TaskId,
    /// Why.
    pub reason: String,
}

/// Open tasks to give to one position or one bank. All of them move, or none.
#[derive(Clone, Debug, InputObject)]
pub struct ReassignTasksInput {
    /// Up to 500 tasks of one county.
    pub task_ids: Vec<TaskId>,
    /// The position that gets them. Give this or `taskBankId`.
    pub worker_id: Option<WorkerId>,
    /// The bank that gets them.
    pub task_bank_id: Option<TaskBankId>,
    /// Something for their history.
    pub note: Option<String>,
}

/// A request for work.
#[derive(Clone, Debug, InputObject)]
pub struct TakeNextTaskInput {
    /// The bank to take it from.
    pub task_bank_id: TaskBankId,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

async fn locked(
    tx: &Tx,
    input: TaskInput,
    from: &[TaskStatus],
    step: &str,
) -> Result<(Task, Option<String>)> {
    let task: Task = tx.edit(tx.may(Permission::EditCasework)?, input.task_id, "taskId").await?;
    if !from.contains(&task.status) {
        return Err(wrong_status("taskId", task.status, step));
    }
    let mut problems = Problems::default();
    let note = problems.optional_note("note", input.note.as_deref());
    problems.finish().map(|()| (task, note))
}

async fn position(tx: &Tx, county: OrganizationId) -> Result<Worker> {
    let message = "your account holds no position in this county; a manager can give it one with recordWorker";
    own_position(tx, county).await?.ok_or_else(|| refuse(ErrorCode::PositionRequired, "", message))
}

fn taken(tx: &Tx, task: &Task, by: Worker, note: Option<String>) -> Task {
    let given = Assignee::from(by).given(tx, task.clone(), TaskStep::Started, note);
    Task { status: TaskStatus::InProcess, taken_from_id: task.bank_id, ..given }
}

/// Saves a task. Its own history says what changed.
async fn save(tx: &Tx, action: &'static str, task: Task) -> Result<Task> {
    tx.save(&task).await?;
    tx.log(tx.event(action).about(&task).noting(task.status.to_string()));
    Ok(task)
}

pub async fn start(tx: &Tx, input: TaskInput) -> Result<Task> {
    let (task, note) = locked(tx, input, &[TaskStatus::Assigned], "started").await?;
    let started = match task.bank_id {
        Some(_) => taken(tx, &task, position(tx, task.county_id).await?, note),
        None => {
            Task { status: TaskStatus::InProcess, ..task }.noting(tx, TaskStep::Started, None, note)
        }
    };
    save(tx, "startTask", started).await
}

pub async fn release(tx: &Tx, input: TaskInput) -> Result<Task> {
    let (task, note) = locked(tx, input, &[TaskStatus::InProcess], "released").await?;
    let task = Task { status: TaskStatus::Assigned, ..task };
    let released = match read_optional::<TaskBank>(tx.db(), task.taken_from_id).await? {
        Some(bank) => Assignee::Bank(bank).given(tx, task, TaskStep::Released, note),
        None => task.noting(tx, TaskStep::Released, None, note),
    };
    save(tx, "releaseTask", released).await
}

pub async fn reassign(tx: &Tx, input: ReassignTasksInput) -> Result<Vec<Task>> {
    tx.may(Permission::EditCasework)?;
    let (ids, mut moved) = (Document::set(input.task_ids).0, Vec::new());
    if !(1..=MOST_AT_ONCE).contains(&ids.len()) {
        return Err(refuse(
            ErrorCode::LimitExceeded,
            "taskIds",
            format!("give 1 to {MOST_AT_ONCE} tasks"),
        ));
    }
    for task_id in ids {
        let one = TaskInput { task_id, note: input.note.clone() };
        let (task, note) = locked(tx, one, &TaskStatus::OPEN, "reassigned").await?;
        let to =
            Assignee::named(tx.db(), task.county_id, input.worker_id, input.task_bank_id).await?;
        let task =
            to.given(tx, Task { status: TaskStatus::Assigned, ..task }, TaskStep::Reassigned, note);
        moved.push(save(tx, "reassignTasks", task).await?);
    }
    Ok(moved)
}

pub async fn complete(tx: &Tx, input: TaskInput) -> Result<Task> {
    clear(tx, input, TaskStatus::Completed).await
}

pub async fn void(tx: &Tx, input: VoidTaskInput) -> Result<Task> {
    tx.may(Permission::EditCasework)?;
    let mut problems = Problems::default();
    let note = Some(problems.note("reason", &input.reason));
    problems.finish()?;
    clear(tx, TaskInput { task_id: input.task_id, note }, TaskStatus::Void).await
}

async fn clear(tx: &Tx, input: TaskInput, status: TaskStatus) -> Result<Task> {
    let (task, note) = locked(tx, input, &TaskStatus::OPEN, "closed").await?;
    if task.category == TaskCategory::Approval {
        return Err(refuse(
            ErrorCode::TaskNotClearable,
            "taskId",
            "this closes when its approval is decided; use decideApproval",
        ));
    }
    let today = County::of(tx, task.county_id).await?.today;
    close(tx, task, (status, today), note).await
}

async fn close(
    tx: &Tx,
    task: Task,
    (status, day): (TaskStatus, Date),
    note: Option<String>,
) -> Result<Task> {
    let (action, step) = match status {
        TaskStatus::Void => ("voidTask", TaskStep::Voided),
        TaskStatus::Expired => ("expireTask", TaskStep::Expired),
        _ => ("completeTask", TaskStep::Completed),
    };
    save(tx, action, Task { status, closed_on: Some(day), ..task }.noting(tx, step, None, note))
        .await
}

fn open_ones() -> Select<task::Entity> {
    let open = unscoped::<Task>().filter(Column::Status.is_in(TaskStatus::OPEN));
    open.order_by_asc(Column::Id).lock(LockType::NoKeyUpdate)
}

/// Closes a record's open tasks of one category, and gives them.
pub(crate) async fn close_for(
    tx: &Tx,
    county: &County,
    (record, category): (Reference, TaskCategory),
    status: TaskStatus,
    why: &str,
) -> Result<Vec<Task>> {
    let open = open_ones().filter(Column::Record.eq(record)).filter(Column::Category.eq(category));
    let mut closed = Vec::new();
    for task in open.filter(Column::CountyId.eq(county.id)).all(tx.db()).await? {
        closed.push(close(tx, task, (status, county.today), Some(why.to_owned())).await?);
    }
    Ok(closed)
}

pub(crate) async fn expire(tx: &Tx, county: &County, as_of: Date) -> Result<()> {
    let stale =
        open_ones().filter(Column::CountyId.eq(county.id)).filter(Column::ExpiresOn.lt(as_of));
    for task in stale.all(tx.db()).await? {
        close(tx, task, (TaskStatus::Expired, as_of), None).await?;
    }
    Ok(())
}

/// A task that someone else is taking is passed over, so that no two callers get the same one and
/// none waits for another.
pub async fn take_next(tx: &Tx, input: TakeNextTaskInput) -> Result<Option<Task>> {
    let bank: TaskBank =
        tx.may(Permission::EditCasework)?.get(tx.db(), input.task_bank_id, "taskBankId").await?;
    let worker = position(tx, bank.county_id).await?;
    let untrained = Program::VARIANTS.iter().filter(|program| !worker.programs.contains(program));
    let is_trained = untrained.map(|program| Column::Programs.not_like(format!("%\"{program}\"%")));
    let next = unscoped::<Task>()
        .filter(Column::BankId.eq(bank.id))
        .filter(Column::Status.eq(TaskStatus::Assigned))
        .filter(is_trained.fold(Condition::all(), Condition::add))
        .order_by_asc(Column::Rank)
        .order_by_asc(Column::ReceivedOn)
        .order_by_asc(Column::Id)
        .lock_with_behavior(LockType::NoKeyUpdate, LockBehavior::SkipLocked);
    match next.one(tx.db()).await? {
        Some(task) => save(tx, "takeNextTask", taken(tx, &task, worker, None)).await.map(Some),
        None => Ok(None),
    }
}

/// Tasks that are held by the positions of a unit.
pub fn in_unit(unit: String) -> sea_orm::sea_query::Expr {
    use almoner_registry::workers::worker;
    let staff = unscoped::<Worker>().filter(worker::Column::Unit.eq(unit));
    Column::WorkerId.in_subquery(staff.select_only().column(worker::Column::Id).into_query())
}
