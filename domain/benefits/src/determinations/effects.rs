//! All that accepting a determination does, in one transaction.

use almoner_casework::actions::{Action, Trigger};
use almoner_casework::applications::{
    self, Application, ApplicationStatus, ApplicationType, AppliedProgram,
};
use almoner_casework::journal::{self, JournalEvent};

use super::{
    AidReason, Decision, Determination, DeterminationStatus as Status, Findings, HouseholdFile,
    Request, RunReason, notices, review_soon,
};
use crate::calfresh::policy::CALFRESH_CERTIFICATION_MONTHS;
use crate::facts::Allotment;
use crate::issuances::policy::AID_CODE;
use crate::issuances::{self, IssuanceKind, IssuanceStatus};
use crate::prelude::*;
use crate::programs::standing::{self, Extent};
use crate::programs::{BenefitProgram, ProgramApplication, ProgramStanding};
use crate::{abawd, recovery};

/// The case is locked, and the determination has just been checked against the file.
pub(super) fn carry_out<'a>(
    tx: &'a Tx,
    file: &'a HouseholdFile,
    before: &'a Determination,
    mut it: Determination,
) -> BoxFuture<'a, Result<Determination>> {
    Box::pin(async move {
        (it.status, it.accepted_on) = (Status::Accepted, Some(file.county.today));
        let (month, mut program) = (it.month, file.program.clone());
        if it.kind != IssuanceKind::DisasterSupplement {
            write_statuses(tx, file, month, &it.decision, it.is_correction).await?;
            if !it.is_correction {
                take_effect(tx, file, &it, &mut program).await?;
            }
            record_allotment(tx, file, month, it.computed.amount).await?;
            recovery::claim(tx, &it).await?;
            it.notice_id = notices::send(tx, file, &it).await?;
        }
        if it.program == Program::Cp {
            it.related_case_ids = Document(remind(tx, file, &it).await?);
        }
        tx.change("acceptDetermination", &file.program, program).await?;
        let it = tx.change("acceptDetermination", before, it).await?;
        issuances::authorize(tx, file, &it, month).await?;
        if it.kind == IssuanceKind::Regular {
            let now = HouseholdFile::locked(tx, it.case_id, it.benefit_program_id).await?;
            issuances::authorize_months(tx, &now).await?;
            review_soon(tx, &[], &[&[it.case_id], &it.related_case_ids[..]].concat()).await?;
        }
        let text = format!(
            "{} for {month}: {}, {} authorized",
            it.program.name(),
            it.decision.status,
            it.authorized
        );
        journal::record_event(
            tx,
            (&file.county, &file.case),
            JournalEvent::DeterminationAccepted,
            text,
            it.override_reason.clone(),
        )
        .await?;
        Ok(it)
    })
}

/// Whether a month is still pending though a later one has been approved, which it then leaves be.
fn is_approved_later(file: &HouseholdFile, month: Month) -> bool {
    let is_approval = |it: &Determination| {
        it.status == Status::Accepted && it.month > month && it.decision.status.is_open()
    };
    file.status(month) == Some(AidStatus::Pending) && file.determinations.iter().any(is_approval)
}

/// Whether a certified month before this one has yet to be authorized.
fn is_owed_before(file: &HouseholdFile, month: Month) -> bool {
    let Some(through) = file.program.authorized_through else { return false };
    (1..month.since(through)).map(|ahead| through.plus(ahead)).any(|earlier| {
        file.status(earlier) == Some(AidStatus::Active)
            && file.in_force(earlier).is_some()
            && file.program.certified_through.is_none_or(|last| earlier <= last)
    })
}

