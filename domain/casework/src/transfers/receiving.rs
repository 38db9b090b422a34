//! The receiving county's part: giving a transfer a case, and deciding it.

use almoner_registry::cases::{case, open_transferred};
use almoner_registry::people::{TieKind, tie};

use super::side::Move;
use super::*;
use crate::actions::Action;
use crate::applications::{
    self, Application, ApplicationId, ApplicationStatus, ApplicationType, AppliedProgram, Channel,
};
use crate::cases::{CaseDetails, Confidentiality};
use crate::messages::{Message, MessageChannel, MessageReason};
use crate::tasks::{self, TaskStatus};

/// The case for a transfer that has come in. The family does not apply again.
#[derive(Clone, Debug, InputObject)]
pub struct ReviewTransferInput {
    /// The transfer.
    pub transfer_id: TransferId,
    /// A case of yours that is the same person's. By default their latest, or else a new one.
    pub case_id: Option<CaseId>,
    /// The office for a new case. By default yours, or else the nearest.
    pub office_id: Option<OrganizationId>,
    /// A new case's number. A free one is chosen by default.
    pub case_number: Option<String>,
    /// An application that they have made in person, which becomes the transfer's.
    pub application_id: Option<ApplicationId>,
    /// Who gets the programs. By default you, or else whoever had the Clearance task.
    pub worker_id: Option<WorkerId>,
    /// When it was received. Today by default.
    pub received_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// The decision on every program that can move.
#[derive(Clone, Debug, InputObject)]
pub struct DisposeTransferInput {
    /// The transfer.
    pub transfer_id: TransferId,
    /// Each program's.
    pub programs: Vec<Disposition>,
}

/// The decision on one program.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "DispositionInput")]
pub struct Disposition {
    /// The program.
    pub program: Program,
    /// What is decided.
    pub outcome: TransferOutcome,
    /// For an approval, its first day here: the day after `sendingEnds`.
    pub starts_on: Option<Date>,
    /// For a denial, why.
    pub reason: Option<String>,
}

pub async fn review(tx: &Tx, input: ReviewTransferInput) -> Result<Transfer> {
    let (mut step, mut problems) = (
        Move::named(tx, input.transfer_id, &[TransferStatus::Sent], "taken up").await?,
        Problems::default(),
    );
    step.deciding_side(&[TransferSide::Receiving])?;
    let county = step.receiving.county.clone();
    let received_on = day_so_far(&mut problems, "receivedOn", input.received_on, county.today);
    if Some(received_on) < step.transfer.sent_on {
        problems.invalid("receivedOn", "it had not been sent by then; give a later day");
    }
    problems.finish()?;

    let case = case_for(&step, &input).await?;
    let kind = if case.kind == CaseKind::HomeCare { TieKind::Recipient } else { TieKind::Client };
    tie::add(
        tx,
        step.transfer.people.iter().map(|it| (it.person_id, case.organization_id, kind)).collect(),
    )
    .await?;
    protect(&step, &case).await?;
    let application = application_for(&step, &case, input.application_id, received_on).await?;
    let worker =
        applications::cleared_by(tx, &county, step.transfer.id.reference(), input.worker_id)
            .await?;
    applications::take_in(tx, &county, &case, &application, worker).await?;
    let complete_by = received_on.plus_days(dates::limit(&county, "COMPLETE")?.into());
    step.transfer = Transfer {
        status: TransferStatus::InReview,
        receiving_office_id: case.organization_id,
        receiving_case_id: Some(case.id),
        receiving_case_number: Some(case.number.clone()),
        application_id: Some(application.id),
        received_on: Some(received_on),
        complete_by: Some(complete_by).filter(|_| !step.transfer.is_ihss()),
        ..step.transfer
    };
    step.receiving.case = Some(case);
    step.finish("reviewTransfer", "Transfer received".into()).await
}

async fn case_for(step: &Move<'_>, input: &ReviewTransferInput) -> Result<Case> {
    let (tx, county, from) = (step.tx, &step.receiving.county, step.sending_case()?);
    let earlier = unscoped::<Case>()
        .filter(case::Column::PersonId.eq(from.person_id))
        .filter(case::Column::CountyId.eq(county.id))
        .filter(case::Column::Kind.eq(from.kind));
    let earlier = earlier.order_by_desc(case::Column::Id).one(tx.db()).await?;
    // Nobody has two IHSS cases in a county.
    let earlier =
        earlier.filter(|_| input.case_number.is_none() || from.kind == CaseKind::HomeCare);
    if let Some(id) = input.case_id.or(earlier.map(|case| case.id)) {
        let case = work_case(tx, id).await?;
        let is_theirs =
            (case.county_id, case.kind, case.person_id) == (county.id, from.kind, from.person_id);
        return is_theirs.then_some(case).ok_or_else(|| {
            not_found("caseId", "case of this person, of this kind, in your county")
        });
    }
    let own = own_position(tx, county.id).await?.map(|worker| worker.organization_id);
    let office = county
        .place(
            tx.db(),
            input.office_id.or(own).unwrap_or(step.transfer.receiving_office_id),
            "officeId",
        )
        .await?;
    if !tx.may(Permission::EditCasework)?.covers(office.id) {
        return Err(not_found("officeId", "office"));
    }
    open_transferred(tx, from, (county.id, office.id), input.case_number.as_deref()).await
}

/// Texts and emails stay stopped in the new county, which is told why only with consent.
async fn protect(step: &Move<'_>, case: &Case) -> Result<()> {
    let (theirs, ours) = (
        CaseDetails::of(step.tx.db(), step.sending_case()?).await?,
        CaseDetails::of(step.tx.db(), case).await?,
    );
    let is_told = step.transfer.is_abuse_information_released;
    let withheld = (theirs.is_protected() && !is_told).then_some(Confidentiality::Other);
    let after = CaseDetails {
        has_domestic_violence: ours.has_domestic_violence || is_told,
        confidentiality: ours.confidentiality.or(withheld),
        ..ours.clone()
    };
    if after != ours {
        ours.replace(step.tx, after).await?;
    }
    Ok(())
}

async fn application_for(
    step: &Move<'_>,
    case: &Case,
    walk_in: Option<ApplicationId>,
    received_on: Date,
) -> Result<Application> {
    let (tx, county) = (step.tx, &step.receiving.county);
    let Some(id) = walk_in else {
        let new = Application {
            id: tx.next_id::<Application>().await?,
            organization_id: case.organization_id,
            county_id: county.id,
            person_id: case.person_id,
            case_id: Some(case.id),
            programs: Document(
                step.transfer.moving().into_iter().map(AppliedProgram::pending).collect(),
            ),
            kind: ApplicationType::Ict,
            type_reason: None,
            channel: Channel::OtherCounty,
            applied_on: received_on,
            entered_on: county.today,
        };
        return add(tx, "recordApplication", new).await;
    };
    let before: Application =
        tx.edit(tx.may(Permission::EditCasework)?, id, "applicationId").await?;
    let is_theirs = before.county_id == county.id
        && step.transfer.people.iter().any(|it| it.person_id == before.person_id);
    if !is_theirs
        || before.case_id.is_some_and(|id| id != case.id)
        || before.pending().len() < before.programs.len()
    {
        return Err(not_found(
            "applicationId",
            "undecided application of this family that has no other case",
        ));
    }
    let programs = Document::set([before.pending(), step.transfer.moving()].concat())
        .0
        .into_iter()
        .map(AppliedProgram::pending)
        .collect();
    tasks::close_for(
        tx,
        county,
        (id.reference(), TaskCategory::Clearance),
        TaskStatus::Completed,
        "It is a transfer.",
    )
    .await?;
    let after = Application {
        case_id: Some(case.id),
        kind: ApplicationType::Ict,
        programs: Document(programs),
        ..before.clone()
    };
    tx.change("clearApplication", &before, after).await
}

pub async fn dispose(tx: &Tx, input: DisposeTransferInput) -> Result<Transfer> {
    let (mut step, mut problems) = (
        Move::named(tx, input.transfer_id, &[TransferStatus::InReview], "decided").await?,
        Problems::default(),
    );
    step.deciding_side(&[TransferSide::Receiving])?;
    let (moving, starts_on, today) =
        (step.transfer.moving(), step.transfer.receiving_starts, step.receiving.county.today);
    if input.programs.len() != moving.len()
        || !moving.iter().all(|program| input.programs.iter().any(|it| it.program == *program))
    {
        return Err(refuse(
            ErrorCode::Required,
            "programs",
            format!("decide each of these once: {}", listed(moving)),
        ));
    }
    let mut decisions = Vec::new();
    for Disposition { program, outcome, starts_on: wanted, reason } in input.programs {
        let (status, reason) = match outcome {
            TransferOutcome::Approved => problems
                .keep(check_start(program, wanted, starts_on))
                .map(|_| (ApplicationStatus::Approved, None))?,
            TransferOutcome::Denied => (
                ApplicationStatus::Denied,
                Some(problems.text("programs.reason", reason.as_deref().unwrap_or_default())),
            ),
        };
        for decided in step.transfer.programs.iter_mut().filter(|it| it.program == program) {
            (decided.outcome, decided.reason) = (Some(outcome), reason.clone());
        }
        decisions.push(AppliedProgram { program, status, decided_on: Some(today), reason });
    }
    problems.finish()?;
    step.settle_application(&decisions).await?;
    if decisions
        .iter()
        .any(|it| (it.program, it.status) == (Program::Mc, ApplicationStatus::Approved))
    {
        // A change event for the state's file carries ids only.
        let body = format!("EW05 for transfer {}", step.transfer.id.global().0);
        let kind = (MessageChannel::Meds, MessageReason::TransferApproved);
        let transaction =
            Message::new(&step.receiving.county, step.receiving.case.as_ref(), kind, "MEDS", body);
        Message { record: Some(step.transfer.id.reference()), ..transaction }.store(tx).await?;
    }
    (step.transfer.status, step.transfer.disposed_on) = (TransferStatus::Disposed, Some(today));
    step.trigger(TransferSide::Sending, Action::IctDispositionReceived).fire(tx).await?;
    step.finish("disposeTransfer", "Transfer decided".into()).await
}

fn check_start(program: Program, wanted: Option<Date>, due: Option<Date>) -> Result<()> {
    let due = due.ok_or_else(|| {
        refuse(
            ErrorCode::Required,
            "transferId",
            "it has no handover date; both counties give one with agreeHandover",
        )
    })?;
    let (code, what) = match wanted.map(|wanted| wanted.cmp(&due)) {
        Some(std::cmp::Ordering::Equal) => return Ok(()),
        Some(std::cmp::Ordering::Greater) => {
            (ErrorCode::BenefitGap, "would leave the family with none for a time")
        }
        Some(std::cmp::Ordering::Less) => {
            (ErrorCode::BenefitOverlap, "would be paid by both counties")
        }
        None => (ErrorCode::Required, "needs its first day"),
    };
    Err(refuse(code, "programs.startsOn", format!("{program} {what}; start it on {due}")))
}

impl Move<'_> {
    pub(super) async fn settle_application(&self, decisions: &[AppliedProgram]) -> Result<()> {
        let Some(id) = self.transfer.application_id else { return Ok(()) };
        self.tx.lock::<Application>(&[id]).await?;
        applications::settle(
            self.tx,
            &self.receiving.county,
            &read(self.tx.db(), id).await?,
            decisions,
        )
        .await
        .map(drop)
    }
}

/// Whether a program of an application is a transfer's to decide.
pub(crate) async fn decides(
    db: &Connection,
    application: ApplicationId,
    program: Program,
) -> Result<bool> {
    let reviewed = unscoped::<Transfer>()
        .filter(transfer::Column::ApplicationId.eq(application))
        .filter(transfer::Column::Status.eq(TransferStatus::InReview));
    Ok(reviewed.all(db).await?.iter().any(|it| it.moving().contains(&program)))
}
