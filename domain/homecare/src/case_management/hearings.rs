//! State hearings, and the aid that is paid while one is pending.

use super::file::on;
use almoner_casework::transfers;

use super::file::during;
use super::hearing::Column;
use super::prelude::*;
use super::rules::deadlines;
use super::{Hearing, HearingId, HearingOutcome, HearingStatus, authorizing, closing};

/// A recipient's request for a state hearing. Give `caseDecisionId` or `noticedOn`.
#[derive(Clone, Debug, InputObject)]
pub struct RequestHearingInput {
    /// The case.
    pub case_id: CaseId,
    /// The decision that they dispute. If they ask before a cut or termination takes effect, it waits.
    pub case_decision_id: Option<CaseDecisionId>,
    /// The date of some other notice that they dispute.
    pub noticed_on: Option<Date>,
    /// When they asked. Today by default.
    pub requested_on: Option<Date>,
    /// What they dispute.
    pub issue: String,
    /// Whether they choose to let the action take effect meanwhile.
    #[graphql(default)]
    pub waives_aid_pending: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A hearing's date, or a new one.
#[derive(Clone, Debug, InputObject)]
pub struct ScheduleHearingInput {
    /// The hearing.
    pub hearing_id: HearingId,
    /// The day that it is heard.
    pub scheduled_on: Date,
}

/// The end of a hearing. An action that waited for it, and stands, takes effect tomorrow.
#[derive(Clone, Debug, InputObject)]
pub struct CloseHearingInput {
    /// The hearing.
    pub hearing_id: HearingId,
    /// `DECIDED`, `DISMISSED` or `WITHDRAWN`.
    pub status: HearingStatus,
    /// What was decided. Only `DECIDED` has this.
    pub outcome: Option<HearingOutcome>,
    /// What the county was ordered to change. `PARTLY_GRANTED` needs this.
    pub ordered_adjustments: Option<String>,
    /// When. Today by default.
    pub closed_on: Option<Date>,
}

pub async fn request(tx: &Tx, input: RequestHearingInput) -> Result<Hearing> {
    let (file, policy) = (CaseFile::to_edit(tx, input.case_id).await?, tx.policy().await?);
    let (decision, is_first) = match input.case_decision_id {
        Some(id) => {
            disputed(tx, &file, id).await.map(|(decision, is_first)| (Some(decision), is_first))?
        }
        None => (None, true),
    };
    let Some(noticed_on) = decision.as_ref().map_or(input.noticed_on, |it| it.decided_on) else {
        return Err(refuse(ErrorCode::Required, "noticedOn", "give this or caseDecisionId"));
    };
    let mut problems = Problems::default();
    let requested_on = day_so_far(&mut problems, "requestedOn", input.requested_on, tx.today());
    if requested_on < noticed_on {
        problems.invalid(
            "requestedOn",
            format!("the notice is dated {noticed_on}; give that day or later"),
        );
    }
    let issue = problems.note("issue", &input.issue);
    problems.finish()?;

    let stayed = decision.as_ref().filter(|it| {
        it.is_adverse && is_first && requested_on < it.effective_on && !input.waives_aid_pending
    });
    let has_aid_pending = match stayed {
        Some(decision) => Box::pin(undo(tx, &file, decision, "requestHearing", true)).await?,
        None => false,
    };
    let hearing = Hearing {
        id: tx.next_id::<Hearing>().await?,
        organization_id: file.case.organization_id,
        case_id: file.case.id,
        person_id: file.case.person_id,
        decision_id: input.case_decision_id,
        issue,
        status: HearingStatus::Requested,
        noticed_on,
        requested_on,
        is_late: requested_on > deadlines::last_hearing_request(policy, noticed_on)?,
        due_on: deadlines::hearing_due(policy, requested_on)?,
        has_aid_pending,
        scheduled_on: None,
        closed_on: None,
        outcome: None,
        ordered_adjustments: None,
    };
    add(tx, "requestHearing", hearing).await
}

/// A decision that can be disputed, and whether this is its first hearing.
async fn disputed(tx: &Tx, file: &CaseFile, id: CaseDecisionId) -> Result<(CaseDecision, bool)> {
    let decision: CaseDecision =
        tx.may(Permission::EditCases)?.get(tx.db(), id, "caseDecisionId").await?;
    if decision.case_id != file.case.id || decision.status != DecisionStatus::Approved {
        return Err(not_found("caseDecisionId", "approved decision on the case"));
    }
    let earlier = unscoped::<Hearing>().filter(Column::DecisionId.eq(id)).all(tx.db()).await?;
    if earlier.iter().any(|hearing| hearing.closed_on.is_none()) {
        return Err(refuse(
            ErrorCode::HearingOpen,
            "caseDecisionId",
            "this decision already has a hearing that is not closed",
        ));
    }
    Ok((decision, earlier.is_empty()))
}

/// Puts back what an adverse decision took, as far as nothing later has replaced it.
async fn undo(
    tx: &Tx,
    file: &CaseFile,
    decision: &CaseDecision,
    action: &'static str,
    aid_pending: bool,
) -> Result<bool> {
    let onward = Days::new(decision.effective_on, None);
    let kept = if decision.kind == DecisionKind::Termination {
        if !closing::still_holds(file, decision) {
            return Ok(false);
        }
        closing::reopen(tx, file, action, &decision.effect).await?;
        during(&file.hours, onward, tx.now())
    } else {
        let written: Vec<_> =
            decision.effect.hours_after.iter().map(Authorization::assessment_id).collect();
        let standing = during(&file.hours, onward, tx.now())
            .into_iter()
            .filter(|it| written.contains(&it.assessment_id()));
        standing
            .flat_map(|it| {
                switch(&it, (&decision.effect.hours_after, &decision.effect.hours_before), tx.now())
            })
            .collect()
    };
    let is_undone = decision.kind == DecisionKind::Termination || !kept.is_empty();
    let kept = kept.into_iter().map(|span| Authorization { aid_pending, ..span }).collect();
    write(tx, file, decision, action, kept).await.map(|()| is_undone)
}

/// The `to` hours on a span's days. A share of cost that has changed since the `from` hours stays.
fn switch(
    span: &Authorization,
    (from, to): (&[Authorization], &[Authorization]),
    now: Instant,
) -> Vec<Authorization> {
    let mut hours = during(to, span.days(), now);
    for new in &mut hours {
        if on(from, new.starts_on).is_some_and(|was| was.share_of_cost != span.share_of_cost) {
            (new.share_of_cost, new.pays_county) = (span.share_of_cost, span.pays_county);
        }
    }
    hours
}

/// Writes hours, and sends the forms again if they differ from those that stood.
async fn write(
    tx: &Tx,
    file: &CaseFile,
    decision: &CaseDecision,
    action: &'static str,
    hours: Vec<Authorization>,
) -> Result<()> {
    let differs = |new: &&Authorization| {
        on(&file.hours, new.starts_on).is_some_and(|old| old.monthly_minutes != new.monthly_minutes)
    };
    let changed_on = hours.iter().filter(differs).map(|new| new.starts_on).min();
    authorizing::write(tx, &file.case, action, hours).await?;
    let Some(day) = changed_on else { return Ok(()) };
    let file = CaseFile::load(tx.db(), file.case.id).await?;
    Box::pin(super::notices::send_forms(tx, &file, day.max(tx.today()), decision.id.reference()))
        .await
}

pub async fn schedule(tx: &Tx, input: ScheduleHearingInput) -> Result<Hearing> {
    let (_, before) =
        CaseFile::with::<Hearing>(tx, (input.hearing_id, "hearingId"), |it| it.case_id).await?;
    if before.closed_on.is_some() {
        return Err(wrong_status("hearingId", before.status, "scheduled"));
    }
    if input.scheduled_on < before.requested_on {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "scheduledOn",
            format!("it was asked for on {}; give that day or later", before.requested_on),
        ));
    }
    let after = Hearing {
        status: HearingStatus::Scheduled,
        scheduled_on: Some(input.scheduled_on),
        ..before.clone()
    };
    tx.change("scheduleHearing", &before, after).await
}

