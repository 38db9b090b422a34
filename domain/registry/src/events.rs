//! Things that a county should look at, raised by the system and closed by a worker.

use almoner_core::db::group_by;
use almoner_core::organizations::Counties;
use almoner_core::policy::{CASE_EVENT_DUE_DAYS, CASE_EVENT_ROLE, Table};
use almoner_core::prelude::*;

use crate::cases::{Case, Program, ProgramWorker, program_worker};
use crate::facts::{Fact, current};
use crate::workers::{Worker, WorkerId};

pub use Model as CaseEvent;

id!(CaseEventId, "CaseEvent");

code_enum! {
    /// What an event is about.
    pub enum CaseEventKind {
        /// An SSN failed its outside match.
        SsnInvalid,
        /// A death was recorded.
        DeathReported,
        /// A provider has been clocked in for too long.
        VisitLeftOpen,
        /// A recipient has gone too long without a visit.
        RecipientUnserved,
        /// A visit changed after its timesheet was accepted, so the two disagree.
        VisitAfterTimesheet,
        /// A bank returned a deposit or prenote, and the account is on hold.
        DirectDepositOnHold,
        /// Advance pay has gone 45 days without its timesheets.
        AdvanceTimesheetOverdue,
        /// An overtime or travel violation is waiting for review.
        ViolationOpened,
        /// Someone was referred for IHSS.
        ReferralReceived,
        /// An IHSS case has a new worker.
        WorkerAssigned,
        /// An IHSS application has waited too long for its decision.
        ApplicationOverdue,
        /// A decision on a case waits for approval.
        ReviewRequested,
        /// One was approved or rejected.
        ReviewDecided,
        /// A one-time or time-limited service has run out.
        TimeLimitedServiceEnded,
        /// A paramedical order has run out.
        ParamedicalOrderExpired,
        /// A physician's evaluation has run out.
        EvaluationExpired,
        /// A reassessment is soon due.
        ReassessmentDue,
        /// Providers' shares were scaled to new hours.
        SharesNeedChecking,
        /// A provider has been on leave for a long time.
        ProviderOnLeave,
        /// A recipient's last assignment has an end.
        NoProviderLeft,
        /// One of a recipient's providers can no longer be paid.
        ProviderIneligible,
        /// A provider finished enrolling.
        EnrollmentChanged,
        /// A recipient or provider has a new address.
        AddressChanged,
        /// A provider who is not on record as living in has the recipient's address.
        AddressMatchesProvider,
        /// A recipient's or provider's birth date or SSN was changed.
        IdentityChanged,
        /// A recipient or provider became an adult.
        TurnsEighteen,
        /// A recipient's child is old enough to share household tasks.
        ChildTurnsFourteen,
        /// A share of cost changed.
        ShareOfCostChanged,
        /// A share of cost is more than the services cost.
        ShareOfCostAboveCost,
        /// Unpaid help was cut or stopped.
        VoluntaryHelpCancelled,
        /// A county homemaker is needed.
        HomemakerRequested,
        /// A hearing is past the day on which its decision was due.
        HearingOverdue,
        /// A recipient won a hearing, and undoing a decision does not carry all of it out.
HearingOrderToCarryOut,
/// An IHSS transfer is taking long, and needs a comment.
        TransferNeedsComment,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "case_events")]
#[graphql(name = "CaseEventFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CaseEventId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// What it is about.
    pub kind: CaseEventKind,
    /// The day of the thing that raised it. There is one event per kind, person and day.
    pub triggered_on: Date,
    /// What happened and what to do.
    pub note: String,
    /// The role that works it.
    pub owner_role: String,
    #[graphql(skip)]
    pub worker_id: Option<WorkerId>,
    /// When it should be dealt with.
    pub due_on: Date,
    /// When a worker closed it.
    pub closed_at: Option<Instant>,
    /// Who closed it.
    pub closed_by: Option<String>,
}

record!(CaseEventId);
guarded!(ReadCases, own: [], recipient: person_id, provider: person_id);

impl CaseEvent {
    pub fn new(
        kind: CaseEventKind,
        organization_id: OrganizationId,
        person_id: PersonId,
        triggered_on: Date,
        note: impl Into<String>,
    ) -> Self {
        let id = CaseEventId::default();
        Self {
            id,
            organization_id,
            person_id,
            kind,
            triggered_on,
            note: note.into(),
            owner_role: String::new(),
            worker_id: None,
            due_on: triggered_on,
            closed_at: None,
            closed_by: None,
        }
    }
}

