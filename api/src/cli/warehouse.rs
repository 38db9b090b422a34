use std::path::PathBuf;

use almoner_core::jobs::Progress;
use almoner_core::prelude::*;
use almoner_warehouse::output::Format;
use almoner_warehouse::snapshots::{self, Choice, Manifest, TakeSnapshot};
use clap::builder::PossibleValuesParser;
use strum::VariantArray;

use super::operator;
use super::terminal::{Output, say, showing, table};
use super::user::acting_as;
use crate::system::System;

#[derive(clap::Args)]
pub struct SnapshotArgs {
    /// Read every record and write every file, whether or not it has changed.
    #[arg(long)]
    full: bool,
}

#[derive(clap::Args)]
pub struct Destination {
    /// Where to write it. Standard output by default.
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// See only what this user may see.
    #[arg(long, value_name = "NAME")]
    pub(super) user: Option<String>,
}

impl Destination {
    /// The one that the file's name suggests.
    pub(super) fn format(&self) -> Option<Format> {
        self.out.as_ref()?.extension()?.to_str()?.parse().ok()
    }
}

#[derive(clap::Args)]
pub struct SqlArgs {
    /// One SELECT, SHOW TABLES, or DESCRIBE TABLE. With none, a shell opens.
    query: Option<String>,
    /// By default the one that --out's name suggests, or else a table.
    #[arg(long, value_parser = formats(&["table"]))]
    format: Option<String>,
    #[command(flatten)]
    to: Destination,
    /// Read the snapshot of this number, or the last one taken by this date.
    #[arg(long, value_name = "N|DATE", default_value = "newest")]
    snapshot: Choice,
}

pub(super) fn formats(extra: &[&'static str]) -> PossibleValuesParser {
    PossibleValuesParser::new(
        extra.iter().copied().chain(Format::VARIANTS.iter().map(|format| format.extension())),
    )
}

pub async fn snapshot(app: &App, args: SnapshotArgs) -> Result<()> {
    let (progress, how) = (
        Progress::default(),
        if args.full { TakeSnapshot::Full } else { TakeSnapshot::Incremental },
    );
    let snapshot =
        showing("Writing tables", &progress, snapshots::take(app, &operator(), how, &progress))
            .await?;
    let manifest = Manifest::read(&snapshot.path(app)?)?;
    let (written, files) =
        (manifest.files().filter(|file| !file.is_reused).count(), manifest.files().count());
    eprintln!(
        "Snapshot {}, as of {}. {written} of its {files} files are new.",
        snapshot.id.0, snapshot.as_of
    );
    say!("{}", snapshot.path(app)?.display())
}

pub async fn sql(system: &System, args: SqlArgs) -> Result<()> {
    let Destination { out, user } = &args.to;
    let (actor, snapshot) = (acting_as(&system.app, user.as_deref()).await?, args.snapshot);
    let Some(query) = &args.query else {
        if out.is_some() || args.format.is_some() {
            return Err(refuse(
                ErrorCode::Required,
                "QUERY",
                "give the query to write; the shell only prints tables",
            ));
        }
        return super::shell::run(system, user.as_deref(), snapshot).await;
    };
    let by_name = || out.as_ref().map(|_| args.to.format().unwrap_or(Format::Csv));
    let (snapshot, rows) = match args.format.map_or_else(by_name, |name| name.parse().ok()) {
        Some(format) => {
            let output = Output::to(&system.app, out.as_deref())?;
            let written = system
                .warehouse
                .export(&actor, query, snapshot, format, Box::new(output.writer()?))
                .await?;
            output.deliver()?;
            written
        }
        None if out.is_some() => {
            return Err(refuse(
                ErrorCode::InvalidInput,
                "--format",
                "a table is for the terminal; choose csv to write a file",
            ));
        }
        None => return print(system, &actor, query, snapshot).await,
    };
    eprintln!("{rows} rows, as of {}.", snapshot.as_of);
    Ok(())
}

pub(super) async fn print(
    system: &System,
    actor: &Actor,
    query: &str,
    snapshot: Choice,
) -> Result<()> {
    let (snapshot, answer) = system.warehouse.answer(actor, query, snapshot).await?;
    let (headings, rows): (Vec<_>, _) =
        (answer.columns.iter().map(|column| column.name.as_str()).collect(), answer.rows.len());
    table(
        &headings,
        answer
            .rows
            .into_iter()
            .map(|row| row.into_iter().map(Option::unwrap_or_default).collect())
            .collect(),
    )?;
    eprintln!("{rows} rows, as of {}.", snapshot.as_of);
    Ok(())
}
