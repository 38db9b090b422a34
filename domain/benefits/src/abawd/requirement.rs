//! The work requirement: 80 hours a month, or the household's workfare. 7 CFR 273.24(a).

use almoner_core::prelude::*;
use almoner_core::values::{Hours, round_half_up};

use crate::facts::{Fact, ProgramPerson, SelfEmploymentIncome, Work, WorkHours};
use crate::policy::*;

/// How many months before aid began the hours of an inter-county transfer still count.
const TRANSFER_MONTHS: i32 = 2;

code_enum! {
    /// How hours count toward the work requirement.
    pub enum HourClass {
        /// In full, as employment.
        Employment,
        /// In full, as an activity.
        NonLimited,
        /// Up to a share of the non-limited hours.
        Limited,
        /// Only toward the household's workfare.
        Workfare,
    }
}

/// An ABAWD's hours in a month, against the requirement.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct WorkRequirement {
    /// Hours of employment, with self-employment.
    pub employment: Hours,
    /// Hours of activities that count in full.
    pub non_limited: Hours,
    /// Hours of job search and job club.
    pub limited_actual: Hours,
    /// The most of those that could count.
    pub limited_allowable: Hours,
    /// Those that did count.
    pub limited_counted: Hours,
    /// All the hours that count. Workfare is not among them.
    pub total: Hours,
    /// Whether the total meets the requirement.
    pub hours_met: bool,
    /// The household's workfare hours due. Null if the month has no allotment on record.
    pub workfare_required: Option<Hours>,
    /// The workfare hours of all its active ABAWDs.
    pub household_workfare: Hours,
    /// Whether those meet the requirement, for every ABAWD in the household.
    pub workfare_met: bool,
    /// Whether the requirement is met, either way.
    pub met: bool,
}

/// One person's work, as far as it bears on their hours.
pub struct WorkHistory<'a> {
    pub member: &'a ProgramPerson,
    pub work: &'a [Work],
    pub hours: &'a [WorkHours],
    pub incomes: &'a [SelfEmploymentIncome],
    pub good_cause: Vec<Month>,
}

/// What a household's requirement in a month depends on.
pub struct Household<'a> {
    pub month: Month,
    pub local_wage: Option<Cents>,
    pub allotment: Option<Cents>,
    /// Its active members who are ABAWDs.
    pub abawds: &'a [WorkHistory<'a>],
}

/// The higher of the state's and the local one.
pub fn minimum_wage(
    policy: &Policy,
    month: Month,
    local: Option<Cents>,
    why: &mut Explanation,
) -> Result<Cents> {
    let state = why.rule(policy.get(&STATE_MINIMUM_WAGE, month.first_day())?);
    let wage = local.map_or(state, |local| why.given("Local minimum wage", local).max(state));
    match wage.is_positive() {
        true => Ok(wage),
        false => Err(refuse(
            ErrorCode::NoPolicy,
            "",
            "the minimum wage must be greater than zero; correct the state_minimum_wage table",
        )),
    }
}

/// Whole hours: 7 CFR 273.7(m).
fn workfare_due(allotment: Cents, wage: Cents) -> Hours {
    Hours(allotment.0 / wage.0 * 100)
}

/// The workfare calculator.
pub fn workfare_hours(
    policy: &Policy,
    month: Month,
    allotment: Cents,
    local_wage: Option<Cents>,
) -> Result<Explained<Hours>> {
    let mut problems = Problems::default();
    for (field, name, amount) in
        [("allotment", "allotment", Some(allotment)), ("localMinimumWage", "wage", local_wage)]
    {
        if amount.is_some_and(|amount| !amount.is_positive()) {
            problems.invalid(field, format!("the {name} must be greater than zero"));
        }
    }
    problems.finish()?;
    let mut why = Explanation::default();
    let wage = minimum_wage(policy, month, local_wage, &mut why)?;
    let due = workfare_due(why.given("Allotment", allotment), wage);
    Ok(why.concluding(format!("{allotment} ÷ {wage}, rounded down, is {due} hours."), due))
}

/// A month's net self-employment income, and the hours that it stands for.
pub fn income_hours(
    policy: &Policy,
    month: Month,
    income: &SelfEmploymentIncome,
    wage: Cents,
    why: &mut Explanation,
) -> Result<(Cents, Hours)> {
    let gross: Cents = income.gross.iter().copied().sum();
    let expenses = match income.expenses {
        Some(actual) => actual,
        None => gross.at(why.rule(policy.get(&SELF_EMPLOYMENT_DEDUCTION, month.first_day())?)),
    };
    let net = gross.above(expenses);
    let hours = Hours(round_half_up(i128::from(net.0) * 10, wage.0.into()) * 10);
    why.step(format!(
        "{}: income of {gross} less {expenses} is {net}, or {hours} hours at {wage}.",
        income.reference
    ));
    Ok((net, hours))
}

