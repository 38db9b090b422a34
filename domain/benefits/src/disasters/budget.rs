use almoner_core::prelude::*;

use super::DisasterMethod;
use super::policy::{DISASTER_INCOME_LIMIT, DISASTER_LEAST_EXPENSES};
use crate::calfresh::maximum_allotment;

/// A household's money over the benefit period.
pub struct Means {
    pub income: Cents,
    pub resources: Cents,
    pub expenses: Cents,
}

/// A household's Disaster CalFresh, line by line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct DisasterBudget {
    /// Whether it passes the income test.
    pub is_eligible: bool,
    /// Whether it had already been approved, and is not tested again.
    pub is_test_waived: bool,
    /// How many are eligible.
    pub household_size: i32,
    /// Take-home income for the benefit period.
    pub income: Cents,
    /// Liquid resources.
    pub resources: Cents,
    /// The disaster expenses that come off.
    pub expenses_deducted: Cents,
    /// Income and resources, less those.
    pub tested_income: Cents,
    /// Whose limit applies.
    pub limit_table: DisasterMethod,
    /// The limit.
    pub income_limit: Cents,
    /// The maximum allotment, if it is eligible.
    pub allotment: Cents,
}

/// What brings a CalFresh household up to the maximum allotment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct SupplementBudget {
    /// The most for its size.
    pub maximum_allotment: Cents,
    /// Its allotment, or what it was issued before any reduction if that is more.
    pub regular_amount_counted: Cents,
    /// The difference.
    pub supplement: Cents,
}

pub fn budget(
    policy: &Policy,
    (month, method): (Month, DisasterMethod),
    size: usize,
    means: &Means,
    is_test_waived: bool,
) -> Result<Explained<DisasterBudget>> {
    let (mut why, day) = (Explanation::default(), month.first_day());
    let (income, resources) = (
        why.given("Take-home income", means.income),
        why.given("Liquid resources", means.resources),
    );
    let expenses = why.given("Disaster expenses", means.expenses);
    let (limit_table, expenses_deducted) = match why.given("Method", method) {
        DisasterMethod::Dgil => (method, expenses),
        DisasterMethod::Dsed
            if expenses >= why.rule(policy.get(&DISASTER_LEAST_EXPENSES, day)?) =>
        {
            (method, Cents::ZERO)
        }
        DisasterMethod::Dsed => (DisasterMethod::Dgil, Cents::ZERO),
    };
    let income_limit = why
        .rule(policy.entry(&DISASTER_INCOME_LIMIT, &limit_table.to_string(), day)?)
        .of(why.given("Members", size));
    let tested_income = (income + resources).above(expenses_deducted);
    why.step(format!("{income} + {resources} − {expenses_deducted} = {tested_income}, against the {limit_table} limit of {income_limit}"));
    if is_test_waived {
        why.step("The household has been approved, so the test is waived.");
    }
    let is_eligible = is_test_waived || tested_income <= income_limit;
    let allotment =
        if is_eligible { maximum_allotment(policy, month, size, &mut why)? } else { Cents::ZERO };
    why.step(format!("Allotment: {allotment}"));
    let value = DisasterBudget {
        is_eligible,
        is_test_waived,
        household_size: size as i32,
        income,
        resources,
        expenses_deducted,
        tested_income,
        limit_table,
        income_limit,
        allotment,
    };
    Ok(Explained { value, explanation: why.with_warnings() })
}

/// `received` is what was issued, before any benefit reduction.
pub fn supplement(
    policy: &Policy,
    month: Month,
    size: usize,
    (allotment, received): (Cents, Cents),
) -> Result<Explained<SupplementBudget>> {
    let mut why = Explanation::default();
    let maximum_allotment = maximum_allotment(policy, month, why.given("Members", size), &mut why)?;
    let counted = why
        .given("Regular allotment", allotment)
        .max(why.given("Issued, before reductions", received));
    let supplement = maximum_allotment.above(counted);
    why.step(format!("Supplement: {maximum_allotment} − {counted} = {supplement}"));
    Ok(Explained {
        value: SupplementBudget { maximum_allotment, regular_amount_counted: counted, supplement },
        explanation: why.with_warnings(),
    })
}
