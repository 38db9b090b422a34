use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId};
use async_graphql::MaybeUndefined;

use super::assignment::Column;
use super::{Assignment, AssignmentId, AssignmentTerms, EndReason, Relationship, shares};
use crate::case_management::staffing;
use crate::providers::{Provider, ProviderId};
use crate::timesheets::{self, timesheet};
use crate::wages::{self, WageRate};

/// A change to an assignment's terms over a run of days. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ChangeAssignmentTermsInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// The first day of the change.
    pub starts_on: Date,
    /// Its last day, if it has one.
    pub ends_on: Option<Date>,
    /// Whether the provider is on leave.
    pub on_leave: Option<bool>,
    /// Whether the provider lives with the recipient.
    pub live_in: Option<bool>,
    /// The provider's share of the month. Null returns them to the shared total.
    pub monthly_minutes: MaybeUndefined<Minutes>,
    /// The provider's own wage. Null returns them to the county's default.
    pub hourly_wage: MaybeUndefined<Cents>,
    /// Refuse if the assignment is no longer at this version.
    pub expected_version: Option<i32>,
}

/// A mistake in how an assignment was entered. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct CorrectAssignmentInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// What the provider is to the recipient. Payments already made are not taxed again.
    pub relationship: Option<Relationship>,
    /// The first day of work.
    pub starts_on: Option<Date>,
    /// The last day that another system paid. Null if there is none.
    pub paid_through: MaybeUndefined<Date>,
    /// Refuse if the assignment is no longer at this version.
    pub expected_version: Option<i32>,
}

/// The end of an assignment.
#[derive(Clone, Debug, InputObject)]
pub struct EndAssignmentInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// The last day of work.
    pub ends_on: Date,
    /// Why. It decides when final pay is due.
    pub reason: EndReason,
    /// Refuse if the assignment is no longer at this version.
    pub expected_version: Option<i32>,
}

/// An assignment that was ended by mistake.
#[derive(Clone, Debug, InputObject)]
pub struct ReinstateAssignmentInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// Refuse if the assignment is no longer at this version.
    pub expected_version: Option<i32>,
}

/// Locks an assignment's provider, then reads the assignment for someone who may work on it.
pub(crate) async fn locked(tx: &Tx, scope: &Scope, id: AssignmentId) -> Result<Assignment> {
    let seen: Assignment = scope.get(tx.db(), id, "assignmentId").await?;
    if !seen.is_workable_in(scope) {
        return Err(not_found("assignmentId", "Assignment"));
    }
    tx.lock::<Provider>(&[seen.provider_id]).await?;
    scope.get(tx.db(), id, "assignmentId").await
}

/// The same, for a change that bears on the case's hours or on its other providers.
pub(crate) async fn locked_with_case(
    tx: &Tx,
    scope: &Scope,
    id: AssignmentId,
) -> Result<Assignment> {
    let seen: Assignment = scope.get(tx.db(), id, "assignmentId").await?;
    lock_cases(tx, &[seen.case_id], &[]).await?;
    locked(tx, scope, id).await
}

/// Locks everyone who has worked on some cases, with some who are about to, and then the cases.
pub(crate) async fn lock_cases(tx: &Tx, cases: &[CaseId], joining: &[ProviderId]) -> Result<()> {
    let known = tx.db().matching(unscoped::<Assignment>(), Column::CaseId, cases).await?;
    let providers: Vec<_> =
        known.iter().map(|it| it.provider_id).chain(joining.iter().copied()).collect();
    tx.lock::<Provider>(&providers).await?;
    tx.lock::<Case>(cases).await
}

pub(crate) fn oldest_first() -> Select<super::assignment::Entity> {
    unscoped::<Assignment>().order_by_asc(Column::StartsOn).order_by_asc(Column::Id)
}

pub async fn change_terms(tx: &Tx, input: ChangeAssignmentTermsInput) -> Result<Assignment> {
    let assignment =
        locked_with_case(tx, tx.may(Permission::EditProviders)?, input.assignment_id).await?;
    if !input.hourly_wage.is_undefined() {
        crate::records::refuse_own(tx, assignment.provider_id.person(), "hourlyWage")?;
    }
    let days = Days::checked(input.starts_on, input.ends_on)?;
    let mut problems = Problems::default();
    problems.version(input.expected_version, assignment.version);
    if !days.overlaps(assignment.days()) {
        problems.add(
            ErrorCode::OutsideAssignment,
            "startsOn",
            "none of these days is in the assignment; check the dates",
        );
    }
    if let Some(wage) = input.hourly_wage.value() {
        let rates = Timelines::<WageRate>::load(tx.db(), &[assignment.county_id]).await?;
        problems.keep(wages::check_own_wage(rates.of(assignment.county_id), days.first, *wage))?;
    }
    problems.finish()?;

    let mut terms = Timelines::<AssignmentTerms>::load(tx.db(), &[assignment.id]).await?;
    let outcome =
        terms.amend(tx, "changeAssignmentTerms", &assignment, (assignment.id, days), |terms| {
            terms.on_leave = input.on_leave.unwrap_or(terms.on_leave);
            terms.live_in = input.live_in.unwrap_or(terms.live_in);
            input.monthly_minutes.update_to(&mut terms.monthly_minutes);
            input.hourly_wage.update_to(&mut terms.hourly_wage);
        });
    if outcome == Outcome::Unchanged {
        return Ok(assignment);
    }
    terms.save(tx).await?;
    if input.monthly_minutes.is_value() || input.on_leave == Some(false) {
        shares::check_saved(tx, &assignment, days).await?;
    }
    if !input.hourly_wage.is_undefined() {
        let reason = format!("The assignment's wage changed from {}.", days.first);
        timesheets::restate(tx, &[assignment.provider_id], days, &reason).await?;
    }
    let assignment = Assignment { version: assignment.version + 1, ..assignment };
    tx.save(&assignment).await?;
    Ok(assignment)
}

