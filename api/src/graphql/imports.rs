use almoner_core::error::refuse;
use almoner_core::error_code::ErrorCode;
use almoner_core::intake::import::{self, Column, ImportStatus};
use almoner_core::intake::{ImportOptions, Kind, upload};
use almoner_core::vault::checksum;
use async_graphql::{InputValueResult, Scalar, ScalarType, Value};
use bytes::Bytes;

use super::jobs::Job;
use super::kit::*;
use crate::system::import_kinds;

/// The one file that came with a multipart request.
#[derive(Clone)]
pub struct UploadedFile {
    pub name: String,
    pub bytes: Bytes,
}

/// Part of what an idempotency key stands for.
pub(super) fn checksums(ctx: &Context<'_>) -> String {
    ctx.data_opt::<UploadedFile>().map(|file| checksum(&file.bytes)).unwrap_or_default()
}

/// The library's own `Upload` panics on a value that imitates its marker.
pub struct Upload;

/// A file, sent as the GraphQL multipart request specification describes.
#[Scalar]
impl ScalarType for Upload {
    fn parse(_: Value) -> InputValueResult<Self> {
        Ok(Self)
    }

    fn to_value(&self) -> Value {
        Value::Null
    }
}

/// A CSV or XLSX file to load.
#[derive(InputObject)]
pub struct ImportFileInput {
    /// What it holds: a name from `importKinds`.
    kind: String,
    /// The file, up to 128 MiB.
    file: Upload,
    #[graphql(flatten)]
    options: ImportOptions,
    /// Repeating a key returns the first result.
    idempotency_key: Option<String>,
}

shown!(Import, import::Import);

/// What became of a file.
#[Object]
impl Import {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &import::Import {
        &self.0
    }
}

/// Which imports to list.
#[derive(InputObject)]
pub struct ImportFilter {
    /// Of this kind.
    kind: Option<String>,
    /// With this outcome.
    status: Option<ImportStatus>,
}

impl Filter for ImportFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.kind.map(|kind| Column::Kind.eq(kind)),
            self.status.map(|status| Column::Status.eq(status)),
        ])
    }
}

orders!(ImportOrder for import::Import {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

#[derive(Default)]
pub struct ImportQuery;

#[Object]
impl ImportQuery {
    /// The kinds of file that can be loaded, in the order in which to load them.
    async fn import_kinds(&self, ctx: &Context<'_>) -> Result<Vec<Kind>> {
        ctx.actor().signed_in().map(|()| import_kinds())
    }

    /// The files that you have loaded; with a statewide scope, everyone's.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn imports(
        &self,
        ctx: &Context<'_>,
        filter: Option<ImportFilter>,
        #[graphql(default)] order: ImportOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Import>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }
}

payloads!(job: Job => ImportFilePayload);

#[derive(Default)]
pub struct ImportMutation;

#[Object]
impl ImportMutation {
    /// Queues a file for loading. The job's result is an `Import`: read its `status`.
    async fn import_file(
        &self,
        ctx: &Context<'_>,
        input: ImportFileInput,
    ) -> Result<Option<ImportFilePayload>> {
        mutate(ctx, (input, ctx.data_opt::<UploadedFile>().cloned()), queue).await
    }
}

async fn queue(
    tx: &Tx,
    (input, file): (ImportFileInput, Option<UploadedFile>),
) -> Result<almoner_core::jobs::Job> {
    tx.may(Permission::ImportFiles)?;
    let missing =
        || refuse(ErrorCode::Required, "file", "send the file as part of a multipart request");
    let (file, kinds) = (file.ok_or_else(missing)?, import_kinds());
    upload::queue(tx, Kind::find(&kinds, &input.kind)?, input.options, &file.name, &file.bytes)
        .await
}
