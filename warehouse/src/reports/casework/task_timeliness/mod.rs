//! Whether tasks are being done in time.

use crate::reports::{Argument, figures};
use almoner_core::prelude::*;

use super::*;
use crate::reports::reading::Typed;

pub(super) const REPORT: Report = Report {
    key: TaskTimeliness::KEY,
    title: "Task Timeliness Report",
    description: "By assignee and type: the tasks that were open at the end of a period, and those completed in it.",
    parameters: &[FROM, TO, Parameter::COUNTY, REGION, DISTRICT, DEPARTMENT, OFFICE, UNIT, WORKER],
    permissions: &[Permission::ReadCasework],
    detail: Some("task_timeliness_detail"),
    steps: &[STAFF, Step::new("held", include_str!("held.sql"))],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    sheet_name: "Tasks",
    row_key: &["county", "office", "assignee", "task_type"],
    figure: |detail, row, column| {
        let mut picked = figures::by_name(detail, row, column)?;
        picked.retain(|argument| argument.name != OFFICE.name);
        picked.push(Argument::new("held_at", row.get("office").unwrap_or("None")));
        Some(picked)
    },
    ..BY_STAFF
};

pub(super) const DETAIL: Report = Report {
    key: "task_timeliness_detail",
    title: "The tasks behind the Task Timeliness Report",
    description: "One row for each task.",
    parameters: &[
        FROM,
        TO,
        Parameter::COUNTY,
        REGION,
        DISTRICT,
        DEPARTMENT,
        OFFICE,
        UNIT,
        WORKER,
        Parameter::narrowing(
            "held_at",
            "Only the rows of the office of this name, or None.",
            "None",
        ),
        Parameter::narrowing("assignee", "Only this worker ID or task bank.", "SEW0121"),
        Parameter::narrowing("task_type", "Only this type.", "Review"),
        Parameter::figure(&["open", "overdue", "completed_on_time", "completed_late"]),
    ],
    detail: None,
    sql: include_str!("detail.sql"),
    layout: include_str!("detail.csv"),
    row_key: &["task_id"],
    ..REPORT
};

/// The Task Timeliness Report.
#[derive(Deserialize, SimpleObject)]
pub struct TaskTimeliness {
    /// By office, assignee and type.
    rows: Vec<Row>,
    /// All the rows together.
    #[serde(deserialize_with = "only")]
    totals: Counts,
}

impl Typed for TaskTimeliness {
    const KEY: &str = "task_timeliness";
    const LISTS: &[(&str, &str)] = &[(
        "totals",
        "SELECT coalesce(sum(open), 0) AS open, coalesce(sum(overdue), 0) AS overdue,
            coalesce(sum(completed_on_time), 0) AS completed_on_time, coalesce(sum(completed_late), 0) AS completed_late FROM report",
    )];
}

/// One assignee's tasks of one type.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "TaskTimelinessRow")]
struct Row {
    /// The county.
    county: String,
    /// The office.
    office: Option<String>,
    /// The worker ID or the bank that holds them, or held them last.
    assignee: String,
    /// The type's name.
    task_type: String,
    /// How many there are.
    #[serde(flatten)]
    counts: Counts,
}

/// Counts of tasks.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "TaskTimelinessCounts")]
struct Counts {
    /// Open at the end of the period, or on the snapshot's day if that is earlier.
    open: i64,
    /// Those of them that were past due then.
    overdue: i64,
    /// Completed in the period, by their due date.
    completed_on_time: i64,
    /// Completed in the period, after it.
    completed_late: i64,
}
