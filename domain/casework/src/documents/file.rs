//! A document's files. They are written once, so a reprint is the same bytes.

use super::sheet::Sheet;
use super::{CaseDocument, CaseDocumentId, html, pdf};
use crate::prelude::*;

pub use Model as DocumentFile;

id!(DocumentFileId, "DocumentFile");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "document_files")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: DocumentFileId,
    pub document_id: CaseDocumentId,
    pub name: String,
    #[serde(skip)]
    pub contents: Vec<u8>,
}

record!(DocumentFileId);

impl DocumentFile {
    pub fn media_type(&self) -> &'static str {
        if self.name.ends_with(".pdf") { "application/pdf" } else { "text/html; charset=utf-8" }
    }
}

/// A sheet's HTML, and its PDF if the fonts allow one.
pub(super) async fn render(app: &App, sheet: Sheet) -> Result<(String, Option<Vec<u8>>)> {
    let fonts = app.folder("fonts")?;
    tokio::task::spawn_blocking(move || Ok((html::render(&sheet), pdf::render(&sheet, &fonts)?)))
        .await?
}

pub(super) async fn of(
    tx: &Tx,
    document_id: CaseDocumentId,
    stem: &str,
    sheet: Sheet,
) -> Result<Vec<DocumentFile>> {
    let ((html, pdf), mut files) = (render(tx.app(), sheet).await?, Vec::new());
    for (ending, contents) in [("html", Some(html.into_bytes())), ("pdf", pdf)] {
        if let Some(contents) = contents {
            let id = tx.next_id::<DocumentFile>().await?;
            files.push(DocumentFile {
                id,
                document_id,
                name: format!("{stem}.{ending}"),
                contents,
            });
        }
    }
    Ok(files)
}

/// Gives a file to someone who may read its document, and audits that.
pub async fn disclose(
    app: &App,
    actor: &Actor,
    id: CaseDocumentId,
    name: &str,
) -> Result<DocumentFile> {
    let document: CaseDocument =
        actor.may(Permission::ReadDocuments)?.get(app.db(), id, "").await?;
    let file =
        unscoped::<DocumentFile>().filter(Column::DocumentId.eq(id)).filter(Column::Name.eq(name));
    let file = file.one(app.db()).await?.ok_or_else(|| not_found("", "file of this document"))?;
    almoner_core::audit::record(app, actor, "readDocument", |event| {
        event.about(&document).noting(name)
    })
    .await?;
    Ok(file)
}
