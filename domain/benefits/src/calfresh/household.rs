use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::policy::PAYMENTS_PER_MONTH;
use crate::facts::{Frequency, IncomeKind};
use crate::policy::SELF_EMPLOYMENT_DEDUCTION;

const MOST_LISTED: usize = 100;

code_enum! {
    /// The utilities that a household is billed for.
    pub enum Utilities {
        /// Heating or cooling.
        HeatingCooling,
        /// Two others.
        TwoOther,
        /// A telephone.
        PhoneOnly,
        /// None of those.
        None,
    }
}

/// Someone who is eligible in a household.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "HouseholdMemberInput")]
pub struct Member {
    /// Their age at the end of the month.
    pub age: u8,
    /// Whether they get disability benefits.
    #[graphql(default)]
    pub is_disabled: bool,
    /// Whether they get CalWORKs, general assistance or SSI.
    #[graphql(default)]
    pub has_cash_aid: bool,
}

/// One source of income.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "IncomeLineInput")]
pub struct IncomeLine {
    /// Where it comes from.
    pub kind: IncomeKind,
    /// Each payment.
    pub amount: Cents,
    /// How often.
    #[graphql(default_with = "Frequency::Monthly")]
    pub frequency: Frequency,
    /// A self-employment's actual monthly costs. Leave it out for the standard deduction.
    pub costs: Option<Cents>,
    #[graphql(skip)]
    pub is_unreported: bool,
}

/// All that a month's CalFresh budget depends on. Costs are monthly.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "CalFreshHouseholdInput")]
pub struct Household {
    /// The benefit month.
    pub month: Month,
    /// The application date. If it is in the month, the allotment is prorated.
    pub applied_on: Option<Date>,
    /// The first month of the certification. The benefit month by default.
    pub certified_from: Option<Month>,
    /// Those who are eligible.
    pub members: Vec<Member>,
    /// Their income.
    #[graphql(default)]
    pub incomes: Vec<IncomeLine>,
    /// What they are billed for.
    #[graphql(default_with = "Utilities::None")]
    pub utilities: Utilities,
    /// Housing costs, without utilities.
    #[graphql(default)]
    pub housing: Cents,
    /// The medical costs of those who are elderly or disabled.
    #[graphql(default)]
    pub medical: Cents,
    /// The cost of dependent care.
    #[graphql(default)]
    pub dependent_care: Cents,
    /// Legally owed child support that they pay.
    #[graphql(default)]
    pub child_support: Cents,
    /// Countable resources that are not liquid.
    #[graphql(default)]
    pub resources: Cents,
    /// Cash, and what is as good as cash.
    #[graphql(default)]
    pub liquid_resources: Cents,
    /// Whether they are homeless.
    #[graphql(default)]
    pub is_homeless: bool,
    /// Whether they are destitute migrant or seasonal farmworkers.
    #[graphql(default)]
    pub is_destitute_farmworker: bool,
    /// Whether someone is disqualified for an intentional violation, or the head under the work
    /// rules.
    #[graphql(default)]
    pub is_barred: bool,
}

impl Household {
    pub(super) fn check(&self) -> Result<()> {
        let mut problems = Problems::default();
        if !(1..=MOST_LISTED).contains(&self.members.len()) || self.incomes.len() > MOST_LISTED {
            problems.invalid(
                "members",
                format!("give 1 to {MOST_LISTED} members, and at most as many incomes"),
            );
        }
        let costs = [
            self.housing,
            self.medical,
            self.dependent_care,
            self.child_support,
            self.resources,
            self.liquid_resources,
        ];
        let incomes = self.incomes.iter().flat_map(|it| [it.amount, it.costs.unwrap_or_default()]);
        if incomes.chain(costs).any(|amount| amount < Cents::ZERO) {
            problems.invalid("", "no amount can be below zero");
        }
        if self.applied_on > Some(self.month.last_day()) {
            problems.invalid("appliedOn", "this is after the benefit month; give a later month");
        }
        problems.finish()
    }
}

impl IncomeLine {
    pub fn monthly(&self, policy: &Policy, day: Date, why: &mut Explanation) -> Result<Cents> {
        let Self { kind, amount, frequency, .. } = self;
        why.given(
            &kind.to_string(),
            format!("{amount} {frequency}{}", if self.is_unreported { ", unreported" } else { "" }),
        );
        let mut monthly = *amount;
        if !matches!(frequency, Frequency::Monthly | Frequency::Once) {
            let thousandths =
                why.rule(policy.entry(&PAYMENTS_PER_MONTH, &frequency.to_string(), day)?);
            monthly = Cents(round_half_up(i128::from(amount.0) * i128::from(thousandths), 1000));
            why.step(format!(
                "{amount} {frequency} × {}.{:03} = {monthly} a month",
                thousandths / 1000,
                thousandths % 1000
            ));
        }
        if *kind == IncomeKind::SelfEmployment {
            let costs = match self.costs {
                Some(actual) => why.given("Its costs", actual),
                None => monthly.at(why.rule(policy.get(&SELF_EMPLOYMENT_DEDUCTION, day)?)),
            };
            why.step(format!(
                "Self-employment: {monthly} − {costs} of costs = {}",
                monthly.above(costs)
            ));
            monthly = monthly.above(costs);
        }
        Ok(monthly)
    }
}
