//! An analyst's own SQL: read-only, scoped, limited and audited.

use datafusion::execution::FunctionRegistry;
use datafusion::sql::sqlparser::dialect::GenericDialect;
use datafusion::sql::sqlparser::tokenizer::{Token, Tokenizer};
use std::io::Write;

use almoner_core::audit;
use almoner_core::prelude::{Actor, Error, ErrorCode, Permission, Result, SimpleObject, refuse};
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::common::{ScalarValue, plan_err};
use datafusion::config::Dialect;
use datafusion::error::DataFusionError;
use datafusion::execution::SendableRecordBatchStream;
use datafusion::logical_expr::{Expr, LogicalPlan};
use datafusion::prelude::{SQLOptions, SessionContext};
use datafusion::sql::parser::Statement;
use datafusion::sql::sqlparser::ast;
use futures::TryStreamExt;

use crate::Warehouse;
use crate::engine::{FineDivision, View, failed, session, stoppable};
use crate::output::{self, Format, Sheet, texts};
use crate::snapshots::{self, Choice, Snapshot};
use crate::tables::TABLES;

pub const LONGEST_QUERY: usize = 20_000;
/// For an answer that is held in memory, as against written to a file.
pub const MOST_ROWS: usize = 10_000;
const MOST_ANSWER_BYTES: usize = 32 << 20;

/// These make one value of any size, which the memory limit does not count.
const UNBOUNDED_FUNCTIONS: &[&str] = &[
    "repeat",
    "array_repeat",
    "list_repeat",
    "array_resize",
    "list_resize",
    "range",
    "generate_series",
];
const WIDEST_PADDING: i64 = 1000;

/// The answer to a query.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "SqlResultFields")]
pub struct Answer {
    /// Its columns, in order.
    pub columns: Vec<AnswerColumn>,
    /// Its rows. Values are text, so that money stays exact.
    pub rows: Vec<Vec<Option<String>>>,
}

/// One column of a query's answer.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "SqlColumn")]
pub struct AnswerColumn {
    /// Its name.
    pub name: String,
    /// Its Arrow type, such as `Int64` or `Decimal128(18, 2)`.
    #[graphql(name = "type")]
    pub kind: String,
    #[graphql(skip)]
    pub is_number: bool,
}

impl Warehouse {
    /// Answers in memory, and so within [`MOST_ROWS`].
    pub async fn answer(
        &self,
        actor: &Actor,
        sql: &str,
        snapshot: Choice,
    ) -> Result<(Snapshot, Answer)> {
        self.query(actor, sql, snapshot, |mut batches| async move {
            let mut answer = Answer { columns: columns(&batches.schema()), rows: Vec::new() };
            let mut bytes = 0;
            while let Some(batch) = batches.try_next().await.map_err(refused)? {
                if answer.rows.len() + batch.num_rows() > MOST_ROWS {
                    return Err(too_much(format!("the answer has over {MOST_ROWS} rows")));
                }
                bytes += add_rows(&mut answer, &batch)?;
                if bytes > MOST_ANSWER_BYTES {
                    return Err(too_much(format!(
                        "the answer is over {} MiB",
                        MOST_ANSWER_BYTES >> 20
                    )));
                }
            }
            Ok(answer)
        })
        .await
    }

    /// Streams an answer of any length to `out`, and counts its rows.
    pub async fn export(
        &self,
        actor: &Actor,
        sql: &str,
        snapshot: Choice,
        format: Format,
        out: Box<dyn Write + Send>,
    ) -> Result<(Snapshot, usize)> {
        let now = self.app.clock.now();
        self.query(actor, sql, snapshot, move |batches| async move {
            let sheet = Sheet::plain(&batches.schema(), now);
            let mut file = output::File::new(format, &sheet, out)?;
            let rows = file.add(&sheet, batches.map_err(refused)).await?;
            file.finish().map(|()| rows)
        })
        .await
    }

    async fn query<T: Send + 'static, F: Future<Output = Result<T>> + Send>(
        &self,
        actor: &Actor,
        sql: &str,
        snapshot: Choice,
        consume: impl FnOnce(SendableRecordBatchStream) -> F + Send + 'static,
    ) -> Result<(Snapshot, T)> {
        let view = View::of(actor, Permission::RunSql)?;
        check_length(sql)?;
        let (slot, snapshot) = (self.slot()?, snapshots::choose(&self.app, snapshot).await?);
        audit::record(&self.app, actor, "runSql", |event| event.noting(sql)).await?;

        let (folder, limits, sql) = (snapshot.path(&self.app)?, self.limits, sql.to_owned());
        let work = async move {
            let context = session(&folder, &view, &limits, None)?;
            let statement =
                context.state().sql_to_statement(&sql, &Dialect::Generic).map_err(refused)?;
            consume(start(&context, plan(&context, &view, statement).await?).await?).await
        };
        Ok((snapshot, self.limited(slot, work).await?))
    }
}

/// Where the first statement of a text ends, if a semicolon outside any quote or comment ends it.
pub fn first_statement(text: &str) -> Option<usize> {
    let is_whole = |end: &usize| {
        let tokens = Tokenizer::new(&GenericDialect, &text[..*end]).tokenize();
        tokens.is_ok_and(|tokens| tokens.last() == Some(&Token::SemiColon))
    };
    text.match_indices(';').map(|(at, _)| at + 1).find(is_whole)
}

