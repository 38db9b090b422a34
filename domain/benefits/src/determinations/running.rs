use super::{
    Closing, Determination, DeterminationStatus as Status, HouseholdFile, Request, RunReason,
    regular,
};
use crate::disasters::{self, DisasterId};
use crate::issuances::{Immediacy, IssuanceKind, IssuanceStatus};
use crate::prelude::*;
use crate::programs::{BenefitProgram, BenefitProgramId, RoleKind};

const FURTHEST_MONTH: i32 = 2;
const ADULT_AGE: u32 = 18;
const DISASTER_ADULT_AGE: u32 = 22;

/// One month of a program to determine. It needs a worker, a primary applicant and a payee.
#[derive(Clone, Debug, InputObject)]
pub struct RunDeterminationInput {
    /// The program.
    pub benefit_program_id: BenefitProgramId,
    /// The benefit month, at most two months away.
    pub month: Month,
    /// `REGULAR` or `DISASTER_SUPPLEMENT`.
    #[graphql(default_with = "RunReason::Regular")]
    pub run_reason: RunReason,
    /// A supplement's disaster, if the county had two in the month.
    pub disaster_id: Option<DisasterId>,
    /// Whom to close, and why. With any, it is a negative action.
    #[graphql(default)]
    pub closings: Vec<Closing>,
    /// The month's whole benefit, in place of a budget. With this it is a manual determination.
    pub manual_amount: Option<Cents>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn run(tx: &Tx, input: RunDeterminationInput) -> Result<Determination> {
    let ((case, program), mut problems) =
        (BenefitProgram::to_edit(tx, input.benefit_program_id).await?, Problems::default());
    let RunDeterminationInput {
        month,
        run_reason: reason,
        disaster_id,
        closings,
        manual_amount,
        ..
    } = input;
    if !matches!(reason, RunReason::Regular | RunReason::DisasterSupplement) {
        problems.invalid("runReason", "give REGULAR or DISASTER_SUPPLEMENT");
    }
    if reason == RunReason::DisasterSupplement && !closings.is_empty() {
        problems.invalid("closings", "a supplement closes nobody; leave these out");
    }
    if manual_amount.is_some_and(|amount| amount < Cents::ZERO) {
        problems.invalid("manualAmount", "give an amount that is not below zero");
    }
    if month.since(tx.today().month()) > FURTHEST_MONTH {
        problems.add(
            ErrorCode::FutureTime,
            "month",
            format!("give a month no later than {}", tx.today().month().plus(FURTHEST_MONTH)),
        );
    }
    problems.finish()?;
    let file = HouseholdFile::load(tx, case, program).await?;
    save(
        tx,
        &file,
        draft(tx, &file, Request { month, reason, disaster_id, closings, manual_amount })?,
    )
    .await
}

/// Stores a run, in place of any of the month that has not been sent for approval.
pub(super) async fn save(
    tx: &Tx,
    file: &HouseholdFile,
    new: Determination,
) -> Result<Determination> {
    let is_replaced = |it: &&Determination| {
        (it.month, it.kind) == (new.month, new.kind)
            && it.is_waiting()
            && it.status != Status::PendingAuthorization
    };
    for old in file.determinations.iter().filter(is_replaced) {
        tx.change(
            "supersedeDetermination",
            old,
            Determination { status: Status::Superseded, ..old.clone() },
        )
        .await?;
    }
    add(tx, "runDetermination", Determination { id: tx.next_id::<Determination>().await?, ..new })
        .await
}

fn require_ready(file: &HouseholdFile, month: Month) -> Result<()> {
    let mut problems = Problems::default();
    if !file.status(month).is_some_and(AidStatus::is_open) {
        let status =
            file.status(month).map_or("not applied for".to_owned(), |status| status.to_string());
        return Err(refuse(
            ErrorCode::ProgramNotActive,
            "month",
            format!("the program is {status} in {month}; apply, or rescind its closure"),
        ));
    }
    // A worker is often given a case after its first month.
    if !file.workers.iter().any(|it| it.days().last >= month.first_day()) {
        problems.add(
            ErrorCode::PositionRequired,
            "",
            "the program has no worker; use assignCaseWorker",
        );
    }
    problems.keep(file.applicant(month))?;
    if file.program.holder(RoleKind::Payee, month.days()).is_none() {
        problems.add(
            ErrorCode::Required,
            "",
            format!("the program has no payee in {month}; use assignAdministrativeRole"),
        );
    }
    problems.finish()
}

fn is_correction(file: &HouseholdFile, month: Month) -> bool {
    let is_paid = month <= file.county.today.month()
        || file.issued(month, IssuanceKind::Regular).any(|it| it.status == IssuanceStatus::Issued);
    file.status(month) != Some(AidStatus::Pending)
        && (file.program.paid_through >= Some(month) || is_paid && file.in_force(month).is_some())
}

/// A determination that is not yet stored.
pub(super) fn draft(tx: &Tx, file: &HouseholdFile, request: Request) -> Result<Determination> {
    let (month, program) = (request.month, &file.program);
    require_ready(file, month)?;
    let is_correction = is_correction(file, month);
    let (kind, found) = match (request.reason, program.program) {
        (RunReason::DisasterSupplement, _) => (
            IssuanceKind::DisasterSupplement,
            disasters::determining::determine_supplement(file, &request)?,
        ),
        (_, Program::Dcf) => {
            (IssuanceKind::Disaster, disasters::determining::determine(file, &request)?)
        }
        (_, Program::Cp) => {
            (IssuanceKind::Regular, crate::capi::determining::determine(file, &request)?)
        }
        _ => (IssuanceKind::Regular, regular::determine(file, &request, is_correction)?),
    };
    let found = found.finish(file, month, is_correction);
    let is_hurried = kind.is_disaster()
        || found.budget.calfresh.as_ref().is_some_and(|it| it.is_expedited)
            && program.application_for(month).is_some_and(|it| it.is_initial(month));
    let new = Determination {
        id: Default::default(),
        organization_id: program.organization_id,
        county_id: program.county_id,
        case_id: program.case_id,
        benefit_program_id: program.id,
        person_id: file.applicant(month)?,
        disaster_id: found.disaster_id,
        program: program.program,
        month,
        run_reason: request.reason,
        kind,
        status: if found.awaits_proof { Status::PendingVerification } else { Status::NotAccepted },
        is_correction,
        request: Document(request),
        computed: Document(found.decision.clone()),
        decision: Document(found.decision),
        override_reason: None,
        budget: Document(found.budget),
        explanation: Document(found.explanation),
        previous: Cents::ZERO,
        authorized: Cents::ZERO,
        overissuance: Cents::ZERO,
        children: 0,
        immediacy: if is_hurried { Immediacy::Rush } else { Immediacy::Routine },
        recovery_account_id: None,
        approval_id: None,
        notice_id: None,
        related_case_ids: Document::default(),
        authors: Document(Vec::from_iter(tx.actor().user_id())),
        run_by: tx.actor().name().to_owned(),
        run_at: tx.now(),
        accepted_on: None,
    };
    figured(file, new)
}

/// With its result set against what the month has had.
pub(super) fn figured(file: &HouseholdFile, mut it: Determination) -> Result<Determination> {
    let (month, is_supplement, size) = (
        it.month,
        it.kind == IssuanceKind::DisasterSupplement,
        it.decision.members().count() as i32,
    );
    // What is still waiting is cancelled, unless the month is already being paid.
    let stands = |status| it.is_correction || status == IssuanceStatus::Issued;
    let authorized: Cents = file
        .issued(month, it.kind)
        .filter(|issuance| stands(issuance.status))
        .map(|issuance| issuance.authorized)
        .sum();
    let claimed = file
        .claimed
        .iter()
        .filter(|(claimed, _)| *claimed == month)
        .map(|(_, amount)| *amount)
        .sum();
    it.previous = if is_supplement {
        authorized
    } else {
        (authorized + file.paid_elsewhere(month)?).above(claimed)
    };
    let supplements: Vec<_> =
        file.issued(month, IssuanceKind::DisasterSupplement).filter(|_| !is_supplement).collect();
    it.authorized = it
        .decision
        .amount
        .above(it.previous + supplements.iter().map(|issuance| issuance.authorized).sum());
    it.overissuance =
        if is_supplement { Cents::ZERO } else { it.previous.above(it.decision.amount) };
    if supplements
        .iter()
        .max_by_key(|issuance| issuance.id)
        .is_some_and(|last| last.persons == size)
    {
        (it.status, it.authorized, it.overissuance) = (Status::ReadOnly, Cents::ZERO, Cents::ZERO);
    }
    let disaster = file
        .disasters
        .iter()
        .find(|disaster| Some(disaster.id) == it.disaster_id && it.kind == IssuanceKind::Disaster);
    let (day, adult) = disaster.map_or((month.first_day(), ADULT_AGE), |disaster| {
        (disaster.begins_on, DISASTER_ADULT_AGE)
    });
    if !it.decision.people.iter().all(|person| file.people.contains_key(&person.person_id)) {
        return Err(super::accepting::changed());
    }
    it.children =
        it.decision.members().filter(|id| day.age_since(file.people[id].born_on()) < adult).count()
            as i32;
    Ok(it)
}

/// Locks a determination's case, for someone who works it.
pub(super) async fn to_edit(
    tx: &Tx,
    id: super::DeterminationId,
) -> Result<(HouseholdFile, Determination)> {
    let (case, found) =
        work_on::<Determination>(tx, Permission::EditBenefits, (id, "determinationId"), |it| {
            it.case_id
        })
        .await?;
    // No fact may change between reading the file and acting on it.
    tx.take_turn(TURN).await?;
    Ok((
        HouseholdFile::load(tx, case, read(tx.db(), found.benefit_program_id).await?).await?,
        found,
    ))
}
