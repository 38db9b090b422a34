//! Determining months again, unasked, and proposing what differs.

use almoner_casework::actions::{Action, Trigger};
use almoner_core::jobs::{self, Running, Task};
use almoner_registry::cases::program_person;

use super::rerun::RerunOutcome as Outcome;
use super::{
    Decision, Determination, DeterminationId, DeterminationStatus as Status, HouseholdFile,
    Request, RunReason, accepting, effects, notices, running,
};
use crate::facts::{Partnership, partnership};
use crate::issuances::IssuanceKind;
use crate::issuances::policy::REVIEW_DAY;
use crate::prelude::*;
use crate::programs::{BenefitProgram, BenefitProgramId, applying, benefit_program};

/// It proposes only what differs, so it is safe to run again.
#[derive(Serialize, Deserialize)]
pub struct ReviewDeterminations(Vec<(CaseId, BenefitProgramId)>);

impl Task for ReviewDeterminations {
    const KIND: &str = "review_determinations";
}

/// Queues a review of the programs that some people or their partners have been in, and of those on some cases.
pub(crate) async fn review_soon(tx: &Tx, people: &[PersonId], cases: &[CaseId]) -> Result<()> {
    let (db, mut people) = (tx.db(), people.to_vec());
    let couples = [
        db.matching(unscoped::<Partnership>(), partnership::Column::PersonId, &people).await?,
        db.matching(unscoped::<Partnership>(), partnership::Column::PartnerId, &people).await?,
    ];
    people.extend(couples.iter().flatten().flat_map(|it| [it.person_id, it.partner_id]));
    let theirs = db
        .matching(
            current::<ProgramPerson>(),
            program_person::Column::PersonId,
            &Document::set(people),
        )
        .await?;
    let cases =
        Document::set(theirs.iter().map(|it| it.case_id).chain(cases.iter().copied()).collect());
    let ongoing =
        unscoped::<BenefitProgram>().filter(benefit_program::Column::Program.ne(Program::Dcf));
    let programs = db.matching(ongoing, benefit_program::Column::CaseId, &cases).await?;
    if programs.is_empty() {
        return Ok(());
    }
    jobs::enqueue(
        tx,
        &ReviewDeterminations(programs.iter().map(|it| (it.case_id, it.id)).collect()),
    )
    .await
    .map(drop)
}

impl ReviewDeterminations {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        job.progress.start(self.0.len());
        for (case, program) in self.0 {
            // It reaches other counties' cases, and is nobody's own run.
            let tx = job.app.begin(&Actor::system("review")).await?;
            let file = HouseholdFile::locked(&tx, case, program).await?;
            applying::screen(&tx, &file).await?;
            let first = file
                .determinations
                .iter()
                .filter(|it| it.status == Status::Accepted)
                .map(|it| it.month)
                .min();
            if let Some(first) = first {
                propose_from(&tx, &file, first).await?;
            }
            tx.commit().await?;
            job.progress.advance(1);
        }
        Ok(None)
    }
}

/// Reviews each month through the next, and then the first that a cut could start in if it is too late for the next.
async fn propose_from(tx: &Tx, file: &HouseholdFile, first: Month) -> Result<()> {
    let (next, mut proposed) = (file.county.today.month().plus(1), None);
    let last = file
        .determinations
        .iter()
        .filter(|it| it.status == Status::Accepted)
        .map(|it| it.month)
        .max()
        .map_or(next, |last| last.max(next));
    let (mut month, earliest_cut) = (first, notices::earliest_cut(file)?);
    let mut is_late = false;
    while month <= last || is_late && month <= earliest_cut {
        match compare(tx, file, month).await? {
            Ok(new) if notices::require_timely(file, &new).is_err() => is_late = true,
            Ok(new) => proposed = proposed.or(propose(tx, file, new).await?),
            Err(_) => {}
        }
        month = month.plus(1);
    }
    tell(tx, file, proposed).await
}

pub(crate) fn is_review_due(county: &County) -> Result<bool> {
    Ok(county.today.day() >= county.rule(&REVIEW_DAY, county.today)?.value.into())
}

/// Once a month. A rise that comes from the rules alone is accepted.
pub(crate) async fn review_coming_month(tx: &Tx, file: &HouseholdFile) -> Result<()> {
    let next = file.county.today.month().plus(1);
    let (outcome, _) = rerun(tx, file, next).await?;
    // A month whose figures are not loaded yet is tried again tomorrow.
    if outcome == Outcome::CannotRun {
        return Ok(());
    }
    let program: BenefitProgram = read(tx.db(), file.program.id).await?;
    tx.save(&BenefitProgram { reviewed_through: Some(next), ..program }).await
}

