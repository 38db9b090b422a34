//! Taking a partner's facts, and applying each once, in the order in which they came.

use super::InterfaceMessageId;
use almoner_casework::records::{add, read};
use almoner_core::error::Problem;
use almoner_core::jobs::{self, Running, Task};
use almoner_core::prelude::*;

use super::message::{self, Column};
use super::{
    Content, Direction, InboundFact, InterfaceMessage, InterfacePartner, InterfacePartnerId,
    MessageStatus, TURN, partner,
};

/// A fact from the partner that you are signed in as.
#[derive(Clone, Debug, InputObject)]
pub struct SendInterfaceMessageInput {
    /// Your own name for the message. Sending it again changes nothing, and gives the first.
    pub key: String,
    /// The version that it is written in, which must be the one that you are set up for.
    pub message_version: i32,
    /// What it says.
    pub fact: InboundFact,
}

pub async fn receive(tx: &Tx, input: SendInterfaceMessageInput) -> Result<InterfaceMessage> {
    tx.may(Permission::ExchangeMessages)?;
    tx.take_turn(TURN).await?;
    let (partner, mut problems) =
        (partner::of_caller(tx.db(), tx.actor()).await?, Problems::default());
    let (key, content) = (problems.text("key", &input.key), Content::Fact(input.fact.clone()));
    let first = unscoped::<InterfaceMessage>()
        .filter(Column::PartnerId.eq(partner.id))
        .filter(Column::Direction.eq(Direction::Inbound))
        .filter(Column::Key.eq(&key));
    match first.one(tx.db()).await? {
        Some(first) if *first.content == content => return Ok(first),
        Some(_) => problems.add(
            ErrorCode::Conflict,
            "key",
            "you have sent a different message under this key",
        ),
        None => {}
    }
    if input.message_version != partner.message_version {
        problems.invalid(
            "messageVersion",
            format!("{} is set up for version {}", partner.name, partner.message_version),
        );
    }
    if !partner.sends.contains(&input.fact.kind()) {
        problems.invalid(
            "fact",
            format!("{} is not set up to send {}", partner.name, input.fact.kind()),
        );
    }
    let reaches = partner.actor(tx.db()).await?;
    let person = problems
        .keep(input.fact.person(tx.db(), reaches.scope(Permission::ExchangeMessages)).await)?;
    let person = problems.finish_with(person)?;
    let case = match &input.fact {
        InboundFact::Eligibility(found) => Some(found.case_id),
        _ => None,
    };

    if partner.is_enabled {
        jobs::enqueue(tx, &ApplyInterfaceMessages(partner.id)).await?;
    }
    let id = tx.next_id::<InterfaceMessage>().await?;
    add(
        tx,
        "receiveInterfaceMessage",
        InterfaceMessage::new(tx, &partner, (id, key), (person, case), content),
    )
    .await
}

/// Applies a partner's waiting facts.
#[derive(Serialize, Deserialize)]
pub struct ApplyInterfaceMessages(pub InterfacePartnerId);

impl Task for ApplyInterfaceMessages {
    const KIND: &str = "interface_messages";
}

impl ApplyInterfaceMessages {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let actor =
            read::<InterfacePartner>(job.app.db(), self.0).await?.actor(job.app.db()).await?;
        let next = message::at(self.0, MessageStatus::Waiting)
            .filter(Column::Direction.eq(Direction::Inbound));
        loop {
            let tx = job.app.begin(&actor).await?;
            tx.take_turn(TURN).await?;
            let Some(message) = next.clone().one(tx.db()).await? else { return Ok(None) };
            let Content::Fact(fact) = message.content.0.clone() else {
                return Err(Error::fault("an inbound message holds no fact"));
            };
            let settled = |status| InterfaceMessage {
                status,
                settled_at: Some(job.app.clock.now()),
                ..message.clone()
            };
            match fact.apply(&tx).await {
                Ok(()) => {
                    tx.change("applyInterfaceMessage", &message, settled(MessageStatus::Delivered))
                        .await?;
                    tx.commit().await?;
                }
                Err(fault @ Error::Fault(_)) if !job.is_last_try => return Err(fault),
                // Even a fault, in the end: one message must not hold up those behind it.
                Err(error) => {
                    // Whatever the service wrote before it refused is dropped.
                    drop(tx);
                    let rejected = InterfaceMessage {
                        errors: Document(why(message.id, error)),
                        ..settled(MessageStatus::Rejected)
                    };
                    let tx = job.app.begin(&actor).await?;
                    tx.take_turn(TURN).await?;
                    if read::<InterfaceMessage>(tx.db(), message.id).await? == message {
                        tx.change("rejectInterfaceMessage", &message, rejected).await?;
                    }
                    tx.commit().await?;
                }
            }
            job.progress.advance(1);
        }
    }
}

fn why(id: InterfaceMessageId, error: Error) -> Vec<Problem> {
    if let Error::Fault(cause) = &error {
        tracing::error!(message = id.0, %cause, "cannot apply an interface message");
    }
    match error {
        Error::Refused(problems) => problems,
        other => vec![Problem { code: other.code(), path: Vec::new(), message: other.message() }],
    }
}
