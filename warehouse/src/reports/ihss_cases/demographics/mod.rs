use super::CASELOAD;
use crate::reports::small_cells::{self, Counts};
use crate::reports::{Parameter, Report, Step, figures};

const SUMMARY: Report = Report {
    parameters: &[Parameter::COUNTY, small_cells::PARAMETER],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["county", "trait", "category"],
    figure: figures::whole_row,
    groups_by_restricted: true,
    counts: Some(&Counts {
        columns: &["people"],
        dependents: &[],
        // Each trait splits the same people.
        relate: |grid, figures| {
            let traits = grid.groups(&["county", "trait"]);
            for county in grid.groups(&["county"]).into_keys() {
                let own = traits.iter().filter(|(key, _)| key.starts_with(&county));
                figures.splits.push(own.map(|(_, rows)| grid.down(rows, 0)).collect());
            }
        },
    }),
    ..Report::PLAIN
};

const DETAIL: Report = Report {
    description: "One row for each person and trait.",
    parameters: &[
        Parameter::COUNTY,
        Parameter::narrowing("trait", "Only this trait.", "Age"),
        Parameter::narrowing("category", "Only this category.", "65 to 84"),
    ],
    sql: include_str!("detail.sql"),
    layout: include_str!("detail.csv"),
    row_key: &["county", "trait", "category", "person_id"],
    ..Report::PLAIN
};

pub(super) const RECIPIENTS: Report = Report {
    key: "ihss_recipient_demographics",
    title: "IHSS recipient demographics",
    description: "Recipients who are eligible or on leave, by age, gender, language, race, program and severity. Age and race need READ_RESTRICTED.",
    detail: Some(RECIPIENTS_DETAIL.key),
    steps: RECIPIENTS_DETAIL.steps,
    ..SUMMARY
};

pub(super) const RECIPIENTS_DETAIL: Report = Report {
    key: "ihss_recipient_demographics_detail",
    title: "The people behind the IHSS recipient demographics",
    steps: &[CASELOAD, Step::new("traits", include_str!("recipients.sql"))],
    ..DETAIL
};

pub(super) const PROVIDERS: Report = Report {
    key: "ihss_provider_demographics",
    title: "IHSS provider demographics",
    description: "Providers with a current assignment, by age, gender, language, race, relationship and living in. One with several recipients can be in several of the last two.",
    detail: Some(PROVIDERS_DETAIL.key),
    steps: PROVIDERS_DETAIL.steps,
    ..SUMMARY
};

pub(super) const PROVIDERS_DETAIL: Report = Report {
    key: "ihss_provider_demographics_detail",
    title: "The people behind the IHSS provider demographics",
    steps: &[CASELOAD, Step::new("traits", include_str!("providers.sql"))],
    ..DETAIL
};
