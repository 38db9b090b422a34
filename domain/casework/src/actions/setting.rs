//! A county's settings for one action. The audit trail keeps each change, with who made it.

use super::{Action, AssignmentMethod, LookBack};
use crate::prelude::*;
use crate::tasks::{DueRule, TaskBank, TaskBankId, TaskType, TaskTypeId};

pub use Model as ActionSetting;

id!(ActionSettingId, "ActionSetting");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "action_settings")]
#[graphql(name = "ActionSettingFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ActionSettingId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// The action.
    pub action: Action,
    /// The MEDS alert that it is for. Empty for any other action.
    pub alert_id: String,
    /// Whether it is on.
    pub is_active: bool,
    #[graphql(skip)]
    pub task_type_id: Option<TaskTypeId>,
    /// The sub-type of its tasks.
    pub sub_type: Option<String>,
    /// When they are due.
    pub due: Document<DueRule>,
    /// Who gets them. Null for the action's own way.
    pub assignment: Option<AssignmentMethod>,
    /// How long ago a case's worker may have left it.
    pub look_back: LookBack,
    #[graphql(skip)]
    pub bank_id: Option<TaskBankId>,
}
record!(ActionSettingId);
guarded!(ReadCasework, own: []);

/// All of a county's settings for one action. What is left out goes back to its default.
#[derive(Clone, Debug, InputObject)]
pub struct ConfigureActionInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The action.
    pub action: Action,
    /// For `MEDS_ALERT`, the alert's id.
    pub alert_id: Option<String>,
    /// Whether it is on. Nothing else can be set for clearance, intake or texts.
    pub is_active: bool,
    /// The type of its tasks.
    pub task_type_id: Option<TaskTypeId>,
    /// Their sub-type.
    pub sub_type: Option<String>,
    /// When they are due.
    pub due: Option<DueRule>,
    /// Who gets them.
    pub assignment: Option<AssignmentMethod>,
    /// For `CASE_WORKER_OR_BANK`, how long ago the worker may have left. `CURRENT` by default.
    pub look_back: Option<LookBack>,
    /// The bank that gets a task when the method finds nobody.
    pub task_bank_id: Option<TaskBankId>,
}

impl ActionSetting {
    /// Every action starts so.
    pub(super) fn off(organization_id: OrganizationId, action: Action, alert_id: &str) -> Self {
        Self {
            id: ActionSettingId::default(),
            organization_id,
            action,
            alert_id: alert_id.to_owned(),
            is_active: false,
            task_type_id: None,
            sub_type: None,
            due: Document(DueRule::DEFAULT),
            assignment: None,
            look_back: LookBack::Current,
            bank_id: None,
        }
    }

    pub(crate) async fn of(
        db: &Connection,
        county: OrganizationId,
        action: Action,
        alert_id: &str,
    ) -> Result<Option<Self>> {
        let stored = unscoped::<Self>()
            .filter(Column::OrganizationId.eq(county))
            .filter(Column::Action.eq(action));
        Ok(stored.filter(Column::AlertId.eq(alert_id)).one(db).await?)
    }

    pub(super) async fn save(self, tx: &Tx) -> Result<Self> {
        let known = Self::of(tx.db(), self.organization_id, self.action, &self.alert_id).await?;
        let id = key_of(tx, known.as_ref()).await?;
        let before =
            known.unwrap_or_else(|| Self::off(self.organization_id, self.action, &self.alert_id));
        tx.change("configureAction", &before, Self { id, ..self }).await
    }
}

pub async fn configure(tx: &Tx, input: ConfigureActionInput) -> Result<ActionSetting> {
    let county = County::named(tx, Permission::ConfigureCasework, input.county_id).await?;
    crate::county::settings::edit(tx, county.id).await?;
    let (action, mut problems) = (input.action, Problems::default());
    let alert_id = match (action, &input.alert_id) {
        (Action::MedsAlert, id) => {
            super::alert::checked_id(&mut problems, id.as_deref().unwrap_or_default())
        }
        (_, None) => String::new(),
        (_, Some(_)) => {
            return Err(refuse(
                ErrorCode::InvalidInput,
                "alertId",
                "only MEDS_ALERT has this; leave it out",
            ));
        }
    };
    let off = ActionSetting::off(county.id, action, &alert_id);
    let wanted = ActionSetting {
        task_type_id: input.task_type_id,
        sub_type: input.sub_type,
        due: input.due.map_or(off.due.clone(), Document),
        assignment: input.assignment,
        look_back: input.look_back.unwrap_or(off.look_back),
        bank_id: input.task_bank_id,
        ..off.clone()
    };
    if action.system_type().is_some() || action.definition(&alert_id).is_none() {
        if wanted != off {
            problems.add(ErrorCode::ActionReadOnly, "", "only isActive can be set for this action");
        }
    } else {
        check(tx, &wanted, input.is_active, &mut problems).await?;
    }
    problems.finish()?;
    ActionSetting { is_active: input.is_active, ..wanted }.save(tx).await
}

async fn check(
    tx: &Tx,
    wanted: &ActionSetting,
    is_active: bool,
    problems: &mut Problems,
) -> Result<()> {
    let (scope, county) = (tx.may(Permission::ConfigureCasework)?, wanted.organization_id);
    match wanted.task_type_id {
        Some(id) => {
            let found =
                problems.keep(TaskType::usable(tx, scope, id, wanted.sub_type.as_deref()).await)?;
            if found.is_some_and(|found| found.organization_id != county) {
                problems.add(ErrorCode::NotFound, "taskTypeId", "this type is another county's");
            }
        }
        None if is_active => problems.add(
            ErrorCode::TaskTypeRequired,
            "taskTypeId",
            "an active action needs a task type",
        ),
        None => {}
    }
    match wanted.bank_id {
        Some(id) => drop(problems.keep(TaskBank::of_county(tx.db(), county, id).await)?),
        None if wanted.look_back == LookBack::None => {
            problems.add(
                ErrorCode::AssigneeRequired,
                "taskBankId",
                "with no look-back no worker is ever chosen; name a bank",
            );
        }
        None => {}
    }
    problems.keep(wanted.due.check()).map(drop)
}
