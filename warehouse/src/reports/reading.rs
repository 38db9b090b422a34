//! A report's rows as typed values, at once, for a screen. No run is kept.

use almoner_core::audit;
use almoner_core::prelude::*;
use futures::TryStreamExt;
use serde::de::DeserializeOwned;

use super::RunReportInput;
use super::runner::Order;
use super::service::{Prepared, prepare};
use crate::Warehouse;
use crate::engine::{View, failed, off_api_threads};
use crate::output::objects;
use crate::snapshots::{self, Snapshot};
use crate::sql::MOST_ROWS;

/// A list of the result, and the query that fills it from the report's steps.
pub(super) type List = (&'static str, &'static str);

/// A report's result, with a field `rows`.
pub trait Typed: DeserializeOwned {
    const KEY: &str;
    /// Its other fields, each with the query that fills it.
    const LISTS: &[(&str, &str)] = &[];
}

pub(super) struct Reading<T> {
    pub snapshot: Snapshot,
    pub view: View,
    pub report: T,
}

impl Warehouse {
    /// `T` has a field `rows`, and one for each of `lists`.
    pub(super) async fn read<T: DeserializeOwned>(
        &self,
        actor: &Actor,
        input: RunReportInput,
        lists: &'static [List],
    ) -> Result<Reading<T>> {
        let app = &self.app;
        let Prepared { report, bound, view, .. } =
            prepare(app.db(), actor, &input, app.today()).await?;
        let _slot = self.slot()?;
        let snapshot = snapshots::find(app.db(), input.snapshot_id).await?;
        let told = bound.arguments.iter().map(|told| format!(" {}={}", told.name, told.value));
        let note = format!("{}{}", report.key, told.collect::<String>());
        audit::record(app, actor, "readReport", |event| event.noting(note)).await?;

        let order = self.plain_order(report, &bound.arguments, &view, &snapshot).await?;
        let too_slow = |_| {
            refuse(
                ErrorCode::LimitExceeded,
                "",
                "the report took too long; narrow it, or ask for a file",
            )
        };
        let result = tokio::time::timeout(self.limits.time, off_api_threads(collect(order, lists)))
            .await
            .map_err(too_slow)??;
        Ok(Reading { snapshot, view, report: serde_json::from_value(result)? })
    }
}

async fn collect(order: Order, lists: &'static [List]) -> Result<serde_json::Value> {
    let (planned, mut result) = (order.plan().await?, serde_json::Map::new());
    planned.require_subject().await?;
    for &(name, sql) in [&[("rows", planned.order.report.sql)], lists].concat().iter() {
        let (mut batches, mut rows) =
            (planned.query(sql).await?.execute_stream().await.map_err(failed)?, Vec::new());
        while let Some(batch) = batches.try_next().await.map_err(failed)? {
            if rows.len() + batch.num_rows() > MOST_ROWS {
                let message =
                    format!("the report has over {MOST_ROWS} rows; narrow it, or ask for a file");
                return Err(refuse(ErrorCode::LimitExceeded, "", message));
            }
            rows.extend(objects(&batch)?);
        }
        result.insert(name.into(), rows.into());
    }
    Ok(result.into())
}
