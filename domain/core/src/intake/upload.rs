//! Loading an uploaded file as a job. It waits encrypted, since it may hold SSNs.

use std::path::PathBuf;

use super::{ImportOptions, Kind};
use crate::jobs::{self, Job, Running, Task};
use crate::prelude::*;
use crate::vault::random_token;

#[derive(Serialize, Deserialize)]
pub struct LoadUpload {
    kind: String,
    options: ImportOptions,
    file_name: String,
    stored_as: String,
}

impl Task for LoadUpload {
    const KIND: &str = "import";
}

impl LoadUpload {
    fn path(&self, app: &App) -> Result<PathBuf> {
        Ok(app.folder("uploads")?.join(&self.stored_as))
    }

    pub async fn run(self, job: Running, kinds: &[Kind]) -> Result<Option<Reference>> {
        let path = self.path(&job.app)?;
        let sealed = match tokio::fs::read(&path).await {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                return Err(refuse(
                    ErrorCode::NotFound,
                    "",
                    "the upload is no longer kept; send it again",
                ));
            }
            read => read?,
        };
        let file = (self.file_name.as_str(), job.app.vault.decrypt(&sealed)?);
        drop(sealed);
        let kind = Kind::find(kinds, &self.kind)?;
        let report =
            super::run(&job.app, &job.actor, kind, &self.options, file, &job.progress).await;
        if !matches!(report, Err(Error::Fault(_))) {
            tokio::fs::remove_file(path).await.ok();
        }
        Ok(Some(report?.id.reference()))
    }
}

pub async fn queue(
    tx: &Tx,
    kind: &Kind,
    options: ImportOptions,
    file_name: &str,
    bytes: &[u8],
) -> Result<Job> {
    kind.check_access(tx.actor())?;
    let task = LoadUpload {
        kind: kind.name.to_owned(),
        options,
        file_name: file_name.to_owned(),
        stored_as: random_token(),
    };
    tokio::fs::write(task.path(tx.app())?, tx.vault().encrypt(bytes)?).await?;
    jobs::enqueue(tx, &task).await
}
