//! Writing an assessment's hours, and keeping them right as the case changes.

use crate::interfaces::{NewsKind, outbox};
use almoner_casework::applications::ApplicationStatus;
use almoner_casework::notices::NoticeAction;
use futures::future::BoxFuture;

use super::decision::Effect;
use super::file::{during, on};
use super::prelude::*;
use super::rules::deadlines;
use super::{assessing, deciding, intake, notices};
use crate::assignments::shares;
use crate::authorizations::runs;

/// What changed a case's hours between assessments.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Cause {
    Eligibility,
    Provider,
    Order,
}

/// The first day on which a recipient is worse off, and the first on which they are better off.
struct Difference {
    worse_on: Option<Date>,
    better_on: Option<Date>,
}

impl Difference {
    fn between(file: &CaseFile, after: &[Authorization]) -> Self {
        let first = |holds: fn(&Authorization, &Authorization) -> bool| {
            let pairs = file.hours.iter().flat_map(|old| after.iter().map(move |new| (old, new)));
            let shared = pairs
                .filter(|(old, new)| holds(old, new))
                .filter_map(|(old, new)| old.days().overlap(new.days()));
            shared.map(|days| days.first).filter(|day| file.is_open_on(*day)).min()
        };
        Self {
            worse_on: first(|old, new| new.is_worse_than(old)),
            better_on: first(Authorization::is_worse_than),
        }
    }

    fn action(&self) -> NoticeAction {
        match (self.worse_on, self.better_on) {
            (Some(_), _) => NoticeAction::Reduction,
            (None, Some(_)) => NoticeAction::Increase,
            (None, None) => NoticeAction::Change,
        }
    }
}

/// The hours that a decision would give if it were approved today.
pub(super) fn plan(
    tx: &Tx,
    policy: &Policy,
    file: &CaseFile,
    assessment: &Assessment,
    decision: &CaseDecision,
) -> Result<Vec<Authorization>> {
    let (allowed, starts_on) = (assessing::kinds(file, tx.today())?, assessment.starts_on);
    if !allowed.contains(&assessment.kind) {
        return Err(wrong_status("caseId", file.status(tx.today()), "given this assessment"));
    }
    if decision.kind == DecisionKind::Reassessment && !file.is_open_on(starts_on) {
        return Err(refuse(
            ErrorCode::BeforeEligibility,
            "startsOn",
            format!("the case is not open on {starts_on}; start on a day when it is"),
        ));
    }
    let hours = file.proposed(policy, assessment, tx.now())?;
    if let Some(day) = Difference::between(file, &hours).worse_on {
        deciding::require_notice(policy, tx.today(), (day, "startsOn"), decision.reason)?;
    }
    Ok(hours)
}

pub(super) async fn approve(
    tx: &Tx,
    file: &CaseFile,
    assessment: Assessment,
    decision: &mut CaseDecision,
) -> Result<()> {
    let (policy, starts_on) = (tx.policy().await?, assessment.starts_on);
    let hours = plan(tx, policy, file, &assessment, decision)?;
    let difference = Difference::between(file, &hours);
    if let Some(last) = &file.assessment {
        last.move_to(tx, "supersedeAssessment", AssessmentStatus::Superseded).await?;
    }
    let approved = Assessment {
        status: AssessmentStatus::Approved,
        version: assessment.version + 1,
        ..assessment.clone()
    };
    let approved = tx
        .change("approveAssessment", &assessment, assessing::refigured(tx, policy, file, approved)?)
        .await?;
    if approved.kind == AssessmentKind::Initial {
        super::closing::set_status(
            tx,
            &file.case,
            "approveAssessment",
            (ProgramStatus::Eligible, None),
            starts_on,
        )
        .await?;
        intake::conclude(tx, file, ApplicationStatus::Approved, None).await?;
        Box::pin(outbox::tell(tx, &file.case, NewsKind::Approved, starts_on, None)).await?;
    }
    write(tx, &file.case, "approveAssessment", hours.clone()).await?;
    events::raise(tx, changes_in_help(file, &approved)).await?;

    let action = if decision.kind == DecisionKind::Authorization {
        NoticeAction::Approval
    } else {
        difference.action()
    };
    (decision.effective_on, decision.is_adverse) =
        (difference.worse_on.unwrap_or(starts_on), difference.worse_on.is_some());
    decision.effect = Document(Effect {
        hours_before: during(&file.hours, Days::new(starts_on, None), tx.now()),
        hours_after: hours,
        ..Effect::default()
    });
    notices::of_hours(tx, file, decision, action, "ASSESSMENT").await
}

