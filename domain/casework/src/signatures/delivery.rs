//! How a request follows the texts that carry it.

use almoner_core::vault::Sealed;

use super::ceremony::Ceremony;
use super::*;
use crate::journal::JournalEvent;
use crate::messages::{Message, MessageReason, MessageStatus};
use crate::prelude::*;

async fn request_of(db: &Connection, message: &Message) -> Result<Option<SignatureRequest>> {
    read_optional(db, message.record.as_ref().and_then(Reference::key)).await
}

pub(crate) async fn still_needs(
    db: &Connection,
    county: &County,
    message: &Message,
) -> Result<bool> {
    Ok(request_of(db, message).await?.is_none_or(|request| match message.reason {
        MessageReason::SignatureRequest => request.status == SignatureStatus::NotSent,
        MessageReason::SignatureReminder => {
            request.status == SignatureStatus::Sent && !request.is_late(county.today)
        }
        _ => true,
    }))
}

/// For a message that has left, or never will. The code passes to the one reminder.
pub(crate) fn follow_message<'a>(
    tx: &'a Tx,
    county: &'a County,
    case: &'a Case,
    message: &'a Message,
    code: Option<Sealed>,
) -> BoxFuture<'a, Result<()>> {
    Box::pin(async move {
        let Some(request) = request_of(tx.db(), message).await? else { return Ok(()) };
        let ceremony = Ceremony::of(tx, county, case, request.document_id).await?;
        match (message.reason, message.status == MessageStatus::Sent, request.status) {
            (MessageReason::SignatureRequest, true, SignatureStatus::NotSent) => {
                let request = ceremony.sent(&request).await?;
                let reminder =
                    ceremony.text(&request, MessageReason::SignatureReminder, "REMINDER").await?;
                let not_before =
                    county.texting_time(county.today.plus_days(1).start_in(county.zone));
                let code = code.filter(|_| reminder.status == MessageStatus::Queued);
                Message { not_before, code, ..reminder }.store(tx).await.map(drop)
            }
            (
                MessageReason::SignatureRequest,
                false,
                SignatureStatus::NotSent | SignatureStatus::Sent,
            ) => {
                ceremony.set(&request, SignatureStatus::SendingError).await?;
                ceremony.note(&request, JournalEvent::SignatureUndeliverable).await
            }
            (MessageReason::SignatureReminder, true, _) => {
                ceremony.note(&request, JournalEvent::SignatureReminded).await
            }
            _ => Ok(()),
        }
    })
}