pub(super) async fn rerun(
    tx: &Tx,
    file: &HouseholdFile,
    month: Month,
) -> Result<(Outcome, Option<DeterminationId>)> {
    let new = match compare(tx, file, month).await? {
        Ok(new) => new,
        Err(outcome) => return Ok((outcome, None)),
    };
    let is_rise = new.run_reason == RunReason::CostOfLiving
        && !new.is_correction
        && new.status == Status::NotAccepted
        && !notices::is_cut(file, &new);
    if is_rise && !accepting::needs_approval(file, &new)? {
        let new = running::save(tx, file, new).await?;
        return Ok((
            Outcome::Accepted,
            Some(effects::carry_out(tx, file, &new, new.clone()).await?.id),
        ));
    }
    let outcome = if new.run_reason == RunReason::CostOfLiving {
        Outcome::NeedsWorker
    } else {
        Outcome::FactsChanged
    };
    let timely = match notices::require_timely(file, &new) {
        Ok(()) => Some(new),
        Err(_) => compare(tx, file, notices::earliest_cut(file)?).await?.ok(),
    };
    let proposed = match timely {
        Some(new) => propose(tx, file, new).await?,
        None => None,
    };
    let id = proposed.as_ref().map(Record::id);
    tell(tx, file, proposed).await.map(|()| (outcome, id))
}

/// A new determination of a month, if it differs from the one in force. Otherwise why there is none.
async fn compare(
    tx: &Tx,
    file: &HouseholdFile,
    month: Month,
) -> Result<Result<Determination, Outcome>> {
    let is_paid = matches!(file.status(month), Some(AidStatus::Active | AidStatus::Ineligible))
        && file.program.certified_through.is_none_or(|last| month <= last);
    let Some(old) = file.in_force(month).filter(|_| is_paid) else {
        return Ok(Err(Outcome::NotActive));
    };
    let waiting = || {
        file.determinations
            .iter()
            .filter(|it| it.is_waiting() && (it.month, it.kind) == (month, IssuanceKind::Regular))
    };
    if old.request.manual_amount.is_some() || !old.request.closings.is_empty() && old.is_correction
    {
        return Ok(Err(Outcome::EnteredByHand));
    }
    if waiting()
        .any(|it| it.run_reason == RunReason::Regular || it.status == Status::PendingAuthorization)
    {
        return Ok(Err(Outcome::WorkPending));
    }
    let Some(mut new) = Problems::default().keep(running::draft(
        tx,
        file,
        Request::of(month, RunReason::FactChange),
    ))?
    else {
        return Ok(Err(Outcome::CannotRun));
    };
    let members = |it: &Decision| it.members().collect::<Vec<_>>();
    let computed =
        if old.month == month { old.computed.amount } else { old.computed.ongoing_amount };
    let is_as = |(amount, other): (Cents, &Decision)| {
        amount == new.computed.amount && members(other) == members(&new.computed)
    };
    if is_as((computed, &old.computed))
        || is_as((old.amount_for(month), &old.decision))
        || new.status == Status::ReadOnly
    {
        for outdated in waiting() {
            tx.change(
                "supersedeDetermination",
                outdated,
                Determination { status: Status::Superseded, ..outdated.clone() },
            )
            .await?;
        }
        return Ok(Err(Outcome::Unchanged));
    }
    if old.override_reason.is_none()
        && new.explanation.inputs == old.explanation.inputs
        && members(&new.computed) == members(&old.computed)
    {
        (new.run_reason, new.request.reason) = (RunReason::CostOfLiving, RunReason::CostOfLiving);
    }
    Ok(Ok(new))
}

/// Stores it, unless the same is waiting or has been rejected.
async fn propose(
    tx: &Tx,
    file: &HouseholdFile,
    new: Determination,
) -> Result<Option<Determination>> {
    let is_same = |old: &Determination| {
        let is_current = old.status == new.status
            && (&old.explanation, old.previous) == (&new.explanation, new.previous);
        (old.month, old.kind, &old.computed) == (new.month, new.kind, &new.computed)
            && (is_current || old.status == Status::Rejected)
    };
    if file.determinations.iter().any(is_same) {
        return Ok(None);
    }
    running::save(tx, file, new).await.map(Some)
}

async fn tell(tx: &Tx, file: &HouseholdFile, proposed: Option<Determination>) -> Result<()> {
    let was_told = file.determinations.iter().any(|it| {
        it.is_waiting()
            && it.run_reason != RunReason::Regular
            && it.run_at.date_in(file.county.zone) == file.county.today
    });
    let Some(first) = proposed.filter(|_| !was_told) else { return Ok(()) };
    Trigger::new(Action::DeterminationProposed, &file.county, first.id, Some(&file.case))
        .about([first.program])
        .with("month", first.month)
        .fire(tx)
        .await
        .map(drop)
}
