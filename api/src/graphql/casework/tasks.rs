use almoner_casework::tasks::task::Column;
use almoner_casework::tasks::{self, *};
use almoner_registry::workers::TaskCategory;

use super::prelude::*;

object! {
    /// A piece of work, held by one worker or one bank.
    Task: tasks::Task [
        /// Its type.
        task_type: TaskType = task_type_id;
        /// Its case.
        case: Case = case_id;
        /// The position that holds it. Null if a bank does.
        worker: Worker = worker_id;
        /// The bank that holds it. Null if a position does.
        bank: TaskBank = bank_id;
        /// Its holder's office, or county.
        organization: Organization = organization_id;
    ] {
        /// The record that raised it.
        async fn record(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
            Node::load(ctx, self.0.record.as_ref()).await
        }

        /// Whether it is open and its due date has passed.
        async fn is_overdue(&self, ctx: &Context<'_>) -> bool {
            self.0.is_open() && ctx.app().today() > self.0.due_on
        }

        /// Whether it is open and still shown as new.
        async fn is_new(&self, ctx: &Context<'_>) -> bool {
            self.0.is_open() && ctx.app().today() <= self.0.new_until
        }
    }
}

object! {
    /// A kind of task that a county has.
    TaskType: tasks::TaskType [
        /// The county.
        county: Organization = organization_id;
    ] {}
}

object! {
    /// An office's shared queue of tasks.
    TaskBank: tasks::TaskBank [
        /// Its office, or its county.
        office: Organization = organization_id;
    ] {}
}

fn when(test: Expr, is_wanted: bool) -> Expr {
    if is_wanted { test } else { sea_orm::ExprTrait::not(test) }
}

fn is_open() -> Expr {
    Column::Status.is_in(TaskStatus::OPEN)
}

fn is_overdue(today: Date) -> Expr {
    sea_orm::ExprTrait::and(is_open(), Column::DueOn.lt(today))
}

filter! {
    /// Which tasks to list.
    TaskFilter (today) {
        /// Held by this position.
        worker_id: WorkerId => |id| Column::WorkerId.eq(id),
        /// Held by this bank.
        task_bank_id: TaskBankId => |id| Column::BankId.eq(id),
        /// Held by a position in the unit of this number.
        unit: String => tasks::in_unit,
        /// Held in this office.
        office_id: OrganizationId => |id| Column::OrganizationId.eq(id),
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// In this category.
        category: TaskCategory => |category| Column::Category.eq(category),
        /// Of this type.
        task_type_id: TaskTypeId => |id| Column::TaskTypeId.eq(id),
        /// At this status.
        status: TaskStatus => |status| Column::Status.eq(status),
        /// Assigned or in process, or neither.
        is_open: bool => |is_so| when(is_open(), is_so),
        /// Open and past its due date, or not.
        is_overdue: bool => |is_so| when(is_overdue(today), is_so),
    }
}

orders!(TaskOrder for tasks::Task {
    /// Soonest due first.
    Due => ascending(Column::DueOn),
    /// First received first.
    Received => ascending(Column::ReceivedOn),
    /// Most urgent first.
    Priority => ascending(Column::Rank),
    /// First made first.
    Oldest => ascending(Column::Id),
    /// Last made first.
    Newest => descending(Column::Id),
});

filter! {
    /// Which task types to list.
    TaskTypeFilter {
        /// Of this county.
        county_id: OrganizationId => |id| task_type::Column::OrganizationId.eq(id),
        /// In this category.
        category: TaskCategory => |category| task_type::Column::Category.eq(category),
        /// Removed, or still offered.
        is_removed: bool => |is_so| is_set(task_type::Column::RemovedAt, is_so),
    }
}

orders!(TaskTypeOrder for tasks::TaskType {
    /// By name.
    Name => ascending(task_type::Column::Name),
});

filter! {
    /// Which banks to list.
    TaskBankFilter {
        /// In this county.
        county_id: OrganizationId => |id| bank::Column::CountyId.eq(id),
        /// In this office.
        office_id: OrganizationId => |id| bank::Column::OrganizationId.eq(id),
    }
}

orders!(TaskBankOrder for tasks::TaskBank {
    /// By name.
    Name => ascending(bank::Column::Name),
});

lists! {
    TaskQuery {
        /// The tasks in your scope.
        tasks: Task, TaskFilter, TaskOrder;
        /// Your county's task types.
        task_types: TaskType, TaskTypeFilter, TaskTypeOrder;
        /// The banks in your scope.
        task_banks: TaskBank, TaskBankFilter, TaskBankOrder;
    }
}

payloads!(task: Task => CreateTaskPayload, StartTaskPayload, ReleaseTaskPayload, CompleteTaskPayload,
    VoidTaskPayload, TakeNextTaskPayload);
payloads!(tasks: Vec<Task> => ReassignTasksPayload);
payloads!(task_type: TaskType => RecordTaskTypePayload, RemoveTaskTypePayload);
payloads!(task_bank: TaskBank => RecordTaskBankPayload);

mutations! {
    TaskMutation {
        /// Makes a task for a worker or a bank.
        create_task(CreateTaskInput) -> CreateTaskPayload = create;
        /// Starts a task. One that a bank holds becomes yours.
        start_task(TaskInput) -> StartTaskPayload = start;
        /// Stops work on a task. One that came from a bank goes back to it.
        release_task(TaskInput) -> ReleaseTaskPayload = release;
        /// Closes a task as done.
        complete_task(TaskInput) -> CompleteTaskPayload = complete;
        /// Closes a task that is not to be done.
        void_task(VoidTaskInput) -> VoidTaskPayload = void;
        /// Adds or changes a task type.
        record_task_type(RecordTaskTypeInput) -> RecordTaskTypePayload = task_type::record;
        /// Removes a task type that has never been used.
        remove_task_type(RemoveTaskTypeInput) -> RemoveTaskTypePayload = task_type::remove;
        /// Adds a bank, or changes the categories of the office's bank of that name.
        record_task_bank(RecordTaskBankInput) -> RecordTaskBankPayload = bank::record;
    }

    /// Takes and starts a bank's next task among the programs that you are trained in: by priority,
    /// then received date. The task is null, with no errors, if there is none.
    async fn take_next_task(
        &self,
        ctx: &Context<'_>,
        input: TakeNextTaskInput,
    ) -> Result<Option<TakeNextTaskPayload>> {
        mutate_if_any(ctx, input, take_next).await
    }

    /// Gives open tasks to another worker or bank: all of them, or none.
    async fn reassign_tasks(
        &self,
        ctx: &Context<'_>,
        input: ReassignTasksInput,
    ) -> Result<Option<ReassignTasksPayload>> {
        settle(perform(ctx, input, reassign).await.map(show_all).map(Some))
    }
}
