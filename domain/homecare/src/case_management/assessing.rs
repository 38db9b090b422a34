//! Drafting an assessment, and sending it for approval.

use almoner_casework::records::own_position;

use super::assessment::Column;
use super::authorizing::{Cause, refigure};
use super::prelude::*;
use super::rules::{Needs, ParamedicalOrder, deadlines};

/// A new draft. A case has one at a time.
#[derive(Clone, Debug, InputObject)]
pub struct StartAssessmentInput {
    /// The case, which is pending or approved.
    pub case_id: CaseId,
    /// On an approved case, `REASSESSMENT` by default, `CHANGE` or `QA`. A pending case's is
    /// `INITIAL` or `TRANSFER`.
    pub kind: Option<AssessmentKind>,
    /// The day of the home visit. By default today, or for a `CHANGE` that of the last visit.
    pub visited_on: Option<Date>,
    /// The first day of its hours.
    pub starts_on: Date,
    /// When the next one is due, if that is sooner than usual.
    pub reassess_by: Option<Date>,
    /// What was found. By default a copy of the last assessment, less what has run out.
    pub needs: Option<Needs>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A change to a draft. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ReviseAssessmentInput {
    /// The draft.
    pub assessment_id: AssessmentId,
    /// The day of the home visit. It resets `reassessBy`.
    pub visited_on: Option<Date>,
    /// The first day of its hours.
    pub starts_on: Option<Date>,
    /// When the next one is due, if that is sooner than usual.
    pub reassess_by: Option<Date>,
    /// All that was found, in place of what the draft has.
    pub needs: Option<Needs>,
    /// Refuse if the draft is no longer at this version.
    pub expected_version: Option<i32>,
}

/// A draft for approval.
#[derive(Clone, Debug, InputObject)]
pub struct SubmitAssessmentInput {
    /// The draft.
    pub assessment_id: AssessmentId,
    /// Whether the recipient asked for any cut in it, which then needs no timely notice.
    #[graphql(default)]
    pub is_own_request: bool,
    #[graphql(flatten)]
    pub message: WorkerMessage,
    /// Refuse if the draft is no longer at this version.
    pub expected_version: Option<i32>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// An order that came after the assessment was approved, or a renewed one.
#[derive(Clone, Debug, InputObject)]
pub struct RecordParamedicalOrderInput {
    /// The approved assessment.
    pub assessment_id: AssessmentId,
    /// The order.
    pub order: ParamedicalOrder,
}

/// The kinds of assessment that a case can have today, the usual one first.
pub(super) fn kinds(file: &CaseFile, today: Date) -> Result<&'static [AssessmentKind]> {
    use AssessmentKind::{Change, Initial, Qa, Reassessment, Transfer};
    match file.status(today) {
        CaseStatus::Pending if file.is_transferring_in() => Ok(&[Transfer]),
        CaseStatus::Pending => Ok(&[Initial]),
        CaseStatus::Eligible | CaseStatus::Leave => Ok(&[Reassessment, Change, Qa]),
        status => Err(wrong_status("caseId", status, "assessed")),
    }
}

pub async fn start(tx: &Tx, input: StartAssessmentInput) -> Result<Assessment> {
    let (file, starts_on) = (CaseFile::to_edit(tx, input.case_id).await?, input.starts_on);
    let allowed = kinds(&file, tx.today())?;
    let kind = input.kind.unwrap_or(allowed[0]);
    if !allowed.contains(&kind) {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "kind",
            format!(
                "the case is {}, so it cannot have a {kind} assessment",
                file.status(tx.today())
            ),
        ));
    }
    let open = unscoped::<Assessment>()
        .filter(Column::CaseId.eq(file.case.id))
        .filter(Column::Status.is_in([AssessmentStatus::Draft, AssessmentStatus::InReview]));
    if let Some(open) = open.one(tx.db()).await? {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "caseId",
            format!("the case has an assessment that is {}; finish that one", open.status),
        ));
    }
    let last = file.assessment.as_ref();
    let copy = || {
        let mut needs = last.map(|last| last.needs.0.clone()).unwrap_or_default();
        needs.lines.retain(|line| line.days(starts_on).last >= starts_on);
        needs
    };
    let unvisited = last.filter(|_| kind == AssessmentKind::Change && input.visited_on.is_none());
    let draft = Assessment {
        id: tx.next_id::<Assessment>().await?,
        organization_id: file.case.organization_id,
        case_id: file.case.id,
        person_id: file.case.person_id,
        kind,
        status: AssessmentStatus::Draft,
        assessor: tx.actor().name().to_owned(),
        worker_id: own_position(tx, file.case.county_id)
            .await?
            .map(|worker| worker.id)
            .or(file.worker_on(tx.today())),
        visited_on: input
            .visited_on
            .or(unvisited.map(|last| last.visited_on))
            .unwrap_or(tx.today()),
        starts_on,
        reassess_by: Date::LAST,
        needs: Document(input.needs.unwrap_or_else(copy)),
        figures: None,
        problems: Document::default(),
        version: 1,
    };
    let sooner = input.reassess_by.or(unvisited.map(|last| last.reassess_by));
    add(tx, "startAssessment", checked(tx, tx.policy().await?, &file, draft, sooner)?).await
}

