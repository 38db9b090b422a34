//! Telling queries from the statements with which a driver manages its connection.

use almoner_core::prelude::{Error, ErrorCode, Result, refuse};
use datafusion::sql::parser;
use datafusion::sql::resolve::resolve_table_references;
use datafusion::sql::sqlparser::ast::{self, Expr, Set, Statement};
use datafusion::sql::sqlparser::dialect::PostgreSqlDialect;
use datafusion::sql::sqlparser::parser::{Parser, ParserError};
use datafusion_postgres::datafusion_pg_catalog::sql::PostgresCompatibilityParser;

use crate::sql::{read_only, reads};
use crate::tables::TABLES;

#[derive(Clone, Debug)]
pub(super) enum Command {
    Query(Query),
    Begin,
    /// With its tag.
    End(&'static str),
    /// A name and a value, or None for the default.
    Set(String, Option<String>),
    Show(String),
    /// It has nothing to do where nothing is written, and is answered with this tag.
    Needless(&'static str),
}

/// It keeps its text, since a tree may be too deep to handle on the API's threads.
#[derive(Clone, Debug)]
pub(super) struct Query {
    pub sql: String,
    /// Which statement of the text it is.
    index: usize,
    /// Whether it names no warehouse table, and so is about the server.
    pub is_catalog: bool,
}

fn invalid(error: ParserError) -> Error {
    refuse(ErrorCode::SqlInvalid, "query", format!("{:.1000}", error.to_string()))
}

fn as_written(sql: &str) -> Result<Vec<Statement>> {
    Parser::parse_sql(&PostgreSqlDialect {}, sql).map_err(invalid)
}

/// These rewrites let tools' queries of `pg_catalog` run. One puts NULL for a subquery, so no other
/// query may go through them.
fn for_catalog(sql: &str) -> Result<Vec<Statement>> {
    PostgresCompatibilityParser::new().parse(sql).map_err(invalid)
}

fn reads_data(statement: &Statement) -> bool {
    let named =
        resolve_table_references(&parser::Statement::Statement(Box::new(statement.clone())), true);
    named.is_ok_and(|(tables, _)| {
        let mut public =
            tables.iter().filter(|named| named.schema().is_none_or(|schema| schema == "public"));
        public.any(|named| TABLES.iter().any(|table| table.name == named.table()))
    })
}

pub(super) fn parse(sql: &str) -> Result<Vec<Command>> {
    let statements = as_written(sql).or_else(|error| {
        let rewritten =
            for_catalog(sql).ok().filter(|statements| !statements.iter().any(reads_data));
        // DataFusion's own statements, such as CREATE EXTERNAL TABLE, are not PostgreSQL's.
        let is_engines = || {
            parser::DFParser::parse_sql(sql).is_ok_and(|all| {
                all.iter().any(|it| !matches!(it, parser::Statement::Statement(_)))
            })
        };
        rewritten.ok_or_else(|| if is_engines() { read_only() } else { error })
    })?;
    statements.iter().enumerate().map(|(index, statement)| command(sql, index, statement)).collect()
}

fn command(sql: &str, index: usize, statement: &Statement) -> Result<Command> {
    Ok(match statement {
        _ if reads(statement) => {
            Command::Query(Query { sql: sql.into(), index, is_catalog: !reads_data(statement) })
        }
        Statement::StartTransaction { .. } => Command::Begin,
        Statement::Commit { .. } => Command::End("COMMIT"),
        Statement::Rollback { savepoint: None, .. } => Command::End("ROLLBACK"),
        Statement::Rollback { .. } => Command::Needless("ROLLBACK"),
        Statement::Savepoint { .. } => Command::Needless("SAVEPOINT"),
        Statement::ReleaseSavepoint { .. } => Command::Needless("RELEASE"),
        Statement::Deallocate { .. } => Command::Needless("DEALLOCATE"),
        Statement::Set(Set::SetTransaction { .. }) => Command::Needless("SET"),
        Statement::Set(Set::SingleAssignment { variable, values, .. }) => {
            Command::Set(variable.to_string().to_lowercase(), value(values))
        }
        Statement::Set(Set::SetTimeZone { value: zone, .. }) => {
            Command::Set("timezone".into(), value(std::slice::from_ref(zone)))
        }
        Statement::Reset(ast::ResetStatement {
            reset: ast::Reset::ConfigurationParameter(name),
        }) => Command::Set(name.to_string().to_lowercase(), None),
        Statement::Reset(_) | Statement::Discard { .. } => Command::Set("snapshot".into(), None),
        Statement::ShowVariable { variable } => Command::Show(
            Vec::from_iter(variable.iter().map(|word| word.value.to_lowercase())).join(" "),
        ),
        _ => return Err(read_only()),
    })
}

fn value(values: &[Expr]) -> Option<String> {
    let text = |value: &Expr| match value {
        Expr::Value(literal) => {
            literal.value.clone().into_string().unwrap_or_else(|| literal.to_string())
        }
        Expr::Identifier(word) => word.value.clone(),
        other => other.to_string(),
    };
    Some(Vec::from_iter(values.iter().map(text)).join(", "))
        .filter(|text| !text.eq_ignore_ascii_case("default"))
}

impl Query {
    pub fn statement(&self) -> Result<Statement> {
        let statements = if self.is_catalog && self.sql.to_lowercase().contains("pg_") {
            for_catalog(&self.sql)
        } else {
            as_written(&self.sql)
        }?;
        statements.into_iter().nth(self.index).ok_or_else(|| Error::fault("a statement was lost"))
    }
}
