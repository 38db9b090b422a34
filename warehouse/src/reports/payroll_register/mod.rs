use super::{Check, Parameter, ParameterType, Report, Severity};

pub(super) const REPORT: Report = Report {
    key: "payroll_register",
    title: "Payroll register",
    description: "Every payment in a range of pay dates, from hours to net pay.",
    parameters: &[
        Parameter::required("from", ParameterType::Date, "The first pay date.", "2026-09-01"),
        Parameter::required("to", ParameterType::Date, "The last pay date.", "2026-09-30"),
        Parameter::COUNTY,
    ],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    row_key: &["county", "pay_date", "period", "provider_number", "case_number", "program", "kind"],
    checks: &[
        Check {
            description: "gross is net plus taxes, share of cost and deductions",
            severity: Severity::Error,
            over: "report",
            holds: "gross = net + social_security + medicare + sdi + federal_income_tax + state_income_tax + share_of_cost + deductions",
        },
        Check {
            description: "net pay has been sent by warrant or deposit",
            severity: Severity::Error,
            over: "report",
            holds: "net <= 0 OR warrant_or_trace IS NOT NULL",
        },
    ],
    charts: &[super::charts::Chart::trend(
        "Gross pay by pay date, in dollars",
        "SELECT pay_date, 'Gross', sum(gross) FROM shown GROUP BY 1 ORDER BY 1",
    )],
    ..Report::PLAIN
};
