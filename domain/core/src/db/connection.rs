use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use sea_orm::sqlx::sqlite::{SqliteJournalMode, SqliteSynchronous};
use sea_orm::{
    AccessMode, ConnectOptions, DatabaseTransaction, DbBackend, ExecResult, IsolationLevel,
    SqliteTransactionMode, Statement, TransactionOptions, TransactionTrait,
};

use crate::prelude::*;

/// Keys in one `IN` list; well inside both databases' limits on parameters.
pub(super) const KEYS_PER_STATEMENT: usize = 5000;

/// How long a write waits its turn. A large import holds SQLite's one writer for minutes.
const WRITE_WAIT: Duration = Duration::from_secs(600);

#[derive(Clone)]
pub struct Database {
    writer: DatabaseConnection,
    reader: Arc<Connection>,
}

/// The read pool or an open transaction. It counts the statements that pass through it.
pub struct Connection {
    link: Link,
    statements: Arc<AtomicU64>,
}

enum Link {
    Pool(DatabaseConnection),
    Transaction(DatabaseTransaction),
}

impl Database {
    /// SQLite gets one writer and a read pool; PostgreSQL gets one pool for both.
    pub async fn connect(url: &str) -> Result<Self> {
        let (writer, reader) = if url.starts_with("sqlite:") {
            (pool(url, 1).await?, pool(url, 8).await?)
        } else if url.starts_with("postgres://") || url.starts_with("postgresql://") {
            let shared = pool(url, 20).await?;
            (shared.clone(), shared)
        } else {
            let message = "the database URL must start with sqlite: or postgres://";
            return Err(refuse(ErrorCode::NotReady, "", message));
        };
        let reader = Connection { link: Link::Pool(reader), statements: Arc::default() };
        Ok(Self { writer, reader: Arc::new(reader) })
    }

    pub fn reader(&self) -> &Connection {
        &self.reader
    }

    /// The pool that migrations run on.
    pub fn for_migrations(&self) -> &DatabaseConnection {
        &self.writer
    }

    /// Statements run since the process started.
    pub fn statement_count(&self) -> u64 {
        self.reader.statements.load(Ordering::Relaxed)
    }

    pub(super) async fn begin_write(&self) -> Result<Connection> {
        let options = TransactionOptions {
            sqlite_transaction_mode: Some(SqliteTransactionMode::Immediate),
            ..TransactionOptions::default()
        };
        Ok(self.wrap(self.writer.begin_with_options(options).await?))
    }

    /// A view of the database that later commits do not change. Drop it to end it.
    pub async fn begin_consistent_read(&self) -> Result<Connection> {
        let transaction = match &self.reader.link {
            Link::Pool(pool) if self.reader.is_sqlite() => pool.begin().await?,
            _ => {
                let level = Some(IsolationLevel::RepeatableRead);
                self.writer.begin_with_config(level, Some(AccessMode::ReadOnly)).await?
            }
        };
        Ok(self.wrap(transaction))
    }

    /// Closes every connection, which lets SQLite fold its log into the database file.
    pub async fn close(&self) -> Result<()> {
        if let Link::Pool(pool) = &self.reader.link {
            pool.close_by_ref().await?;
        }
        Ok(self.writer.close_by_ref().await?)
    }

    fn wrap(&self, transaction: DatabaseTransaction) -> Connection {
        let statements = self.reader.statements.clone();
        Connection { link: Link::Transaction(transaction), statements }
    }
}

async fn pool(url: &str, size: u32) -> Result<DatabaseConnection> {
    let mut options = ConnectOptions::new(url);
    options
        .max_connections(size)
        .sqlx_logging(false)
        .test_before_acquire_if_idle_for(Duration::from_secs(30))
        .acquire_timeout(if size == 1 { WRITE_WAIT } else { Duration::from_secs(30) })
        .map_sqlx_sqlite_opts(|sqlite| {
            sqlite
                .create_if_missing(true)
                .journal_mode(SqliteJournalMode::Wal)
                .synchronous(SqliteSynchronous::Full)
                .foreign_keys(true)
                .busy_timeout(WRITE_WAIT)
        });
    sea_orm::Database::connect(options).await.map_err(|error| {
        // The driver's message may quote the URL, password and all.
        let cause = error.to_string().replace(url, "the database URL");
        refuse(ErrorCode::NotReady, "", format!("cannot open the database: {cause}"))
    })
}

impl Connection {
    pub fn is_sqlite(&self) -> bool {
        self.get_database_backend() == DbBackend::Sqlite
    }

    /// The rows of `select` whose `column` holds one of `keys`, however many keys there are.
    pub async fn matching<E: EntityTrait>(
        &self,
        select: Select<E>,
        column: E::Column,
        keys: &[impl Into<Value> + Clone + Sync],
    ) -> Result<Vec<E::Model>> {
        let mut seen = HashSet::new();
        let mut keys: Vec<Value> = keys.iter().cloned().map(Into::into).collect();
        keys.retain(|key| seen.insert(key.clone()));
        let mut rows = Vec::new();
        for keys in keys.chunks(KEYS_PER_STATEMENT) {
            rows.extend(select.clone().filter(column.is_in(keys.to_vec())).all(self).await?);
        }
        Ok(rows)
    }

    pub(super) async fn commit(self) -> Result<()> {
        if let Link::Transaction(transaction) = self.link {
            transaction.commit().await?;
        }
        Ok(())
    }
}

macro_rules! counted {
    ($connection:ident.$method:ident($argument:ident)) => {{
        $connection.statements.fetch_add(1, Ordering::Relaxed);
        match &$connection.link {
            Link::Pool(pool) => pool.$method($argument).await,
            Link::Transaction(transaction) => transaction.$method($argument).await,
        }
    }};
}

#[async_trait::async_trait]
impl ConnectionTrait for Connection {
    fn get_database_backend(&self) -> DbBackend {
        match &self.link {
            Link::Pool(pool) => pool.get_database_backend(),
            Link::Transaction(transaction) => transaction.get_database_backend(),
        }
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        counted!(self.execute_raw(statement))
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        counted!(self.execute_unprepared(sql))
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        counted!(self.query_one_raw(statement))
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        counted!(self.query_all_raw(statement))
    }
}
