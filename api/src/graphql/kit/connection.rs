//! Relay connections. A list under many parents is read in one statement, and so is its count.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

use almoner_core::db::group_by;
use almoner_core::db::page::{DEFAULT_SIZE, LARGEST_SIZE, Listing, Page, Sort, Window};
use almoner_core::prelude::{Actor, App, Date, Guarded, Record, Result};
use async_graphql::{Context, Object, Pos, SimpleObject, TypeName};
use sea_orm::{Condition, IdenStatic, ModelTrait, QueryFilter, Select, Value};

use super::loader::ColumnOf;
use super::{Batch, Caller, Load, Shown};

/// A list's typed filter.
pub trait Filter {
    fn condition(self, today: Date) -> Condition;
}

/// A list's choice of orders. Declare one with `orders!`.
pub trait Order<R: Record>: Default {
    fn sort(self) -> Sort<R>;
}

/// Declares the orders of a list. The first is the default.
macro_rules! orders {
    ($name:ident for $record:ty { $($(#[$($doc:tt)*])* $variant:ident => $direction:ident($column:expr),)+ }) => {
        /// The order of a list.
        #[derive(Clone, Copy, PartialEq, Eq, async_graphql::Enum)]
        pub enum $name { $($(#[$($doc)*])* $variant,)+ }

        impl Default for $name {
            fn default() -> Self {
                [$(Self::$variant),+][0]
            }
        }

        impl Order<$record> for $name {
            fn sort(self) -> almoner_core::db::page::Sort<$record> {
                match self { $(Self::$variant => almoner_core::db::page::Sort::$direction($column),)+ }
            }
        }
    };
}
pub(crate) use orders;

/// A connection's complexity. It is capped so that sums of it cannot overflow.
pub fn cost(first: Option<i32>, last: Option<i32>, each: usize) -> usize {
    let rows = first.or(last).unwrap_or(DEFAULT_SIZE).clamp(1, LARGEST_SIZE) as usize;
    rows.saturating_mul(each).min(crate::graphql::MOST_COMPLEXITY + 1)
}

pub struct Connection<N: Shown> {
    list: List<N::Record>,
    parent: Option<Value>,
    page: tokio::sync::OnceCell<Page<N::Record>>,
}

/// One list field of the query. Every parent that reaches it has the same arguments, so its place
/// in the document identifies it.
struct List<R: Record>(Arc<ListField<R>>);

struct ListField<R: Record> {
    place: Pos,
    link: ColumnOf<R>,
    listing: Listing<R>,
    window: Window,
}

impl<N: Shown> Connection<N> {
    /// A list at the root, where lacking the permission is an error.
    pub fn root(
        ctx: &Context<'_>,
        filter: Option<impl Filter>,
        order: impl Order<N::Record>,
        window: Window,
    ) -> Result<Self> {
        ctx.actor().may(N::Record::READ)?;
        Self::open_to_all(ctx, filter, order, window)
    }

    /// A list at the root of which everyone may see some.
    pub fn open_to_all(
        ctx: &Context<'_>,
        filter: Option<impl Filter>,
        order: impl Order<N::Record>,
        window: Window,
    ) -> Result<Self> {
        ctx.actor().signed_in()?;
        Self::of(ctx, filtered::<N::Record>(ctx, filter), order, window)
    }

    /// A list of what a service has selected.
    pub fn of(
        ctx: &Context<'_>,
        select: Select<<N::Record as ModelTrait>::Entity>,
        order: impl Order<N::Record>,
        window: Window,
    ) -> Result<Self> {
        Self::new(ctx, select, order, window, N::Record::id_column(), None)
    }

    /// A list under one object. It is empty for a caller who lacks the permission.
    pub fn under(
        ctx: &Context<'_>,
        (link, parent): (ColumnOf<N::Record>, impl Into<Value>),
        filter: Option<impl Filter>,
        order: impl Order<N::Record>,
        window: Window,
    ) -> Result<Self> {
        Self::new(ctx, filtered::<N::Record>(ctx, filter), order, window, link, Some(parent.into()))
    }

    fn new(
        ctx: &Context<'_>,
        select: Select<<N::Record as ModelTrait>::Entity>,
        order: impl Order<N::Record>,
        window: Window,
        link: ColumnOf<N::Record>,
        parent: Option<Value>,
    ) -> Result<Self> {
        window.size()?;
        let field = ListField {
            place: ctx.item.pos,
            link,
            listing: Listing { select, sort: order.sort() },
            window,
        };
        Ok(Self { list: List(Arc::new(field)), parent, page: Default::default() })
    }

    async fn page(&self, ctx: &Context<'_>) -> Result<&Page<N::Record>> {
        let read = || async {
            match &self.parent {
                None => self.list.0.listing.page(ctx.app().db(), &self.list.0.window).await,
                Some(parent) => Ok(ctx
                    .load::<Pages<N::Record>>((self.list.clone(), parent.clone()))
                    .await?
                    .unwrap_or_default()),
            }
        };
        self.page.get_or_try_init(read).await
    }
}

/// The rows that the caller may read and the filter lets through.
pub fn filtered<R: Guarded>(ctx: &Context<'_>, filter: Option<impl Filter>) -> Select<R::Entity> {
    let wanted = filter.map(|filter| filter.condition(ctx.app().today()));
    ctx.actor().select::<R>().filter(wanted.unwrap_or_else(Condition::all))
}

impl<N: Shown> TypeName for Connection<N> {
    fn type_name() -> Cow<'static, str> {
        format!("{}Connection", N::type_name()).into()
    }
}

/// One page of a list.
#[Object(name_type)]
impl<N: Shown> Connection<N> {
    /// The page's items, each with its cursor.
    async fn edges(&self, ctx: &Context<'_>) -> Result<Vec<Edge<N>>> {
        let edge = |row: &N::Record| Edge {
            cursor: self.list.0.listing.sort.cursor(row),
            node: row.clone().into(),
        };
        Ok(self.page(ctx).await?.rows.iter().map(edge).collect())
    }

    /// The page's items.
    async fn nodes(&self, ctx: &Context<'_>) -> Result<Vec<N>> {
        Ok(self.page(ctx).await?.rows.iter().cloned().map(N::from).collect())
    }

    /// Where the page lies in the list.
    async fn page_info(&self, ctx: &Context<'_>) -> Result<PageInfo> {
        let (page, sort) = (self.page(ctx).await?, &self.list.0.listing.sort);
        Ok(PageInfo {
            has_next_page: page.has_next,
            has_previous_page: page.has_previous,
            start_cursor: page.rows.first().map(|row| sort.cursor(row)),
            end_cursor: page.rows.last().map(|row| sort.cursor(row)),
        })
    }

    /// How many items the whole list has. It is counted only when asked for.
    async fn total_count(&self, ctx: &Context<'_>) -> Result<i64> {
        match &self.parent {
            None => self.list.0.listing.count(ctx.app().db()).await,
            Some(parent) => Ok(ctx
                .load::<Counts<N::Record>>((self.list.clone(), parent.clone()))
                .await?
                .unwrap_or(0)),
        }
    }
}

pub struct Edge<N> {
    cursor: String,
    node: N,
}

impl<N: Shown> TypeName for Edge<N> {
    fn type_name() -> Cow<'static, str> {
        format!("{}Edge", N::type_name()).into()
    }
}

/// One item of a page.
#[Object(name_type)]
impl<N: Shown> Edge<N> {
    /// Pass it as `after` or `before`.
    async fn cursor(&self) -> &str {
        &self.cursor
    }

    /// The item.
    async fn node(&self) -> &N {
        &self.node
    }
}

/// Where a page lies in its list.
#[derive(SimpleObject)]
pub struct PageInfo {
    /// Whether items follow this page.
    has_next_page: bool,
    /// Whether items come before this page.
    has_previous_page: bool,
    /// The first item's cursor.
    start_cursor: Option<String>,
    /// The last item's cursor.
    end_cursor: Option<String>,
}

impl<R: Record> List<R> {
    fn identity(&self) -> (usize, usize, &'static str) {
        (self.0.place.line, self.0.place.column, self.0.link.as_str())
    }
}

impl<R: Record> Clone for List<R> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<R: Record> PartialEq for List<R> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl<R: Record> Eq for List<R> {}

impl<R: Record> Hash for List<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

fn parents_by_list<R: Record>(keys: &[(List<R>, Value)]) -> Vec<(List<R>, Vec<Value>)> {
    let groups = group_by(keys.to_vec(), |(list, _)| list.identity()).into_values();
    groups
        .map(|keys| (keys[0].0.clone(), keys.into_iter().map(|(_, parent)| parent).collect()))
        .collect()
}

struct Pages<R>(PhantomData<R>);

#[async_trait::async_trait]
impl<R: Record> Batch for Pages<R> {
    type Key = (List<R>, Value);
    type Value = Page<R>;

    async fn load(app: &App, _: &Actor, keys: &[Self::Key]) -> Result<HashMap<Self::Key, Page<R>>> {
        let mut found = Vec::new();
        for (list, parents) in parents_by_list(keys) {
            let pages =
                list.0.listing.pages(app.db(), &list.0.window, list.0.link, parents).await?;
            found.extend(pages.into_iter().map(|(parent, page)| ((list.clone(), parent), page)));
        }
        Ok(found.into_iter().collect())
    }
}

struct Counts<R>(PhantomData<R>);

#[async_trait::async_trait]
impl<R: Record> Batch for Counts<R> {
    type Key = (List<R>, Value);
    type Value = i64;

    async fn load(app: &App, _: &Actor, keys: &[Self::Key]) -> Result<HashMap<Self::Key, i64>> {
        let mut found = Vec::new();
        for (list, parents) in parents_by_list(keys) {
            let counts = list.0.listing.counts(app.db(), list.0.link, parents).await?;
            found.extend(counts.into_iter().map(|(parent, count)| ((list.clone(), parent), count)));
        }
        Ok(found.into_iter().collect())
    }
}
