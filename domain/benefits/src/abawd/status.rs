//! Whether the time limit applies to a person in a month: 7 CFR 273.24(c).

use almoner_core::prelude::*;
use almoner_registry::cases::Program;

use crate::facts::{AbawdCondition, ConditionKind, Fact, ProgramPerson, RegistrationExemption};
use crate::policy::*;

const ADULT_AGE: u32 = 18;
const OLDEST_FORMER_FOSTER_YOUTH: u32 = 24;

code_enum! {
    /// Whether the time limit applies to a person.
    pub enum AbawdStatus {
        /// Not an ABAWD: not aided by regular CalFresh.
        Na,
        /// An exempt ABAWD.
        Ea,
        /// An ABAWD.
        Ab,
    }
}

code_enum! {
    /// Why a person has their ABAWD status.
    pub enum AbawdReason {
        /// Not a CalFresh member.
        NonAided,
        /// On Transitional CalFresh.
        Tcf,
        /// Exempt from work registration.
        WorkRegExempt,
        /// Under 18 on the first of the month.
        #[graphql(name = "UNDER_18")]
        #[serde(rename = "UNDER_18")]
        #[strum(serialize = "UNDER_18")]
        Under18,
        /// Has reached the exempt age.
        OverAge,
        /// There is a child in the household.
        Child,
        /// Pregnant.
        Pregnant,
        /// Obviously unfit for work.
        ObviouslyUnfit,
        /// Has applied for disability benefits.
        AppliedDisability,
        /// In refugee training.
        OrrTraining,
        /// Homeless.
        Homeless,
        /// A veteran.
        Veteran,
        /// A former foster youth.
        FormerFoster,
        /// An Indian, Urban Indian or California Indian.
        Tribal,
        /// Not yet screened.
        NotYetScreened,
        /// Aid began after the first of the month.
        PartialMonth,
        /// The status was entered, not determined here.
        Entered,
    }
}

/// A child in the person's household.
pub struct Child {
    pub birth_date: Date,
    /// Whether the person is the child's parent, or responsible for the child.
    pub is_responsibility: bool,
}

impl Child {
    /// Born by the month's last day, and under this age on its first.
    pub fn is_under(&self, age: u32, month: Month) -> bool {
        self.birth_date <= month.last_day() && month.first_day().age_since(self.birth_date) < age
    }
}

pub struct Circumstances<'a> {
    pub month: Month,
    pub birth_date: Date,
    pub program_person: Option<&'a ProgramPerson>,
    pub registration_exemptions: &'a [RegistrationExemption],
    pub children: &'a [Child],
    pub conditions: &'a [AbawdCondition],
}

pub type Standing = (AbawdStatus, Option<AbawdReason>);

pub fn determine(
    policy: &Policy,
    person: &Circumstances<'_>,
    why: &mut Explanation,
) -> Result<Standing> {
    let Some(member) = person.program_person.filter(|member| member.is_calfresh_member()) else {
        why.step("Not a pending, active or ineligible CalFresh member, so not an ABAWD.");
        return Ok((AbawdStatus::Na, Some(AbawdReason::NonAided)));
    };
    if member.program == Program::Tcf {
        why.step("On Transitional CalFresh, so not an ABAWD.");
        return Ok((AbawdStatus::Na, Some(AbawdReason::Tcf)));
    }
    if let Some(reason) = exemption(policy, person, why)? {
        why.step(format!("Exempt from the time limit: {reason}."));
        return Ok((AbawdStatus::Ea, Some(reason)));
    }
    why.step("No exemption applies, so an ABAWD.");
    why.given("Beginning date of aid", member.aid_begins_on);
    Ok((AbawdStatus::Ab, member.is_partial(person.month).then_some(AbawdReason::PartialMonth)))
}

fn exemption(
    policy: &Policy,
    person: &Circumstances<'_>,
    why: &mut Explanation,
) -> Result<Option<AbawdReason>> {
    let (month, first) = (person.month, person.month.first_day());
    for reason in person.registration_exemptions {
        why.given("Exempt from work registration", reason);
        if *reason != RegistrationExemption::Age60Plus
            || why.rule(policy.get(&ABAWD_AGE_60_EXEMPTS, first)?)
        {
            return Ok(Some(AbawdReason::WorkRegExempt));
        }
    }
    let age = why.given("Age on the first day", first.age_since(person.birth_date));
    if age < ADULT_AGE {
        return Ok(Some(AbawdReason::Under18));
    }
    if month.last_day().age_since(person.birth_date)
        >= why.rule(policy.get(&ABAWD_EXEMPT_AGE, first)?)
    {
        return Ok(Some(AbawdReason::OverAge));
    }
    if !person.children.is_empty() {
        let limit = why.rule(policy.get(&ABAWD_CHILD_AGE, first)?);
        let needs_responsibility = why.rule(policy.get(&ABAWD_CHILD_NEEDS_RESPONSIBILITY, first)?);
        let exempts = |child: &Child| {
            child.is_under(limit, month) && (child.is_responsibility || !needs_responsibility)
        };
        if person.children.iter().any(exempts) {
            return Ok(Some(AbawdReason::Child));
        }
    }
    let held: Vec<_> = person
        .conditions
        .iter()
        .filter(|condition| condition.touches(month))
        .map(|condition| why.given("Condition", condition.kind))
        .collect();
    if held.is_empty() {
        return Ok(None);
    }
    let exempting = why.rule(policy.get(&ABAWD_EXEMPT_CONDITIONS, first)?).0;
    let applies = |kind: &ConditionKind| {
        held.contains(kind)
            && (*kind != ConditionKind::FormerFoster || age <= OLDEST_FORMER_FOSTER_YOUTH)
    };
    Ok(exempting.into_iter().find(applies).map(|kind| match kind {
        ConditionKind::MedicallyUnfit | ConditionKind::DisabilityIncome => {
            AbawdReason::WorkRegExempt
        }
        ConditionKind::Pregnant => AbawdReason::Pregnant,
        ConditionKind::ObviouslyUnfit => AbawdReason::ObviouslyUnfit,
        ConditionKind::AppliedDisability => AbawdReason::AppliedDisability,
        ConditionKind::OrrTraining => AbawdReason::OrrTraining,
        ConditionKind::Homeless => AbawdReason::Homeless,
        ConditionKind::Veteran => AbawdReason::Veteran,
        ConditionKind::FormerFoster => AbawdReason::FormerFoster,
        ConditionKind::Tribal => AbawdReason::Tribal,
        ConditionKind::NotYetScreened => AbawdReason::NotYetScreened,
    }))
}
