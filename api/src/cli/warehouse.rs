use std::path::PathBuf;

use almoner_core::jobs::Progress;
use almoner_core::prelude::*;
use almoner_warehouse::output::Format;
use almoner_warehouse::snapshots::{self, SnapshotId};
use clap::builder::PossibleValuesParser;
use strum::VariantArray;

use super::operator;
use super::terminal::{Output, say, showing, table};
use super::user::acting_as;
use crate::system::System;

#[derive(clap::Args)]
pub struct SnapshotArgs {
    /// Write every table anew. For now every snapshot does.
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
    /// One SELECT, SHOW TABLES, or DESCRIBE TABLE.
    query: String,
    /// By default the one that --out's name suggests, or else a table.
    #[arg(long, value_parser = formats(&["table"]))]
    format: Option<String>,
    #[command(flatten)]
    to: Destination,
    /// Read this snapshot instead of the newest.
    #[arg(long, value_name = "N")]
    snapshot: Option<i64>,
}

pub(super) fn formats(extra: &[&'static str]) -> PossibleValuesParser {
    PossibleValuesParser::new(
        extra.iter().copied().chain(Format::VARIANTS.iter().map(|format| format.extension())),
    )
}

pub async fn snapshot(app: &App) -> Result<()> {
    let progress = Progress::default();
    let snapshot =
        showing("Writing tables", &progress, snapshots::take(app, &operator(), &progress)).await?;
    eprintln!("Snapshot {}, as of {}.", snapshot.id.0, snapshot.as_of);
    say!("{}", snapshot.path(app)?.display())
}

pub async fn sql(system: &System, args: SqlArgs) -> Result<()> {
    let Destination { out, user } = &args.to;
    let (actor, snapshot) =
        (acting_as(&system.app, user.as_deref()).await?, args.snapshot.map(SnapshotId));
    let by_name = || out.as_ref().map(|_| args.to.format().unwrap_or(Format::Csv));
    let (snapshot, rows) = match args.format.map_or_else(by_name, |name| name.parse().ok()) {
        Some(format) => {
            let output = Output::to(&system.app, out.as_deref())?;
            let written = system
                .warehouse
                .export(&actor, &args.query, snapshot, format, Box::new(output.writer()?))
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
        None => {
            let (snapshot, answer) = system.warehouse.answer(&actor, &args.query, snapshot).await?;
            let (headings, count): (Vec<_>, _) = (
                answer.columns.iter().map(|column| column.name.as_str()).collect(),
                answer.rows.len(),
            );
            table(
                &headings,
                answer
                    .rows
                    .into_iter()
                    .map(|row| row.into_iter().map(Option::unwrap_or_default).collect())
                    .collect(),
            )?;
            (snapshot, count)
        }
    };
    eprintln!("{rows} rows, as of {}.", snapshot.as_of);
    Ok(())
}