async fn write_statuses(
    tx: &Tx,
    file: &HouseholdFile,
    month: Month,
    decision: &Decision,
    is_correction: bool,
) -> Result<()> {
    let (program, listed, is_open) = (&file.program, file.listed(month), decision.status.is_open());
    let closure = if is_approved_later(file, month) { Extent::UntilNext } else { Extent::Onward };
    let extent = if is_correction {
        Extent::OneMonth
    } else if is_open {
        Extent::UntilNext
    } else {
        closure
    };
    let mut standing = ProgramStanding::new(tx, program, month, (decision.status, decision.reason));
    if decision.status == AidStatus::Active {
        standing.aid_code = Some(
            file.county
                .policy
                .entry(&AID_CODE, &program.program.to_string(), month.first_day())?
                .value,
        );
    }
    let results = listed.iter().zip(&decision.people).map(|(was, result)| ProgramPerson {
        status: result.status,
        role: result.role,
        status_reason: result.reason.map(|reason| reason.to_string()),
        starts_on: month.first_day(),
        ends_on: None,
        ..(*was).clone()
    });
    let (staying, leaving): (Vec<_>, Vec<_>) = results.partition(|it| it.status.is_open());
    standing::write(tx, vec![standing], extent).await?;
    standing::write(tx, staying.clone(), extent).await?;
    standing::write(tx, leaving, closure).await?;
    if program.program == Program::Dcf && is_open && !is_correction {
        let (next, ended) = (month.plus(1), AidReason::EndOfDisasterPeriod);
        standing::write(
            tx,
            vec![ProgramStanding::new(tx, program, next, (AidStatus::Discontinued, Some(ended)))],
            Extent::Onward,
        )
        .await?;
        let over = |it| ProgramPerson {
            status: AidStatus::Discontinued,
            status_reason: Some(ended.to_string()),
            starts_on: next.first_day(),
            ..it
        };
        standing::write(tx, staying.into_iter().map(over).collect(), Extent::Onward).await?;
    }
    Ok(())
}

/// Decides the application, and clears away what this takes the place of.
async fn take_effect(
    tx: &Tx,
    file: &HouseholdFile,
    it: &Determination,
    program: &mut BenefitProgram,
) -> Result<()> {
    let (month, is_open) = (it.month, it.decision.status.is_open());
    if !is_open && is_approved_later(file, month) {
        return Ok(());
    }
    let is_replaced = |later: Month| later == month || later > month && !is_open;
    for waiting in file.issuances.iter().filter(|old| {
        (old.kind, old.status) == (IssuanceKind::Regular, IssuanceStatus::Ready)
            && is_replaced(old.month)
    }) {
        issuances::cancel(tx, waiting, "A later determination took its place.").await?;
    }
    for later in file.determinations.iter().filter(|old| {
        old.status == Status::Accepted
            && old.month > month
            && is_replaced(old.month)
            && old.month > file.county.today.month()
    }) {
        tx.change(
            "supersedeDetermination",
            later,
            Determination { status: Status::Superseded, ..later.clone() },
        )
        .await?;
        record_allotment(tx, file, later.month, Cents::ZERO).await?;
    }
    let was_pending = file.status(month) == Some(AidStatus::Pending);
    program.closes_in = match it.program {
        _ if !is_open => Some(month),
        Program::Dcf => Some(month.plus(1)),
        _ => program.closes_in,
    };
    let has_gap =
        program.authorized_through < Some(month.plus(-1)) && file.in_force(month).is_none();
    if (was_pending || has_gap) && !is_owed_before(file, month) {
        program.authorized_through = Some(month);
    }
    let Some(application) = file.program.application_for(month).filter(|_| was_pending) else {
        return Ok(());
    };
    if it.program == Program::Cf && is_open {
        certify(tx, file, application, program).await?;
    }
    decide_application(tx, file, month, it.decision.reason).await
}

/// An application's first approval starts a certification, unless it restores one that still runs.
async fn certify(
    tx: &Tx,
    file: &HouseholdFile,
    application: &ProgramApplication,
    program: &mut BenefitProgram,
) -> Result<()> {
    let first = application.aid_begins_on.month();
    let was_approved = file.determinations.iter().any(|it| {
        it.status == Status::Accepted && it.month >= first && it.decision.status.is_open()
    });
    let is_afresh = read_optional::<Application>(tx.db(), application.application_id)
        .await?
        .is_some_and(|it| it.kind != ApplicationType::Restoration);
    if program.certified_through >= Some(first) && (was_approved || !is_afresh) {
        return Ok(());
    }
    for lapsed in file.issuances.iter().filter(|it| {
        (it.kind, it.status) == (IssuanceKind::Regular, IssuanceStatus::Ready)
            && it.month < first
            && program.certified_through.is_some_and(|last| last < it.month)
    }) {
        issuances::cancel(tx, lapsed, "Its month was never certified.").await?;
    }
    let months = file.county.policy.get(&CALFRESH_CERTIFICATION_MONTHS, first.first_day())?.value;
    program.certified_through = Some(first.plus(i32::from(months) - 1));
    Ok(())
}

