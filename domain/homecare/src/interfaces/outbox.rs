//! Telling partners of changes in a case.

use almoner_casework::records::{add, read, wrong_status};
use almoner_core::organizations::Organization;
use almoner_core::prelude::*;
use almoner_registry::cases::Case;
use almoner_registry::people::Person;

use super::message::{self, Column};
use super::{
    CaseNews, Content, Direction, InterfaceMessage, InterfaceMessageId, InterfacePartner,
    MessageStatus, NewsKind, TURN, partner,
};
use crate::case_management::ClosingReason;

const MOST_AT_ONCE: u64 = 500;

/// Writes a message for each partner of the case's county or state that asks for this kind.
pub(crate) async fn tell(
    tx: &Tx,
    case: &Case,
    kind: NewsKind,
    effective_on: Date,
    reason: Option<ClosingReason>,
) -> Result<()> {
    let county: Organization = read(tx.db(), case.county_id).await?;
    let serving =
        partner::Column::OrganizationId.is_in([county.id].into_iter().chain(county.parent_id));
    // The shared lock keeps a partner's switch as it is until this commits.
    let partners = unscoped::<InterfacePartner>()
        .filter(serving)
        .order_by_asc(partner::Column::Id)
        .lock_shared();
    for partner in partners.all(tx.db()).await?.iter().filter(|it| it.receives.contains(&kind)) {
        let news = CaseNews {
            kind,
            case_number: case.number.clone(),
            county_code: county.code.clone(),
            cin: read::<Person>(tx.db(), case.person_id).await?.cin,
            effective_on,
            reason,
        };
        let id = tx.next_id::<InterfaceMessage>().await?;
        let message = InterfaceMessage::new(
            tx,
            partner,
            (id, id.0.to_string()),
            (case.person_id, Some(case.id)),
            Content::News(news),
        );
        add(tx, "writeInterfaceMessage", message).await?;
    }
    Ok(())
}

/// The oldest messages that the caller's partner has yet to acknowledge.
pub async fn waiting(db: &Connection, actor: &Actor) -> Result<Vec<InterfaceMessage>> {
    let waiting = message::at(partner::of_caller(db, actor).await?.id, MessageStatus::Waiting);
    Ok(waiting
        .filter(Column::Direction.eq(Direction::Outbound))
        .limit(MOST_AT_ONCE)
        .all(db)
        .await?)
}

/// A message that you have stored.
#[derive(Clone, Debug, InputObject)]
pub struct AcknowledgeInterfaceMessageInput {
    /// A message from `interfaceOutbox`. Acknowledging it again changes nothing.
    pub interface_message_id: InterfaceMessageId,
}

pub async fn acknowledge(
    tx: &Tx,
    input: AcknowledgeInterfaceMessageInput,
) -> Result<InterfaceMessage> {
    let (partner, field) = (partner::of_caller(tx.db(), tx.actor()).await?, "interfaceMessageId");
    tx.take_turn(TURN).await?;
    let theirs = unscoped::<InterfaceMessage>()
        .filter(Column::Id.eq(input.interface_message_id))
        .filter(Column::PartnerId.eq(partner.id))
        .filter(Column::Direction.eq(Direction::Outbound));
    let before = theirs.one(tx.db()).await?.ok_or_else(|| not_found(field, "outbound message"))?;
    match before.status {
        MessageStatus::Delivered => Ok(before),
        MessageStatus::Waiting => {
            let after = InterfaceMessage {
                status: MessageStatus::Delivered,
                settled_at: Some(tx.now()),
                ..before.clone()
            };
            tx.change("acknowledgeInterfaceMessage", &before, after).await
        }
        status => Err(wrong_status(field, status, "acknowledged")),
    }
}
