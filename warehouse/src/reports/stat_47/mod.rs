//! STAT 47, the quarterly count of work registrants, ABAWDs and Employment and Training (E&T)
//! participants, and the FNS-583 worksheet that follows from it.

mod cells;

use super::charts::Chart;
use super::small_cells;
use almoner_core::prelude::Permission;

use super::{Check, Parameter, ParameterType, Report, Severity, Step};
use crate::output::Look;

const LAYOUT: &str = "FFY 2016-17";
const CELLS: u16 = 270;
const DETAIL_KEY: &str = "stat_47_detail";

const QUARTER: Parameter = Parameter::required(
    "quarter",
    ParameterType::FiscalQuarter,
    "The federal fiscal year and its quarter. Q1 is October to December of the year before.",
    "2026-Q4",
);

const CELL: Parameter = Parameter {
    largest: CELLS,
    ..Parameter::optional(
        "cell",
        ParameterType::Number,
        "Only this cell, from 1 to 270. By default, every cell but the quarter totals.",
        "256",
    )
};

const LINE: Parameter = Parameter {
    choices: &["1", "2", "3", "4", "5", "annual"],
    ..Parameter::optional("line", ParameterType::Choice, "Only this line.", "2")
};

const SPAN: Parameter = Parameter {
    choices: &["quarter", "year"],
    ..Parameter::optional(
        "span",
        ParameterType::Choice,
        "The quarter, by default, or the year to date.",
        "year",
    )
};

const MONTH: Parameter = Parameter {
    largest: 3,
    ..Parameter::optional(
        "month",
        ParameterType::Number,
        "Only this month of the quarter, from 1 to 3.",
        "1",
    )
};

const CONTACT: Parameter = Parameter::optional(
    "contact",
    ParameterType::Text,
    "Whom the state should ask about it. It is printed on the form.",
    "Reports unit, 555-0100",
)
.incidental();

const COMMENTS: Parameter = Parameter::optional(
    "comments",
    ParameterType::Text,
    "Printed on the form. Name any other components here.",
    "Item 13 is orientation",
)
.incidental();

const STEPS: &[Step] = &[
    Step::kept("lines", include_str!("lines.sql")),
    Step::kept("counties", include_str!("counties.sql")),
    Step::kept("periods", include_str!("periods.sql")),
    Step::new("person_months", include_str!("person_months.sql")),
    Step::new("counted", include_str!("counted.sql")),
    Step::new("behind", include_str!("behind.sql")),
    Step::kept("figures", include_str!("figures.sql")),
    Step::kept("edits", include_str!("edits.sql")),
    Step::new(
        "quarter_end",
        "SELECT CAST($quarter_last AS DATE) AS last_day, CAST($quarter_last AS DATE) < CAST($as_of AS DATE) AS holds",
    ),
];

const QUARTER_IS_OVER: Check = Check {
    description: "W6: the quarter was over when the snapshot was taken",
    severity: Severity::Warning,
    over: "quarter_end",
    holds: "holds",
};

macro_rules! edits {
    ($($edit:literal $severity:ident $description:literal,)+) => {
        &[$(Check {
            description: concat!($edit, ": ", $description),
            severity: Severity::$severity,
            over: "edits",
            holds: concat!("edit <> '", $edit, "' OR holds"),
        },)+ QUARTER_IS_OVER]
    };
}

const EDITS: &[Check] = edits![
    "E1" Error "a quarter total is the sum of its months",
    "E2" Error "in items 4 to 23, the total is a + b",
    "E3" Error "item 14 is the sum of items 5 to 13",
    "E4" Error "item 24 is the sum of 17a to 23a",
    "E5" Error "item 25 is 15a + 16a",
    "E6" Error "item 26 is the sum of 15b to 23b",
    "E7" Error "item 27 is item 25 + item 26",
    "E8" Error "item 2 is no more than item 1",
    "E9" Error "item 29 is no more than item 28",
    "E10" Error "Part F is empty outside the first quarter",
    "W1" Warning "item 3 is no more than item 2",
    "W2" Warning "items 4a and 4b are no more than 14a and 14b",
    "W3" Warning "each new placement is also a participant in Part D",
    "W4" Warning "items 13 and 23 are zero, or else their components must be named",
    "W5" Warning "every member has an ABAWD determination for the month",
];

