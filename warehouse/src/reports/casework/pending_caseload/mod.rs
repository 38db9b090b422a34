//! The applications that were pending or decided in a period, as they stood at its end.

use almoner_casework::applications::{ApplicationStatus, ApplicationType};
use almoner_core::prelude::*;
use almoner_registry::cases::Program;

use super::*;
use crate::reports::reading::Typed;

const BY_WORKER: &str = "SELECT * FROM summaries WHERE basis = 'WORKER' ORDER BY line";
const BY_LANGUAGE: &str =
    "SELECT * FROM summaries WHERE basis = 'LANGUAGE' ORDER BY line = 'Other', line";
const BY_PROGRAM: &str = "SELECT * FROM summaries WHERE basis = 'PROGRAM' ORDER BY line";

#[rustfmt::skip]
const PROGRAMS: &[&str] = &[
    "AA", "CC", "CF", "CFET", "CL", "CMS", "CP", "CW", "DV", "FC", "GA", "GM", "GN", "GR", "GROW", "HP",
    "HT", "IHSS", "IN", "KG", "MC", "RCA", "REP", "TCF", "WTW",
];

pub(super) const REPORT: Report = Report {
    key: PendingCaseload::KEY,
    title: "Pending Caseload Report",
    description: "Each application and program that was pending or decided in a period, and how long it has taken.",
    parameters: &[
        FROM,
        TO,
        Parameter::COUNTY,
        Parameter {
            choices: PROGRAMS,
            ..Parameter::optional("program", ParameterType::Choice, "Only this program.", "CF")
        },
        REGION,
        DISTRICT,
        DEPARTMENT,
        OFFICE,
        UNIT,
        WORKER,
    ],
    permissions: &[Permission::ReadBenefits],
    steps: &[
        STAFF,
        Step::new("selected", include_str!("selected.sql")),
        Step::kept("summaries", include_str!("summaries.sql")),
    ],
    sql: "SELECT * FROM selected ORDER BY county, worker_id, applied_on, application_id, program",
    layout: include_str!("layout.csv"),
    sheet_name: "Details",
    row_key: &["application_id", "program"],
    sections: |_, _| {
        let layout = |heading: &str, more: &str| {
            format!(
                "column,heading,width,total\nline,{heading},20,false\npending,Pending,9,true\ndenied,Denied,9,true\napproved,Approved,9,true\n{more}"
            )
        };
        let languages = "english,English,9,true\nspanish,Spanish,9,true\nother,Other,9,true\n";
        Ok(vec![
            section("By Worker", BY_WORKER, &layout("Worker ID", ""))?,
            section("By Language", BY_LANGUAGE, &layout("Language", ""))?,
            section("By Program", BY_PROGRAM, &layout("Program", languages))?,
            Section::Rows,
        ])
    },
    ..BY_STAFF
};

/// The Pending Caseload Report.
#[derive(Deserialize, SimpleObject)]
pub struct PendingCaseload {
    /// By worker, then oldest first.
    rows: Vec<Row>,
    /// A line for each worker, and `Unassigned`.
    by_worker: Vec<Tally>,
    /// English, Spanish and Other.
    by_language: Vec<Tally>,
    /// A line for each program. GA, GM, GN and GR make one, `General Assistance`.
    by_program: Vec<Tally>,
    /// All the rows together.
    #[serde(deserialize_with = "only")]
    totals: Tally,
}

impl Typed for PendingCaseload {
    const KEY: &str = "pending_caseload";
    const LISTS: &[(&str, &str)] = &[
        ("by_worker", BY_WORKER),
        ("by_language", BY_LANGUAGE),
        ("by_program", BY_PROGRAM),
        ("totals", "SELECT * FROM summaries WHERE basis = 'TOTAL'"),
    ];
}

/// One program of an application.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "PendingCaseloadRow")]
struct Row {
    /// The application's key in the warehouse.
    application_id: i64,
    /// Who carried the program at the end of the period.
    worker_id: Option<String>,
    /// Null until it is cleared.
    case_number: Option<String>,
    /// The program.
    program: Program,
    /// The application date.
    applied_on: Date,
    /// The day that it was recorded.
    entered_on: Date,
    /// At the end of the period.
    status: ApplicationStatus,
    /// The applicant's primary language, as a tag.
    language: String,
    /// Its type.
    application_type: ApplicationType,
    /// Why it is of that type.
    type_reason: Option<String>,
    /// From its entry to the decision, or to the end of the period.
    pended_days: i64,
    /// The same, from the application date.
    elapsed_days: i64,
    /// The county.
    county: String,
}

/// Counts of applications' programs.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "PendingCaseloadLine")]
struct Tally {
    /// What is counted.
    line: String,
    /// Still pending.
    pending: i64,
    /// Denied or withdrawn.
    denied: i64,
    /// Approved.
    approved: i64,
    /// In English, at any status.
    english: i64,
    /// In Spanish.
    spanish: i64,
    /// In any other language.
    other: i64,
}
