use super::CASELOAD;
use crate::reports::charts::Chart;
use crate::reports::small_cells::{self, Counts};
use crate::reports::{Parameter, ParameterType, Report, Step};

const BY: Parameter = Parameter {
    choices: &["office", "supervisor", "worker", "program", "zip"],
    ..Parameter::optional("by", ParameterType::Choice, "What to split each county by.", "worker")
};
const FIGURES: &[&str] = &[
    "referred",
    "pending",
    "eligible",
    "on_leave",
    "denied",
    "withdrawn",
    "terminated",
    "monthly_minutes",
];
const STATUSES: &[&str] = FIGURES.split_at(FIGURES.len() - 1).0;
const STEPS: &[Step] = &[CASELOAD, Step::new("grouped", include_str!("grouped.sql"))];

pub(super) const REPORT: Report = Report {
    key: "ihss_caseload",
    title: "IHSS caseload by status",
    description: "How many IHSS cases are at each status on the snapshot's day, and their monthly hours.",
    parameters: &[BY, Parameter::COUNTY, small_cells::PARAMETER],
    detail: Some(DETAIL.key),
    groups_by_restricted: true,
    steps: STEPS,
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["county", "subgroup"],
    charts: &[Chart::comparison(
        "Eligible cases by county",
        "SELECT county, 'Eligible', sum(eligible) FROM shown GROUP BY 1 ORDER BY 1",
    )],
    counts: Some(&Counts {
        columns: STATUSES,
        dependents: &["monthly_minutes"],
        // A county's own counts may have been published.
        relate: |grid, figures| {
            for rows in grid.groups(&["county"]).into_values() {
                figures
                    .splits
                    .extend((0..STATUSES.len()).map(|status| vec![grid.down(&rows, status)]));
            }
        },
    }),
    ..Report::PLAIN
};

pub(super) const DETAIL: Report = Report {
    key: "ihss_caseload_detail",
    title: "The cases behind the IHSS caseload",
    description: "One row for each case.",
    parameters: &[
        BY,
        Parameter::COUNTY,
        Parameter::narrowing("subgroup", "Only this group.", "All"),
        Parameter::figure(FIGURES),
    ],
    steps: STEPS,
    sql: include_str!("detail.sql"),
    layout: include_str!("detail.csv"),
    row_key: &["county", "case_number"],
    ..Report::PLAIN
};
