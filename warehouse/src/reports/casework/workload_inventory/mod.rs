//! What each worker carries today.

use almoner_core::prelude::*;
use almoner_registry::cases::{AidStatus, Program};

use super::*;
use crate::reports::reading::Typed;

const TOTALS: &str = "SELECT count(DISTINCT case_id) AS cases, count(*) AS programs FROM report";

pub(super) const REPORT: Report = Report {
    key: WorkloadInventory::KEY,
    title: "Eligibility Workload Inventory",
    description: "Each open program that a worker carries on the snapshot's day, with its dates.",
    parameters: &[
        Parameter::COUNTY,
        Parameter {
            choices: &["INTAKE", "CONTINUING"],
            ..Parameter::optional(
                "assignment_type",
                ParameterType::Choice,
                "Only pending programs (INTAKE), or only the rest.",
                "INTAKE",
            )
        },
        REGION,
        DISTRICT,
        DEPARTMENT,
        OFFICE,
        UNIT,
        WORKER,
    ],
    permissions: &[Permission::ReadBenefits],
    steps: &[STAFF],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    sheet_name: "Inventory",
    row_key: &["county", "case_number", "program"],
    sections: |_, _| {
        let layout = "column,heading,width,total\ncases,Total Assigned Cases,20,false\nprograms,Total Assigned Programs,22,false";
        Ok(vec![section("Totals", TOTALS, layout)?, Section::Rows])
    },
    ..BY_STAFF
};

code_enum! {
    /// What a worker carries a program for.
    pub enum AssignmentType {
        /// To decide it: it is pending.
        Intake,
        /// To keep it up: it has been granted.
        Continuing,
    }
}

/// The Eligibility Workload Inventory.
#[derive(Deserialize, SimpleObject)]
pub struct WorkloadInventory {
    /// By worker, assignment type and case.
    rows: Vec<Row>,
    /// All the rows together.
    #[serde(deserialize_with = "only")]
    totals: Totals,
}

impl Typed for WorkloadInventory {
    const KEY: &str = "workload_inventory";
    const LISTS: &[(&str, &str)] = &[("totals", TOTALS)];
}

/// A program that a worker carries.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "WorkloadInventoryRow")]
struct Row {
    /// The worker.
    worker_id: String,
    /// What they carry it for.
    assignment_type: AssignmentType,
    /// The case.
    case_number: String,
    /// Surname first. It needs `READ_RESTRICTED`.
    primary_applicant: Option<String>,
    /// The program.
    program: Program,
    /// Its status.
    status: AidStatus,
    /// The date of its latest application.
    applied_on: Option<Date>,
    /// When it was approved, or else when aid began.
    authorized_on: Option<Date>,
    /// The last day of the month of its earliest unfinished renewal.
    renewal_due_on: Option<Date>,
    /// The case's unfinished health exchange responses.
    incomplete_ders: i64,
    /// Whether the case is in carry-forward status.
    is_carried_forward: bool,
    /// The county.
    county: String,
}

/// How much is carried.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "WorkloadInventoryTotals")]
struct Totals {
    /// Distinct cases.
    cases: i64,
    /// Programs.
    programs: i64,
}
