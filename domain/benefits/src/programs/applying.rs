//! Taking an application, or taking over a program that another system began.

use almoner_casework::actions::{Action, Trigger};
use almoner_casework::applications::{
    self, Application, ApplicationType, Channel, RecordApplicationInput, application,
};
use almoner_casework::cases::CaseDetails;
use almoner_registry::cases::CaseKind;
use almoner_registry::cases::program_person::{self, Assistance, FoodFunding};
use almoner_registry::people::clients::Clients;

use super::standing::{self, Extent};
use super::{BenefitProgram, ProgramApplication, ProgramStanding};
use crate::abawd;
use crate::calfresh::policy::CALFRESH_DECISION_DAYS;
use crate::determinations::{HouseholdFile, regular};
use crate::prelude::*;

const MOST_PEOPLE: usize = 100;
/// A recertification is taken in this many last months of a certification.
const RECERTIFICATION_MONTHS: i32 = 2;

/// An application for CalFresh or CAPI. If `recordApplication` has one pending on the case, this
/// takes it up. Near the end of a CalFresh certification it is a recertification.
#[derive(Clone, Debug, InputObject)]
pub struct ApplyForBenefitsInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// `CF` or `CP`.
    pub program: Program,
    /// The primary applicant, who is CAPI's one recipient. The case's by default.
    pub person_id: Option<PersonId>,
    /// The other people, or for CAPI a partner.
    #[graphql(default)]
    pub member_ids: Vec<PersonId>,
    /// Those whose CalFresh is paid by the California Food Assistance Program.
    #[graphql(default)]
    pub state_funded_ids: Vec<PersonId>,
    /// The application date. Today by default.
    pub applied_on: Option<Date>,
    /// How it came.
    #[graphql(default_with = "Channel::InPerson")]
    pub channel: Channel,
    /// Whether it restores aid that has just ended, and is not a new application.
    #[graphql(default)]
    pub is_restoration: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// CalFresh or CAPI that another system has been paying, whose people are already on the case.
/// Nothing is paid until a determination is accepted.
#[derive(Clone, Debug, InputObject)]
pub struct TakeOverProgramInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// `CF` or `CP`.
    pub program: Program,
    /// The first month of its certification, or of eligibility for CAPI.
    pub certified_from: Month,
    /// The last month of CalFresh's certification.
    pub certified_through: Option<Month>,
    /// The last month that the other system paid.
    pub paid_through: Month,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub(crate) struct Applicants {
    pub program: Program,
    pub applicant: PersonId,
    pub others: Vec<PersonId>,
    pub state_funded: Vec<PersonId>,
}

pub(crate) async fn work_case(tx: &Tx, id: CaseId) -> Result<Case> {
    let case: Case = tx.edit(tx.may(Permission::EditBenefits)?, id, "caseId").await?;
    (case.kind == CaseKind::PublicAssistance)
        .then_some(case)
        .ok_or_else(|| not_found("caseId", "public assistance case"))
}

fn require_determined_here(program: Program) -> Result<()> {
    match program {
        Program::Cf | Program::Cp => Ok(()),
        _ => Err(refuse(
            ErrorCode::ProgramNotAllowed,
            "program",
            "give CF or CP; Disaster CalFresh has applyForDisasterCalFresh, and the rest are decided elsewhere",
        )),
    }
}

async fn members(db: &Connection, case: &Case, program: Program) -> Result<Vec<ProgramPerson>> {
    Ok(current::<ProgramPerson>()
        .filter(program_person::Column::CaseId.eq(case.id))
        .filter(program_person::Column::Program.eq(program))
        .all(db)
        .await?)
}

async fn pending_application(
    db: &Connection,
    case: &Case,
    program: Program,
) -> Result<Option<Application>> {
    let all = unscoped::<Application>()
        .filter(application::Column::CaseId.eq(case.id))
        .order_by_asc(application::Column::Id)
        .all(db)
        .await?;
    Ok(all.into_iter().rfind(|it| it.pending().contains(&program)))
}

