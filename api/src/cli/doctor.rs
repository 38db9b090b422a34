//! `almoner doctor`. Opening the installation has already checked its database and key.

use std::collections::BTreeSet;

use almoner_core::calendar::Calendar;
use almoner_core::jobs::{self, Job, JobStatus};
use almoner_core::policy::HOLIDAY;
use almoner_core::prelude::*;
use almoner_homecare::pay_runs::{self, PayRun, PayRunStatus, Payment, pay_run};
use almoner_homecare::timesheets::{Timesheet, TimesheetStatus, timesheet};
use almoner_payments::ledger::{self, Account, LedgerLine};
use almoner_warehouse::snapshots::{self, Manifest};

use super::operator;
use super::terminal::say;

const DAYS_AHEAD: i64 = 60;

enum Finding {
    Well(String),
    Warning(String),
    Broken(String),
}
use Finding::{Broken, Warning, Well};

pub async fn run(app: &App) -> Result<()> {
    let store = if app.db().is_sqlite() { "SQLite" } else { "PostgreSQL" };
    let mut findings =
        vec![Well(format!("The {store} database is up to date, and the secret key matches it."))];
    findings.extend(policy(app).await?);
    findings.extend([books(app).await?, snapshot(app).await?]);
    findings.extend(waiting(app).await?);
    for finding in &findings {
        match finding {
            Well(text) => say!("ok       {text}"),
            Warning(text) => say!("warning  {text}"),
            Broken(text) => say!("BROKEN   {text}"),
        }?;
    }
    match findings.iter().any(|finding| matches!(finding, Broken(_))) {
        true => Err(refuse(ErrorCode::NotReady, "", "something is broken; see above")),
        false => Ok(()),
    }
}

async fn policy(app: &App) -> Result<Vec<Finding>> {
    let (policy, ahead) = (app.policy().await?, app.today().plus_days(DAYS_AHEAD));
    let (mut lapsing, mut unverified) = (BTreeSet::new(), BTreeSet::new());
    for table in app.catalog.tables.iter().filter(|table| table.name != HOLIDAY.name) {
        let in_force = |key: &str, day| {
            let rows = policy.rows(table.name).filter(|row| {
                row.key == key && Days::new(row.starts_on, row.ends_on).contains(day)
            });
            rows.max_by_key(|row| row.starts_on)
        };
        let keys: BTreeSet<_> = policy.rows(table.name).map(|row| row.key.as_str()).collect();
        if keys.is_empty() || keys.iter().any(|key| in_force(key, ahead).is_none()) {
            lapsing.insert(table.name);
        }
        if keys.iter().any(|key| in_force(key, app.today()).is_some_and(|row| !row.verified)) {
            unverified.insert(table.name);
        }
    }
    if [Calendar::State, Calendar::Banking]
        .iter()
        .any(|calendar| calendar.on_or_after(&policy, ahead).is_err())
    {
        lapsing.insert(HOLIDAY.name);
    }
    let warn = |tables: BTreeSet<&str>, what: String| {
        (!tables.is_empty())
            .then(|| Warning(format!("{what}: {}.", Vec::from_iter(tables).join(", "))))
    };
    let lapsing = warn(
        lapsing,
        format!("These policy tables have no row for {ahead}; add them with `almoner policy add`"),
    );
    let lapsing =
        lapsing.unwrap_or_else(|| Well(format!("Every policy table has rows up to {ahead}.")));
    Ok([lapsing]
        .into_iter()
        .chain(warn(unverified, "These have a row in force that is not verified".into()))
        .collect())
}

async fn books(app: &App) -> Result<Finding> {
    let db = app.database.begin_consistent_read().await?;
    let balances = ledger::balances(&db, operator().select::<LedgerLine>()).await?;
    let paid = pay_runs::totals(&db, operator().select::<Payment>()).await?;
    let (debits, credits): (Cents, Cents) =
        (balances.iter().map(|b| b.debits).sum(), balances.iter().map(|b| b.credits).sum());
    let net: Cents = balances
        .iter()
        .filter(|balance| balance.account == Account::NetPay)
        .map(|balance| balance.credits - balance.debits)
        .sum();
    Ok(match debits == credits && net == paid.net {
        true => Well(format!(
            "The ledger balances, and agrees with {} payments of {net} net.",
            paid.count
        )),
        false => Broken(format!(
            "The ledger has debits of {debits}, credits of {credits} and net pay of {net}; payments come to {}.",
            paid.net
        )),
    })
}

async fn snapshot(app: &App) -> Result<Finding> {
    let snapshot = match snapshots::find(app.db(), None).await {
        Err(Error::Refused(_)) => {
            return Ok(Warning("There is no snapshot yet; run `almoner snapshot`.".into()));
        }
        found => found?,
    };
    let folder = snapshot.path(app)?;
    Ok(match Manifest::read(&folder).map(|manifest| manifest.damaged(&folder).join(", ")) {
        Ok(damaged) if damaged.is_empty() => {
            Well(format!("The snapshot as of {} matches its manifest.", snapshot.as_of))
        }
        Ok(damaged) => Broken(format!(
            "The newest snapshot has damaged files ({damaged}); run `almoner snapshot`."
        )),
        Err(_) => {
            Broken("The newest snapshot's manifest cannot be read; run `almoner snapshot`.".into())
        }
    })
}

async fn waiting(app: &App) -> Result<Vec<Finding>> {
    let (db, operator) = (app.db(), operator());
    let unpaid = [TimesheetStatus::Approved, TimesheetStatus::Held, TimesheetStatus::Accepted];
    let overdue = operator
        .select::<Timesheet>()
        .filter(timesheet::Column::Status.is_in(unpaid))
        .filter(timesheet::Column::DueOn.lt(app.today()));
    let counts = [
        (overdue.count(db).await?, "timesheets are past their due date; release or pay them."),
        (
            operator
                .select::<PayRun>()
                .filter(pay_run::Column::Status.eq(PayRunStatus::Running))
                .count(db)
                .await?,
            "pay runs are unfinished; `almoner payroll run` finishes them.",
        ),
        (
            operator
                .select::<Job>()
                .filter(jobs::Column::Status.eq(JobStatus::Failed))
                .count(db)
                .await?,
            "jobs have failed; see `almoner job list`.",
        ),
    ];
    Ok(counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, text)| Warning(format!("{count} {text}")))
        .collect())
}