pub async fn close(tx: &Tx, input: CloseHearingInput) -> Result<Hearing> {
    use HearingStatus::{Decided, Dismissed, Requested, Scheduled, Withdrawn};
    tx.may(Permission::EditCases)?;
    transfers::take_turn(tx).await?;
    let (file, before) =
        CaseFile::with::<Hearing>(tx, (input.hearing_id, "hearingId"), |it| it.case_id).await?;
    if !matches!(
        (before.status, input.status),
        (Scheduled, Decided) | (Requested | Scheduled, Dismissed | Withdrawn)
    ) {
        return Err(wrong_status("status", before.status, &input.status.to_string()));
    }
    let mut problems = Problems::default();
    let closed_on = day_so_far(&mut problems, "closedOn", input.closed_on, tx.today());
    if closed_on < before.requested_on {
        problems.invalid(
            "closedOn",
            format!("it was asked for on {}; give that day or later", before.requested_on),
        );
    }
    if input.outcome.is_some() != (input.status == Decided) {
        problems.invalid("outcome", "give an outcome when the status is DECIDED, and only then");
    }
    let ordered_adjustments =
        problems.optional_note("orderedAdjustments", input.ordered_adjustments.as_deref());
    if input.outcome == Some(HearingOutcome::PartlyGranted) && ordered_adjustments.is_none() {
        problems.add(ErrorCode::Required, "orderedAdjustments", "say what the county must change");
    }
    problems.finish()?;
    let after = Hearing {
        status: input.status,
        closed_on: Some(closed_on),
        outcome: input.outcome,
        ordered_adjustments,
        ..before.clone()
    };
    let is_undone = match after.decision_id {
        Some(id) => Box::pin(carry_out(tx, &file, &after, read(tx.db(), id).await?)).await?,
        None => false,
    };
    if after.outcome == Some(HearingOutcome::PartlyGranted)
        || after.outcome == Some(HearingOutcome::Granted) && !is_undone
    {
        let note = "The recipient won a hearing. Carry out its order with a new assessment or application.";
        events::raise(tx, vec![file.event(CaseEventKind::HearingOrderToCarryOut, closed_on, note)])
            .await?;
    }
    tx.change("closeHearing", &before, after).await
}

