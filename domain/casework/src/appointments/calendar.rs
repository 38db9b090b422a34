//! An appointment's copy in one worker's mailbox. Ours is the master: no edit in Outlook is read back.

use super::{Appointment, AppointmentId};
use crate::gateways::{EventDetails, Gateways, GraphClient, Setback};
use crate::messages::{
    Message, MessageChannel, MessageReason, MessageStatus, Suppression, message,
};
use crate::prelude::*;

pub use Model as CalendarEvent;

id!(CalendarEventId, "CalendarEvent");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "calendar_events")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: CalendarEventId,
    pub appointment_id: AppointmentId,
    pub mailbox: String,
    /// Stored before the first try and sent with every one, so that Graph drops a repeat.
    pub transaction_id: String,
    pub event_id: Option<String>,
    /// The times that Outlook has, or is being sent.
    pub starts_at: Instant,
    pub ends_at: Instant,
    pub is_wanted: bool,
}

record!(CalendarEventId);

code_enum! {
    /// Whether Outlook shows an appointment as it stands.
    pub enum CalendarSync {
        /// A change is waiting to be sent.
        Pending,
        /// It does.
        Synced,
        /// A change could not be sent. `retryMessage` tries again.
        Failed,
    }
}

/// An appointment's copy in Outlook.
#[derive(Clone, Debug, SimpleObject)]
pub struct OutlookCopy {
    /// Whether it is up to date.
    pub status: CalendarSync,
    /// Graph's id for it.
    pub event_id: Option<String>,
}

/// For appointments that the caller can already see. One that was never sent to Outlook has none.
pub async fn copies(
    db: &Connection,
    appointments: &[AppointmentId],
) -> Result<Vec<(AppointmentId, OutlookCopy)>> {
    let threads: Vec<_> = appointments.iter().map(|id| id.reference()).collect();
    let messages = db
        .matching(
            unscoped::<Message>().order_by_asc(message::Column::Id),
            message::Column::Thread,
            &threads,
        )
        .await?;
    let events =
        db.matching(unscoped::<CalendarEvent>(), Column::AppointmentId, appointments).await?;
    let copy = |id: &AppointmentId| {
        let events: Vec<_> = events.iter().filter(|event| event.appointment_id == *id).collect();
        let latest = |event: &&CalendarEvent| {
            messages.iter().rfind(|message| message.record == Some(event.id.reference()))
        };
        let statuses: Vec<_> =
            events.iter().filter_map(latest).map(|message| message.status).collect();
        let status = if statuses.contains(&MessageStatus::Queued) {
            CalendarSync::Pending
        } else if statuses
            .iter()
            .any(|status| matches!(status, MessageStatus::Failed | MessageStatus::NotSent))
        {
            CalendarSync::Failed
        } else {
            CalendarSync::Synced
        };
        let event_id =
            events.iter().find(|event| event.is_wanted).and_then(|event| event.event_id.clone());
        (!events.is_empty()).then_some((*id, OutlookCopy { status, event_id }))
    };
    Ok(appointments.iter().filter_map(copy).collect())
}

fn new_transaction_id() -> String {
    uuid::Builder::from_random_bytes(rand::random()).into_uuid().to_string()
}

/// Queues what it takes for the appointment to be in one mailbox, or in none. The case is locked.
pub(super) async fn follow(
    tx: &Tx,
    county: &County,
    case: &Case,
    appointment: &Appointment,
    mailbox: Option<&str>,
) -> Result<()> {
    let queue = async |event: &CalendarEvent, reason| {
        let body = format!("{} at {}", appointment.kind, appointment.starts_at);
        let message = Message::new(
            county,
            Some(case),
            (MessageChannel::Calendar, reason),
            &event.mailbox,
            body,
        );
        Message {
            record: Some(event.id.reference()),
            thread: Some(appointment.id.reference()),
            ..message
        }
        .store(tx)
        .await
        .map(drop)
    };
    let current = unscoped::<CalendarEvent>()
        .filter(Column::AppointmentId.eq(appointment.id))
        .filter(Column::IsWanted.eq(true));
    if let Some(event) = current.one(tx.db()).await? {
        if mailbox == Some(&event.mailbox) {
            return queue(&event, MessageReason::AppointmentChanged).await;
        }
        tx.save(&CalendarEvent { is_wanted: false, ..event.clone() }).await?;
        let so_far =
            unscoped::<Message>().filter(message::Column::Thread.eq(appointment.id.reference()));
        let so_far =
            so_far.filter(message::Column::Record.eq(event.id.reference())).all(tx.db()).await?;
        if so_far.iter().any(|message| message.attempts > 0) {
            queue(&event, MessageReason::AppointmentCancelled).await?;
        } else {
            for untried in so_far {
                untried.suppressed(Suppression::NoLongerNeeded).update(tx).await?;
            }
        }
    }
    let is_connected = Gateways::of(tx.db(), county.id).await?.graph.is_some();
    let Some(mailbox) = mailbox.filter(|_| is_connected) else { return Ok(()) };
    let event = CalendarEvent {
        id: tx.next_id::<CalendarEvent>().await?,
        appointment_id: appointment.id,
        mailbox: mailbox.to_owned(),
        transaction_id: new_transaction_id(),
        event_id: None,
        starts_at: appointment.starts_at,
        ends_at: appointment.ends_at,
        is_wanted: true,
    };
    tx.insert(&event).await?;
    queue(&event, MessageReason::AppointmentBooked).await
}

