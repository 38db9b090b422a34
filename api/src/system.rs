//! Opening an installation, and wiring its crates together.

use almoner_benefits::daily::IssueBenefits;
use almoner_benefits::determinations::ReviewDeterminations;
use almoner_benefits::determinations::rerun::RerunDeterminations;
use almoner_benefits::issuances::ebt::SendEbtCredits;
use almoner_benefits::issuances::mass_replacement::ReplaceInMass;
use almoner_interchange::Exchange;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use almoner_benefits::abawd::DetermineAbawdMonths;
use almoner_casework::messages::Courier;
use almoner_casework::sweep::CaseworkSweep;
use almoner_core::clock::Clock;
use almoner_core::db::Database;
use almoner_core::intake::Kind;
use almoner_core::intake::upload::LoadUpload;
use almoner_core::jobs::{self, Runner};
use almoner_core::policy::{Catalog, PolicyImporter};
use almoner_core::prelude::*;
use almoner_core::setup;
use almoner_core::vault::Vault;
use almoner_evv::texas::ExportTexasFile;
use almoner_homecare::case_management::CaseSweep;
use almoner_homecare::daily::DailySweep;
use almoner_homecare::interfaces::ApplyInterfaceMessages;
use almoner_homecare::pay_runs::CompletePayRun;
use almoner_homecare::wages::Reprice;
use almoner_homecare::year_end::RefundFica;
use almoner_migrations::Standing;
use almoner_payments::disbursements::ClearedWarrants;
use almoner_warehouse::reports::ReportTask;
use almoner_warehouse::reports::layouts::LayoutImporter;
use almoner_warehouse::schedules::{self, DeliverReport};
use almoner_warehouse::snapshots::{self, TakeSnapshot};
use almoner_warehouse::{Limits, Warehouse};

const DATABASE_FILE: &str = "almoner.sqlite";

pub fn catalog() -> Result<Catalog> {
    Catalog::new(&[
        almoner_core::policy::POLICY,
        almoner_payments::policy::POLICY,
        almoner_casework::policy::POLICY,
        almoner_evv::policy::POLICY,
        almoner_homecare::policy::POLICY,
        almoner_homecare::case_management::policy::POLICY,
        almoner_benefits::policy::POLICY,
        almoner_benefits::calfresh::policy::POLICY,
        almoner_benefits::capi::policy::POLICY,
        almoner_benefits::disasters::policy::POLICY,
        almoner_benefits::issuances::policy::POLICY,
        almoner_benefits::recovery::policy::POLICY,
        almoner_benefits::support::policy::POLICY,
        almoner_warehouse::policy::POLICY,
    ])
}

pub fn import_kinds() -> Vec<Kind> {
    [
        &[Kind::of::<PolicyImporter>()],
        almoner_homecare::imports::KINDS,
        &[Kind::of::<ClearedWarrants>()],
        almoner_benefits::imports::KINDS,
        almoner_casework::imports::KINDS,
        almoner_evv::imports::KINDS,
        almoner_interchange::IMPORT_KINDS,
        &[Kind::of::<LayoutImporter>()],
    ]
    .concat()
}

pub struct Settings {
    pub data_dir: PathBuf,
    /// None keeps a SQLite database in the data folder.
    pub database_url: Option<String>,
    /// None keeps a generated key in the data folder.
    pub secret_key: Option<String>,
    pub clock: Clock,
    pub limits: Limits,
}

/// An open installation.
#[derive(Clone)]
pub struct System {
    pub app: App,
    pub warehouse: Warehouse,
    pub jobs: Runner,
    pub courier: Courier,
    pub exchange: Exchange,
}

impl System {
    /// Opens an installation whose database is up to date.
    pub async fn open(settings: Settings) -> Result<Self> {
        let not_set_up = || {
            not_ready(
                "there is no database here yet; run `almoner init` or `almoner demo`, or check --data",
            )
        };
        if settings.database_url.is_none() && !settings.data_dir.join(DATABASE_FILE).exists() {
            return Err(not_set_up());
        }
        let system = Self::connect(settings).await?;
        match system.standing().await? {
            Standing::Empty => return Err(not_set_up()),
            Standing::Behind => {
                return Err(not_ready(
                    "the database is from an earlier release; back it up and run `almoner migrate`",
                ));
            }
            Standing::Current | Standing::Ahead => {}
        }
        system.start().await
    }

