//! Payroll's management and tax reports. The register has a folder of its own.

use super::charts::Chart;
use super::{Check, Parameter, ParameterType, Report, Severity};
use super::{Step, figures};

const FROM: Parameter =
    Parameter::required("from", ParameterType::Date, "The first pay date.", "2026-09-01");
const TO: Parameter =
    Parameter::required("to", ParameterType::Date, "The last pay date.", "2026-09-30");
const YEAR: Parameter = Parameter {
    largest: 2999,
    ..Parameter::required("year", ParameterType::Number, "The tax year.", "2026")
};
const PAY_DATES: &[Parameter] = &[FROM, TO, Parameter::COUNTY];
const TAX_YEAR: &[Parameter] = &[YEAR, Parameter::COUNTY];

const WAITING: &[Step] = &[Step::new("waiting", include_str!("waiting.sql"))];
const PAID: &[Step] = &[Step::new("paid", include_str!("paid.sql"))];

macro_rules! report {
    ($key:literal, $($field:ident: $value:expr),+ $(,)?) => {
        Report {
            key: $key,
            sql: include_str!(concat!($key, ".sql")),
            layout: include_str!(concat!($key, ".csv")),
            $($field: $value,)+
            ..Report::PLAIN
        }
    };
}

pub(super) const REPORTS: &[Report] = &[
    report!("timesheet_exceptions",
        title: "Timesheet exceptions",
        description: "The hard exceptions and holds that are waiting, by county, code and age.",
        parameters: &[Parameter::COUNTY],
        row_key: &["county", "code"],
        detail: Some("timesheet_exceptions_detail"),
        steps: WAITING,
        charts: &[Chart::comparison("Exceptions by county", "SELECT county, 'Exceptions', sum(timesheets) FROM shown GROUP BY 1 ORDER BY 1")],
    ),
    report!("payment_timeliness",
        title: "Receipt to payment",
        description: "Calendar days from a timesheet's receipt to its pay date, by county.",
        parameters: PAY_DATES,
        row_key: &["county"],
        detail: Some("payment_timeliness_detail"),
        steps: PAID,
        charts: &[Chart::comparison("Average days from receipt to payment", "SELECT county, 'Days', average_days FROM shown ORDER BY 1")],
    ),
    report!("overtime_and_violations",
        title: "Overtime and violations",
        description: "Each provider with overtime or a violation in a month of service, by county.",
        parameters: &[
            Parameter::required("month", ParameterType::Month, "The month of service.", "2026-08"),
            Parameter::COUNTY,
        ],
        row_key: &["county", "provider_number"],
    ),
    report!("program_spending",
        title: "Spending by program and county",
        description: "The cost of a range of pay dates, net of voids, and who bears it.",
        parameters: PAY_DATES,
        row_key: &["county", "program", "fiscal_year"],
        detail: Some("program_spending_detail"),
        figure: figures::whole_row,
        charts: &[Chart::comparison("Cost by county, in dollars", "SELECT county, 'Cost', sum(cost) FROM shown GROUP BY 1 ORDER BY 1")],
        checks: &[Check {
            description: "the three shares add up to the cost",
            severity: Severity::Error,
            over: "report",
            holds: "cost = federal_share + state_share + county_share",
        }],
    ),
    report!("remittances",
        title: "Remittances",
        description: "What was taken from each provider for each payee, and whether it is remitted.",
        parameters: PAY_DATES,
        permissions: &[almoner_core::access::Permission::ReadRestricted],
        row_key: &["county", "payee", "kind", "provider_number"],
    ),
    report!("quarterly_wages",
        title: "Quarterly wages per employer",
        description: "Each recipient's wages and taxes by quarter. Carried-over wages are left out.",
        parameters: TAX_YEAR,
        row_key: &["county", "case_number", "quarter"],
        detail: Some("tax_detail"),
        figure: figures::whole_row,
    ),
    report!("form_941_totals",
        title: "Form 941 totals",
        description: "Wages and federal taxes by quarter, for all employers. Carried-over wages are left out.",
        parameters: TAX_YEAR,
        row_key: &["quarter"],
        detail: Some("tax_detail"),
        figure: figures::whole_row,
        charts: &[Chart::trend("Wages by quarter, in dollars", "SELECT concat('Q', quarter), 'Wages', wages FROM shown ORDER BY 1")],
    ),
    report!("forged_warrant_claims",
        title: "Repeated forged-warrant claims",
        description: "Payees who have claimed more than once that someone else cashed their warrant.",
        parameters: &[Parameter::COUNTY],
        row_key: &["payee_id"],
    ),
    report!(
        "timesheet_exceptions_detail",
        title: "The timesheets behind the exceptions",
        description: "One row for each waiting timesheet and code.",
        parameters: &[
            Parameter::COUNTY,
            Parameter::narrowing("code", "Only this code.", "UNSIGNED"),
            Parameter::figure(&["timesheets", "up_to_1_day", "from_2_to_5_days", "from_6_to_14_days", "over_14_days"]),
        ],
        steps: WAITING,
        row_key: &["timesheet_id", "code"],
    ),
    report!(
        "payment_timeliness_detail",
        title: "The timesheets behind receipt to payment",
        description: "One row for each paid timesheet, slowest first.",
        parameters: &[
            FROM,
            TO,
            Parameter::COUNTY,
            Parameter::figure(&["timesheets", "up_to_3_days", "from_4_to_7_days", "from_8_to_14_days", "over_14_days", "average_days", "late"]),
        ],
        steps: PAID,
        row_key: &["payment_id"],
    ),
    report!(
        "program_spending_detail",
        title: "The payments behind the spending",
        description: "One row for each payment or void.",
        parameters: &[
            FROM,
            TO,
            Parameter::COUNTY,
            Parameter::narrowing("program", "Only this program.", "PCSP"),
            Parameter::narrowing("fiscal_year", "Only this fiscal year of service.", "2026-2027"),
        ],
        row_key: &["payment_id"],
    ),
    report!(
        "tax_detail",
        title: "The payments behind the quarterly wages and Form 941",
        description: "One row for each payment or void of a tax year.",
        parameters: &[
            YEAR,
            Parameter::COUNTY,
            Parameter { largest: 4, ..Parameter::optional("quarter", ParameterType::Number, "Only this quarter.", "3") },
            Parameter::narrowing("case_number", "Only this employer's case.", "1000001"),
        ],
        row_key: &["payment_id"],
    ),
];
