use almoner_core::calendar::Calendar;
use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;
use almoner_registry::events::{self, CaseEvent, CaseEventKind};

use super::ladder::{self, Effect, TOP, Upheld};
use super::violation::{Column, ViolationStep};
use super::{Violation, ViolationId, ViolationStatus as Status, notices};
use crate::policy::VIOLATION_DAYS;
use crate::providers::{Provider, ProviderId, ProviderStatus, ProviderTerms};
use crate::records::{read, refuse_own};
use crate::timesheets::Timesheet;

/// The decision on a violation that is pending or disputed.
#[derive(Clone, Debug, InputObject)]
pub struct DecideViolationInput {
    /// The violation.
    pub violation_id: ViolationId,
    /// False dismisses or overturns it.
    pub is_upheld: bool,
    /// Why. The provider sees it.
    pub reason: String,
}

/// A provider's dispute. At levels 3 and 4 a second one goes to the state.
#[derive(Clone, Debug, InputObject)]
pub struct DisputeViolationInput {
    /// The violation.
    pub violation_id: ViolationId,
    /// Their grounds.
    pub reason: String,
}

/// The training that removes a provider's first level 2 violation.
#[derive(Clone, Debug, InputObject)]
pub struct RecordViolationTrainingInput {
    /// The violation.
    pub violation_id: ViolationId,
    /// When they finished it.
    pub trained_on: Date,
}

/// Opens a violation for each accepted sheet with a trigger, unless its month has one.
pub(crate) async fn open(tx: &Tx, sheets: &[Timesheet]) -> Result<()> {
    for sheet in
        sheets.iter().filter(|sheet| sheet.is_accepted() && !sheet.violation_triggers.is_empty())
    {
        let month = sheet.period.month();
        let known = unscoped::<Violation>()
            .filter(Column::ProviderId.eq(sheet.provider_id))
            .filter(Column::Month.eq(month));
        if let Some(before) = known.one(tx.db()).await? {
            let mut after = before.clone();
            after.triggers.retain(|old| {
                !sheet
                    .violation_triggers
                    .iter()
                    .any(|new| (new.kind, new.week_of) == (old.kind, old.week_of))
            });
            after.triggers.extend(sheet.violation_triggers.iter().cloned());
            tx.change("addViolationTriggers", &before, after).await?;
            continue;
        }
        let (policy, today) = (tx.policy().await?, tx.today());
        let review_by = Calendar::State.days_after(
            policy,
            today,
            policy.entry(&VIOLATION_DAYS, "REVIEW", today)?.value,
        )?;
        let new = Violation {
            id: tx.next_id::<Violation>().await?,
            organization_id: sheet.organization_id,
            provider_id: sheet.provider_id,
            case_id: sheet.case_id,
            month,
            triggers: sheet.violation_triggers.clone(),
            status: Status::Pending,
            review_by,
            upheld_on: None,
            level: None,
            dispute_by: None,
            train_by: None,
            trained_on: None,
            suspended_from: None,
            suspended_to: None,
            disputes: 0,
            history: Document::default(),
        };
        tx.put("openViolation", None, new).await?;
        let note = format!("Review the violation for {month} by {review_by}.");
        events::raise(
            tx,
            vec![CaseEvent::new(
                CaseEventKind::ViolationOpened,
                sheet.organization_id,
                sheet.provider_id.person(),
                today,
                note,
            )],
        )
        .await?;
    }
    Ok(())
}

async fn locked(tx: &Tx, scope: &Scope, id: ViolationId, from: &[Status]) -> Result<Violation> {
    let seen: Violation = scope.get(tx.db(), id, "violationId").await?;
    tx.lock::<Provider>(&[seen.provider_id]).await?;
    let violation: Violation = read(tx.db(), id).await?;
    match from.contains(&violation.status) {
        true => Ok(violation),
        false => Err(refuse(
            ErrorCode::InvalidTransition,
            "violationId",
            format!("the violation is {}, so this cannot be done now", violation.status),
        )),
    }
}

async fn step(
    tx: &Tx,
    action: &'static str,
    before: &Violation,
    mut after: Violation,
    reason: &str,
) -> Result<Violation> {
    let mut problems = Problems::default();
    after.history.0.push(ViolationStep {
        status: after.status,
        at: tx.now(),
        by: tx.actor().name().to_owned(),
        reason: problems.note("reason", reason),
    });
    problems.finish()?;
    tx.change(action, before, after).await?;
    recount(tx, before.provider_id).await?;
    read(tx.db(), before.id).await
}

pub async fn decide(tx: &Tx, input: DecideViolationInput) -> Result<Violation> {
    let scope = tx.may(Permission::ReviewTimesheets)?;
    let before =
        locked(tx, scope, input.violation_id, &[Status::Pending, Status::Disputed]).await?;
    refuse_own(tx, before.provider_id.person(), "violationId")?;
    if before.disputes > 1 {
        tx.actor().may_statewide(Permission::ReviewTimesheets)?;
    }
    let (today, is_new) = (tx.today(), before.status == Status::Pending);
    let days = tx.policy().await?.entry(&VIOLATION_DAYS, "DISPUTE", today)?.value;
    let may_dispute = is_new || (before.disputes == 1 && before.level > Some(2));
    let after = match input.is_upheld {
        true => Violation {
            status: Status::Upheld,
            upheld_on: before.upheld_on.or(Some(today)),
            dispute_by: may_dispute.then(|| today.plus_days(days.into())),
            ..before.clone()
        },
        false => Violation {
            status: if is_new { Status::Dismissed } else { Status::Overturned },
            dispute_by: None,
            ..before.clone()
        },
    };
    let after = step(tx, "decideViolation", &before, after, &input.reason).await?;
    if is_new && input.is_upheld {
        notices::send(tx, &after).await?;
    }
    Ok(after)
}

