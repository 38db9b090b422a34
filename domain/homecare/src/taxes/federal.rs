//! Federal income tax, by worksheet 1A of IRS Publication 15-T.

use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::{FilingStatus, W4};
use crate::period::PER_YEAR;
use crate::policy::{
    FEDERAL_ALLOWANCE, FEDERAL_BRACKETS, FEDERAL_DEDUCTION, FEDERAL_OFFSET, FEDERAL_RATES,
};

/// One row of the annual percentage method table.
struct Row {
    start: Cents,
    base: Cents,
    rate: Percent,
}

pub(super) fn income_tax(
    policy: &Policy,
    pay_date: Date,
    gross: Cents,
    w4: &W4,
) -> Result<Explained<Cents>> {
    let mut why = Explanation::default();
    // The old form had no head-of-household status.
    let is_old_head = w4.allowances.is_some() && w4.status == FilingStatus::HeadOfHousehold;
    let status = why
        .given("filing status", if is_old_head { FilingStatus::Single } else { w4.status })
        .to_string();
    let table_offset = why.rule(policy.entry(&FEDERAL_OFFSET, &status, pay_date)?);
    let offset = match w4.allowances {
        Some(count) => why
            .rule(policy.get(&FEDERAL_ALLOWANCE, pay_date)?)
            .times(why.given("allowances", count).into()),
        None if why.given("step 2 box", w4.two_jobs) => Cents::ZERO,
        None => table_offset,
    };
    let annual = (gross.times(PER_YEAR) + w4.other_income).above(w4.deductions + offset);
    why.step(format!(
        "{gross} × {PER_YEAR} + {} other income − {} deductions − {offset} = {annual} a year",
        w4.other_income, w4.deductions
    ));

    let deduction = why.rule(policy.entry(&FEDERAL_DEDUCTION, &status, pay_date)?);
    let edges = why.rule(policy.entry(&FEDERAL_BRACKETS, &status, pay_date)?).0;
    let rates = why.rule(policy.get(&FEDERAL_RATES, pay_date)?).0;
    if rates.len() != edges.len() + 1 {
        return Err(refuse(
            ErrorCode::NoPolicy,
            "",
            format!(
                "federal_rates must have one more entry than federal_brackets on {pay_date}; correct one"
            ),
        ));
    }
    let start = |edge: Cents| {
        if w4.two_jobs { Cents((edge + deduction).0 / 2) } else { edge + deduction - table_offset }
    };
    let starts: Vec<_> = [Cents::ZERO].into_iter().chain(edges).map(start).collect();

    let mut annual_tax = 0;
    match rows(&starts, &rates).into_iter().rfind(|row| row.start <= annual) {
        Some(Row { start, base, rate }) => {
            annual_tax = i128::from(base.0) * Percent::WHOLE + rate.of((annual - start).0);
            why.step(format!(
                "{base} + {rate} of the amount over {start} = {} a year",
                Cents(round_half_up(annual_tax, Percent::WHOLE))
            ));
        }
        None => why.step("That is below the table's first row"),
    }
    let after_credits = (annual_tax - i128::from(w4.credits.0) * Percent::WHOLE).max(0);
    let tax = Cents(round_half_up(after_credits, Percent::WHOLE * i128::from(PER_YEAR))) + w4.extra;
    Ok(why.concluding(
        format!("Less {} credits, ÷ {PER_YEAR}, + {} extra = {tax}", w4.credits, w4.extra),
        tax,
    ))
}

/// The published tables sum the earlier rows' tax first, and only then round half-dollar starts up.
fn rows(starts: &[Cents], rates: &[Percent]) -> Vec<Row> {
    let mut accumulated = 0;
    let row = |(index, (start, rate)): (usize, (&Cents, &Percent))| {
        let base = Cents(round_half_up(accumulated, Percent::WHOLE));
        accumulated += starts.get(index + 1).map_or(0, |next| rate.of((*next - *start).0));
        Row { start: Cents(round_half_up(start.0.into(), 100) * 100), base, rate: *rate }
    };
    starts.iter().zip(rates).enumerate().map(row).collect()
}
