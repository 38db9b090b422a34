//! Keyset pages, for one list or for the same list under many parents at once.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sea_orm::sea_query::{Asterisk, Order, OverStatement, Query, SelectStatement, WindowStatement};
use sea_orm::{ExprTrait, Iterable};

use crate::prelude::*;

pub const DEFAULT_SIZE: i32 = 50;
pub const LARGEST_SIZE: i32 = 500;

type ColumnOf<R> = <<R as ModelTrait>::Entity as EntityTrait>::Column;

/// A list's order: a column that is never null, then the key to break ties.
#[derive(Clone)]
pub struct Sort<R: Record> {
    pub column: ColumnOf<R>,
    pub descending: bool,
}

impl<R: Record> Sort<R> {
    pub fn ascending(column: ColumnOf<R>) -> Self {
        Self { column, descending: false }
    }

    pub fn descending(column: ColumnOf<R>) -> Self {
        Self { column, descending: true }
    }

    pub fn cursor(&self, row: &R) -> String {
        let place = match row.get(self.column) {
            Value::String(Some(text)) => Place::Text(text),
            Value::ChronoDate(Some(day)) => Place::Date(Date(day)),
            Value::ChronoDateTimeUtc(Some(at)) => Place::Instant(Instant(at)),
            Value::Int(Some(number)) => Place::Number(number.into()),
            Value::BigInt(Some(number)) => Place::Number(number),
            _ => Place::Number(row.id().number()),
        };
        let cursor = (self.label(), place, row.id().number());
        URL_SAFE_NO_PAD.encode(serde_json::to_vec(&cursor).unwrap_or_default())
    }

    fn label(&self) -> String {
        format!("{}.{}", R::Id::KIND, self.column.as_str())
    }

    /// The rows after a cursor's row, or before it.
    fn beyond(&self, cursor: &str, after: bool) -> Result<Expr> {
        let decoded = URL_SAFE_NO_PAD.decode(cursor).ok();
        let (_, place, id) = decoded
            .and_then(|bytes| serde_json::from_slice::<(String, Place, i64)>(&bytes).ok())
            .filter(|(label, place, _)| {
                *label == self.label() && place.fits(self.column.def().get_column_type())
            })
            .ok_or_else(|| {
                let message = "this cursor is not from this list and order; start without one";
                refuse(ErrorCode::InvalidInput, if after { "after" } else { "before" }, message)
            })?;
        let row = Expr::tuple([self.column.into_expr(), R::id_column().into_expr()]);
        let mark = Expr::tuple([Expr::val(place.into_value()), Expr::val(id)]);
        Ok(if after == self.descending { row.lt(mark) } else { row.gt(mark) })
    }
}

#[derive(Serialize, Deserialize)]
enum Place {
    Number(i64),
    Text(String),
    Date(Date),
    Instant(Instant),
}

impl Place {
    fn fits(&self, column: &ColumnType) -> bool {
        match self {
            Self::Number(_) => matches!(column, ColumnType::BigInteger | ColumnType::Integer),
            Self::Text(text) => {
                matches!(column, ColumnType::String(_) | ColumnType::Text) && !text.contains('\0')
            }
            Self::Date(_) => matches!(column, ColumnType::Date),
            Self::Instant(_) => matches!(column, ColumnType::TimestampWithTimeZone),
        }
    }

    fn into_value(self) -> Value {
        match self {
            Self::Number(number) => number.into(),
            Self::Text(text) => text.into(),
            Self::Date(day) => day.into(),
            Self::Instant(at) => at.into(),
        }
    }
}

/// Relay's four paging arguments.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Window {
    pub first: Option<i32>,
    pub after: Option<String>,
    pub last: Option<i32>,
    pub before: Option<String>,
}

impl Window {
    pub fn size(&self) -> Result<usize> {
        if self.first.is_some() && self.last.is_some() {
            return Err(refuse(
                ErrorCode::InvalidInput,
                "last",
                "give `first` or `last`, not both",
            ));
        }
        let size = self.first.or(self.last).unwrap_or(DEFAULT_SIZE);
        if !(0..=LARGEST_SIZE).contains(&size) {
            let code = if size < 0 { ErrorCode::InvalidInput } else { ErrorCode::LimitExceeded };
            let message = format!("a page holds 0 to {LARGEST_SIZE} items; use `after` for more");
            return Err(refuse(code, "first", message));
        }
        Ok(size as usize)
    }
}

