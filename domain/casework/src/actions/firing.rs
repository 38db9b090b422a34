//! Firing an action, in the transaction of its event.

use super::event::Column;
use super::{Action, ActionEvent, ActionOutcome, ActionSetting, AssignmentMethod};
use crate::documents::fill;
use crate::prelude::*;
use crate::tasks::{NewTask, TaskId, TaskType};

/// An event. Its source record is locked, or new.
pub struct Trigger<'a> {
    pub action: Action,
    pub alert_id: &'a str,
    pub county: &'a County,
    pub source: Reference,
    pub occurrence: String,
    pub case: Option<&'a Case>,
    pub programs: Vec<Program>,
    pub received_on: Date,
    pub requester: Option<WorkerId>,
    /// Where the event happened, if not at the case's office.
    pub office: Option<OrganizationId>,
    /// Where the customer lives, if not at the address of the case's person.
    pub zip: Option<String>,
    /// Overrides the county's choice.
    pub assignment: Option<AssignmentMethod>,
    pub values: Vec<(&'static str, String)>,
}

impl<'a> Trigger<'a> {
    pub fn new(
        action: Action,
        county: &'a County,
        source: impl Key,
        case: Option<&'a Case>,
    ) -> Self {
        Self {
            action,
            alert_id: "",
            county,
            source: source.reference(),
            occurrence: String::new(),
            case,
            programs: Vec::new(),
            received_on: county.today,
            requester: None,
            office: None,
            zip: None,
            assignment: None,
            values: Vec::new(),
        }
    }

    pub fn about(self, programs: impl IntoIterator<Item = Program>) -> Self {
        let programs: Vec<_> = programs.into_iter().collect();
        let names = listed(&programs);
        Self { programs, ..self }.with("programs", names)
    }

    /// A value for one of its text's blanks.
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.values.push((name, one_line(&value.to_string())));
        self
    }

    pub fn fire(self, tx: &'a Tx) -> BoxFuture<'a, Result<ActionEvent>> {
        Box::pin(async move {
            let earlier = unscoped::<ActionEvent>()
                .filter(Column::Source.eq(self.source.clone()))
                .filter(Column::Action.eq(self.action))
                .filter(Column::Occurrence.eq(&self.occurrence))
                .filter(Column::CountyId.eq(self.county.id));
            let (outcome, task_id) = match earlier.one(tx.db()).await? {
                Some(_) => (ActionOutcome::Duplicate, None),
                None => self.make_task(tx).await?,
            };
            let event = ActionEvent {
                id: tx.next_id::<ActionEvent>().await?,
                organization_id: self.place(),
                county_id: self.county.id,
                action: self.action,
                alert_id: (!self.alert_id.is_empty()).then(|| self.alert_id.to_owned()),
                source: self.source,
                occurrence: self.occurrence,
                case_id: self.case.map(Record::id),
                outcome,
                task_id,
                fired_on: self.county.today,
            };
            add(tx, "fireAction", event).await
        })
    }

    pub(super) fn place(&self) -> OrganizationId {
        self.office.or(self.case.map(|case| case.organization_id)).unwrap_or(self.county.id)
    }

    async fn make_task(&self, tx: &Tx) -> Result<(ActionOutcome, Option<TaskId>)> {
        let (db, county) = (tx.db(), self.county);
        let setting = ActionSetting::of(db, county.id, self.action, self.alert_id)
            .await?
            .filter(|s| s.is_active);
        let Some((setting, definition)) = setting.zip(self.action.definition(self.alert_id)) else {
            return Ok((ActionOutcome::Inactive, None));
        };
        let task_type = match (self.action.system_type(), setting.task_type_id) {
            (Some(owned), _) => owned.of(tx, county.id).await?,
            (None, Some(id)) => read::<TaskType>(db, id).await?,
            (None, None) => return Ok((ActionOutcome::Inactive, None)),
        };
        let method = self.assignment.or(setting.assignment).unwrap_or(definition.assignment);
        let Some(assignee) = self.assignee(db, method, &setting, task_type.category).await? else {
            return Ok((ActionOutcome::NoAssignee, None));
        };
        let due_on = match setting.due.date(county)? {
            Some(day) => day,
            None => definition.due.date(county, self.received_on)?,
        };
        let value = |name: &str| {
            self.values.iter().find(|(given, _)| *given == name).map(|(_, text)| text.as_str())
        };
        let task = NewTask {
            task_type,
            sub_type: setting.sub_type,
            case_id: self.case.map(Record::id),
            programs: self.programs.clone(),
            record: Some(self.source.clone()),
            text: fill(definition.text, value)
                .map_err(|name| Error::fault(format!("{} lacks {name}", self.action)))?,
            received_on: self.received_on,
            due_on,
            assignee,
        };
        Ok((ActionOutcome::Created, Some(task.open(tx, county).await?.id)))
    }
}
