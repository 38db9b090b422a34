//! Handing over files.

use almoner_core::exports::{self, Contents};
use axum::body::Body;
use axum::http::header;
use tokio_util::io::ReaderStream;

use crate::prelude::*;

/// The file is open, so it can be read to its end though it has been deleted.
pub async fn attachment(name: &str, format: Format, path: &std::path::Path) -> Page {
    let headers = [
        (header::CONTENT_TYPE, format.media_type().to_owned()),
        (header::CONTENT_DISPOSITION, exports::attachment(name)),
    ];
    Ok((headers, Body::from_stream(ReaderStream::new(tokio::fs::File::open(path).await?)))
        .into_response())
}

/// In its own format it is the file that was kept. In any other it is made again from its snapshot.
pub async fn run(
    Extension(visit): Extension<Visit>,
    Path((id, format)): Path<(i64, String)>,
) -> Page {
    let format: Format = format.parse().map_err(|_| not_found("", "format"))?;
    let run = reports::readable(visit.app().db(), &visit.actor, ReportRunId(id)).await?;
    if format != run.format {
        let (label, file) =
            visit.warehouse.copy_run(&visit.actor, run.id, format, &visit.origin).await?;
        return attachment(&label.file_name, format, file.path()).await;
    }
    match exports::disclose(visit.app(), &visit.actor, run.export_id, &visit.origin, None).await? {
        (export, Contents::File(path)) => attachment(&export.file_name, format, &path).await,
        (_, Contents::Decrypted(_)) => Err(Error::fault("a report's file is encrypted").into()),
    }
}
