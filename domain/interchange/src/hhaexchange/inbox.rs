//! Watching each account's inbox for files that have stopped changing.

use std::collections::HashMap;

use std::sync::Arc;

use almoner_core::prelude::*;
use tokio::sync::Mutex;

use super::file::{LARGEST_FILE, too_large};
use super::folders::{self, Entry, Tree, entries};
use super::import::Arrival;
use crate::accounts::{PartnerAccount, PartnerAccountId, PartnerFormat, account};

/// What SFTP clients call a file while they are writing it.
const UNFINISHED: [&str; 4] = [".part", ".filepart", ".partial", ".tmp"];
/// When each file was first seen as it is now.
type Sightings = HashMap<Entry, Instant>;

#[derive(Clone, Default)]
pub(crate) struct Watch(Arc<Mutex<HashMap<PartnerAccountId, Sightings>>>);

impl Watch {
    /// A fault in one inbox does not keep the rest from being read.
    pub async fn read_inboxes(&self, app: &App) -> Result<()> {
        let accounts = unscoped::<PartnerAccount>()
            .filter(account::Column::Format.eq(PartnerFormat::HhaExchange))
            .filter(account::Column::IsActive.eq(true));
        let (mut seen, mut outcome) = (self.0.lock().await, Ok(()));
        for account in accounts.all(app.db()).await? {
            outcome =
                read_inbox(app, &account, seen.entry(account.id).or_default()).await.and(outcome);
        }
        outcome
    }
}

async fn read_inbox(app: &App, account: &PartnerAccount, seen: &mut Sightings) -> Result<()> {
    let (settings, now) = (account.hhaexchange_settings()?, app.clock.now());
    let tree = settings.folders.under(&folders::root(app, account)?)?;
    let mut waiting = entries(&tree.inbox)?;
    waiting.retain(|entry| {
        !entry.name().starts_with('.')
            && !UNFINISHED.iter().any(|ending| entry.name().to_lowercase().ends_with(ending))
    });
    let earlier = std::mem::take(seen);
    seen.extend(
        waiting.iter().map(|entry| (entry.clone(), earlier.get(entry).copied().unwrap_or(now))),
    );
    let is_at_rest = |entry: &&Entry| {
        earlier
            .get(*entry)
            .is_some_and(|since| since.plus_seconds(settings.quiet_seconds.into()) <= now)
    };
    let ready: Vec<_> = waiting.iter().take_while(is_at_rest).collect();
    for entry in ready {
        take(app, account, &tree, entry).await?;
        tree.purge(now)?;
    }
    Ok(())
}

async fn take(app: &App, account: &PartnerAccount, tree: &Tree, entry: &Entry) -> Result<()> {
    let fits = entry.length <= LARGEST_FILE as u64;
    let read = if fits { tokio::fs::read(&entry.path).await } else { Ok(Vec::new()) };
    // It has changed after all, or another server has taken it.
    if !entries(&tree.inbox)?.contains(entry) {
        return Ok(());
    }
    let (contents, name, actor) = (read?, entry.name(), account.actor());
    let bytes = if fits { Ok(&contents[..]) } else { Err(too_large()) };
    let batch = Arrival { app, actor: &actor, account, name: &name, bytes, is_dry_run: false }
        .receive(&mut |_, _, _| {})
        .await?;
    if let Some(failure) = &batch.failure {
        let stem = &name[..name.floor_char_boundary(240)];
        folders::place(
            app,
            &tree.failed,
            &format!("{stem}.error.txt"),
            format!("{}: {}\r\n", failure.reason, failure.message).as_bytes(),
        )?;
    }
    if entries(&tree.inbox)?.contains(entry) {
        let resting =
            if batch.failure.is_some() { &tree.failed } else { &tree.processed }.join(&name);
        std::fs::rename(&entry.path, &resting)?;
        // Only its owner may, and failing that it is merely purged by the uploader's time.
        let _ = std::fs::File::open(resting)
            .and_then(|file| file.set_modified(app.clock.now().0.into()));
    }
    Ok(())
}