fn changes_in_help(file: &CaseFile, new: &Assessment) -> Vec<CaseEvent> {
    let old = file.assessment.as_ref().map(|old| old.needs.0.clone()).unwrap_or_default();
    let lost_help = old.lines.iter().any(|was| {
        new.needs
            .line(was.service)
            .is_some_and(|line| line.voluntary_minutes < was.voluntary_minutes)
    });
    let changes = [
        (
            lost_help,
            CaseEventKind::VoluntaryHelpCancelled,
            "Unpaid help has stopped. Check that a provider covers it.",
        ),
        (
            new.needs.homemaker_minutes > old.homemaker_minutes,
            CaseEventKind::HomemakerRequested,
            "Arrange a county homemaker.",
        ),
    ];
    changes
        .into_iter()
        .filter(|(holds, ..)| *holds)
        .map(|(_, kind, note)| file.event(kind, new.starts_on, note))
        .collect()
}

/// Puts hours in place of those on their days, and scales the providers' shares to them.
pub(super) async fn write(
    tx: &Tx,
    case: &Case,
    action: &'static str,
    segments: Vec<Authorization>,
) -> Result<()> {
    let mut hours = Timelines::<Authorization>::load(tx.db(), &[case.id]).await?;
    let before = hours.of(case.id).to_vec();
    for segment in segments {
        hours.put(tx, action, case, segment);
    }
    hours.save(tx).await?;
    shares::rescale(tx, case, &before).await
}

/// Works a locked case's hours out again. A rise takes effect at once, and a cut after timely notice.
pub(super) fn refigure(
    tx: &Tx,
    case: CaseId,
    days: Days,
    cause: Cause,
) -> BoxFuture<'_, Result<()>> {
    Box::pin(async move {
        let (file, policy, now) =
            (CaseFile::load(tx.db(), case).await?, tx.policy().await?, tx.now());
        // Nobody chose this day, so it leaves time for the notice to be mailed.
        let noticed = Days::new(
            deadlines::earliest_adverse(policy, tx.today())?.month().plus(1).first_day(),
            None,
        );
        let before = during(&file.hours, days, now);
        let mut after = Vec::new();
        for old in &before {
            let Some(id) = old.assessment_id().filter(|_| !old.aid_pending) else {
                if cause == Cause::Eligibility {
                    after.extend(with_share_of_cost(&file, old, now));
                }
                continue;
            };
            let assessment = read::<Assessment>(tx.db(), id).await?;
            for run in runs(old.days(), [noticed]) {
                for mut new in file.segments(policy, &assessment, run, now)? {
                    if new.monthly_minutes < old.monthly_minutes && !noticed.contains(run.first) {
                        (new.monthly_minutes, new.basis) = (old.monthly_minutes, old.basis.clone());
                    }
                    if cause != Cause::Eligibility {
                        new.share_of_cost = old.share_of_cost;
                    }
                    extend(&mut after, new, now);
                }
            }
        }
        let difference = Difference::between(&file, &after);
        write(tx, &file.case, "refigureHours", after.clone()).await?;
        let Some(effective_on) = difference.worse_on.or(difference.better_on) else {
            return Ok(());
        };
        let mut decision = CaseDecision {
            id: tx.next_id::<CaseDecision>().await?,
            status: DecisionStatus::Approved,
            decided_on: Some(tx.today()),
            is_adverse: difference.worse_on.is_some(),
            effect: Document(Effect {
                hours_before: before,
                hours_after: after,
                ..Effect::default()
            }),
            ..CaseDecision::new(tx, &file.case, DecisionKind::Recalculation, effective_on)
        };
        notices::of_hours(tx, &file, &mut decision, difference.action(), &cause.to_string())
            .await?;
        add(tx, "refigureHours", decision).await.map(drop)
    })
}

/// Adds the next days' hours, as part of the last segment if nothing differs.
pub(super) fn extend(segments: &mut Vec<Authorization>, next: Authorization, now: Instant) {
    match segments.last_mut() {
        Some(last)
            if last.days().last.plus_days(1) == next.starts_on
                && last.restated(next.days(), next.id, now) == next =>
        {
            last.ends_on = next.ends_on
        }
        _ => segments.push(next),
    }
}

/// Only the share of cost follows where another system decided the hours, or a hearing has frozen them.
fn with_share_of_cost(file: &CaseFile, old: &Authorization, now: Instant) -> Vec<Authorization> {
    let restated = |run: Days| {
        let found = on(&file.eligibility, run.first)?;
        Some(Authorization {
            share_of_cost: found.share_of_cost().applied,
            pays_county: found.pays_county,
            ..old.restated(run, old.id, now)
        })
    };
    runs(old.days(), file.eligibility.iter().map(Span::days))
        .into_iter()
        .filter_map(restated)
        .collect()
}
