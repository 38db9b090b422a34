//! Referrals and applications.

use crate::interfaces::{NewsKind, outbox};
use almoner_casework::applications::{
    self, ApplicationStatus, ApplicationType, AppliedProgram, Channel, RecordApplicationInput,
};
use almoner_casework::county::County;
use almoner_casework::records::worker_in;
use almoner_core::organizations::Counties;
use almoner_registry::cases::{CaseKind, case, free_number};
use almoner_registry::people::{
    self, CreatePersonInput, Person, PersonDetails, Register, TieKind, tie,
};
use almoner_registry::workers::WorkerId;

use super::prelude::*;
use super::referral::ReferralId;
use super::{Referral, ReferralSource};

/// Someone who may need IHSS. Give `personId` or `details`.
#[derive(Clone, InputObject)]
pub struct RecordReferralInput {
    /// The county or office that took it.
    pub organization_id: OrganizationId,
    /// A person on record in your scope.
    pub person_id: Option<PersonId>,
    /// Who they are. Someone with this SSN, birth date and name is reused, from any county if you
    /// have `SEARCH_STATEWIDE`. Anyone else is added.
    pub details: Option<PersonDetails>,
    /// Who made it.
    pub source: ReferralSource,
    /// When. Today by default.
    pub referred_on: Option<Date>,
    /// What they said.
    pub note: Option<String>,
    /// Who is to carry the case.
    pub worker_id: Option<WorkerId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A referral whose person will not apply.
#[derive(Clone, Debug, InputObject)]
pub struct CloseReferralInput {
    /// The referral.
    pub referral_id: ReferralId,
}

/// An application for IHSS, on a case that is referred or closed.
#[derive(Clone, Debug, InputObject)]
pub struct TakeIhssApplicationInput {
    /// The case. Its person needs an SSN, or to have applied for one.
    pub case_id: CaseId,
    /// How it came.
    #[graphql(default_with = "Channel::InPerson")]
    pub channel: Channel,
    /// The application date. Today by default.
    pub applied_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn refer(tx: &Tx, input: RecordReferralInput) -> Result<Referral> {
    let (scope, organization_id) = (tx.may(Permission::EditCases)?, input.organization_id);
    let county_id =
        Counties::load(tx.db()).await?.within(scope, organization_id, "organizationId")?.id;
    let person = match (input.person_id, input.details) {
        (Some(id), None) => tx.edit(scope, id, "personId").await?,
        (None, Some(details)) => Box::pin(recognize_or_add(tx, organization_id, details)).await?,
        _ => {
            return Err(refuse(
                ErrorCode::Required,
                "personId",
                "give personId or details, and not both",
            ));
        }
    };
    let mut problems = Problems::default();
    let referred_on = day_so_far(&mut problems, "referredOn", input.referred_on, tx.today());
    let note = problems.optional_note("note", input.note.as_deref());
    let earlier = problems.keep(closed_cases(tx, &person).await)?;
    let earlier = problems.finish_with(earlier)?;

    let case = match earlier.iter().find(|case| case.county_id == county_id) {
        Some(case) if scope.covers(case.organization_id) => case.clone(),
        Some(_) => {
            return Err(refuse(
                ErrorCode::Forbidden,
                "organizationId",
                "another office of the county has this person's case; refer them there",
            ));
        }
        None => open_case(tx, &person, (county_id, organization_id), earlier.last()).await?,
    };
    if let Some(id) = input.worker_id {
        let worker = worker_in(tx.db(), county_id, id).await?;
        almoner_casework::cases::assign(tx, &case, &[Program::Ihss], &worker, tx.today()).await?;
    }
    let referral = Referral { note, ..blank(tx, &case, input.source, referred_on).await? };
    let event = CaseEvent::new(
        CaseEventKind::ReferralReceived,
        case.organization_id,
        person.id,
        referred_on,
        "Offer to take an application.",
    );
    events::raise(tx, vec![event]).await?;
    add(tx, "recordReferral", referral).await
}

async fn recognize_or_add(
    tx: &Tx,
    organization_id: OrganizationId,
    details: PersonDetails,
) -> Result<Person> {
    let known = Register::load(tx, &[&details]).await?.recognize(tx, &details).cloned();
    if let Some(known) = known {
        let is_ours = !tx
            .actor()
            .scope(Permission::EditCases)
            .get_all::<Person>(tx.db(), &[known.id])
            .await?
            .is_empty();
        if is_ours || tx.may(Permission::SearchStatewide).is_ok() {
            return Ok(known);
        }
    }
    people::create(tx, CreatePersonInput { organization_id, details, idempotency_key: None }).await
}

/// A person's IHSS cases in every county, oldest first, so long as none is open. The person is locked.
async fn closed_cases(tx: &Tx, person: &Person) -> Result<Vec<Case>> {
    let theirs = unscoped::<Case>()
        .filter(case::Column::PersonId.eq(person.id))
        .filter(case::Column::Kind.eq(CaseKind::HomeCare));
    let cases = theirs.order_by_asc(case::Column::Id).all(tx.db()).await?;
    require_closed(tx, cases.clone()).await.map(|()| cases)
}

/// A closed case does not come back while its person has opened another.
pub(super) async fn require_no_other_case(tx: &Tx, case: &Case) -> Result<()> {
    let others = unscoped::<Case>()
        .filter(case::Column::PersonId.eq(case.person_id))
        .filter(case::Column::Kind.eq(CaseKind::HomeCare));
    require_closed(tx, others.filter(case::Column::Id.ne(case.id)).all(tx.db()).await?).await
}

async fn require_closed(tx: &Tx, cases: Vec<Case>) -> Result<()> {
    let files = CaseFile::load_all(tx.db(), cases).await?;
    files.iter().find(|file| file.status(tx.today()).is_open()).map_or(Ok(()), |open| {
        let message = format!(
            "the person's case {} is {}; work that one, or have it transferred",
            open.case.number,
            open.status(tx.today())
        );
        Err(refuse(ErrorCode::CaseAlreadyOpen, "", message))
    })
}

/// A number that the person had in another county is theirs here too, if it is free.
async fn open_case(
    tx: &Tx,
    person: &Person,
    (county_id, organization_id): (OrganizationId, OrganizationId),
    earlier: Option<&Case>,
) -> Result<Case> {
    let id = tx.next_id::<Case>().await?;
    let holders = unscoped::<Case>()
        .filter(case::Column::CountyId.eq(county_id))
        .filter(case::Column::Kind.eq(CaseKind::HomeCare))
        .filter(case::Column::Number.is_in(earlier.map(|case| case.number.clone())));
    let number = match (earlier, holders.one(tx.db()).await?) {
        (Some(earlier), None) => earlier.number.clone(),
        _ => free_number::<Case>(tx, case::Column::Number, 1_000_000 + id.0).await?,
    };
    tie::add(tx, vec![(person.id, organization_id, TieKind::Recipient)]).await?;
    let case = Case {
        id,
        organization_id,
        county_id,
        kind: CaseKind::HomeCare,
        number,
        person_id: person.id,
        created_at: tx.now(),
    };
    add(tx, "openReferredCase", case).await
}

async fn blank(
    tx: &Tx,
    case: &Case,
    source: ReferralSource,
    referred_on: Date,
) -> Result<Referral> {
    let (id, Case { organization_id, person_id, .. }) =
        (tx.next_id::<Referral>().await?, case.clone());
    Ok(Referral {
        id,
        organization_id,
        case_id: case.id,
        person_id,
        source,
        referred_on,
        note: None,
        application_id: None,
        closed_on: None,
    })
}

pub async fn close_referral(tx: &Tx, input: CloseReferralInput) -> Result<Referral> {
    let (_, before) =
        CaseFile::with::<Referral>(tx, (input.referral_id, "referralId"), |it| it.case_id).await?;
    if before.application_id.is_some() {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "referralId",
            "it has an application; use requestDenial or requestWithdrawal",
        ));
    }
    tx.change(
        "closeReferral",
        &before,
        Referral { closed_on: before.closed_on.or(Some(tx.today())), ..before.clone() },
    )
    .await
}