pub async fn apply(tx: &Tx, input: ApplyForBenefitsInput) -> Result<BenefitProgram> {
    let (case, program, db) = (work_case(tx, input.case_id).await?, input.program, tx.db());
    require_determined_here(program)?;
    let (known, recorded) = (
        BenefitProgram::on_case(db, case.id, program).await?,
        pending_application(db, &case, program).await?,
    );
    if recorded.as_ref().is_some_and(|it| it.kind == ApplicationType::Ict) {
        return Err(refuse(
            ErrorCode::TransferAlreadyOpen,
            "program",
            "it is being transferred in; decide it with disposeTransfer",
        ));
    }
    let mut problems = Problems::default();
    let applied_on = day_so_far(
        &mut problems,
        "appliedOn",
        recorded.as_ref().map(|it| it.applied_on).or(input.applied_on),
        tx.today(),
    );
    problems.finish()?;
    let begins_on =
        if program == Program::Cp { applied_on.month().plus(1).first_day() } else { applied_on };
    let days = tx.policy().await?.get(&CALFRESH_DECISION_DAYS, applied_on)?.value;
    let channel = recorded.as_ref().map_or(input.channel, |it| it.channel);
    let mut application =
        ProgramApplication::new(applied_on, channel, begins_on, applied_on.plus_days(days.into()));
    application.application_id = recorded.map(|it| it.id);
    let mut others = input.member_ids;
    if let Some(renewed_from) = renewal(db, &case, (program, known.as_ref()), begins_on).await? {
        (application.aid_begins_on, application.is_recertification) =
            (renewed_from.first_day(), true);
        let staying = members(db, &case, program).await?.into_iter().filter(|it| {
            it.status.is_open() && it.role == AidRole::Mem && it.touches(renewed_from)
        });
        others.extend(staying.map(|it| it.person_id));
    }
    let applicant = input
        .person_id
        .or(CaseDetails::of(db, &case).await?.primary_applicant_id)
        .unwrap_or(case.person_id);
    let applicants =
        Applicants { program, applicant, others, state_funded: input.state_funded_ids };
    let entered =
        enter_as(tx, &case, known, (application, input.is_restoration), applicants).await?;
    screen(tx, &HouseholdFile::load(tx, case, entered).await?).await
}

/// The first month of a new certification, if this is a recertification. Any other application needs the program closed.
async fn renewal(
    db: &Connection,
    case: &Case,
    (program, known): (Program, Option<&BenefitProgram>),
    begins_on: Date,
) -> Result<Option<Month>> {
    let is_open = |status: AidStatus, days: Days| status.is_open() && days.last >= begins_on;
    let Some(known) = known else {
        return match members(db, case, program)
            .await?
            .iter()
            .any(|it| it.status == AidStatus::Active && is_open(it.status, it.days()))
        {
            true => Err(refuse(
                ErrorCode::AlreadyExists,
                "program",
                "people are already active in it; use takeOverProgram",
            )),
            false => Ok(None),
        };
    };
    let mut open = standing::of(db, known).await?;
    open.retain(|it| is_open(it.status, it.days()));
    let months_left = known
        .certified_through
        .filter(|_| open.iter().all(|it| it.status != AidStatus::Pending))
        .map(|last| last.since(begins_on.month()));
    match months_left {
        _ if open.is_empty() => Ok(None),
        Some(..0) => Ok(None),
        Some(0..RECERTIFICATION_MONTHS) => Ok(known.certified_through.map(|last| last.plus(1))),
        _ => Err(refuse(
            ErrorCode::AlreadyExists,
            "program",
            format!(
                "it is pending or active on {begins_on}; run a determination, or rescind its closure"
            ),
        )),
    }
}

