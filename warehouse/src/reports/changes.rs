//! Which cells moved between a revision and the run that it revises.

use std::collections::HashMap;

use almoner_core::audit;
use almoner_core::prelude::*;
use datafusion::prelude::ident;
use futures::TryStreamExt;

use super::runner::Order;
use super::service::readable;
use super::{ReportRunId, headings};
use crate::Warehouse;
use crate::engine::{View, failed, off_api_threads};
use crate::output::texts;

const MOST_CELLS: usize = 100_000;

/// A cell whose value a revision changed.
#[derive(Clone, Debug, SimpleObject)]
pub struct MovedCell {
    /// The values that tell its row from the others.
    pub row: Vec<String>,
    /// Its column, as the built-in layout names it.
    pub column: String,
    /// What it was. Null if it was blank, or the row is new.
    pub before: Option<String>,
    /// What it is. Null if it is blank, or the row is gone.
    pub after: Option<String>,
}

type Values = Vec<Option<String>>;

impl Warehouse {
    /// Computes both runs again from their pinned snapshots.
    pub async fn moved_cells(&self, actor: &Actor, id: ReportRunId) -> Result<Vec<MovedCell>> {
        let db = self.app.db();
        let revision = readable(db, actor, id).await?;
        let Some(earlier) = revision.revises_id else {
            let message = "this run revises nothing; give one whose status is REVISED";
            return Err(refuse(ErrorCode::InvalidInput, "reportRunId", message));
        };
        let earlier = readable(db, actor, earlier).await?;
        let _slot = self.slot()?;
        audit::record(&self.app, actor, "compareReport", |event| event.about(&revision)).await?;

        // Names are compared only where both runs showed them, and the caller may see them.
        let restricted = (View::of(actor, Permission::RunReports)?.restricted)
            .intersection(&earlier.view.restricted)
            .intersection(&revision.view.restricted);
        let mut orders = [self.order(&earlier).await?, self.order(&revision).await?];
        orders.iter_mut().for_each(|order| order.view.restricted = restricted.clone());
        off_api_threads(compare(orders)).await
    }
}

async fn compare([earlier, revision]: [Order; 2]) -> Result<Vec<MovedCell>> {
    let headings = headings(revision.report.layout)?;
    let columns: Vec<_> = headings.into_iter().map(|heading| heading.column).collect();
    // As JSON, which is several times smaller than a string for each cell.
    let mut unmatched: HashMap<Box<str>, Vec<Box<str>>> = HashMap::new();
    each_row(earlier, &columns, |key, values| {
        let same_key = unmatched.entry(serde_json::to_string(&key)?.into());
        same_key
            .or_insert_with(|| Vec::with_capacity(1))
            .push(serde_json::to_string(&values)?.into());
        Ok(())
    })
    .await?;

    let (mut moved, blank) = (Vec::new(), vec![None; columns.len()]);
    let mut note = |row: Vec<String>, before: Values, after: Values| {
        let cells = columns.iter().zip(before.into_iter().zip(after));
        for (column, (before, after)) in cells.filter(|(_, (before, after))| before != after) {
            moved.push(MovedCell { row: row.clone(), column: column.clone(), before, after });
        }
        if moved.len() > MOST_CELLS {
            let message =
                format!("more than {MOST_CELLS} cells moved; compare the two files instead");
            return Err(refuse(ErrorCode::LimitExceeded, "reportRunId", message));
        }
        Ok(())
    };
    each_row(revision, &columns, |key, values| {
        let same_key = unmatched.get_mut(serde_json::to_string(&key)?.as_str());
        let before = same_key.filter(|rows| !rows.is_empty()).map(|rows| rows.remove(0));
        note(key, before.map_or(Ok(blank.clone()), |row| serde_json::from_str(&row))?, values)
    })
    .await?;
    for (key, rows) in unmatched {
        for row in rows {
            note(serde_json::from_str(&key)?, serde_json::from_str(&row)?, blank.clone())?;
        }
    }
    moved.sort_by(|a, b| a.row.cmp(&b.row));
    Ok(moved)
}

async fn each_row(
    order: Order,
    columns: &[String],
    mut take: impl FnMut(Vec<String>, Values) -> Result<()> + Send,
) -> Result<()> {
    let key = order.report.row_key;
    let keys = key.iter().map(|name| ident(*name).alias(format!("key {name}")));
    let wanted: Vec<_> = keys.chain(columns.iter().map(ident)).collect();
    let rows = order.plan().await?.rows.select(wanted).map_err(failed)?;
    let mut batches = rows.execute_stream().await.map_err(failed)?;
    while let Some(batch) = batches.try_next().await.map_err(failed)? {
        for mut row in texts(&batch)? {
            let values = row.split_off(key.len());
            take(row.into_iter().map(Option::unwrap_or_default).collect(), values)?;
        }
    }
    Ok(())
}
