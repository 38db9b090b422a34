//! One person's months, in order, from their household's facts.

use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::clock::{Clock, MonthFacts};
use super::households::Households;
use super::registration::{self, YOUNG_CHILD_AGE};
use super::requirement::{self, Household, WorkHistory};
use super::status::{self, Child, Circumstances, Standing};
use super::{AbawdMonth, AbawdReason, AbawdStatus, TimeLimitStatus, WorkRequirement};
use crate::facts::*;
use crate::policy::{ABAWD_FIRST_MONTH, ABAWD_WAIVER, STATE_MINIMUM_WAGE};

pub(super) struct Determiner<'a> {
    pub policy: &'a Policy,
    pub households: &'a Households,
    pub this_month: Month,
    pub now: Instant,
}

impl Determiner<'_> {
    /// Through next month. A month off CalFresh has a row only while the clock is open.
    pub fn months(&self, person: PersonId) -> Result<Vec<AbawdMonth>> {
        let memberships =
            self.households.programs.of(person).iter().filter(|member| member.is_calfresh_member());
        let entries = self.households.entries.of(person).iter().map(|entry| entry.month);
        let Some(first) = memberships.map(|member| member.starts_on.month()).chain(entries).min()
        else {
            return Ok(Vec::new());
        };
        let first =
            first.max(self.policy.get(&ABAWD_FIRST_MONTH, self.this_month.first_day())?.value);
        // Next month is a forecast, so it can wait for a new year's minimum wage.
        let next = self.this_month.plus(1);
        let has_wage = self.policy.find(&STATE_MINIMUM_WAGE, "", next.first_day())?.is_some();
        let last = if has_wage { next } else { self.this_month };

        let (mut clock, mut months) = (Clock::default(), Vec::new());
        for month in (0..=last.since(first)).map(|offset| first.plus(offset)) {
            let row = self.month(person, month, &mut clock)?;
            if row.reason != Some(AbawdReason::NonAided) || row.time_limit_status.is_some() {
                months.push(row);
            }
        }
        Ok(months)
    }

    fn month(&self, person: PersonId, month: Month, clock: &mut Clock) -> Result<AbawdMonth> {
        let mut why = Explanation::default();
        let member = self.households.membership(person, month);
        let exemptions = member.map(|member| self.exemptions(member, month)).unwrap_or_default();
        let standing = self.standing(person, month, &exemptions, &mut why)?;
        let is_abawd = standing.0 == AbawdStatus::Ab;
        let is_waived = is_abawd && self.is_waived(member, month, &mut why)?;
        let must_work = is_abawd && !is_waived && standing.1 != Some(AbawdReason::PartialMonth);
        let requirement = member
            .filter(|_| must_work)
            .map(|member| self.requirement(member, month, &mut why))
            .transpose()?;

        let entry = self.households.entry(person, month);
        let facts = MonthFacts {
            month,
            standing,
            is_waived,
            is_met: requirement.as_ref().is_some_and(|requirement| requirement.met),
            entered: entry.and_then(|entry| entry.time_limit_status),
            regain_recorded: entry.is_some_and(|entry| entry.regained_on.is_some()),
        };
        let time_limit_status = match month > self.this_month {
            true => clock.turn_to(self.policy, month, &mut why).map(|()| None)?,
            false => clock.advance(self.policy, &facts, &mut why)?,
        };
        Ok(AbawdMonth {
            id: Default::default(),
            person_id: person,
            case_id: member.map(|member| member.case_id),
            organization_id: member.map(|member| member.organization_id),
            month,
            status: standing.0,
            reason: standing.1,
            registration_exemption: exemptions.first().copied(),
            derived_exemption_from: member.and_then(|member| self.first_derived_day(member, month)),
            work_requirement: requirement.map(Document),
            time_limit_status,
            countable_months: clock.countable_months(),
            months_left: clock.months_left(month),
            explanation: Document(why),
            recorded_at: self.now,
            superseded_at: None,
        })
    }

    fn standing(
        &self,
        person: PersonId,
        month: Month,
        exemptions: &[RegistrationExemption],
        why: &mut Explanation,
    ) -> Result<Standing> {
        let member = self.households.membership(person, month);
        if let Some(status) = self.households.entry(person, month).and_then(|entry| entry.status) {
            why.step(format!("The status was entered as {status}."));
            let is_partial =
                status == AbawdStatus::Ab && member.is_some_and(|member| member.is_partial(month));
            let reason = if is_partial { AbawdReason::PartialMonth } else { AbawdReason::Entered };
            return Ok((status, Some(reason)));
        }
        let children = member.map(|member| self.children(member, month)).unwrap_or_default();
        let circumstances = Circumstances {
            month,
            birth_date: self.households.people[&person].born_on(),
            program_person: member,
            registration_exemptions: exemptions,
            children: &children,
            conditions: self.households.conditions.of(person),
        };
        status::determine(self.policy, &circumstances, why)
    }

    fn children(&self, adult: &ProgramPerson, month: Month) -> Vec<Child> {
        let others = self
            .households
            .children(adult.case_id, month)
            .filter(|child| child.person_id != adult.person_id);
        let child = |child: &HouseholdChild| Child {
            birth_date: self.households.people[&child.person_id].born_on(),
            is_responsibility: child.responsible_ids.contains(&adult.person_id),
        };
        others.map(child).collect()
    }

    fn entered_exemptions(&self, person: PersonId, month: Month) -> Vec<RegistrationExemption> {
        let registrations = self.households.registrations.of(person).iter();
        registrations
            .filter(|entered| {
                entered.program == RegistrationProgram::Cfwr && entered.touches(month)
            })
            .filter_map(|entered| entered.reason)
            .collect()
    }

    fn exemptions(&self, member: &ProgramPerson, month: Month) -> Vec<RegistrationExemption> {
        let mut exemptions = self.entered_exemptions(member.person_id, month);
        exemptions.extend(
            self.is_sole_carer(member, month).then_some(RegistrationExemption::ChildUnder6),
        );
        exemptions.extend(self.by_age_and_health(member, month.days()));
        exemptions
    }

    /// STAT 47 counts registrants by the day.
    fn first_derived_day(&self, member: &ProgramPerson, month: Month) -> Option<Date> {
        let is_exempt = |days| !self.by_age_and_health(member, days).is_empty();
        if self.is_sole_carer(member, month) {
            Some(month.first_day())
        } else if is_exempt(month.days()) {
            month.days().iter().find(|day| is_exempt(Days::new(*day, Some(*day))))
        } else {
            None
        }
    }

    fn by_age_and_health(&self, member: &ProgramPerson, days: Days) -> Vec<RegistrationExemption> {
        let (person, households) = (member.person_id, self.households);
        let is_head = households.cases[&member.case_id].person_id == person;
        let birth_date = households.people[&person].born_on();
        registration::derived(days, birth_date, is_head, households.conditions.of(person))
    }

    /// Exempt for a young child without a worker having said so.
    fn is_sole_carer(&self, member: &ProgramPerson, month: Month) -> bool {
        self.child_carers(member.case_id, month).contains(&member.person_id)
            && !self
                .entered_exemptions(member.person_id, month)
                .contains(&RegistrationExemption::ChildUnder6)
    }

    fn child_carers(&self, case: CaseId, month: Month) -> Vec<PersonId> {
        let (mut carers, mut chosen) = (Vec::new(), Vec::new());
        for member in self.households.members(case, month) {
            let in_their_care =
                |child: &Child| child.is_responsibility && child.is_under(YOUNG_CHILD_AGE, month);
            if self.children(member, month).iter().any(in_their_care) {
                carers.push(member.person_id);
            }
            if self
                .entered_exemptions(member.person_id, month)
                .contains(&RegistrationExemption::ChildUnder6)
            {
                chosen.push(member.person_id);
            }
        }
        registration::child_carers(&carers, &chosen).to_vec()
    }

    fn is_waived(
        &self,
        member: Option<&ProgramPerson>,
        month: Month,
        why: &mut Explanation,
    ) -> Result<bool> {
        let county = member.and_then(|member| self.households.counties.of(member.organization_id));
        for key in county.map(|county| county.code.as_str()).into_iter().chain([""]) {
            if let Some(waiver) = self.policy.find(&ABAWD_WAIVER, key, month.first_day())?
                && why.rule(waiver)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn requirement(
        &self,
        member: &ProgramPerson,
        month: Month,
        why: &mut Explanation,
    ) -> Result<WorkRequirement> {
        let households = self.households;
        let mut abawds = Vec::new();
        for other in households
            .members(member.case_id, month)
            .filter(|other| other.status == AidStatus::Active)
        {
            let exemptions = self.exemptions(other, month);
            let (status, _) =
                self.standing(other.person_id, month, &exemptions, &mut Explanation::default())?;
            if status == AbawdStatus::Ab {
                abawds.push(self.history(other));
            }
        }
        let case = &households.cases[&member.case_id];
        let mut wages = households.wages.of(case.person_id).iter();
        let mut allotments = households.allotments.of(case.person_id).iter();
        let household = Household {
            month,
            local_wage: wages
                .find(|wage| wage.case_id == case.id && wage.touches(month))
                .map(|wage| wage.amount),
            allotment: allotments
                .find(|allotment| allotment.case_id == case.id && allotment.month == month)
                .map(|allotment| allotment.amount),
            abawds: &abawds,
        };
        requirement::determine(self.policy, &self.history(member), &household, why)
    }

    fn history<'a>(&'a self, member: &'a ProgramPerson) -> WorkHistory<'a> {
        let (person, households) = (member.person_id, self.households);
        let entries = households.entries.of(person).iter();
        WorkHistory {
            member,
            work: households.work.of(person),
            hours: households.hours.of(person),
            incomes: households.incomes.of(person),
            good_cause: entries
                .filter(|entry| entry.time_limit_status == Some(TimeLimitStatus::GoodCause))
                .map(|entry| entry.month)
                .collect(),
        }
    }
}
