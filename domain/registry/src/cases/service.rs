use almoner_core::db::timeline::Timelines;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use super::case::Column;
use super::{Case, CaseBook, CaseId, NewCase, ProgramSpan, ProgramStatus};
use crate::people::Person;

/// A new IHSS case for someone already found eligible.
#[derive(Clone, Debug, InputObject)]
pub struct OpenCaseInput {
    /// The recipient. They need an SSN.
    pub person_id: PersonId,
    /// The county or office that will carry it.
    pub organization_id: OrganizationId,
    /// Seven digits. A free number is chosen by default.
    pub case_number: Option<String>,
    /// The first day of eligibility.
    pub starts_on: Date,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Days on which a recipient is on leave, as during a hospital stay.
#[derive(Clone, Debug, InputObject)]
pub struct RecordCaseLeaveInput {
    /// The case.
    pub case_id: CaseId,
    /// The first day of leave.
    pub starts_on: Date,
    /// The last day of leave. Without one it lasts until `reinstateCase`.
    pub ends_on: Option<Date>,
    /// Why. An `IhssClosingReason`, like FACILITY_STAY, lets the notice be translated.
    pub reason: String,
}

/// The closing of a case.
#[derive(Clone, Debug, InputObject)]
pub struct TerminateCaseInput {
    /// The case.
    pub case_id: CaseId,
    /// The first day that is not payable.
    pub starts_on: Date,
    /// Why.
    pub reason: String,
}

/// The end of a leave, or the rescinding of a termination.
#[derive(Clone, Debug, InputObject)]
pub struct ReinstateCaseInput {
    /// The case.
    pub case_id: CaseId,
    /// The first day that is payable again. The leave or termination covering it ends the day before.
    pub starts_on: Date,
}

pub async fn open(tx: &Tx, input: OpenCaseInput) -> Result<Case> {
    let scope = tx.may(Permission::EnterDecisions)?;
    let person: Person = tx.edit(scope, input.person_id, "personId").await?;
    let county_id =
        Counties::load(tx.db()).await?.within(scope, input.organization_id, "organizationId")?.id;
    let id = tx.next_id::<Case>().await?;
    let number = match input.case_number {
        Some(number) => number,
        None => free_number::<Case>(tx, Column::Number, 1_000_000 + id.0).await?,
    };
    let mut book = CaseBook::load(tx.db(), &[person.id], std::slice::from_ref(&number)).await?;
    let new = NewCase {
        id,
        person: &person,
        organization_id: input.organization_id,
        county_id,
        number,
        starts_on: input.starts_on,
    };
    if book.has(&new) {
        return Err(refuse(
            ErrorCode::CaseAlreadyOpen,
            "personId",
            "the person already has this case",
        ));
    }
    book.check(&new)?;
    let case = book.add(tx, new);
    book.save(tx).await?;
    Ok(case)
}

/// The first number from `start` that no row has, since imported rows bring numbers of their own.
pub async fn free_number<R: Record>(
    tx: &Tx,
    column: <R::Entity as EntityTrait>::Column,
    mut start: i64,
) -> Result<String> {
    const TRIED_AT_ONCE: i64 = 500;
    loop {
        let candidates: Vec<_> =
            (start..start + TRIED_AT_ONCE).map(|number| number.to_string()).collect();
        let taken = unscoped::<R>().filter(column.is_in(&candidates)).select_only().column(column);
        let taken: Vec<String> = taken.into_tuple().all(tx.db()).await?;
        if let Some(free) = candidates.into_iter().find(|number| !taken.contains(number)) {
            return Ok(free);
        }
        start += TRIED_AT_ONCE;
    }
}

pub async fn record_leave(tx: &Tx, input: RecordCaseLeaveInput) -> Result<Case> {
    let (case, mut spans, standing) =
        standing(tx, Permission::EditCases, input.case_id, input.starts_on).await?;
    let mut problems = Problems::default();
    let reason = problems.text("reason", &input.reason);
    if standing.status == ProgramStatus::Terminated {
        problems.add(
            ErrorCode::InvalidTransition,
            "startsOn",
            "the case is terminated on this day; reinstate it first",
        );
    }
    let days = problems.keep(Days::checked(input.starts_on, input.ends_on))?;
    let days = problems.finish_with(days)?;
    spans.amend(tx, "recordCaseLeave", &case, (case.id, days), |span| {
        if span.status != ProgramStatus::Terminated {
            (span.status, span.reason) = (ProgramStatus::Leave, Some(reason.clone()));
        }
    });
    spans.save(tx).await?;
    Ok(case)
}

pub async fn terminate(tx: &Tx, input: TerminateCaseInput) -> Result<Case> {
    let (case, mut spans, standing) =
        standing(tx, Permission::EnterDecisions, input.case_id, input.starts_on).await?;
    let mut problems = Problems::default();
    let reason = Some(problems.text("reason", &input.reason));
    problems.finish()?;
    let closed = ProgramSpan {
        status: ProgramStatus::Terminated,
        reason,
        starts_on: input.starts_on,
        ends_on: None,
        ..standing
    };
    spans.put(tx, "terminateCase", &case, closed);
    spans.save(tx).await?;
    Ok(case)
}

pub async fn reinstate(tx: &Tx, input: ReinstateCaseInput) -> Result<Case> {
    let (case, mut spans, standing) =
        standing(tx, Permission::EditCases, input.case_id, input.starts_on).await?;
    if standing.status == ProgramStatus::Eligible {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "startsOn",
            "the case is already eligible on this day",
        ));
    }
    if standing.status == ProgramStatus::Terminated
        && !tx.actor().scope(Permission::EnterDecisions).covers(case.organization_id)
    {
        return Err(refuse(
            ErrorCode::ApprovalRequired,
            "caseId",
            "the case is terminated; use rescindTermination, or take a new application",
        ));
    }
    let eligible = ProgramSpan {
        status: ProgramStatus::Eligible,
        reason: None,
        starts_on: input.starts_on,
        ..standing
    };
    spans.put(tx, "reinstateCase", &case, eligible);
    spans.save(tx).await?;
    Ok(case)
}

/// Locks a case, and reads its history and its status on a day.
async fn standing(
    tx: &Tx,
    permission: Permission,
    id: CaseId,
    day: Date,
) -> Result<(Case, Timelines<ProgramSpan>, ProgramSpan)> {
    let case: Case = tx.edit(tx.may(permission)?, id, "caseId").await?;
    case.require_home_care()?;
    let spans = Timelines::<ProgramSpan>::load(tx.db(), &[id]).await?;
    let before_start = || {
        refuse(
            ErrorCode::InvalidTransition,
            "startsOn",
            "this is before the case's first day; give a later date",
        )
    };
    let span = spans.on(id, day).cloned().ok_or_else(before_start)?;
    Ok((case, spans, span))
}