/// Whether a text has nothing but spaces, comments and semicolons.
pub fn is_blank(text: &str) -> bool {
    let tokens = Tokenizer::new(&GenericDialect, text).tokenize();
    tokens.is_ok_and(|tokens| {
        tokens.iter().all(|token| matches!(token, Token::Whitespace(_) | Token::SemiColon))
    })
}

pub(crate) fn check_length(sql: &str) -> Result<()> {
    if sql.len() > LONGEST_QUERY {
        let message = format!("the query is over {LONGEST_QUERY} bytes; shorten it");
        return Err(refuse(ErrorCode::LimitExceeded, "query", message));
    }
    Ok(())
}

fn too_much(what: String) -> Error {
    refuse(
        ErrorCode::LimitExceeded,
        "query",
        format!("{what}; add a LIMIT, or write it to a file with `almoner sql --out`"),
    )
}

fn columns(schema: &SchemaRef) -> Vec<AnswerColumn> {
    schema
        .fields()
        .iter()
        .map(|field| AnswerColumn {
            name: field.name().clone(),
            kind: field.data_type().to_string(),
            is_number: field.data_type().is_numeric(),
        })
        .collect()
}

fn add_rows(answer: &mut Answer, batch: &RecordBatch) -> Result<usize> {
    let rows = texts(batch)?;
    let bytes = rows
        .iter()
        .flatten()
        .map(|value| value.as_ref().map_or(0, String::len) + size_of::<String>())
        .sum();
    answer.rows.extend(rows);
    Ok(bytes)
}

pub(crate) fn read_only() -> Error {
    refuse(
        ErrorCode::SqlReadOnly,
        "query",
        "only SELECT, SHOW TABLES and DESCRIBE are allowed here",
    )
}

/// EXPLAIN is refused too: it would show file paths and statewide row counts.
pub(crate) fn reads(statement: &ast::Statement) -> bool {
    use ast::Statement::{ExplainTable, Query, ShowColumns, ShowTables};
    matches!(statement, Query(_) | ShowTables { .. } | ShowColumns { .. } | ExplainTable { .. })
}

/// Plans a user's statement, if it only reads, and only what they may.
pub(crate) async fn plan(
    context: &SessionContext,
    view: &View,
    statement: Statement,
) -> Result<LogicalPlan> {
    UNBOUNDED_FUNCTIONS.iter().for_each(|name| SessionContext::deregister_udf(context, name));
    let mut state = context.state();
    state.register_expr_planner(std::sync::Arc::new(FineDivision)).map_err(failed)?;
    if !matches!(&statement, Statement::Statement(inner) if reads(inner)) {
        return Err(read_only());
    }
    let named = state.resolve_table_references(&statement).map_err(refused)?;
    let is_restricted =
        |name: &str| TABLES.iter().any(|table| table.restricted && table.name == name);
    if view.restricted.is_empty() && named.iter().any(|reference| is_restricted(reference.table()))
    {
        return Err(Error::Forbidden(Permission::ReadRestricted));
    }

    let plan = state.statement_to_plan(statement).await.map_err(refused)?;
    // SELECT INTO is a query that creates a table.
    let options =
        SQLOptions::new().with_allow_ddl(false).with_allow_dml(false).with_allow_statements(false);
    options.verify_plan(&plan).map_err(|_| read_only())?;
    check_padding(&plan).map_err(refused)?;
    Ok(plan)
}

pub(crate) async fn start(
    context: &SessionContext,
    plan: LogicalPlan,
) -> Result<SendableRecordBatchStream> {
    let plan = stoppable(&context.state(), &plan).await.map_err(refused)?;
    datafusion::physical_plan::execute_stream(plan, context.task_ctx()).map_err(refused)
}

fn check_padding(plan: &LogicalPlan) -> datafusion::error::Result<()> {
    let check = |expression: &Expr| match expression {
        Expr::ScalarFunction(call) if matches!(call.name(), "lpad" | "rpad") => match call
            .args
            .get(1)
        {
            Some(Expr::Literal(ScalarValue::Int64(Some(..=WIDEST_PADDING)), _)) => {
                Ok(TreeNodeRecursion::Continue)
            }
            _ => plan_err!("the width of {} must be a number up to {WIDEST_PADDING}", call.name()),
        },
        _ => Ok(TreeNodeRecursion::Continue),
    };
    plan.apply_with_subqueries(|node| node.apply_expressions(|expression| expression.apply(check)))
        .map(drop)
}

/// The caller is told what is wrong with their own SQL, and nothing of our files.
pub(crate) fn refused(error: DataFusionError) -> Error {
    use DataFusionError::{
        ExecutionJoin, External, IoError, ObjectStore, ParquetError, ResourcesExhausted,
    };
    match error.find_root() {
        ResourcesExhausted(_)
        | IoError(_)
        | ObjectStore(_)
        | ParquetError(_)
        | ExecutionJoin(_) => failed(error),
        // A bad regular expression is "external" too.
        External(cause)
            if cause.is::<std::io::Error>() || cause.to_string().contains("parquet") =>
        {
            failed(error)
        }
        cause => {
            refuse(ErrorCode::SqlInvalid, "query", format!("{:.1000}", cause.strip_backtrace()))
        }
    }
}
