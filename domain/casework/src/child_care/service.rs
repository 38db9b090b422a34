use almoner_registry::cases::{AidRole, ProgramPerson};
use almoner_registry::facts::{Book, TURN};

use super::authorization::ChildCareFunding;
use super::request::{ChildCareRequestId, Column};
use super::*;
use crate::cases::{assign, label, member, programs_of};
use crate::journal::{JournalEntry, JournalEvent};
use crate::prelude::*;

/// A family's request for child care.
#[derive(Clone, Debug, InputObject)]
pub struct RequestChildCareInput {
    /// The case, which needs CalWORKs.
    pub case_id: CaseId,
    /// The children, who are on the case.
    pub child_ids: Vec<PersonId>,
    /// The day from which care is wanted.
    pub requested_on: Date,
    /// The agency, as its generic worker.
    pub worker_id: WorkerId,
    /// Whether it is for care already given.
    #[graphql(default)]
    pub is_retroactive: bool,
    /// Who is to give the care.
    pub provider_name: Option<String>,
    /// Their phone.
    pub provider_phone: Option<String>,
    /// Their address.
    #[graphql(default)]
    pub provider_address: Address,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A request's next status. The case's child care program follows it.
#[derive(Clone, Debug, InputObject)]
pub struct MoveChildCareRequestInput {
    /// The request.
    pub child_care_request_id: ChildCareRequestId,
    /// Its status.
    pub status: ChildCareStatus,
}

/// Another agency for a request. Unless it is approved, it goes back to `PENDING`.
#[derive(Clone, Debug, InputObject)]
pub struct ChangeChildCareAgencyInput {
    /// The request.
    pub child_care_request_id: ChildCareRequestId,
    /// The agency, as its generic worker.
    pub worker_id: WorkerId,
}

pub async fn request(tx: &Tx, input: RequestChildCareInput) -> Result<ChildCareRequest> {
    let case: Case = tx.edit(tx.may(Permission::ManageChildCare)?, input.case_id, "caseId").await?;
    let (db, county, mut problems) =
        (tx.db(), County::of(tx, case.county_id).await?, Problems::default());
    if !programs_of(db, &case, county.today).await?.iter().any(|on| on.program == Program::Cw) {
        problems.add(
            ErrorCode::CalworksRequired,
            "caseId",
            "child care is requested on a case that has CalWORKs",
        );
    }
    problems.keep(refuse_if_pending(db, &case, None).await)?;
    let authorized = unscoped::<ChildCareAuthorization>()
        .filter(authorization::Column::CaseId.eq(case.id))
        .filter(authorization::Column::Funding.is_in(ChildCareFunding::CALWORKS))
        .filter(authorization::Column::StartsOn.lte(county.today))
        .filter(authorization::Column::EndsOn.gte(county.today));
    if let Some(found) = authorized.one(db).await? {
        let message =
            format!("the case has care authorized through {}; change that instead", found.ends_on);
        problems.add(ErrorCode::ChildCareAuthorized, "caseId", message);
    }
    let (children, mut names) = (Document::set(input.child_ids), Vec::new());
    for id in children.iter() {
        names.extend(
            problems
                .keep(member(db, &case, *id, "childIds").await)?
                .map(|child| label(&child, county.today)),
        );
    }
    if children.is_empty() {
        problems.add(ErrorCode::Required, "childIds", "name at least one child");
    }
    let request = ChildCareRequest {
        id: tx.next_id::<ChildCareRequest>().await?,
        organization_id: case.organization_id,
        case_id: case.id,
        children,
        requested_on: input.requested_on,
        created_on: county.today,
        agency_id: input.worker_id,
        is_retroactive: input.is_retroactive,
        provider_name: problems.optional_text("providerName", input.provider_name.as_deref()),
        provider_phone: problems.phone("providerPhone", input.provider_phone.as_deref()),
        provider_address: Document(
            input.provider_address.checked("providerAddress", &mut problems),
        ),
        status: ChildCareStatus::Pending,
    };
    let agency = problems.keep(worker_in(db, county.id, input.worker_id).await)?;
    let agency = problems.finish_with(agency)?;
    follow(tx, &county, &case, &request).await?;
    assign(tx, &case, &[Program::Cc], &agency, county.today).await?;
    let entry = JournalEntry::automatic(
        tx,
        &county,
        &case,
        JournalEvent::ChildCareRequested,
        "Child care requested".into(),
    );
    entry
        .saying(format!("Care from {} for {}.", us_date(request.requested_on), names.join("; ")))
        .write(tx)
        .await?;
    add(tx, "requestChildCare", request).await
}

async fn refuse_if_pending(
    db: &Connection,
    case: &Case,
    but: Option<ChildCareRequestId>,
) -> Result<()> {
    let pending = unscoped::<ChildCareRequest>()
        .filter(Column::CaseId.eq(case.id))
        .filter(Column::Status.is_in(ChildCareStatus::UNDECIDED))
        .filter(Column::Id.is_not_in(but));
    pending.one(db).await?.map_or(Ok(()), |_| {
        Err(refuse(
            ErrorCode::RequestAlreadyPending,
            "caseId",
            "the case has a request that is not decided; finish that first",
        ))
    })
}

async fn locked(tx: &Tx, id: ChildCareRequestId) -> Result<(Case, ChildCareRequest)> {
    work_on::<ChildCareRequest>(tx, Permission::ManageChildCare, (id, "childCareRequestId"), |r| {
        r.case_id
    })
    .await
}

pub async fn move_on(tx: &Tx, input: MoveChildCareRequestInput) -> Result<ChildCareRequest> {
    let (case, before) = locked(tx, input.child_care_request_id).await?;
    if !ChildCareStatus::UNDECIDED.contains(&before.status) || input.status <= before.status {
        return Err(wrong_status("status", before.status, &input.status.to_string()));
    }
    let after = ChildCareRequest { status: input.status, ..before.clone() };
    follow(tx, &County::of(tx, case.county_id).await?, &case, &after).await?;
    tx.change("moveChildCareRequest", &before, after).await
}

pub async fn change_agency(tx: &Tx, input: ChangeChildCareAgencyInput) -> Result<ChildCareRequest> {
    let (case, before) = locked(tx, input.child_care_request_id).await?;
    let (county, agency) = (
        County::of(tx, case.county_id).await?,
        worker_in(tx.db(), case.county_id, input.worker_id).await?,
    );
    let mut after = ChildCareRequest { agency_id: agency.id, ..before.clone() };
    if after != before && after.status != ChildCareStatus::Approved {
        refuse_if_pending(tx.db(), &case, Some(before.id)).await?;
        after.status = ChildCareStatus::Pending;
        follow(tx, &county, &case, &after).await?;
    }
    assign(tx, &case, &[Program::Cc], &agency, county.today).await?;
    tx.change("changeChildCareAgency", &before, after).await
}

/// Brings the case's child care program into line. One that is active is not put back by a new request.
async fn follow(tx: &Tx, county: &County, case: &Case, request: &ChildCareRequest) -> Result<()> {
    let status = match request.status {
        ChildCareStatus::Pending | ChildCareStatus::PendingInProgress => AidStatus::Pending,
        ChildCareStatus::Approved => AidStatus::Active,
        ChildCareStatus::Denied | ChildCareStatus::Withdrawn => AidStatus::Denied,
    };
    tx.take_turn(TURN).await?;
    let programs = programs_of(tx.db(), case, county.today).await?;
    if programs
        .iter()
        .any(|on| on.program == Program::Cc && [status, AidStatus::Active].contains(&on.status))
    {
        return Ok(());
    }
    let standing = ProgramPerson {
        id: Default::default(),
        organization_id: case.organization_id,
        case_id: case.id,
        person_id: case.person_id,
        program: Program::Cc,
        status,
        role: AidRole::Mem,
        role_reason: None,
        status_reason: None,
        aid_begins_on: request.requested_on,
        is_transfer: false,
        assistance: None,
        funding: None,
        starts_on: county.today,
        ends_on: None,
        recorded_at: tx.now(),
        superseded_at: None,
    };
    let mut book = Book::<ProgramPerson>::load(tx.db(), &[case.person_id]).await?;
    book.add(tx, &standing).await?;
    tx.log(tx.event("recordProgramPerson").about(case).noting(format!("CC is {status}")));
    book.save(tx).await
}
