//! Declaring a table: where its rows come from, and each column beside its description.

use super::Inputs;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use almoner_core::db::timeline::Span;
use almoner_core::prelude::*;
use almoner_evv::profiles::{EmployerId, PayerId};
use datafusion::arrow::array::{ArrayRef, RecordBatch};
use futures::FutureExt;
use futures::future::BoxFuture;

use super::datum::Datum;
use super::{Audience, Column, Page, Source, Table, schema};

const ROWS_PER_PAGE: u64 = 5000;

type Derive<R, T> =
    Box<dyn for<'a> Fn(&'a Source, Vec<R>) -> BoxFuture<'a, Result<Vec<T>>> + Send + Sync>;
type Fill<T> = Box<dyn Fn(&[T]) -> ArrayRef + Send + Sync>;

/// An agency, a payer and a consumer employer.
pub(super) type Sharers = (OrganizationId, Option<PayerId>, Option<EmployerId>);

/// Makes rows of type `T` from stored records of type `R`.
pub(super) struct Builder<R, T> {
    name: &'static str,
    description: &'static str,
    wanted: Condition,
    inputs: Inputs,
    derive: Derive<R, T>,
    month: Option<fn(&T) -> Month>,
    columns: Vec<Column>,
    fills: Vec<Fill<T>>,
}

/// One row per record.
pub(super) fn table<R: Record>(name: &'static str, description: &'static str) -> Builder<R, R> {
    expanded(name, description, |record| vec![record])
}

/// One row per span that has not been superseded, with its days as the first two columns.
pub(super) fn spans<S: Span>(name: &'static str, description: &'static str) -> Builder<S, S> {
    let is_current = |span: &S| !span.get(S::superseded_column()).is_some();
    expanded(name, description, move |span| Vec::from_iter(Some(span).filter(is_current)))
        .column("starts_on", "The first day.", |span: &S| span.days().first)
        .column("ends_on", "The last day, or null if there is none.", |span: &S| span.days().end())
}

/// Any number of rows per record.
pub(super) fn expanded<R: Record, T: Send + 'static>(
    name: &'static str,
    description: &'static str,
    expand: impl Fn(R) -> Vec<T> + Send + Sync + 'static,
) -> Builder<R, T> {
    derived(name, description, move |_, records| {
        std::future::ready(Ok(records.into_iter().flat_map(&expand).collect())).boxed()
    })
    .reading_only(&[])
}

/// Rows that need more of the database than their own records.
pub(super) fn derived<R, T>(
    name: &'static str,
    description: &'static str,
    derive: impl for<'a> Fn(&'a Source, Vec<R>) -> BoxFuture<'a, Result<Vec<T>>> + Send + Sync + 'static,
) -> Builder<R, T> {
    Builder {
        name,
        description,
        wanted: Condition::all(),
        inputs: Inputs::Anything,
        derive: Box::new(derive),
        month: None,
        columns: Vec::new(),
        fills: Vec::new(),
    }
}

impl<R: Record, T: Send + 'static> Builder<R, T> {
    pub fn column<D: Datum + 'static>(
        self,
        name: &'static str,
        description: &'static str,
        value: fn(&T) -> D,
    ) -> Self {
        self.computed(name, description, value)
    }

    pub fn computed<D: Datum + 'static>(
        mut self,
        name: &'static str,
        description: &'static str,
        value: impl Fn(&T) -> D + Send + Sync + 'static,
    ) -> Self {
        self.columns.push(Column { name, kind: D::TYPE, description });
        self.fills.push(Box::new(move |rows| D::array(rows.iter().map(|row| Some(value(row))))));
        self
    }

    /// Reads only the records that pass a test. If that reads another table, see [`Self::reading_only`].
    pub fn only(self, test: Expr) -> Self {
        Self { wanted: self.wanted.add(test), ..self }
    }

    /// Says that its rows follow from their own records and these tables alone, and not the date.
    pub fn reading_only(self, tables: &[&'static str]) -> Self {
        Self { inputs: Inputs::Tables(tables.to_vec()), ..self }
    }

    /// Files a large table by month.
    pub fn by_month(self, month: fn(&T) -> Month) -> Self {
        Self { month: Some(month), ..self }
    }

    /// Adds `organization_id`, and shows each row to those whose scope has it.
    pub fn owned_by(self, organization: fn(&T) -> i64) -> Table {
        self.column("organization_id", "The county or office that it belongs to.", organization)
            .seen_by(Audience::AnyOf(&["organization_id"]))
    }

    /// Adds the three organizations that may see a row of an agency's.
    pub fn shared_by(self, parties: fn(&T) -> Sharers) -> Table {
        self.computed("payer_id", "Its payer's organization_id.", move |row| {
            parties(row).1.map(|id| id.0)
        })
        .computed("employer_id", "Its consumer employer's organization_id.", move |row| {
            parties(row).2.map(|id| id.0)
        })
        .computed(
            "organization_id",
            "The agency, county or office that it belongs to.",
            move |row| parties(row).0.0,
        )
        .seen_by(Audience::AnyOf(&["organization_id", "payer_id", "employer_id"]))
    }

    /// Shows each row to those who see a row of `table` with the same value in `column`.
    pub fn seen_through(self, table: &'static str, column: &'static str) -> Table {
        self.seen_by(Audience::Through { table, column })
    }

    pub fn seen_by(self, audience: Audience) -> Table {
        let (name, description, columns) = (self.name, self.description, self.columns.clone());
        let (inputs, builder) = (self.inputs.clone(), Arc::new(self));
        Table {
            name,
            description,
            restricted: false,
            is_benefits: false,
            columns,
            source: R::table(),
            audience,
            inputs,
            read: Box::new(move |source, keys| builder.clone().page(source, keys).boxed()),
        }
    }

    async fn page(self: Arc<Self>, source: &Source, keys: Range<i64>) -> Result<Option<Page>> {
        let next = unscoped::<R>()
            .filter(R::id_column().between(keys.start, keys.end - 1))
            .order_by_asc(R::id_column());
        let records = next.filter(self.wanted.clone()).limit(ROWS_PER_PAGE).all(&source.db).await?;
        let Some(last_key) = records.last().map(|record| record.id().number()) else {
            return Ok(None);
        };
        let mut by_month: BTreeMap<_, Vec<T>> = BTreeMap::new();
        for row in (self.derive)(source, records).await? {
            by_month.entry(self.month.map(|month| month(&row))).or_default().push(row);
        }
        let batch = |(month, rows): (_, Vec<T>)| {
            let arrays = self.fills.iter().map(|fill| fill(&rows)).collect();
            Ok((month, RecordBatch::try_new(schema(&self.columns), arrays).map_err(Error::fault)?))
        };
        Ok(Some(Page {
            last_key,
            batches: by_month.into_iter().map(batch).collect::<Result<_>>()?,
        }))
    }
}

impl Table {
    pub(super) fn into_restricted(self) -> Self {
        Self { restricted: true, ..self }
    }

    pub(super) fn into_benefits(self) -> Self {
        Self { is_benefits: true, ..self }
    }
}

/// An optional code as text.
pub(super) fn code(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}
