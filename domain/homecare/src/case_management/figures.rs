//! An assessment's hours on a case, whose eligibility and providers change from day to day.

use super::file::on;
use super::policy::AID_CODE;
use super::prelude::*;
use super::rules::funding::{self, Circumstances};
use super::rules::{self, Hours, Service, deadlines};
use crate::assignments::Relationship;
use crate::authorizations::{Basis, FundingProgram, runs};

/// What an assessment comes to on one day.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "AssessmentFigures")]
pub struct Figures {
    /// Who funds the hours.
    pub program: FundingProgram,
    /// That program's aid code.
    pub aid_code: String,
    /// The time, by service and in all.
    pub hours: Hours,
    /// What the recipient owes each month.
    pub share_of_cost: Cents,
    /// What to look at. None of it stops an approval.
    pub warnings: Vec<Warning>,
    /// How it was reached.
    pub explanation: Explanation,
}

code_enum! {
    /// Something odd about an assessment.
    #[graphql(name = "AssessmentWarning")]
    pub enum Warning {
        /// The program is PCSP, and no personal care is authorized.
        NoPersonalCare,
        /// Paramedical care has no order yet, and so no time.
        OrderMissing,
        /// The eligibility was found for an earlier application. Check that it still holds.
OldEligibility,
/// Some of the hours have no provider.
        UnassignedHours,
    }
}

impl CaseFile {
    fn adult_on(&self, policy: &Policy, assessment: &Assessment) -> Result<Date> {
        deadlines::comes_of_age(policy, ("ADULT", assessment.starts_on), self.person.born_on())
    }

    /// The hours for a run of days on which nothing changes.
    fn segment(
        &self,
        policy: &Policy,
        assessment: &Assessment,
        days: Days,
        now: Instant,
    ) -> Result<(Authorization, Figures)> {
        let (needs, day) = (&assessment.needs.0, days.first);
        let eligibility = on(&self.eligibility, day).ok_or_else(|| {
            refuse(
                ErrorCode::BeforeEligibility,
                "startsOn",
                format!("the case has no eligibility on {day}; record it, or start later"),
            )
        })?;
        let is_minor = day < self.adult_on(policy, assessment)?;
        let is_responsible =
            |is: Relationship| is == Relationship::Spouse || is == Relationship::Parent && is_minor;
        let program = funding::program(Circumstances {
            has_federal_medi_cal: eligibility.has_federal_medi_cal,
            needs_nursing_care: eligibility.needs_nursing_care,
            has_responsible_relative_provider: self
                .ihss_assignments()
                .any(|it| it.days().contains(day) && is_responsible(it.relationship)),
            advance_pay: needs.advance_pay,
            restaurant_allowance: needs.restaurant_allowance,
        });
        let Explained { value: hours, mut explanation } =
            rules::hours(policy, needs, program.value, (assessment.starts_on, day))?;
        explanation.steps.splice(..0, program.explanation.steps);
        let segment = Authorization {
            id: Default::default(),
            case_id: self.case.id,
            program: program.value,
            monthly_minutes: hours.monthly_minutes,
            wpcs_minutes: on(&self.hours, day)
                .filter(|_| self.is_open_on(day))
                .and_then(|it| it.wpcs_minutes),
            share_of_cost: eligibility.share_of_cost().applied,
            pays_county: eligibility.pays_county,
            advance_pay: needs.advance_pay && hours.is_severe,
            aid_pending: false,
            basis: Some(Document(Basis {
                assessment_id: assessment.id,
                is_severe: hours.is_severe,
                unmet_minutes: hours.unmet_minutes,
                one_time_minutes: hours.one_time_minutes,
                contractor_minutes: needs.contractor_minutes,
                homemaker_minutes: needs.homemaker_minutes,
            })),
            starts_on: day,
            ends_on: days.end(),
            recorded_at: now,
            superseded_at: None,
        };
        let has_personal_care = hours
            .lines
            .iter()
            .any(|line| line.service.is_personal_care() && line.authorized_minutes.is_positive());
        let earliest = self
            .undecided()
            .map(|it| deadlines::earliest_eligibility(policy, it.applied_on))
            .transpose()?;
        let warnings = [
            (Warning::OldEligibility, Some(eligibility.starts_on) < earliest),
            (Warning::NoPersonalCare, program.value == FundingProgram::Pcsp && !has_personal_care),
            (
                Warning::OrderMissing,
                needs.line(Service::Paramedical).is_some() && needs.paramedical_order.is_none(),
            ),
            (Warning::UnassignedHours, self.unassigned(&segment, day).is_positive()),
        ];
        let figures = Figures {
            program: program.value,
            aid_code: explanation.rule(policy.entry(
                &AID_CODE,
                &program.value.to_string(),
                assessment.starts_on,
            )?),
            hours,
            share_of_cost: segment.share_of_cost,
            warnings: warnings
                .into_iter()
                .filter_map(|(warning, holds)| holds.then_some(warning))
                .collect(),
            explanation,
        };
        Ok((segment, figures))
    }

