use almoner_core::organizations::Counties;
use almoner_registry::cases::{self, OpenAssistanceCaseInput, case, free_number};

use super::*;
use crate::actions::{Action, Trigger};
use crate::cases::{Carriers, assign, check_programs, label, member};
use crate::prelude::*;
use crate::tasks::{self, TaskStatus};
use crate::transfers;

const LONGEST_CODE: usize = 30;

/// A new application. With no case it raises a Clearance task, and with one an Intake task.
#[derive(Clone, Debug, InputObject)]
pub struct RecordApplicationInput {
    /// The office or county that took it.
    pub organization_id: OrganizationId,
    /// The applicant.
    pub person_id: PersonId,
    /// Their case, if they have one.
    pub case_id: Option<CaseId>,
    /// What they apply for.
    pub programs: Vec<Program>,
    /// Its type.
    #[graphql(default_with = "ApplicationType::New")]
    pub kind: ApplicationType,
    /// The county's code for why it is of that type.
    pub type_reason: Option<String>,
    /// How it came.
    #[graphql(default_with = "Channel::InPerson")]
    pub channel: Channel,
    /// The application date. Today by default.
    pub applied_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// The case for an application.
#[derive(Clone, Debug, InputObject)]
pub struct ClearApplicationInput {
    /// The application.
    pub application_id: ApplicationId,
    /// A case that the applicant is on. Without one a case is opened, which needs `EDIT_BENEFITS`.
    pub case_id: Option<CaseId>,
    /// The new case's number. A free one is chosen by default.
    pub case_number: Option<String>,
    /// Who gets the programs that have no worker. By default you, or else whoever had the Clearance
    /// task.
    pub worker_id: Option<WorkerId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// The decision on one program of an application.
#[derive(Clone, Debug, InputObject)]
pub struct DecideApplicationInput {
    /// The application.
    pub application_id: ApplicationId,
    /// The program.
    pub program: Program,
    /// `APPROVED`, `DENIED` or `WITHDRAWN`.
    pub status: ApplicationStatus,
    /// When. Today by default.
    pub decided_on: Option<Date>,
    /// Why. A denial needs this.
    pub reason: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordApplicationInput) -> Result<Application> {
    tx.may(Permission::EditCasework)?;
    if input.programs.contains(&Program::Ihss) {
        return Err(refuse(
            ErrorCode::ProgramNotAllowed,
            "programs",
            "use takeIhssApplication for IHSS",
        ));
    }
    if input.programs.contains(&Program::Dcf) {
        return Err(refuse(
            ErrorCode::ProgramNotAllowed,
            "programs",
            "use applyForDisasterCalFresh for Disaster CalFresh",
        ));
    }
    enter(tx, input).await
}

/// For a program that has checked its own rules.
pub async fn enter(tx: &Tx, input: RecordApplicationInput) -> Result<Application> {
    let (db, scope, mut problems) =
        (tx.db(), tx.may(Permission::EditCasework)?, Problems::default());
    Counties::load(db).await?.within(scope, input.organization_id, "organizationId")?;
    let county = County::of(tx, input.organization_id).await?;
    let person: Person = scope.get(db, input.person_id, "personId").await?;
    let case = match input.case_id {
        Some(id) => Some(case_of(tx, id, county.id, person.id).await?),
        None => None,
    };
    let programs = Document::set(input.programs).0;
    if let Some(case) = &case {
        problems.keep(keep_disasters_apart(db, &county, case, &programs).await)?;
    }
    if programs.is_empty() {
        problems.add(ErrorCode::Required, "programs", "name at least one program");
    }
    problems.keep(check_programs(
        case.as_ref().map_or(CaseKind::PublicAssistance, |case| case.kind),
        &programs,
        "programs",
    ))?;
    // It goes into the warehouse, where free text may not.
    let type_reason =
        input.type_reason.map(|code| code.trim().to_uppercase().replace([' ', '-'], "_"));
    let is_code = |code: &str| {
        code.len() <= LONGEST_CODE && code.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
    };
    if !type_reason.as_deref().is_none_or(is_code) {
        problems.invalid(
            "typeReason",
            format!("give a code of up to {LONGEST_CODE} letters, digits and underscores"),
        );
    }
    let application = Application {
        id: tx.next_id::<Application>().await?,
        organization_id: input.organization_id,
        county_id: county.id,
        person_id: person.id,
        case_id: input.case_id,
        programs: Document(programs.iter().copied().map(AppliedProgram::pending).collect()),
        kind: input.kind,
        type_reason: type_reason.filter(|code| !code.is_empty()),
        channel: input.channel,
        applied_on: day_so_far(&mut problems, "appliedOn", input.applied_on, county.today),
        entered_on: county.today,
    };
    problems.finish()?;
    let application = add(tx, "recordApplication", application).await?;
    if let Some(case) = case {
        take_in(tx, &county, &case, &application, own_position(tx, county.id).await?).await?;
        return Ok(application);
    }
    let online = Action::ClearanceEApplication;
    let is_online =
        input.channel == Channel::Online && programs.iter().any(|p| online.programs().contains(p));
    let trigger = Trigger {
        received_on: application.applied_on,
        office: Some(application.organization_id),
        zip: person.address.zip.clone(),
        ..Trigger::new(
            if is_online { online } else { Action::Clearance },
            &county,
            application.id,
            None,
        )
    };
    trigger.about(programs).with("name", label(&person, county.today)).fire(tx).await?;
    Ok(application)
}

async fn keep_disasters_apart(
    db: &Connection,
    county: &County,
    case: &Case,
    programs: &[Program],
) -> Result<()> {
    let is_disaster = programs.contains(&Program::Dcf);
    let held = crate::cases::programs_of(db, case, county.today).await?;
    match held.iter().any(|it| (it.program == Program::Dcf) != is_disaster) {
        true => Err(refuse(
            ErrorCode::ProgramNotAllowed,
            "caseId",
            "Disaster CalFresh has a case of its own, which holds no other program",
        )),
        false => Ok(()),
    }
}

async fn case_of(tx: &Tx, id: CaseId, county: OrganizationId, applicant: PersonId) -> Result<Case> {
    let case = work_case(tx, id).await?;
    if case.county_id != county {
        return Err(not_found("caseId", "case in the application's county"));
    }
    member(tx.db(), &case, applicant, "caseId").await.map(|_| case)
}

pub async fn clear(tx: &Tx, input: ClearApplicationInput) -> Result<Application> {
    let scope = tx.may(Permission::EditCasework)?;
    let seen: Application = scope.get(tx.db(), input.application_id, "applicationId").await?;
    let county = County::of(tx, seen.county_id).await?;
    let case = match input.case_id {
        Some(id) => case_of(tx, id, county.id, seen.person_id).await?,
        None => {
            let case_number = match input.case_number {
                Some(number) => number,
                None => {
                    free_number::<Case>(tx, case::Column::Number, 5_000_000 + seen.id.0).await?
                }
            };
            let Application { person_id, organization_id, .. } = seen;
            let new = OpenAssistanceCaseInput {
                person_id,
                organization_id,
                case_number,
                idempotency_key: None,
            };
            cases::open_assistance(tx, new).await?
        }
    };
    let before: Application = tx.edit(scope, seen.id, "applicationId").await?;
    if before.case_id.is_some() || before.pending().is_empty() {
        return Err(wrong_status("applicationId", "already cleared or decided", "cleared"));
    }
    check_programs(case.kind, &before.pending(), "caseId")?;
    keep_disasters_apart(tx.db(), &county, &case, &before.pending()).await?;
    let after = tx
        .change(
            "clearApplication",
            &before,
            Application { case_id: Some(case.id), ..before.clone() },
        )
        .await?;
    let worker = cleared_by(tx, &county, after.id.reference(), input.worker_id).await?;
    take_in(tx, &county, &case, &after, worker).await?;
    Ok(after)
}

/// Completes a record's Clearance task, and says who is to carry its programs.
pub(crate) async fn cleared_by(
    tx: &Tx,
    county: &County,
    record: Reference,
    named: Option<WorkerId>,
) -> Result<Option<Worker>> {
    let task = (record, TaskCategory::Clearance);
    let closed =
        tasks::close_for(tx, county, task, TaskStatus::Completed, "It has its case.").await?;
    match (named, own_position(tx, county.id).await?) {
        (Some(id), _) => worker_in(tx.db(), county.id, id).await.map(Some),
        (None, Some(own)) => Ok(Some(own)),
        (None, None) => {
            read_optional(tx.db(), closed.first().and_then(|task| task.worker_id)).await
        }
    }
}

/// Gives the programs that have no worker to one, and raises the Intake task.
pub(crate) async fn take_in(
    tx: &Tx,
    county: &County,
    case: &Case,
    application: &Application,
    worker: Option<Worker>,
) -> Result<()> {
    let carriers = Carriers::of(tx.db(), county, case.id).await?;
    let mut uncarried = application.pending();
    uncarried.retain(|program| {
        !program.is_personal() && carriers.since(&[*program], county.today).is_none()
    });
    if let Some(worker) = worker {
        assign(tx, case, &uncarried, &worker, county.today).await?;
    }
    let trigger = Trigger {
        received_on: application.applied_on,
        ..Trigger::new(Action::Intake, county, application.id, Some(case))
    };
    trigger
        .about(application.pending())
        .with("date", us_date(application.applied_on))
        .fire(tx)
        .await
        .map(drop)
}

pub async fn decide(tx: &Tx, input: DecideApplicationInput) -> Result<Application> {
    let before: Application =
        tx.edit(tx.may(Permission::EditCasework)?, input.application_id, "applicationId").await?;
    let (county, mut problems) = (County::of(tx, before.county_id).await?, Problems::default());
    let decided_on = day_so_far(&mut problems, "decidedOn", input.decided_on, county.today);
    if decided_on < before.applied_on {
        problems.invalid(
            "decidedOn",
            format!("the application is dated {}; give that day or later", before.applied_on),
        );
    }
    if !before.pending().contains(&input.program) {
        problems.add(
            ErrorCode::InvalidTransition,
            "program",
            format!("{} is not pending on this application", input.program),
        );
    }
    if transfers::decides(tx.db(), before.id, input.program).await? {
        problems.add(
            ErrorCode::InvalidTransition,
            "program",
            "it is being transferred in; decide it with disposeTransfer",
        );
    } else if input.program == Program::Ihss {
        problems.add(
            ErrorCode::ApprovalRequired,
            "program",
            "IHSS is decided with submitAssessment, requestDenial or requestWithdrawal",
        );
    }
    let reason = problems.optional_text("reason", input.reason.as_deref());
    match input.status {
        ApplicationStatus::Pending => {
            problems.invalid("status", "give APPROVED, DENIED or WITHDRAWN")
        }
        ApplicationStatus::Denied if reason.is_none() => {
            problems.add(ErrorCode::Required, "reason", "a denial needs this")
        }
        ApplicationStatus::Approved if before.case_id.is_none() => {
            problems.add(
                ErrorCode::InvalidTransition,
                "status",
                "it has no case yet; use clearApplication first",
            );
        }
        _ => {}
    }
    problems.finish()?;
    let decision = AppliedProgram {
        program: input.program,
        status: input.status,
        decided_on: Some(decided_on),
        reason,
    };
    settle(tx, &county, &before, &[decision]).await
}

/// Records decisions on programs that are pending. The last one completes the application's task.
pub async fn settle(
    tx: &Tx,
    county: &County,
    before: &Application,
    decisions: &[AppliedProgram],
) -> Result<Application> {
    let mut after = before.clone();
    for applied in
        after.programs.iter_mut().filter(|applied| applied.status == ApplicationStatus::Pending)
    {
        if let Some(decision) =
            decisions.iter().find(|decision| decision.program == applied.program)
        {
            *applied = decision.clone();
        }
    }
    if after.pending().is_empty() {
        let category =
            if after.case_id.is_some() { TaskCategory::Intake } else { TaskCategory::Clearance };
        tasks::close_for(
            tx,
            county,
            (after.id.reference(), category),
            TaskStatus::Completed,
            "It is decided.",
        )
        .await?;
    }
    tx.change("decideApplication", before, after).await
}

/// For a denial that is rescinded.
pub async fn reopen(tx: &Tx, id: ApplicationId, program: Program) -> Result<()> {
    let before: Application = read(tx.db(), id).await?;
    let mut after = before.clone();
    for applied in after
        .programs
        .iter_mut()
        .filter(|it| it.program == program && it.status != ApplicationStatus::Approved)
    {
        *applied = AppliedProgram::pending(program);
    }
    tx.change("reopenApplication", &before, after).await.map(drop)
}
