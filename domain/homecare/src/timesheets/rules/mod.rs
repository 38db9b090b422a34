//! The one validator. It has no database and no clock.

mod checks;
mod cutbacks;
mod pricing;
mod triggers;

pub(super) use cutbacks::remaining;
pub(super) use triggers::Work;

use almoner_core::calendar::Calendar;
use almoner_core::db::timeline::Span;
use almoner_core::prelude::*;
use chrono_tz::Tz;

use super::{
    Day, Earning, EarningKind, Finding, FindingClass, FindingCode, Timesheet, TimesheetStatus,
};
use crate::assignments::{Assignment, AssignmentTerms, EndReason};
use crate::authorizations::limits::Entitlement;
use crate::policy::{FINAL_PAY_DAYS, PAYMENT_DUE_DAYS};
use crate::providers::ProviderTerms;
use crate::violations::{OvertimeException, Trigger, Violation};
use crate::wages::WageRate;

/// Everything that a sheet is judged against.
pub struct Facts<'a> {
    pub policy: &'a Policy,
    pub today: Date,
    pub zone: Tz,
    pub assignment: &'a Assignment,
    pub assignment_terms: &'a [AssignmentTerms],
    pub provider_terms: &'a [ProviderTerms],
    pub entitlement: Entitlement<'a>,
    pub wages: &'a [WageRate],
    pub exceptions: &'a [OvertimeException],
    /// The provider's violations that carry a suspension.
    pub suspensions: &'a [Violation],
    /// The first date of death of either party.
    pub death: Option<Date>,
    /// The provider's other accepted sheets, for every recipient, in this period and those beside it.
    pub providers_sheets: Vec<&'a Timesheet>,
    /// The recipient's other accepted sheets, from every provider, in the same periods.
    pub recipients_sheets: Vec<&'a Timesheet>,
}

fn on<S: Span>(spans: &[S], day: Date) -> Option<&S> {
    spans.iter().find(|span| span.days().contains(day))
}

impl Facts<'_> {
    /// The provider's accepted days elsewhere that fall within `days`.
    fn other_days(&self, days: Days) -> impl Iterator<Item = &Day> {
        self.providers_sheets
            .iter()
            .flat_map(|sheet| sheet.days.iter())
            .filter(move |day| days.contains(day.date))
    }

    /// The recipient's accepted service in the sheet's month and program.
    fn recipients_service(&self, sheet: &Timesheet) -> Minutes {
        let counts = |other: &&&Timesheet| {
            other.period.month() == sheet.period.month() && other.program == sheet.program
        };
        self.recipients_sheets.iter().filter(counts).map(|other| other.service_minutes).sum()
    }

    /// The assignment's last day, if it has come.
    fn ended(&self) -> Option<Date> {
        self.assignment.ends_on.filter(|end| *end <= self.today)
    }
}

pub(super) fn workweek(day: Date) -> Days {
    Days { first: day.week_start(), last: day.week_start().plus_days(6) }
}

/// What the validator makes of a timesheet.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "TimesheetPreview", complex)]
pub struct Judgement {
    /// Each day's claim and what is payable of it.
    pub days: Vec<Day>,
    /// Exceptions, holds and cutbacks.
    pub findings: Vec<Finding>,
    /// Gross pay, line by line. Empty when there is a hard exception.
    pub earnings: Vec<Earning>,
    /// The weekly limits that it passes. That time is paid, and opens a violation.
    pub violation_triggers: Vec<Trigger>,
}

#[async_graphql::ComplexObject]
impl Judgement {
    /// The status that the sheet would take if it were approved now.
    #[graphql(name = "status")]
    async fn would_be(&self) -> TimesheetStatus {
        self.status(false)
    }

    /// Gross pay.
    #[graphql(name = "gross")]
    async fn total(&self) -> Cents {
        self.gross()
    }

    /// Payable service.
    async fn service_minutes(&self) -> Minutes {
        self.service()
    }

