//! What a worker does with messages.

use super::*;
use crate::cases::member;
use crate::documents::Values;
use crate::prelude::*;

const LONGEST_TEXT: usize = 600;

/// Someone to ask whether they want texts.
#[derive(Clone, Debug, InputObject)]
pub struct InviteToTextsInput {
    /// The case.
    pub case_id: CaseId,
    /// The person.
    pub person_id: PersonId,
    /// The phone, if not the one on record.
    pub phone: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A worker's own text. One that may not be sent is kept as `SUPPRESSED`, with the reason.
#[derive(Clone, Debug, InputObject)]
pub struct SendTextInput {
    /// The case.
    pub case_id: CaseId,
    /// The person.
    pub person_id: PersonId,
    /// Up to 600 characters, which are not translated.
    pub text: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A message to queue again.
#[derive(Clone, Debug, InputObject)]
pub struct RetryMessageInput {
    /// One that is `FAILED` or `NOT_SENT`.
    pub message_id: MessageId,
}

async fn text(
    tx: &Tx,
    (case, person): (CaseId, PersonId),
    kind: (MessageReason, &str),
    values: Values,
) -> Result<Message> {
    let case = work_case(tx, case).await?;
    let (county, person) =
        (County::of(tx, case.county_id).await?, member(tx.db(), &case, person, "personId").await?);
    let outreach = Outreach::to(tx.db(), &county, &case, &person).await?;
    let phone = outreach.phone().ok_or_else(|| {
        refuse(ErrorCode::PhoneRequired, "personId", "record a phone for them first")
    })?;
    outreach.write(tx.db(), kind, phone, values).await?.store(tx).await
}

pub async fn invite(tx: &Tx, input: InviteToTextsInput) -> Result<Message> {
    let InviteToTextsInput { case_id, person_id, phone, .. } = input;
    let asked = SetContactPreferenceInput {
        case_id,
        person_id,
        phone,
        is_opted_in: None,
        is_verified: None,
        email: None,
        wants_email: None,
    };
    let preference = preference::set(tx, asked).await?;
    tx.save(&ContactPreference { awaits_yes: true, ..preference }).await?;
    text(tx, (case_id, person_id), (MessageReason::OptIn, "TEXT_OPT_IN"), Values::default()).await
}

pub async fn send_text(tx: &Tx, input: SendTextInput) -> Result<Message> {
    tx.may(Permission::EditCasework)?;
    let mut problems = Problems::default();
    let values =
        Values::default().with("text", problems.bounded("text", &input.text, LONGEST_TEXT));
    problems.finish()?;
    text(
        tx,
        (input.case_id, input.person_id),
        (MessageReason::FromWorker, "TEXT_FROM_WORKER"),
        values,
    )
    .await
}

pub async fn retry(tx: &Tx, input: RetryMessageInput) -> Result<Message> {
    let seen: Message =
        tx.may(Permission::EditCasework)?.get(tx.db(), input.message_id, "messageId").await?;
    let is_stuck = |message: &Message| {
        matches!(message.status, MessageStatus::Failed | MessageStatus::NotSent)
    };
    let before = if is_stuck(&seen) { Message::locked(tx, seen.id).await?.1 } else { seen };
    if !is_stuck(&before) {
        return Err(wrong_status("messageId", before.status, "tried again"));
    }
    if matches!(before.reason, MessageReason::SignatureRequest | MessageReason::SignatureReminder) {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "messageId",
            "its code is no longer kept; use resendSignatureRequest",
        ));
    }
    let after = Message {
        status: MessageStatus::Queued,
        failures: 0,
        not_before: tx.now(),
        ..before.clone()
    };
    tx.change("retryMessage", &before, after).await
}