pub(crate) async fn enter(
    tx: &Tx,
    case: &Case,
    known: Option<BenefitProgram>,
    application: ProgramApplication,
    applicants: Applicants,
) -> Result<BenefitProgram> {
    enter_as(tx, case, known, (application, false), applicants).await
}

fn enter_as<'a>(
    tx: &'a Tx,
    case: &'a Case,
    known: Option<BenefitProgram>,
    (mut application, is_restoration): (ProgramApplication, bool),
    applicants: Applicants,
) -> BoxFuture<'a, Result<BenefitProgram>> {
    Box::pin(async move {
        if application.application_id.is_none() {
            let kind = match &known {
                _ if is_restoration => ApplicationType::Restoration,
                Some(_) => ApplicationType::Reapplication,
                None => ApplicationType::New,
            };
            let record = RecordApplicationInput {
                organization_id: case.organization_id,
                person_id: case.person_id,
                case_id: Some(case.id),
                programs: vec![applicants.program],
                kind,
                type_reason: application.is_recertification.then(|| "RECERTIFICATION".to_owned()),
                channel: application.channel,
                applied_on: Some(application.applied_on.min(tx.today())),
                idempotency_key: None,
            };
            application.application_id = Some(applications::enter(tx, record).await?.id);
        }
        let mut program = match known.clone() {
            Some(known) => known,
            None => BenefitProgram::new(tx, case, applicants.program).await?,
        };
        let month = application.aid_begins_on.month();
        program.take(application.clone(), applicants.applicant);
        standing::write(
            tx,
            vec![ProgramStanding::new(tx, &program, month, (AidStatus::Pending, None))],
            Extent::Onward,
        )
        .await?;
        // Someone who is not on the new application does not come back with it.
        let left = members(tx.db(), case, applicants.program).await?.into_iter().filter(|it| {
            it.status == AidStatus::Active && it.role == AidRole::Mem && it.touches(month)
        });
        let left = left.map(|it| ProgramPerson {
            status: AidStatus::Discontinued,
            starts_on: month.first_day(),
            ends_on: None,
            ..it
        });
        standing::write(tx, left.collect(), Extent::Onward).await?;
        add_people(tx, case, &application, &applicants).await?;
        Ok(tx.put("applyForBenefits", known.as_ref(), program).await?.record)
    })
}

pub(crate) async fn add_people(
    tx: &Tx,
    case: &Case,
    application: &ProgramApplication,
    applicants: &Applicants,
) -> Result<()> {
    let people = Document::set([&[applicants.applicant], &applicants.others[..]].concat()).0;
    if people.len() > MOST_PEOPLE {
        return Err(refuse(
            ErrorCode::LimitExceeded,
            "memberIds",
            format!("give at most {MOST_PEOPLE}"),
        ));
    }
    let clients = Clients::load(tx.db(), tx.may(Permission::EditBenefits)?, &people).await?;
    let (is_food, before) =
        (applicants.program == Program::Cf, members(tx.db(), case, applicants.program).await?);
    let pending = |id: &PersonId| {
        let funding =
            match before.iter().rfind(|it| it.person_id == *id && application.is_recertification) {
                _ if applicants.state_funded.contains(id) => Some(FoodFunding::Cfap),
                Some(renewed) => renewed.funding,
                None => Some(FoodFunding::Federal),
            };
        Ok(ProgramPerson {
            id: Default::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: clients.get(*id, "memberIds")?.id,
            program: applicants.program,
            status: AidStatus::Pending,
            role: AidRole::Mem,
            role_reason: None,
            status_reason: None,
            aid_begins_on: application.aid_begins_on,
            is_transfer: false,
            assistance: is_food.then_some(Assistance::Na),
            funding: funding.filter(|_| is_food),
            starts_on: application.aid_begins_on.month().first_day(),
            ends_on: None,
            recorded_at: tx.now(),
            superseded_at: None,
        })
    };
    let mut pending = people.iter().map(pending).collect::<Result<Vec<_>>>()?;
    for partner in pending
        .iter_mut()
        .filter(|it| it.program == Program::Cp && it.person_id != applicants.applicant)
    {
        partner.role = AidRole::Fre;
    }
    standing::write(tx, pending, Extent::Onward).await?;
    abawd::redetermine(tx, abawd::Affected { people, cases: vec![case.id] }).await
}

