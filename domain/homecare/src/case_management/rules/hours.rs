//! A month's hours, from the lines of an assessment.

use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::lines::line_hours;
use super::{LineHours, Needs, Service};
use crate::authorizations::FundingProgram;
use crate::case_management::policy::{
    MONTHLY_CAP, SEVERITY_SERVICES, SEVERITY_THRESHOLD, SUPERVISION_CAP, WEEKS_PER_MONTH,
};

/// What an assessment comes to on one day.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "AssessedHours")]
pub struct Hours {
    /// Every service. The totals leave out a time-limited one that does not cover the day.
    pub lines: Vec<LineHours>,
    /// The weekly need that counts towards severe impairment.
    pub severity_minutes: Minutes,
    /// Whether the recipient is severely impaired.
    pub is_severe: bool,
    /// The weekly services together, without supervision.
    pub weekly_minutes: Minutes,
    /// The one-time services together.
    pub one_time_minutes: Minutes,
    /// The most that a month may have.
    pub cap_minutes: Minutes,
    /// Monthly protective supervision.
    pub supervision_minutes: Minutes,
    /// Monthly need above the cap.
    pub unmet_minutes: Minutes,
    /// The month's authorized time.
    pub monthly_minutes: Minutes,
}

/// The hours on `day` of an assessment that starts on `starts_on`. Policy and ages are those of its
/// start, so that nobody's hours fall without a notice.
pub fn hours(
    policy: &Policy,
    needs: &Needs,
    program: FundingProgram,
    (starts_on, day): (Date, Date),
) -> Result<Explained<Hours>> {
    let (mut why, mut lines, mut current) = (Explanation::default(), Vec::new(), Vec::new());
    why.given("program", program);
    for line in &needs.lines {
        let hours = line_hours(policy, starts_on, needs, line, &mut why)?;
        current.extend(line.days(starts_on).contains(day).then(|| hours.clone()));
        lines.push(hours);
    }
    let total = |is_wanted: fn(Service) -> bool| -> Minutes {
        current
            .iter()
            .filter(|line| is_wanted(line.service))
            .map(|line| line.authorized_minutes)
            .sum()
    };
    let (severity_minutes, is_severe) = severity(policy, starts_on, &current, &mut why)?;
    let hundredths = i128::from(why.rule(policy.get(&WEEKS_PER_MONTH, starts_on)?));
    let monthly = |weekly: Minutes| Minutes(round_half_up(i128::from(weekly.0) * hundredths, 100));

    let (weekly, domestic, one_time) = (
        total(Service::is_weekly),
        total(|it| it == Service::Domestic),
        total(Service::is_one_time),
    );
    let need = monthly(weekly) + domestic + one_time;
    why.step(format!(
        "{weekly} a week is {} a month; with {domestic} domestic and {one_time} one-time, {need}",
        monthly(weekly)
    ));
    let key = if is_severe { "SEVERE".to_owned() } else { program.to_string() };
    let cap = why.rule(policy.entry(&MONTHLY_CAP, &key, starts_on)?);
    let base = need.min(cap);
    why.step(format!("The cap is {cap}, which leaves {} unmet", need - base));

    // Someone who is being helped with anything else is being supervised too.
    let unattended = total(|it| it == Service::ProtectiveSupervision).above(weekly);
    let mut supervision = monthly(unattended).min(cap - base);
    if unattended.is_positive() {
        if !is_severe {
            supervision = supervision.min(why.rule(policy.get(&SUPERVISION_CAP, starts_on)?));
        }
        why.step(format!(
            "Supervision of {unattended} a week comes to {supervision} a month within the caps"
        ));
    }
    let hours = Hours {
        lines,
        severity_minutes,
        is_severe,
        weekly_minutes: weekly,
        one_time_minutes: one_time.min(base),
        cap_minutes: cap,
        supervision_minutes: supervision,
        unmet_minutes: need - base,
        monthly_minutes: base + supervision,
    };
    Ok(why.concluding(format!("Authorized: {} a month", hours.monthly_minutes), hours))
}

/// It goes by need, so help from elsewhere does not make someone less impaired.
fn severity(
    policy: &Policy,
    day: Date,
    lines: &[LineHours],
    why: &mut Explanation,
) -> Result<(Minutes, bool)> {
    let listed = why.rule(policy.get(&SEVERITY_SERVICES, day)?).0;
    let needs = |service| {
        lines.iter().any(|line| line.service == service && line.individual_minutes.is_positive())
    };
    let counts = |service: Service| {
        (service.is_personal_care() || listed.contains(&service))
            && (service != Service::MealCleanup
                || needs(Service::MealPrep) && needs(Service::Feeding))
    };
    let weekly: Minutes =
        lines.iter().filter(|line| counts(line.service)).map(|line| line.individual_minutes).sum();
    let threshold = why.rule(policy.get(&SEVERITY_THRESHOLD, day)?);
    why.step(format!(
        "{weekly} a week counts towards severe impairment, which starts at {threshold}"
    ));
    Ok((weekly, weekly >= threshold))
}
