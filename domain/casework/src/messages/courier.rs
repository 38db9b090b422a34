//! Delivering what is queued. No transaction is open while a gateway is being called.

use std::time::Duration;

use futures::future::join_all;
use sea_orm::sea_query::{Expr, Query};

use super::message::{Column, Entity};
use super::*;
use crate::appointments::calendar::{self, Synced};
use crate::gateways::{Adapters, Gateways, Setback};
use crate::prelude::*;
use crate::signatures;

/// Outlook allows four requests at once to a mailbox.
const AT_ONCE: u64 = 4;
/// Longer than any one delivery, after which a message whose courier died is taken up again.
const LEASE_SECONDS: i64 = 900;
const MOST_FAILURES: i32 = 8;
const LONGEST_BACKOFF_SECONDS: i64 = 300;
/// An answer that could not go at once waits for texting hours like any other text.
const ANSWER_SECONDS: i64 = 900;
const POLL: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Courier {
    app: App,
    pub adapters: Adapters,
}

enum Delivery {
    Sent,
    Synced(Synced),
    NotSent,
}

enum Gateway {
    Up,
    Down,
}

impl Courier {
    pub fn new(app: App) -> Self {
        Self { adapters: Adapters::new(app.clone()), app }
    }

    pub async fn work(self) {
        loop {
            if let Err(error) = self.deliver_due().await {
                tracing::error!(cause = error.detail(), "cannot deliver messages");
            }
            tokio::time::sleep(POLL).await;
        }
    }

    /// Tries every message that is due. A gateway that is down gets one round of tries, and so
    /// does not hold up the others.
    pub fn deliver_due(&self) -> BoxFuture<'_, Result<()>> {
        Box::pin(async move {
            let (mut wanted, mut first_error) = (Condition::all(), Ok(()));
            loop {
                let due = self.due(wanted.clone()).await?;
                if due.is_empty() {
                    return first_error;
                }
                let results = join_all(due.iter().map(|message| self.deliver(message.id))).await;
                for (message, result) in due.iter().zip(results) {
                    match result {
                        Ok(Gateway::Up) => {}
                        Ok(Gateway::Down) => {
                            let elsewhere = Condition::any()
                                .add(Column::CountyId.ne(message.county_id))
                                .add(Column::Channel.ne(message.channel));
                            wanted = wanted.add(elsewhere);
                        }
                        // One that cannot even be recorded must not hold up those behind it.
                        Err(error) => {
                            wanted = wanted.add(Column::Id.ne(message.id));
                            first_error = first_error.and(Err(error));
                        }
                    }
                }
            }
        })
    }

    async fn due(&self, wanted: Condition) -> Result<Vec<Message>> {
        let due = unscoped::<Message>()
            .filter(Column::Status.eq(MessageStatus::Queued))
            .filter(Column::NotBefore.lte(self.app.clock.now()))
            .filter(wanted)
            .filter(is_first_of_its_thread());
        Ok(due.order_by_asc(Column::Id).limit(AT_ONCE).all(self.app.db()).await?)
    }

    async fn deliver(&self, id: MessageId) -> Result<Gateway> {
        let actor = Actor::system("courier");
        let tx = self.app.begin(&actor).await?;
        let claimed = claim(&tx, id).await?;
        tx.commit_housekeeping().await?;
        let Some(message) = claimed else { return Ok(Gateway::Up) };

        let result = self.hand_over(&message).await;
        let is_down = result.as_ref().is_err_and(|setback| !setback.is_final());
        let tx = self.app.begin(&actor).await?;
        record(&tx, &message, result).await?;
        tx.commit_housekeeping().await?;
        Ok(if is_down { Gateway::Down } else { Gateway::Up })
    }

    async fn hand_over(&self, message: &Message) -> Result<Delivery, Setback> {
        let (adapters, gateways) =
            (&self.adapters, Gateways::of(self.app.db(), message.county_id).await?);
        match (message.channel, &gateways.carrier, &gateways.smtp, adapters.graph(&gateways)) {
            (MessageChannel::Text, Some(carrier), ..) => {
                let code =
                    message.code.as_ref().map(|code| self.app.vault.open(code)).transpose()?;
                let body = code.map_or_else(
                    || message.body.clone(),
                    |code| message.body.replace(CODE_MASK, &code),
                );
                carrier.send(adapters, &gateways, message, &body).await?;
            }
            (MessageChannel::Email, _, Some(smtp), _) => {
                smtp.send(adapters, &gateways, message).await?
            }
            (MessageChannel::Email, _, None, Some(graph)) => graph.send_mail(message).await?,
            (MessageChannel::Calendar, .., Some(graph)) => {
                return calendar::sync(self.app.db(), &graph, message).await.map(Delivery::Synced);
            }
            _ => return Ok(self.write_to_folder(message).await.map(|()| Delivery::NotSent)?),
        }
        Ok(Delivery::Sent)
    }

    async fn write_to_folder(&self, message: &Message) -> Result<()> {
        let name = format!("{}-{}.txt", message.id.0, message.channel).to_lowercase();
        let (to, subject) =
            (&message.address, message.subject.clone().unwrap_or(message.reason.to_string()));
        let text = format!(
            "Not sent: the county has no gateway for this.\nTo: {to}\nSubject: {subject}\n\n{}\n",
            message.body
        );
        Ok(tokio::fs::write(self.app.folder("outbox")?.join(name), text).await?)
    }
}

