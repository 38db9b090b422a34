//! A past run as a person reads it on a screen, computed again from its snapshot.

use almoner_core::audit;
use almoner_core::prelude::{Actor, Date, Minutes, Result};
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::compute::concat_batches;
use datafusion::arrow::datatypes::DataType;
use futures::TryStreamExt;

use super::figures::Row;
use super::runner::{Order, Planned};
use super::service::reproducible;
use super::{Argument, Drawn, Report, ReportRun, ReportRunId};
use crate::Warehouse;
use crate::engine::failed;
use crate::output::{Emphasis, Entry, Heading, Outline, texts, us_date};
use crate::sql::MOST_ROWS;

const LINES_PER_PAGE: usize = 200;
/// Whole numbers with these endings are names, and have no thousands.
const NAMING: &[&str] = &["_id", "year", "cell", "line", "_number"];

/// It is always in the built-in layout.
pub struct Screen {
    pub notes: Vec<String>,
    pub columns: Vec<Column>,
    pub pages: Vec<Page>,
    /// For the columns that are summed, if any are and every row is here.
    pub totals: Option<Vec<String>>,
    /// Whether it has more than [`MOST_ROWS`] rows, of which only those are here.
    pub is_cut: bool,
    pub charts: Vec<Drawn>,
}

pub struct Column {
    pub heading: String,
    pub is_number: bool,
}

pub struct Page {
    /// For a form, whose page it is.
    pub name: Option<String>,
    pub lines: Vec<Line>,
}

pub enum Line {
    Banner(String),
    Row { is_total: bool, cells: Vec<Cell> },
}

pub struct Cell {
    pub text: String,
    /// What to give [`super::drill_down`] for the records behind it.
    pub behind: Option<Vec<Argument>>,
}

impl Warehouse {
    pub async fn screen(&self, actor: &Actor, id: ReportRunId) -> Result<Screen> {
        let run = reproducible(self.app.db(), actor, id).await?;
        let (slot, order) = (self.slot()?, Order { layout: None, ..self.order(&run).await? });
        let layout_version = order.report.layout_version.to_owned();
        let notes = self.notes(&ReportRun { layout_version, ..run.clone() }, &order).await?;
        audit::record(&self.app, actor, "viewReport", |event| event.about(&run)).await?;
        self.limited(slot, show(order, notes)).await
    }
}

async fn show(order: Order, mut notes: Vec<String>) -> Result<Screen> {
    let planned = order.plan().await?;
    notes.splice(..0, planned.header().await?);
    let (mut stream, mut batches, mut count) =
        (planned.rows.clone().execute_stream().await.map_err(failed)?, Vec::new(), 0);
    while count <= MOST_ROWS
        && let Some(batch) = stream.try_next().await.map_err(failed)?
    {
        count += batch.num_rows();
        batches.push(batch);
    }
    let rows = concat_batches(&stream.schema(), &batches).map_err(|error| failed(error.into()))?;
    let (rows, is_cut) = (rows.slice(0, count.min(MOST_ROWS)), count > MOST_ROWS);

    let mut charts = Vec::new();
    // A chart of some of the figures would mislead.
    if !is_cut && !planned.order.hides_small_cells() {
        planned.context.register_batch("shown", rows.clone()).map_err(failed)?;
        for chart in planned.order.report.charts {
            charts.extend(chart.draw(&planned.context).await?);
        }
    }
    let table = Table::of(&planned, &rows)?;
    Ok(Screen {
        notes,
        columns: table.columns(),
        pages: table.pages(&planned)?,
        totals: table.totals().filter(|_| !is_cut),
        is_cut,
        charts,
    })
}

/// A report's rows, and where each column of its layout is among their elements.
struct Table<'a> {
    batch: &'a RecordBatch,
    rows: Vec<Vec<Option<String>>>,
    headings: Vec<(Heading, usize)>,
    /// How many of those are banners.
    leading: usize,
}

impl<'a> Table<'a> {
    fn of(planned: &Planned, batch: &'a RecordBatch) -> Result<Self> {
        let shape = planned.order.shape()?;
        let place = |heading: Heading| {
            batch.schema_ref().index_of(&heading.column).map(|index| (heading, index))
        };
        let headings = shape
            .headings
            .into_iter()
            .map(place)
            .collect::<Result<_, _>>()
            .map_err(|error| failed(error.into()))?;
        Ok(Self { batch, rows: texts(batch)?, headings, leading: shape.look.leading() })
    }

