//! The schema, one migration per feature. Never edit one that has been released.
//!
//! Each is plain PostgreSQL. SQLite reads the same text but for the substitutions in `for_sqlite`.

use sea_orm_migration::prelude::*;
use sea_orm_migration::sea_orm::{DatabaseConnection, DbBackend};

#[derive(Clone, Copy)]
struct Script {
    name: &'static str,
    sql: &'static str,
    /// Tables whose rows the database itself refuses to change or delete.
    append_only: &'static [&'static str],
}

macro_rules! script {
    ($name:literal $(, append_only: $($table:literal),+)?) => {
        Script { name: $name, sql: include_str!(concat!($name, ".sql")), append_only: &[$($($table),+)?] }
    };
}

const SCRIPTS: &[Script] = &[
    script!("001_foundation", append_only: "audit_events"),
    script!("002_registry"),
    script!("003_payments", append_only: "ledger_lines"),
    script!("004_providers"),
    script!("005_agencies", append_only: "clock_events"),
    script!("006_visits", append_only: "visit_versions"),
    script!("007_payroll", append_only: "payments"),
    script!("008_warehouse", append_only: "report_layouts"),
    script!("009_work_rules"),
    script!("010_welfare_to_work"),
    script!("011_visit_exchange"),
    script!("012_casework"),
    script!("013_correspondence", append_only: "document_files"),
    script!("014_transfers"),
    script!("015_ihss_cases"),
    script!("016_eligibility", append_only: "recovery_entries"),
    script!("017_supportive_services", append_only: "site_entries", "support_transactions"),
    script!("018_partner_visits"),
    script!("019_claims"),
    script!("020_interfaces"),
    script!("021_report_delivery"),
];

impl MigrationName for Script {
    fn name(&self) -> &str {
        self.name
    }
}

#[async_trait::async_trait]
impl MigrationTrait for Script {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let is_sqlite = manager.get_database_backend() == DbBackend::Sqlite;
        let mut sql = if is_sqlite { for_sqlite(self.sql) } else { self.sql.to_owned() };
        for table in self.append_only {
            sql += &append_only(table, is_sqlite);
        }
        manager.get_connection().execute_unprepared(&sql).await.map(drop)
    }

    fn use_transaction(&self) -> Option<bool> {
        Some(true)
    }
}

/// SQLite already sorts text by bytes, which `COLLATE "C"` asks of PostgreSQL.
fn for_sqlite(sql: &str) -> String {
    sql.replace("BIGSERIAL PRIMARY KEY", "INTEGER PRIMARY KEY")
        .replace(" COLLATE \"C\"", "")
        .replace("BYTEA", "BLOB")
}

fn append_only(table: &str, is_sqlite: bool) -> String {
    if is_sqlite {
        let trigger = |change| {
            format!(
                "CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table}
                 BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END;"
            )
        };
        return trigger("update") + &trigger("delete");
    }
    format!(
        "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS
         $$ BEGIN RAISE EXCEPTION '% is append-only', TG_TABLE_NAME; END $$;
         CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table}
         EXECUTE FUNCTION refuse_change();"
    )
}

struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        SCRIPTS.iter().map(|script| Box::new(*script) as _).collect()
    }
}

/// Where a database stands against this build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Empty,
    Behind,
    Current,
    /// A later release has migrated it.
    Ahead,
}

/// Changes nothing.
pub async fn standing(db: &DatabaseConnection) -> Result<Standing, DbErr> {
    let probe = match db.get_database_backend() {
        DbBackend::Sqlite => "SELECT 1 FROM sqlite_master WHERE name = 'seaql_migrations'",
        _ => "SELECT 1 WHERE to_regclass('seaql_migrations') IS NOT NULL",
    };
    let rows = |sql: &'static str| {
        db.query_all_raw(sea_orm::Statement::from_string(db.get_database_backend(), sql))
    };
    let applied = if rows(probe).await?.is_empty() {
        0
    } else {
        rows("SELECT version FROM seaql_migrations").await?.len()
    };
    Ok(match applied.cmp(&SCRIPTS.len()) {
        _ if applied == 0 => Standing::Empty,
        std::cmp::Ordering::Less => Standing::Behind,
        std::cmp::Ordering::Equal => Standing::Current,
        std::cmp::Ordering::Greater => Standing::Ahead,
    })
}

pub async fn apply(db: &DatabaseConnection) -> Result<(), DbErr> {
    Migrator::up(db, None).await
}
