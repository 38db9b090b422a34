//! Sending HHAeXchange files, through a tree of folders that the operator mirrors to the aggregator.

use std::path::{Path, PathBuf};

use almoner_core::prelude::*;

use super::running::{self, trouble};
use super::shipment::{self, Verdict};
use super::staging::Staging;
use super::{DeliveryStatus, Destination, HhaDestination, Shipment, ShipmentStatus};
use crate::hhaexchange::response::{self, RowVerdict};
use crate::hhaexchange::{Tree, place, writing};
use crate::received::Feed;

/// The guide advises fewer than 2,000.
const MOST_ROWS: usize = 1999;

pub(super) async fn stage(mut staging: Staging<'_>, to: &HhaDestination) -> Result<bool> {
    let (tx, mut rows) = (staging.tx, Vec::new());
    let cut = staging.destination.reasons.iter().find(|mapping| mapping.number.is_none()).cloned();
    'pages: while let Some(page) = staging.next_page().await? {
        for outgoing in page {
            let (subject, person) =
                ((Feed::Visits, outgoing.visit.id.0), outgoing.visit.recipient_id);
            let there = staging.delivery(subject, person).partner_keys.0.clone();
            match writing::rows(&outgoing, to, cut.as_ref(), &there, tx.now())? {
                Err(flaw) => {
                    staging.delivery(subject, person).mark(DeliveryStatus::Held, Some(flaw.message))
                }
                Ok(own) if rows.len() + own.len() > MOST_ROWS => break 'pages,
                Ok(own) if staging.is_news(subject, person, &own)? => {
                    rows.extend(own.into_iter().map(|row| (subject, row)));
                }
                Ok(_) => {}
            }
        }
    }
    // Deletions go first, since another visit may have taken their time.
    rows.sort_by_key(|(_, row)| row.is_worked());
    rows.iter().for_each(|(subject, row)| staging.pack(*subject, writing::key(row), None));
    let name = free_name(tx, to).await?;
    staging
        .finish(Some(name), &writing::file(rows.into_iter().map(|(_, row)| row).collect())?)
        .await
}

/// One that no destination has used.
async fn free_name(tx: &Tx, to: &HhaDestination) -> Result<String> {
    let (zone, mut at) = (to.rules.zone()?, tx.now());
    loop {
        let name = format!(
            "VISITS_{}_{}.CSV",
            to.tax_id,
            at.0.with_timezone(&zone).format("%Y%m%d%H%M%S")
        );
        if unscoped::<Shipment>().filter(shipment::Column::Name.eq(&name)).count(tx.db()).await?
            == 0
        {
            return Ok(name);
        }
        at = at.plus_seconds(1);
    }
}

/// The files whose names end so, in any case, by name.
fn ending_in(folder: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    let mut found: Vec<_> =
        std::fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect();
    found.retain(|path| {
        path.is_file() && path.to_string_lossy().to_lowercase().ends_with(&ending.to_lowercase())
    });
    found.sort();
    Ok(found)
}

fn verdict(row: &RowVerdict, to: &HhaDestination) -> Option<Verdict> {
    match row.code == response::ACCEPTED {
        true => Some(Verdict::Accepted),
        false => (!to.pending_codes.contains(&row.code))
            .then(|| Verdict::Rejected(format!("{} {}", row.code, row.text))),
    }
}

/// An overdue file is flagged and never sent again by itself, since the aggregator may still have it.
pub(super) async fn follow(
    app: &App,
    (destination, to): (&Destination, &HhaDestination),
    shipment: &mut Shipment,
) -> Result<()> {
    let tree = to
        .rules
        .folders
        .under(&app.folder(&format!("outbound/hhaexchange/{}", destination.name))?)?;
    let (name, now, mut after) =
        (shipment.name.clone().unwrap_or_default(), app.clock.now(), shipment.clone());
    if shipment.status == ShipmentStatus::Unsent {
        place(app, &tree.inbox, &name, app.vault.open(&shipment.body)?.as_bytes())?;
        (after.status, after.sent_at, after.attempts) =
            (ShipmentStatus::Awaiting, Some(now), after.attempts + 1);
    }
    after.is_overdue = after.has_waited_too_long(now);
    let read = read_answers(&tree, &name, to, &mut after);
    shipment.advance(app, destination, |shipment| *shipment = after).await?;
    // A response that has not been read yet must stay, however old it is.
    if running::open(destination.id).count(app.db()).await? == 0 {
        tree.purge(now)?;
    }
    read
}

fn read_answers(
    tree: &Tree,
    name: &str,
    to: &HhaDestination,
    shipment: &mut Shipment,
) -> Result<()> {
    let unusable = |why: &str| trouble(format!("the response to {name} cannot be used. {why}"));
    if !ending_in(&tree.failed, name)?.is_empty() {
        let why = std::fs::read_to_string(tree.failed.join(format!("{name}.error.txt")))
            .unwrap_or_default();
        shipment.judge(|_, _| Some(Verdict::Rejected(format!("The whole file failed. {why}"))));
    }
    let Some(path) = ending_in(&tree.responses, &response::name(name))?.pop() else {
        return Ok(());
    };
    let answered_at = path.metadata()?.modified()?;
    let rows =
        response::read(&std::fs::read(path)?).map_err(|failure| unusable(&failure.message))?;
    if !rows.iter().map(|row| &row.schedule_id).eq(shipment.pieces.iter().map(|piece| &piece.key)) {
        return Err(unusable("Its rows are not those that were sent, in their order."));
    }
    shipment.judge(|index, _| verdict(&rows[index], to));
    for path in ending_in(&tree.responses, "_Reprocess_Log.csv")? {
        if shipment.status != ShipmentStatus::Finished
            && path.metadata()?.modified()? >= answered_at
        {
            let later = response::read(&std::fs::read(path)?)
                .map_err(|failure| unusable(&failure.message))?;
            shipment.judge(|_, piece| {
                verdict(later.iter().rfind(|row| row.schedule_id == piece.key)?, to)
            });
        }
    }
    Ok(())
}