    pub(super) fn figures(
        &self,
        policy: &Policy,
        assessment: &Assessment,
        day: Date,
        now: Instant,
    ) -> Result<Figures> {
        Ok(self.segment(policy, assessment, Days::new(day, None), now)?.1)
    }

    /// An assessment's hours over some days, split wherever they change.
    pub(super) fn segments(
        &self,
        policy: &Policy,
        assessment: &Assessment,
        days: Days,
        now: Instant,
    ) -> Result<Vec<Authorization>> {
        let mut facts = vec![Days::new(self.adult_on(policy, assessment)?, None)];
        facts.extend(assessment.needs.lines.iter().map(|line| line.days(assessment.starts_on)));
        facts.extend(
            self.eligibility.iter().map(Span::days).chain(self.hours.iter().map(Span::days)),
        );
        facts.extend(self.ihss_assignments().map(|assignment| assignment.days()));
        let mut segments: Vec<Authorization> = Vec::new();
        for run in runs(days, facts) {
            super::authorizing::extend(
                &mut segments,
                self.segment(policy, assessment, run, now)?.0,
                now,
            );
        }
        Ok(segments)
    }

    /// The hours that approving an assessment would give, or everything that stops that.
    pub(super) fn proposed(
        &self,
        policy: &Policy,
        assessment: &Assessment,
        now: Instant,
    ) -> Result<Vec<Authorization>> {
        let (needs, starts_on, mut problems) =
            (&assessment.needs.0, assessment.starts_on, Problems::default());
        // No check depends on the program, so they are made even before eligibility is known.
        let hours =
            rules::hours(policy, needs, FundingProgram::Pcsp, (starts_on, starts_on))?.value;
        problems.keep(rules::check(
            policy,
            starts_on,
            (needs, &hours),
            starts_on < self.adult_on(policy, assessment)?,
        ))?;
        if let Some(application) = self.undecided() {
            let earliest = deadlines::earliest_eligibility(policy, application.applied_on)?;
            if starts_on < earliest && on(&self.eligibility, starts_on).is_some() {
                problems.add(
                    ErrorCode::BeforeEligibility,
                    "startsOn",
                    format!("the application reaches back only to {earliest}"),
                );
            }
        }
        let segments = problems
            .keep(self.segments(policy, assessment, Days::new(starts_on, None), now))?
            .unwrap_or_default();
        if segments.first().is_some_and(|first| !first.monthly_minutes.is_positive()) {
            problems.invalid(
                "needs.lines",
                "this comes to no hours; add a service, or ask for a denial or termination",
            );
        } else if let Some(short) =
            segments.iter().find(|it| it.monthly_minutes < needs.county_minutes())
        {
            let message = format!(
                "the contractor and homemaker have {}, but from {} the month has {}",
                needs.county_minutes(),
                short.starts_on,
                short.monthly_minutes
            );
            problems.add(ErrorCode::OverAssigned, "needs.contractorMinutes", message);
        }
        problems.finish().map(|()| segments)
    }
}