    /// Creates or upgrades an installation, then opens it.
    pub async fn migrate(settings: Settings) -> Result<Self> {
        let system = Self::connect(settings).await?;
        if system.standing().await? != Standing::Empty {
            setup::check_key(&system.app).await?;
        }
        almoner_migrations::apply(system.app.database.for_migrations()).await?;
        let tx = system.app.begin(&Actor::system("setup")).await?;
        setup::install(&tx).await?;
        almoner_casework::documents::starter::install(&tx).await?;
        tx.commit_housekeeping().await?;
        system.start().await
    }

    async fn standing(&self) -> Result<Standing> {
        match almoner_migrations::standing(self.app.database.for_migrations()).await? {
            Standing::Ahead => {
                Err(not_ready("the database is from a later release; upgrade almoner"))
            }
            standing => Ok(standing),
        }
    }

    async fn start(self) -> Result<Self> {
        setup::check_key(&self.app).await?;
        crate::demo::resume_clock(&self.app).await?;
        Ok(self)
    }

    async fn connect(settings: Settings) -> Result<Self> {
        let Settings { data_dir, database_url, secret_key, clock, limits } = settings;
        create_private(&data_dir).map_err(|cause| {
            not_ready(format!("cannot use {} as the data folder: {cause}", data_dir.display()))
        })?;
        let url = database_url.unwrap_or_else(|| sqlite_url(&data_dir.join(DATABASE_FILE)));
        let app = App {
            database: Database::connect(&url).await?,
            clock,
            vault: Arc::new(secret_key.map_or_else(
                || Vault::from_file(&data_dir.join("secret.key")),
                |key| Vault::from_hex(&key),
            )?),
            catalog: Arc::new(catalog()?),
            zone: chrono_tz::America::Los_Angeles,
            data_dir: data_dir.into(),
            job_bell: Arc::default(),
        };
        let warehouse = Warehouse::new(app.clone(), limits);
        let (reports, deliveries) = (warehouse.clone(), warehouse.clone());
        let jobs = Runner::new(app.clone())
            .with(|job, task: LoadUpload| async move { task.run(job, &import_kinds()).await })
            .with(|job, task: DailySweep| task.run(job))
            .with(|job, task: CaseworkSweep| task.run(job))
            .with(|job, task: CaseSweep| task.run(job))
            .with(|job, task: DetermineAbawdMonths| task.run(job))
            .with(|job, task: ReviewDeterminations| task.run(job))
            .with(|job, task: RerunDeterminations| task.run(job))
            .with(|job, task: IssueBenefits| task.run(job))
            .with(|job, task: SendEbtCredits| task.run(job))
            .with(|job, task: ReplaceInMass| task.run(job))
            .with(|job, task: CompletePayRun| task.run(job))
            .with(|job, task: Reprice| task.run(job))
            .with(|job, task: RefundFica| task.run(job))
            .with(|job, task: ExportTexasFile| task.run(job))
            .with(|job, task: ApplyInterfaceMessages| task.run(job))
            .with(|job, task: TakeSnapshot| task.run(job))
            .with(move |job, task: DeliverReport| task.run(job, deliveries.clone()))
            .with(move |job, task: ReportTask| task.run(job, reports.clone()));
        Ok(Self {
            courier: Courier::new(app.clone()),
            exchange: Exchange::new(app.clone()),
            app,
            warehouse,
            jobs,
        })
    }

    /// Queues today's sweeps, ABAWD determinations, issuance, snapshot and reports, unless some server already has.
    pub async fn schedule(&self) -> Result<()> {
        jobs::enqueue_for_day(&self.app, &DailySweep, self.app.today()).await?;
        jobs::enqueue_for_day(&self.app, &CaseworkSweep, self.app.today()).await?;
        jobs::enqueue_for_day(&self.app, &CaseSweep, self.app.today()).await?;
        jobs::enqueue_for_day(&self.app, &DetermineAbawdMonths, self.app.today()).await?;
        jobs::enqueue_for_day(&self.app, &IssueBenefits(None), self.app.today()).await?;
        snapshots::queue_due(&self.app).await?;
        schedules::queue_due(&self.app).await
    }

    pub async fn keep_scheduling(self) {
        loop {
            if let Err(error) = self.schedule().await {
                tracing::error!(cause = error.detail(), "cannot queue the daily jobs");
            }
            tokio::time::sleep(Duration::from_secs(60)).await;
        }
    }
}

fn not_ready(message: impl Into<String>) -> Error {
    refuse(ErrorCode::NotReady, "", message)
}

fn sqlite_url(path: &Path) -> String {
    format!(
        "sqlite://{}",
        path.display().to_string().replace('%', "%25").replace('?', "%3F").replace('#', "%23")
    )
}

/// The folder holds the key, and reports with names in them.
fn create_private(folder: &Path) -> std::io::Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}
