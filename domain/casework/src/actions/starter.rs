//! A configuration with which a new county can begin work.

use super::{Action, ActionSetting};
use crate::county::{CaseworkSettings, settings};
use crate::prelude::*;
use crate::tasks::{TaskType, task_type};

/// A county to set up.
#[derive(Clone, Debug, InputObject)]
pub struct ApplyStarterConfigurationInput {
    /// The county.
    pub county_id: OrganizationId,
}

/// Switches on each action that the county has not configured, with a task type for its category.
pub async fn apply_starter(
    tx: &Tx,
    input: ApplyStarterConfigurationInput,
) -> Result<CaseworkSettings> {
    let county = County::named(tx, Permission::ConfigureCasework, input.county_id).await?.id;
    let settings = settings::edit(tx, county).await?;
    for (action, alert_id) in Action::built_in() {
        if ActionSetting::of(tx.db(), county, action, alert_id).await?.is_some() {
            continue;
        }
        let task_type_id = match (action.system_type(), action.definition(alert_id)) {
            (Some(owned), _) => owned.of(tx, county).await.map(|_| None)?,
            (None, Some(made)) => Some(
                task_type::ensure(
                    tx,
                    TaskType::plain(county, made.category, type_name(made.category)),
                )
                .await?
                .id,
            ),
            (None, None) => None,
        };
        ActionSetting {
            is_active: true,
            task_type_id,
            ..ActionSetting::off(county, action, alert_id)
        }
        .save(tx)
        .await?;
    }
    task_type::ensure(
        tx,
        TaskType::plain(county, TaskCategory::General, type_name(TaskCategory::General)),
    )
    .await?;
    Ok(settings)
}

fn type_name(category: TaskCategory) -> &'static str {
    match category {
        TaskCategory::Appointment => "Appointment",
        TaskCategory::Change => "Reported change",
        TaskCategory::Document => "Failed document",
        TaskCategory::MedsAlert => "MEDS alert",
        TaskCategory::PeriodicReport => "SAR 7",
        TaskCategory::Renewal => "Renewal",
        TaskCategory::Signature => "Signature",
        TaskCategory::Transfer => "Inter-county transfer",
        _ => "General",
    }
}