/// What a call to Graph came to.
pub(crate) enum Synced {
    Created(String),
    Moved(Instant, Instant),
    /// Someone has deleted it in Outlook.
    Gone(Instant, Instant),
    NothingLeft,
}

async fn event_of(db: &Connection, message: &Message) -> Result<CalendarEvent> {
    read(
        db,
        message
            .record
            .as_ref()
            .and_then(Reference::key)
            .ok_or_else(|| Error::fault("a calendar change has no event"))?,
    )
    .await
}

/// Takes one step towards Outlook showing what is wanted now.
pub(crate) async fn sync(
    db: &Connection,
    graph: &GraphClient<'_>,
    message: &Message,
) -> Result<Synced, Setback> {
    let event = event_of(db, message).await?;
    let (appointment, mailbox) =
        (read::<Appointment>(db, event.appointment_id).await?, &event.mailbox);
    let words = |code: String| code.to_lowercase().replace('_', " ");
    // Outlook is told nothing of the customer.
    let details = |span| EventDetails {
        subject: format!("Appointment: {}", words(appointment.kind.to_string())),
        text: format!("Almoner appointment {}", appointment.id.global().0),
        place: words(appointment.mode.to_string()),
        span,
        transaction_id: event.transaction_id.clone(),
    };
    let (sent, wanted) =
        ((event.starts_at, event.ends_at), (appointment.starts_at, appointment.ends_at));
    // A create that went unanswered may have worked.
    let look_for_it = async || {
        let listed = graph.events(mailbox, sent).await?;
        Ok::<_, Setback>(
            listed
                .into_iter()
                .find(|it| it.transaction_id.as_ref() == Some(&event.transaction_id))
                .map(|it| it.event_id),
        )
    };
    match (event.is_wanted, &event.event_id) {
        (false, _) if message.reason != MessageReason::AppointmentCancelled => {
            Ok(Synced::NothingLeft)
        }
        (false, Some(id)) => graph.cancel_event(mailbox, id).await.map(|()| Synced::NothingLeft),
        (false, None) => Ok(look_for_it().await?.map_or(Synced::NothingLeft, Synced::Created)),
        (true, None) => match graph.create_event(mailbox, &details(sent)).await {
            Err(setback)
                if setback.is_final()
                    && (message.attempts > 1
                        || message.reason != MessageReason::AppointmentBooked) =>
            {
                look_for_it().await?.map(Synced::Created).ok_or(setback)
            }
            created => created.map(Synced::Created),
        },
        (true, Some(id)) => match graph.move_event(mailbox, id, &details(wanted)).await {
            Err(setback) if setback.is_not_found() && message.attempts < MOST_STEPS => {
                Ok(Synced::Gone(wanted.0, wanted.1))
            }
            moved => moved.map(|()| Synced::Moved(wanted.0, wanted.1)),
        },
    }
}

/// A bound on making afresh an event that keeps vanishing.
const MOST_STEPS: i32 = 100;

/// Says whether the message is done, or has another step to take.
pub(crate) async fn record(tx: &Tx, message: &Message, synced: Synced) -> Result<bool> {
    let event = event_of(tx.db(), message).await?;
    let (event, is_done) = match synced {
        Synced::NothingLeft => (event, true),
        Synced::Created(id) => {
            let appointment: Appointment = read(tx.db(), event.appointment_id).await?;
            let is_current = event.is_wanted
                && (event.starts_at, event.ends_at) == (appointment.starts_at, appointment.ends_at);
            (
                CalendarEvent { event_id: Some(id), ..event },
                is_current || message.reason == MessageReason::AppointmentBooked,
            )
        }
        Synced::Moved(starts_at, ends_at) => (CalendarEvent { starts_at, ends_at, ..event }, true),
        Synced::Gone(starts_at, ends_at) => (
            CalendarEvent {
                event_id: None,
                transaction_id: new_transaction_id(),
                starts_at,
                ends_at,
                ..event
            },
            false,
        ),
    };
    tx.save(&event).await.map(|()| is_done)
}
