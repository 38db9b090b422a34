//! IHSS caseload reports and fraud checks. Each reads cases as they stand on the snapshot's day.

mod caseload;
mod demographics;
mod guideline_exceptions;

use almoner_core::access::Permission;

use super::{Parameter, ParameterType, Report, Step};

const CASELOAD: Step = Step::new("caseload", include_str!("caseload.sql"));

const FROM: Parameter =
    Parameter::required("from", ParameterType::Date, "The first day.", "2025-10-01");
const TO: Parameter = Parameter::required("to", ParameterType::Date, "The last day.", "2026-09-30");
const CHANGES: Parameter = Parameter {
    largest: 366,
    ..Parameter::required("changes", ParameterType::Number, "The fewest changes to list.", "3")
};

pub(super) const REPORTS: &[Report] = &[
    caseload::REPORT,
    caseload::DETAIL,
    demographics::RECIPIENTS,
    demographics::RECIPIENTS_DETAIL,
    demographics::PROVIDERS,
    demographics::PROVIDERS_DETAIL,
    guideline_exceptions::REPORT,
    guideline_exceptions::DETAIL,
    Report {
        key: "ihss_application_ageing",
        title: "IHSS application ageing",
        description: "Each IHSS application that is not decided, oldest first, and whether it is overdue.",
        parameters: &[Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("application_ageing/query.sql"),
        layout: include_str!("application_ageing/layout.csv"),
        row_key: &["county", "case_number"],
        ..Report::PLAIN
    },
    Report {
        key: "ihss_overdue_reassessments",
        title: "Overdue IHSS reassessments",
        description: "Each open case whose reassessment is past due. A case whose hours came from another system has no due date until it is assessed here.",
        parameters: &[Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("overdue_reassessments/query.sql"),
        layout: include_str!("overdue_reassessments/layout.csv"),
        row_key: &["county", "case_number"],
        ..Report::PLAIN
    },
    Report {
        key: "ihss_unmet_need",
        title: "IHSS unmet need",
        description: "Each open case whose assessed need is above its program's monthly cap.",
        parameters: &[Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("unmet_need/query.sql"),
        layout: include_str!("unmet_need/layout.csv"),
        row_key: &["county", "case_number"],
        ..Report::PLAIN
    },
    Report {
        key: "ihss_recognized_expense",
        title: "IHSS recognized expense",
        description: "Each open case whose Medi-Cal share of cost is above what the recipient pays, and the difference, which is reported to Medi-Cal each month.",
        parameters: &[Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("recognized_expense/query.sql"),
        layout: include_str!("recognized_expense/layout.csv"),
        row_key: &["county", "case_number"],
        ..Report::PLAIN
    },
    Report {
        key: "ihss_recipients_without_provider",
        title: "IHSS recipients with no provider",
        description: "Eligible recipients who have hours for an individual provider, and nobody assigned who is not on leave.",
        parameters: &[Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("recipients_without_provider/query.sql"),
        layout: include_str!("recipients_without_provider/layout.csv"),
        row_key: &["county", "case_number"],
        ..Report::PLAIN
    },
    Report {
        key: "ihss_time_after_death_or_leave",
        title: "Time claimed after a death or during leave",
        description: "A fraud check: each day claimed on a received timesheet after its recipient or provider died, or while the recipient was on leave, and how much of it was accepted.",
        parameters: &[FROM, TO, Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("time_after_death_or_leave/query.sql"),
        layout: include_str!("time_after_death_or_leave/layout.csv"),
        row_key: &["timesheet_number", "service_date"],
        permissions: &[Permission::ReadRestricted],
        ..Report::PLAIN
    },
    Report {
        key: "ihss_active_in_several_counties",
        title: "People active in several counties",
        description: "A fraud check: each of your recipients and providers who is getting or giving IHSS in more than one county. It counts the other counties, and does not name them.",
        parameters: &[Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("active_in_several_counties/query.sql"),
        layout: include_str!("active_in_several_counties/layout.csv"),
        row_key: &["county", "capacity", "person_number"],
        is_statewide: true,
        ..Report::PLAIN
    },
    Report {
        key: "ihss_address_changes",
        title: "Repeated address changes",
        description: "A fraud check: IHSS recipients and providers whose address changed on several days of a period.",
        parameters: &[FROM, TO, CHANGES, Parameter::COUNTY],
        steps: &[CASELOAD],
        sql: include_str!("address_changes/query.sql"),
        layout: include_str!("address_changes/layout.csv"),
        row_key: &["county", "person_id"],
        ..Report::PLAIN
    },
];
