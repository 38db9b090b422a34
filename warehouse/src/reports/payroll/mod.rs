//! Payroll's management and tax reports. The register has a folder of its own.

use super::{Check, Parameter, ParameterType, Report, Severity};

const PAY_DATES: &[Parameter] = &[
    Parameter::required("from", ParameterType::Date, "The first pay date.", "2026-09-01"),
    Parameter::required("to", ParameterType::Date, "The last pay date.", "2026-09-30"),
    Parameter::COUNTY,
];

const TAX_YEAR: &[Parameter] = &[
    Parameter {
        largest: 2999,
        ..Parameter::required("year", ParameterType::Number, "The tax year.", "2026")
    },
    Parameter::COUNTY,
];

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
    ),
    report!("payment_timeliness",
        title: "Receipt to payment",
        description: "Calendar days from a timesheet's receipt to its pay date, by county.",
        parameters: PAY_DATES,
        row_key: &["county"],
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
    ),
    report!("form_941_totals",
        title: "Form 941 totals",
        description: "Wages and federal taxes by quarter, for all employers. Carried-over wages are left out.",
        parameters: TAX_YEAR,
        row_key: &["quarter"],
    ),
    report!("forged_warrant_claims",
        title: "Repeated forged-warrant claims",
        description: "Payees who have claimed more than once that someone else cashed their warrant.",
        parameters: &[Parameter::COUNTY],
        row_key: &["payee_id"],
    ),
];
