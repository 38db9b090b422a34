//! California income tax, by the Employment Development Department's Method B, annualized.

use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::{De4, FilingStatus};
use crate::period::PER_YEAR;
use crate::policy::{
    STATE_ALLOWANCE_CREDIT, STATE_BRACKETS, STATE_DEDUCTION, STATE_DEDUCTION_ALLOWANCE,
    STATE_LOW_INCOME, STATE_RATES,
};

pub(super) fn income_tax(
    policy: &Policy,
    pay_date: Date,
    gross: Cents,
    de4: &De4,
) -> Result<Explained<Cents>> {
    let mut why = Explanation::default();
    let column =
        match (why.given("filing status", de4.status), why.given("allowances", de4.allowances)) {
            (FilingStatus::HeadOfHousehold, _) | (FilingStatus::Married, 2..) => "HIGHER",
            _ => "LOWER",
        };
    let annual = gross.times(PER_YEAR);
    let low_income = why.rule(policy.entry(&STATE_LOW_INCOME, column, pay_date)?);
    if annual <= low_income {
        let step = format!(
            "{gross} × {PER_YEAR} = {annual} a year is within the low-income limit; extra {}",
            de4.extra
        );
        return Ok(why.concluding(step, de4.extra));
    }

    let standard = why.rule(policy.entry(&STATE_DEDUCTION, column, pay_date)?);
    let estimated = why
        .rule(policy.get(&STATE_DEDUCTION_ALLOWANCE, pay_date)?)
        .times(de4.deduction_allowances.into());
    let taxable = annual.above(standard + estimated);
    why.step(format!("{gross} × {PER_YEAR} − {standard} standard − {estimated} estimated deductions = {taxable} a year"));

    let edges = why.rule(policy.entry(&STATE_BRACKETS, &de4.status.to_string(), pay_date)?).0;
    let rates = why.rule(policy.get(&STATE_RATES, pay_date)?).0;
    if rates.len() != edges.len() + 1 {
        return Err(refuse(
            ErrorCode::NoPolicy,
            "",
            format!(
                "state_rates must have one more entry than state_brackets on {pay_date}; correct one"
            ),
        ));
    }
    let (floors, ceilings) =
        ([Cents::ZERO].into_iter().chain(edges.clone()), edges.into_iter().chain([taxable]));
    let annual_tax: i128 = floors
        .zip(ceilings)
        .zip(rates)
        .map(|((floor, ceiling), rate)| rate.of(taxable.min(ceiling).above(floor).0))
        .sum();
    why.step(format!(
        "Tax at the marginal rates: {} a year",
        Cents(round_half_up(annual_tax, Percent::WHOLE))
    ));

    let credit =
        why.rule(policy.get(&STATE_ALLOWANCE_CREDIT, pay_date)?).times(de4.allowances.into());
    let after_credit = (annual_tax - i128::from(credit.0) * Percent::WHOLE).max(0);
    let tax = Cents(round_half_up(after_credit, Percent::WHOLE * i128::from(PER_YEAR))) + de4.extra;
    Ok(why.concluding(
        format!("Less {credit} credit, ÷ {PER_YEAR}, + {} extra = {tax}", de4.extra),
        tax,
    ))
}
