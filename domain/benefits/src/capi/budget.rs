use almoner_core::prelude::*;

use super::policy::*;
use crate::determinations::AidReason;

/// One person, or an eligible couple with their income pooled.
pub struct Unit {
    pub is_couple: bool,
    pub blind: usize,
    pub earned: Cents,
    pub unearned: Cents,
    pub need_based: Cents,
    pub resources: Cents,
}

/// A month's CAPI, line by line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct CapiBudget {
    /// Why it pays nothing. Null if it pays.
    pub denial_reason: Option<AidReason>,
    /// The standard for one person, or for the couple.
    pub payment_standard: Cents,
    /// Income, less the exclusions.
    pub countable_income: Cents,
    /// What the couple gets together. Null for one person.
    pub couple_benefit: Option<Cents>,
    /// What this case pays.
    pub payment: Cents,
}

/// An odd cent goes to both (MPP 49-055.4).
pub fn half(couple_benefit: Cents) -> Cents {
    Cents((couple_benefit.0 + 1) / 2)
}

pub fn budget(
    policy: &Policy,
    month: Month,
    unit: &Unit,
    mut why: Explanation,
) -> Result<Explained<CapiBudget>> {
    let (day, size) = (month.first_day(), if unit.is_couple { "COUPLE" } else { "ONE" });
    let key = format!("{} {}", why.given("Unit", size), why.given("Blind", unit.blind));
    let payment_standard = why.rule(policy.entry(&CAPI_STANDARD, &key, day)?);
    let countable_income = countable(policy, day, unit, &mut why)?;
    let limit = why.rule(policy.entry(&CAPI_RESOURCE_LIMIT, size, day)?);
    let denial_reason = if why.given("Resources", unit.resources) > limit {
        why.step(format!("Resources of {} are over the limit of {limit}.", unit.resources));
        Some(AidReason::OverResources)
    } else {
        why.step(format!(
            "Benefit: {payment_standard} − {countable_income} = {}",
            payment_standard.above(countable_income)
        ));
        (countable_income >= payment_standard).then_some(AidReason::OverIncome)
    };
    let benefit =
        if denial_reason.is_some() { Cents::ZERO } else { payment_standard - countable_income };
    let payment = if unit.is_couple { half(benefit) } else { benefit };
    if unit.is_couple {
        why.step(format!("Each gets half, rounded up: {payment}"));
    }
    let value = CapiBudget {
        denial_reason,
        payment_standard,
        countable_income,
        couple_benefit: unit.is_couple.then_some(benefit),
        payment,
    };
    Ok(Explained { value, explanation: why.with_warnings() })
}

fn countable(policy: &Policy, day: Date, unit: &Unit, why: &mut Explanation) -> Result<Cents> {
    let general = why.rule(policy.entry(&CAPI_EXCLUSION, "GENERAL", day)?);
    let of_earnings = why.rule(policy.entry(&CAPI_EXCLUSION, "EARNED", day)?);
    let is_whole =
        unit.need_based.is_positive() && !why.rule(policy.get(&CAPI_EXCLUDES_NEED_BASED, day)?);
    let excludable = if is_whole { unit.unearned } else { unit.unearned + unit.need_based };
    let used = general.min(excludable);
    let unearned = unit.unearned + unit.need_based - used;
    why.step(format!("Unearned income: {} − {used} = {unearned}", unit.unearned + unit.need_based));
    let earned = Cents(unit.earned.above(general - used + of_earnings).0 / 2);
    why.step(format!(
        "Earnings: half of {} − {} − {of_earnings}, rounded down = {earned}",
        unit.earned,
        general - used
    ));
    Ok(unearned + earned)
}
