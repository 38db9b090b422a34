use almoner_core::policy::Table;
use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::policy::*;
use super::{BySize, Household, Utilities};
use crate::determinations::AidReason;
use crate::facts::{Frequency, IncomeKind};

code_enum! {
    /// Which tests a household is spared.
    #[graphql(name = "CalFreshCategory")]
    pub enum Category {
        /// Categorically eligible: everyone gets cash aid, so there are none.
        Ce,
        /// Modified categorically eligible: only gross income is tested.
        Mce,
        /// Gross income, net income and resources are all tested.
        None,
    }
}

/// A month's CalFresh, line by line. A household that is denied has its lines too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct CalFreshBudget {
    /// Why it is not eligible. Null if it is.
    pub denial_reason: Option<AidReason>,
    /// Which tests it is spared.
    pub category: Category,
    /// How many are eligible.
    pub household_size: i32,
    /// Income, less child support paid.
    pub gross_income: Cents,
    /// Earnings that were not reported, and so have no deduction.
    pub unreported_earnings: Cents,
    /// The deduction from earnings.
    pub earned_income_deduction: Cents,
    /// The standard deduction.
    pub standard_deduction: Cents,
    /// The medical deduction.
    pub medical_deduction: Cents,
    /// The deduction for dependent care.
    pub dependent_care_deduction: Cents,
    /// Gross income less those four.
    pub adjusted_income: Cents,
    /// The utility allowance.
    pub utility_allowance: Cents,
    /// The shelter deduction.
    pub shelter_deduction: Cents,
    /// Adjusted income less that, to the dollar.
    pub net_income: Cents,
    /// The most for its size.
    pub maximum_allotment: Cents,
    /// What a whole month pays.
    pub full_month_allotment: Cents,
    /// The days that are paid for, in a first month.
    pub prorated_days: Option<i32>,
    /// What this month pays.
    pub allotment: Cents,
    /// Whether an application would be owed expedited service.
    pub is_expedited: bool,
}

/// The policy of one month, and the explanation so far.
struct Sheet<'a> {
    policy: &'a Policy,
    day: Date,
    home: &'a Household,
    is_elderly_or_disabled: bool,
    why: Explanation,
}

pub(crate) fn maximum_allotment(
    policy: &Policy,
    month: Month,
    size: usize,
    why: &mut Explanation,
) -> Result<Cents> {
    let maximum = why.rule(policy.get(&CALFRESH_MAXIMUM_ALLOTMENT, month.first_day())?).of(size);
    let ceiling = policy
        .find(&CALFRESH_ALLOTMENT_CEILING, "", month.first_day())?
        .filter(|it| it.value < maximum);
    Ok(ceiling.map_or(maximum, |ceiling| why.rule(ceiling)))
}

pub fn budget(policy: &Policy, home: &Household) -> Result<Explained<CalFreshBudget>> {
    home.check()?;
    let (mut why, day, size) = (Explanation::default(), home.month.first_day(), home.members.len());
    let maximum_allotment =
        maximum_allotment(policy, home.month, why.given("Members", size), &mut why)?;
    let elderly = why.rule(policy.get(&CALFRESH_ELDERLY_AGE, day)?);
    let is_elderly_or_disabled = why.given(
        "Someone is elderly or disabled",
        home.members.iter().any(|it| it.age >= elderly || it.is_disabled),
    );
    let mut sheet = Sheet { policy, day, home, is_elderly_or_disabled, why };

    let (gross_income, unreported_earnings, earned_income_deduction) = sheet.income()?;
    let (standard_deduction, medical_deduction) =
        (sheet.by_size(&CALFRESH_STANDARD_DEDUCTION)?, sheet.medical()?);
    let care = sheet.why.given("Dependent care", home.dependent_care);
    let adjusted_income =
        gross_income.above(earned_income_deduction + standard_deduction + medical_deduction + care);
    sheet.why.step(format!("Adjusted income: {gross_income} − {earned_income_deduction} for earnings − {standard_deduction} standard − {medical_deduction} medical − {care} for care = {adjusted_income}"));
    let utility_allowance = sheet.utilities()?;
    let shelter_deduction = sheet.shelter(utility_allowance, adjusted_income)?;
    let net_income = adjusted_income.above(shelter_deduction).to_dollar();
    sheet.why.step(format!(
        "Net income: {adjusted_income} − {shelter_deduction}, to the dollar = {net_income}"
    ));

    let category = sheet.category(gross_income)?;
    let failure = if category == Category::None {
        sheet.first_failure(gross_income, net_income)?
    } else {
        None
    };
    let full_month_allotment = if failure.is_none() {
        sheet.full_month(maximum_allotment, net_income)?
    } else {
        Cents::ZERO
    };
    let denial_reason =
        failure.or((!full_month_allotment.is_positive()).then_some(AidReason::ZeroBenefit));
    let (prorated_days, allotment) = sheet.prorate(full_month_allotment)?;
    let is_expedited = sheet.is_expedited(gross_income, utility_allowance)?;
    let value = CalFreshBudget {
        denial_reason,
        category,
        household_size: size as i32,
        gross_income,
        unreported_earnings,
        earned_income_deduction,
        standard_deduction,
        medical_deduction,
        dependent_care_deduction: care,
        adjusted_income,
        utility_allowance,
        shelter_deduction,
        net_income,
        maximum_allotment,
        full_month_allotment,
        prorated_days,
        allotment,
        is_expedited,
    };
    Ok(Explained { value, explanation: sheet.why.with_warnings() })
}

