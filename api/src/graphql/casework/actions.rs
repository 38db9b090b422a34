use almoner_casework::actions::{self, *};

use super::county::CaseworkSettings;
use super::prelude::*;
use super::{Task, TaskBank, TaskType};

pub struct AutomatedAction(actions::AutomatedAction);

/// A task that an event raises, or a text that it sends, if the county has switched it on.
#[Object]
impl AutomatedAction {
    #[graphql(flatten)]
    async fn fields(&self) -> &actions::AutomatedAction {
        &self.0
    }

    /// How the county has configured it. Null if it never has.
    async fn setting(&self) -> Option<ActionSetting> {
        self.0.setting.clone().map(ActionSetting)
    }
}

object! {
    /// How a county has configured one automated action. The audit trail has each change.
    ActionSetting: actions::ActionSetting [
        /// The type of its tasks.
        task_type: TaskType = task_type_id;
        /// Where its tasks go when its method finds nobody.
        bank: TaskBank = bank_id;
    ] {}
}

object! {
    /// One firing of an automated action, and what came of it.
    ActionEvent: actions::ActionEvent [
        /// The case.
        case: Case = case_id;
        /// The task that it made.
        task: Task = task_id;
    ] {
        /// The record that fired it.
        async fn source(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
            Node::load(ctx, Some(&self.0.source)).await
        }
    }
}

object! {
    /// An alert from MEDS, the state's eligibility file.
    MedsAlert: actions::MedsAlert [
        /// The client whom its CIN names, if the county knows them.
        person: Person = person_id;
        /// The case that its number names, if the county has it.
        case: Case = case_id;
        /// The office or county that it came to.
        organization: Organization = organization_id;
    ] {}
}

filter! {
    /// Which firings to list.
    ActionEventFilter {
        /// Of this action.
        action: Action => |action| event::Column::Action.eq(action),
        /// With this outcome.
        outcome: ActionOutcome => |outcome| event::Column::Outcome.eq(outcome),
        /// On this case.
        case_id: CaseId => |id| event::Column::CaseId.eq(id),
        /// On or after this day.
        from: Date => |day| event::Column::FiredOn.gte(day),
        /// On or before this day.
        to: Date => |day| event::Column::FiredOn.lte(day),
    }
}

orders!(ActionEventOrder for actions::ActionEvent {
    /// Latest first.
    Newest => descending(event::Column::Id),
    /// Earliest first.
    Oldest => ascending(event::Column::Id),
});

filter! {
    /// Which alerts to list.
    MedsAlertFilter {
        /// With this alert id.
        alert_id: String => |id| alert::Column::AlertId.eq(id),
        /// On this case.
        case_id: CaseId => |id| alert::Column::CaseId.eq(id),
        /// Received on or after this day.
        from: Date => |day| alert::Column::ReceivedOn.gte(day),
        /// Received on or before this day.
        to: Date => |day| alert::Column::ReceivedOn.lte(day),
    }
}

orders!(MedsAlertOrder for actions::MedsAlert {
    /// Latest first.
    Newest => descending(alert::Column::ReceivedOn),
    /// Earliest first.
    Oldest => ascending(alert::Column::ReceivedOn),
});

lists! {
    ActionQuery {
        /// Every firing of an automated action, with those that made no task.
        action_events: ActionEvent, ActionEventFilter, ActionEventOrder;
        /// The alerts that MEDS has sent.
        meds_alerts: MedsAlert, MedsAlertFilter, MedsAlertOrder;
    }

    /// Every automated action, with a county's setting of it.
    async fn automated_actions(
        &self,
        ctx: &Context<'_>,
        county_id: OrganizationId,
    ) -> Result<Vec<AutomatedAction>> {
        let county = county_for(ctx, Permission::ReadCasework, county_id).await?;
        let found = automated_actions(ctx.app().db(), county.id).await?;
        Ok(found.into_iter().map(AutomatedAction).collect())
    }
}

payloads!(setting: ActionSetting => ConfigureActionPayload);
payloads!(settings: CaseworkSettings => ApplyStarterConfigurationPayload);
payloads!(alert: MedsAlert => RecordMedsAlertPayload);

mutations! {
    ActionMutation {
        /// Replaces a county's setting of an automated action.
        configure_action(ConfigureActionInput) -> ConfigureActionPayload = setting::configure;
        /// Switches on every built-in action that the county has not configured, with task types.
        apply_starter_configuration(ApplyStarterConfigurationInput)
            -> ApplyStarterConfigurationPayload = apply_starter;
        /// Stores an alert, and fires its action.
        record_meds_alert(RecordMedsAlertInput) -> RecordMedsAlertPayload = alert::record;
    }
}
