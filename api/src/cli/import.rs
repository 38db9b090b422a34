use std::io::Read;
use std::path::{Path, PathBuf};

use almoner_core::intake::import::ImportStatus;
use almoner_core::intake::{self, Import, ImportOptions, Kind, LARGEST_FILE};
use almoner_core::jobs::Progress;
use almoner_core::prelude::*;

use super::operator;
use super::terminal::{say, showing, table};
use crate::system::import_kinds;

const PROBLEMS_SHOWN: usize = 100;

#[derive(clap::Args)]
pub struct Args {
    /// What the file holds. Leave it out to list the kinds.
    kind: Option<String>,
    /// The file, or - for standard input. Leave it out to list the kind's columns.
    file: Option<PathBuf>,
    /// Check everything and save nothing.
    #[arg(long, requires = "file")]
    dry_run: bool,
    /// Save the good rows even if some are bad. Otherwise one bad row refuses the file.
    #[arg(long, requires = "file")]
    skip_bad_rows: bool,
}

impl Args {
    pub fn only_asks(&self) -> bool {
        self.file.is_none()
    }
}

pub fn describe(args: &Args) -> Result<()> {
    let kinds = import_kinds();
    let Some(name) = &args.kind else {
        return table(
            &["kind", "holds"],
            kinds.iter().map(|kind| vec![kind.name.into(), kind.description.into()]).collect(),
        );
    };
    let kind = Kind::find(&kinds, name)?;
    if kind.columns.is_empty() {
        return say!("{}", kind.description);
    }
    say!("{}\n", kind.description)?;
    let row = |column: &intake::Field| {
        vec![
            column.name.into(),
            if column.is_required { "yes" } else { "" }.into(),
            column.description.into(),
        ]
    };
    table(&["column", "required", "holds"], kind.columns.iter().map(row).collect())
}

pub async fn run(app: &App, args: Args) -> Result<()> {
    let (kinds, path) = (import_kinds(), args.file.unwrap_or_default());
    let kind = Kind::find(&kinds, &args.kind.unwrap_or_default())?;
    let name = path.display().to_string();
    let bytes = read(&path).map_err(|cause| {
        refuse(ErrorCode::FileUnreadable, "", format!("cannot read {name}: {cause}"))
    })?;
    let (options, progress) = (
        ImportOptions { dry_run: args.dry_run, skip_bad_rows: args.skip_bad_rows },
        Progress::default(),
    );
    let report = showing(
        "Loading rows",
        &progress,
        intake::run(app, &operator(), kind, &options, (&name, bytes), &progress),
    )
    .await?;
    print(&report)
}

/// Reads one byte past the limit, which is enough for the file to be refused.
fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn print(report: &Import) -> Result<()> {
    let Import { file_name, rows, added, updated, unchanged, rejected, .. } = report;
    if !report.ignored_columns.is_empty() {
        eprintln!(
            "{file_name}: not columns of a {} file, and so not read: {:?}",
            report.kind, *report.ignored_columns
        );
    }
    if report.loaded_before {
        eprintln!("{file_name}: this very file was loaded before, and is not applied again");
    }
    report
        .problems
        .iter()
        .take(PROBLEMS_SHOWN)
        .for_each(|problem| eprintln!("{file_name}{problem}"));
    if report.problems.len() > PROBLEMS_SHOWN {
        eprintln!("{file_name}: only the first {PROBLEMS_SHOWN} problems are shown");
        if report.kind.starts_with("evv-texas") && !report.dry_run {
            eprintln!("{file_name}: `almoner export evv-findings` lists them all");
        }
    }
    let counts = format!(
        "{rows} rows: {added} added, {updated} updated, {unchanged} unchanged, {rejected} skipped"
    );
    match report.status {
        ImportStatus::Loaded => say!("{counts}."),
        ImportStatus::Checked => say!("{counts}. This was a dry run, and nothing was saved."),
        ImportStatus::Refused if *rejected == 0 => Err(refuse(
            ErrorCode::FileUnreadable,
            "",
            "the file was refused, and nothing was saved",
        )),
        ImportStatus::Refused => {
            let message = format!(
                "{rejected} of {rows} rows are bad, so nothing was saved; fix them, or add --skip-bad-rows"
            );
            Err(refuse(ErrorCode::InvalidInput, "", message))
        }
    }
}