pub async fn revise(tx: &Tx, input: ReviseAssessmentInput) -> Result<Assessment> {
    let (file, before) = draft(tx, input.assessment_id, input.expected_version, "revised").await?;
    let after = Assessment {
        visited_on: input.visited_on.unwrap_or(before.visited_on),
        starts_on: input.starts_on.unwrap_or(before.starts_on),
        needs: input.needs.map_or_else(|| before.needs.clone(), Document),
        version: before.version + 1,
        ..before.clone()
    };
    let sooner = input.reassess_by.or(input.visited_on.is_none().then_some(before.reassess_by));
    tx.change("reviseAssessment", &before, checked(tx, tx.policy().await?, &file, after, sooner)?)
        .await
}

async fn draft(
    tx: &Tx,
    id: AssessmentId,
    expected_version: Option<i32>,
    step: &str,
) -> Result<(CaseFile, Assessment)> {
    let (file, assessment) =
        CaseFile::with::<Assessment>(tx, (id, "assessmentId"), |it| it.case_id).await?;
    if assessment.status != AssessmentStatus::Draft {
        return Err(wrong_status("assessmentId", assessment.status, step));
    }
    let mut problems = Problems::default();
    problems.version(expected_version, assessment.version);
    problems.finish().map(|()| (file, assessment))
}

fn checked(
    tx: &Tx,
    policy: &Policy,
    file: &CaseFile,
    draft: Assessment,
    sooner: Option<Date>,
) -> Result<Assessment> {
    let mut problems = Problems::default();
    day_so_far(&mut problems, "visitedOn", Some(draft.visited_on), tx.today());
    let latest = deadlines::reassessment_due(policy, draft.visited_on)?;
    let reassess_by = sooner.unwrap_or(latest);
    if reassess_by <= draft.visited_on || reassess_by > latest {
        problems.invalid(
            "reassessBy",
            format!("give a day after the visit, and no later than {latest}"),
        );
    }
    let needs = problems.keep(draft.needs.0.clone().tidied(draft.starts_on, tx.today()))?;
    refigured(
        tx,
        policy,
        file,
        Assessment { reassess_by, needs: Document(problems.finish_with(needs)?), ..draft },
    )
}

/// With its figures and problems as the case now stands.
pub(super) fn refigured(
    tx: &Tx,
    policy: &Policy,
    file: &CaseFile,
    mut assessment: Assessment,
) -> Result<Assessment> {
    assessment.problems = Document(
        file.proposed(policy, &assessment, tx.now())
            .err()
            .map_or(Ok(Vec::new()), Error::into_problems)?,
    );
    assessment.figures = Problems::default()
        .keep(file.figures(policy, &assessment, assessment.starts_on, tx.now()))?
        .map(Document);
    Ok(assessment)
}

pub async fn submit(tx: &Tx, input: SubmitAssessmentInput) -> Result<CaseDecision> {
    let (file, before) =
        draft(tx, input.assessment_id, input.expected_version, "submitted").await?;
    // The case may have closed and been applied on again since the draft began.
    let allowed = kinds(&file, tx.today())?;
    let kind = if allowed.contains(&before.kind) { before.kind } else { allowed[0] };
    let after = Assessment {
        kind,
        status: AssessmentStatus::InReview,
        version: before.version + 1,
        ..before.clone()
    };
    let after = tx
        .change("submitAssessment", &before, refigured(tx, tx.policy().await?, &file, after)?)
        .await?;

    let is_first = matches!(kind, AssessmentKind::Initial | AssessmentKind::Transfer);
    let kind = if is_first { DecisionKind::Authorization } else { DecisionKind::Reassessment };
    let decision = CaseDecision {
        assessment_id: Some(after.id),
        reason: input.is_own_request.then_some(ClosingReason::OwnRequest),
        ..CaseDecision::new(tx, &file.case, kind, after.starts_on).saying(input.message)?
    };
    let hours = super::authorizing::plan(tx, tx.policy().await?, &file, &after, &decision)?;
    let monthly = hours.first().map(|first| first.monthly_minutes).unwrap_or_default();
    let waiver = if input.is_own_request {
        " The recipient asked for it, so a cut has no timely notice."
    } else {
        ""
    };
    super::deciding::request(
        tx,
        &file,
        decision,
        format!("Authorize {monthly} a month from {}.{waiver}", us_date(after.starts_on)),
    )
    .await
}

pub async fn record_order(tx: &Tx, input: RecordParamedicalOrderInput) -> Result<Assessment> {
    let (file, before) =
        CaseFile::with::<Assessment>(tx, (input.assessment_id, "assessmentId"), |it| it.case_id)
            .await?;
    if before.status != AssessmentStatus::Approved {
        let message = format!(
            "it is {}; only the approved assessment takes an order, and a draft has it in its needs",
            before.status
        );
        return Err(refuse(ErrorCode::InvalidTransition, "assessmentId", message));
    }
    let (mut after, mut problems) =
        (Assessment { version: before.version + 1, ..before.clone() }, Problems::default());
    after.needs.paramedical_order = Some(input.order.tidied("order", tx.today(), &mut problems));
    problems.finish()?;
    // The notice shows the change from the stored figures, so those follow it.
    tx.save(&after).await?;
    refigure(tx, file.case.id, Days::new(after.starts_on, None), Cause::Order).await?;
    tx.change("recordParamedicalOrder", &before, refigured(tx, tx.policy().await?, &file, after)?)
        .await
}