/// Screens a pending CalFresh application for expedited service, on the facts so far.
pub(crate) async fn screen(tx: &Tx, file: &HouseholdFile) -> Result<BenefitProgram> {
    let (before, mut after) = (&file.program, file.program.clone());
    let is_undecided = |it: &&mut ProgramApplication| {
        let month = it.aid_begins_on.month();
        before.program == Program::Cf
            && it.is_initial(month)
            && file.status(month) == Some(AidStatus::Pending)
    };
    let Some(application) = after.applications.last_mut().filter(is_undecided) else {
        return Ok(after);
    };
    application.is_expedited = Problems::default()
        .keep(regular::is_expedited(file, application.aid_begins_on.month()))?
        .unwrap_or(false);
    let key = if application.is_expedited { "EXPEDITED" } else { "" };
    application.decide_by = application.applied_on.plus_days(
        file.county
            .policy
            .entry(&CALFRESH_DECISION_DAYS, key, application.applied_on)?
            .value
            .into(),
    );
    if application.is_expedited && before.applications.last().is_some_and(|it| !it.is_expedited) {
        let trigger = Trigger {
            occurrence: application.number.to_string(),
            received_on: application.applied_on,
            ..Trigger::new(Action::ExpeditedService, &file.county, before.id, Some(&file.case))
        };
        trigger.about([Program::Cf]).with("date", us_date(application.decide_by)).fire(tx).await?;
    }
    tx.change("screenForExpeditedService", before, after).await
}

pub async fn take_over(tx: &Tx, input: TakeOverProgramInput) -> Result<BenefitProgram> {
    let (case, mut problems) = (work_case(tx, input.case_id).await?, Problems::default());
    let TakeOverProgramInput { program, certified_from, certified_through, paid_through, .. } =
        input;
    require_determined_here(program)?;
    if BenefitProgram::on_case(tx.db(), case.id, program).await?.is_some() {
        problems.add(ErrorCode::AlreadyExists, "program", "it is already determined here");
    }
    let mut aided = members(tx.db(), &case, program).await?;
    aided.retain(|it| {
        (it.status, it.role) == (AidStatus::Active, AidRole::Mem)
            && it.touches(paid_through.plus(1))
    });
    if aided.is_empty() {
        problems.add(
            ErrorCode::ProgramNotActive,
            "program",
            format!("nobody is active in it in {}; record its people first", paid_through.plus(1)),
        );
    }
    if certified_through.is_some() != (program == Program::Cf) {
        problems.invalid("certifiedThrough", "give this for CalFresh, and only for CalFresh");
    }
    if paid_through < certified_from || certified_through.is_some_and(|last| last < paid_through) {
        problems.add(ErrorCode::EndBeforeBegin, "paidThrough", "give a month of the certification");
    }
    problems.finish()?;
    let applicant = aided
        .iter()
        .map(|it| it.person_id)
        .max_by_key(|id| *id == case.person_id)
        .filter(|_| program == Program::Cp)
        .unwrap_or(case.person_id);
    let (first, mut new) =
        (certified_from.first_day(), BenefitProgram::new(tx, &case, program).await?);
    (new.certified_through, new.paid_through, new.authorized_through) =
        (certified_through, Some(paid_through), Some(paid_through));
    new.take(ProgramApplication::new(first, Channel::InPerson, first, first), applicant);
    standing::write(
        tx,
        vec![ProgramStanding::new(tx, &new, certified_from, (AidStatus::Active, None))],
        Extent::Onward,
    )
    .await?;
    add(tx, "takeOverProgram", new).await
}
