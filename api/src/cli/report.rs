use std::path::PathBuf;

use almoner_core::jobs::Progress;
use almoner_core::prelude::*;
use almoner_warehouse::output::Format;
use almoner_warehouse::reports::{
    self, Argument, DrillDownInput, FinalizeReportInput, REPORTS, Report, ReportRun, ReportRunId,
    RunReportInput, layouts,
};
use almoner_warehouse::snapshots::{self, SnapshotId};
use clap::builder::TypedValueParser;

use super::operator;
use super::terminal::{Output, say, showing, table};
use super::user::acting_as;
use super::warehouse::{Destination, formats};
use crate::system::System;

const DUE_DAYS_SHOWN: i64 = 90;

#[derive(clap::Args)]
pub struct Running {
    /// A value for one of the report's parameters. Repeatable.
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = argument)]
    parameters: Vec<Argument>,
    /// By default the one that --out's name suggests, or else CSV.
    #[arg(long, value_parser = formats(&[]).try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    #[command(flatten)]
    to: Destination,
}

#[derive(clap::Subcommand)]
pub enum ReportCommand {
    /// List the reports, each with a command that works on the demo.
    List,
    /// List the state and federal reports that fall due.
    Due {
        /// The first day. Today by default.
        #[arg(long, value_name = "DATE")]
        from: Option<Date>,
        /// The last day. By default 90 days after the first.
        #[arg(long, value_name = "DATE")]
        to: Option<Date>,
    },
    /// Run a report.
    Run {
        /// The report's key.
        key: String,
        #[command(flatten)]
        running: Running,
        /// Write it in this layout. By default the newest that was loaded, or else the built-in one.
        #[arg(long, value_name = "VERSION")]
        layout: Option<String>,
        /// Read this snapshot instead of the newest.
        #[arg(long, value_name = "N")]
        snapshot: Option<i64>,
        /// Take a new snapshot first.
        #[arg(long, conflicts_with = "snapshot")]
        fresh: bool,
    },
    /// List the people behind a run's figures. Pick one with a parameter such as cell or measure.
    Detail {
        /// The run's number.
        run: i64,
        #[command(flatten)]
        running: Running,
    },
    /// List the rows on which a run failed its checks.
    Exceptions {
        /// The run's number.
        run: i64,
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
    /// Print a report's elements as a layout file, to edit and load with `import report-layouts`.
    Layout {
        /// The report's key.
        key: String,
    },
}

fn argument(text: &str) -> Result<Argument, &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, like month=2026-05")?;
    Ok(Argument { name: name.trim().to_owned(), value: value.to_owned() })
}

pub fn list_reports() -> Result<()> {
    for report in REPORTS.iter() {
        say!("{}: {}", report.key, report.description)?;
        for parameter in report.parameters {
            let optional = if parameter.is_required { "" } else { "Optional. " };
            let choices = match parameter.choices {
                [] => String::new(),
                choices => format!(" One of {}.", choices.join(", ")),
            };
            say!("  {:12} {optional}{}{choices}", parameter.name, parameter.description)?;
        }
        let required = report.parameters.iter().filter(|parameter| parameter.is_required);
        let example: Vec<_> = required
            .map(|parameter| format!("{}={}", parameter.name, parameter.example))
            .map(|given| {
                if given.contains(' ') {
                    format!("--param \"{given}\"")
                } else {
                    format!("--param {given}")
                }
            })
            .collect();
        say!("  almoner report run {} {}\n", report.key, example.join(" "))?;
    }
    Ok(())
}