async fn decide_application(
    tx: &Tx,
    file: &HouseholdFile,
    month: Month,
    reason: Option<AidReason>,
) -> Result<()> {
    let id = file.program.application_for(month).and_then(|it| it.application_id);
    let Some(application) = read_optional::<Application>(tx.db(), id).await? else { return Ok(()) };
    let status = match reason {
        None => ApplicationStatus::Approved,
        Some(reason) if reason.is_withdrawal() => ApplicationStatus::Withdrawn,
        Some(_) => ApplicationStatus::Denied,
    };
    let decided = AppliedProgram {
        program: file.program.program,
        status,
        decided_on: Some(file.county.today),
        reason: reason.map(|it| it.to_string()),
    };
    applications::settle(tx, &file.county, &application, &[decided]).await.map(drop)
}

/// A month's CalFresh sets its workfare hours. What another system paid stays on record as it is.
pub(crate) async fn record_allotment(
    tx: &Tx,
    file: &HouseholdFile,
    month: Month,
    amount: Cents,
) -> Result<()> {
    let case = &file.case;
    if file.program.program != Program::Cf {
        return Ok(());
    }
    if file.program.paid_through < Some(month) {
        let allotment = Allotment {
            id: Default::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: case.person_id,
            month,
            amount,
            recorded_at: tx.now(),
            superseded_at: None,
        };
        standing::write(tx, vec![allotment], Extent::UntilNext).await?;
    }
    Box::pin(abawd::redetermine(tx, abawd::Affected { people: Vec::new(), cases: vec![case.id] }))
        .await
}

/// The partner's CAPI case and either's CalFresh cases are to be run too, even if they ran today.
async fn remind(tx: &Tx, file: &HouseholdFile, it: &Determination) -> Result<Vec<CaseId>> {
    let partner =
        file.partner(it.person_id, it.month).or(file.partner(it.person_id, it.month.plus(-1)));
    let theirs = [it.person_id].into_iter().chain(partner).flat_map(|id| file.programs.of(id));
    let related = theirs.filter(|on| {
        on.role == AidRole::Mem
            && on.status.is_open()
            && on.days().last >= it.month.first_day()
            && (on.program == Program::Cf || on.program == Program::Cp && on.case_id != it.case_id)
    });
    let related = Document::set(related.map(|on| (on.case_id, on.program)).collect()).0;
    for (id, program) in &related {
        let case: Case = read(tx.db(), *id).await?;
        let county = County::of(tx, case.county_id).await?;
        let trigger = Trigger {
            occurrence: format!("{} {program}", id.0),
            ..Trigger::new(Action::RelatedCaseToRun, &county, it.id, Some(&case))
        };
        trigger.about([*program]).with("month", it.month).fire(tx).await?;
    }
    Ok(Document::set(related.into_iter().map(|(id, _)| id).collect()).0)
}

/// Denies Disaster CalFresh that is still pending after its processing period, with no notice.
pub(crate) async fn close_late(tx: &Tx, file: &HouseholdFile) -> Result<()> {
    let Some(application) = file.program.applications.last() else { return Ok(()) };
    let (month, reason) = (application.aid_begins_on.month(), AidReason::EndOfDisasterPeriod);
    let is_over = file.disasters.iter().any(|it| {
        Some(it.id) == application.disaster_id && it.processing_ends_on < file.county.today
    });
    if !is_over || file.status(month) != Some(AidStatus::Pending) {
        return Ok(());
    }
    let mut found = Findings::begin(file, &Request::of(month, RunReason::Regular))?;
    found.fail(reason);
    write_statuses(tx, file, month, &found.finish(file, month, false).decision, false).await?;
    decide_application(tx, file, month, Some(reason)).await?;
    tx.change(
        "denyLateApplication",
        &file.program,
        BenefitProgram { closes_in: Some(month), ..file.program.clone() },
    )
    .await
    .map(drop)
}
