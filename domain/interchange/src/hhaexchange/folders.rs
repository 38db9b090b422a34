//! The tree of folders that an SFTP server, or a job that mirrors one, works on.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use almoner_core::prelude::*;

use crate::accounts::PartnerAccount;

/// The guide keeps exchanged files for 15 days, and those of 50 MB or more for 3.
const LARGE: u64 = 50_000_000;

/// The folders' names, for clients that spell them their own way.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "HhaFoldersInput")]
pub struct HhaFolders {
    /// Where files are put.
    pub inbox: String,
    /// Where they go once read.
    pub processed: String,
    /// Where their responses are put.
    pub responses: String,
    /// Where those that fail as a whole go.
    pub failed: String,
}

impl Default for HhaFolders {
    fn default() -> Self {
        Self {
            inbox: "Inbox".into(),
            processed: "Processed".into(),
            responses: "Outbox/ResponseFiles".into(),
            failed: "Outbox/Failed".into(),
        }
    }
}

pub(crate) struct Tree {
    pub inbox: PathBuf,
    pub processed: PathBuf,
    pub responses: PathBuf,
    pub failed: PathBuf,
}

pub(crate) fn root(app: &App, account: &PartnerAccount) -> Result<PathBuf> {
    app.folder(&format!("hhaexchange/{}", account.number))
}

impl HhaFolders {
    pub(super) fn check(&self, problems: &mut Problems) {
        let names = [&self.inbox, &self.processed, &self.responses, &self.failed];
        let is_plain = |part: &str| {
            (1..=64).contains(&part.len())
                && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        let are_distinct =
            names.iter().collect::<std::collections::BTreeSet<_>>().len() == names.len();
        if !are_distinct || !names.iter().all(|name| name.split('/').all(is_plain)) {
            problems.invalid("hhaexchange.folders", "give four different names of letters, digits, - and _, with / between a folder and one inside it");
        }
    }

    /// Makes those that are missing.
    pub(crate) fn under(&self, root: &Path) -> Result<Tree> {
        let made = |name: &str| std::fs::create_dir_all(root.join(name)).map(|()| root.join(name));
        Ok(Tree {
            inbox: made(&self.inbox)?,
            processed: made(&self.processed)?,
            responses: made(&self.responses)?,
            failed: made(&self.failed)?,
        })
    }
}

/// Writes a file under a hidden name and then renames it, so that nobody reads a part of it.
pub(crate) fn place(app: &App, folder: &Path, name: &str, contents: &[u8]) -> Result<()> {
    let mut builder = tempfile::Builder::new();
    // An SFTP server in the same group must be able to read it.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o660));
    let mut draft = builder.prefix(".").tempfile_in(folder)?;
    draft.write_all(contents)?;
    draft.as_file().set_modified(app.clock.now().0.into())?;
    draft.as_file().sync_all()?;
    draft.persist(folder.join(name)).map(drop).map_err(Error::fault)
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Entry {
    modified: SystemTime,
    pub path: PathBuf,
    pub length: u64,
}

/// A folder's own files, oldest first. Links are not followed.
pub(super) fn entries(folder: &Path) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        if let Some(facts) = entry.metadata().ok().filter(|facts| facts.is_file()) {
            entries.push(Entry {
                modified: facts.modified()?,
                path: entry.path(),
                length: facts.len(),
            });
        }
    }
    entries.sort();
    Ok(entries)
}

impl Entry {
    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

impl Tree {
    /// Their rows and verdicts stay in the database.
    pub fn purge(&self, now: Instant) -> Result<()> {
        for folder in [&self.processed, &self.responses, &self.failed] {
            for entry in entries(folder)? {
                if Instant(entry.modified.into()).plus_days(if entry.length >= LARGE {
                    3
                } else {
                    15
                }) < now
                {
                    std::fs::remove_file(entry.path)?;
                }
            }
        }
        Ok(())
    }
}
