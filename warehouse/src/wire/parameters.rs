//! A prepared statement's `$1`, `$2` and so on.

use std::ops::ControlFlow;

use almoner_core::prelude::{ErrorCode, Result, refuse};
use datafusion::arrow::datatypes::DataType;
use datafusion::common::ParamValues;
use datafusion::logical_expr::LogicalPlan;
use datafusion::sql::sqlparser::ast::{
    Expr, LimitClause, Statement, Value, ValueWithSpan, visit_expressions, visit_expressions_mut,
};
use datafusion::sql::sqlparser::dialect::PostgreSqlDialect;
use datafusion::sql::sqlparser::parser::Parser;
use datafusion_postgres::arrow_pg::datatypes::df::deserialize_parameters_with_server_types;
use datafusion_postgres::arrow_pg::datatypes::into_pg_type;
use datafusion_postgres::pgwire::api::Type;
use datafusion_postgres::pgwire::api::portal::Portal;
use datafusion_postgres::pgwire::error::PgWireResult;

use crate::sql::refused;

const MOST_PARAMETERS: usize = 1000;
/// What a `numeric` is read as.
const NUMERIC: DataType = DataType::Decimal128(28, 10);

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    /// What the client sends.
    pub wire: Type,
    /// What it is read as, where the wire's type does not say.
    value: Option<DataType>,
}

/// A wire type, and what SQL calls it.
const NAMES: &[(Type, &str)] = &[
    (Type::BOOL, "BOOLEAN"),
    (Type::INT8, "BIGINT"),
    (Type::INT4, "BIGINT"),
    (Type::INT2, "BIGINT"),
    (Type::FLOAT8, "DOUBLE PRECISION"),
    (Type::FLOAT4, "DOUBLE PRECISION"),
    (Type::NUMERIC, "DECIMAL(28, 10)"),
    (Type::TEXT, "VARCHAR"),
    (Type::VARCHAR, "VARCHAR"),
    (Type::DATE, "DATE"),
    (Type::TIMESTAMP, "TIMESTAMP"),
    (Type::TIMESTAMPTZ, "TIMESTAMPTZ"),
    (Type::INTERVAL, "INTERVAL"),
    (Type::INT8_ARRAY, "BIGINT[]"),
    (Type::INT4_ARRAY, "BIGINT[]"),
    (Type::INT2_ARRAY, "BIGINT[]"),
    (Type::TEXT_ARRAY, "VARCHAR[]"),
    (Type::VARCHAR_ARRAY, "VARCHAR[]"),
];

fn index(placeholder: &str) -> Option<usize> {
    placeholder.strip_prefix('$')?.parse::<usize>().ok()?.checked_sub(1)
}

fn place(expression: &Expr) -> Option<usize> {
    let Expr::Value(ValueWithSpan { value: Value::Placeholder(name), .. }) = expression else {
        return None;
    };
    index(name).filter(|index| *index < MOST_PARAMETERS)
}

/// The types that the client gave, and those that follow from `$1::bigint`, `= ANY($1)` or `LIMIT $1`,
/// none of which the planner works out.
pub(super) fn stated(statement: &Statement, declared: &[Option<Type>]) -> Vec<Option<Type>> {
    let mut types: Vec<_> =
        declared.iter().map(|kind| kind.clone().filter(|kind| *kind != Type::UNKNOWN)).collect();
    let mut note = |expression: &Expr, kind: Option<Type>| {
        if let Some(index) = place(expression) {
            types.resize(types.len().max(index + 1), None);
            types[index] = types[index].take().or(kind);
        }
    };
    let _ = visit_expressions(statement, |expression| {
        match expression {
            Expr::Cast { expr, data_type, .. } => note(expr, wire_type(&data_type.to_string())),
            Expr::AnyOp { right, .. } | Expr::AllOp { right, .. } => {
                note(right, Some(Type::TEXT_ARRAY))
            }
            _ => {}
        }
        ControlFlow::<()>::Continue(())
    });
    if let Statement::Query(query) = statement
        && let Some(LimitClause::LimitOffset { limit, offset, .. }) = &query.limit_clause
    {
        limit
            .iter()
            .chain(offset.iter().map(|offset| &offset.value))
            .for_each(|count| note(count, Some(Type::INT8)));
    }
    types
}

fn wire_type(sql_name: &str) -> Option<Type> {
    let name = match sql_name.split('(').next()? {
        "INT" | "INTEGER" | "SMALLINT" => "BIGINT",
        "INT[]" | "INTEGER[]" => "BIGINT[]",
        "TEXT[]" => "VARCHAR[]",
        "NUMERIC" | "DECIMAL" => return Some(Type::NUMERIC),
        name => name,
    };
    NAMES.iter().find(|(_, known)| *known == name).map(|(kind, _)| kind.clone())
}

/// Casts each parameter to its stated type, so that an integer can be compared with money.
pub(super) fn cast(statement: &mut Statement, stated: &[Option<Type>]) {
    let _ = visit_expressions_mut(statement, |expression| {
        if let Some(Some(kind)) = place(expression).and_then(|index| stated.get(index))
            && let Some((_, name)) = NAMES.iter().find(|(known, _)| known == kind)
            && let Ok(cast) = Parser::new(&PostgreSqlDialect {})
                .try_with_sql(&format!("CAST({expression} AS {name})"))
                .and_then(|mut parser| parser.parse_expr())
        {
            *expression = cast;
        }
        ControlFlow::<()>::Continue(())
    });
}

/// Each has the type that the client gave it, or that its place implies, or else is text.
pub(super) fn describe(plan: &LogicalPlan, declared: &[Option<Type>]) -> Result<Vec<Parameter>> {
    let implied = plan.get_parameter_types().map_err(refused)?;
    let count = implied
        .keys()
        .filter_map(|name| index(name))
        .map(|index| index + 1)
        .fold(declared.len(), usize::max);
    if count > MOST_PARAMETERS {
        return Err(refuse(
            ErrorCode::LimitExceeded,
            "query",
            format!("a statement takes at most {MOST_PARAMETERS} parameters"),
        ));
    }
    let parameter = |index: usize| match declared.get(index).cloned().flatten() {
        Some(wire) => Parameter { value: (wire == Type::NUMERIC).then_some(NUMERIC), wire },
        None => {
            let value = implied
                .get(&format!("${}", index + 1))
                .cloned()
                .flatten()
                .filter(|kind| !kind.is_null());
            Parameter {
                wire: value.as_ref().and_then(|kind| into_pg_type(kind).ok()).unwrap_or(Type::TEXT),
                value,
            }
        }
    };
    Ok((0..count).map(parameter).collect())
}

pub(super) fn read<S: Clone>(
    portal: &Portal<S>,
    parameters: &[Parameter],
) -> PgWireResult<ParamValues> {
    let values: Vec<_> = parameters.iter().map(|parameter| parameter.value.as_ref()).collect();
    let wires: Vec<_> = parameters.iter().map(|parameter| Some(&parameter.wire)).collect();
    deserialize_parameters_with_server_types(portal, &values, &wires)
}
