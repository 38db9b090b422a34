//! A year of invented data, made through the real services on a simulated calendar.

mod agencies;
mod benefits;
mod casework;
mod cast;
mod claims;
mod clients;
mod exchanges;
mod families;
mod home_care;
mod ihss_cases;
mod pay_stories;
mod stories;
mod users;

use almoner_core::accounts::User;
use almoner_core::clock::Clock;
use almoner_core::intake::import::ImportStatus;
use almoner_core::intake::{self, ImportOptions, Kind};
use almoner_core::jobs::Progress;
use almoner_core::prelude::*;
use almoner_core::setup;
use almoner_homecare::period::PayPeriod;
use almoner_registry::people::Person;
use almoner_warehouse::snapshots;
use chrono::TimeDelta;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use crate::system::{System, import_kinds};

/// Seconds by which the demo's clock is ahead of the real one. It is written last, and so also
/// marks a finished demo.
const CLOCK_SETTING: &str = "demo_clock_ahead_seconds";
const STARTED_SETTING: &str = "demo_started";

pub struct Plan {
    pub recipients: usize,
    pub seed: u64,
}

/// The lines of CSV files, by kind, in the order in which they are loaded.
struct Files(Vec<(&'static str, Vec<String>)>);

impl Files {
    fn with(headers: &[(&'static str, &str)]) -> Self {
        Self(headers.iter().map(|(kind, header)| (*kind, vec![(*header).to_owned()])).collect())
    }

    fn add(&mut self, kind: &str, line: String) {
        let file = self.0.iter_mut().find(|(listed, _)| *listed == kind);
        file.expect("the demo lists its files").1.push(line);
    }
}

fn day(text: &str) -> Date {
    text.parse().expect("the demo's dates are real")
}

fn calendar() -> Days {
    Days { first: day("2025-10-01"), last: day("2026-09-30") }
}

/// Stops the clock at an hour of a local day.
fn set_clock(app: &App, day: Date, hour: i64) {
    app.clock.stop_at(day.start_in(app.zone).plus(Minutes(hour * 60)));
}

fn maker() -> Actor {
    Actor::system("demo")
}

pub async fn is_demo(app: &App) -> Result<bool> {
    Ok(setup::setting(app.db(), CLOCK_SETTING).await?.is_some())
}

/// Demo data keeps its own time, for every command and server that opens it.
pub async fn resume_clock(app: &App) -> Result<()> {
    if let Some(seconds) = setup::setting(app.db(), CLOCK_SETTING).await? {
        app.clock.run_ahead(TimeDelta::seconds(seconds.parse().map_err(Error::fault)?));
    }
    Ok(())
}

/// Fills an empty database, and gives the password of its users.
pub async fn build(system: &System, plan: &Plan, progress: &Progress) -> Result<String> {
    let app = &system.app;
    refuse_if_used(app).await?;
    set_clock(app, calendar().first, 6);
    save_setting(app, STARTED_SETTING, plan.seed.to_string()).await?;

    let mut random = ChaCha8Rng::seed_from_u64(plan.seed);
    let cast = cast::invent(plan.recipients, &mut random);
    for (kind, rows) in cast.files() {
        load(app, kind, &rows).await?;
    }
    let mut care = home_care::HomeCare::start(system, &cast).await?;
    let periods: Vec<_> = PayPeriod::covering(calendar()).collect();
    progress.start(periods.len());
    for period in periods {
        care.live(period, &mut random).await?;
        progress.advance(1);
    }

    set_clock(app, calendar().last.plus_days(1), 12);
    for files in [clients::files, families::files] {
        let Files(files) = files(plan.recipients, &mut random);
        for (kind, lines) in files.iter().filter(|(_, lines)| lines.len() > 1) {
            load(app, kind, lines).await?;
        }
    }
    agencies::live(app).await?;
    Box::pin(claims::live(app)).await?;
    let password = users::create(app).await?;
    Box::pin(exchanges::set_up(app)).await?;
    Box::pin(casework::live(app)).await?;
    Box::pin(benefits::live(system)).await?;
    Box::pin(ihss_cases::live(system)).await?;
    snapshots::take(app, &maker(), snapshots::TakeSnapshot::Full, &Progress::default()).await?;
    let ahead = app.clock.now().0 - Clock::system().now().0;
    save_setting(app, CLOCK_SETTING, (ahead.num_seconds() + 1).to_string()).await?;
    resume_clock(app).await?;
    Ok(password)
}

async fn refuse_if_used(app: &App) -> Result<()> {
    let message = if setup::setting(app.db(), STARTED_SETTING).await?.is_some() {
        "an earlier demo was cut short here; delete its data folder or database and run again"
    } else if maker().select::<User>().one(app.db()).await?.is_some()
        || maker().select::<Person>().one(app.db()).await?.is_some()
    {
        "this database is in use, and the demo will not touch it; give it a folder of its own with --data"
    } else {
        return Ok(());
    };
    Err(refuse(ErrorCode::NotReady, "", message))
}

async fn save_setting(app: &App, name: &str, value: String) -> Result<()> {
    let tx = app.begin(&maker()).await?;
    setup::save_setting(&tx, name, value).await?;
    tx.commit_housekeeping().await
}

/// Loads lines of CSV as a county would.
async fn load(app: &App, kind: &str, lines: &[String]) -> Result<()> {
    let (kinds, name) = (import_kinds(), format!("demo-{kind}.csv"));
    let file = (name.as_str(), lines.join("\n").into_bytes());
    let report = intake::run(
        app,
        &maker(),
        Kind::find(&kinds, kind)?,
        &ImportOptions::default(),
        file,
        &Progress::default(),
    )
    .await?;
    match report.status {
        ImportStatus::Loaded => Ok(()),
        _ => Err(Error::fault(format!("{name} was refused: {:?}", report.problems.first()))),
    }
}
