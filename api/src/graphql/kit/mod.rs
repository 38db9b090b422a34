//! The conventions that every feature's resolvers share.
//!
//! An object wraps a stored record, whose own fields and descriptions are flattened into it, and
//! adds its links. Links go through the loader, which batches them and applies the caller's scope.

mod batching;
mod connection;
mod declare;
mod descriptions;
mod loader;
mod mutation;
mod null_on_error;
mod request;

pub use almoner_core::access::{Actor, Permission};
pub use almoner_core::app::App;
pub use almoner_core::db::page::Window;
pub use almoner_core::db::{Guarded, Record};
pub use almoner_core::error::Result;
pub use almoner_core::prelude::Tx;
pub use almoner_core::values::{Date, Instant, Key, Minutes, Month, PersonId};
pub use async_graphql::{Context, ID, InputObject, Object};
pub use connection::{Connection, Filter, Order, cost, filtered};
pub use descriptions::UsualArguments;
pub use loader::{Batch, Load};
pub use mutation::{Payload, mutate, mutate_if_any, perform, settle};
pub use null_on_error::NullOnError;
pub use request::{Caller, execute, subscribe};
pub use sea_orm::sea_query::Expr;
pub use sea_orm::{ColumnTrait, Condition, QueryFilter};

pub(super) use connection::orders;
pub(super) use declare::{filter, lists, mutations, object};
pub(super) use mutation::payloads;

/// A GraphQL object that shows a stored record.
pub trait Shown: async_graphql::OutputType + From<Self::Record> + 'static {
    type Record: Guarded;
}

/// Declares the wrapper that an object's resolvers hang on.
macro_rules! shown {
    ($name:ident, $record:ty) => {
        pub struct $name($record);

        impl From<$record> for $name {
            fn from(record: $record) -> Self {
                Self(record)
            }
        }

        impl Shown for $name {
            type Record = $record;
        }
    };
}
pub(super) use shown;

/// Wraps each record in the object that shows it.
pub fn show_all<R, N: From<R>>(records: Vec<R>) -> Vec<N> {
    records.into_iter().map(N::from).collect()
}

/// Builds a filter's condition from the tests that were asked for.
pub fn all<const N: usize>(tests: [Option<Expr>; N]) -> Condition {
    tests.into_iter().fold(Condition::all(), Condition::add_option)
}

/// Whether an optional column has a value, or has none.
pub fn is_set(column: impl ColumnTrait, wanted: bool) -> Expr {
    if wanted { column.is_not_null() } else { column.is_null() }
}
