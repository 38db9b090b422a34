//! What stops a timesheet, holds it, or makes it wait.

use almoner_core::db::timeline::Span;
use almoner_core::prelude::*;

use super::{Facts, Judgement, on};
use crate::assignments::AssignmentProgram;
use crate::policy::{LARGE_PAYMENT, PART_A_HOLD, REVIEW_SAMPLE};
use crate::timesheets::FindingCode::*;
use crate::timesheets::{Day, Finding, Timesheet};

fn claimed_days<'a>(
    sheet: &'a Timesheet,
    test: impl Fn(&Day) -> bool + 'a,
) -> impl Iterator<Item = Date> + 'a {
    sheet
        .days
        .iter()
        .filter(move |day| (day.claimed() + day.travel_minutes).is_positive() && test(day))
        .map(|day| day.date)
}

pub(super) fn hard(sheet: &Timesheet, facts: &Facts<'_>) -> Vec<Finding> {
    let when = |found: bool, code, message: &str| found.then(|| Finding::new(code, message));
    let claimed = sheet.total(Day::claimed);
    let stated =
        sheet.paper.as_ref().and_then(|paper| paper.stated_total_minutes).unwrap_or(claimed);
    // An assignment that was ended and made anew must not pay the same days again.
    let repeats = |other: &Timesheet| {
        let is_paid = |date| {
            other.days.iter().any(|day| day.date == date && day.payable_minutes.is_positive())
        };
        other.assignment_id == sheet.assignment_id
            || claimed_days(sheet, |day| facts.assignment.days().contains(day.date)).any(is_paid)
    };
    let same_job = |other: &&&Timesheet| {
        (other.case_id, other.program, other.period) == (sheet.case_id, sheet.program, sheet.period)
    };
    let is_duplicate = facts.providers_sheets.iter().filter(same_job).any(|other| repeats(other));
    let too_long = |day: &Day| {
        // A duplicate would otherwise be counted against the sheet that it repeats.
        let others = facts
            .providers_sheets
            .iter()
            .filter(|other| other.assignment_id != sheet.assignment_id);
        let elsewhere: Minutes = others
            .flat_map(|other| other.days.iter())
            .filter(|other| other.date == day.date)
            .map(Day::worked)
            .sum();
        day.claimed() + day.travel_minutes + elsewhere > day.date.length_in(facts.zone)
    };
    let has_wpcs = facts
        .entitlement
        .authorizations
        .iter()
        .any(|a| a.wpcs_minutes.is_some() && a.days().overlaps(sheet.period.days()));
    // A paper sheet cannot speak for days after it was received.
    let latest = sheet.received_on.map_or(facts.today, |received| received.min(facts.today));

    [
        when(sheet.provider_signed_at.is_none(), NoProviderSignature, "The provider did not sign."),
        when(
            sheet.recipient_signed_at.is_none(),
            NoRecipientSignature,
            "The recipient did not sign.",
        ),
        when(
            sheet.paper.as_ref().is_some_and(|paper| paper.unreadable),
            Unreadable,
            "The paper cannot be read.",
        ),
        when(
            stated != claimed,
            TotalMismatch,
            &format!("The days add up to {claimed}, but the stated total is {stated}."),
        ),
        when(is_duplicate, Duplicate, "A timesheet for this period has already been accepted."),
        Finding::new(OutsidePeriod, "Time is claimed outside the pay period.")
            .on(claimed_days(sheet, |day| !sheet.period.days().contains(day.date))),
        Finding::new(FutureTime, "Time is claimed for days that had not come.")
            .on(claimed_days(sheet, |day| day.date > latest)),
        Finding::new(DayTooLong, "The provider's time for all recipients is longer than the day.")
            .on(claimed_days(sheet, too_long)),
        when(
            sheet.program == AssignmentProgram::Wpcs && !has_wpcs,
            WpcsNotAuthorized,
            "The recipient has no WPCS hours in this period.",
        ),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub(super) fn soft(
    sheet: &Timesheet,
    judged: &Judgement,
    facts: &Facts<'_>,
) -> Result<Vec<Finding>> {
    let period = sheet.period.days();
    let mut findings = Vec::new();
    if sheet.period.is_part_a() {
        let mut why = Explanation::default();
        let limit = why.given(
            "the month's limit",
            facts.entitlement.limit(sheet.program, sheet.period.month()).value,
        );
        let used = why.given(
            "accepted service, with this sheet",
            facts.recipients_service(sheet) + judged.service(),
        );
        let share = why.rule(facts.policy.get(&PART_A_HOLD, period.first)?);
        if i128::from(used.0) * Percent::WHOLE > share.of(limit.0) {
            let message = format!(
                "{used} of the month's {limit} is used in its first half, which is over {share}."
            );
            findings.push(Finding::new(PartAHigh, message).because(why));
        }
    }
    if facts.provider_terms.iter().any(|terms| terms.under_review && terms.days().overlaps(period))
    {
        findings.push(Finding::new(Flagged, "The county reviews this provider's timesheets."));
    }
    if is_sampled(sheet, facts.policy.get(&REVIEW_SAMPLE, period.first)?.value) {
        findings.push(Finding::new(Sampled, "This timesheet was drawn for a routine review."));
    }
    let unverified = judged.days.iter().filter(|day| {
        day.payable_minutes > day.visit_minutes
            && !on(facts.assignment_terms, day.date).is_some_and(|terms| terms.live_in)
    });
    findings.extend(
        Finding::new(EvvMissing, "Time is claimed that no visit shows.")
            .on(unverified.map(|day| day.date)),
    );

    let mut why = Explanation::default();
    let (gross, large) = (
        why.given("gross", judged.gross()),
        why.rule(facts.policy.get(&LARGE_PAYMENT, period.first)?),
    );
    if gross > large {
        findings.push(
            Finding::new(LargePayment, format!("Gross pay of {gross} is above {large}."))
                .because(why),
        );
    }
    Ok(findings)
}

/// Fibonacci hashing spreads consecutive keys evenly, and gives the preview the same draw.
fn is_sampled(sheet: &Timesheet, share: Percent) -> bool {
    let draw = sheet.id.0.unsigned_abs().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    i128::from(draw) * Percent::WHOLE < share.of(1 << 32)
}

pub(super) fn early(sheet: &Timesheet, facts: &Facts<'_>) -> Option<Finding> {
    let last = sheet.period.days().last;
    (facts.today < last && facts.ended().is_none()).then(|| {
        Finding::new(Early, format!("The period ends on {last}; the sheet waits until then."))
    })
}
