//! What is cut from a claim. The claim itself is kept, since time really worked may still be owed.

use std::collections::BTreeMap;

use almoner_core::db::timeline::Span;
use almoner_core::prelude::*;
use almoner_registry::cases::ProgramStatus;

use super::{Facts, on, workweek};
use crate::policy::{EXEMPTION_LIMIT, TRAVEL_LIMIT};
use crate::providers::ProviderStatus;
use crate::timesheets::FindingCode::{IneligibleDays, OverAuthorized, TravelCut};
use crate::timesheets::{Day, Finding, Timesheet};

/// Makes each day's claim payable unless something bars the day. There is one finding per bar.
pub(super) fn ineligible_days(
    days: &mut [Day],
    sheet: &Timesheet,
    facts: &Facts<'_>,
) -> Vec<Finding> {
    let mut barred: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for day in days {
        match bar(day.date, sheet, facts) {
            Some(reason) => barred.entry(reason).or_default().push((day.date, day.claimed())),
            None => day.payable_minutes = day.claimed(),
        }
    }
    let finding = |(reason, cuts)| {
        Finding::new(IneligibleDays, format!("These days are not payable: {reason}.")).cutting(cuts)
    };
    barred.into_iter().filter_map(finding).collect()
}

fn bar(day: Date, sheet: &Timesheet, facts: &Facts<'_>) -> Option<&'static str> {
    let authorized = facts
        .entitlement
        .authorization_on(day)
        .and_then(|segment| segment.minutes_for(sheet.program));
    let status = facts.entitlement.status_on(day);
    let bars = [
        (!facts.assignment.days().contains(day), "they are outside the assignment"),
        (
            facts.assignment.paid_through.is_some_and(|paid| day <= paid),
            "another system has paid them",
        ),
        (facts.death.is_some_and(|died| day > died), "they come after a recorded death"),
        (status == Some(ProgramStatus::Leave), "the recipient was on leave"),
        (status != Some(ProgramStatus::Eligible), "the recipient was not eligible"),
        (authorized.is_none(), "no hours were authorized"),
        (
            on(facts.provider_terms, day)
                .is_none_or(|terms| terms.status != ProviderStatus::Eligible),
            "the provider was not eligible",
        ),
        (
            facts
                .suspensions
                .iter()
                .filter_map(|it| it.suspension())
                .any(|days| days.contains(day)),
            "the provider was suspended",
        ),
        (
            on(facts.assignment_terms, day).is_some_and(|terms| terms.on_leave),
            "the provider was on leave",
        ),
    ];
    bars.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason)
}

/// Takes `excess` from the last day backwards, and says how much each day lost.
fn cut_latest<'a>(
    amounts: impl DoubleEndedIterator<Item = (Date, &'a mut Minutes)>,
    mut excess: Minutes,
) -> Vec<(Date, Minutes)> {
    let take = |(date, minutes): (Date, &mut Minutes)| {
        let cut = excess.min(*minutes);
        *minutes -= cut;
        excess -= cut;
        (date, cut)
    };
    amounts.rev().map(take).collect()
}

pub(super) fn over_authorized(
    days: &mut [Day],
    sheet: &Timesheet,
    facts: &Facts<'_>,
) -> Result<Option<Finding>> {
    let Explained { value: remaining, mut explanation } = remaining(sheet, facts)?;
    let claimed: Minutes = days.iter().map(|day| day.payable_minutes).sum();
    let excess = claimed.above(remaining);
    explanation
        .step(format!("Cut from the last day backwards: {claimed} − {remaining} = {excess}"));
    let cuts = cut_latest(days.iter_mut().map(|day| (day.date, &mut day.payable_minutes)), excess);
    let message =
        format!("{claimed} was claimed with {remaining} left for the month, so {excess} is cut.");
    Ok(Finding::new(OverAuthorized, message).because(explanation).cutting(cuts))
}

/// The least of what is left to the recipient, to this assignment, and to an exempt provider.
pub(in crate::timesheets) fn remaining(
    sheet: &Timesheet,
    facts: &Facts<'_>,
) -> Result<Explained<Minutes>> {
    let (month, period) = (sheet.period.month(), sheet.period.days());
    let Explained { value: limit, explanation: mut why } =
        facts.entitlement.limit(sheet.program, month);
    let left = |why: &mut Explanation, whose: &str, limit: Minutes, used: Minutes| {
        why.step(format!("{whose}: {limit} − {used} accepted = {}", limit.above(used)));
        limit.above(used)
    };
    let in_month = || facts.providers_sheets.iter().filter(|other| other.period.month() == month);
    let mut remaining =
        left(&mut why, "The recipient's hours", limit, facts.recipients_service(sheet));

    // If the share changes within the period, the larger one holds.
    let shares: Option<Vec<_>> = facts
        .assignment_terms
        .iter()
        .filter(|t| t.days().overlaps(period))
        .map(|t| t.monthly_minutes)
        .collect();
    if let Some(share) = shares.and_then(|shares| shares.into_iter().max()) {
        let used = in_month()
            .filter(|other| other.assignment_id == sheet.assignment_id)
            .map(|other| other.service_minutes)
            .sum();
        remaining = remaining.min(left(&mut why, "This provider's share", share, used));
    }
    if facts
        .provider_terms
        .iter()
        .any(|terms| terms.overtime_exemption && terms.days().overlaps(period))
    {
        let cap = why.rule(facts.policy.get(&EXEMPTION_LIMIT, period.first)?);
        let used = in_month().map(|other| other.service_minutes).sum();
        remaining = remaining.min(left(&mut why, "The exempt provider's month", cap, used));
    }
    Ok(why.concluding(format!("Remaining: {remaining}"), remaining))
}

pub(super) fn travel(days: &mut [Day], facts: &Facts<'_>) -> Result<Vec<Finding>> {
    let (mut no_agreement, mut no_service) = (Vec::new(), Vec::new());
    for day in days.iter_mut() {
        if !day.payable_minutes.is_positive() {
            no_service.push((day.date, day.travel_minutes));
        } else if !on(facts.provider_terms, day.date).is_some_and(|terms| terms.travel_agreement) {
            no_agreement.push((day.date, day.travel_minutes));
        } else {
            day.payable_travel_minutes = day.travel_minutes;
        }
    }
    let mut findings = vec![
        Finding::new(TravelCut, "Travel is not paid on a day with no payable service.")
            .cutting(no_service),
        Finding::new(TravelCut, "Travel is not paid without a travel agreement (SOC 2255).")
            .cutting(no_agreement),
    ];
    for days in days.chunk_by_mut(|a, b| a.date.week_start() == b.date.week_start()) {
        let (week, mut why) = (workweek(days[0].date), Explanation::default());
        let here: Minutes = why
            .given("travel on this sheet", days.iter().map(|day| day.payable_travel_minutes).sum());
        if !here.is_positive() {
            continue;
        }
        let elsewhere = why.given(
            "travel already accepted",
            facts.other_days(week).map(|day| day.payable_travel_minutes).sum(),
        );
        let limit = why.rule(facts.policy.get(&TRAVEL_LIMIT, week.first)?);
        let cuts = cut_latest(
            days.iter_mut().map(|day| (day.date, &mut day.payable_travel_minutes)),
            (here + elsewhere).above(limit),
        );
        let message = format!("Travel in the week of {} is over the limit of {limit}.", week.first);
        findings.push(Finding::new(TravelCut, message).because(why).cutting(cuts));
    }
    Ok(findings.into_iter().flatten().collect())
}
