//! Supportive services, by the codes that the state reimburses them under.

use super::*;

pub(super) const REPORT: Report = Report {
    key: "service_payment_claiming",
    title: "Service Payment Detail Claiming Report",
    description: "Each transaction of supportive services in a period, with totals by transaction and by fund. Pay codes L1, L2 and L3 are left out.",
    parameters: &[
        Parameter::required(
            "from",
            ParameterType::Date,
            "The first transaction date.",
            "2026-09-01",
        ),
        Parameter::required("to", ParameterType::Date, "The last.", "2026-09-30"),
        Parameter::COUNTY,
    ],
    sql: include_str!("query.sql"),
    layout: include_str!("layout.csv"),
    sheet_name: "Details",
    row_key: &["support_transaction_id"],
    sections: |_, _| {
        let summary = |columns: &str| {
            format!(
                "SELECT {columns}, count(*) AS transactions, sum(amount) AS amount FROM report GROUP BY {columns} ORDER BY {columns}"
            )
        };
        let by_transaction = summary(
            "transaction_category, transaction_type, fund_code, pay_code, need_category, need_type, method, employed",
        );
        let by_fund = summary("fund_code, pay_code, transaction_type, method");
        Ok(vec![
            section("Transaction Summary", &by_transaction, include_str!("by_transaction.csv"))?,
            section("Fund Summary", &by_fund, include_str!("by_fund.csv"))?,
            Section::Rows,
        ])
    },
    ..OF_BENEFITS
};
