//! Files that leave the system: kept in the data folder, and handed out only with an audit event.

use std::io::Write;
use std::path::PathBuf;

use tempfile::NamedTempFile;

use crate::access::Reach;
use crate::audit;
use crate::prelude::*;
use crate::vault::{checksum, file_checksum};

pub use Model as Export;

id!(ExportId, "Export");

/// A permission that a downloader must hold over all of a reach.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clearance {
    pub permission: Permission,
    pub reach: Reach,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "exports")]
#[graphql(name = "ExportFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ExportId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// The name to save it under.
    pub file_name: String,
    /// Its media type.
    pub media_type: String,
    /// The SHA-256 of its contents, in hexadecimal.
    pub checksum: String,
    #[graphql(skip)]
    pub encrypted: bool,
    #[graphql(skip)]
    pub clearances: Document<Vec<Clearance>>,
    /// When it was made.
    pub created_at: Instant,
    #[graphql(skip)]
    pub removed_at: Option<Instant>,
}

record!(ExportId);

/// What a new file is called and who may have it.
pub struct Label {
    pub organization_id: Option<OrganizationId>,
    pub file_name: String,
    pub media_type: &'static str,
    pub clearances: Vec<Clearance>,
}

pub enum Contents {
    File(PathBuf),
    Decrypted(Vec<u8>),
}

/// A file to write into and pass to [`keep`].
pub fn draft(app: &App) -> Result<NamedTempFile> {
    Ok(NamedTempFile::new_in(app.folder("exports")?)?)
}

pub async fn keep(tx: &Tx, label: Label, draft: NamedTempFile) -> Result<Export> {
    let checksum = file_checksum(draft.path())?;
    store(tx, label, draft, checksum, false).await
}

/// Keeps a file that holds account numbers, encrypted.
pub async fn keep_encrypted(tx: &Tx, label: Label, contents: &[u8]) -> Result<Export> {
    let mut draft = draft(tx.app())?;
    draft.write_all(&tx.vault().encrypt(contents)?)?;
    store(tx, label, draft, checksum(contents), true).await
}

async fn store(
    tx: &Tx,
    label: Label,
    draft: NamedTempFile,
    checksum: String,
    encrypted: bool,
) -> Result<Export> {
    let export = Export {
        id: tx.next_id::<Export>().await?,
        organization_id: label.organization_id,
        file_name: label.file_name,
        media_type: label.media_type.to_owned(),
        checksum,
        encrypted,
        clearances: Document(label.clearances),
        created_at: tx.now(),
        removed_at: None,
    };
    // The file is on disk before the row that points to it commits.
    draft.as_file().sync_all()?;
    draft.persist(export.path(tx.app())?).map_err(Error::fault)?;
    tx.insert(&export).await?;
    Ok(export)
}

impl Export {
    fn path(&self, app: &App) -> Result<PathBuf> {
        Ok(app.folder("exports")?.join(self.id.0.to_string()))
    }

    fn event(&self, event: audit::AuditEvent, note: String) -> audit::AuditEvent {
        audit::AuditEvent {
            subject: Some(self.id.reference()),
            organization_id: self.organization_id.or(event.organization_id),
            ..event.noting(note)
        }
    }

    pub fn is_open_to(&self, actor: &Actor) -> bool {
        let cleared = |c: &Clearance| {
            actor.may(c.permission).is_ok_and(|scope| scope.reach().contains(&c.reach))
        };
        self.clearances.iter().all(cleared)
    }
}

/// Files that no record leads to any more.
#[must_use = "delete the files once the transaction has committed"]
#[derive(Default)]
pub struct Removed(Vec<PathBuf>);

impl Removed {
    pub async fn delete(self) {
        for path in self.0 {
            if let Err(error) = tokio::fs::remove_file(&path).await {
                tracing::warn!(path = %path.display(), %error, "cannot delete an export");
            }
        }
    }
}

pub async fn remove(tx: &Tx, ids: &[ExportId]) -> Result<Removed> {
    let kept = unscoped::<Export>().filter(Column::RemovedAt.is_null());
    let mut exports = tx.db().matching(kept, Column::Id, ids).await?;
    for export in &mut exports {
        export.removed_at = Some(tx.now());
        tx.log(export.event(tx.event("removeExport"), export.file_name.clone()));
    }
    tx.save_all(&exports).await?;
    exports.iter().map(|export| export.path(tx.app())).collect::<Result<_>>().map(Removed)
}

/// Copies a file into a folder of `outbound`, from which the operator sends it on.
pub async fn put_outbound(tx: &Tx, id: ExportId, folder: &str) -> Result<()> {
    let export = find(tx.db(), tx.actor(), &[id]).await?.pop().ok_or_else(|| {
        let message = "its file has been purged, or holds more than you may see; run it again";
        refuse(ErrorCode::NotFound, "", message)
    })?;
    let (draft, folder) = (draft(tx.app())?, format!("outbound/{folder}"));
    tokio::fs::copy(export.path(tx.app())?, draft.path()).await?;
    draft.as_file().sync_all()?;
    draft.persist(tx.app().folder(&folder)?.join(&export.file_name)).map_err(Error::fault)?;
    tx.log(export.event(tx.event("download"), format!("{} to {folder}", export.file_name)));
    Ok(())
}

/// Those of `ids` that the actor may download.
pub async fn find(db: &Connection, actor: &Actor, ids: &[ExportId]) -> Result<Vec<Export>> {
    let mut exports = db.matching(unscoped::<Export>(), Column::Id, ids).await?;
    exports.retain(|export| export.removed_at.is_none() && export.is_open_to(actor));
    Ok(exports)
}

/// Hands a file over, first recording who took it, where to, and why.
pub async fn disclose(
    app: &App,
    actor: &Actor,
    id: ExportId,
    destination: &str,
    reason: Option<&str>,
) -> Result<(Export, Contents)> {
    actor.signed_in()?;
    let export =
        find(app.db(), actor, &[id]).await?.pop().ok_or_else(|| not_found("", "export"))?;
    let mut problems = Problems::default();
    let destination = problems.note("destination", destination);
    let reason = problems.optional_text("reason", reason).unwrap_or_else(|| "none given".into());
    problems.finish()?;

    let path = export.path(app)?;
    let contents = match export.encrypted {
        true => Contents::Decrypted(app.vault.decrypt(&tokio::fs::read(path).await?)?),
        false => Contents::File(path),
    };
    let note = format!("{} to {destination}; reason: {reason}", export.file_name);
    audit::record(app, actor, "download", |event| export.event(event, note)).await?;
    Ok((export, contents))
}

/// A `Content-Disposition` header's value, in which no name can be more than a name.
pub fn attachment(file_name: &str) -> String {
    let name = file_name.replace(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c), "_");
    format!("attachment; filename=\"{name}\"")
}
