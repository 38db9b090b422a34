//! Gross pay: straight time at the wage of each day, and the premium on each week's overtime.

use std::collections::BTreeMap;

use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::{Facts, on, workweek};
use crate::policy::{OVERTIME_PREMIUM, OVERTIME_THRESHOLD, TRAVEL_LIMIT};
use crate::timesheets::{Day, Earning, EarningKind, Finding, FindingCode};

/// The assignment's own wage, unless the county's default has since risen past it.
pub(super) fn set_wages(days: &mut [Day], facts: &Facts<'_>) -> Option<Finding> {
    let mut unpriced = Vec::new();
    for day in days.iter_mut().filter(|day| day.payable_minutes.is_positive()) {
        let own = on(facts.assignment_terms, day.date).and_then(|terms| terms.hourly_wage);
        day.hourly_wage = own.max(on(facts.wages, day.date).map(|rate| rate.hourly_wage));
        unpriced.extend(day.hourly_wage.is_none().then_some(day.date));
    }
    Finding::new(FindingCode::NoWageRate, "The county has no wage rate for these days.")
        .on(unpriced)
}

pub(super) fn earnings(days: &[Day], facts: &Facts<'_>) -> Result<Vec<Earning>> {
    let mut earnings = straight_pay(days, facts)?;
    for days in days.chunk_by(|a, b| a.date.week_start() == b.date.week_start()) {
        if days.iter().any(|day| day.worked().is_positive()) {
            earnings.extend(premium(days, facts)?);
        }
    }
    Ok(earnings)
}

/// One line, rounded once, for each kind of time and wage.
fn straight_pay(days: &[Day], facts: &Facts<'_>) -> Result<Vec<Earning>> {
    let mut lines: BTreeMap<(EarningKind, Cents), (Minutes, Explanation)> = BTreeMap::new();
    for day in days {
        for (kind, minutes) in [
            (EarningKind::Service, day.payable_minutes),
            (EarningKind::Travel, day.payable_travel_minutes),
        ] {
            let Some(wage) = day.hourly_wage.filter(|_| minutes.is_positive()) else { continue };
            let (total, why) = lines.entry((kind, wage)).or_default();
            *total += minutes;
            on(facts.wages, day.date).into_iter().for_each(|rate| why.cite(&rate.citation()));
            if kind == EarningKind::Travel {
                why.rule(facts.policy.get(&TRAVEL_LIMIT, day.date)?);
            }
        }
    }
    let line =
        |((kind, wage), (minutes, mut why)): ((EarningKind, Cents), (Minutes, Explanation))| {
            let is_default = why.rules.iter().any(|rule| rule.value == wage.to_string());
            why.given("payable hours", minutes);
            why.given(
                if is_default { "the county's wage" } else { "the assignment's own wage" },
                wage,
            );
            let amount = wage.for_time(minutes);
            why.step(format!("{} minutes × {wage} ÷ 60 = {amount}", minutes.0));
            Earning {
                kind,
                minutes,
                hourly_wage: Some(wage),
                week_of: None,
                amount,
                explanation: why,
            }
        };
    Ok(lines.into_iter().map(line).collect())
}

/// The premium due on the whole week, at its weighted average wage (29 CFR 778.115), less what
/// the provider's other sheets already carry. The week's total is the same in any order.
fn premium(days: &[Day], facts: &Facts<'_>) -> Result<Option<Earning>> {
    let (week, mut why) = (workweek(days[0].date), Explanation::default());
    let threshold = why.rule(facts.policy.get(&OVERTIME_THRESHOLD, week.first)?);
    let here: Minutes = why.given("hours on this sheet", days.iter().map(Day::worked).sum());
    let elsewhere: Minutes = why.given(
        "hours on the provider's other sheets",
        facts.other_days(week).map(Day::worked).sum(),
    );
    let total = here + elsewhere;
    let overtime = total.above(threshold);
    if !overtime.is_positive() {
        return Ok(None);
    }

    let whole_week = || days.iter().chain(facts.other_days(week));
    if whole_week().any(|day| day.payable_travel_minutes.is_positive()) {
        why.rule(facts.policy.get(&TRAVEL_LIMIT, week.first)?);
    }
    let rate = why.rule(facts.policy.get(&OVERTIME_PREMIUM, week.first)?);
    // Straight pay in sixtieths of a cent, so that nothing is rounded until the end.
    let straight: i64 =
        whole_week().map(|day| day.worked().0 * day.hourly_wage.unwrap_or_default().0).sum();
    let due = Cents(round_half_up(
        rate.of(straight) * i128::from(overtime.0),
        Percent::WHOLE * 60 * i128::from(total.0),
    ));
    let earlier = facts.providers_sheets.iter().flat_map(|sheet| sheet.earnings.iter());
    let carried: Cents = earlier
        .filter(|earning| earning.week_of == Some(week.first))
        .map(|earning| earning.amount)
        .sum();

    let shown = Cents(round_half_up(straight.into(), 60));
    why.step(format!(
        "The week of {} has {total}, which is {overtime} past {threshold}",
        week.first
    ));
    why.step(format!(
        "{rate} × straight pay of {shown} (unrounded) × {} ÷ {} minutes = {due}",
        overtime.0, total.0
    ));
    why.step(format!("Less {carried} on other sheets = {}", due - carried));
    Ok(Some(Earning {
        kind: EarningKind::OvertimePremium,
        minutes: overtime - elsewhere.above(threshold),
        hourly_wage: None,
        week_of: Some(week.first),
        amount: due - carried,
        explanation: why,
    }))
}
