//! Loading spreadsheets as people really save them. Every importer goes through here.
//!
//! A file is loaded in one transaction, so a bad row, a dry run or a kill changes nothing. Rows
//! are matched on their natural keys, so loading a file twice adds nothing.

mod cell;
mod delimited;
mod header;
pub mod import;
mod row;
pub mod upload;
mod workbook;

use futures::FutureExt;
use futures::future::BoxFuture;

pub use cell::{Cell, FromCell, LocalTime, Unreadable, code};
pub use import::{Import, ImportOptions, ImportProblem};
pub use row::Row;

use crate::jobs::Progress;
use crate::prelude::*;
use crate::vault::checksum;
use header::Header;

/// The largest file, in bytes.
pub const LARGEST_FILE: usize = 128 << 20;
const ROWS_PER_BATCH: usize = 5000;

/// One column of an import file.
#[derive(Clone, Copy, Debug, SimpleObject)]
#[graphql(name = "ImportColumn")]
pub struct Field {
    /// Its heading. Case, spaces and punctuation do not matter.
    pub name: &'static str,
    /// Whether every row needs a value.
    pub is_required: bool,
    /// What goes in it.
    pub description: &'static str,
}

impl Field {
    pub const fn required(name: &'static str, description: &'static str) -> Self {
        Self { name, is_required: true, description }
    }

    pub const fn optional(name: &'static str, description: &'static str) -> Self {
        Self { name, is_required: false, description }
    }
}

/// What became of one row.
pub type Verdict = Result<Outcome>;

/// One kind of file.
#[async_trait::async_trait]
pub trait Importer: 'static {
    const KIND: &'static str;
    const ABOUT: &'static str;
    /// Needed as well as [`Permission::ImportFiles`].
    const PERMISSION: Permission;
    const FIELDS: &'static [Field];
    /// Whether its rows make sense only together, so that bad ones are never skipped.
    const IS_ONE_WHOLE: bool = false;
    type Input: Send;

    /// Reads one row. Read every column before the first `?`, so that all its problems are noted.
    fn read(row: &mut Row<'_>) -> Option<Self::Input>;

    /// What a row is about, and for which days. Two rows that say different things about one
    /// subject on one day are ambiguous, and both are refused. Earlier days are loaded first.
    fn subject(_: &Self::Input) -> Option<(String, Days)> {
        None
    }

    /// Whether a row refers to another of its file, and so is loaded after the rest.
    fn is_dependent(_: &Self::Input) -> bool {
        false
    }

    /// Saves a batch through the same services as the API, with one verdict per input. A refused
    /// input must leave nothing behind.
    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>>;
}

/// An [`Importer`] as the command line and the API list it.
#[derive(Clone, Copy, SimpleObject)]
#[graphql(name = "ImportKind")]
pub struct Kind {
    /// The name to pass as `kind`.
    pub name: &'static str,
    /// What the file holds.
    pub description: &'static str,
    /// The permission that it needs besides `IMPORT_FILES`.
    pub permission: Permission,
    /// Its columns, which may come in any order. A partner's format lists none.
    pub columns: &'static [Field],
    #[graphql(skip)]
    loader: Loader,
}

/// A file in a partner's own format, which brings its own reader and transactions.
pub struct Loading<'a> {
    pub app: &'a App,
    pub actor: &'a Actor,
    pub bytes: &'a [u8],
    pub progress: &'a Progress,
}

type LoadTable =
    for<'a> fn(&'a Tx, Table, &'a Progress, &'a mut Import) -> BoxFuture<'a, Result<()>>;
type LoadFormat = for<'a> fn(Loading<'a>, &'a mut Import) -> BoxFuture<'a, Result<()>>;

#[derive(Clone, Copy)]
enum Loader {
    Table(LoadTable),
    Format(LoadFormat),
}

impl Kind {
    pub const fn of<I: Importer>() -> Self {
        Self {
            name: I::KIND,
            description: I::ABOUT,
            permission: I::PERMISSION,
            columns: I::FIELDS,
            loader: Loader::Table(|tx, table, progress, report| {
                load::<I>(tx, table, progress, report).boxed()
            }),
        }
    }

    pub const fn of_format(
        name: &'static str,
        description: &'static str,
        permission: Permission,
        load: LoadFormat,
    ) -> Self {
        Self { name, description, permission, columns: &[], loader: Loader::Format(load) }
    }

    pub fn find<'a>(kinds: &'a [Self], name: &str) -> Result<&'a Self> {
        let wanted = name.to_lowercase().replace('_', "-");
        kinds.iter().find(|kind| kind.name == wanted).ok_or_else(|| {
            let names: Vec<_> = kinds.iter().map(|kind| kind.name).collect();
            refuse(
                ErrorCode::NotFound,
                "kind",
                format!("there is no import kind {name:?}; use one of {}", names.join(", ")),
            )
        })
    }

    pub fn check_access(&self, actor: &Actor) -> Result<()> {
        actor.may(Permission::ImportFiles)?;
        actor.may(self.permission).map(drop)
    }
}

/// One row of a file, numbered as its editor would number it.
#[derive(Debug)]
struct Line {
    number: i32,
    cells: Vec<Cell>,
}

/// The rows beneath a recognized header.
struct Table {
    header: Header,
    lines: Vec<Line>,
}

