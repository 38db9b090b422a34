//! What a provider can still work, counting time that has not been signed yet.

use almoner_core::prelude::*;

use super::facts::Background;
use super::rules::{self, Work, workweek};
use super::timesheet::Column;
use super::{Day, Finding, FindingClass, FindingCode, Timesheet, TimesheetId};
use crate::assignments::{Assignment, AssignmentId};
use crate::period::PayPeriod;
use crate::policy::{OVERTIME_THRESHOLD, TRAVEL_CAP};
use crate::violations::Trigger;

/// A day of an assignment, and a shift that is being considered for it.
#[derive(Clone, Debug, InputObject)]
pub struct HoursLeftInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// Today by default.
    pub date: Option<Date>,
    /// Service on top of what that day already has.
    #[graphql(default)]
    pub service_minutes: Minutes,
    /// Travel on top of what that day already has.
    #[graphql(default)]
    pub travel_minutes: Minutes,
}

/// Where a provider would stand after a shift. Time on sheets that are still open counts as worked.
#[derive(Clone, Debug, SimpleObject)]
pub struct HoursLeft {
    /// Service that can still be paid this month.
    pub month_minutes: Minutes,
    /// Service that this provider can still give this recipient this week, within the weekly limits
    /// and the month's hours.
    pub week_minutes: Minutes,
    /// Travel that is left this week.
    pub travel_minutes: Minutes,
    /// This week's service and travel, for all recipients.
    pub worked_minutes: Minutes,
    /// How much of that is overtime.
    pub overtime_minutes: Minutes,
    /// What would be cut from the period's timesheet, or stop it.
    pub findings: Vec<Finding>,
    /// What would open a violation.
    pub violation_triggers: Vec<Trigger>,
}

pub async fn hours_left(app: &App, actor: &Actor, input: HoursLeftInput) -> Result<HoursLeft> {
    let (db, policy, now) = (app.db(), app.policy().await?, app.clock.now());
    let assignment: Assignment =
        actor.may(Permission::ReadTimesheets)?.get(db, input.assignment_id, "assignmentId").await?;
    let date = input.date.unwrap_or(app.today());
    let period = PayPeriod::of(date);
    let current = unscoped::<Timesheet>()
        .filter(Column::AssignmentId.eq(assignment.id))
        .filter(Column::Period.eq(period))
        .filter(Column::IsCurrent.eq(true));
    let sheet = current
        .one(db)
        .await?
        .unwrap_or_else(|| Timesheet::unopened(TimesheetId::default(), &assignment, period));
    let mut sheet = Timesheet {
        provider_signed_at: Some(now),
        recipient_signed_at: Some(now),
        ..sheet.unsigned()
    };
    for day in sheet.days.iter_mut().filter(|day| day.date == date) {
        day.entered_minutes = Some(day.claimed() + input.service_minutes);
        day.travel_minutes += input.travel_minutes;
    }

    let mut background = Background::load(db, std::slice::from_ref(&sheet)).await?;
    background.count_unsettled(db, &sheet).await?;
    let mut facts = background.facts(&sheet, &policy, now)?;
    facts.today = facts.today.max(period.days().last);
    let judged = rules::judge(&sheet, &facts)?;
    let has_claim = sheet.total(Day::claimed).is_positive();
    let is_warning = |it: &Finding| {
        it.code.class() != FindingClass::Soft
            && (has_claim || it.code != FindingCode::NothingPayable)
    };

    let (work, week) = (Work::new(&sheet, &judged.days, &facts), workweek(date));
    let threshold = policy.get(&OVERTIME_THRESHOLD, date)?.value;
    let month_minutes = rules::remaining(&sheet, &facts)?.value.above(judged.service());
    let for_recipient =
        (work.weekly_maximum()? + work.allowed(week)).above(work.for_recipient(week));
    let for_all = work.cap(week)?.map_or(for_recipient, |cap| cap.above(work.service(week)));
    let worked_minutes = work.service(week) + work.travel(week);
    Ok(HoursLeft {
        month_minutes,
        week_minutes: month_minutes.min(for_recipient).min(for_all),
        travel_minutes: policy.get(&TRAVEL_CAP, date)?.value.above(work.travel(week)),
        worked_minutes,
        overtime_minutes: worked_minutes.above(threshold),
        findings: judged.findings.iter().filter(|it| is_warning(it)).cloned().collect(),
        violation_triggers: judged.violation_triggers.clone(),
    })
}
