use almoner_core::db::group_by;
use almoner_core::prelude::*;
use almoner_core::vault::Sealed;

use super::{Delivery, DeliveryId, DeliveryStatus, Destination, DestinationId};
use crate::received::Feed;

/// Sandata keeps a result this long, and HHAeXchange may take as long over a large file.
const PATIENCE: Minutes = Minutes(48 * 60);

code_enum! {
    /// Where a request or file stands.
    pub enum ShipmentStatus {
        /// Stored, and not known to have arrived.
        Unsent,
        /// It has gone, and some record has no verdict yet.
        Awaiting,
        /// Each record has its verdict.
        Finished,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Accepted,
    Rejected(String),
    /// It may have arrived, so it goes again as an update.
    Unknown,
}

/// One record or row of a shipment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    pub delivery_id: DeliveryId,
    /// What the destination keeps it under.
    pub key: String,
    pub sequence: Option<i64>,
    /// Whether the destination had that key before.
    pub was_there: bool,
    pub verdict: Option<Verdict>,
}

pub use Model as Shipment;

id!(ShipmentId, "Shipment");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "shipments")]
#[graphql(name = "ShipmentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ShipmentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub destination_id: DestinationId,
    /// What it holds.
    pub feed: Feed,
    /// A file's name, or the UUID that the destination gave a request.
    pub name: Option<String>,
    /// Where it stands.
    pub status: ShipmentStatus,
    /// How often it has been tried.
    pub attempts: i32,
    /// When it went.
    pub sent_at: Option<Instant>,
    /// Whether it has waited 48 hours for an answer.
    pub is_overdue: bool,
    #[graphql(skip)]
    #[serde(skip)]
    pub body: Sealed,
    #[graphql(skip)]
    #[serde(skip)]
    pub pieces: Document<Vec<Piece>>,
}

record!(ShipmentId);
guarded!(ExchangeVisits, own: []);

impl Shipment {
    pub(super) fn has_waited_too_long(&self, now: Instant) -> bool {
        self.sent_at.is_some_and(|sent| sent.plus(PATIENCE) <= now)
    }

    /// Gives each piece that has none the verdict that `judge` finds for its place and itself.
    pub(super) fn judge(&mut self, judge: impl Fn(usize, &Piece) -> Option<Verdict>) {
        for (index, piece) in
            self.pieces.iter_mut().enumerate().filter(|(_, piece)| piece.verdict.is_none())
        {
            piece.verdict = judge(index, piece);
        }
        if self.pieces.iter().all(|piece| piece.verdict.is_some()) {
            (self.status, self.is_overdue) = (ShipmentStatus::Finished, false);
        }
    }

    /// Stores a change, and passes its verdicts on. False if another server has changed it first.
    pub(super) async fn advance(
        &mut self,
        app: &App,
        destination: &Destination,
        change: impl FnOnce(&mut Self),
    ) -> Result<bool> {
        let before = self.clone();
        change(self);
        if *self == before {
            return Ok(true);
        }
        let tx = app.begin(&destination.actor()).await?;
        tx.lock::<Destination>(&[destination.id]).await?;
        if unscoped::<Self>().filter(Column::Id.eq(self.id)).one(tx.db()).await?.as_ref()
            != Some(&before)
        {
            return Ok(false);
        }
        let pieces = group_by(self.pieces.iter().collect(), |piece| piece.delivery_id);
        let waiting = unscoped::<Delivery>()
            .filter(super::delivery::Column::ShipmentId.eq(self.id))
            .filter(super::delivery::Column::Status.eq(DeliveryStatus::Sent));
        let mut answered = waiting.all(tx.db()).await?;
        answered.retain_mut(|delivery| {
            pieces.get(&delivery.id).is_some_and(|pieces| answer(delivery, pieces))
        });
        tx.save_all(&answered).await?;
        tx.save(&*self).await?;
        tx.log(
            tx.event("followShipment")
                .about(&*self)
                .changing(&before, &*self)
                .noting(format!("{} answered", answered.len())),
        );
        tx.commit().await.map(|()| true)
    }
}

/// False while some piece has no verdict.
fn answer(delivery: &mut Delivery, pieces: &[&Piece]) -> bool {
    let Some(verdicts) =
        pieces.iter().map(|piece| piece.verdict.as_ref()).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let rejection = verdicts.iter().find_map(|verdict| match verdict {
        Verdict::Rejected(why) => Some(why.clone()),
        _ => None,
    });
    let never_arrived = |key: &String| {
        pieces.iter().any(|piece| {
            piece.key == *key
                && !piece.was_there
                && matches!(piece.verdict, Some(Verdict::Rejected(_)))
        })
    };
    delivery.partner_keys.retain(|key| !never_arrived(key));
    match rejection {
        Some(why) => delivery.mark(DeliveryStatus::Rejected, Some(why)),
        None if verdicts.contains(&&Verdict::Unknown) => {
            delivery.mark(DeliveryStatus::Pending, None)
        }
        None => delivery.mark(DeliveryStatus::Accepted, None),
    }
    true
}
