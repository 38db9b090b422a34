//! Finding what has changed, and storing the next request or file.

use std::collections::BTreeMap;

use almoner_core::prelude::*;
use almoner_evv::visits::{Visit, VisitId, VisitStatus, visit};
use sea_orm::sea_query::Expr;

use super::delivery::Column;
use super::outgoing::{self, Outgoing};
use super::shipment::{Piece, ShipmentId};
use super::{Delivery, DeliveryId, DeliveryStatus, Destination, Shipment, ShipmentStatus};
use crate::received::Feed;

const VISITS_PER_PAGE: u64 = 500;

/// A feed, and the key of a visit, member or attendant.
pub(super) type Subject = (Feed, i64);

/// One transaction's work for one destination, which is locked.
pub(super) struct Staging<'a> {
    pub tx: &'a Tx,
    pub destination: Destination,
    stored: BTreeMap<Subject, Delivery>,
    changed: BTreeMap<Subject, Delivery>,
    /// The shipment's records, each with its key and sequence number.
    packed: Vec<(Subject, String, Option<i64>)>,
    last_visit: VisitId,
}

impl<'a> Staging<'a> {
    pub async fn load(tx: &'a Tx, destination: Destination) -> Result<Self> {
        let people = unscoped::<Delivery>()
            .filter(Column::DestinationId.eq(destination.id))
            .filter(Column::Feed.ne(Feed::Visits));
        let stored = people
            .all(tx.db())
            .await?
            .into_iter()
            .map(|known| ((known.feed, known.subject), known))
            .collect();
        Ok(Self {
            tx,
            destination,
            stored,
            changed: BTreeMap::new(),
            packed: Vec::new(),
            last_visit: VisitId::default(),
        })
    }

    /// Visits that are verified and were never staged, and those that have changed or are waiting.
    fn due(&self) -> Select<visit::Entity> {
        let to = &self.destination;
        let its_delivery = |state: Condition| {
            let is_its =
                sea_orm::ExprTrait::eq(Column::Subject.into_expr(), visit::Column::Id.into_expr());
            let found = unscoped::<Delivery>()
                .filter(Column::DestinationId.eq(to.id))
                .filter(Column::Feed.eq(Feed::Visits))
                .filter(is_its)
                .filter(state);
            Condition::all().add(Expr::exists(found.select_only().column(Column::Id).into_query()))
        };
        let is_ready = Condition::all()
            .add(visit::Column::Status.eq(VisitStatus::Verified))
            .add(visit::Column::DoNotExport.eq(false))
            .add(visit::Column::ServiceDate.gte(to.starts_on))
            .add_option(
                (!to.payer_ids.is_empty())
                    .then(|| visit::Column::PayerId.is_in(to.payer_ids.iter().copied())),
            );
        let has_changed = Condition::all().add(Column::Status.ne(DeliveryStatus::Sent)).add(
            sea_orm::ExprTrait::ne(
                Column::VisitVersion.into_expr(),
                visit::Column::Version.into_expr(),
            ),
        );
        let is_waiting = Condition::any()
            .add(has_changed)
            .add(Column::Status.is_in([DeliveryStatus::Pending, DeliveryStatus::Held]));
        unscoped::<Visit>().filter(visit::Column::OrganizationId.eq(to.organization_id)).filter(
            Condition::any()
                .add(is_ready.add(its_delivery(Condition::all()).not()))
                .add(its_delivery(is_waiting)),
        )
    }

    /// The next visits that are due, each now pending. None when there are no more.
    pub async fn next_page(&mut self) -> Result<Option<Vec<Outgoing>>> {
        let db = self.tx.db();
        let page = self
            .due()
            .filter(ColumnTrait::gt(&visit::Column::Id, self.last_visit))
            .order_by_asc(visit::Column::Id)
            .limit(VISITS_PER_PAGE)
            .all(db)
            .await?;
        let Some(last) = page.last() else { return Ok(None) };
        self.last_visit = last.id;
        let theirs = unscoped::<Delivery>().filter(Column::DestinationId.eq(self.destination.id));
        let known = db
            .matching(
                theirs,
                Column::VisitId,
                &page.iter().map(|visit| visit.id).collect::<Vec<_>>(),
            )
            .await?;
        self.stored.extend(known.into_iter().map(|known| ((known.feed, known.subject), known)));
        let mut page = outgoing::of(self.tx, &self.destination, page).await?;
        page.retain_mut(|outgoing| {
            let delivery =
                self.delivery((Feed::Visits, outgoing.visit.id.0), outgoing.visit.recipient_id);
            (delivery.visit_version, delivery.is_withdrawal) =
                (Some(outgoing.visit.version), outgoing.is_withdrawn);
            match &delivery.service {
                Some(first) if outgoing.is_withdrawn => outgoing.service = first.0.clone(),
                _ if delivery.partner_keys.is_empty() => {
                    delivery.service = Some(Document(outgoing.service.clone()))
                }
                _ => {}
            }
            let is_dropped = outgoing.is_withdrawn && delivery.partner_keys.is_empty();
            delivery.mark(
                if is_dropped { DeliveryStatus::Dropped } else { DeliveryStatus::Pending },
                None,
            );
            !is_dropped
        });
        Ok(Some(page))
    }

