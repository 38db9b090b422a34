use super::due::days_in_range;
use super::{Priority, Task, task};
use crate::actions::{ActionSetting, setting};
use crate::prelude::*;

pub use Model as TaskType;

id!(TaskTypeId, "TaskType");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "task_types")]
#[graphql(name = "TaskTypeFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TaskTypeId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Its category.
    pub category: TaskCategory,
    /// Its name, unique in the county.
    pub name: String,
    /// Its sub-types.
    pub sub_types: Document<Vec<String>>,
    /// The priority that its tasks start with.
    pub priority: Priority,
    /// The days after which an open task expires.
    pub expiry_days: Option<i32>,
    /// The days for which a task is shown as new.
    pub new_days: i32,
    /// Whether the system owns it, so that it cannot be changed.
    pub is_system_owned: bool,
    /// When it was removed.
    pub removed_at: Option<Instant>,
}
record!(TaskTypeId);

impl Guarded for TaskType {
    const READ: Permission = Permission::ReadCasework;

    /// An office's staff see their county's.
    fn within(scope: &Scope) -> Condition {
        crate::county::shared_with_offices(scope, Column::OrganizationId)
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.organization_id), ..Parties::default() }
    }
}

const NEW_DAYS: i32 = 3;
const FIRST_APPROVAL_EXPIRY_DAYS: i32 = 90;

/// The types that the system owns.
#[derive(Clone, Copy, PartialEq, Eq, strum::VariantArray)]
pub(crate) enum SystemType {
    Clearance,
    Intake,
    FirstApproval,
    SecondApproval,
    Disapproved,
}

impl SystemType {
    fn definition(self) -> (TaskCategory, &'static str) {
        match self {
            Self::Clearance => (TaskCategory::Clearance, "Clearance"),
            Self::Intake => (TaskCategory::Intake, "Intake"),
            Self::FirstApproval => (TaskCategory::Approval, "First-level approval"),
            Self::SecondApproval => (TaskCategory::Approval, "Second-level approval"),
            Self::Disapproved => (TaskCategory::General, "Request disapproved"),
        }
    }

    pub async fn of(self, tx: &Tx, county: OrganizationId) -> Result<TaskType> {
        let (category, name) = self.definition();
        let expiry_days = (self == Self::FirstApproval).then_some(FIRST_APPROVAL_EXPIRY_DAYS);
        ensure(
            tx,
            TaskType {
                expiry_days,
                is_system_owned: true,
                ..TaskType::plain(county, category, name)
            },
        )
        .await
    }
}

impl TaskType {
    pub(crate) fn plain(
        organization_id: OrganizationId,
        category: TaskCategory,
        name: &str,
    ) -> Self {
        Self {
            id: TaskTypeId::default(),
            organization_id,
            category,
            name: name.to_owned(),
            sub_types: Document::default(),
            priority: Priority::Medium,
            expiry_days: None,
            new_days: NEW_DAYS,
            is_system_owned: false,
            removed_at: None,
        }
    }

    /// Locks it, so that it cannot be removed while it is being put to use.
    pub(crate) async fn usable(
        tx: &Tx,
        scope: &Scope,
        id: TaskTypeId,
        sub_type: Option<&str>,
    ) -> Result<Self> {
        let found: Self = tx.edit(scope, id, "taskTypeId").await?;
        if found.removed_at.is_some() {
            return Err(not_found("taskTypeId", "task type"));
        }
        if found.category == TaskCategory::Approval {
            return Err(refuse(
                ErrorCode::TaskTypeReadOnly,
                "taskTypeId",
                "only an approval makes tasks of this type",
            ));
        }
        match sub_type.filter(|wanted| !found.sub_types.iter().any(|listed| listed == wanted)) {
            Some(_) => Err(refuse(
                ErrorCode::NotFound,
                "subType",
                format!("its sub-types are: {}", listed(found.sub_types.iter())),
            )),
            None => Ok(found),
        }
    }
}

async fn named(db: &Connection, county: OrganizationId, name: &str) -> Result<Option<TaskType>> {
    let kept = unscoped::<TaskType>()
        .filter(Column::OrganizationId.eq(county))
        .filter(Column::RemovedAt.is_null());
    Ok(kept.filter(Column::Name.eq(name)).one(db).await?)
}

