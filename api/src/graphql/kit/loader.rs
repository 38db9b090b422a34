//! Batched loading. Nothing is cached, so a field after a mutation sees what it did.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::db::{by_id, group_by};
use almoner_core::prelude::{Actor, App, Error, Guarded, Result};
use async_graphql::Context;
use async_graphql::dataloader::Loader;
use sea_orm::{EntityTrait, IdenStatic, ModelTrait, QueryOrder, Value};

use super::request::RequestData;
use super::{Caller, Shown};
use crate::system::System;

pub(super) type ColumnOf<R> = <<R as ModelTrait>::Entity as EntityTrait>::Column;

type IdOf<N> = <<N as Shown>::Record as almoner_core::db::Record>::Id;

/// One kind of thing that is loaded for many keys at once.
#[async_trait::async_trait]
pub trait Batch: 'static {
    type Key: Clone + Eq + Hash + Send + Sync;
    type Value: Clone + Send + Sync;

    async fn load(
        app: &App,
        actor: &Actor,
        keys: &[Self::Key],
    ) -> Result<HashMap<Self::Key, Self::Value>>;
}

pub(super) struct Records {
    pub system: System,
    pub actor: Actor,
}

pub(super) struct Wanted<B: Batch>(B::Key);

impl<B: Batch> Clone for Wanted<B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<B: Batch> PartialEq for Wanted<B> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<B: Batch> Eq for Wanted<B> {}

impl<B: Batch> Hash for Wanted<B> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

#[async_trait::async_trait]
impl<B: Batch> Loader<Wanted<B>> for Arc<Records> {
    type Value = B::Value;
    type Error = Error;

    async fn load(&self, wanted: &[Wanted<B>]) -> Result<HashMap<Wanted<B>, B::Value>> {
        let keys: Vec<_> = wanted.iter().map(|wanted| wanted.0.clone()).collect();
        let found = B::load(&self.system.app, &self.actor, &keys).await?;
        Ok(found.into_iter().map(|(key, value)| (Wanted(key), value)).collect())
    }
}

struct ById<R>(PhantomData<R>);

#[async_trait::async_trait]
impl<R: Guarded> Batch for ById<R> {
    type Key = R::Id;
    type Value = R;

    async fn load(app: &App, actor: &Actor, ids: &[R::Id]) -> Result<HashMap<R::Id, R>> {
        Ok(by_id(app.db().matching(actor.select::<R>(), R::id_column(), ids).await?))
    }
}

struct ByColumn<R>(PhantomData<R>);

#[async_trait::async_trait]
impl<R: Guarded> Batch for ByColumn<R> {
    type Key = (&'static str, Value);
    type Value = Vec<R>;

    async fn load(
        app: &App,
        actor: &Actor,
        keys: &[Self::Key],
    ) -> Result<HashMap<Self::Key, Vec<R>>> {
        let mut found = HashMap::new();
        for (name, keys) in group_by(keys.to_vec(), |(name, _)| *name) {
            let column: ColumnOf<R> =
                name.parse().map_err(|_| Error::fault(format!("no column {name}")))?;
            let values: Vec<_> = keys.into_iter().map(|(_, value)| value).collect();
            let rows = app
                .db()
                .matching(actor.select::<R>().order_by_asc(R::id_column()), column, &values)
                .await?;
            found.extend(group_by(rows, |row| (name, row.get(column))));
        }
        Ok(found)
    }
}

struct History<S>(PhantomData<S>);

#[async_trait::async_trait]
impl<S: Span> Batch for History<S> {
    type Key = S::Subject;
    type Value = Vec<S>;

    async fn load(
        app: &App,
        _: &Actor,
        subjects: &[S::Subject],
    ) -> Result<HashMap<S::Subject, Vec<S>>> {
        let timelines = Timelines::<S>::load(app.db(), subjects).await?;
        Ok(subjects.iter().map(|subject| (*subject, timelines.of(*subject).to_vec())).collect())
    }
}

/// How a resolver reads.
#[async_trait::async_trait]
pub trait Load: Caller + Sync {
    async fn load<B: Batch>(&self, key: B::Key) -> Result<Option<B::Value>>;

    /// Follows a link. A record that the caller may not read is null.
    async fn link<N: Shown>(&self, id: impl Into<Option<IdOf<N>>> + Send) -> Result<Option<N>> {
        let Some(id) = id.into() else { return Ok(None) };
        Ok(self.load::<ById<N::Record>>(id).await?.map(N::from))
    }

    /// Follows a list of links, leaving out the records that the caller may not read.
    async fn links<N: Shown>(&self, ids: &[IdOf<N>]) -> Result<Vec<N>> {
        let found = futures::future::try_join_all(ids.iter().map(|id| self.link::<N>(*id))).await?;
        Ok(found.into_iter().flatten().collect())
    }

    /// The few records, oldest first, whose `column` holds `value`. A list that grows is a connection.
    async fn few<R: Guarded>(
        &self,
        column: ColumnOf<R>,
        value: impl Into<Value> + Send,
    ) -> Result<Vec<R>> {
        Ok(self.load::<ByColumn<R>>((column.as_str(), value.into())).await?.unwrap_or_default())
    }

    /// The dated facts of a record that the caller can already see, in date order.
    async fn history<S: Span>(&self, subject: S::Subject) -> Result<Vec<S>> {
        Ok(self.load::<History<S>>(subject).await?.unwrap_or_default())
    }

    /// A record asked for by id at the root, where lacking the permission is an error.
    async fn find<N: Shown>(&self, id: IdOf<N>) -> Result<Option<N>> {
        self.actor().may(N::Record::READ)?;
        self.link(id).await
    }
}

#[async_trait::async_trait]
impl Load for Context<'_> {
    async fn load<B: Batch>(&self, key: B::Key) -> Result<Option<B::Value>> {
        self.data_unchecked::<RequestData>().loader.load_one(Wanted::<B>(key)).await
    }
}
