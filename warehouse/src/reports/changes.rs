//! Which cells moved between a revision and the run that it revises.

use std::collections::{BTreeMap, HashMap};
use std::io::BufReader;

use almoner_core::access::Reach;
use almoner_core::audit;
use almoner_core::prelude::*;

use super::service::readable;
use super::{Report, ReportRun, ReportRunId};
use crate::Warehouse;
use crate::engine::View;
use crate::output::Format;

/// Both runs are held in memory.
const MOST_ROWS: i32 = 50_000;

/// A cell whose value a revision changed.
#[derive(Clone, Debug, SimpleObject)]
pub struct MovedCell {
    /// The values that tell its row from the others.
    pub row: Vec<String>,
    /// Its column.
    pub column: String,
    /// What it was. Null if it was blank, or the row is new.
    pub before: Option<String>,
    /// What it is. Null if it is blank, or the row is gone.
    pub after: Option<String>,
}

/// A row's key, and how many rows before it have the same.
type RowKey = (Vec<String>, usize);
type Cells = BTreeMap<(RowKey, usize), (String, String)>;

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
        if earlier.rows.max(revision.rows) > MOST_ROWS {
            let message = format!(
                "only runs of up to {MOST_ROWS} rows are compared; compare their files instead"
            );
            return Err(refuse(ErrorCode::LimitExceeded, "reportRunId", message));
        }
        let busy = |_| refuse(ErrorCode::Busy, "", "the warehouse is busy; try again shortly");
        let _slot = self.slots.try_acquire().map_err(busy)?;
        audit::record(&self.app, actor, "compareReport", |event| event.about(&revision)).await?;

        let mut both: BTreeMap<_, MovedCell> = BTreeMap::new();
        for (run, is_revision) in [(earlier, false), (revision, true)] {
            for (place, (column, value)) in self.cells(run).await? {
                let row = place.0.0.clone();
                let cell = both.entry(place).or_insert(MovedCell {
                    row,
                    column,
                    before: None,
                    after: None,
                });
                *(if is_revision { &mut cell.after } else { &mut cell.before }) = Some(value);
            }
        }
        Ok(both.into_values().filter(|cell| cell.before != cell.after).collect())
    }

    /// Those that are not blank. Names are left out, since two runs may differ in showing them.
    async fn cells(&self, run: ReportRun) -> Result<Cells> {
        let report = Report::find(&run.report)?;
        let view = Document(View { restricted: Reach::default(), ..run.view.0.clone() });
        let (file, _) = self.produce(&ReportRun { format: Format::Json, view, ..run }).await?;
        let rows: Vec<HashMap<String, serde_json::Value>> =
            serde_json::from_reader(BufReader::new(file.reopen()?))?;
        let (headings, mut seen, mut cells) = (report.headings()?, HashMap::new(), Cells::new());
        for row in rows {
            let text = |column: &str| match row.get(column)? {
                serde_json::Value::Null => None,
                serde_json::Value::String(text) => Some(text.clone()),
                other => Some(other.to_string()),
            };
            let key: Vec<_> =
                report.row_key.iter().map(|column| text(column).unwrap_or_default()).collect();
            let repeat = *seen.entry(key.clone()).and_modify(|repeat| *repeat += 1).or_insert(0);
            for (position, heading) in headings.iter().enumerate() {
                if let Some(value) = text(&heading.column) {
                    cells
                        .insert(((key.clone(), repeat), position), (heading.column.clone(), value));
                }
            }
        }
        Ok(cells)
    }
}
