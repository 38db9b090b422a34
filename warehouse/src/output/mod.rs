//! One set of writers for every query and report. The same rows always give the same bytes.

mod look;
mod pdf;
mod text;
mod xlsx;

use std::io::Write;
use std::sync::Arc;

use almoner_core::prelude::*;
use datafusion::arrow::array::{Array, RecordBatch};
use datafusion::arrow::compute::{BatchCoalescer, cast};
use datafusion::arrow::datatypes::{DataType, Schema, SchemaRef};
use datafusion::arrow::util::display::{ArrayFormatter, FormatOptions};
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::parquet::basic::Compression;
use datafusion::parquet::file::metadata::KeyValue;
use datafusion::parquet::file::properties::WriterProperties;
use futures::{Stream, TryStreamExt};

pub use look::Look;
pub(crate) use look::{Emphasis, Entry, Outline};

const ROWS_PER_BATCH: usize = 8192;

code_enum! {
    /// A kind of output file.
    #[graphql(name = "ReportFormat")]
    pub enum Format {
        /// UTF-8 with a header row. Text that a spreadsheet would run gets a leading apostrophe.
        Csv,
        /// An Excel workbook, laid out for reading and printing.
        Xlsx,
        /// A PDF on letter paper, of at most 50,000 rows.
        Pdf,
        /// An array of objects. Money is a string.
        Json,
        /// Apache Parquet.
        Parquet,
    }
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Pdf => "pdf",
            Self::Json => "json",
            Self::Parquet => "parquet",
        }
    }

    /// Whether it has titles, notes and totals, as against rows alone.
    pub fn is_for_reading(self) -> bool {
        matches!(self, Self::Xlsx | Self::Pdf)
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Pdf => "application/pdf",
            Self::Json => "application/json",
            Self::Parquet => "application/vnd.apache.parquet",
        }
    }
}

/// How a column looks in the formats that people read.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Heading {
    /// The column's name in the formats that programs read.
    pub column: String,
    pub heading: String,
    /// In characters.
    pub width: u16,
    /// Whether it is summed at the foot.
    pub total: bool,
}

impl Heading {
    /// Minutes are shown to people as H:MM.
    pub(crate) fn is_time(&self) -> bool {
        self.column.ends_with("_minutes") && self.heading != self.column
    }
}

pub(crate) fn us_date(day: Date) -> String {
    day.0.format("%m/%d/%Y").to_string()
}

/// What surrounds the rows.
#[derive(Clone)]
pub struct Sheet {
    pub name: &'static str,
    pub schema: SchemaRef,
    pub title: Option<String>,
    pub notes: Vec<String>,
    pub headings: Vec<Heading>,
    pub look: Look,
    /// Goes into the file's metadata, in place of the time of writing.
    pub made_at: Instant,
}

impl Sheet {
    pub(crate) fn plain(schema: &SchemaRef, made_at: Instant) -> Self {
        let heading = |name: &String| Heading {
            column: name.clone(),
            heading: name.clone(),
            width: 18,
            total: false,
        };
        let headings = schema.fields().iter().map(|field| heading(field.name())).collect();
        Self {
            schema: schema.clone(),
            title: None,
            notes: Vec::new(),
            headings,
            name: "Report",
            look: Look::Table,

            made_at,
        }
    }
}

type Out = Box<dyn Write + Send>;

trait Writer: Send {
    /// Begins a worksheet or table, in a format that has them.
    fn start(&mut self, _: &Sheet) -> Result<()> {
        Ok(())
    }

    fn write(&mut self, batch: &RecordBatch) -> Result<()>;
    fn finish(self: Box<Self>) -> Result<()>;
}

/// A file that is being written. Only a workbook or PDF takes more than one sheet.
pub(crate) struct File(Box<dyn Writer>);

impl File {
    pub fn new(format: Format, first: &Sheet, out: Out) -> Result<Self> {
        let schema = portable(&first.schema);
        Ok(Self(match format {
            Format::Csv => Box::new(text::Csv::new(&schema, out)?),
            Format::Json => Box::new(text::Json::new(out)),
            Format::Xlsx => Box::new(xlsx::Xlsx::new(first, out)),
            Format::Pdf => Box::new(pdf::Pdf::new(first, out)),
            Format::Parquet => {
                let mut file = ArrowWriter::try_new(out, schema, Some(parquet_properties()))
                    .map_err(unwritable)?;
                if !first.notes.is_empty() {
                    file.append_key_value_metadata(KeyValue::new(
                        "notes".into(),
                        first.notes.join("\n"),
                    ));
                }
                Box::new(file)
            }
        }))
    }

