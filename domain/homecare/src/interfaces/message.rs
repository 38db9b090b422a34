use almoner_casework::records::{read, wrong_status};
use almoner_core::error::Problem;
use almoner_core::jobs;
use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{ApplyInterfaceMessages, Content, InterfacePartner, InterfacePartnerId, TURN};

pub use Model as InterfaceMessage;

id!(InterfaceMessageId, "InterfaceMessage");

code_enum! {
    /// Which way a message goes.
    #[graphql(name = "InterfaceDirection")]
    pub enum Direction {
        /// From a partner.
        Inbound,
        /// To a partner.
        Outbound,
    }
}

code_enum! {
    /// Where a message stands.
    #[graphql(name = "InterfaceMessageStatus")]
    pub enum MessageStatus {
        /// Its partner is switched off.
        Held,
        /// It is to be applied, or collected by its partner.
        Waiting,
        /// It has been applied, or its partner has acknowledged it.
        Delivered,
        /// A rule refused it; see its `errors`.
        Rejected,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "interface_messages")]
#[graphql(name = "InterfaceMessageFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: InterfaceMessageId,
    /// The partner's.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub partner_id: InterfacePartnerId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    /// Which way it goes.
    pub direction: Direction,
    /// It is unique for the partner and direction, and a replay keeps it.
    pub key: String,
    /// The version that it is written in.
    pub message_version: i32,
    #[graphql(skip)]
    #[serde(skip)]
    pub content: Document<Content>,
    /// Where it stands.
    pub status: MessageStatus,
    /// Why it was rejected.
    pub errors: Document<Vec<Problem>>,
    /// How often it has been replayed.
    pub replays: i32,
    /// When it was received or written.
    pub recorded_at: Instant,
    /// When it was delivered or rejected.
    pub settled_at: Option<Instant>,
}

record!(InterfaceMessageId);

/// A partner reads its own. Those who manage interfaces read any in their scope.
impl Guarded for InterfaceMessage {
    const READ: Permission = Permission::ManageInterfaces;

    fn within(scope: &Scope) -> Condition {
        let own = unscoped::<InterfacePartner>()
            .filter(super::partner::Column::UserId.is_in(scope.user()));
        let own = own.select_only().column(super::partner::Column::Id).into_query();
        scope.condition(Column::OrganizationId, &[]).add(Column::PartnerId.in_subquery(own))
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            recipient: Some(self.person_id),
            ..Parties::default()
        }
    }
}

impl InterfacePartner {
    /// The status of a message that is ready to go.
    pub(super) fn ready(&self) -> MessageStatus {
        if self.is_enabled { MessageStatus::Waiting } else { MessageStatus::Held }
    }
}

impl InterfaceMessage {
    pub(super) fn new(
        tx: &Tx,
        partner: &InterfacePartner,
        (id, key): (InterfaceMessageId, String),
        (person_id, case_id): (PersonId, Option<CaseId>),
        content: Content,
    ) -> Self {
        Self {
            id,
            organization_id: partner.organization_id,
            partner_id: partner.id,
            person_id,
            case_id,
            direction: if matches!(content, Content::Fact(_)) {
                Direction::Inbound
            } else {
                Direction::Outbound
            },
            key,
            message_version: partner.message_version,
            content: Document(content),
            status: partner.ready(),
            errors: Document::default(),
            replays: 0,
            recorded_at: tx.now(),
            settled_at: None,
        }
    }
}

/// A partner's messages at a status, oldest first.
pub(super) fn at(partner: InterfacePartnerId, status: MessageStatus) -> Select<Entity> {
    let theirs = unscoped::<InterfaceMessage>().filter(Column::PartnerId.eq(partner));
    theirs.filter(Column::Status.eq(status)).order_by_asc(Column::Id)
}

/// Holds or releases a partner's messages, once it has been switched.
pub(super) async fn follow_switch(tx: &Tx, partner: &InterfacePartner) -> Result<()> {
    let was = if partner.is_enabled { MessageStatus::Held } else { MessageStatus::Waiting };
    let mut messages = at(partner.id, was).all(tx.db()).await?;
    messages.iter_mut().for_each(|message| message.status = partner.ready());
    tx.save_all(&messages).await?;
    if partner.is_enabled {
        jobs::enqueue(tx, &ApplyInterfaceMessages(partner.id)).await?;
    }
    Ok(())
}

/// A message to deliver again.
#[derive(Clone, Debug, InputObject)]
pub struct ReplayInterfaceMessageInput {
    /// An outbound message that was acknowledged, or an inbound one that was rejected.
    pub interface_message_id: InterfaceMessageId,
}

pub async fn replay(tx: &Tx, input: ReplayInterfaceMessageInput) -> Result<InterfaceMessage> {
    let (scope, field) = (tx.may(Permission::ManageInterfaces)?, "interfaceMessageId");
    tx.take_turn(TURN).await?;
    let before: InterfaceMessage = scope.get(tx.db(), input.interface_message_id, field).await?;
    let partner: InterfacePartner = read(tx.db(), before.partner_id).await?;
    match (before.direction, before.status) {
        (Direction::Outbound, MessageStatus::Delivered) => {}
        (Direction::Inbound, MessageStatus::Rejected) => {
            drop(jobs::enqueue(tx, &ApplyInterfaceMessages(partner.id)).await?)
        }
        (_, status) => return Err(wrong_status(field, status, "replayed")),
    }
    let after = InterfaceMessage {
        status: partner.ready(),
        errors: Document::default(),
        replays: before.replays + 1,
        settled_at: None,
        ..before.clone()
    };
    tx.change("replayInterfaceMessage", &before, after).await
}
