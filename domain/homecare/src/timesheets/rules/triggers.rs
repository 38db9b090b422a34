//! Work past the weekly limits of Welfare and Institutions Code 12300.4. It is always paid.

use std::collections::{BTreeMap, BTreeSet};

use almoner_core::db::timeline::Span;
use almoner_core::prelude::*;

use super::{Facts, workweek};
use crate::assignments::AssignmentProgram;
use crate::policy::{OVERTIME_THRESHOLD, TRAVEL_CAP, WEEKLY_CAP, WEEKLY_MAXIMUM_DIVISOR};
use crate::timesheets::{Day, Timesheet};
use crate::violations::{Trigger, TriggerKind};

/// A provider's paid days, with the sheet that is being judged.
pub(in crate::timesheets) struct Work<'a> {
    sheet: &'a Timesheet,
    days: &'a [Day],
    facts: &'a Facts<'a>,
}

impl<'a> Work<'a> {
    pub fn new(sheet: &'a Timesheet, days: &'a [Day], facts: &'a Facts<'a>) -> Self {
        Self { sheet, days, facts }
    }

    fn within(&self, span: Days) -> impl Iterator<Item = (PersonId, &'a Day)> + '_ {
        let others = self
            .facts
            .providers_sheets
            .iter()
            .flat_map(|other| other.days.iter().map(|day| (other.recipient_id, day)));
        others
            .chain(self.days.iter().map(|day| (self.sheet.recipient_id, day)))
            .filter(move |(_, day)| span.contains(day.date))
    }

    pub fn service(&self, span: Days) -> Minutes {
        self.within(span).map(|(_, day)| day.payable_minutes).sum()
    }

    pub fn travel(&self, span: Days) -> Minutes {
        self.within(span).map(|(_, day)| day.payable_travel_minutes).sum()
    }

    pub fn for_recipient(&self, span: Days) -> Minutes {
        self.within(span)
            .filter(|(recipient, _)| *recipient == self.sheet.recipient_id)
            .map(|(_, day)| day.payable_minutes)
            .sum()
    }

    /// The recipient's, IHSS and WPCS together.
    pub fn weekly_maximum(&self) -> Result<Minutes> {
        let of = |program| {
            self.facts.entitlement.weekly_maximum(
                self.facts.policy,
                program,
                self.sheet.period.month(),
            )
        };
        Ok(of(AssignmentProgram::Ihss)?.value + of(AssignmentProgram::Wpcs)?.value)
    }

    /// What the county has allowed in the weeks that touch these days.
    pub fn allowed(&self, span: Days) -> Minutes {
        self.facts
            .exceptions
            .iter()
            .filter(|it| workweek(it.week_of).overlaps(span))
            .map(|it| it.extra_minutes)
            .sum()
    }

    /// The cap on a week, if the provider served more than one recipient in it.
    pub fn cap(&self, week: Days) -> Result<Option<Minutes>> {
        let served = self
            .within(week)
            .filter(|(_, day)| day.payable_minutes.is_positive())
            .map(|(recipient, _)| recipient);
        let has_several =
            served.chain([self.sheet.recipient_id]).collect::<BTreeSet<_>>().len() > 1;
        let is_exempt = self
            .facts
            .provider_terms
            .iter()
            .any(|terms| terms.overtime_exemption && terms.days().overlaps(week));
        let cap = self
            .facts
            .policy
            .entry(&WEEKLY_CAP, if is_exempt { "EXEMPT" } else { "" }, week.first)?
            .value;
        Ok(has_several.then_some(cap))
    }

    /// Service for the recipient past the threshold of each week, on the month's days.
    fn monthly_overtime(&self, threshold: Minutes) -> Minutes {
        let month = self.sheet.period.month().days();
        let weeks: BTreeMap<_, _> = month.iter().map(|day| (day.week_start(), day)).collect();
        let through = |first, last| self.for_recipient(Days { first, last }).above(threshold);
        weeks
            .into_iter()
            .map(|(first, last)| through(first, last) - through(first, month.first.plus_days(-1)))
            .sum()
    }

    pub fn triggers(&self) -> Result<Vec<Trigger>> {
        let weeks: BTreeSet<_> = self
            .days
            .iter()
            .filter(|day| day.worked().is_positive())
            .map(|day| day.date.week_start())
            .collect();
        let (policy, maximum, mut found) = (self.facts.policy, self.weekly_maximum()?, Vec::new());
        for week in weeks.into_iter().map(workweek) {
            let mut past = |kind, what: &str, minutes: Minutes, limit: Minutes| {
                let message = format!(
                    "In the week of {}, {what} comes to {minutes}, and the limit is {limit}.",
                    week.first
                );
                found.extend((minutes > limit).then_some(Trigger {
                    kind,
                    week_of: week.first,
                    minutes,
                    limit_minutes: limit,
                    message,
                }));
            };
            let (threshold, theirs) =
                (policy.get(&OVERTIME_THRESHOLD, week.first)?.value, self.for_recipient(week));
            if maximum <= threshold {
                past(
                    TriggerKind::UnauthorizedOvertime,
                    "service for this recipient",
                    theirs,
                    threshold + self.allowed(week),
                );
            } else if theirs > maximum + self.allowed(week) {
                let weeks = i64::from(policy.get(&WEEKLY_MAXIMUM_DIVISOR, week.first)?.value.get());
                let limit = Minutes((maximum - threshold).0 * weeks)
                    + self.allowed(self.sheet.period.month().days());
                past(
                    TriggerKind::MonthlyOvertime,
                    "the month's overtime for this recipient",
                    self.monthly_overtime(threshold),
                    limit,
                );
            }
            if let Some(cap) = self.cap(week)? {
                past(TriggerKind::WeeklyCap, "service for all recipients", self.service(week), cap);
            }
            if self
                .days
                .iter()
                .any(|day| week.contains(day.date) && day.payable_travel_minutes.is_positive())
            {
                past(
                    TriggerKind::TravelCap,
                    "travel",
                    self.travel(week),
                    policy.get(&TRAVEL_CAP, week.first)?.value,
                );
            }
        }
        Ok(found)
    }
}
