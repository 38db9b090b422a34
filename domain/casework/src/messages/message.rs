use almoner_core::vault::{Sealed, random_token};

use crate::actions::Action;
use crate::prelude::*;

pub use Model as Message;

id!(MessageId, "Message");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "messages")]
#[graphql(name = "MessageFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: MessageId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    #[graphql(skip)]
    pub person_id: Option<PersonId>,
    /// How it travels.
    pub channel: MessageChannel,
    /// Which way.
    pub direction: MessageDirection,
    /// What it is for.
    pub reason: MessageReason,
    /// What it is about.
    #[graphql(skip)]
    pub record: Option<Reference>,
    /// The messages of one thread leave in order.
    #[graphql(skip)]
    pub thread: Option<Reference>,
    /// Its idempotency key.
    pub key: String,
    /// The phone, email address or mailbox at the other end.
    pub address: String,
    /// The name that an email is addressed to.
    pub addressee: Option<String>,
    /// An email's subject.
    pub subject: Option<String>,
    /// What it says, with any signature code hidden.
    pub body: String,
    /// The hidden code, until the message has left.
    #[graphql(skip)]
    pub code: Option<Sealed>,
    /// Where it stands.
    pub status: MessageStatus,
    /// Why it was held back for good.
    pub suppression: Option<Suppression>,
    /// What came of a reply.
    pub outcome: Option<ReplyOutcome>,
    /// When it was written or received.
    pub created_at: Instant,
    /// The earliest moment of the next try.
    pub not_before: Instant,
    /// How many times it has been tried.
    pub attempts: i32,
    /// The tries that count towards giving up.
    #[graphql(skip)]
    pub failures: i32,
    /// What went wrong last.
    pub last_error: Option<String>,
    /// When it left.
    pub sent_at: Option<Instant>,
}

record!(MessageId);
guarded!(ReadCasework, own: [], recipient: person_id);

code_enum! {
    /// How a message travels.
    pub enum MessageChannel {
        /// By text.
        Text,
        /// By email.
        Email,
        /// Through the county's phone system.
        Phone,
        /// To a worker's Outlook calendar.
        Calendar,
        /// To the state's eligibility file. No adapter is built, so it is never sent.
        Meds,
    }
}

code_enum! {
    /// Which way a message goes.
    pub enum MessageDirection {
        /// From the county.
        Outbound,
        /// To it.
        Inbound,
    }
}

code_enum! {
    /// What a message is for.
    pub enum MessageReason {
        /// Inviting someone to get texts.
        OptIn,
        /// Confirming that they will.
        OptedIn,
        /// A worker's own words.
        FromWorker,
        /// Asking for a signature.
        SignatureRequest,
        /// Asking again.
        SignatureReminder,
        /// Saying that it is no longer needed.
        SignatureCanceled,
        /// Answering a reply to a signature request.
        SignatureAnswer,
        /// Saying that a document is waiting.
        DocumentPosted,
        /// Putting an appointment on a calendar.
        AppointmentBooked,
        /// Moving it.
        AppointmentChanged,
        /// Taking it off.
        AppointmentCancelled,
        /// Transaction EW05: Medi-Cal was approved after a transfer.
        TransferApproved,
        /// Something that a customer sent.
        Reply,
    }
}

code_enum! {
    /// Where a message stands.
    pub enum MessageStatus {
        /// Waiting to leave.
        Queued,
        /// The gateway took it.
        Sent,
        /// The gateway refused it, or could not be reached in eight tries.
        Failed,
        /// The carrier took it, and could not deliver it.
        Undeliverable,
        /// Held back for good.
        Suppressed,
        /// No gateway is set up, so it was written to the `outbox` folder.
        NotSent,
        /// It came in.
        Received,
    }
}

code_enum! {
    /// Why a message was held back.
    pub enum Suppression {
        /// The county has such texts off.
        ActionInactive,
        /// The case has the domestic violence flag, or is confidential.
        DomesticViolence,
        /// The person has not agreed to such messages.
        NotOptedIn,
        /// The phone is not verified as theirs, or is no longer the one on record.
        NotVerified,
        /// What it was about has passed.
        NoLongerNeeded,
    }
}

code_enum! {
    /// What came of a customer's text or call.
    pub enum ReplyOutcome {
        /// It signed a document.
        Accepted,
        /// Its code had expired.
        Expired,
        /// Its request had been cancelled.
        NoLongerNeeded,
        /// They had already signed.
        AlreadyReceived,
        /// It matched nothing.
        Invalid,
        /// It agreed to texts.
        OptedIn,
        /// It stopped them.
        OptedOut,
    }
}

impl MessageReason {
    /// The action that lets such a text be sent.
    pub(super) fn action(self) -> Action {
        match self {
            Self::OptIn | Self::OptedIn => Action::TextOptIn,
            Self::FromWorker => Action::TextFromWorker,
            _ => Action::TextSignature,
        }
    }

    /// An answer to the customer's own text does not wait for texting hours.
    pub(super) fn is_answer(self) -> bool {
        matches!(self, Self::OptedIn | Self::SignatureAnswer)
    }
}

impl Message {
    pub(crate) fn new(
        county: &County,
        case: Option<&Case>,
        (channel, reason): (MessageChannel, MessageReason),
        address: &str,
        body: String,
    ) -> Self {
        Self {
            id: MessageId::default(),
            organization_id: case.map_or(county.id, |case| case.organization_id),
            county_id: county.id,
            case_id: case.map(Record::id),
            person_id: None,
            channel,
            direction: MessageDirection::Outbound,
            reason,
            record: None,
            thread: None,
            key: random_token(),
            address: address.to_owned(),
            addressee: None,
            subject: None,
            body,
            code: None,
            status: MessageStatus::Queued,
            suppression: None,
            outcome: None,
            created_at: county.now,
            not_before: county.now,
            attempts: 0,
            failures: 0,
            last_error: None,
            sent_at: None,
        }
    }

    pub(crate) async fn store(self, tx: &Tx) -> Result<Self> {
        let action = if self.direction == MessageDirection::Inbound {
            "receiveMessage"
        } else {
            "queueMessage"
        };
        add(tx, action, Self { id: tx.next_id::<Self>().await?, ..self }).await
    }

    pub(crate) fn suppressed(self, why: Suppression) -> Self {
        Self { status: MessageStatus::Suppressed, suppression: Some(why), code: None, ..self }
    }

    /// Saves where it now stands.
    pub(crate) async fn update(self, tx: &Tx) -> Result<Self> {
        tx.save(&self).await?;
        tx.log(tx.event("deliverMessage").about(&self).noting(self.status.to_string()));
        Ok(self)
    }

    /// Locks its case, and reads it as it then stands.
    pub(super) async fn locked(tx: &Tx, id: MessageId) -> Result<(Case, Self)> {
        let case = read::<Self>(tx.db(), id)
            .await?
            .case_id
            .ok_or_else(|| Error::fault("an outbound message has no case"))?;
        Ok((lock_case(tx, case).await?, read(tx.db(), id).await?))
    }
}