impl Sheet<'_> {
    fn sum(&mut self, table: &Table<Cents>, key: &str) -> Result<Cents> {
        Ok(self.why.rule(self.policy.entry(table, key, self.day)?))
    }

    fn by_size(&mut self, table: &Table<BySize>) -> Result<Cents> {
        Ok(self.why.rule(self.policy.get(table, self.day)?).of(self.home.members.len()))
    }

    /// Gross income, unreported earnings, and the deduction from the other earnings.
    /// A lump sum is no income (7 CFR 273.9(c)(8)).
    fn income(&mut self) -> Result<(Cents, Cents, Cents)> {
        let (mut all, mut reported_earnings, mut unreported) =
            (Cents::ZERO, Cents::ZERO, Cents::ZERO);
        for line in self
            .home
            .incomes
            .iter()
            .filter(|it| it.frequency != Frequency::Once && it.kind != IncomeKind::Deemed)
        {
            let monthly = line.monthly(self.policy, self.day, &mut self.why)?;
            all += monthly;
            if line.kind.is_earned() {
                *(if line.is_unreported { &mut unreported } else { &mut reported_earnings }) +=
                    monthly;
            }
        }
        let support = self.why.given("Child support paid", self.home.child_support);
        self.why.step(format!(
            "Gross income: {all} − {support} of child support = {}",
            all.above(support)
        ));
        Ok((
            all.above(support),
            unreported,
            reported_earnings
                .at(self.why.rule(self.policy.get(&CALFRESH_EARNED_DEDUCTION, self.day)?)),
        ))
    }

    fn medical(&mut self) -> Result<Cents> {
        let costs = self.why.given("Medical costs", self.home.medical);
        if !self.is_elderly_or_disabled || !costs.is_positive() {
            return Ok(Cents::ZERO);
        }
        let excess = costs.above(self.sum(&CALFRESH_MEDICAL, "THRESHOLD")?);
        Ok(if excess.is_positive() {
            excess.max(self.sum(&CALFRESH_MEDICAL, "STANDARD")?)
        } else {
            excess
        })
    }

    fn utilities(&mut self) -> Result<Cents> {
        let mut utilities = self.why.given("Utilities", self.home.utilities);
        let certified_on = self.home.certified_from.map_or(self.day, Month::first_day);
        if utilities != Utilities::HeatingCooling
            && (self.why.rule(self.policy.get(&CALFRESH_DEEMED_UTILITIES, certified_on)?)
                || self.is_elderly_or_disabled)
        {
            self.why.step("The state's utility payment gives the heating and cooling allowance.");
            utilities = Utilities::HeatingCooling;
        }
        if utilities == Utilities::None {
            Ok(Cents::ZERO)
        } else {
            self.sum(&CALFRESH_UTILITY_ALLOWANCE, &utilities.to_string())
        }
    }

    fn shelter(&mut self, allowance: Cents, adjusted: Cents) -> Result<Cents> {
        let housing = self.why.given("Housing", self.home.housing);
        let mut shelter =
            Cents(round_half_up((housing + allowance).times(2).above(adjusted).0.into(), 2));
        self.why.step(format!(
            "Shelter: {housing} + {allowance} for utilities − half of {adjusted} = {shelter}"
        ));
        if !self.is_elderly_or_disabled && shelter.is_positive() {
            let cap = self.sum(&CALFRESH_SHELTER_CAP, "")?;
            if shelter > cap {
                self.why.step(format!("It is capped at {cap}."));
            }
            shelter = shelter.min(cap);
        }
        if self.why.given("Homeless", self.home.is_homeless)
            && (housing.is_positive() || self.home.utilities != Utilities::None)
        {
            shelter = shelter.max(self.sum(&CALFRESH_HOMELESS_DEDUCTION, "")?);
            self.why.step(format!("With the homeless deduction if that is more, it is {shelter}."));
        }
        Ok(shelter)
    }

    fn category(&mut self, gross: Cents) -> Result<Category> {
        let has_cash_aid = self
            .why
            .given("Everyone gets cash aid", self.home.members.iter().all(|it| it.has_cash_aid));
        self.why.given("Resources", self.home.resources + self.home.liquid_resources);
        if self.why.given("Barred from categorical eligibility", self.home.is_barred) {
            return Ok(Category::None);
        }
        if has_cash_aid {
            return Ok(Category::Ce);
        }
        let factor = self.why.rule(self.policy.get(&CALFRESH_CATEGORICAL_FACTOR, self.day)?);
        let limit = self.by_size(&CALFRESH_NET_LIMIT)?.times(factor.into());
        let category = if gross <= limit { Category::Mce } else { Category::None };
        self.why
            .step(format!("Gross income of {gross} against {limit}: the category is {category}."));
        Ok(category)
    }

    fn first_failure(&mut self, gross: Cents, net: Cents) -> Result<Option<AidReason>> {
        let resource_key = if self.is_elderly_or_disabled { "ELDERLY_OR_DISABLED" } else { "" };
        let tests = [
            (
                AidReason::OverGrossIncome,
                "Gross income",
                gross,
                self.by_size(&CALFRESH_GROSS_LIMIT)?,
            ),
            (AidReason::OverNetIncome, "Net income", net, self.by_size(&CALFRESH_NET_LIMIT)?),
            (
                AidReason::OverResources,
                "Resources",
                self.home.resources + self.home.liquid_resources,
                self.sum(&CALFRESH_RESOURCE_LIMIT, resource_key)?,
            ),
        ];
        for (reason, what, has, limit) in tests.into_iter().skip(self.is_elderly_or_disabled.into())
        {
            self.why.step(format!(
                "{what}: {has} is {} the limit of {limit}.",
                if has > limit { "over" } else { "within" }
            ));
            if has > limit {
                return Ok(Some(reason));
            }
        }
        Ok(None)
    }

    fn full_month(&mut self, maximum: Cents, net: Cents) -> Result<Cents> {
        let share = self.why.rule(self.policy.get(&CALFRESH_EXPECTED_SHARE, self.day)?);
        let dollar = Percent::WHOLE * 100;
        let expected = Cents(((share.of(net.0) + dollar - 1) / dollar * 100) as i64);
        let full = maximum.above(expected);
        self.why.step(format!(
            "Allotment: {maximum} − {expected}, which is {share} of {net} rounded up = {full}"
        ));
        let minimum = if self.home.members.len() <= 2 {
            self.sum(&CALFRESH_MINIMUM_ALLOTMENT, "")?
        } else {
            Cents::ZERO
        };
        if full < minimum {
            self.why.step(format!("It is raised to the minimum of {minimum}."));
        }
        Ok(full.max(minimum))
    }

    fn prorate(&mut self, full: Cents) -> Result<(Option<i32>, Cents)> {
        let Some(applied_on) = self.home.applied_on.filter(|day| *day >= self.day) else {
            return Ok((None, full));
        };
        let (days, length) = (
            Days { first: applied_on, ..self.home.month.days() }.count(),
            self.home.month.days().count(),
        );
        let prorated = Cents(full.0 * days / length).down_to_dollar();
        self.why.step(format!(
            "Applied on {applied_on}: {full} × {days} ÷ {length}, rounded down = {prorated}"
        ));
        let smallest = self.sum(&CALFRESH_SMALLEST_FIRST_MONTH, "")?;
        if prorated < smallest {
            self.why.step(format!("A first month under {smallest} is not issued."));
        }
        Ok((
            (days < length).then_some(days as i32),
            if prorated < smallest { Cents::ZERO } else { prorated },
        ))
    }

    /// MPP 63-301.5.
    fn is_expedited(&mut self, gross: Cents, allowance: Cents) -> Result<bool> {
        let liquid = self.home.liquid_resources;
        let is_destitute =
            gross < self.sum(&CALFRESH_EXPEDITED, "INCOME")? || self.home.is_destitute_farmworker;
        Ok(is_destitute && liquid <= self.sum(&CALFRESH_EXPEDITED, "RESOURCES")?
            || gross + liquid < self.home.housing + allowance)
    }
}
