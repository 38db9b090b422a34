use almoner_core::policy::PolicyRow;
use almoner_core::policy::added::{self, AddPolicyRowInput};
use almoner_core::prelude::*;

use super::operator;
use super::terminal::{say, table};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the tables, or one table's rows.
    List { table: Option<String> },
    /// Add a dated value. To correct a row, add another with the same start.
    Add {
        /// The table's name.
        table: String,
        /// The value, written as the table's other rows are.
        value: String,
        /// Which entry it is, where the table has several.
        #[arg(long)]
        key: Option<String>,
        /// Its first day.
        #[arg(long, value_name = "DATE")]
        from: Date,
        /// Its last day.
        #[arg(long, value_name = "DATE")]
        to: Option<Date>,
        /// The law or document that it comes from.
        #[arg(long)]
        source: String,
        /// You have checked it against that source.
        #[arg(long)]
        verified: bool,
    },
}

pub async fn run(app: &App, command: Command) -> Result<()> {
    match command {
        Command::List { table: None } => table(
            &["table", "holds"],
            app.catalog
                .tables
                .iter()
                .map(|info| vec![info.name.into(), info.about.trim().into()])
                .collect(),
        ),
        Command::List { table: Some(name) } => {
            say!("{}\n", app.catalog.table(&name)?.about.trim())?;
            let cells = |row: &PolicyRow| {
                let (to, verified) = (
                    row.ends_on.map(|day| day.to_string()).unwrap_or_default(),
                    if row.verified { "yes" } else { "no" },
                );
                vec![
                    row.key.clone(),
                    row.starts_on.to_string(),
                    to,
                    row.value.clone(),
                    verified.into(),
                    row.source.clone(),
                ]
            };
            table(
                &["key", "from", "to", "value", "verified", "source"],
                app.policy().await?.rows(&name).map(cells).collect(),
            )
        }
        Command::Add { table, value, key, from, to, source, verified } => {
            let input = AddPolicyRowInput {
                table,
                key,
                starts_on: from,
                ends_on: to,
                value,
                source,
                verified,
                idempotency_key: None,
            };
            let saved = app.write(&operator(), async |tx| added::add(tx, input).await).await?;
            say!(
                "{}",
                if saved.outcome == Outcome::Added {
                    "Added."
                } else {
                    "That row is already there."
                }
            )
        }
    }
}
