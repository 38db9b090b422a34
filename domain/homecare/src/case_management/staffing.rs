//! What a change of provider does to a case.

use futures::future::BoxFuture;

use super::authorizing::{Cause, refigure};
use super::prelude::*;
use super::{deciding, notices};
use crate::assignments::{
    self, Assignment, AssignmentId, AssignmentProgram, EndReason, Relationship,
};

/// An assignment to end.
#[derive(Clone, Debug, InputObject)]
pub struct RequestAssignmentEndInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// The last day of work.
    pub ends_on: Date,
    /// Why. It decides when final pay is due.
    pub reason: EndReason,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn request_end(tx: &Tx, input: RequestAssignmentEndInput) -> Result<CaseDecision> {
    let assignment =
        assignments::locked_with_case(tx, tx.may(Permission::EditProviders)?, input.assignment_id)
            .await?;
    if !assignment.days().contains(input.ends_on) {
        return Err(refuse(
            ErrorCode::OutsideAssignment,
            "endsOn",
            "this day is not in the assignment; check it",
        ));
    }
    let file = CaseFile::load(tx.db(), assignment.case_id).await?;
    let decision = CaseDecision {
        assignment_id: Some(assignment.id),
        end_reason: Some(input.reason),
        ..CaseDecision::new(
            tx,
            &file.case,
            DecisionKind::ProviderTermination,
            input.ends_on.plus_days(1),
        )
    };
    deciding::request(
        tx,
        &file,
        decision,
        format!("End a provider's assignment on {}: {}.", us_date(input.ends_on), input.reason),
    )
    .await
}

pub(super) async fn end_assignment(tx: &Tx, decision: &CaseDecision) -> Result<()> {
    let (id, reason) = decision
        .assignment_id
        .zip(decision.end_reason)
        .ok_or_else(|| Error::fault("a provider's termination has no assignment"))?;
    let (assignment, ends_on): (Assignment, _) =
        (read(tx.db(), id).await?, decision.effective_on.plus_days(-1));
    if !assignment.days().contains(ends_on) {
        return Err(refuse(
            ErrorCode::OutsideAssignment,
            "",
            format!("the assignment no longer covers {ends_on}; disapprove this"),
        ));
    }
    assignments::end_locked(tx, assignment, (ends_on, reason), None).await.map(drop)
}

/// Only a spouse or a parent can change the funding program.
pub(crate) fn bears_on_program(assignment: &Assignment) -> bool {
    assignment.program == AssignmentProgram::Ihss
        && matches!(assignment.relationship, Relationship::Spouse | Relationship::Parent)
}

/// Decides the funding program again on those of some locked cases that were assessed here.
pub(crate) async fn decide_programs(tx: &Tx, cases: &[CaseId]) -> Result<()> {
    let hours = Timelines::<Authorization>::load(tx.db(), cases).await?;
    for case in Document::set(cases.to_vec()).0 {
        let first =
            hours.of(case).iter().find(|span| span.basis.is_some()).map(|span| span.starts_on);
        if let Some(first) = first {
            refigure(tx, case, Days::new(first, None), Cause::Provider).await?;
        }
    }
    Ok(())
}

pub(crate) fn welcome<'a>(tx: &'a Tx, assignment: &'a Assignment) -> BoxFuture<'a, Result<()>> {
    Box::pin(async move {
        if assignment.program != AssignmentProgram::Ihss {
            return Ok(());
        }
        notices::to_provider(tx, &CaseFile::load(tx.db(), assignment.case_id).await?, assignment)
            .await
    })
}

pub(crate) async fn alert_if_unstaffed(tx: &Tx, case: CaseId) -> Result<()> {
    let event = unstaffed(&CaseFile::load(tx.db(), case).await?);
    events::raise(tx, Vec::from_iter(event)).await
}

/// The event for an open case whose every assignment has an end.
pub(super) fn unstaffed(file: &CaseFile) -> Option<CaseEvent> {
    let last = file
        .assignments
        .iter()
        .map(|(assignment, _)| assignment.days().last)
        .max()
        .filter(|last| *last != Date::LAST)?;
    let note =
        format!("The last provider's assignment ends on {last}. Help the recipient find another.");
    file.is_open_on(last.plus_days(1))
        .then(|| file.event(CaseEventKind::NoProviderLeft, last.plus_days(1), note))
}
