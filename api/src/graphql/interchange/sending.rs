//! The aggregators to which visits are sent, and where each visit stands with them.

use almoner_evv::profiles::AgencyId;
use almoner_interchange::received::Feed;
use almoner_interchange::sending::{
    self, DeliveryStatus, DestinationId, RecordDestinationInput, ResendDeliveryInput,
    ShipmentStatus, delivery, destination, shipment,
};

use crate::graphql::agencies::{Agency, Payer};
use crate::graphql::kit::*;
use crate::graphql::people::Person;
use crate::graphql::visits::Visit;

object! {
    /// An aggregator that gets an agency's verified visits.
    Destination: sending::Destination {
        /// Its agency.
        async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
            ctx.link(AgencyId(self.0.organization_id.0)).await
        }

        /// The payers whose visits it gets. With none it gets all.
        async fn payers(&self, ctx: &Context<'_>) -> Result<Vec<Payer>> {
            ctx.links(&self.0.payer_ids).await
        }
    }
}

object! {
    /// Where a visit, a client or an employee stands with one destination.
    Delivery: sending::Delivery [
        /// The destination.
        destination: Destination = destination_id;
        /// The visit, if it is one.
        visit: Visit = visit_id;
        /// The client or employee, or the visit's member.
        person: Person = person_id;
        /// The request or file in which it last went.
        shipment: Shipment = shipment_id;
    ] {}
}

object! {
    /// A request or a file for a destination.
    Shipment: sending::Shipment [
        /// The destination.
        destination: Destination = destination_id;
    ] {}
}

filter! {
    /// Which destinations to list.
    DestinationFilter {
        /// Of this agency.
        agency_id: AgencyId => |id: AgencyId| destination::Column::OrganizationId.eq(id.organization()),
    }
}

orders!(DestinationOrder for sending::Destination {
    /// Latest first.
    Newest => descending(destination::Column::Id),
    /// Earliest first.
    Oldest => ascending(destination::Column::Id),
});

filter! {
    /// Which deliveries to list.
    DeliveryFilter {
        /// For this destination.
        destination_id: DestinationId => |wanted| delivery::Column::DestinationId.eq(wanted),
        /// Visits, clients or employees.
        feed: Feed => |wanted| delivery::Column::Feed.eq(wanted),
        /// With any of these statuses.
        statuses: Vec<DeliveryStatus> => |any: Vec<DeliveryStatus>| delivery::Column::Status.is_in(any),
    }
}

orders!(DeliveryOrder for sending::Delivery {
    /// Latest first.
    Newest => descending(delivery::Column::Id),
    /// Earliest first.
    Oldest => ascending(delivery::Column::Id),
});

filter! {
    /// Which requests and files to list.
    ShipmentFilter {
        /// For this destination.
        destination_id: DestinationId => |wanted| shipment::Column::DestinationId.eq(wanted),
        /// That stand so.
        status: ShipmentStatus => |wanted| shipment::Column::Status.eq(wanted),
        /// Those whose answer is overdue, or the others.
        is_overdue: bool => |wanted| shipment::Column::IsOverdue.eq(wanted),
    }
}

orders!(ShipmentOrder for sending::Shipment {
    /// Latest first.
    Newest => descending(shipment::Column::Id),
    /// Earliest first.
    Oldest => ascending(shipment::Column::Id),
});

lists! {
    SendingQuery {
        /// The destinations in your scope.
        destinations: Destination, DestinationFilter, DestinationOrder;
        /// Where each visit and person stands with each destination.
        deliveries: Delivery, DeliveryFilter, DeliveryOrder;
        /// The requests and files that were made for destinations.
        shipments: Shipment, ShipmentFilter, ShipmentOrder;
    }
}

payloads!(destination: Destination => RecordDestinationPayload);
payloads!(delivery: Delivery => ResendDeliveryPayload);

mutations! {
    SendingMutation {
        /// Adds or corrects an aggregator to which an agency's visits are sent.
        record_destination(RecordDestinationInput) -> RecordDestinationPayload = destination::record;
        /// Sends a visit or a person again as it stands.
        resend_delivery(ResendDeliveryInput) -> ResendDeliveryPayload = delivery::resend;
    }
}
