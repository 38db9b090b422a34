use std::path::PathBuf;

use almoner_core::prelude::*;
use almoner_evv::texas::{self, Finding, TexasFile, TexasFileId, finding, texas_file};

use super::terminal::{Output, table};
use super::{named, operator};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write the verified visits that the aggregator has yet to see, and mark them as sent.
    EvvTexas {
        /// A file, or a folder to write it in under the state's name. Standard output by default.
        #[arg(long, value_name = "PATH")]
        out: Option<PathBuf>,
        /// Only the visits of the agency with this NPI or API.
        #[arg(long, value_name = "NUMBER")]
        agency: Option<String>,
        /// Write this earlier file again instead.
        #[arg(long, value_name = "N", conflicts_with_all = ["agency", "copy"])]
        again: Option<i64>,
        /// Write every visit as it stands instead, for an audit. Nothing is marked as sent.
        #[arg(long)]
        copy: bool,
        /// The copy's first visit date.
        #[arg(long, value_name = "DATE", requires = "copy")]
        from: Option<Date>,
        /// Its last.
        #[arg(long, value_name = "DATE", requires = "copy")]
        to: Option<Date>,
    },
    /// List every edit that a Texas file's rows failed, and their warnings.
    EvvFindings {
        /// The file's number. By default the latest that was written or loaded.
        #[arg(long, value_name = "N")]
        file: Option<i64>,
    },
}

pub async fn run(app: &App, command: Command) -> Result<()> {
    let (db, operator) = (app.db(), operator());
    let (out, export_id) = match command {
        Command::EvvFindings { file } => {
            let rows = findings(db, &find(db, file).await?).await?.into_iter().flat_map(|found| {
                let line = found.line.map(|line| line.to_string()).unwrap_or_default();
                let row = move |failure: texas::EditFailure| {
                    vec![
                        line.clone(),
                        found.visit_number.clone(),
                        failure.edit.unwrap_or("Warning".into()),
                        failure.message,
                    ]
                };
                found.failures.0.into_iter().map(row)
            });
            return table(&["line", "visit", "edit", "reason"], rows.collect());
        }
        Command::EvvTexas { out, again: again @ Some(_), .. } => {
            let no_file = || {
                refuse(
                    ErrorCode::NotFound,
                    "--again",
                    "that one was loaded, or had nothing to send",
                )
            };
            (out, find(db, again).await?.export_id.ok_or_else(no_file)?)
        }
        Command::EvvTexas { out, agency, copy, from, to, .. } => {
            // Checked first, so that no visit is marked as sent in a file that cannot be written.
            Output::to(app, place(&out, "visits.txt").as_deref())?;
            let agency = match agency {
                Some(number) => Some(named::agency(db, &number).await?.id),
                None => None,
            };
            if copy {
                let days =
                    Days::checked(from.or(Date::new(1900, 1, 1)).unwrap_or(app.today()), to)?;
                let (export, rows) =
                    app.write(&operator, async |tx| texas::copy(tx, agency, days).await).await?;
                eprintln!("{rows} visits. This is a copy, and not for the aggregator.");
                (out, export.id)
            } else {
                let file = app.write(&operator, async |tx| texas::export(tx, agency).await).await?;
                for held in findings(db, &file).await? {
                    eprintln!("Held back, visit {}: {}", held.visit_number, held.summary());
                }
                eprintln!(
                    "Texas file {}, {}: {} visits, {} held back.",
                    file.id.0, file.name, file.accepted, file.rejected
                );
                let Some(export_id) = file.export_id else {
                    eprintln!("There is nothing to send, so no file was written.");
                    return Ok(());
                };
                (out, export_id)
            }
        }
    };
    let export = almoner_core::exports::find(db, &operator, &[export_id]).await?.pop();
    let path = place(&out, &export.ok_or_else(|| not_found("", "export"))?.file_name);
    Output::to(app, path.as_deref())?.disclose(app, &operator, export_id).await.map(drop)
}

fn place(out: &Option<PathBuf>, name: &str) -> Option<PathBuf> {
    out.as_ref().map(|path| if path.is_dir() { path.join(name) } else { path.clone() })
}

async fn find(db: &Connection, number: Option<i64>) -> Result<TexasFile> {
    let files = operator().select::<TexasFile>().order_by_desc(texas_file::Column::Id);
    let files = files.apply_if(number, |files, number| {
        files.filter(texas_file::Column::Id.eq(TexasFileId(number)))
    });
    files.one(db).await?.ok_or_else(|| not_found("", "Texas file"))
}

async fn findings(db: &Connection, file: &TexasFile) -> Result<Vec<Finding>> {
    let of_file = operator().select::<Finding>().filter(finding::Column::FileId.eq(file.id));
    Ok(of_file
        .order_by_asc(finding::Column::Line)
        .order_by_asc(finding::Column::Id)
        .all(db)
        .await?)
}