pub async fn apply(tx: &Tx, input: TakeIhssApplicationInput) -> Result<Case> {
    tx.may(Permission::EditCasework)?;
    let seen: Case = tx.may(Permission::EditCases)?.get(tx.db(), input.case_id, "caseId").await?;
    seen.require_home_care()?;
    tx.lock::<Person>(&[seen.person_id]).await?;
    tx.lock::<Case>(&[seen.id]).await?;
    let file = CaseFile::load(tx.db(), seen.id).await?;
    match file.status(tx.today()) {
        CaseStatus::Referred => {}
        status if status.is_open() => return Err(wrong_status("caseId", status, "applied on")),
        _ => require_no_other_case(tx, &seen).await?,
    }
    file.person.require_ssn()?;
    let is_first = file.application.is_none() && file.statuses.is_empty();
    let application = RecordApplicationInput {
        organization_id: seen.organization_id,
        person_id: seen.person_id,
        case_id: Some(seen.id),
        programs: vec![Program::Ihss],
        kind: if is_first { ApplicationType::New } else { ApplicationType::Reapplication },
        type_reason: None,
        channel: input.channel,
        applied_on: input.applied_on,
        idempotency_key: None,
    };
    let application = Box::pin(applications::enter(tx, application)).await?;
    Box::pin(outbox::tell(tx, &seen, NewsKind::Pending, application.applied_on, None)).await?;
    let before = file.referral.filter(|it| it.closed_on.is_none());
    let referral = match before.clone() {
        Some(open) => open,
        None => blank(tx, &seen, ReferralSource::Applicant, application.applied_on).await?,
    };
    tx.put(
        "takeIhssApplication",
        before.as_ref(),
        Referral { application_id: Some(application.id), ..referral },
    )
    .await?;
    Ok(seen)
}

/// Records the decision on the application, if there is one to decide.
pub(super) async fn conclude(
    tx: &Tx,
    file: &CaseFile,
    status: ApplicationStatus,
    reason: Option<ClosingReason>,
) -> Result<()> {
    let Some(application) = file.undecided() else { return Ok(()) };
    let decided = AppliedProgram {
        program: Program::Ihss,
        status,
        decided_on: Some(tx.today()),
        reason: reason.map(|it| it.to_string()),
    };
    applications::settle(tx, &County::of(tx, file.case.county_id).await?, application, &[decided])
        .await?;
    if let Some(before) = file.referral.as_ref().filter(|it| it.closed_on.is_none()) {
        tx.change(
            "closeReferral",
            before,
            Referral { closed_on: Some(tx.today()), ..before.clone() },
        )
        .await?;
    }
    Ok(())
}