#[derive(Clone)]
pub struct Page<R> {
    pub rows: Vec<R>,
    pub has_next: bool,
    pub has_previous: bool,
}

impl<R> Default for Page<R> {
    fn default() -> Self {
        Self { rows: Vec::new(), has_next: false, has_previous: false }
    }
}

impl<R> Page<R> {
    /// `rows` are in reading direction, with one to spare if there are more.
    fn new(mut rows: Vec<R>, size: usize, window: &Window) -> Self {
        let more = rows.len() > size;
        rows.truncate(size);
        if window.last.is_some() {
            rows.reverse();
            return Self { rows, has_next: window.before.is_some(), has_previous: more };
        }
        Self { rows, has_next: more, has_previous: window.after.is_some() }
    }
}

/// The rows that match a scope and a filter, in an order.
#[derive(Clone)]
pub struct Listing<R: Record> {
    pub select: Select<R::Entity>,
    pub sort: Sort<R>,
}

impl<R: Record> Listing<R> {
    pub async fn page(&self, db: &Connection, window: &Window) -> Result<Page<R>> {
        let size = window.size()?;
        let (select, order) = self.bounded(window)?;
        let select =
            select.order_by(self.sort.column, order.clone()).order_by(R::id_column(), order);
        Ok(Page::new(select.limit(size as u64 + 1).all(db).await?, size, window))
    }

    /// A page for each of `parents`, in one statement.
    pub async fn pages(
        &self,
        db: &Connection,
        window: &Window,
        link: ColumnOf<R>,
        parents: Vec<Value>,
    ) -> Result<HashMap<Value, Page<R>>> {
        let size = window.size()?;
        let (select, order) = self.bounded(window)?;
        let mut numbering = WindowStatement::new();
        numbering
            .partition_by(link.as_column_ref())
            .order_by(self.sort.column.as_column_ref(), order.clone())
            .order_by(R::id_column().as_column_ref(), order);
        let mut numbered = select.filter(ColumnTrait::is_in(&link, parents.clone())).into_query();
        numbered.expr_window_as(Expr::cust("row_number()"), numbering, "row_in_list");
        let mut firsts = Query::select();
        firsts
            .columns(ColumnOf::<R>::iter().map(|column| column.as_str()))
            .from_subquery(numbered, "numbered")
            .and_where(Expr::col("row_in_list").lte(size as i64 + 1))
            .order_by("row_in_list", Order::Asc);
        let rows = R::find_by_statement(db.get_database_backend().build(&firsts)).all(db).await?;
        let mut groups = super::group_by(rows, |row| row.get(link));
        let page = |parent| {
            let rows = groups.remove(&parent).unwrap_or_default();
            (parent, Page::new(rows, size, window))
        };
        Ok(parents.into_iter().map(page).collect())
    }

    pub async fn count(&self, db: &Connection) -> Result<i64> {
        let row = db.query_one(&self.counting()).await?;
        Ok(row.map(|row| row.try_get_by_index(0)).transpose()?.unwrap_or(0))
    }

    /// A count for each of `parents` that has any rows, in one statement.
    pub async fn counts(
        &self,
        db: &Connection,
        link: ColumnOf<R>,
        parents: Vec<Value>,
    ) -> Result<HashMap<Value, i64>> {
        let mut query = self.counting();
        query
            .column(link.as_column_ref())
            .and_where(ColumnTrait::is_in(&link, parents))
            .group_by_col(link.as_column_ref());
        let rows = db.query_all(&query).await?;
        let pair = |row: &QueryResult| {
            Ok((row.try_get_by_index::<i64>(1)?.into(), row.try_get_by_index(0)?))
        };
        rows.iter().map(pair).collect()
    }

    fn counting(&self) -> SelectStatement {
        self.select.clone().select_only().expr(Expr::col(Asterisk).count()).into_query()
    }

    fn bounded(&self, window: &Window) -> Result<(Select<R::Entity>, Order)> {
        let mut select = self.select.clone();
        for (cursor, after) in [(&window.after, true), (&window.before, false)] {
            if let Some(cursor) = cursor {
                select = select.filter(self.sort.beyond(cursor, after)?);
            }
        }
        let forwards = self.sort.descending == window.last.is_some();
        Ok((select, if forwards { Order::Asc } else { Order::Desc }))
    }
}