    /// The people of a feed who have been staged before.
    pub fn subjects(&self, feed: Feed) -> impl Iterator<Item = i64> {
        self.stored.keys().filter(move |(own, _)| *own == feed).map(|(_, subject)| *subject)
    }

    /// As it will be saved.
    pub fn delivery(&mut self, subject: Subject, person: PersonId) -> &mut Delivery {
        let draft = || {
            self.stored
                .get(&subject)
                .cloned()
                .unwrap_or_else(|| Delivery::new(&self.destination, subject.0, subject.1, person))
        };
        self.changed.entry(subject).or_insert_with(draft)
    }

    /// Whether it has something new to say. If not, the verdict that it has stands.
    pub fn is_news(
        &mut self,
        subject: Subject,
        person: PersonId,
        contents: &impl Serialize,
    ) -> Result<bool> {
        let digest = self.tx.vault().hash("delivery", &serde_json::to_string(contents)?);
        let is_answered = |known: &&Delivery| {
            known.digest == digest
                && matches!(known.status, DeliveryStatus::Accepted | DeliveryStatus::Rejected)
        };
        let standing = self
            .stored
            .get(&subject)
            .filter(is_answered)
            .map(|known| (known.status, known.reason.clone()));
        let delivery = self.delivery(subject, person);
        let (is_news, (status, reason)) =
            (standing.is_none(), standing.unwrap_or((DeliveryStatus::Pending, None)));
        delivery.digest = digest;
        delivery.mark(status, reason);
        Ok(is_news)
    }

    pub fn pack(&mut self, subject: Subject, key: String, sequence: Option<i64>) {
        self.packed.push((subject, key, sequence));
    }

    /// Saves what was found, and a shipment of what was packed. False if nothing was.
    pub async fn finish(mut self, name: Option<String>, body: &str) -> Result<bool> {
        let (tx, id) = (
            self.tx,
            match self.packed.is_empty() {
                true => ShipmentId::default(),
                false => self.tx.next_id::<Shipment>().await?,
            },
        );
        let new: Vec<_> = self
            .changed
            .values_mut()
            .filter(|delivery| delivery.id == DeliveryId::default())
            .collect();
        for (id, delivery) in tx.reserve::<Delivery>(new.len()).await?.into_iter().zip(new) {
            delivery.id = id;
        }
        let mut pieces = Vec::new();
        for (subject, key, sequence) in &self.packed {
            let delivery = self
                .changed
                .get_mut(subject)
                .ok_or_else(|| Error::fault("a record was packed and never staged"))?;
            let was_there = delivery.partner_keys.contains(key);
            delivery.partner_keys.extend((!was_there).then(|| key.clone()));
            (delivery.status, delivery.shipment_id) = (DeliveryStatus::Sent, Some(id));
            pieces.push(Piece {
                delivery_id: delivery.id,
                key: key.clone(),
                sequence: *sequence,
                was_there,
                verdict: None,
            });
        }
        let changed: Vec<_> = self
            .changed
            .into_iter()
            .filter(|(subject, delivery)| self.stored.get(subject) != Some(delivery))
            .map(|(_, delivery)| delivery)
            .collect();
        if changed.is_empty() {
            return Ok(false);
        }
        tx.log(tx.event("stageDeliveries").about(&self.destination).noting(format!(
            "{} changed, and {} records to send",
            changed.len(),
            pieces.len()
        )));
        if let Some(((feed, _), ..)) = self.packed.first() {
            let shipment = Shipment {
                id,
                organization_id: self.destination.organization_id,
                destination_id: self.destination.id,
                feed: *feed,
                name,
                status: ShipmentStatus::Unsent,
                attempts: 0,
                sent_at: None,
                is_overdue: false,
                body: tx.vault().seal(body)?,
                pieces: Document(pieces),
            };
            tx.insert(&shipment).await?;
            tx.save(&self.destination).await?;
        }
        tx.save_all(&changed).await.map(|()| !self.packed.is_empty())
    }

    /// The greater of the last one plus one and the UTC time as `YYYYMMDDHHMMSS`.
    pub fn next_sequence(&mut self) -> i64 {
        let stamp = self.tx.now().0.format("%Y%m%d%H%M%S").to_string().parse().unwrap_or_default();
        self.destination.last_sequence = (self.destination.last_sequence + 1).max(stamp);
        self.destination.last_sequence
    }
}
