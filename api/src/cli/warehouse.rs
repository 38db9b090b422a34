use std::path::{Path, PathBuf};

use almoner_core::jobs::Progress;
use almoner_core::prelude::*;
use almoner_warehouse::output::Format;
use almoner_warehouse::reports::{
    self, Argument, FinalizeReportInput, REPORTS, ReportRun, ReportRunId, RunReportInput,
};
use almoner_warehouse::snapshots::{self, SnapshotId};
use clap::builder::{PossibleValuesParser, TypedValueParser};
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
pub struct Reading {
    /// Where to write it. Standard output by default.
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// See only what this user may see.
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    /// Read this snapshot instead of the newest.
    #[arg(long, value_name = "N")]
    snapshot: Option<i64>,
}

#[derive(clap::Args)]
pub struct SqlArgs {
    /// One SELECT, SHOW TABLES, or DESCRIBE TABLE.
    query: String,
    /// By default the one that --out's name suggests, or else a table.
    #[arg(long, value_parser = formats(&["table"]))]
    format: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Subcommand)]
pub enum ReportCommand {
    /// List the reports, each with a command that works on the demo.
    List,
    /// Run a report.
    Run {
        /// The report's key.
        key: String,
        /// A value for one of its parameters. Repeatable.
        #[arg(long = "param", value_name = "NAME=VALUE", value_parser = argument)]
        parameters: Vec<Argument>,
        /// By default the one that --out's name suggests, or else CSV.
        #[arg(long, value_parser = formats(&[]).try_map(|name| name.parse::<Format>()))]
        format: Option<Format>,
        /// Take a new snapshot first.
        #[arg(long, conflicts_with = "snapshot")]
        fresh: bool,
        #[command(flatten)]
        reading: Reading,
    },
    /// Make a run final, or a revision of the one that is.
    Finalize {
        /// The run's number.
        run: i64,
        /// Why its warnings are acceptable, or why it is revised.
        #[arg(long)]
        comment: Option<String>,
    },
    /// List the cells that a revision changed.
    Changes {
        /// The revision's run number.
        run: i64,
    },
    /// Compute a past run again from its snapshot, and fail unless it is identical.
    Reproduce {
        /// The run's number.
        run: i64,
        /// Where to write it. Standard output by default.
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
}

fn formats(extra: &[&'static str]) -> PossibleValuesParser {
    PossibleValuesParser::new(
        extra.iter().copied().chain(Format::VARIANTS.iter().map(|format| format.extension())),
    )
}

fn argument(text: &str) -> Result<Argument, &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, like month=2026-05")?;
    Ok(Argument { name: name.trim().to_owned(), value: value.to_owned() })
}

fn suggested_by(path: Option<&Path>) -> Option<Format> {
    path?.extension()?.to_str()?.parse().ok()
}

pub async fn snapshot(app: &App) -> Result<()> {
    let progress = Progress::default();
    let snapshot =
        showing("Writing tables", &progress, snapshots::take(app, &operator(), &progress)).await?;
    eprintln!("Snapshot {}, as of {}.", snapshot.id.0, snapshot.as_of);
    say!("{}", snapshot.path(app)?.display())
}

pub async fn sql(system: &System, args: SqlArgs) -> Result<()> {
    let Reading { out, user, snapshot } = args.reading;
    let (actor, snapshot) =
        (acting_as(&system.app, user.as_deref()).await?, snapshot.map(SnapshotId));
    let by_name = || out.as_deref().map(|path| suggested_by(Some(path)).unwrap_or(Format::Csv));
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

pub fn list_reports() -> Result<()> {
    for report in REPORTS.iter() {
        say!("{}: {}", report.key, report.description)?;
        for parameter in report.parameters {
            say!(
                "  {:10} {}{}",
                parameter.name,
                if parameter.is_required { "" } else { "Optional. " },
                parameter.description
            )?;
        }
        let required = report.parameters.iter().filter(|parameter| parameter.is_required);
        let example: Vec<_> = required
            .map(|parameter| format!("--param {}={}", parameter.name, parameter.example))
            .collect();
        say!("  almoner report run {} {}\n", report.key, example.join(" "))?;
    }
    Ok(())
}

pub async fn report(system: &System, command: ReportCommand) -> Result<()> {
    let (app, progress) = (&system.app, Progress::default());
    match command {
        ReportCommand::List => list_reports(),
        ReportCommand::Run {
            key,
            parameters,
            format,
            fresh,
            reading: Reading { out, user, snapshot },
        } => {
            let (actor, output) =
                (acting_as(app, user.as_deref()).await?, Output::to(app, out.as_deref())?);
            let input = RunReportInput {
                report: key,
                parameters,
                format: format.or(suggested_by(out.as_deref())).unwrap_or(Format::Csv),
                snapshot_id: snapshot.map(SnapshotId),
                fresh_snapshot: fresh,
                idempotency_key: None,
            };
            let run = showing(
                "Running the report",
                &progress,
                system.warehouse.run_report(&actor, input, &progress),
            )
            .await?;
            deliver(app, &actor, &run, output).await
        }
        ReportCommand::Finalize { run, comment } => {
            let input = FinalizeReportInput { report_run_id: ReportRunId(run), comment };
            let tx = app.begin(&operator()).await?;
            let revised = reports::finalize(&tx, input).await?.revises_id;
            tx.commit().await?;
            match revised {
                Some(earlier) => say!("Run {run} now revises run {}.", earlier.0),
                None => say!("Run {run} is final."),
            }
        }
        ReportCommand::Changes { run } => {
            let cells = system.warehouse.moved_cells(&operator(), ReportRunId(run)).await?;
            let rows = cells.into_iter().map(|cell| {
                vec![
                    cell.row.join(", "),
                    cell.column,
                    cell.before.unwrap_or_default(),
                    cell.after.unwrap_or_default(),
                ]
            });
            table(&["Row", "Column", "Before", "After"], rows.collect())
        }
        ReportCommand::Reproduce { run, out } => {
            let output = Output::to(app, out.as_deref())?;
            deliver(
                app,
                &operator(),
                &system.warehouse.reproduce_report(&operator(), ReportRunId(run)).await?,
                output,
            )
            .await
        }
    }
}

async fn deliver(app: &App, actor: &Actor, run: &ReportRun, output: Output) -> Result<()> {
    output.disclose(app, actor, run.export_id).await?;
    let as_of = snapshots::find(app.db(), Some(run.snapshot_id)).await?.as_of;
    eprintln!(
        "Report run {}: {} rows, as of {as_of}. SHA-256 {}",
        run.id.0, run.rows, run.checksum
    );
    run.failed_checks
        .iter()
        .for_each(|check| eprintln!("Check failed on {} rows: {}", check.rows, check.description));
    Ok(())
}