fn is_first_of_its_thread() -> Expr {
    use sea_orm::ExprTrait;
    let earlier = |column: Column| Expr::col(("earlier", column));
    let ahead = Query::select()
        .expr(Expr::val(1))
        .from_as(Entity, "earlier")
        .and_where(earlier(Column::Thread).equals((Entity, Column::Thread)))
        .and_where(earlier(Column::Id).lt(Expr::col((Entity, Column::Id))))
        .and_where(earlier(Column::Status).eq(MessageStatus::Queued))
        .take();
    Expr::exists(ahead).not()
}

/// Takes a message for one try, if it may leave now.
async fn claim(tx: &Tx, id: MessageId) -> Result<Option<Message>> {
    let (case, mut message) = Message::locked(tx, id).await?;
    if message.status != MessageStatus::Queued || message.not_before > tx.now() {
        return Ok(None);
    }
    let county = County::of(tx, message.county_id).await?;
    if let Some(why) = bar(tx.db(), &county, &case, &message).await? {
        let message = message.suppressed(why).update(tx).await?;
        return signatures::follow_message(tx, &county, &case, &message, None).await.map(|()| None);
    }
    if message.failures >= MOST_FAILURES {
        let last_error = Some("its tries were cut short, and it may have been sent".into());
        let message = Message { status: MessageStatus::Failed, last_error, code: None, ..message }
            .update(tx)
            .await?;
        return signatures::follow_message(tx, &county, &case, &message, None).await.map(|()| None);
    }
    let is_prompt =
        message.reason.is_answer() && county.now <= message.created_at.plus_seconds(ANSWER_SECONDS);
    let waits = message.channel == MessageChannel::Text && !is_prompt;
    let opening =
        Some(county.texting_time(county.now)).filter(|opening| waits && *opening > county.now);
    message.not_before = opening.unwrap_or(county.now.plus_seconds(LEASE_SECONDS));
    message.attempts += i32::from(opening.is_none());
    // A try counts as a failure until its result is recorded.
    message.failures += i32::from(opening.is_none());
    tx.save(&message).await?;
    Ok(opening.is_none().then_some(message))
}

async fn bar(
    db: &Connection,
    county: &County,
    case: &Case,
    message: &Message,
) -> Result<Option<Suppression>> {
    let is_to_customer = matches!(message.channel, MessageChannel::Text | MessageChannel::Email);
    let Some(person) =
        read_optional::<Person>(db, message.person_id.filter(|_| is_to_customer)).await?
    else {
        return Ok(None);
    };
    if !signatures::still_needs(db, county, message).await? {
        return Ok(Some(Suppression::NoLongerNeeded));
    }
    Outreach::to(db, county, case, &person).await?.bar(db, message.reason, &message.address).await
}

async fn record(tx: &Tx, tried: &Message, result: Result<Delivery, Setback>) -> Result<()> {
    let (case, mut message) = Message::locked(tx, tried.id).await?;
    if message.status != MessageStatus::Queued || message.attempts != tried.attempts {
        return Ok(());
    }
    let now = tx.now();
    message.failures -= 1;
    match result {
        Ok(Delivery::NotSent) => message.status = MessageStatus::NotSent,
        Ok(Delivery::Synced(synced)) => match calendar::record(tx, &message, synced).await? {
            true => (message.status, message.sent_at) = (MessageStatus::Sent, Some(now)),
            false => message.not_before = now,
        },
        Ok(Delivery::Sent) => (message.status, message.sent_at) = (MessageStatus::Sent, Some(now)),
        Err(setback) => {
            message.failures += i32::from(!setback.is_throttling());
            let backoff =
                2_i64.saturating_pow(message.attempts.unsigned_abs()).min(LONGEST_BACKOFF_SECONDS);
            message.not_before = now.plus_seconds(setback.retry_after.unwrap_or(backoff));
            if setback.is_final() || message.failures >= MOST_FAILURES {
                message.status = MessageStatus::Failed;
            }
            message.last_error = Some(setback.cause);
        }
    }
    if message.status == MessageStatus::Queued {
        return message.update(tx).await.map(drop);
    }
    let code = message.code.take();
    let message = message.update(tx).await?;
    signatures::follow_message(tx, &County::of(tx, message.county_id).await?, &case, &message, code)
        .await
}