/// An event that has been dealt with.
#[derive(Clone, Debug, InputObject)]
pub struct CloseCaseEventInput {
    /// The event.
    pub case_event_id: CaseEventId,
}

/// Adds those that have not been raised before.
pub async fn raise(tx: &Tx, mut events: Vec<CaseEvent>) -> Result<()> {
    if events.is_empty() {
        return Ok(());
    }
    route(tx, &mut events).await?;
    for (id, event) in tx.reserve::<CaseEvent>(events.len()).await?.into_iter().zip(&mut events) {
        event.id = id;
    }
    let raised = tx.insert_new(&events).await?;
    if raised > 0 {
        tx.log(tx.event("raiseCaseEvents").noting(format!("{raised} raised")));
    }
    Ok(())
}

pub async fn close(tx: &Tx, input: CloseCaseEventInput) -> Result<CaseEvent> {
    let scope = tx.may(Permission::EditCases).or_else(|_| tx.may(Permission::ReviewTimesheets))?;
    let event: CaseEvent = tx.edit(scope, input.case_event_id, "caseEventId").await?;
    if event.closed_at.is_some() {
        return Ok(event);
    }
    let closed = CaseEvent {
        closed_at: Some(tx.now()),
        closed_by: Some(tx.actor().name().to_owned()),
        ..event.clone()
    };
    tx.change("closeCaseEvent", &event, closed).await
}

/// Gives each its role, its due date and the worker who carries its person's case in that county.
async fn route(tx: &Tx, events: &mut [CaseEvent]) -> Result<()> {
    let (policy, today) = (tx.policy().await?, tx.today());
    let people: Vec<_> = events.iter().map(|event| event.person_id).collect();
    let carried =
        current::<ProgramWorker>().filter(program_worker::Column::Program.eq(Program::Ihss));
    let carried = group_by(
        tx.db().matching(carried, program_worker::Column::PersonId, &people).await?,
        |it| it.person_id,
    );
    let counties = Counties::load(tx.db()).await?;
    let county = |id| counties.of(id).map(Record::id);
    for event in events {
        let mut theirs = carried.get(&event.person_id).into_iter().flatten();
        let here = theirs.find(|it| {
            it.days().contains(today) && county(it.organization_id) == county(event.organization_id)
        });
        event.worker_id = here.map(|it| it.worker_id);
        event.owner_role = for_kind(policy, &CASE_EVENT_ROLE, event.kind, today)?;
        event.due_on = today
            .max(event.triggered_on)
            .plus_days(for_kind(policy, &CASE_EVENT_DUE_DAYS, event.kind, today)?.into());
    }
    Ok(())
}

fn for_kind<T: std::str::FromStr<Err: std::fmt::Display>>(
    policy: &Policy,
    table: &Table<T>,
    kind: CaseEventKind,
    day: Date,
) -> Result<T> {
    Ok(policy
        .find(table, &kind.to_string(), day)?
        .map_or_else(|| policy.get(table, day), Ok)?
        .value)
}

/// Tells an IHSS case's new worker, and gives them its open events.
pub async fn hand_to(tx: &Tx, case: &Case, worker: &Worker, starts_on: Date) -> Result<()> {
    let note = format!("Case {} goes to {} on {starts_on}.", case.number, worker.number);
    raise(
        tx,
        vec![CaseEvent::new(
            CaseEventKind::WorkerAssigned,
            case.organization_id,
            case.person_id,
            starts_on,
            note,
        )],
    )
    .await?;
    if starts_on > tx.today() {
        return Ok(());
    }
    let open = unscoped::<CaseEvent>()
        .filter(Column::PersonId.eq(case.person_id))
        .filter(Column::OrganizationId.is_in([case.organization_id, case.county_id]))
        .filter(Column::ClosedAt.is_null());
    let mut open = open.lock(sea_orm::sea_query::LockType::NoKeyUpdate).all(tx.db()).await?;
    open.iter_mut().for_each(|event| event.worker_id = Some(worker.id));
    tx.save_all(&open).await
}
