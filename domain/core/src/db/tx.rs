use super::changes::{Change, Written};
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use sea_orm::sea_query::{LockType, OnConflict, Order, Query};
use sea_orm::{Iterable, Statement};
use tokio::sync::OnceCell;

use super::connection::KEYS_PER_STATEMENT;
use crate::audit::{self, AuditEvent};
use crate::prelude::*;
use crate::vault::Vault;

const VALUES_PER_STATEMENT: usize = 8000;

/// The turn taken by imports, pay run batches and the daily sweep. Each locks many rows, and not
/// all at once, so two of them together could deadlock.
pub const BULK_WORK: &str = "bulk_work";

/// One write transaction: who is acting, when, and the audit events that commit with it.
/// Dropping it rolls it back.
pub struct Tx {
    app: App,
    connection: Connection,
    actor: Actor,
    now: Instant,
    policy: OnceCell<Policy>,
    /// SQLite has no sequences, but while this is its one writer it can count keys itself.
    last_keys: Mutex<HashMap<&'static str, i64>>,
    events: Mutex<Vec<AuditEvent>>,
    wrote: AtomicBool,
    written: Mutex<Written>,
}

fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tx {
    pub(crate) async fn begin(app: &App, actor: &Actor) -> Result<Self> {
        Ok(Self {
            connection: app.database.begin_write().await?,
            app: app.clone(),
            actor: actor.clone(),
            now: app.clock.now(),
            policy: OnceCell::new(),
            last_keys: Mutex::default(),
            events: Mutex::default(),
            wrote: AtomicBool::new(false),
            written: Mutex::default(),
        })
    }

    pub fn db(&self) -> &Connection {
        &self.connection
    }

    pub fn app(&self) -> &App {
        &self.app
    }

    pub fn actor(&self) -> &Actor {
        &self.actor
    }

    pub fn may(&self, permission: Permission) -> Result<&Scope> {
        self.actor.may(permission)
    }

    pub fn vault(&self) -> &Vault {
        &self.app.vault
    }

    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn today(&self) -> Date {
        self.now.date_in(self.app.zone)
    }

    pub async fn policy(&self) -> Result<&Policy> {
        self.policy.get_or_try_init(|| Policy::load(self.db(), &self.app.catalog)).await
    }

    /// Keys for new rows, in rising order. Unused ones are harmless.
    pub async fn reserve<R: Record>(&self, count: usize) -> Result<Vec<R::Id>> {
        let numbers = self.reserve_numbers(R::table(), count as i64).await?;
        Ok(numbers.into_iter().map(Key::from_number).collect())
    }

    pub async fn next_id<R: Record>(&self) -> Result<R::Id> {
        self.reserve::<R>(1).await?.pop().ok_or_else(|| Error::fault("no key was reserved"))
    }

    async fn reserve_numbers(&self, table: &'static str, count: i64) -> Result<Vec<i64>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        if !self.db().is_sqlite() {
            let sql =
                format!("SELECT nextval('{table}_id_seq') FROM generate_series(1, $1) ORDER BY 1");
            return self.numbers(sql, vec![count.into()]).await;
        }
        let known = held(&self.last_keys).get(table).copied();
        let last = match known {
            Some(last) => last,
            None => {
                self.numbers(format!("SELECT coalesce(max(id), 0) FROM {table}"), vec![]).await?[0]
            }
        };
        held(&self.last_keys).insert(table, last + count);
        Ok((last + 1..=last + count).collect())
    }

    async fn numbers(&self, sql: String, values: Vec<Value>) -> Result<Vec<i64>> {
        let statement =
            Statement::from_sql_and_values(self.db().get_database_backend(), sql, values);
        let rows = self.db().query_all_raw(statement).await?;
        Ok(rows.iter().map(|row| row.try_get_by_index(0)).collect::<Result<_, _>>()?)
    }

    pub async fn insert<R: Record>(&self, row: &R) -> Result<()> {
        self.insert_all(std::slice::from_ref(row)).await
    }

    pub async fn insert_all<R: Record>(&self, rows: &[R]) -> Result<()> {
        self.write(rows, None).await.map(drop)
    }

    /// Inserts the rows that no unique index objects to, and counts them.
    pub async fn insert_new<R: Record>(&self, rows: &[R]) -> Result<u64> {
        self.write(rows, Some(OnConflict::new().do_nothing().to_owned())).await
    }

    pub async fn save<R: Record>(&self, row: &R) -> Result<()> {
        self.save_all(std::slice::from_ref(row)).await
    }

    /// Writes whole rows, new or changed. Lock a row before reading it to change it.
    pub async fn save_all<R: Record>(&self, rows: &[R]) -> Result<()> {
        let others = column_names::<R>().into_iter().filter(|name| *name != "id");
        self.write(rows, Some(OnConflict::column("id").update_columns(others).to_owned()))
            .await
            .map(drop)
    }

    /// For the few kinds of row that are not history.
    pub async fn delete<R: Record>(&self, ids: &[R::Id]) -> Result<()> {
        held(&self.written).note(R::table(), ids.iter().map(|id| id.number()));
        for ids in ids.chunks(KEYS_PER_STATEMENT) {
            let mut delete = Query::delete();
            delete.from_table(R::table()).and_where(sea_orm::ExprTrait::is_in(
                Expr::col("id"),
                ids.iter().map(|id| id.number()),
            ));
            self.db().execute(&delete).await?;
        }
        Ok(())
    }

    async fn write<R: Record>(&self, rows: &[R], conflict: Option<OnConflict>) -> Result<u64> {
        held(&self.written).note(R::table(), rows.iter().map(|row| row.id().number()));
        let names = column_names::<R>();
        let mut written = 0;
        for rows in rows.chunks(VALUES_PER_STATEMENT / names.len()) {
            let columns = <R::Entity as EntityTrait>::Column::iter;
            let values = rows.iter().map(|row| columns().map(|c| row.get(c)).collect()).collect();
            written += self.write_values(R::table(), &names, values, conflict.clone()).await?;
        }
        Ok(written)
    }

    async fn write_values(
        &self,
        table: &'static str,
        columns: &[&'static str],
        rows: Vec<Vec<Value>>,
        conflict: Option<OnConflict>,
    ) -> Result<u64> {
        let mut insert = Query::insert();
        insert.into_table(table).columns(columns.iter().copied());
        for row in rows {
            insert.values(row.into_iter().map(Expr::Value)).map_err(Error::fault)?;
        }
        if let Some(conflict) = conflict {
            insert.on_conflict(conflict);
        }
        let written = self.db().execute(&insert).await?.rows_affected();
        // An idempotency key is claimed even by a request that turns out to change nothing.
        let is_record = table != <crate::idempotency::Model as Record>::table();
        self.wrote.fetch_or(written > 0 && is_record, Ordering::Relaxed);
        Ok(written)
    }

    /// Holds these rows until the transaction ends, taking them in key order so that two callers
    /// cannot deadlock. SQLite's one writer already excludes everyone else.
    pub async fn lock<R: Record>(&self, ids: &[R::Id]) -> Result<()> {
        if self.db().is_sqlite() {
            return Ok(());
        }
        let mut ids: Vec<i64> = ids.iter().map(|id| id.number()).collect();
        ids.sort_unstable();
        ids.dedup();
        for ids in ids.chunks(KEYS_PER_STATEMENT) {
            let mut select = Query::select();
            select
                .column("id")
                .from(R::table())
                .and_where(sea_orm::ExprTrait::is_in(Expr::col("id"), ids.to_vec()))
                .order_by("id", Order::Asc)
                .lock(LockType::NoKeyUpdate);
            self.db().execute(&select).await?;
        }
        Ok(())
    }

    /// Lets one transaction at a time, on any server, do the work of this name.
    pub async fn take_turn(&self, name: &'static str) -> Result<()> {
        if !self.db().is_sqlite() {
            let sql = format!("SELECT pg_advisory_xact_lock(hashtext('almoner.{name}'))");
            self.db().execute_unprepared(&sql).await?;
        }
        Ok(())
    }

    /// Locks and reads a record that the caller means to change.
    pub async fn edit<R: Guarded>(&self, scope: &Scope, id: R::Id, field: &str) -> Result<R> {
        self.lock::<R>(&[id]).await?;
        scope.get(self.db(), id, field).await
    }

    /// Audits a new record, or something done with one that changed no field of it.
    pub fn audit<R: Guarded>(&self, action: &'static str, record: &R) {
        self.log(self.event(action).about(record));
    }

    /// Audits a change, field by field.
    pub fn audit_change<R: Guarded>(&self, action: &'static str, before: &R, after: &R) {
        self.log(self.event(action).about(after).changing(before, after));
    }

    /// Saves a changed record and audits the change.
    pub async fn change<R: Guarded>(
        &self,
        action: &'static str,
        before: &R,
        after: R,
    ) -> Result<R> {
        if *before != after {
            self.save(&after).await?;
            self.audit_change(action, before, &after);
        }
        Ok(after)
    }

    /// Adds a record, or changes the one that it replaces, and audits that.
    pub async fn put<R: Guarded>(
        &self,
        action: &'static str,
        before: Option<&R>,
        after: R,
    ) -> Result<Saved<R>> {
        let Some(before) = before else {
            self.insert(&after).await?;
            self.audit(action, &after);
            return Ok(Saved { record: after, outcome: Outcome::Added });
        };
        let outcome = if *before == after { Outcome::Unchanged } else { Outcome::Updated };
        Ok(Saved { record: self.change(action, before, after).await?, outcome })
    }

    /// Starts an audit event by this actor, now. Pass it to [`Self::log`].
    pub fn event(&self, action: &'static str) -> AuditEvent {
        audit::event(&self.actor, self.now, action)
    }

    pub fn log(&self, event: AuditEvent) {
        held(&self.events).push(event);
    }

    /// Commits the changes with their audit events. A write with no event is a bug, and fails.
    pub async fn commit(self) -> Result<()> {
        if self.wrote.load(Ordering::Relaxed) && held(&self.events).is_empty() {
            return Err(Error::fault("a transaction wrote rows and no audit event"));
        }
        self.commit_housekeeping().await
    }

    /// Commits bookkeeping that is nobody's record, such as a job's lease.
    pub async fn commit_housekeeping(self) -> Result<()> {
        let mut events = std::mem::take(&mut *held(&self.events));
        let ids = self.reserve::<AuditEvent>(events.len()).await?;
        for (event, id) in events.iter_mut().zip(ids) {
            event.id = id;
        }
        self.insert_all(&events).await?;
        let written = std::mem::take(&mut *held(&self.written)).into_ranges();
        if !written.is_empty() {
            self.write_values(
                Change::table(),
                &["written"],
                vec![vec![Document(written).into()]],
                None,
            )
            .await?;
        }
        let queued = events.iter().any(|event| event.action == crate::jobs::QUEUED);
        self.connection.commit().await?;
        if queued {
            self.app.job_bell.notify_one();
        }
        Ok(())
    }
}

fn column_names<R: Record>() -> Vec<&'static str> {
    <R::Entity as EntityTrait>::Column::iter().map(|column| column.as_str()).collect()
}
