//! The six files of the CalWORKs Outcomes and Accountability Review (Cal-OAR), and local estimates
//! of its measures. Welfare and Institutions Code 11523.

mod periods;

use super::Argument;
use super::charts::Chart;
use super::small_cells::{self, Counts};
use almoner_core::prelude::Permission;

use super::state_file::{PERIOD, StateFile};
use super::{Check, Parameter, ParameterType, Report, Severity, Step};
use crate::output::Look;

const CUTOFF: Parameter = Parameter::optional(
    periods::CUTOFF,
    ParameterType::Date,
    "Events after this day are ignored. By default the due date.",
    "2026-09-30",
)
.incidental();

const MONTH: Parameter = Parameter::required(
    periods::MONTH,
    ParameterType::Month,
    "Each measure is for its file's period that this month is in.",
    "2026-03",
);

const MEASURE: Parameter = Parameter {
    choices: &[
        "engagement",
        "sanction",
        "sanction_resolution",
        "education_utilization",
        "child_care_access",
        "housing_access",
        "ancillary_access",
        "orientation_attendance",
        "appraisal_timeliness",
        "next_activity_timeliness",
        "first_activity_attendance",
        "employment",
        "subsidized_to_unsubsidized",
        "exits_with_employment",
        "reentry",
        "education_access",
        "home_visiting_to_wtw",
    ],
    ..Parameter::optional("measure", ParameterType::Choice, "Only this measure.", "engagement")
};

const COUNT: Parameter = Parameter {
    choices: &["numerator", "denominator"],
    ..Parameter::optional(
        "count",
        ParameterType::Choice,
        "Whom to list. By default the denominator.",
        "numerator",
    )
};

const WINDOWS: Step = Step::kept("windows", include_str!("windows.sql"));
const SPANS: Step = Step::new("spans", include_str!("spans.sql"));
const STATUSES: Step = Step::new("statuses", include_str!("statuses.sql"));
const ACTIVITIES: Step = Step::new("activities", include_str!("activities.sql"));
const JOBS: Step = Step::new("jobs", include_str!("jobs.sql"));
const POPULATION: Step = Step::new("population", include_str!("population.sql"));

const PERIOD_IS_OVER: Check = Check {
    description: "the period is over by the cutoff",
    severity: Severity::Warning,
    over: "periods",
    holds: "is_over",
};

const FILE: Report = Report {
    permissions: &[Permission::ReadBenefits, Permission::ReadRestricted],
    layout_version: "provisional-1",
    layout_notice: Some(
        "This layout is provisional. Its columns are Almoner's own, not the state's, and it is not ready to submit.",
    ),
    look: Look::DataFile,
    sheet_name: "Data",
    row_key: &["county", "case_number", "person_id"],
    checks: &[
        Check {
            description: "columns 1 to 5, 9 and 10 are filled in",
            severity: Severity::Warning,
            over: "report",
            holds: "county IS NOT NULL AND case_number IS NOT NULL AND cin IS NOT NULL AND birth_date IS NOT NULL",
        },
        PERIOD_IS_OVER,
    ],
    is_statewide: true,
    refine: periods::refine,
    ..Report::PLAIN
};

macro_rules! step {
    ($file:literal) => {
        Step::new(concat!("file_", $file), include_str!(concat!($file, ".sql")))
    };
}

macro_rules! state_file {
    ($file:literal, $stem:literal, $about:literal, months: $months:literal, lag: $lag:literal, $period:literal) => {
        Report {
            key: concat!("cal_oar_", $file),
            title: concat!($stem, ": ", $about),
            description: concat!(
                "The Cal-OAR file of ",
                $about,
                ", one row per person on CalWORKs. Its built-in layout is provisional."
            ),
            parameters: &[
                Parameter::required(PERIOD, ParameterType::Month, $period, "2026-01"),
                CUTOFF,
                Parameter::COUNTY,
            ],
            steps: &[WINDOWS, SPANS, STATUSES, ACTIVITIES, JOBS, POPULATION, step!($file)],
            sql: concat!(
                "WITH file AS (SELECT * FROM file_",
                $file,
                ")\n",
                include_str!("identified.sql")
            ),
            layout: concat!(include_str!("identity.csv"), include_str!(concat!($file, ".csv"))),
            state_file: Some(&StateFile { stem: $stem, months: $months, lag: $lag }),
            ..FILE
        }
    };
}