/// The county's type of this name, added if need be.
pub(crate) async fn ensure(tx: &Tx, wanted: TaskType) -> Result<TaskType> {
    if let Some(known) = named(tx.db(), wanted.organization_id, &wanted.name).await? {
        return Ok(known);
    }
    let new = TaskType { id: tx.next_id::<TaskType>().await?, ..wanted };
    if tx.insert_new(std::slice::from_ref(&new)).await? == 1 {
        tx.audit("recordTaskType", &new);
    }
    let stored = named(tx.db(), new.organization_id, &new.name).await?;
    stored.ok_or_else(|| Error::fault("a task type went missing"))
}

/// A new task type, or all of one that is being changed.
#[derive(Clone, Debug, InputObject)]
pub struct RecordTaskTypeInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The type to change.
    pub task_type_id: Option<TaskTypeId>,
    /// Its category.
    pub category: TaskCategory,
    /// Its name.
    pub name: String,
    /// Its sub-types.
    #[graphql(default)]
    pub sub_types: Vec<String>,
    /// The priority that its tasks start with.
    #[graphql(default_with = "Priority::Medium")]
    pub priority: Priority,
    /// The days after which an open task expires.
    pub expiry_days: Option<i32>,
    /// The days for which a task is shown as new.
    #[graphql(default = 3)]
    pub new_days: i32,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A task type that has never been used.
#[derive(Clone, Debug, InputObject)]
pub struct RemoveTaskTypeInput {
    /// The type.
    pub task_type_id: TaskTypeId,
}

async fn editable(tx: &Tx, id: TaskTypeId) -> Result<TaskType> {
    let scope = tx.may(Permission::ConfigureCasework)?;
    let found: TaskType = tx.edit(scope, id, "taskTypeId").await?;
    if !scope.covers(found.organization_id) || found.removed_at.is_some() {
        return Err(not_found("taskTypeId", "task type"));
    }
    match found.is_system_owned {
        true => Err(refuse(
            ErrorCode::TaskTypeReadOnly,
            "taskTypeId",
            "the system owns this type; add one of your own",
        )),
        false => Ok(found),
    }
}

pub async fn record(tx: &Tx, input: RecordTaskTypeInput) -> Result<TaskType> {
    use strum::VariantArray;
    let county = County::named(tx, Permission::ConfigureCasework, input.county_id).await?;
    let known = match input.task_type_id {
        Some(id) => Some(editable(tx, id).await?),
        None => None,
    };
    if known.as_ref().is_some_and(|known| known.organization_id != county.id) {
        return Err(not_found("taskTypeId", "task type"));
    }
    let mut problems = Problems::default();
    let name = problems.text("name", &input.name);
    let is_reserved =
        SystemType::VARIANTS.iter().any(|owned| owned.definition().1.eq_ignore_ascii_case(&name));
    if is_reserved || input.category == TaskCategory::Approval {
        problems.add(
            ErrorCode::TaskTypeReadOnly,
            "name",
            "the system owns this name or category; choose another",
        );
    } else if named(tx.db(), county.id, &name)
        .await?
        .is_some_and(|twin| Some(twin.id) != input.task_type_id)
    {
        problems.add(
            ErrorCode::AlreadyExists,
            "name",
            "another task type has this name; choose another",
        );
    }
    problems.keep(days_in_range("newDays", Some(input.new_days)))?;
    problems.keep(days_in_range("expiryDays", input.expiry_days.or(Some(0))))?;
    let sub_types = input.sub_types.iter().map(|text| problems.text("subTypes", text)).collect();
    problems.finish()?;
    let after = TaskType {
        id: key_of(tx, known.as_ref()).await?,
        sub_types: Document::set(sub_types),
        priority: input.priority,
        expiry_days: input.expiry_days,
        new_days: input.new_days,
        ..TaskType::plain(county.id, input.category, &name)
    };
    Ok(tx.put("recordTaskType", known.as_ref(), after).await?.record)
}

pub async fn remove(tx: &Tx, input: RemoveTaskTypeInput) -> Result<TaskType> {
    let before = editable(tx, input.task_type_id).await?;
    let tasks = unscoped::<Task>().filter(task::Column::TaskTypeId.eq(before.id));
    let actions = unscoped::<ActionSetting>().filter(setting::Column::TaskTypeId.eq(before.id));
    if tasks.one(tx.db()).await?.is_some() || actions.one(tx.db()).await?.is_some() {
        return Err(refuse(
            ErrorCode::TaskTypeInUse,
            "taskTypeId",
            "a task or an automated action has this type, so it stays",
        ));
    }
    tx.change("removeTaskType", &before, TaskType { removed_at: Some(tx.now()), ..before.clone() })
        .await
}
