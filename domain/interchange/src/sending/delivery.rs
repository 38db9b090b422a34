use crate::sandata::PartnerService;
use almoner_core::prelude::*;
use almoner_evv::visits::VisitId;

use super::shipment::ShipmentId;
use super::{Destination, DestinationId};
use crate::received::Feed;

code_enum! {
    /// Where a visit or a person stands with one destination.
    pub enum DeliveryStatus {
        /// Waiting for its turn.
        Pending,
        /// It would be rejected, and is tried again as things are put right.
        Held,
        /// Sent, and not yet answered.
        Sent,
        /// The destination has this version.
        Accepted,
        /// The destination refused it. It goes again when it changes, or is resent.
        Rejected,
        /// It stopped being verified before the destination ever had it.
        Dropped,
    }
}

pub use Model as Delivery;

id!(DeliveryId, "Delivery");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "deliveries")]
#[graphql(name = "DeliveryFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DeliveryId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub destination_id: DestinationId,
    /// Whether it is a visit, a client or an employee.
    pub feed: Feed,
    /// The key of that visit, member or attendant.
    #[graphql(skip)]
    pub subject: i64,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub visit_id: Option<VisitId>,
    /// The version of the visit that it is about.
    pub visit_version: Option<i32>,
    /// Where it stands.
    pub status: DeliveryStatus,
    /// Why it is held or was rejected.
    pub reason: Option<String>,
    /// Whether it tells the destination to withdraw the visit.
    pub is_withdrawal: bool,
    /// The service under which it first arrived. Its withdrawal names the same.
    #[graphql(skip)]
    pub service: Option<Document<PartnerService>>,
    /// The keys under which the destination may have some version.
    pub partner_keys: Document<Vec<String>>,
    /// Of what was last sent, so that nothing unchanged goes again.
    #[graphql(skip)]
    #[serde(skip)]
    pub digest: String,
    #[graphql(skip)]
    pub shipment_id: Option<ShipmentId>,
}

record!(DeliveryId);
guarded!(ExchangeVisits, own: []);

impl Delivery {
    pub(super) fn new(
        destination: &Destination,
        feed: Feed,
        subject: i64,
        person_id: PersonId,
    ) -> Self {
        Self {
            id: DeliveryId::default(),
            organization_id: destination.organization_id,
            destination_id: destination.id,
            feed,
            subject,
            person_id,
            visit_id: (feed == Feed::Visits).then_some(VisitId(subject)),
            visit_version: None,
            status: DeliveryStatus::Pending,
            reason: None,
            is_withdrawal: false,
            service: None,
            partner_keys: Document::default(),
            digest: String::new(),
            shipment_id: None,
        }
    }

    pub(super) fn mark(&mut self, status: DeliveryStatus, reason: Option<String>) {
        (self.status, self.reason) =
            (status, reason.map(|reason| crate::received::one_line(&reason, 2000)));
    }
}

/// Something to send again as it stands.
#[derive(Clone, Debug, InputObject)]
pub struct ResendDeliveryInput {
    /// The delivery.
    pub delivery_id: DeliveryId,
}

/// One that is still unanswered may be resent too, by someone who knows that it was lost.
pub async fn resend(tx: &Tx, input: ResendDeliveryInput) -> Result<Delivery> {
    let scope = tx.may(Permission::ExchangeVisits)?;
    let seen: Delivery = scope.get(tx.db(), input.delivery_id, "deliveryId").await?;
    let destination = Destination::locked(tx, seen.destination_id).await?;
    let before: Delivery = scope.get(tx.db(), seen.id, "deliveryId").await?;
    let mut after = Delivery { digest: String::new(), ..before.clone() };
    after.mark(DeliveryStatus::Pending, None);
    tx.save(&Destination { next_run_at: tx.now(), ..destination }).await?;
    tx.save(&after).await?;
    tx.log(tx.event("resendDelivery").about(&after).changing(&before, &after));
    Ok(after)
}