    /// Overtime that this sheet adds to its workweeks.
    async fn overtime_minutes(&self) -> Minutes {
        overtime(&self.earnings)
    }
}

impl Judgement {
    pub fn status(&self, holds_released: bool) -> TimesheetStatus {
        let has = |class| self.findings.iter().any(|finding| finding.code.class() == class);
        if has(FindingClass::Hard) {
            TimesheetStatus::HardException
        } else if self.findings.iter().any(|finding| finding.code == FindingCode::Early) {
            TimesheetStatus::Approved
        } else if has(FindingClass::Soft) && !holds_released {
            TimesheetStatus::Held
        } else {
            TimesheetStatus::Accepted
        }
    }

    pub fn gross(&self) -> Cents {
        self.earnings.iter().map(|earning| earning.amount).sum()
    }

    pub fn service(&self) -> Minutes {
        self.days.iter().map(|day| day.payable_minutes).sum()
    }
}

pub fn overtime(earnings: &[Earning]) -> Minutes {
    earnings
        .iter()
        .filter(|earning| earning.kind == EarningKind::OvertimePremium)
        .map(|earning| earning.minutes)
        .sum()
}

pub fn judge(sheet: &Timesheet, facts: &Facts<'_>) -> Result<Judgement> {
    let mut days: Vec<_> = sheet.days.iter().map(Day::unjudged).collect();
    let unpaid = |findings| Judgement {
        days: sheet.days.iter().map(Day::unjudged).collect(),
        findings,
        earnings: Vec::new(),
        violation_triggers: Vec::new(),
    };
    let mut hard = checks::hard(sheet, facts);
    let mut findings = cutbacks::ineligible_days(&mut days, sheet, facts);
    hard.extend(pricing::set_wages(&mut days, facts));
    if !hard.is_empty() {
        return Ok(unpaid(hard));
    }

    findings.extend(cutbacks::over_authorized(&mut days, sheet, facts)?);
    if !days.iter().any(|day| day.payable_minutes.is_positive()) {
        findings.insert(
            0,
            Finding::new(FindingCode::NothingPayable, "None of the time on this sheet is payable."),
        );
        return Ok(unpaid(findings));
    }
    findings.extend(cutbacks::travel(&mut days, facts)?);
    let violation_triggers = Work::new(sheet, &days, facts).triggers()?;
    let mut judgement = Judgement {
        earnings: pricing::earnings(&days, facts)?,
        days,
        findings,
        violation_triggers,
    };
    judgement.findings.extend(checks::soft(sheet, &judgement, facts)?);
    judgement.findings.extend(checks::early(sheet, facts));
    Ok(judgement)
}

/// The same payable time, at the wages that are now on record.
pub(super) fn reprice(days: &[Day], facts: &Facts<'_>) -> Result<(Vec<Day>, Vec<Earning>)> {
    let mut days = days.to_vec();
    if let Some(unpriced) = pricing::set_wages(&mut days, facts) {
        return Err(refuse(ErrorCode::NoWageRate, "", unpriced.message));
    }
    pricing::earnings(&days, facts).map(|earnings| (days, earnings))
}

/// When a sheet's payment is due. Final pay is due sooner (Labor Code 201, 202).
pub fn due_on(received_on: Date, facts: &Facts<'_>) -> Result<Date> {
    let usual = usual_due_date(facts.policy, received_on)?;
    let Some(last_day) = facts.ended() else { return Ok(usual) };
    let deadline = match facts.assignment.end_reason {
        Some(EndReason::Discharged) => last_day,
        Some(EndReason::Quit) => {
            last_day.plus_days(facts.policy.get(&FINAL_PAY_DAYS, last_day)?.value.into())
        }
        Some(EndReason::Other) | None => usual,
    };
    Ok(deadline.clamp(received_on, usual))
}

pub fn usual_due_date(policy: &Policy, received_on: Date) -> Result<Date> {
    Calendar::State.days_after(
        policy,
        received_on,
        policy.get(&PAYMENT_DUE_DAYS, received_on)?.value,
    )
}
