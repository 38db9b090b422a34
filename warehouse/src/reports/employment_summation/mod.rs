//! The new jobs recorded for Welfare-to-Work (WTW) and Refugee Employment Program (REP) clients,
//! by worker. These reports are for managers, and do not go to the state.

use almoner_core::prelude::Permission;

use super::{Parameter, ParameterType, Report, Section, Step, headings};
use crate::output::Look;

const PLACES: [&str; 5] = ["region_group", "region", "office", "unit", "worker"];

const STEPS: &[Step] = &[
    Step::kept("staff", include_str!("staff.sql")),
    Step::new("selected", include_str!("selected.sql")),
    Step::kept("figures", include_str!("figures.sql")),
];

const SUMMARY: Report = Report {
    key: "employment_summation",
    title: "Employment Summation Report",
    description: "New jobs of WTW and REP clients by worker: how many, and their average wage and hours.",
    parameters: &[
        Parameter::required("from", ParameterType::Date, "The first day on which jobs were entered.", "2026-01-01"),
        Parameter::required("to", ParameterType::Date, "The last such day.", "2026-09-30"),
        Parameter::COUNTY,
        Parameter::optional(PLACES[0], ParameterType::Text, "Only this region group.", "North"),
        Parameter::optional(PLACES[1], ParameterType::Text, "Only this region.", "Region 1"),
        Parameter::optional(PLACES[2], ParameterType::Text, "Only the office of this name or number.", "01"),
        Parameter::optional(PLACES[3], ParameterType::Text, "Only this unit.", "11"),
        Parameter::optional(PLACES[4], ParameterType::Text, "Only this worker ID.", "SES0111"),
    ],
    permissions: &[Permission::ReadBenefits],
    detail: Some("employment_summation_detail"),
    steps: STEPS,
    sql: "SELECT * FROM figures ORDER BY is_total DESC, region_group, region, office, unit, worker_id, worker_key",
    layout: include_str!("summary.csv"),
    look: Look::TotalFirst,
    sheet_name: "Summary",
    row_key: &["county", "worker_id"],
figure: |_, row, column| {
    let picked = row.argument("county", "county").into_iter().chain(row.argument("worker", "worker_id"));
    (!["work_registrants", "countable"].contains(&column)).then(|| picked.collect())
},
    refine: |_, bound| {
        if !bound.arguments.iter().any(|argument| PLACES.contains(&argument.name.as_str())) {
            bound.notes.push("Organization: every office and unit.".into());
        }
        Ok(())
    },
    needs: Some((
        "SELECT 1 AS found FROM staff WHERE is_chosen
        UNION ALL
        SELECT 1 AS found WHERE concat(CAST($region_group AS VARCHAR), CAST($region AS VARCHAR), CAST($office AS VARCHAR), CAST($unit AS VARCHAR), CAST($worker AS VARCHAR)) = ''",
        "no worker in your scope is in that organization; check its name or number",
    )),
    ..Report::PLAIN
};

pub(super) const REPORTS: &[Report] = &[
    SUMMARY,
    Report {
        key: "employment_summation_detail",
        title: "Employment Summation Detail Report",
        description: "One row per new job, with the client's programs and workers. A workbook or PDF has the summary too.",
        detail: None,
        sql: include_str!("details.sql"),
        layout: include_str!("details.csv"),
        look: Look::Table,
        sheet_name: "Details",
        sections: |_, _| {
            let sql = "SELECT * FROM figures ORDER BY is_total DESC, region_group, region, office, worker_id, worker_key";
            let headings = headings(include_str!("details_summary.csv"))?;
            Ok(vec![
                Section::Query {
                    name: "Summary",
                    sql: sql.into(),
                    headings,
                    look: Look::TotalFirst,
                },
                Section::Rows,
            ])
        },
        row_key: &["county", "case_number", "person_id", "reference"],
        ..SUMMARY
    },
];