const MEASURE_STEPS: &[Step] = &[
    WINDOWS,
    SPANS,
    STATUSES,
    ACTIVITIES,
    JOBS,
    POPULATION,
    step!("19"),
    step!("19a"),
    step!("19b"),
    step!("19c"),
    step!("19d"),
    step!("19e"),
    Step::kept("measures", include_str!("measures.sql")),
    Step::new("counted", include_str!("counted.sql")),
    Step::kept("tallies", include_str!("tallies.sql")),
];

const MEASURES: Report = Report {
    key: "cal_oar_measures",
    title: "Cal-OAR measures: local estimates",
    description: "Seventeen estimates, overall and by county. CDSS computes the official measures, and they will differ.",
    parameters: &[MONTH, CUTOFF, Parameter::COUNTY, small_cells::PARAMETER],
    permissions: &[Permission::ReadBenefits],
    layout_notice: Some(
        "These are local estimates from Almoner's provisional Cal-OAR layout, not the measures that CDSS publishes. The basis is how much of a measure is known from a public source: its definition, its name, or neither.",
    ),
    detail: Some("cal_oar_measures_detail"),
    steps: MEASURE_STEPS,
    sql: include_str!("estimates.sql"),
    layout: include_str!("estimates.csv"),
    look: Look::Table,
    sheet_name: "Measures",
    row_key: &["county", "measure"],
    checks: &[PERIOD_IS_OVER],
    figure: |_, row, column| {
        let count =
            Argument::new(COUNT.name, COUNT.choices.iter().find(|count| **count == column)?);
        Some(
            [row.argument(MEASURE.name, "measure")?, count]
                .into_iter()
                .chain(row.county("county"))
                .collect(),
        )
    },
    charts: &[
        Chart::comparison(
            "Each estimate overall, in percent",
            "SELECT description, 'Percent', percent FROM shown WHERE county = '00' ORDER BY file, measure",
        ),
        Chart::comparison(
            "Engagement by county, in percent",
            "SELECT county_name, 'Percent', percent FROM shown WHERE county <> '00' AND measure = 'engagement' ORDER BY county",
        ),
    ],
    counts: Some(&Counts {
        columns: &["numerator", "denominator"],
        dependents: &["percent"],
        relate: |grid, figures| {
            grid.sum_counties(&["measure"], figures);
            // These pairs have one denominator.
            for rows in grid.groups(&["county"]).into_values() {
                let cell = |measure| {
                    rows.iter()
                        .find(|row| grid.rows[**row].get("measure") == Some(measure))
                        .map(|row| grid.cell(*row, 1))
                };
                let pairs = [("sanction", "engagement"), ("reentry", "exits_with_employment")];
                figures.sums.extend(
                    pairs
                        .into_iter()
                        .filter_map(|(one, other)| Some((cell(one)?, vec![cell(other)?]))),
                );
            }
            figures
                .subsets
                .extend((0..grid.rows.len()).map(|row| (grid.cell(row, 0), grid.cell(row, 1))));
        },
    }),
    ..FILE
};

pub(super) const REPORTS: &[Report] = &[
    state_file!("19", "CalOAR19", "status in the month", months: 1, lag: 3, "The month."),
    state_file!("19a", "CalOAR19A", "intake timeliness", months: 1, lag: 3, "The month."),
    state_file!("19b", "CalOAR19B", "first activities", months: 1, lag: 6, "The month."),
    state_file!("19c", "CalOAR19C", "employment and exits", months: 3, lag: 5, "The first month of a calendar quarter."),
    state_file!("19d", "CalOAR19D", "education", months: 3, lag: 2, "The first month of a calendar quarter."),
    state_file!("19e", "CalOAR19E", "home visiting", months: 6, lag: 2, "January or July, for that half of the year."),
    MEASURES,
    Report {
        key: "cal_oar_measures_detail",
        title: "The people behind the Cal-OAR estimates",
        description: "One row for each person in a measure's numerator or denominator.",
        parameters: &[MONTH, MEASURE, COUNT, CUTOFF, Parameter::COUNTY],
        detail: None,
        layout_notice: Some(
            "These people are behind local estimates from Almoner's provisional Cal-OAR layout.",
        ),
        steps: MEASURE_STEPS.split_at(MEASURE_STEPS.len() - 1).0,
        sql: include_str!("detail.sql"),
        layout: include_str!("detail.csv"),
        sheet_name: "People",
        row_key: &["county", "measure", "person_id"],
        checks: &[],
        charts: &[],
        counts: None,
        ..MEASURES
    },
];
