//! Denial, withdrawal, leave and termination, and undoing a termination.

use crate::interfaces::{NewsKind, outbox};
use almoner_casework::applications::ApplicationStatus;
use almoner_casework::transfers;
use almoner_registry::cases::{self, RecordCaseLeaveInput};

use super::decision::{Effect, Ended};
use super::file::during;
use super::prelude::*;
use super::{deciding, intake, notices};
use crate::assignments::{Assignment, EndReason};
use crate::timesheets::{self, timesheet};

/// A pending application to deny.
#[derive(Clone, Debug, InputObject)]
pub struct RequestDenialInput {
    /// The case.
    pub case_id: CaseId,
    /// Why.
    pub reason: ClosingReason,
    #[graphql(flatten)]
    pub message: WorkerMessage,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A pending application that its applicant has taken back.
#[derive(Clone, Debug, InputObject)]
pub struct RequestWithdrawalInput {
    /// The case.
    pub case_id: CaseId,
    #[graphql(flatten)]
    pub message: WorkerMessage,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// An approved case to close.
#[derive(Clone, Debug, InputObject)]
pub struct RequestTerminationInput {
    /// The case.
    pub case_id: CaseId,
    /// The first day without services. It must leave time for the notice, which is dated on approval.
    pub starts_on: Date,
    /// Why.
    pub reason: ClosingReason,
    /// When the recipient's Medi-Cal was redetermined. Only a death does without this.
    pub redetermined_on: Option<Date>,
    #[graphql(flatten)]
    pub message: WorkerMessage,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A termination to undo.
#[derive(Clone, Debug, InputObject)]
pub struct RescindTerminationInput {
    /// The approved termination.
    pub case_decision_id: CaseDecisionId,
}

pub async fn request_denial(tx: &Tx, input: RequestDenialInput) -> Result<CaseDecision> {
    request_refusal(tx, input.case_id, (DecisionKind::Denial, input.reason), input.message).await
}

pub async fn request_withdrawal(tx: &Tx, input: RequestWithdrawalInput) -> Result<CaseDecision> {
    request_refusal(
        tx,
        input.case_id,
        (DecisionKind::Withdrawal, ClosingReason::OwnRequest),
        input.message,
    )
    .await
}

async fn request_refusal(
    tx: &Tx,
    case: CaseId,
    (kind, reason): (DecisionKind, ClosingReason),
    message: WorkerMessage,
) -> Result<CaseDecision> {
    let file = CaseFile::to_edit(tx, case).await?;
    require_undecided(&file)?;
    let decision = CaseDecision {
        reason: Some(reason),
        ..CaseDecision::new(tx, &file.case, kind, tx.today())
    }
    .saying(message)?;
    deciding::request(
        tx,
        &file,
        decision,
        format!("Close the application as a {kind}, for {reason}."),
    )
    .await
}

fn require_undecided(file: &CaseFile) -> Result<()> {
    let message = "the case has no application pending; one that came by transfer is decided with disposeTransfer";
    file.undecided()
        .map(drop)
        .ok_or_else(|| refuse(ErrorCode::InvalidTransition, "caseId", message))
}

pub(super) async fn refuse_application(
    tx: &Tx,
    file: &CaseFile,
    decision: &mut CaseDecision,
) -> Result<()> {
    require_undecided(file)?;
    let status = if decision.kind == DecisionKind::Denial {
        ApplicationStatus::Denied
    } else {
        ApplicationStatus::Withdrawn
    };
    intake::conclude(tx, file, status, decision.reason).await?;
    decision.effective_on = tx.today();
    let news =
        if status == ApplicationStatus::Denied { NewsKind::Denied } else { NewsKind::Withdrawn };
    Box::pin(outbox::tell(tx, &file.case, news, tx.today(), decision.reason)).await?;
    notices::of_closing(tx, &file.case, decision).await
}

pub async fn request_termination(tx: &Tx, input: RequestTerminationInput) -> Result<CaseDecision> {
    tx.may(Permission::EditCases)?;
    transfers::take_turn(tx).await?;
    let (file, reason) = (CaseFile::to_edit(tx, input.case_id).await?, input.reason);
    let decision = CaseDecision {
        reason: Some(reason),
        redetermined_on: input.redetermined_on,
        ..CaseDecision::new(tx, &file.case, DecisionKind::Termination, input.starts_on)
    };
    check_termination(tx.policy().await?, tx.today(), &file, &decision)?;
    let summary = format!("Terminate the case from {}, for {reason}.", us_date(input.starts_on));
    deciding::request(tx, &file, decision.saying(input.message)?, summary).await
}

fn check_termination(
    policy: &Policy,
    today: Date,
    file: &CaseFile,
    decision: &CaseDecision,
) -> Result<()> {
    let (day, mut problems) = (decision.effective_on, Problems::default());
    if !file.is_open_on(day) {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "startsOn",
            format!("the case is not eligible or on leave on {day}"),
        ));
    }
    match (decision.reason, decision.redetermined_on) {
        (Some(ClosingReason::Death), _) if file.person.is_alive_on(day) => {
            problems.invalid(
                "reason",
                "record the death with recordDeath, and terminate from a later day",
            );
        }
        (Some(ClosingReason::Death), None) => {}
        (_, None) => problems.add(
            ErrorCode::RedeterminationRequired,
            "redeterminedOn",
            "Medi-Cal is redetermined before IHSS ends; give the day of that",
        ),
        (_, redetermined_on) => {
            day_so_far(&mut problems, "redeterminedOn", redetermined_on, today);
        }
    }
    problems.keep(deciding::require_notice(policy, today, (day, "startsOn"), decision.reason))?;
    problems.finish()
}

pub(super) async fn terminate(tx: &Tx, file: &CaseFile, decision: &mut CaseDecision) -> Result<()> {
    check_termination(tx.policy().await?, tx.today(), file, decision)?;
    (decision.effect, decision.is_adverse) =
        (Document(close(tx, file, decision.reason, decision.effective_on).await?), true);
    notices::of_closing(tx, &file.case, decision).await
}

/// Ends a case, its assignments and any transfer of it. The caller has the transfers' turn.
pub(super) async fn close(
    tx: &Tx,
    file: &CaseFile,
    reason: Option<ClosingReason>,
    day: Date,
) -> Result<Effect> {
    set_status(tx, &file.case, "terminateCase", (ProgramStatus::Terminated, reason), day).await?;
    Box::pin(transfers::cancel_for_termination(tx, &file.case)).await?;
    Box::pin(outbox::tell(tx, &file.case, NewsKind::Closed, day, reason)).await?;
    let statuses_before = during(&file.statuses, Days::new(day, None), tx.now());
    Ok(Effect {
        statuses_before,
        ended: end_assignments(tx, file, day).await?,
        ..Effect::default()
    })
}

pub(super) async fn set_status(
    tx: &Tx,
    case: &Case,
    action: &'static str,
    (status, reason): (ProgramStatus, Option<ClosingReason>),
    starts_on: Date,
) -> Result<()> {
    let mut statuses = Timelines::<ProgramSpan>::load(tx.db(), &[case.id]).await?;
    let span = ProgramSpan {
        id: Default::default(),
        case_id: case.id,
        program: Program::Ihss,
        status,
        reason: reason.map(|reason| reason.to_string()),
        starts_on,
        ends_on: None,
        recorded_at: tx.now(),
        superseded_at: None,
    };
    statuses.put(tx, action, case, span);
    statuses.save(tx).await
}

/// One that has yet to start keeps its first day, which is not payable.
pub(super) async fn end_assignments(
    tx: &Tx,
    file: &CaseFile,
    closed_on: Date,
) -> Result<Vec<Ended>> {
    let mut ended = Vec::new();
    for (before, _) in &file.assignments {
        let ended_on = closed_on.plus_days(-1).max(before.starts_on);
        if before.days().last > ended_on {
            set_end(tx, "endAssignment", before, (Some(ended_on), Some(EndReason::Other))).await?;
            ended.push(Ended {
                assignment_id: before.id,
                ended_on,
                was: (before.ends_on, before.end_reason),
            });
        }
    }
    if !ended.is_empty() {
        Box::pin(timesheets::process_waiting(tx, timesheet::Column::CaseId.eq(file.case.id)))
            .await?;
    }
    Ok(ended)
}

async fn set_end(
    tx: &Tx,
    action: &'static str,
    before: &Assignment,
    (ends_on, end_reason): (Option<Date>, Option<EndReason>),
) -> Result<()> {
    tx.change(
        action,
        before,
        Assignment { ends_on, end_reason, version: before.version + 1, ..before.clone() },
    )
    .await
    .map(drop)
}

/// Whether a case is still closed by this termination, and has not been applied on since.
pub(super) fn still_holds(file: &CaseFile, termination: &CaseDecision) -> bool {
    let closed_on = termination.effect.statuses_before.first().map(|span| span.starts_on);
    let is_closed = file.statuses.last().is_some_and(|last| {
        (last.status, Some(last.starts_on)) == (ProgramStatus::Terminated, closed_on)
    });
    termination.status == DecisionStatus::Approved && is_closed && file.undecided().is_none()
}

/// Puts back what a termination replaced, with no gap. An assignment that has changed since stays.
pub(super) async fn reopen(
    tx: &Tx,
    file: &CaseFile,
    action: &'static str,
    effect: &Effect,
) -> Result<()> {
    super::intake::require_no_other_case(tx, &file.case).await?;
    let mut statuses = Timelines::<ProgramSpan>::load(tx.db(), &[file.case.id]).await?;
    for span in &effect.statuses_before {
        statuses.put(tx, action, &file.case, span.clone());
    }
    statuses.save(tx).await?;
    if let Some(first) = effect.statuses_before.first() {
        Box::pin(outbox::tell(tx, &file.case, NewsKind::Reopened, first.starts_on, None)).await?;
    }
    for (assignment, _) in &file.assignments {
        let ended = effect.ended.iter().find(|it| {
            (it.assignment_id, Some(it.ended_on)) == (assignment.id, assignment.ends_on)
        });
        let is_followed = file.assignments.iter().any(|(other, _)| {
            other.is_same_job(assignment) && other.starts_on > assignment.starts_on
        });
        if let Some(ended) = ended.filter(|_| !is_followed) {
            set_end(tx, "reinstateAssignment", assignment, ended.was).await?;
        }
    }
    Ok(())
}

pub async fn rescind(tx: &Tx, input: RescindTerminationInput) -> Result<CaseDecision> {
    let (file, before) =
        CaseFile::with::<CaseDecision>(tx, (input.case_decision_id, "caseDecisionId"), |it| {
            it.case_id
        })
        .await?;
    if !still_holds(&file, &before) {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "caseDecisionId",
            "this is not an approved termination that still closes the case",
        ));
    }
    reopen(tx, &file, "rescindTermination", &before.effect).await?;
    notices::of_rescission(tx, &file.case, &before).await?;
    tx.change(
        "rescindTermination",
        &before,
        CaseDecision { status: DecisionStatus::Rescinded, ..before.clone() },
    )
    .await
}

pub async fn record_leave(tx: &Tx, input: RecordCaseLeaveInput) -> Result<Case> {
    let case = cases::record_leave(tx, input.clone()).await?;
    notices::of_leave(tx, &case, &input).await.map(|()| case)
}
