//! The exemptions from work registration that follow from other facts: 7 CFR 273.7(b)(1).

use almoner_core::prelude::*;

use crate::facts::{AbawdCondition, ConditionKind, Fact, RegistrationExemption};

pub const YOUNG_CHILD_AGE: u32 = 6;

/// By age and health. Age 60 comes last, since it alone may not lift the time limit.
pub fn derived(
    days: Days,
    birth_date: Date,
    is_head: bool,
    conditions: &[AbawdCondition],
) -> Vec<RegistrationExemption> {
    let age = days.first.age_since(birth_date);
    let is_unfit = conditions.iter().any(|condition| {
        condition.days().overlaps(days)
            && matches!(
                condition.kind,
                ConditionKind::MedicallyUnfit | ConditionKind::DisabilityIncome
            )
    });
    let tests = [
        (age < 16, RegistrationExemption::Under16),
        ((16..18).contains(&age) && !is_head, RegistrationExemption::Age16Or17),
        (is_unfit, RegistrationExemption::Unfit),
        (days.last.age_since(birth_date) >= 60, RegistrationExemption::Age60Plus),
    ];
    tests.into_iter().filter_map(|(holds, reason)| holds.then_some(reason)).collect()
}

/// Who in a household is exempt for a child under 6: whom a worker chose, or else a sole carer.
pub fn child_carers<'a, P>(carers: &'a [P], chosen: &'a [P]) -> &'a [P] {
    match (chosen, carers) {
        ([], [_]) => carers,
        _ => chosen,
    }
}
