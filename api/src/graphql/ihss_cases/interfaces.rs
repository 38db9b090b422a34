use almoner_core::organizations::OrganizationId;
use almoner_homecare::interfaces::inbox::{self, SendInterfaceMessageInput};
use almoner_homecare::interfaces::message::{self, Column, ReplayInterfaceMessageInput};
use almoner_homecare::interfaces::outbox::{self, AcknowledgeInterfaceMessageInput};
use almoner_homecare::interfaces::partner::{self, RecordInterfacePartnerInput};
use almoner_homecare::interfaces::{
    CaseNews, Content, Direction, FactKind, InterfacePartnerId, MessageStatus,
};

use super::prelude::*;
use crate::graphql::accounts::User;
use crate::graphql::organizations::Organization;
use crate::graphql::people::Person;

object! {
    /// A system that exchanges IHSS facts with a county or the state.
    InterfacePartner: partner::InterfacePartner [
        /// The county or state that it serves.
        organization: Organization = organization_id;
        /// The account that it signs in with.
        user: User = user_id;
    ] {}
}

object! {
    /// A message from or to an interface partner.
    InterfaceMessage: message::InterfaceMessage [
        /// The partner.
        partner: InterfacePartner = partner_id;
        /// Whom it is about.
        person: Person = person_id;
        /// The case, if it is about one.
        case: Case = case_id;
    ] {
        /// What an outbound message says.
        async fn news(&self) -> Option<&CaseNews> {
            if let Content::News(news) = &*self.0.content { Some(news) } else { None }
        }

        /// What an inbound message holds.
        async fn fact_kind(&self) -> Option<FactKind> {
            if let Content::Fact(fact) = &*self.0.content { Some(fact.kind()) } else { None }
        }
    }
}

filter! {
    /// Which partners to list.
    InterfacePartnerFilter {
        /// Of this county or state.
        organization_id: OrganizationId => |id| partner::Column::OrganizationId.eq(id),
        /// Switched on, or off.
        is_enabled: bool => |is_so| partner::Column::IsEnabled.eq(is_so),
    }
}

filter! {
    /// Which messages to list.
    InterfaceMessageFilter {
        /// From or to this partner.
        interface_partner_id: InterfacePartnerId => |id| Column::PartnerId.eq(id),
        /// Going this way.
        direction: Direction => |direction| Column::Direction.eq(direction),
        /// At this status.
        status: MessageStatus => |status| Column::Status.eq(status),
        /// About this person.
        person_id: PersonId => |id| Column::PersonId.eq(id),
    }
}

orders!(InterfacePartnerOrder for partner::InterfacePartner {
    /// Last added first.
    Newest => descending(partner::Column::Id),
    /// First added first.
    Oldest => ascending(partner::Column::Id),
});

orders!(InterfaceMessageOrder for message::InterfaceMessage {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    InterfaceQuery {
        /// The interface partners in your scope.
        interface_partners: InterfacePartner, InterfacePartnerFilter, InterfacePartnerOrder;
        /// Their messages, both ways.
        interface_messages: InterfaceMessage, InterfaceMessageFilter, InterfaceMessageOrder;
    }

    /// For a partner: its oldest 500 messages that it has not acknowledged.
    async fn interface_outbox(&self, ctx: &Context<'_>) -> Result<Option<Vec<InterfaceMessage>>> {
        outbox::waiting(ctx.app().db(), ctx.actor()).await.map(show_all).map(Some)
    }
}

payloads!(interface_partner: InterfacePartner => RecordInterfacePartnerPayload);
payloads!(interface_message: InterfaceMessage => SendInterfaceMessagePayload, AcknowledgeInterfaceMessagePayload,
    ReplayInterfaceMessagePayload);

mutations! {
    InterfaceMutation {
        /// Adds or changes a partner, or switches it on or off.
        record_interface_partner(RecordInterfacePartnerInput) -> RecordInterfacePartnerPayload = partner::record;
        /// For a partner: hands in a fact, which is applied once. `node` then shows what came of it.
        send_interface_message(SendInterfaceMessageInput) -> SendInterfaceMessagePayload = inbox::receive;
        /// For a partner: says that it has a message, which then leaves its outbox.
        acknowledge_interface_message(AcknowledgeInterfaceMessageInput) -> AcknowledgeInterfaceMessagePayload = outbox::acknowledge;
        /// Offers an outbound message again, or tries a rejected inbound one again.
        replay_interface_message(ReplayInterfaceMessageInput) -> ReplayInterfaceMessagePayload = message::replay;
    }
}
