//! `pg_catalog` and the functions with which tools ask about the server.

use std::sync::Arc;

use almoner_core::prelude::{Error, Result};
use datafusion::arrow::array::{AsArray, Int32Array};
use datafusion::arrow::datatypes::DataType;
use datafusion::common::ScalarValue;
use datafusion::logical_expr::{ColumnarValue, ScalarUDF, Volatility, create_udf};
use datafusion::prelude::SessionContext;
use datafusion_postgres::datafusion_pg_catalog::pg_catalog::context::EmptyContextProvider;
use datafusion_postgres::datafusion_pg_catalog::setup_pg_catalog;
use datafusion_postgres::pgwire::api::Type;

use super::settings::SERVER_VERSION;
use crate::Limits;
use crate::engine::{CATALOG, View, empty_session};

/// Every built-in type has an OID below this.
const BUILT_IN_OIDS: u32 = 10_000;

/// It has no data. A connection keeps one, since `psql` reads a table's OID and then asks by it.
pub(super) fn session(user: &str, view: &View, limits: &Limits) -> Result<SessionContext> {
    let context = empty_session(view, limits)?;
    setup_pg_catalog(&context, CATALOG, EmptyContextProvider).map_err(Error::fault)?;
    context.register_udf(constant(
        "version",
        format!("PostgreSQL {SERVER_VERSION} protocol, served by Almoner"),
    ));
    for name in ["session_user", "current_user", "user"] {
        context.register_udf(constant(name, user.to_owned()));
    }
    context.register_udf(to_regtype());
    Ok(context)
}

fn constant(name: &str, text: String) -> ScalarUDF {
    let value =
        move |_: &[ColumnarValue]| Ok(ColumnarValue::Scalar(ScalarValue::from(text.as_str())));
    create_udf(name, Vec::new(), DataType::Utf8, Volatility::Stable, Arc::new(value))
}

/// SQLAlchemy looks for `hstore` with it as it connects.
fn to_regtype() -> ScalarUDF {
    let oid = |name: &str| {
        (0..BUILT_IN_OIDS)
            .filter_map(Type::from_oid)
            .find(|known| known.name() == name)
            .map(|known| known.oid() as i32)
    };
    let value = move |arguments: &[ColumnarValue]| {
        let names = ColumnarValue::values_to_arrays(arguments)?;
        let oids: Int32Array =
            names[0].as_string::<i32>().iter().map(|name| name.and_then(oid)).collect();
        Ok(ColumnarValue::Array(Arc::new(oids)))
    };
    create_udf(
        "to_regtype",
        vec![DataType::Utf8],
        DataType::Int32,
        Volatility::Immutable,
        Arc::new(value),
    )
}
