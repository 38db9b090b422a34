//! The command line. Results go to standard output, and progress and logs to standard error.
//! Whoever runs it holds the database and the key, so it acts with every permission, and is audited.

mod demo;
mod doctor;
mod export;
mod import;
mod job;
mod named;
mod payroll;
mod policy;
mod report;
mod serve;
mod shell;
mod terminal;
mod user;
mod warehouse;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use almoner_core::clock::Clock;
use almoner_core::prelude::{Actor, Error, Result};
use almoner_warehouse::Limits;
use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::system::{Settings, System};
use terminal::say;

/// Public-benefit casework, home-care payroll and visit verification behind one GraphQL API.
#[derive(Parser)]
#[command(name = "almoner", version)]
struct Cli {
    #[command(flatten)]
    globals: Globals,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
struct Globals {
    /// The folder for the key, snapshots, exports and the SQLite database.
    #[arg(
        long,
        global = true,
        env = "ALMONER_DATA",
        default_value = "./almoner-data",
        value_name = "DIR"
    )]
    data: PathBuf,
    /// A postgres:// URL. Without one, SQLite is used.
    #[arg(
        long,
        global = true,
        env = "ALMONER_DATABASE_URL",
        hide_env_values = true,
        value_name = "URL"
    )]
    database_url: Option<String>,
    /// How long one SQL query may run.
    #[arg(
        long,
        global = true,
        env = "ALMONER_SQL_SECONDS",
        default_value_t = 60,
        value_name = "N",
        hide_short_help = true
    )]
    sql_seconds: u32,
    /// How much memory one SQL query or report may use.
    #[arg(
        long,
        global = true,
        env = "ALMONER_SQL_MEMORY_MIB",
        default_value_t = 1024,
        value_name = "N",
        hide_short_help = true
    )]
    sql_memory_mib: u32,
    /// How many rows one answer over the PostgreSQL protocol may have.
    #[arg(long, global = true, env = "ALMONER_SQL_ROWS", default_value_t = Limits::default().rows, value_name = "N", hide_short_help = true)]
    sql_rows: usize,
}

#[derive(Subcommand)]
enum Command {
    /// Invent a year of data and serve it.
    Demo(demo::Args),
    /// Serve the API and run jobs.
    Serve(serve::Args),
    /// Create the database and its first user, `admin`.
    Init(user::InitArgs),
    /// Bring the database up to this release.
    Migrate,
    /// Print the GraphQL schema.
    Schema,
    /// Print the warehouse's tables and columns, as Markdown.
    Dictionary,
    /// Check the installation, and say what needs attention.
    Doctor,
    /// Manage accounts.
    #[command(subcommand)]
    User(user::Command),
    /// Print an access token for a user.
    Token(user::TokenArgs),
    /// Load a CSV or XLSX file, or a file in a partner's format.
    Import(import::Args),
    /// Write the Texas visit file, or list its rejections.
    #[command(subcommand)]
    Export(export::Command),
    /// Pay accepted timesheets, and fetch the bank file.
    #[command(subcommand)]
    Payroll(payroll::Command),
    /// Write the warehouse to Parquet, and print its folder.
    Snapshot(warehouse::SnapshotArgs),
    /// Query the warehouse, or with no query open a shell.
    Sql(warehouse::SqlArgs),
    /// List and run reports.
    #[command(subcommand)]
    Report(report::ReportCommand),
    /// List and add dated rates and limits.
    #[command(subcommand)]
    Policy(policy::Command),
    /// List, run and retry jobs.
    #[command(subcommand)]
    Job(job::Command),
}

fn operator() -> Actor {
    Actor::system("command line")
}

/// An unoptimized build needs more stack than the default to resolve a deep query.
pub fn runtime() -> std::io::Result<tokio::runtime::Runtime> {
    tokio::runtime::Builder::new_multi_thread().thread_stack_size(32 << 20).enable_all().build()
}

pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let filter = EnvFilter::try_from_env("ALMONER_LOG")
        .unwrap_or_else(|_| EnvFilter::new("error,almoner=info"));
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_ansi(std::io::stderr().is_terminal())
        .with_writer(std::io::stderr)
        .init();

    match runtime().map_err(Error::from).and_then(|runtime| runtime.block_on(Box::pin(run(cli)))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::complain(&error);
            ExitCode::FAILURE
        }
    }
}

async fn run(Cli { globals, command }: Cli) -> Result<()> {
    let settings = Settings {
        data_dir: globals.data,
        database_url: globals.database_url.filter(|url| !url.is_empty()),
        // Not a flag, since other users of a machine can read a command line.
        secret_key: std::env::var("ALMONER_SECRET_KEY").ok(),
        clock: Clock::system(),
        limits: Limits {
            time: Duration::from_secs(globals.sql_seconds.into()),
            memory_bytes: (globals.sql_memory_mib as usize) << 20,
            rows: globals.sql_rows,
            ..Limits::default()
        },
    };
    let system = match &command {
        Command::Schema => return say!("{}", crate::graphql::sdl().trim_end()),
        Command::Dictionary => {
            return say!("{}", almoner_warehouse::tables::dictionary().trim_end());
        }
        Command::Report(report::ReportCommand::List) => return report::list_reports(),
        Command::Import(args) if args.only_asks() => return import::describe(args),
        Command::Demo(_) | Command::Init(_) | Command::Migrate => System::migrate(settings).await?,
        _ => System::open(settings).await?,
    };
    let outcome = match command {
        Command::Demo(args) => demo::run(&system, args).await,
        Command::Serve(args) => serve::run(&system, args).await,
        Command::Init(args) => user::init(&system.app, args).await,
        Command::Migrate | Command::Schema | Command::Dictionary => {
            say!("The database is up to date.")
        }
        Command::Doctor => doctor::run(&system.app).await,
        Command::User(command) => user::run(&system.app, command).await,
        Command::Token(args) => user::token(&system.app, args).await,
        Command::Import(args) => import::run(&system.app, args).await,
        Command::Export(command) => export::run(&system.app, command).await,
        Command::Payroll(command) => payroll::run(&system, command).await,
        Command::Snapshot(args) => warehouse::snapshot(&system.app, args).await,
        Command::Sql(args) => warehouse::sql(&system, args).await,
        Command::Report(command) => report::report(&system, command).await,
        Command::Policy(command) => policy::run(&system.app, command).await,
        Command::Job(command) => job::run(&system, command).await,
    };
    outcome.and(system.app.database.close().await)
}
