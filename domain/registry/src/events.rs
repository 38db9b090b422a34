//! Things that a county should look at, raised by the system and closed by a worker.

use almoner_core::prelude::*;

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
