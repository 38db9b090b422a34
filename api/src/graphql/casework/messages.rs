use almoner_casework::messages::message::Column;
use almoner_casework::messages::{self, *};

use super::prelude::*;

object! {
    /// A text, email, call, calendar change or state transaction, and what became of it.
    Message: messages::Message [
        /// The case.
        case: Case = case_id;
        /// The customer whom it is to or from.
        person: Person = person_id;
    ] {
        /// What it is about.
        async fn record(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
            Node::load(ctx, self.0.thread.as_ref().or(self.0.record.as_ref())).await
        }
    }
}

object! {
    /// How someone has agreed that a county may contact them.
    ContactPreference: messages::ContactPreference [
        /// Whose it is.
        person: Person = person_id;
        /// The county.
        county: Organization = organization_id;
    ] {}
}

filter! {
    /// Which messages to list.
    MessageFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// To or from this person.
        person_id: PersonId => |id| Column::PersonId.eq(id),
        /// By this channel.
        channel: MessageChannel => |channel| Column::Channel.eq(channel),
        /// Going out, or coming in.
        direction: MessageDirection => |direction| Column::Direction.eq(direction),
        /// For this reason.
        reason: MessageReason => |reason| Column::Reason.eq(reason),
        /// At this status.
        status: MessageStatus => |status| Column::Status.eq(status),
    }
}

orders!(MessageOrder for messages::Message {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    MessageQuery {
        /// The outbox and the contact history of your scope.
        messages: Message, MessageFilter, MessageOrder;
    }
}

payloads!(contact_preference: ContactPreference => SetContactPreferencePayload);
payloads!(message: Message => InviteToTextsPayload, SendTextPayload, RetryMessagePayload);
payloads!(reply: Reply => ReceiveTextPayload);

mutations! {
    MessageMutation {
        /// Records someone's phone, email and consent. A new phone starts with no consent.
        set_contact_preference(SetContactPreferenceInput) -> SetContactPreferencePayload = preference::set;
        /// Texts someone to ask whether they want texts. Their YES opts them in and verifies the
        /// phone.
        invite_to_texts(InviteToTextsInput) -> InviteToTextsPayload = invite;
        /// Queues a text. One that may not be sent is kept as `SUPPRESSED`, with the reason.
        send_text(SendTextInput) -> SendTextPayload = send_text;
        /// Queues a message again that failed, or that had no gateway.
        retry_message(RetryMessageInput) -> RetryMessagePayload = retry;
    }

    /// For a text gateway's own account: passes on a customer's text.
    async fn receive_text(
        &self,
        ctx: &Context<'_>,
        input: ReceiveTextInput,
    ) -> Result<Option<ReceiveTextPayload>> {
        settle(perform(ctx, input, receive_text).await.map(Some))
    }
}