/// The most job search and job club that can count, to a tenth of an hour.
pub fn limited_allowance(
    policy: &Policy,
    month: Month,
    non_limited: Hours,
    why: &mut Explanation,
) -> Result<Hours> {
    let share = why.rule(policy.get(&ABAWD_LIMITED_SHARE, month.first_day())?);
    Ok(Hours(round_half_up(share.of(non_limited.0), Percent::WHOLE * 10) * 10))
}

impl WorkHistory<'_> {
    /// The entry that holds for a month: its own, or else the latest before it. None is no hours.
    fn entry(&self, work: &Work, month: Month) -> Option<&WorkHours> {
        let reach = if self.member.is_transfer { TRANSFER_MONTHS } else { 0 };
        let earliest = self.member.aid_begins_on.month().plus(-reach);
        let earlier = (1..).map(|back| month.plus(-back)).take_while(|month| *month >= earliest);
        for month in
            std::iter::once(month).chain(earlier.filter(|month| !self.good_cause.contains(month)))
        {
            if work.is_idle(month) {
                return None;
            }
            let entry = self
                .hours
                .iter()
                .find(|hours| hours.month == month && hours.reference == work.reference);
            if entry.is_some() {
                return entry;
            }
        }
        None
    }

    fn hours(
        &self,
        policy: &Policy,
        (month, wage): (Month, Cents),
        class: HourClass,
        why: &mut Explanation,
    ) -> Result<Hours> {
        let mut sum = Hours::ZERO;
        for work in self.work {
            let rule = policy.find(&ABAWD_HOUR_CLASS, &work.class_key(), month.first_day())?;
            let Some(rule) = rule.filter(|rule| rule.value == class) else { continue };
            let Some(entry) = self.entry(work, month) else { continue };
            why.cite(rule.row);
            if entry.use_income {
                let incomes = self
                    .incomes
                    .iter()
                    .filter(|income| income.reference == work.reference && income.touches(month));
                match incomes.max_by_key(|income| income.starts_on) {
                    Some(income) => sum += income_hours(policy, month, income, wage, why)?.1,
                    None => {
                        why.step(format!("{}: no income is recorded, so no hours.", work.reference))
                    }
                }
            } else {
                let how = if entry.month == month { "entered for" } else { "carried forward from" };
                why.step(format!(
                    "{}: {} hours, {how} {}, count as {class}.",
                    work.reference, entry.total, entry.month
                ));
                sum += entry.total;
            }
        }
        Ok(sum)
    }
}

pub fn determine(
    policy: &Policy,
    person: &WorkHistory<'_>,
    household: &Household<'_>,
    why: &mut Explanation,
) -> Result<WorkRequirement> {
    let month = household.month;
    let wage = minimum_wage(policy, month, household.local_wage, why)?;
    let mut hours = |class| person.hours(policy, (month, wage), class, why);
    let (employment, non_limited, limited_actual) =
        (hours(HourClass::Employment)?, hours(HourClass::NonLimited)?, hours(HourClass::Limited)?);
    let limited_allowable = limited_allowance(policy, month, non_limited, why)?;
    let limited_counted = limited_actual.min(limited_allowable);
    let total = employment + non_limited + limited_counted;
    let required = why.rule(policy.get(&ABAWD_REQUIRED_HOURS, month.first_day())?);
    why.step(format!("{employment} employment + {non_limited} non-limited + {limited_counted} of {limited_actual} limited = {total} hours, against {required}."));

    // Another member's activities stay out of this person's explanation.
    let workfare = |member: &WorkHistory<'_>| {
        member.hours(policy, (month, wage), HourClass::Workfare, &mut Explanation::default())
    };
    let household_workfare = household.abawds.iter().map(workfare).sum::<Result<Hours>>()?;
    let workfare_required = household.allotment.map(|allotment| workfare_due(allotment, wage));
    match (household.allotment, workfare_required) {
        _ if !household_workfare.is_positive() => {}
        (Some(allotment), Some(due)) => why.step(format!("The household did {household_workfare} hours of workfare, against {allotment} ÷ {wage} = {due}.")),
        _ => why.step("The household did workfare, which cannot count until the month's allotment is recorded."),
    }
    let hours_met = total >= required;
    let workfare_met = household_workfare.is_positive()
        && workfare_required.is_some_and(|due| household_workfare >= due);
    Ok(WorkRequirement {
        employment,
        non_limited,
        limited_actual,
        limited_allowable,
        limited_counted,
        total,
        hours_met,
        workfare_required,
        household_workfare,
        workfare_met,
        met: hours_met || workfare_met,
    })
}
