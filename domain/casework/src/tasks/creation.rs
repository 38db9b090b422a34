//! Making a task, by hand or for an automated action.

use almoner_registry::workers::worker;

use super::task::Column;
use super::*;
use crate::cases::check_programs;
use crate::prelude::*;

/// Exactly one position or one bank.
#[derive(Clone)]
pub(crate) enum Assignee {
    Position(Box<Worker>),
    Bank(TaskBank),
}

impl Assignee {
    pub async fn named(
        db: &Connection,
        county: OrganizationId,
        worker: Option<WorkerId>,
        bank: Option<TaskBankId>,
    ) -> Result<Self> {
        match (worker, bank) {
            (Some(id), None) => worker_in(db, county, id).await.map(Self::from),
            (None, Some(id)) => TaskBank::of_county(db, county, id).await.map(Self::Bank),
            _ => Err(refuse(
                ErrorCode::AssigneeRequired,
                "workerId",
                "give a worker or a bank, and not both",
            )),
        }
    }

    pub async fn position(db: &Connection, id: Option<WorkerId>) -> Result<Option<Self>> {
        Ok(read_optional::<Worker>(db, id).await?.map(Self::from))
    }

    /// Of an office's positions that accept a category, the one with the fewest open tasks.
    pub async fn least_busy(
        db: &Connection,
        office: OrganizationId,
        category: TaskCategory,
    ) -> Result<Option<Self>> {
        let mut staff =
            unscoped::<Worker>().filter(worker::Column::OrganizationId.eq(office)).all(db).await?;
        staff.retain(|worker| worker.categories.contains(&category));
        let open = unscoped::<Task>()
            .filter(Column::WorkerId.is_in(staff.iter().map(Record::id)))
            .filter(Column::Status.is_in(TaskStatus::OPEN))
            .select_only()
            .column(Column::WorkerId)
            .expr(Column::Id.count())
            .group_by(Column::WorkerId);
        let open: Vec<(WorkerId, i64)> = open.into_tuple().all(db).await?;
        let load =
            |id| open.iter().find(|(worker, _)| *worker == id).map_or(0, |(_, count)| *count);
        Ok(staff.into_iter().min_by_key(|worker| (load(worker.id), worker.id)).map(Self::from))
    }

    /// An office's bank that takes a category, or else its least busy position that does.
    pub async fn anyone(
        db: &Connection,
        office: OrganizationId,
        category: TaskCategory,
    ) -> Result<Option<Self>> {
        match TaskBank::accepting(db, office, category).await? {
            Some(bank) => Ok(Some(Self::Bank(bank))),
            None => Self::least_busy(db, office, category).await,
        }
    }

    pub(super) fn given(&self, tx: &Tx, task: Task, step: TaskStep, note: Option<String>) -> Task {
        let (organization_id, worker_id, bank_id, name) = match self {
            Self::Position(worker) => {
                (worker.organization_id, Some(worker.id), None, &worker.number)
            }
            Self::Bank(bank) => (bank.organization_id, None, Some(bank.id), &bank.name),
        };
        Task { organization_id, worker_id, bank_id, taken_from_id: None, ..task }.noting(
            tx,
            step,
            Some(name.clone()),
            note,
        )
    }
}

impl From<Worker> for Assignee {
    fn from(worker: Worker) -> Self {
        Self::Position(Box::new(worker))
    }
}

pub(crate) struct NewTask {
    pub task_type: TaskType,
    pub sub_type: Option<String>,
    pub case_id: Option<CaseId>,
    pub programs: Vec<Program>,
    pub record: Option<Reference>,
    pub text: String,
    pub received_on: Date,
    pub due_on: Date,
    pub assignee: Assignee,
}

impl NewTask {
    pub async fn open(self, tx: &Tx, county: &County) -> Result<Task> {
        let (kind, today) = (self.task_type, county.today);
        let task = Task {
            id: tx.next_id::<Task>().await?,
            organization_id: county.id,
            county_id: county.id,
            task_type_id: kind.id,
            category: kind.category,
            sub_type: self.sub_type,
            priority: kind.priority,
            rank: kind.priority as i32,
            case_id: self.case_id,
            programs: Document::set(self.programs),
            record: self.record,
            text: self.text,
            received_on: self.received_on,
            created_on: today,
            due_on: self.due_on,
            new_until: today.plus_days(i64::from(kind.new_days) - 1),
            expires_on: kind.expiry_days.map(|days| today.plus_days(days.into())),
            worker_id: None,
            bank_id: None,
            taken_from_id: None,
            status: TaskStatus::Assigned,
            closed_on: None,
            history: Document::default(),
        };
        add(tx, "createTask", self.assignee.given(tx, task, TaskStep::Created, None)).await
    }
}

/// A new task.
#[derive(Clone, Debug, InputObject)]
pub struct CreateTaskInput {
    /// Its type, which says which county it is in.
    pub task_type_id: TaskTypeId,
    /// One of that type's sub-types.
    pub sub_type: Option<String>,
    /// How urgent it is. Its type's by default.
    pub priority: Option<Priority>,
    /// The case that it is about.
    pub case_id: Option<CaseId>,
    /// The programs that it is about.
    #[graphql(default)]
    pub programs: Vec<Program>,
    /// What is to be done.
    pub text: String,
    /// When the work reached the county. Today by default.
    pub received_on: Option<Date>,
    /// When it is due. Give this or `due`.
    pub due_on: Option<Date>,
    /// A rule that gives the due date.
    pub due: Option<DueRule>,
    /// The position that gets it. Give this or `taskBankId`.
    pub worker_id: Option<WorkerId>,
    /// The bank that gets it.
    pub task_bank_id: Option<TaskBankId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn create(tx: &Tx, input: CreateTaskInput) -> Result<Task> {
    let (scope, mut problems) = (tx.may(Permission::EditCasework)?, Problems::default());
    let mut task_type =
        TaskType::usable(tx, scope, input.task_type_id, input.sub_type.as_deref()).await?;
    task_type.priority = input.priority.unwrap_or(task_type.priority);
    let county = County::of(tx, task_type.organization_id).await?;
    if let Some(id) = input.case_id {
        let case = scope.get::<Case>(tx.db(), id, "caseId").await?;
        if case.county_id != county.id {
            problems.invalid(
                "taskTypeId",
                "this type is another county's; choose one of the case's county",
            );
        }
        problems.keep(check_programs(case.kind, &input.programs, "programs"))?;
    }
    let by_rule = input.due.as_ref().map_or(Ok(None), |rule| rule.date(&county));
    let due_on = problems.keep(by_rule.and_then(|by_rule| {
        by_rule.xor(input.due_on).ok_or_else(|| {
            refuse(ErrorCode::Required, "dueOn", "give a date or a rule, and not both")
        })
    }))?;
    let assignee = problems
        .keep(Assignee::named(tx.db(), county.id, input.worker_id, input.task_bank_id).await)?;
    let text = problems.note("text", &input.text);
    let received_on = day_so_far(&mut problems, "receivedOn", input.received_on, county.today);
    let (due_on, assignee) = problems.finish_with(due_on.zip(assignee))?;
    let CreateTaskInput { sub_type, case_id, programs, .. } = input;
    let new = NewTask {
        task_type,
        sub_type,
        case_id,
        programs,
        record: None,
        text,
        received_on,
        due_on,
        assignee,
    };
    new.open(tx, &county).await
}
