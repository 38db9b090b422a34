//! The events that raised no task, so that no work is lost unseen.

use almoner_casework::actions::{Action, ActionOutcome};
use almoner_core::prelude::*;

use super::*;
use crate::reports::reading::Typed;

const TOTALS: &str = "SELECT
    count(CASE WHEN outcome = 'NO_ASSIGNEE' THEN 1 END) AS no_assignee,
    count(CASE WHEN outcome = 'INACTIVE' THEN 1 END) AS inactive,
    count(CASE WHEN outcome = 'DUPLICATE' THEN 1 END) AS duplicate
FROM report";

pub(super) const REPORT: Report = Report {
    key: ActionExceptions::KEY,
    title: "Automated Action Exceptions Report",
    description: "Each firing of an automated action that made no task, and why.",
    parameters: &[FROM, TO, Parameter::COUNTY],
    permissions: &[Permission::ReadCasework],
    sql: "SELECT o.county_name AS county, e.action, e.alert_id, c.case_number, e.fired_on, e.outcome, e.action_event_id
FROM action_events e
JOIN organizations o ON o.organization_id = e.organization_id
LEFT JOIN cases c ON c.case_id = e.case_id
WHERE e.outcome <> 'CREATED' AND e.fired_on BETWEEN CAST($from AS DATE) AND CAST($to AS DATE)
ORDER BY county, e.outcome DESC, e.fired_on, e.action_event_id",
    layout: include_str!("layout.csv"),
    sheet_name: "Exceptions",
    row_key: &["action_event_id"],
    sections: |_, _| {
        let layout = "column,heading,width,total\nno_assignee,No Assignee,12,false\ninactive,Inactive,12,false\nduplicate,Duplicate,12,false";
        Ok(vec![section("Totals", TOTALS, layout)?, Section::Rows])
    },
    ..Report::PLAIN
};

/// The Automated Action Exceptions Report.
#[derive(Deserialize, SimpleObject)]
pub struct ActionExceptions {
    /// Those with no assignee first, then by date.
    rows: Vec<Row>,
    /// All the rows together.
    #[serde(deserialize_with = "only")]
    totals: Totals,
}

impl Typed for ActionExceptions {
    const KEY: &str = "action_exceptions";
    const LISTS: &[(&str, &str)] = &[("totals", TOTALS)];
}

/// A firing that made no task.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "ActionExceptionRow")]
struct Row {
    /// The county.
    county: String,
    /// The action.
    action: Action,
    /// A MEDS alert's id.
    alert_id: Option<String>,
    /// The case.
    case_number: Option<String>,
    /// The day.
    fired_on: Date,
    /// Why there is no task.
    outcome: ActionOutcome,
}

/// Counts of the rows, by outcome.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "ActionExceptionTotals")]
struct Totals {
    /// Nobody could be given the task.
    no_assignee: i64,
    /// The county has the action switched off.
    inactive: i64,
    /// The same event had already fired it.
    duplicate: i64,
}
