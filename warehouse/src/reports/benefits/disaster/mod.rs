//! What a county sends the state for each day of a disaster.

use super::*;

const DISASTER: Parameter = Parameter::required(
    "disaster",
    ParameterType::Text,
    "The disaster's name.",
    "Example Creek Fire",
);
const DAY: Parameter = Parameter::required("day", ParameterType::Date, "The day.", "2026-09-22");
const LINE: Parameter = Parameter {
    largest: 11,
    ..Parameter::optional("line", ParameterType::Number, "Only the cases behind this line.", "2")
};

const OF_DISASTER: Report = Report {
    parameters: &[DISASTER, DAY, Parameter::COUNTY],
    steps: &[
        Step::kept(
            "chosen",
            "SELECT disaster_id FROM disasters WHERE name = CAST($disaster AS VARCHAR)",
        ),
        Step::new("events", include_str!("events.sql")),
    ],
    needs: Some(("SELECT * FROM chosen", "no disaster has that name; `disasters` lists them")),
    ..OF_BENEFITS
};

pub(super) const DAILY: Report = Report {
    key: "disaster_daily",
    title: "Disaster CalFresh Daily Report",
    description: "A day's applications, approvals, denials and supplements under one disaster. Replacements are left out.",
    detail: Some(DAILY_DETAIL.key),
    sql: include_str!("daily.sql"),
    layout: include_str!("daily.csv"),
    row_key: &["line"],
    figure: crate::reports::figures::whole_row,
    ..OF_DISASTER
};

pub(super) const DAILY_DETAIL: Report = Report {
    key: "disaster_daily_detail",
    title: "Disaster CalFresh Daily Report: Cases",
    description: "The cases behind the daily report's lines.",
    parameters: &[DISASTER, DAY, Parameter::COUNTY, LINE],
    sql: include_str!("daily_detail.sql"),
    layout: include_str!("detail.csv"),
    row_key: &["event", "record_id"],
    ..OF_DISASTER
};

pub(super) const ISSUANCE: Report = Report {
    key: "disaster_issuance_daily",
    title: "Disaster Issuance Daily Report",
    description: "The disaster benefits, supplements and replacements that were issued on a day, and its denials.",
    sql: include_str!("issuance.sql"),
    layout: include_str!("issuance.csv"),
    sheet_name: "Summary",
    row_key: &["benefit"],
    sections: |_, _| {
        let benefits = "SELECT * FROM events WHERE event LIKE '% issued' ORDER BY event, county, case_number, record_id";
        let denials = "SELECT * FROM events WHERE event = 'Denied' ORDER BY county, case_number";
        Ok(vec![
            Section::Rows,
            section("Benefits", benefits, include_str!("benefits.csv"))?,
            section("Denials", denials, include_str!("denials.csv"))?,
        ])
    },
    ..OF_DISASTER
};
