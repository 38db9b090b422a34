//! What a carrier reports: customers' texts, and texts that it could not deliver.

use super::message::Column;
use super::*;
use crate::documents::Values;
use crate::prelude::*;
use crate::signatures::{self, Heard};

const LONGEST: usize = 1600;
/// The words on which US carriers, and Twilio, stop and resume texts.
const STOP: &[&str] =
    &["STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "OPTOUT", "REVOKE"];
const START: &[&str] = &["YES", "START", "UNSTOP", "SI", "SÍ"];

/// A text from a customer, as a gateway passes it on.
#[derive(Clone, Debug, InputObject)]
pub struct ReceiveTextInput {
    /// The county whose number it came to.
    pub county_id: OrganizationId,
    /// The phone that it came from.
    pub from: String,
    /// What it says.
    pub text: String,
    /// The carrier's id for it. A repeat is not acted on twice.
    pub carrier_id: Option<String>,
}

/// What a gateway is told. It learns nothing of the customer.
#[derive(Clone, Debug, SimpleObject)]
pub struct Reply {
    /// What came of it.
    pub outcome: ReplyOutcome,
}

impl Message {
    pub(crate) fn received(
        county: &County,
        from: Option<(&Case, PersonId)>,
        (channel, phone): (MessageChannel, &str),
        body: String,
        outcome: ReplyOutcome,
    ) -> Self {
        Self {
            person_id: from.map(|(_, person)| person),
            direction: MessageDirection::Inbound,
            status: MessageStatus::Received,
            outcome: Some(outcome),
            ..Self::new(
                county,
                from.map(|(case, _)| case),
                (channel, MessageReason::Reply),
                phone,
                body,
            )
        }
    }
}

pub async fn receive_text(tx: &Tx, input: ReceiveTextInput) -> Result<Reply> {
    let (county, db) =
        (County::named(tx, Permission::RelayMessages, input.county_id).await?, tx.db());
    let phone: String = Problems::default()
        .phone("from", Some(&input.from))
        .unwrap_or_default()
        .chars()
        .take(20)
        .collect();
    // One at a time, so that guesses sent together are each counted.
    tx.take_turn("replies").await?;
    let key = input
        .carrier_id
        .filter(|id| !id.trim().is_empty())
        .map(|id| format!("{} {id:.100}", county.id.0));
    if let Some(outcome) = unscoped::<Message>()
        .filter(Column::Key.is_in(key.clone()))
        .one(db)
        .await?
        .and_then(|seen| seen.outcome)
    {
        return Ok(Reply { outcome });
    }
    let body: String = one_line(&input.text).chars().take(LONGEST).collect();
    let word: String = body.to_uppercase().chars().filter(|c| c.is_alphanumeric()).collect();
    let holders = unscoped::<ContactPreference>()
        .filter(preference::Column::OrganizationId.eq(county.id))
        .filter(preference::Column::Phone.eq(&phone));
    let holders = holders.order_by_desc(preference::Column::Id).all(db).await?;
    let sender = sender(db, &county, &phone, &holders).await?;
    let case = read_optional::<Case>(db, sender.map(|(case, _)| case)).await?;
    let from = case.as_ref().zip(sender.map(|(_, person)| person));
    let consent = match word.as_str() {
        word if STOP.contains(&word) => Some(opt_out(tx, &holders).await?),
        word if START.contains(&word) => opt_in(tx, &county, &holders, &phone).await?,
        _ => None,
    };
    let outcome = consent.unwrap_or(ReplyOutcome::Invalid);
    let message = match signatures::hear_text(tx, &county, &phone, &body).await? {
        Heard::Code(message) => *message,
        Heard::Other(body) => {
            Message::received(&county, from, (MessageChannel::Text, &phone), body, outcome)
        }
    };
    let message = Message { key: key.unwrap_or(message.key.clone()), ..message }.store(tx).await?;
    Ok(Reply { outcome: message.outcome.unwrap_or(outcome) })
}

/// A reply belongs with the last text that went to its phone.
async fn sender(
    db: &Connection,
    county: &County,
    phone: &str,
    holders: &[ContactPreference],
) -> Result<Option<(CaseId, PersonId)>> {
    let sent = unscoped::<Message>()
        .filter(Column::PersonId.is_in(holders.iter().map(|holder| holder.person_id)))
        .filter(Column::CountyId.eq(county.id))
        .filter(Column::Address.eq(phone))
        .filter(Column::SentAt.is_not_null());
    let last = sent.order_by_desc(Column::SentAt).order_by_desc(Column::Id).one(db).await?;
    let known = holders.first().map(|holder| (holder.case_id, holder.person_id));
    Ok(last.and_then(|text| text.case_id.zip(text.person_id)).or(known))
}

async fn agree(tx: &Tx, holder: &ContactPreference, is_opted_in: bool) -> Result<()> {
    tx.lock::<ContactPreference>(&[holder.id]).await?;
    let before: ContactPreference = read(tx.db(), holder.id).await?;
    if before.phone == holder.phone {
        let after = ContactPreference {
            is_opted_in,
            is_verified: before.is_verified || is_opted_in,
            awaits_yes: !is_opted_in && (before.is_opted_in || before.awaits_yes),
            ..before.clone()
        };
        tx.change("setContactPreference", &before, after).await?;
    }
    Ok(())
}

/// It stops texts for everyone who shares the phone. The carrier confirms that itself.
async fn opt_out(tx: &Tx, holders: &[ContactPreference]) -> Result<ReplyOutcome> {
    for holder in holders {
        agree(tx, holder, false).await?;
    }
    Ok(ReplyOutcome::OptedOut)
}

/// A yes counts only for someone who was asked at this phone, or who stopped texts from it.
async fn opt_in(
    tx: &Tx,
    county: &County,
    holders: &[ContactPreference],
    phone: &str,
) -> Result<Option<ReplyOutcome>> {
    let (db, mut outcome) = (tx.db(), None);
    for holder in holders.iter().filter(|holder| holder.awaits_yes) {
        let invitation = unscoped::<Message>()
            .filter(Column::PersonId.eq(holder.person_id))
            .filter(Column::CountyId.eq(county.id))
            .filter(Column::Reason.eq(MessageReason::OptIn))
            .filter(Column::Address.eq(phone))
            .filter(Column::SentAt.is_not_null());
        if !holder.is_verified && invitation.one(db).await?.is_none() {
            continue;
        }
        agree(tx, holder, true).await?;
        if outcome.replace(ReplyOutcome::OptedIn).is_none() {
            let (case, person) = (
                read::<Case>(db, holder.case_id).await?,
                read::<Person>(db, holder.person_id).await?,
            );
            let outreach = Outreach::to(db, county, &case, &person).await?;
            outreach
                .write(db, (MessageReason::OptedIn, "TEXT_OPTED_IN"), phone, Values::default())
                .await?
                .store(tx)
                .await?;
        }
    }
    Ok(outcome)
}

/// The report may come before the carrier's own answer has been recorded.
pub(crate) async fn record_undeliverable(
    tx: &Tx,
    county: &County,
    id: MessageId,
    why: String,
) -> Result<()> {
    let ours = unscoped::<Message>()
        .filter(Column::Id.eq(id))
        .filter(Column::CountyId.eq(county.id))
        .filter(Column::Channel.eq(MessageChannel::Text))
        .filter(Column::Attempts.gt(0));
    ours.one(tx.db()).await?.ok_or_else(|| not_found("", "text"))?;
    let (case, message) = Message::locked(tx, id).await?;
    if matches!(message.status, MessageStatus::Queued | MessageStatus::Sent) {
        let message = Message {
            status: MessageStatus::Undeliverable,
            last_error: Some(why),
            code: None,
            ..message
        }
        .update(tx)
        .await?;
        signatures::follow_message(tx, county, &case, &message, None).await?;
    }
    Ok(())
}