pub async fn report(system: &System, command: ReportCommand) -> Result<()> {
    let (app, warehouse) = (&system.app, &system.warehouse);
    match command {
        ReportCommand::List => list_reports(),
        ReportCommand::Due { from, to } => due(app, from.unwrap_or(app.today()), to).await,
        ReportCommand::Run {
            key,
            running: Running { parameters, format, to },
            layout,
            snapshot,
            fresh,
        } => {
            let input = RunReportInput {
                report: key,
                parameters,
                format: format.or(to.format()).unwrap_or(Format::Csv),
                layout_version: layout,
                snapshot_id: snapshot.map(SnapshotId),
                fresh_snapshot: fresh,
                within: None,
                idempotency_key: None,
            };
            run(system, &acting_as(app, to.user.as_deref()).await?, input, &to).await
        }
        ReportCommand::Detail { run: number, running: Running { parameters, format, to } } => {
            let actor = acting_as(app, to.user.as_deref()).await?;
            let input = DrillDownInput {
                report_run_id: ReportRunId(number),
                parameters,
                format: format.or(to.format()).unwrap_or(Format::Csv),
                idempotency_key: None,
            };
            run(system, &actor, reports::drill_down(app.db(), &actor, input).await?, &to).await
        }
        ReportCommand::Exceptions { run } => {
            let found = warehouse.exceptions(&operator(), ReportRunId(run)).await?;
            let rows = found
                .into_iter()
                .map(|found| vec![found.severity.to_string(), found.check, found.row]);
            table(&["Severity", "Check", "Row"], rows.collect())
        }
        ReportCommand::Finalize { run, comment } => {
            let input = FinalizeReportInput { report_run_id: ReportRunId(run), comment };
            let filed =
                app.write(&operator(), async |tx| reports::finalize(tx, input).await).await?;
            match filed.revises_id {
                Some(earlier) => say!("Run {run} now revises run {}.", earlier.0),
                None => say!("Run {run} is final."),
            }
        }
        ReportCommand::Changes { run } => {
            let cells = warehouse.moved_cells(&operator(), ReportRunId(run)).await?;
            let rows = cells.into_iter().map(|cell| {
                let (before, after) =
                    (cell.before.unwrap_or_default(), cell.after.unwrap_or_default());
                vec![cell.row.join(", "), cell.column, before, after]
            });
            table(&["Row", "Column", "Before", "After"], rows.collect())
        }
        ReportCommand::Reproduce { run, out } => {
            let output = Output::to(app, out.as_deref())?;
            let run = warehouse.reproduce_report(&operator(), ReportRunId(run)).await?;
            deliver(app, &operator(), &run, output).await
        }
        ReportCommand::Layout { key } => {
            say!("{}", layouts::template(app, Report::find(&key)?).await?.trim_end())
        }
    }
}

async fn due(app: &App, first: Date, last: Option<Date>) -> Result<()> {
    let days = Days { first, last: last.unwrap_or(first.plus_days(DUE_DAYS_SHOWN)) };
    let rows = reports::due(&app.policy().await?, days)?.into_iter().map(|due| {
        let told = due.parameters.iter().map(|told| format!("{}={}", told.name, told.value));
        vec![
            format!("{}{}", due.due_on, if due.is_verified { "" } else { " (unverified)" }),
            due.report.to_owned(),
            told.collect::<Vec<_>>().join(" "),
            due.run_on.map(|day| day.to_string()).unwrap_or_default(),
            due.file_name.unwrap_or_default(),
        ]
    });
    table(&["Due", "Report", "Parameter", "Run on", "File"], rows.collect())
}

async fn run(
    system: &System,
    actor: &Actor,
    input: RunReportInput,
    to: &Destination,
) -> Result<()> {
    let (output, progress) = (Output::to(&system.app, to.out.as_deref())?, Progress::default());
    let running = system.warehouse.run_report(actor, input, &progress);
    let run = showing("Running the report", &progress, running).await?;
    deliver(&system.app, actor, &run, output).await
}

async fn deliver(app: &App, actor: &Actor, run: &ReportRun, output: Output) -> Result<()> {
    let name = output.disclose(app, actor, run.export_id).await?.file_name;
    let as_of = snapshots::find(app.db(), Some(run.snapshot_id)).await?.as_of;
    eprintln!(
        "Report run {}: {} rows, as of {as_of}, in layout {}.",
        run.id.0, run.rows, run.layout_version
    );
    eprintln!("{name} has SHA-256 {}", run.checksum);
    let report = Report::find(&run.report)?;
    if let Some(notice) =
        report.layout_notice.filter(|_| report.layout_version == run.layout_version)
    {
        eprintln!("{notice}");
    }
    run.failed_checks.iter().for_each(|check| eprintln!("{check}"));
    Ok(())
}
