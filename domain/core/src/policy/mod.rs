//! Rates, limits and code tables as dated rows with a source.
//!
//! Each crate declares its tables with [`crate::policy_tables!`] and ships their rows in a
//! `policy.csv`. An administrator adds rows to the database, which take precedence.

pub mod added;
mod import;
mod tables;

use std::collections::HashMap;
use std::fmt::Display;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;

pub use import::PolicyImporter;
pub use tables::*;

use crate::prelude::*;

/// One value of a policy table, and the days for which it holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct PolicyRow {
    /// The table's name.
    pub table: String,
    /// Which entry of the table this is, such as a filing status. Empty in a table with one entry.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub key: String,
    /// Its first day.
    pub starts_on: Date,
    /// Its last day. Without one it holds until a later row starts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ends_on: Option<Date>,
    /// The value, as written.
    pub value: String,
    /// The law or document that it comes from.
    pub source: String,
    /// Whether it has been checked against that source.
    pub verified: bool,
}

/// A value with the row that it was read from.
pub struct Dated<'a, T> {
    pub value: T,
    pub row: &'a PolicyRow,
}

/// Names a table whose values are of type `T`.
pub struct Table<T> {
    pub name: &'static str,
    value: PhantomData<fn() -> T>,
}

impl<T> Table<T> {
    pub const fn new(name: &'static str) -> Self {
        Self { name, value: PhantomData }
    }

    pub(crate) fn missing(&self, key: &str, day: Date) -> Error {
        let entry = if key.is_empty() { String::new() } else { format!(" under {key}") };
        let message = format!(
            "policy table {} has no row{entry} for {day}; an administrator can add one with \
             `almoner policy add` or addPolicyRow",
            self.name
        );
        refuse(ErrorCode::NoPolicy, "", message)
    }
}

/// A table as the catalog lists it.
#[derive(Clone, Copy)]
pub struct TableInfo {
    pub name: &'static str,
    pub about: &'static str,
    pub check: fn(&str) -> Result<(), String>,
}

pub fn check_value<T: FromStr<Err: Display>>(text: &str) -> Result<(), String> {
    text.parse::<T>().map(drop).map_err(|error| error.to_string())
}

/// One crate's tables and the rows that it ships.
pub struct Section {
    pub tables: &'static [TableInfo],
    pub rows: &'static str,
}

/// Declares a crate's tables, and `POLICY`, which joins them to the `policy.csv` beside the file.
#[macro_export]
macro_rules! policy_tables {
    ($($(#[doc = $about:literal])+ $table:ident: $type:ty = $name:literal;)*) => {
        $(
            $(#[doc = $about])+
            pub const $table: $crate::policy::Table<$type> = $crate::policy::Table::new($name);
        )*
        pub const POLICY: $crate::policy::Section = $crate::policy::Section {
            tables: &[$($crate::policy::TableInfo {
                name: $name,
                about: concat!($($about),+),
                check: $crate::policy::check_value::<$type>,
            }),*],
            rows: include_str!("policy.csv"),
        };
    };
}

/// Values separated by spaces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List<T>(pub Vec<T>);

impl<T: FromStr> FromStr for List<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.split_whitespace().map(str::parse).collect::<Result<_, _>>().map(Self)
    }
}

/// A sender's name or ID, which goes in the names of files.
pub struct FileNamePart(pub String);

impl FromStr for FileNamePart {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let fits = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        match fits && (1..=30).contains(&text.len()) {
            true => Ok(Self(text.to_owned())),
            false => Err("it goes in file names, so use up to 30 letters, digits and hyphens"),
        }
    }
}

/// Every table in this build, with its shipped rows.
pub struct Catalog {
    pub tables: Vec<TableInfo>,
    shipped: HashMap<String, Vec<PolicyRow>>,
}

impl Catalog {
    pub fn new(sections: &[Section]) -> Result<Self> {
        let mut tables: Vec<_> =
            sections.iter().flat_map(|section| section.tables).copied().collect();
        tables.sort_by_key(|table| table.name);
        let mut catalog = Self { tables, shipped: HashMap::new() };
        for section in sections {
            for row in csv::Reader::from_reader(section.rows.as_bytes()).into_deserialize() {
                let row: PolicyRow = row.map_err(Error::fault)?;
                catalog.check(&row.table, &row.value)?;
                catalog.shipped.entry(row.table.clone()).or_default().push(row);
            }
        }
        Ok(catalog)
    }

    pub fn table(&self, name: &str) -> Result<&TableInfo> {
        self.tables.iter().find(|table| table.name == name).ok_or_else(|| {
            let message = format!("there is no policy table {name:?}; `almoner policy list` and policyTables name them");
            refuse(ErrorCode::NotFound, "table", message)
        })
    }

    fn check(&self, table: &str, value: &str) -> Result<()> {
        (self.table(table)?.check)(value).map_err(|cause| {
            refuse(ErrorCode::InvalidInput, "value", format!("not a value for {table}: {cause}"))
        })
    }
}

/// The shipped and added rows, as they stood when loaded.
#[derive(Clone)]
pub struct Policy {
    catalog: Arc<Catalog>,
    added: HashMap<String, Vec<PolicyRow>>,
}

impl Policy {
    pub fn shipped(catalog: &Arc<Catalog>) -> Self {
        Self { catalog: catalog.clone(), added: HashMap::new() }
    }

    pub(crate) async fn load(db: &Connection, catalog: &Arc<Catalog>) -> Result<Self> {
        let rows = unscoped::<added::Model>().order_by_asc(added::Column::Id).all(db).await?;
        Ok(Self::shipped(catalog).with(rows.iter().map(added::Model::row)))
    }

    pub fn with(mut self, rows: impl IntoIterator<Item = PolicyRow>) -> Self {
        for row in rows {
            self.added.entry(row.table.clone()).or_default().push(row);
        }
        self
    }

    /// Shipped rows, then added ones in the order they were added.
    pub fn rows(&self, table: &str) -> impl Iterator<Item = &PolicyRow> + use<'_> {
        self.catalog.shipped.get(table).into_iter().chain(self.added.get(table)).flatten()
    }

    pub fn get<T: FromStr<Err: Display>>(
        &self,
        table: &Table<T>,
        day: Date,
    ) -> Result<Dated<'_, T>> {
        self.entry(table, "", day)
    }

    pub fn entry<T: FromStr<Err: Display>>(
        &self,
        table: &Table<T>,
        key: &str,
        day: Date,
    ) -> Result<Dated<'_, T>> {
        self.find(table, key, day)?.ok_or_else(|| table.missing(key, day))
    }

    /// For tables where no row has a meaning of its own. The row that started last wins, and of
    /// two that started together, the one added last.
    pub fn find<T: FromStr<Err: Display>>(
        &self,
        table: &Table<T>,
        key: &str,
        day: Date,
    ) -> Result<Option<Dated<'_, T>>> {
        let in_force = |row: &&PolicyRow| {
            row.key.eq_ignore_ascii_case(key) && Days::new(row.starts_on, row.ends_on).contains(day)
        };
        let row = self.rows(table.name).filter(in_force).max_by_key(|row| row.starts_on);
        row.map(|row| Ok(Dated { value: row.value.parse().map_err(Error::fault)?, row }))
            .transpose()
    }
}