const FORM: Report = Report {
    key: "stat_47",
    title: "STAT 47: work registrants, ABAWDs and CalFresh E&T (FFY 2016-17 layout)",
    description: "The quarterly form, a page for each county and one for the state. Its layout may since have been revised.",
    parameters: &[QUARTER, Parameter::COUNTY, CONTACT, COMMENTS, small_cells::PARAMETER],
    permissions: &[Permission::ReadBenefits],
    layout_version: LAYOUT,
    layout_notice: Some(
        "The items are those that CDSS published for FFY 2016-17. The form may since have been revised.",
    ),
    detail: Some(DETAIL_KEY),
    steps: STEPS,
    sql: include_str!("form.sql"),
    layout: include_str!("form.csv"),
    row_key: &["county", "item"],
    checks: EDITS,
    figure: cells::of_form,
    charts: &[
        Chart::trend("New in each month of the quarter", include_str!("by_month.sql")),
        Chart::comparison("New in the quarter, by county", include_str!("by_county.sql")),
    ],
    counts: Some(&cells::COUNTS),
    is_statewide: true,
    look: Look::Form,
    ..Report::PLAIN
};

const TABLE: Report = Report { look: Look::Table, charts: &[], counts: None, ..FORM };

const DETAIL: Report = Report {
    key: DETAIL_KEY,
    detail: None,
    title: "The people behind STAT 47 (FFY 2016-17 layout)",
    description: "One row for each time that a person is counted in a cell.",
    parameters: &[QUARTER, CELL, Parameter::COUNTY],
    steps: STEPS.split_at(6).0,
    sql: include_str!("detail.sql"),
    layout: include_str!("detail.csv"),
    row_key: &["county_code", "cell", "person_id", "counted_item"],
    checks: &[],
    ..TABLE
};

const FNS_583: Report = Report {
    key: "fns_583",
    title: "FNS-583 worksheet: SNAP E&T program activity",
    description: "The federal quarterly lines, as inferred from STAT 47's items. The fourth quarter adds the year's participants.",
    layout_version: "1",
    parameters: &[QUARTER, Parameter::COUNTY],
    layout_notice: None,
    detail: Some("fns_583_detail"),
    sql: include_str!("fns_583.sql"),
    layout: include_str!("fns_583.csv"),
    row_key: &["line", "description"],
    figure: cells::of_fns_583,
    ..TABLE
};

const FNS_583_DETAIL: Report = Report {
    key: "fns_583_detail",
    title: "The people behind the FNS-583 worksheet",
    description: "One row for each time that a person is counted in a line.",
    parameters: &[
        QUARTER,
        LINE,
        SPAN,
        MONTH,
        Parameter::narrowing("item", "Only this item of STAT 47.", "4a"),
        Parameter::COUNTY,
    ],
    layout_version: "1",
    layout_notice: None,
    sql: include_str!("fns_583_detail.sql"),
    layout: include_str!("fns_583_detail.csv"),
    row_key: &["county_code", "line", "item", "month", "person_id", "counted_item"],
    ..DETAIL
};

pub(super) fn reports() -> [Report; 5] {
    [FORM, flat(), DETAIL, FNS_583, FNS_583_DETAIL]
}

/// It has a column for each cell, so its text is generated.
fn flat() -> Report {
    let columns: String = (1..=CELLS)
        .map(|cell| format!(",\n    max(value) FILTER (WHERE cell = {cell}) AS cell_{cell}"))
        .collect();
    let headings: String =
        (1..=CELLS).map(|cell| format!("cell_{cell},{cell},7,false\n")).collect();
    Report {
        key: "stat_47_flat",
title: "STAT 47 in one row for each county (FFY 2016-17 layout)",
        parameters: &[QUARTER, Parameter::COUNTY],
        row_key: &["county_code"],
        description: "One row per county and one for the state, with cells 1 to 270. The state's own upload format is not known.",
        sql: include_str!("flat.sql").replace("/* a column per cell */", &columns).leak(),
        layout: format!("column,heading,width,total\ncounty_code,County,7,false\nquarter,Quarter,9,false\n{headings}").leak(),
        figure: cells::of_flat,
..TABLE }
}
