//! Printing, progress bars and output files.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use almoner_core::exports::{self, Contents, Export, ExportId};
use almoner_core::jobs::Progress;
use almoner_core::prelude::*;
use indicatif::{ProgressBar, ProgressStyle};
use tempfile::NamedTempFile;

/// `println!`, but for a reader such as `head` going away, which is no error.
macro_rules! say {
    ($($format:tt)*) => { crate::cli::terminal::line(&format!($($format)*)) };
}
pub(super) use say;

pub(super) fn line(text: &str) -> Result<()> {
    unless_closed(writeln!(std::io::stdout(), "{text}"))
}

fn unless_closed(written: std::io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Prints rows in aligned columns. Control characters in them cannot reach the terminal.
pub(super) fn table(headings: &[&str], rows: Vec<Vec<String>>) -> Result<()> {
    let plain = |row: Vec<String>| {
        row.iter().map(|text| text.replace(char::is_control, " ")).collect::<Vec<_>>()
    };
    let headings = plain(headings.iter().map(ToString::to_string).collect());
    let rows: Vec<_> = rows.into_iter().map(plain).collect();
    let column = |index: usize| rows.iter().map(move |row| row[index].as_str());
    let width = |index| {
        column(index)
            .chain([headings[index].as_str()])
            .map(|text| text.chars().count())
            .max()
            .unwrap_or(0)
            .min(200)
    };
    let is_figures =
        |index| column(index).all(|text| text.is_empty() || text.parse::<f64>().is_ok());
    let shapes: Vec<_> =
        (0..headings.len()).map(|index| (width(index), is_figures(index))).collect();
    let rule = shapes.iter().map(|(width, _)| "-".repeat(*width)).collect();
    for row in [&headings, &rule].into_iter().chain(&rows) {
        let cells = row.iter().zip(&shapes).map(|(text, (width, right))| {
            if *right { format!("{text:>width$}") } else { format!("{text:width$}") }
        });
        line(cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

/// Shows a bar while `work` runs, if standard error is a terminal.
pub(super) async fn showing<T>(
    label: &'static str,
    progress: &Progress,
    work: impl Future<Output = T>,
) -> T {
    let bar = ProgressBar::no_length().with_message(label);
    bar.set_style(
        ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let (shown, progress) = (bar.clone(), progress.clone());
    let ticker = tokio::spawn(async move {
        loop {
            let (done, total) = progress.read();
            shown.set_length(total as u64);
            shown.set_position(done as u64);
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    });
    let result = work.await;
    ticker.abort();
    bar.finish_and_clear();
    result
}

/// A result on its way to a file or to standard output. Nothing appears unless all of it does.
pub(super) struct Output {
    draft: NamedTempFile,
    path: Option<PathBuf>,
}

impl Output {
    pub fn to(app: &App, path: Option<&Path>) -> Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        let folder = match path.filter(|path| is_replaceable(path)) {
            Some(path) => std::path::absolute(path)?.with_file_name(""),
            None => app.folder("tmp")?,
        };
        let draft =
            NamedTempFile::new_in(&folder).map_err(|cause| unwritable(&folder, cause.kind()))?;
        Ok(Self { draft, path: path.map(Path::to_owned) })
    }

    pub fn writer(&self) -> Result<std::fs::File> {
        Ok(self.draft.reopen()?)
    }

    pub fn deliver(mut self) -> Result<()> {
        match &self.path {
            None => unless_closed(std::io::copy(&mut self.draft, &mut std::io::stdout()).map(drop)),
            Some(path) if is_replaceable(path) => self
                .draft
                .persist(path)
                .map(drop)
                .map_err(|cause| unwritable(path, cause.error.kind())),
            Some(path) => std::fs::File::create(path)
                .and_then(|mut device| std::io::copy(&mut self.draft, &mut device).map(drop))
                .map_err(|cause| unwritable(path, cause.kind())),
        }
    }

    /// Delivers an export, with the same checks and audit event as a download.
    pub async fn disclose(self, app: &App, actor: &Actor, id: ExportId) -> Result<Export> {
        let destination =
            self.path.as_ref().map_or("standard output".into(), |path| path.display().to_string());
        let (export, contents) = exports::disclose(app, actor, id, &destination, None).await?;
        match contents {
            Contents::Decrypted(bytes) => self.writer()?.write_all(&bytes)?,
            Contents::File(path) => {
                std::io::copy(&mut std::fs::File::open(path)?, &mut self.writer()?).map(drop)?
            }
        }
        self.deliver().map(|()| export)
    }
}

/// A device, pipe or link is written through, not replaced.
fn is_replaceable(path: &Path) -> bool {
    path.symlink_metadata().map_or(true, |found| found.is_file())
}

fn unwritable(path: &Path, cause: std::io::ErrorKind) -> Error {
    refuse(ErrorCode::InvalidInput, "--out", format!("cannot write to {}: {cause}", path.display()))
}

pub(super) fn complain(error: &Error) {
    match error {
        Error::Refused(problems) => {
            problems.iter().for_each(|problem| eprintln!("almoner: {problem}"))
        }
        _ => eprintln!("almoner: {} [{}]", error.detail(), error.code()),
    }
}