/// Says whether the decision was undone. Days that were paid pending the hearing stay as they are.
async fn carry_out(
    tx: &Tx,
    file: &CaseFile,
    hearing: &Hearing,
    before: CaseDecision,
) -> Result<bool> {
    const ACTION: &str = "closeHearing";
    let is_won =
        matches!(hearing.outcome, Some(HearingOutcome::Granted | HearingOutcome::PartlyGranted));
    let (resumes_on, mut after) =
        (before.effective_on.max(tx.today().plus_days(1)), before.clone());
    let mut is_undone = is_won && hearing.has_aid_pending;
    if hearing.has_aid_pending {
        let (onward, mut hours) = (Days::new(resumes_on, None), Vec::new());
        for span in
            during(&file.hours, onward, tx.now()).into_iter().filter(|span| span.aid_pending)
        {
            let cut = if is_won {
                Vec::new()
            } else {
                switch(&span, (&before.effect.hours_before, &before.effect.hours_after), tx.now())
            };
            hours.push(Authorization { aid_pending: false, ..span });
            hours.extend(cut);
        }
        write(tx, file, &before, ACTION, hours).await?;
        if !is_won && before.kind == DecisionKind::Termination && file.is_open_on(resumes_on) {
            after.effect = Document(closing::close(tx, file, before.reason, resumes_on).await?);
        }
    } else if is_won && before.is_adverse && before.status == DecisionStatus::Approved {
        is_undone = undo(tx, file, &before, ACTION, false).await?;
    }
    if is_won && before.is_adverse {
        after.status = DecisionStatus::Rescinded;
        restore_assessment(tx, file, &before).await?;
    }
    tx.change(ACTION, &before, after).await.map(|_| is_undone)
}

/// The assessment behind the old hours is the approved one again.
async fn restore_assessment(tx: &Tx, file: &CaseFile, undone: &CaseDecision) -> Result<()> {
    let Some(overturned) =
        file.assessment.as_ref().filter(|it| Some(it.id) == undone.assessment_id)
    else {
        return Ok(());
    };
    overturned.move_to(tx, "supersedeAssessment", AssessmentStatus::Superseded).await?;
    if let Some(id) = undone.effect.hours_before.last().and_then(Authorization::assessment_id) {
        let earlier: Assessment = read(tx.db(), id).await?;
        if earlier.case_id == file.case.id {
            earlier.move_to(tx, "restoreAssessment", AssessmentStatus::Approved).await?;
        }
    }
    Ok(())
}