    fn cells(&self) -> impl Iterator<Item = (&Heading, usize, &DataType)> {
        self.headings[self.leading..]
            .iter()
            .map(|(heading, index)| (heading, *index, self.batch.column(*index).data_type()))
    }

    fn columns(&self) -> Vec<Column> {
        self.cells()
            .map(|(heading, _, kind)| Column {
                heading: heading.heading.clone(),
                is_number: kind.is_numeric(),
            })
            .collect()
    }

    fn pages(&self, planned: &Planned) -> Result<Vec<Page>> {
        let Order { report, bound, .. } = &planned.order;
        let detail = report.detail.map(Report::find).transpose()?;
        let (mut outline, mut pages) = (Outline::new(report.look), Vec::<Page>::new());
        for values in &self.rows {
            let row = Row { schema: self.batch.schema_ref(), values };
            let cell = |(heading, index, kind): (&Heading, usize, &DataType)| {
                let value = values[index].as_deref().unwrap_or_default();
                let is_figure =
                    kind.is_numeric() && value.contains(|digit| ('1'..='9').contains(&digit));
                let mut behind = detail
                    .filter(|_| is_figure)
                    .and_then(|detail| (report.figure)(detail, &row, &heading.column));
                // The run has already been narrowed by these.
                let is_new = |picked: &Argument| {
                    picked.is_county()
                        || bound.arguments.iter().all(|told| told.name != picked.name)
                };
                behind.iter_mut().for_each(|picked| picked.retain(is_new));
                Cell { text: readable(value, heading, kind), behind }
            };
            for entry in outline
                .entries(self.headings.iter().map(|(_, index)| values[*index].clone()).collect())
            {
                let line = match entry {
                    Entry::Banner { level: 0, text } if report.look.is_paged() => {
                        pages.push(Page { name: Some(text), lines: Vec::new() });
                        continue;
                    }
                    Entry::Banner { text, .. } => Line::Banner(text),
                    Entry::Row(emphasis, _) => Line::Row {
                        is_total: emphasis == Emphasis::Total,
                        cells: self.cells().map(cell).collect(),
                    },
                    Entry::Boxes(_) | Entry::Header => continue,
                };
                match pages
                    .last_mut()
                    .filter(|page| page.name.is_some() || page.lines.len() < LINES_PER_PAGE)
                {
                    Some(page) => page.lines.push(line),
                    None => pages.push(Page { name: None, lines: vec![line] }),
                }
            }
        }
        Ok(pages)
    }

    fn totals(&self) -> Option<Vec<String>> {
        let total = |(heading, index, kind): (&Heading, usize, &DataType)| {
            if !heading.total {
                return String::new();
            }
            let units = self
                .rows
                .iter()
                .filter_map(|row| row[index].as_ref()?.replace('.', "").parse::<i128>().ok());
            let (sum, places) = (
                units.sum::<i128>(),
                if let DataType::Decimal128(_, scale) = kind { *scale as usize } else { 0 },
            );
            let digits = format!("{:0>1$}", sum.abs(), places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            let (sign, point) = (if sum < 0 { "-" } else { "" }, if places > 0 { "." } else { "" });
            readable(&format!("{sign}{whole}{point}{fraction}"), heading, kind)
        };
        (!self.rows.is_empty() && self.cells().any(|(heading, ..)| heading.total))
            .then(|| self.cells().map(total).collect())
    }
}

fn readable(value: &str, heading: &Heading, kind: &DataType) -> String {
    match (kind, value.parse()) {
        (_, Ok(minutes)) if kind.is_integer() && heading.is_time() => Minutes(minutes).to_string(),
        (DataType::Date32, _) => value.parse::<Date>().map_or_else(|_| value.into(), us_date),
        _ if kind.is_numeric() && !NAMING.iter().any(|ending| heading.column.ends_with(ending)) => {
            with_thousands(value)
        }
        _ => value.into(),
    }
}

/// Like `-1,234.56`.
pub fn with_thousands(number: &str) -> String {
    let (mut text, start) = (number.to_owned(), usize::from(number.starts_with('-')));
    let end = number.find('.').unwrap_or(number.len());
    (start + 1..end)
        .rev()
        .filter(|place| (end - place).is_multiple_of(3))
        .for_each(|place| text.insert(place, ','));
    text
}
