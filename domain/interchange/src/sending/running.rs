//! Working each destination when its time comes.

use almoner_core::prelude::*;
use almoner_core::remote::Clients;
use futures::StreamExt;

use super::staging::Staging;
use super::{
    Destination, DestinationId, Shipment, ShipmentStatus, destination, shipment, to_hhaexchange,
    to_sandata,
};
use crate::received::one_line;

/// How long another server leaves alone a destination that one has taken up.
const LEASE: Minutes = Minutes(5);
const AT_ONCE: usize = 4;

/// What kept an attempt from getting anywhere, such as a server that is down. It is tried again.
pub(super) fn trouble(message: impl Into<String>) -> Error {
    refuse(ErrorCode::NotReady, "", message)
}

pub(crate) async fn run_due(app: &App, clients: &Clients) -> Result<()> {
    let due = unscoped::<Destination>()
        .filter(destination::Column::IsActive.eq(true))
        .filter(destination::Column::NextRunAt.lte(app.clock.now()));
    let due: Vec<DestinationId> =
        due.select_only().column(destination::Column::Id).into_tuple().all(app.db()).await?;
    let outcomes: Vec<_> = futures::stream::iter(due)
        .map(|id| run(app, clients, id))
        .buffer_unordered(AT_ONCE)
        .collect()
        .await;
    outcomes.into_iter().collect()
}

async fn run(app: &App, clients: &Clients, id: DestinationId) -> Result<()> {
    let tx = app.begin(&Actor::system("sending")).await?;
    let destination = Destination::locked(&tx, id).await?;
    if destination.next_run_at > tx.now() {
        return Ok(());
    }
    let leased_until = tx.now().plus(LEASE);
    tx.save(&Destination { next_run_at: leased_until, ..destination.clone() }).await?;
    tx.commit_housekeeping().await?;

    let outcome = work(app, clients, &destination).await;

    let tx = app.begin(&destination.actor()).await?;
    let mut after = Destination::locked(&tx, id).await?;
    // Someone may have asked meanwhile for it to be worked on at once.
    if after.next_run_at == leased_until {
        after.next_run_at = tx.now().plus_seconds(after.poll_seconds.into());
    }
    after.trouble = outcome.as_ref().err().map(|error| one_line(&error.message(), 2000));
    tx.save(&after).await?;
    tx.commit_housekeeping().await?;
    outcome.or_else(|error| error.into_problems().map(drop))
}

pub(super) fn open(id: DestinationId) -> Select<shipment::Entity> {
    unscoped::<Shipment>()
        .filter(shipment::Column::DestinationId.eq(id))
        .filter(shipment::Column::Status.ne(ShipmentStatus::Finished))
        .order_by_asc(shipment::Column::Id)
}

async fn work(app: &App, clients: &Clients, destination: &Destination) -> Result<()> {
    // One file with a bad response holds up no other.
    let mut followed = Ok(());
    loop {
        for mut shipment in open(destination.id).all(app.db()).await? {
            if let Some(to) = destination.sandata.as_deref() {
                to_sandata::follow(app, clients, (destination, to), &mut shipment).await?;
            }
            if let Some(to) = destination.hhaexchange.as_deref() {
                followed = to_hhaexchange::follow(app, (destination, to), &mut shipment)
                    .await
                    .and(followed);
            }
        }
        let tx = app.begin(&destination.actor()).await?;
        let current = Destination::locked(&tx, destination.id).await?;
        let has_shipped = match (current.sandata.clone(), current.hhaexchange.clone()) {
            // A request goes only once the one before it is final.
            (Some(to), _) if open(current.id).count(tx.db()).await? == 0 => {
                to_sandata::stage(Staging::load(&tx, current).await?, &to).await?
            }
            (_, Some(to)) => to_hhaexchange::stage(Staging::load(&tx, current).await?, &to).await?,
            _ => false,
        };
        tx.commit().await?;
        if !has_shipped {
            return followed;
        }
    }
}
