//! `almoner sql` with no query.

use std::io::IsTerminal;

use almoner_core::prelude::*;
use almoner_warehouse::snapshots::{self, Choice};
use almoner_warehouse::sql::{first_statement, is_blank};
use almoner_warehouse::tables::TABLES;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::terminal::{complain, say, table};
use super::user::acting_as;
use super::warehouse::print;
use crate::system::System;

const HISTORY_FILE: &str = "sql_history";
const HISTORY_LINES: usize = 1000;
const HELP: &str = r"End a query with a semicolon. Ctrl-C stops it.
\dt               list the tables
\d TABLE          list a table's columns
\snapshots        list the snapshots
\snapshot WHICH   read another: a number, a date, or newest
\q                quit";

struct Shell<'a> {
    system: &'a System,
    user: Option<&'a str>,
    snapshot: Choice,
    is_interactive: bool,
}

/// A person is told of an error and goes on. A script that is piped in stops at its first.
pub async fn run(system: &System, user: Option<&str>, snapshot: Choice) -> Result<()> {
    let mut shell =
        Shell { system, user, snapshot, is_interactive: std::io::stdin().is_terminal() };
    let config =
        rustyline::Config::builder().max_history_size(HISTORY_LINES).map_err(Error::fault)?.build();
    let (mut editor, history) = (
        DefaultEditor::with_config(config).map_err(Error::fault)?,
        system.app.data_dir.join(HISTORY_FILE),
    );
    if shell.is_interactive {
        // There is none the first time.
        let _ = editor.load_history(&history);
        eprintln!("Almoner SQL. Type \\? for help.");
    }

    let mut typed = String::new();
    loop {
        let prompt = if !shell.is_interactive {
            ""
        } else if is_blank(&typed) {
            "almoner=> "
        } else {
            "almoner-> "
        };
        let line = match tokio::task::block_in_place(|| editor.readline(prompt)) {
            Ok(line) if is_blank(&typed) && matches!(line.trim(), r"\q" | "quit" | "exit") => {
                return Ok(());
            }
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => {
                typed.clear();
                continue;
            }
            Err(ReadlineError::Eof) if shell.is_interactive || is_blank(&typed) => return Ok(()),
            Err(ReadlineError::Eof) => return shell.obey(typed.trim()).await,
            Err(error) => return Err(Error::fault(error)),
        };
        for entry in entries(&mut typed, &line) {
            if shell.is_interactive
                && let Err(error) =
                    editor.add_history_entry(&entry).and_then(|_| editor.append_history(&history))
            {
                tracing::warn!(%error, "cannot save the history");
            }
            match shell.obey(&entry).await {
                Err(error) if shell.is_interactive => complain(&error),
                done => done?,
            }
        }
    }
}

/// Adds a line to what has been typed, and takes out what is then complete.
fn entries(typed: &mut String, line: &str) -> Vec<String> {
    if is_blank(typed) && line.trim_start().starts_with('\\') {
        return vec![line.trim().into()];
    }
    *typed += &format!("{line}\n");
    let mut complete = Vec::new();
    while let Some(end) = first_statement(typed) {
        complete.push(typed.drain(..end).collect::<String>().trim().to_owned());
    }
    complete.retain(|statement| !is_blank(statement));
    complete
}

impl Shell<'_> {
    async fn obey(&mut self, entry: &str) -> Result<()> {
        let app = &self.system.app;
        let rows = |headings: &[&str], rows: &mut dyn Iterator<Item = Vec<String>>| {
            table(headings, rows.collect())
        };
        match entry.trim_end_matches(';').split_whitespace().collect::<Vec<_>>()[..] {
            [r"\?"] => say!("{HELP}"),
            [r"\dt" | r"\d"] => rows(
                &["table", "holds"],
                &mut TABLES.iter().map(|table| vec![table.name.into(), table.description.into()]),
            ),
            [r"\d", name] => {
                let table = TABLES
                    .iter()
                    .find(|table| table.name == name)
                    .ok_or_else(|| not_found("", format!("table as {name:?}")))?;
                rows(
                    &["column", "type", "meaning"],
                    &mut table
                        .columns
                        .iter()
                        .map(|it| vec![it.name.into(), it.kind.to_string(), it.description.into()]),
                )
            }
            [r"\snapshots"] => {
                let retained = snapshots::retained().all(app.db()).await?;
                rows(
                    &["number", "as of"],
                    &mut retained.iter().map(|it| vec![it.id.0.to_string(), it.as_of.to_string()]),
                )
            }
            [r"\snapshot", which] => {
                let choice =
                    which.parse().map_err(|advice| refuse(ErrorCode::InvalidInput, "", advice))?;
                let snapshot = snapshots::choose(app, choice).await?;
                self.snapshot = choice;
                eprintln!("Reading snapshot {}, as of {}.", snapshot.id.0, snapshot.as_of);
                Ok(())
            }
            _ if entry.starts_with('\\') => {
                Err(refuse(ErrorCode::InvalidInput, "", r"there is no such command; \? lists them"))
            }
            _ => {
                let actor = acting_as(app, self.user).await?;
                tokio::select! {
                    printed = print(self.system, &actor, entry, self.snapshot) => printed,
                    _ = tokio::signal::ctrl_c(), if self.is_interactive => Err(refuse(ErrorCode::Cancelled, "", "the query was stopped")),
                }
            }
        }
    }
}
