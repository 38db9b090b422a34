//! The tables that analysts see: facts and dimensions, not a dump of storage.
//!
//! A table is open or restricted as a whole, so restricted columns sit in files of their own.
//! What is in no table is withheld; `column_classes.txt` accounts for every stored column.

mod agencies;
mod benefits;
mod builder;
mod care;
mod casework;
mod datum;
mod dictionary;
mod eligibility;
mod ihss_cases;
mod pay;
mod people;
mod support;
mod texas;
mod visits;
mod welfare_to_work;
mod work;

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use almoner_core::prelude::*;
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{Field, Schema, SchemaRef};
use futures::future::BoxFuture;

pub use datum::ColumnType;
pub(crate) use datum::epoch_days;
pub use dictionary::dictionary;

/// How each stored column may leave the database.
pub const COLUMN_CLASSES: &str = include_str!("column_classes.txt");

pub static TABLES: LazyLock<Vec<Table>> = LazyLock::new(|| {
    let mut tables: Vec<_> = [
        people::tables(),
        care::tables(),
        casework::tables(),
        agencies::tables(),
        visits::tables(),
        texas::tables(),
        pay::tables(),
        ihss_cases::tables(),
        benefits::tables(),
        eligibility::tables(),
        support::tables(),
        work::tables(),
        welfare_to_work::tables(),
    ]
    .into_iter()
    .flatten()
    .collect();
    tables.sort_by_key(|table| table.name);
    tables
});

/// One table of the warehouse.
#[derive(SimpleObject)]
#[graphql(name = "WarehouseTable")]
pub struct Table {
    /// Its name in SQL.
    pub name: &'static str,
    /// What one row is.
    pub description: &'static str,
    /// Whether reading it needs `READ_RESTRICTED`.
    pub restricted: bool,
    /// Whether its rows are seen only with `READ_BENEFITS`.
    pub is_benefits: bool,
    /// Its columns, in order.
    pub columns: Vec<Column>,
    /// The stored table that it is made from.
    #[graphql(skip)]
    pub source: &'static str,
    #[graphql(skip)]
    pub(crate) audience: Audience,
    #[graphql(skip)]
    pub(crate) inputs: Inputs,
    #[graphql(skip)]
    pub(crate) read: Reader,
}

/// One column of a warehouse table.
#[derive(Clone, Copy, SimpleObject)]
#[graphql(name = "WarehouseColumn")]
pub struct Column {
    /// Its name in SQL.
    pub name: &'static str,
    /// What it holds.
    #[graphql(name = "type")]
    pub kind: ColumnType,
    /// What it means.
    pub description: &'static str,
}

/// What a table's rows follow from, which says when they must be made again.
#[derive(Clone, Debug)]
pub(crate) enum Inputs {
    /// Each row's own record, and any row of these other stored tables.
    Tables(Vec<&'static str>),
    /// The date, or much else. Every snapshot makes them again.
    Anything,
}

/// Which rows a caller short of statewide sees.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Audience {
    Everyone,
    /// Those with an organization that is in scope in any of these columns.
    AnyOf(&'static [&'static str]),
    /// Those whose column of this name appears in the rows that they see of that table.
    Through {
        table: &'static str,
        column: &'static str,
    },
}

/// What a table is read from: one consistent view of the database.
pub(crate) struct Source {
    pub db: Connection,
    pub today: Date,
    pub policy: Policy,
}

/// One page of stored rows as warehouse rows, split by the month that each is filed under.
pub(crate) struct Page {
    pub last_key: i64,
    pub batches: Vec<(Option<Month>, RecordBatch)>,
}

/// Reads the first page of a range of keys, or None if it has no records.
pub(crate) type Reader = Box<
    dyn for<'a> Fn(&'a Source, Range<i64>) -> BoxFuture<'a, Result<Option<Page>>> + Send + Sync,
>;

pub(crate) fn schema(columns: &[Column]) -> SchemaRef {
    let field = |column: &Column| Field::new(column.name, column.kind.arrow(), true);
    Arc::new(Schema::new(columns.iter().map(field).collect::<Vec<_>>()))
}

impl Table {
    /// Its folder within a snapshot.
    pub(crate) fn folder(&self) -> String {
        if self.restricted { format!("restricted/{}", self.name) } else { self.name.to_owned() }
    }
}
