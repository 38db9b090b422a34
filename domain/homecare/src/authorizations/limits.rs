//! What authorized hours come to in a given month.

use almoner_core::db::timeline::Span;
use almoner_core::prelude::*;
use almoner_core::values::round_half_up;
use almoner_registry::cases::{ProgramSpan, ProgramStatus};

use super::Authorization;
use crate::assignments::AssignmentProgram;
use crate::policy::WEEKLY_MAXIMUM_DIVISOR;

/// A case's authorizations and statuses, each in date order.
#[derive(Clone, Copy)]
pub struct Entitlement<'a> {
    pub authorizations: &'a [Authorization],
    pub statuses: &'a [ProgramSpan],
}

impl<'a> Entitlement<'a> {
    pub fn authorization_on(&self, day: Date) -> Option<&'a Authorization> {
        self.authorizations.iter().find(|authorization| authorization.days().contains(day))
    }

    pub fn status_on(&self, day: Date) -> Option<ProgramStatus> {
        self.statuses.iter().find(|span| span.days().contains(day)).map(|span| span.status)
    }

    /// Hours have no end of their own, so those of a closed case are left out.
    fn in_month(&self, month: Month) -> impl Iterator<Item = (&'a Authorization, Days)> {
        let shared = self
            .authorizations
            .iter()
            .filter_map(move |segment| Some((segment, segment.days().overlap(month.days())?)));
        shared.filter(|(_, days)| {
            days.iter().any(|day| self.status_on(day) != Some(ProgramStatus::Terminated))
        })
    }

    /// Monthly hours, prorated over the days that are both authorized and eligible.
    pub fn limit(&self, program: AssignmentProgram, month: Month) -> Explained<Minutes> {
        let mut why = Explanation::default();
        let length = why.given("days in the month", month.days().count());
        let (mut minute_days, mut one_time) = (0, Minutes::ZERO);
        for (segment, days) in self.in_month(month) {
            let Some(monthly) = segment.minutes_for(program) else { continue };
            let monthly = monthly - segment.one_time_minutes(program);
            let payable = days
                .iter()
                .filter(|day| self.status_on(*day) == Some(ProgramStatus::Eligible))
                .count();
            why.step(format!(
                "{} to {}: {monthly} a month × {payable} payable days ÷ {length}",
                days.first, days.last
            ));
            minute_days += i128::from(monthly.0) * payable as i128;
            if payable > 0 {
                one_time = one_time.max(segment.one_time_minutes(program));
            }
        }
        if one_time.is_positive() {
            why.step(format!("One-time services are added whole: {one_time}"));
        }
        let limit = Minutes(round_half_up(minute_days, length.into())) + one_time;
        why.concluding(format!("Limit for {month}: {limit}"), limit)
    }

    /// From the month's largest unprorated figure, rounded up.
    pub fn weekly_maximum(
        &self,
        policy: &Policy,
        program: AssignmentProgram,
        month: Month,
    ) -> Result<Explained<Minutes>> {
        let mut why = Explanation::default();
        let largest =
            self.in_month(month).filter_map(|(segment, _)| segment.minutes_for(program)).max();
        let monthly = why.given("monthly hours", largest.unwrap_or_default());
        let divisor =
            i64::from(why.rule(policy.get(&WEEKLY_MAXIMUM_DIVISOR, month.first_day())?).get());
        let weekly = Minutes((monthly.0 + divisor - 1) / divisor);
        Ok(why.concluding(format!("{monthly} ÷ {divisor}, rounded up = {weekly}"), weekly))
    }

    /// What comes out of providers' pay for the month. It is never prorated.
    pub fn share_of_cost(&self, month: Month) -> Cents {
        let first = self.in_month(month).next().map(|(segment, _)| segment);
        first
            .filter(|segment| !segment.pays_county)
            .map_or(Cents::ZERO, |segment| segment.share_of_cost)
    }
}