fn read_table(bytes: &[u8], fields: &'static [Field]) -> Result<Table, ImportProblem> {
    if bytes.len() > LARGEST_FILE {
        let message =
            format!("the file is above the limit of {} MiB; split it", LARGEST_FILE >> 20);
        return Err(ImportProblem::of_file(ErrorCode::LimitExceeded, message));
    }
    match workbook::is_workbook(bytes) {
        true => workbook::read(bytes, fields),
        false => Header::split(delimited::read(bytes, fields)?, fields),
    }
}

/// Loads a file and records what happened, whether or not any of it was kept.
pub async fn run(
    app: &App,
    actor: &Actor,
    kind: &Kind,
    options: &ImportOptions,
    (file_name, bytes): (&str, Vec<u8>),
    progress: &Progress,
) -> Result<Import> {
    kind.check_access(actor)?;
    let mut report = Import::new(kind.name, file_name, checksum(&bytes), options);
    let loaded = match kind.loader {
        Loader::Table(load) => {
            let columns = kind.columns;
            let table = tokio::task::spawn_blocking(move || read_table(&bytes, columns)).await?;
            let tx = app.begin(actor).await?;
            match table {
                Err(problem) => report.note(problem),
                Ok(table) => load_once(&tx, load, table, progress, &mut report).await?,
            }
            Some(tx)
        }
        Loader::Format(load) => {
            load(Loading { app, actor, bytes: &bytes, progress }, &mut report).await?;
            None
        }
    };
    report.conclude();
    let tx = match loaded.filter(|_| report.status == import::ImportStatus::Loaded) {
        Some(tx) => tx,
        None => app.begin(actor).await?,
    };
    let report = import::record(&tx, report).await?;
    tx.commit().await?;
    Ok(report)
}

async fn load_once(
    tx: &Tx,
    load: LoadTable,
    table: Table,
    progress: &Progress,
    report: &mut Import,
) -> Result<()> {
    tx.take_turn(crate::db::BULK_WORK).await?;
    report.ignored_columns = Document(table.header.ignored.clone());
    report.loaded_before = import::was_loaded(tx.db(), report).await?;
    report.rows = table.lines.len() as i32;
    if report.loaded_before {
        report.unchanged = report.rows;
        return Ok(());
    }
    load(tx, table, progress, report).await
}

async fn load<I: Importer>(
    tx: &Tx,
    table: Table,
    progress: &Progress,
    report: &mut Import,
) -> Result<()> {
    let Table { header, lines } = table;
    report.skip_bad_rows &= !I::IS_ONE_WHOLE;
    if let Some(problem) = cell::day_first_date(&header, &lines) {
        report.note(problem);
        return Ok(());
    }
    progress.start(lines.len());
    let mut inputs = Vec::new();
    for line in lines {
        let mut row = Row::new(&header, &line);
        match (I::read(&mut row), row.finish()) {
            (Some(input), problems) if problems.is_empty() => inputs.push((line, input)),
            (_, problems) => report.reject(problems),
        }
    }
    let clashes = row::clashes(inputs.iter().map(|(line, input)| (line, I::subject(input))));
    let mut inputs: Vec<_> = inputs.into_iter().map(|(line, input)| (line.number, input)).collect();
    inputs.retain(|(line, _)| !clashes.contains_key(line));
    clashes.into_values().for_each(|problem| report.reject(vec![problem]));
    inputs.sort_by_cached_key(|(_, input)| {
        (I::is_dependent(input), I::subject(input).map(|(_, days)| days.first))
    });
    progress.advance(report.rejected as usize);

    let mut inputs = inputs.into_iter().peekable();
    let batch_size = if I::IS_ONE_WHOLE { usize::MAX } else { ROWS_PER_BATCH };
    while inputs.peek().is_some() && !(I::IS_ONE_WHOLE && report.rejected > 0) {
        let (lines, batch): (Vec<_>, Vec<_>) = inputs.by_ref().take(batch_size).unzip();
        let verdicts = I::load(tx, batch).await?;
        if verdicts.len() != lines.len() {
            return Err(Error::fault("an importer lost count of its rows"));
        }
        progress.advance(lines.len());
        for (line, verdict) in lines.into_iter().zip(verdicts) {
            match verdict {
                Ok(outcome) => report.count(outcome),
                Err(error) => {
                    let problems = error.into_problems()?.into_iter();
                    report.reject(problems.map(|problem| header.place(line, problem)).collect());
                }
            }
        }
    }
    Ok(())
}

/// Hands the inputs that are still good to a service that works in sets, and puts its results
/// back among the refusals. Importers use it after looking up what each row refers to.
pub async fn in_order<I, T, F>(
    inputs: Vec<Result<I>>,
    service: impl FnOnce(Vec<I>) -> F,
) -> Result<Vec<Verdict>>
where
    F: Future<Output = Result<Vec<Result<Saved<T>>>>>,
{
    let mut good = Vec::new();
    let slots: Vec<_> =
        inputs.into_iter().map(|input| input.map(|input| good.push(input))).collect();
    let mut results = service(good).await?.into_iter();
    let mut next =
        || results.next().ok_or_else(|| Error::fault("a service lost count of its inputs"))?;
    Ok(slots.into_iter().map(|slot| slot.and_then(|()| Ok(next()?.outcome))).collect())
}