pub async fn correct(tx: &Tx, input: CorrectAssignmentInput) -> Result<Assignment> {
    let before =
        locked_with_case(tx, tx.may(Permission::EditProviders)?, input.assignment_id).await?;
    let assignment =
        revise(tx, "correctAssignment", before, input.expected_version, |assignment| {
            assignment.relationship = input.relationship.unwrap_or(assignment.relationship);
            assignment.starts_on = input.starts_on.unwrap_or(assignment.starts_on);
            input.paid_through.update_to(&mut assignment.paid_through);
        })
        .await?;
    // An earlier start takes the terms that the assignment began with.
    let mut terms = Timelines::<AssignmentTerms>::load(tx.db(), &[assignment.id]).await?;
    if let Some(first) = terms
        .of(assignment.id)
        .first()
        .filter(|first| assignment.starts_on < first.starts_on)
        .cloned()
    {
        terms.put(
            tx,
            "correctAssignment",
            &assignment,
            AssignmentTerms { starts_on: assignment.starts_on, ..first },
        );
        terms.save(tx).await?;
        shares::check_saved(
            tx,
            &assignment,
            Days::new(assignment.starts_on, Some(first.starts_on)),
        )
        .await?;
    }
    Ok(assignment)
}

pub async fn end(tx: &Tx, input: EndAssignmentInput) -> Result<Assignment> {
    let before =
        locked_with_case(tx, tx.may(Permission::EnterDecisions)?, input.assignment_id).await?;
    end_locked(tx, before, (input.ends_on, input.reason), input.expected_version).await
}

pub(crate) async fn end_locked(
    tx: &Tx,
    before: Assignment,
    (ends_on, reason): (Date, EndReason),
    expected_version: Option<i32>,
) -> Result<Assignment> {
    let assignment = revise(tx, "endAssignment", before, expected_version, |assignment| {
        (assignment.ends_on, assignment.end_reason) = (Some(ends_on), Some(reason));
    })
    .await?;
    staffing::alert_if_unstaffed(tx, assignment.case_id).await?;
    // Final pay does not wait for the period to close (Labor Code 201, 202).
    timesheets::process_waiting(tx, timesheet::Column::AssignmentId.eq(assignment.id)).await?;
    Ok(assignment)
}

pub async fn reinstate(tx: &Tx, input: ReinstateAssignmentInput) -> Result<Assignment> {
    let before =
        locked_with_case(tx, tx.may(Permission::EditProviders)?, input.assignment_id).await?;
    revise(tx, "reinstateAssignment", before, input.expected_version, |assignment| {
        (assignment.ends_on, assignment.end_reason) = (None, None);
    })
    .await
}

async fn revise(
    tx: &Tx,
    action: &'static str,
    before: Assignment,
    expected_version: Option<i32>,
    change: impl FnOnce(&mut Assignment),
) -> Result<Assignment> {
    let mut after = Assignment { version: before.version + 1, ..before.clone() };
    change(&mut after);
    let mut problems = Problems::default();
    problems.version(expected_version, before.version);
    problems.keep(Days::checked(after.starts_on, after.ends_on))?;
    let others = unscoped::<Assignment>()
        .filter(Column::CaseId.eq(after.case_id))
        .filter(Column::Id.ne(after.id))
        .all(tx.db())
        .await?;
    if others.iter().any(|other| other.is_same_job(&after) && other.days().overlaps(after.days())) {
        problems.add(
            ErrorCode::AssignmentOverlap,
            "",
            "this would run into another of the provider's assignments to this recipient",
        );
    }
    problems.finish()?;
    let after = tx.change(action, &before, after).await?;
    if after.days().last > before.days().last {
        shares::check_saved(tx, &after, Days::new(before.days().last.plus_days(1), after.ends_on))
            .await?;
    }
    if staffing::bears_on_program(&before) || staffing::bears_on_program(&after) {
        staffing::decide_programs(tx, &[after.case_id]).await?;
    }
    Ok(after)
}