    /// Writes a stream of rows, and counts them.
    pub async fn add(
        &mut self,
        sheet: &Sheet,
        batches: impl Stream<Item = Result<RecordBatch>> + Send,
    ) -> Result<usize> {
        self.0.start(sheet)?;
        // Parquet's pages follow its batches, so those are made the same size every time.
        let schema = portable(&sheet.schema);
        let mut even = BatchCoalescer::new(schema.clone(), ROWS_PER_BATCH);
        let (mut batches, mut rows, mut is_last) = (std::pin::pin!(batches), 0, false);
        while !is_last {
            match batches.try_next().await? {
                Some(batch) => even.push_batch(recast(&batch, &schema)?),
                None => {
                    is_last = true;
                    even.finish_buffered_batch()
                }
            }
            .map_err(unwritable)?;
            while let Some(batch) = even.next_completed_batch() {
                rows += batch.num_rows();
                self.0.write(&batch)?;
            }
        }
        Ok(rows)
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}

fn unwritable(cause: impl std::fmt::Display) -> Error {
    refuse(
        ErrorCode::InvalidInput,
        "format",
        format!("the rows cannot be written in this format: {cause}"),
    )
}

/// Older readers do not know Arrow's string views.
fn portable(schema: &SchemaRef) -> SchemaRef {
    let field = |field: &Arc<datafusion::arrow::datatypes::Field>| {
        let kind = if *field.data_type() == DataType::Utf8View {
            &DataType::Utf8
        } else {
            field.data_type()
        };
        datafusion::arrow::datatypes::Field::new(field.name(), kind.clone(), true)
    };
    Arc::new(Schema::new(schema.fields().iter().map(field).collect::<Vec<_>>()))
}

pub(crate) fn recast(batch: &RecordBatch, schema: &SchemaRef) -> Result<RecordBatch> {
    let columns = batch
        .columns()
        .iter()
        .zip(schema.fields())
        .map(|(column, field)| cast(column, field.data_type()));
    columns
        .collect::<Result<_, _>>()
        .and_then(|columns| RecordBatch::try_new(schema.clone(), columns))
        .map_err(unwritable)
}

pub(crate) fn parquet_properties() -> WriterProperties {
    WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_max_row_group_row_count(Some(128 * 1024))
        .build()
}

impl Writer for ArrowWriter<Out> {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        ArrowWriter::write(self, batch).map_err(Error::fault)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(self.into_inner().map_err(Error::fault)?.flush()?)
    }
}

/// Each row as the JSON format writes it.
pub(crate) fn objects(batch: &RecordBatch) -> Result<Vec<serde_json::Value>> {
    let object = |row: Vec<Option<String>>| {
        let value = |(text, field): (Option<String>, &Arc<datafusion::arrow::datatypes::Field>)| {
            let bare = text.as_deref().filter(|text| text::is_bare(field.data_type(), text));
            let parsed = bare.and_then(|text| serde_json::from_str(text).ok());
            (field.name().clone(), parsed.unwrap_or(text.into()))
        };
        serde_json::Value::Object(
            row.into_iter().zip(batch.schema_ref().fields()).map(value).collect(),
        )
    };
    Ok(texts(batch)?.into_iter().map(object).collect())
}

/// Each row's values as text.
pub(crate) fn texts(batch: &RecordBatch) -> Result<Vec<Vec<Option<String>>>> {
    let mut rows = vec![Vec::with_capacity(batch.num_columns()); batch.num_rows()];
    let options = FormatOptions::default();
    for column in batch.columns() {
        let (formatter, nulls) = (
            ArrayFormatter::try_new(column, &options).map_err(unwritable)?,
            column.logical_nulls(),
        );
        for (index, row) in rows.iter_mut().enumerate() {
            let is_null = nulls.as_ref().is_some_and(|nulls| nulls.is_null(index));
            row.push(
                (!is_null)
                    .then(|| formatter.value(index).try_to_string())
                    .transpose()
                    .map_err(unwritable)?,
            );
        }
    }
    Ok(rows)
}
