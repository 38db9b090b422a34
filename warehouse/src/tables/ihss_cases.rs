//! IHSS cases, their assessments and their events.

use almoner_core::db::by_id;
use almoner_core::prelude::*;
use almoner_homecare::case_management::policy::REMINDER_DAYS;
use almoner_homecare::case_management::{
    Assessment, AssessmentStatus, CaseFile, Standing, assessment,
};
use almoner_registry::cases::{Case, CaseKind, case};
use almoner_registry::events::CaseEvent;
use almoner_registry::workers::{Worker, WorkerId};
use futures::FutureExt;

use super::builder::{code, derived, expanded, table};
use super::{Source, Table};

pub(super) fn tables() -> Vec<Table> {
    vec![cases(), assessment_lines(), case_events()]
}

struct Row {
    case: Case,
    standing: Standing,
    decide_by: Option<Date>,
    supervisor_id: Option<WorkerId>,
}

fn cases() -> Table {
    derived(
        "ihss_cases",
        "One row per IHSS case, as it stands on the snapshot's day.",
        |source, cases| standings(source, cases).boxed(),
    )
    .only(case::Column::Kind.eq(CaseKind::HomeCare))
    .column("case_id", "The case.", |r| r.case.id.0)
    .column("person_id", "The recipient.", |r| r.case.person_id.0)
    .column("status", "REFERRED, PENDING, ELIGIBLE, LEAVE, DENIED, WITHDRAWN or TERMINATED.", |r| {
        r.standing.status.to_string()
    })
    .column("worker_id", "Who carries it.", |r| r.standing.worker_id.map(|id| id.0))
    .column("supervisor_id", "That worker's supervisor, as a worker_id.", |r| {
        r.supervisor_id.map(|id| id.0)
    })
    .column("referred_on", "The date of its latest referral.", |r| r.standing.referred_on)
    .column("applied_on", "The date of its latest application.", |r| r.standing.applied_on)
    .column("decide_by", "The last day to decide that in time.", |r| r.decide_by)
    .column("decided_on", "When it was decided.", |r| r.standing.decided_on)
    .column("reassess_by", "When reassessment is due.", |r| r.standing.reassess_by)
    .column("program", "Who funds its hours.", |r| {
        code(r.standing.hours.as_ref().map(|it| it.program))
    })
    .column("monthly_minutes", "Its IHSS time for a whole month.", |r| {
        r.standing.hours.as_ref().map(|it| it.monthly_minutes)
    })
    .column("provider_minutes", "The part of that for individual providers.", |r| {
        r.standing.hours.as_ref().map(|it| it.provider_minutes())
    })
    .column("unmet_minutes", "Monthly need above the cap, if it was assessed here.", |r| {
        r.standing.hours.as_ref().and_then(|it| Some(it.basis.as_ref()?.unmet_minutes))
    })
    .column(
        "is_severe",
        "Whether the recipient is severely impaired, if they were assessed here.",
        |r| r.standing.hours.as_ref().and_then(|it| Some(it.basis.as_ref()?.is_severe)),
    )
    .column(
        "recognized_expense",
        "The Medi-Cal share of cost that counts as spent, though it is not paid.",
        |r| r.standing.recognized_expense,
    )
    .column("providers", "How many providers are assigned and not on leave.", |r| {
        r.standing.providers
    })
    .owned_by(|r| r.case.organization_id.0)
}

async fn standings(source: &Source, cases: Vec<Case>) -> Result<Vec<Row>> {
    let (files, today) = (CaseFile::load_all(&source.db, cases).await?, source.today);
    let workers: Vec<_> = files.iter().filter_map(|file| file.worker_on(today)).collect();
    let workers =
        by_id(source.db.matching(unscoped::<Worker>(), Worker::id_column(), &workers).await?);
    let allowed =
        source.policy.find(&REMINDER_DAYS, "APPLICATION", today)?.map(|days| i64::from(days.value));
    let row = |file: CaseFile| {
        let standing = file.standing(today);
        let supervisor_id = standing.worker_id.and_then(|id| workers.get(&id)?.supervisor_id);
        Row {
            decide_by: standing.applied_on.zip(allowed).map(|(day, days)| day.plus_days(days)),
            supervisor_id,
            standing,
            case: file.case,
        }
    };
    Ok(files.into_iter().map(row).collect())
}

fn assessment_lines() -> Table {
    let by_line = |mut assessment: Assessment| {
        let lines =
            assessment.figures.take().map(|figures| figures.0.hours.lines).unwrap_or_default();
        lines.into_iter().map(|line| (assessment.clone(), line)).collect()
    };
    expanded(
        "assessment_lines",
        "One row per service of an IHSS assessment that was approved.",
        by_line,
    )
    .only(
        assessment::Column::Status
            .is_in([AssessmentStatus::Approved, AssessmentStatus::Superseded]),
    )
    .column("assessment_id", "The assessment.", |(a, _)| a.id.0)
    .column("case_id", "The case.", |(a, _)| a.case_id.0)
    .column("kind", "INITIAL, REASSESSMENT, CHANGE, TRANSFER or QA.", |(a, _)| a.kind.to_string())
    .column("status", "APPROVED for the latest, or SUPERSEDED.", |(a, _)| a.status.to_string())
    .column("worker_id", "Who assessed.", |(a, _)| a.worker_id.map(|id| id.0))
    .column("visited_on", "The day of the home visit.", |(a, _)| a.visited_on)
    .column("starts_on", "The first day of its hours.", |(a, _)| a.starts_on)
    .column("service", "The service.", |(_, line)| line.service.to_string())
    .column("need_minutes", "The need of everyone who shares it.", |(_, line)| line.need_minutes)
    .column("individual_minutes", "The recipient's part of that.", |(_, line)| {
        line.individual_minutes
    })
    .column(
        "authorized_minutes",
        "What is left after other help, before the monthly caps.",
        |(_, line)| line.authorized_minutes,
    )
    .column("low_minutes", "The least of its guideline.", |(_, line)| {
        line.guideline.map(|it| it.low_minutes)
    })
    .column("high_minutes", "The most of its guideline.", |(_, line)| {
        line.guideline.map(|it| it.high_minutes)
    })
    .column("is_exception", "Whether the need is outside the guideline.", |(_, line)| {
        line.is_exception
    })
    .owned_by(|(a, _)| a.organization_id.0)
}

fn case_events() -> Table {
    table::<CaseEvent>("case_events", "One row per case event.")
        .column("case_event_id", "Its key.", |e| e.id.0)
        .column("person_id", "The recipient or provider whom it concerns.", |e| e.person_id.0)
        .column("kind", "What it is about.", |e| e.kind.to_string())
        .column("triggered_on", "The day of the thing that raised it.", |e| e.triggered_on)
        .column("owner_role", "The role that works it.", |e| e.owner_role.clone())
        .column("worker_id", "Who carries the person's case.", |e| e.worker_id.map(|id| id.0))
        .column("due_on", "When it should be dealt with.", |e| e.due_on)
        .column("is_closed", "Whether it has been.", |e| e.closed_at.is_some())
        .owned_by(|e| e.organization_id.0)
}
