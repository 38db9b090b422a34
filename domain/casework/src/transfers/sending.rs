//! Starting a transfer: the receiving county asks for it, or the sending county sends it.

use almoner_core::organizations::{Counties, OrganizationKind};
use almoner_registry::cases::case;

use super::packet::PersonSanction;
use super::side::Move;
use super::*;
use crate::actions::{Action, Trigger};
use crate::cases::label;
use crate::documents::CaseDocumentId;
use crate::tasks::{self, TaskStatus};

/// A request for another county's case. It also needs `SEARCH_STATEWIDE`.
#[derive(Clone, Debug, InputObject)]
pub struct RequestTransferInput {
    /// Your office or county.
    pub office_id: OrganizationId,
    /// The county that has the case.
    pub county_id: OrganizationId,
    /// Its number there.
    pub case_number: String,
    /// The birth date of the person whose case it is, as a check on the number.
    pub birth_date: Date,
    /// The programs that are asked for.
    pub programs: Vec<Program>,
    /// When you heard of the move. Today by default.
    pub notified_on: Option<Date>,
    /// Something for the other county.
    pub comment: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A case to send. If that county has asked for it, this answers the request.
#[derive(Clone, Debug, InputObject)]
pub struct SendTransferInput {
    /// The case.
    pub case_id: CaseId,
    /// The county that the family has moved to.
    pub county_id: OrganizationId,
    /// The programs. Every one in force by default.
    pub programs: Option<Vec<Program>>,
    /// When you heard of the move. Today by default.
    pub notified_on: Option<Date>,
    /// The ZIP code of the new home, which chooses the office. The one on record by default.
    pub zip: Option<String>,
    /// The sanctions that follow its people.
    #[graphql(default)]
    pub sanctions: Vec<PersonSanction>,
    /// Documents of the case to send with it.
    #[graphql(default)]
    pub document_ids: Vec<CaseDocumentId>,
    /// Something for the other county.
    pub comment: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

fn unsent(
    sender: &County,
    case: &Case,
    (county, office): (OrganizationId, OrganizationId),
    notified_on: Date,
) -> Result<Transfer> {
    Ok(Transfer {
        id: TransferId::default(),
        sending_county_id: case.county_id,
        sending_office_id: case.organization_id,
        sending_case_id: case.id,
        sending_case_number: case.number.clone(),
        receiving_county_id: county,
        receiving_office_id: office,
        receiving_case_id: None,
        receiving_case_number: None,
        person_id: case.person_id,
        application_id: None,
        status: TransferStatus::Requested,
        programs: Document::default(),
        forms: Document::default(),
        is_abuse_information_released: false,
        people: Document::default(),
        documents: Document::default(),
        notes: Document::default(),
        notified_on,
        requested_on: None,
        initiate_by: sender.business_days_after(notified_on, dates::limit(sender, "INITIATE")?)?,
        sent_on: None,
        day_30: None,
        sending_ends: None,
        receiving_starts: None,
        proposed_end: None,
        proposed_by: None,
        disposition_due: None,
        claim_documents_due: None,
        received_on: None,
        complete_by: None,
        disposed_on: None,
        closed_on: None,
    })
}

/// Another county of the same state.
fn other_county(counties: &Counties, own: OrganizationId, other: OrganizationId) -> Result<()> {
    let state = counties.of(own).and_then(|own| own.parent_id);
    match counties
        .of(other)
        .filter(|it| it.id == other && it.kind == OrganizationKind::County && it.parent_id == state)
    {
        None => Err(not_found("countyId", "county in the state")),
        Some(_) if own == other => Err(refuse(
            ErrorCode::SameCounty,
            "countyId",
            "a transfer is between two counties; name the other one",
        )),
        Some(_) => Ok(()),
    }
}

fn check_programs(transfer: &Transfer, open: &[Transfer]) -> Result<()> {
    let moving = transfer.moving();
    if moving.is_empty() {
        let message = "none of these programs can go: only CF, CW, MC, RCA, CP and IHSS do, while in force and with no disability determination pending";
        return Err(refuse(ErrorCode::NothingToTransfer, "programs", message));
    }
    let taken = open
        .iter()
        .filter(|other| other.id != transfer.id)
        .flat_map(Transfer::moving)
        .find(|program| moving.contains(program));
    taken.map_or(Ok(()), |program| {
        Err(refuse(
            ErrorCode::TransferAlreadyOpen,
            "programs",
            format!("{program} is in a transfer that is still open; complete or cancel that"),
        ))
    })
}

pub async fn request(tx: &Tx, input: RequestTransferInput) -> Result<Transfer> {
    let (db, counties, mut problems) =
        (tx.db(), Counties::load(tx.db()).await?, Problems::default());
    let own = counties.within(tx.may(Permission::EditCasework)?, input.office_id, "officeId")?.id;
    tx.may(Permission::SearchStatewide)?;
    other_county(&counties, own, input.county_id)?;
    take_turn(tx).await?;
    let kind = if input.programs.contains(&Program::Ihss) {
        CaseKind::HomeCare
    } else {
        CaseKind::PublicAssistance
    };
    let case = unscoped::<Case>()
        .filter(case::Column::CountyId.eq(input.county_id))
        .filter(case::Column::Kind.eq(kind))
        .filter(case::Column::Number.eq(input.case_number.trim().to_uppercase()));
    let case = case.one(db).await?;
    let born = read_optional::<Person>(db, case.as_ref().map(|case| case.person_id))
        .await?
        .and_then(|person| person.birth_date);
    let case = case.filter(|_| born == Some(input.birth_date)).ok_or_else(|| {
        refuse(
            ErrorCode::NotFound,
            "caseNumber",
            "that county has no case with this number and birth date; check both",
        )
    })?;
    let sender = County::of(tx, case.county_id).await?;
    let notified_on = day_so_far(&mut problems, "notifiedOn", input.notified_on, sender.today);
    let comment = problems.optional_note("comment", input.comment.as_deref());

    // The case's flags are the sender's to weigh, so a request shows none of them.
    let asked = |program: &Program| TransferProgram {
        program: *program,
        route: route::usual_route(*program),
        outcome: None,
        reason: None,
    };
    let transfer = Transfer {
        programs: Document(Document::set(input.programs).iter().map(asked).collect()),
        requested_on: Some(sender.today),
        notified_on,
        ..unsent(&sender, &case, (own, input.office_id), sender.today)?
    };
    problems.keep(check_programs(&transfer, &Transfer::open_on(db, &case).await?))?;
    problems.finish()?;
    let mut step = Move::on(tx, transfer).await?;
    comment
        .into_iter()
        .for_each(|text| step.say(TransferSide::Receiving, TransferNoteKind::Comment, text));
    step.trigger(TransferSide::Sending, Action::IctRequestReceived)
        .with("date", us_date(step.transfer.initiate_by))
        .fire(tx)
        .await?;
    step.finish("requestTransfer", "Transfer requested".into()).await
}

/// The request that sending these programs answers, and the programs. By default they are all
/// that are in force, but for those in the county's other requests.
async fn answering<'a>(
    db: &Connection,
    (case, today): (&Case, Date),
    open: &'a [Transfer],
    receiver: OrganizationId,
    named: Option<Vec<Program>>,
) -> Result<(Option<&'a Transfer>, Vec<Program>)> {
    let routed = routing(db, case, today, named.clone()).await?.programs;
    let mut programs: Vec<_> = routed.iter().map(|it| it.program).collect();
    let mut requests = open
        .iter()
        .filter(|it| (it.status, it.receiving_county_id) == (TransferStatus::Requested, receiver));
    let answered = requests.find(|it| it.moving().iter().any(|program| programs.contains(program)));
    if named.is_none() {
        let others: Vec<_> = requests.flat_map(Transfer::moving).collect();
        programs.retain(|program| !others.contains(program));
    }
    Ok((answered, programs))
}

pub async fn send(tx: &Tx, handover: &dyn Handover, input: SendTransferInput) -> Result<Transfer> {
    tx.may(Permission::EditCasework)?;
    take_turn(tx).await?;
    let (case, db, mut problems) =
        (work_case(tx, input.case_id).await?, tx.db(), Problems::default());
    other_county(&Counties::load(db).await?, case.county_id, input.county_id)?;
    let (sender, receiver) =
        (County::of(tx, case.county_id).await?, County::of(tx, input.county_id).await?);
    let (open, person) =
        (Transfer::open_on(db, &case).await?, read::<Person>(db, case.person_id).await?);
    let zip = input.zip.or(person.address.zip.clone());
    let notified_on = day_so_far(&mut problems, "notifiedOn", input.notified_on, sender.today);
    let office = receiver.nearest_office(zip.as_deref()).unwrap_or(receiver.id);
    let (requested, programs) =
        answering(db, (&case, sender.today), &open, receiver.id, input.programs).await?;
    let mut step = Move::on(
        tx,
        requested
            .cloned()
            .map_or_else(|| unsent(&sender, &case, (receiver.id, office), notified_on), Ok)?,
    )
    .await?;

    step.deciding_side(&[TransferSide::Sending])?;
    let Routing { programs, forms, is_abuse_information_released } =
        routing(db, &case, sender.today, Some(programs)).await?;
    step.transfer = Transfer {
        status: TransferStatus::Sent,
        programs: Document(programs),
        forms: Document(forms),
        is_abuse_information_released,
        ..step.transfer
    };
    problems.keep(check_programs(&step.transfer, &open))?;
    problems.keep(handover.check(tx, &case).await)?;
    problems.keep(step.attach(input.document_ids).await)?;
    let people = problems.keep(
        packet::people(db, &sender, &case, &step.transfer.moving(), &input.sanctions).await,
    )?;
    let comment = problems.optional_note("comment", input.comment.as_deref());
    step.transfer.people = Document(problems.finish_with(people)?);
    step.transfer.start_clocks(&sender)?;
    comment
        .into_iter()
        .for_each(|text| step.say(TransferSide::Sending, TransferNoteKind::Comment, text));

    tasks::close_for(
        tx,
        &sender,
        (step.transfer.id.reference(), TaskCategory::Transfer),
        TaskStatus::Completed,
        "It has been sent.",
    )
    .await?;
    let clearance = Trigger { zip, ..step.trigger(TransferSide::Receiving, Action::ClearanceIct) };
    clearance.with("name", label(&person, sender.today)).fire(tx).await?;
    step.finish("sendTransfer", "Transfer sent".into()).await
}
