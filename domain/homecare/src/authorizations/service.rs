use std::collections::HashMap;

use almoner_core::db::only;
use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId, ProgramSpan};

use super::limits::Entitlement;
use super::{Authorization, FundingProgram};
use crate::assignments::{self, AssignmentProgram, shares};
use crate::period::PayPeriod;
use crate::timesheets::{self, timesheet};

/// Every hour of a 31-day month.
const MOST_IN_A_MONTH: Minutes = Minutes(31 * 24 * 60);

/// Hours for a run of days, in place of whatever was authorized for them.
#[derive(Clone, Debug, InputObject)]
pub struct AuthorizeHoursInput {
    /// The recipient's case.
    pub case_id: CaseId,
    /// Who funds the hours.
    pub program: FundingProgram,
    /// IHSS time for a whole month.
    pub monthly_minutes: Minutes,
    /// WPCS time for a whole month, on top of that.
    pub wpcs_minutes: Option<Minutes>,
    /// What the recipient owes each month. None by default.
    pub share_of_cost: Option<Cents>,
    /// Whether the recipient pays it to the county instead of the provider.
    #[graphql(default)]
    pub pays_county: bool,
    /// Whether the recipient is paid at the start of each month, and pays their providers themselves.
    #[graphql(default)]
    pub advance_pay: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day. Without one it runs until the next authorization, if there is one.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A recipient's hours in one month.
#[derive(Clone, Debug, SimpleObject)]
pub struct MonthlyHours {
    /// What may be paid, prorated over the payable days.
    pub limit_minutes: Minutes,
    /// How the limit was reached.
    pub limit_explanation: Explanation,
    /// The most that should be worked in one week.
    pub weekly_maximum_minutes: Minutes,
    /// How the weekly maximum was reached.
    pub weekly_maximum_explanation: Explanation,
    /// Service on all providers' accepted timesheets.
    pub accepted_minutes: Minutes,
    /// What is left. It does not carry over.
    pub remaining_minutes: Minutes,
    /// What the recipient is to pay their providers for the month.
    pub share_of_cost: Cents,
}

pub async fn authorize(tx: &Tx, input: AuthorizeHoursInput) -> Result<Case> {
    let case: Case =
        tx.may(Permission::EnterDecisions)?.get(tx.db(), input.case_id, "caseId").await?;
    assignments::lock_cases(tx, &[case.id], &[]).await?;
    let before = Timelines::<Authorization>::load(tx.db(), &[case.id]).await?;
    only(authorize_all(tx, vec![input]).await?)?;
    shares::rescale(tx, &case, before.of(case.id)).await.map(|()| case)
}

pub async fn authorize_all(
    tx: &Tx,
    inputs: Vec<AuthorizeHoursInput>,
) -> Result<Vec<Result<Saved<Case>>>> {
    let scope = tx.may(Permission::EnterDecisions)?;
    let ids: Vec<_> = inputs.iter().map(|input| input.case_id).collect();
    tx.lock::<Case>(&ids).await?;
    let cases = scope.get_all::<Case>(tx.db(), &ids).await?;
    let mut authorizations = Timelines::<Authorization>::load(tx.db(), &ids).await?;
    let authorize = |input: AuthorizeHoursInput| {
        let case = cases.get(&input.case_id).ok_or_else(|| not_found("caseId", "case"))?;
        case.require_home_care()?;
        let segment = authorizations.until_next(check(&input, tx.now())?);
        Ok(Saved {
            outcome: authorizations.put(tx, "authorizeHours", case, segment),
            record: case.clone(),
        })
    };
    let results = inputs.into_iter().map(authorize).collect();
    authorizations.save(tx).await?;
    Ok(results)
}

fn check(input: &AuthorizeHoursInput, now: Instant) -> Result<Authorization> {
    let mut problems = Problems::default();
    problems.keep(Days::checked(input.starts_on, input.ends_on))?;
    if input.program == FundingProgram::Wpcs {
        problems.invalid(
            "program",
            "WPCS is an add-on; name the IHSS program here and give the WPCS hours separately",
        );
    }
    if input.monthly_minutes + input.wpcs_minutes.unwrap_or_default() > MOST_IN_A_MONTH {
        problems.invalid(
            "monthlyMinutes",
            "this is more time than a month has; check that hours and minutes are not confused",
        );
    }
    let share_of_cost = input.share_of_cost.unwrap_or_default();
    if share_of_cost < Cents::ZERO {
        problems.invalid("shareOfCost", "this cannot be negative");
    }
    problems.finish()?;
    Ok(Authorization {
        id: Default::default(),
        case_id: input.case_id,
        program: input.program,
        monthly_minutes: input.monthly_minutes,
        wpcs_minutes: input.wpcs_minutes.filter(|minutes| minutes.is_positive()),
        share_of_cost,
        pays_county: input.pays_county,
        advance_pay: input.advance_pay,
        aid_pending: false,
        basis: None,
        starts_on: input.starts_on,
        ends_on: input.ends_on,
        recorded_at: now,
        superseded_at: None,
    })
}

/// The authorizations and statuses of some cases.
pub struct Entitlements {
    authorizations: Timelines<Authorization>,
    statuses: Timelines<ProgramSpan>,
}

impl Entitlements {
    pub async fn load(db: &Connection, cases: &[CaseId]) -> Result<Self> {
        Ok(Self {
            authorizations: Timelines::load(db, cases).await?,
            statuses: Timelines::load(db, cases).await?,
        })
    }

    pub fn of(&self, case: CaseId) -> Entitlement<'_> {
        Entitlement {
            authorizations: self.authorizations.of(case),
            statuses: self.statuses.of(case),
        }
    }
}

/// For cases that the caller can already see.
pub async fn monthly_hours(
    db: &Connection,
    policy: &Policy,
    cases: &[CaseId],
    (program, month): (AssignmentProgram, Month),
) -> Result<HashMap<CaseId, MonthlyHours>> {
    let entitlements = Entitlements::load(db, cases).await?;
    let sheets = timesheets::accepted()
        .filter(timesheet::Column::Program.eq(program))
        .filter(timesheet::Column::Period.is_in(PayPeriod::covering(month.days())));
    let sheets = almoner_core::db::group_by(
        db.matching(sheets, timesheet::Column::CaseId, cases).await?,
        |sheet| sheet.case_id,
    );
    let hours = |case: &CaseId| {
        let entitlement = entitlements.of(*case);
        let (limit, weekly) = (
            entitlement.limit(program, month),
            entitlement.weekly_maximum(policy, program, month)?,
        );
        let accepted_minutes =
            sheets.get(case).into_iter().flatten().map(|sheet| sheet.service_minutes).sum();
        let hours = MonthlyHours {
            limit_minutes: limit.value,
            limit_explanation: limit.explanation,
            weekly_maximum_minutes: weekly.value,
            weekly_maximum_explanation: weekly.explanation,
            accepted_minutes,
            remaining_minutes: limit.value.above(accepted_minutes),
            share_of_cost: entitlement.share_of_cost(month),
        };
        Ok((*case, hours))
    };
    cases.iter().map(hours).collect()
}