pub async fn dispute(tx: &Tx, input: DisputeViolationInput) -> Result<Violation> {
    let scope =
        tx.may(Permission::ReviewTimesheets).or_else(|_| tx.may(Permission::SignTimesheets))?;
    let before = locked(tx, scope, input.violation_id, &[Status::Upheld]).await?;
    if before.dispute_by < Some(tx.today()) {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "violationId",
            "the time to dispute it has passed, or its last review is over",
        ));
    }
    let after =
        Violation { status: Status::Disputed, disputes: before.disputes + 1, ..before.clone() };
    step(tx, "disputeViolation", &before, after, &input.reason).await
}

pub async fn record_training(tx: &Tx, input: RecordViolationTrainingInput) -> Result<Violation> {
    let before = locked(
        tx,
        tx.may(Permission::ReviewTimesheets)?,
        input.violation_id,
        &[Status::Upheld, Status::Disputed],
    )
    .await?;
    refuse_own(tx, before.provider_id.person(), "violationId")?;
    let Some((first, last)) = before.upheld_on.zip(before.train_by) else {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "violationId",
            "training removes only a provider's first violation at level 2",
        ));
    };
    if !(first..=last.min(tx.today())).contains(&input.trained_on) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "trainedOn",
            format!("it counts only if it was finished from {first} to {last}"),
        ));
    }
    let after = Violation {
        status: Status::RemovedByTraining,
        trained_on: Some(input.trained_on),
        ..before.clone()
    };
    step(tx, "recordViolationTraining", &before, after, "The training was finished.").await
}

async fn history(db: &Connection, provider: ProviderId) -> Result<Vec<Violation>> {
    let mut all = unscoped::<Violation>().filter(Column::ProviderId.eq(provider)).all(db).await?;
    all.sort_by_key(|violation| (violation.upheld_on, violation.month));
    Ok(all)
}

fn upheld(violation: &Violation) -> Option<Upheld> {
    let on = violation.upheld_on.filter(|_| violation.status != Status::Overturned)?;
    Some(Upheld { month: violation.month, on, trained_on: violation.trained_on })
}

/// Removing one violation lowers every later one, and may lift a suspension.
async fn recount(tx: &Tx, provider: ProviderId) -> Result<()> {
    let all = history(tx.db(), provider).await?;
    let mut rungs =
        ladder::climb(tx.policy().await?, &all.iter().filter_map(upheld).collect::<Vec<_>>())?
            .into_iter();
    for before in all {
        let rung = upheld(&before).and_then(|_| rungs.next()).filter(|rung| {
            rung.effect == Effect::Counted && before.status != Status::RemovedByTraining
        });
        let suspension = rung.and_then(|rung| rung.suspension);
        let after = Violation {
            level: rung.map(|rung| rung.level),
            train_by: rung.and_then(|rung| rung.train_by),
            suspended_from: suspension.map(|days| days.first),
            suspended_to: suspension.map(|days| days.last),
            ..before.clone()
        };
        let disenrolled = |it: &Violation| it.suspended_to.filter(|_| it.level == Some(TOP));
        match (disenrolled(&before), disenrolled(&after)) {
            (None, Some(last)) => {
                set_status(tx, provider, last, ProviderStatus::Ineligible).await?
            }
            (Some(last), None) => set_status(tx, provider, last, ProviderStatus::Eligible).await?,
            _ => {}
        }
        tx.change("recountViolation", &before, after).await?;
    }
    Ok(())
}

/// After the fourth's suspension, a provider must enroll again.
async fn set_status(tx: &Tx, id: ProviderId, after: Date, status: ProviderStatus) -> Result<()> {
    let (provider, mut terms) = (
        read::<Provider>(tx.db(), id).await?,
        Timelines::<ProviderTerms>::load(tx.db(), &[id]).await?,
    );
    terms.amend(
        tx,
        "changeProviderTerms",
        &provider,
        (id, Days::new(after.plus_days(1), None)),
        |terms| terms.status = status,
    );
    for exclusion in crate::providers::exclusion::of(tx.db(), &[id.person()]).await? {
        terms.amend(tx, "changeProviderTerms", &provider, (id, exclusion.days()), |terms| {
            terms.status = ProviderStatus::Ineligible
        });
    }
    terms.save(tx).await
}

/// A provider's level on a day, from 0 to 4.
pub async fn level_of(app: &App, actor: &Actor, id: ProviderId, day: Date) -> Result<i32> {
    actor.may(Permission::ReadTimesheets)?.get::<Provider>(app.db(), id, "providerId").await?;
    let upheld: Vec<_> = history(app.db(), id).await?.iter().filter_map(upheld).collect();
    Ok(ladder::level_on(&ladder::climb(&app.policy().await?, &upheld)?, day))
}
