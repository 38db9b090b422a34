//! CSV and JSON.

use std::io::{BufWriter, Write};

use almoner_core::prelude::{Error, Result};
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{DataType, SchemaRef};

use super::{Out, Writer, texts};

pub(super) struct Csv(csv::Writer<Out>);

/// A spreadsheet runs a cell that starts like a formula, even in quotes; an apostrophe stops it.
fn inert(text: String) -> String {
    let runs =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if runs { format!("'{text}") } else { text }
}

impl Csv {
    pub fn new(schema: &SchemaRef, out: Out) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer
            .write_record(schema.fields().iter().map(|field| inert(field.name().clone())))
            .map_err(Error::fault)?;
        Ok(Self(writer))
    }
}

impl Writer for Csv {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        for row in texts(batch)? {
            let cells = row.into_iter().map(Option::unwrap_or_default).zip(batch.columns());
            let cells = cells.map(
                |(text, column)| if column.data_type().is_numeric() { text } else { inert(text) },
            );
            self.0.write_record(cells).map_err(Error::fault)?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        Ok(self.0.flush()?)
    }
}

pub(super) struct Json {
    out: BufWriter<Out>,
    has_rows: bool,
}

impl Json {
    pub fn new(out: Out) -> Self {
        Self { out: BufWriter::new(out), has_rows: false }
    }
}

impl Writer for Json {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        for row in texts(batch)? {
            self.out.write_all(if self.has_rows { b",\n{" } else { b"[\n{" })?;
            self.has_rows = true;
            for (index, (value, field)) in row.iter().zip(batch.schema_ref().fields()).enumerate() {
                write!(
                    self.out,
                    "{}{}:",
                    if index == 0 { "" } else { "," },
                    serde_json::to_string(field.name())?
                )?;
                match value {
                    Some(text) if is_bare(field.data_type(), text) => {
                        self.out.write_all(text.as_bytes())?
                    }
                    _ => serde_json::to_writer(&mut self.out, value)?,
                }
            }
            self.out.write_all(b"}")?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.out.write_all(if self.has_rows { b"\n]\n" } else { b"[]\n" })?;
        Ok(self.out.flush()?)
    }
}

/// Decimals stay quoted, since most JSON readers would make floats of them.
pub(super) fn is_bare(kind: &DataType, text: &str) -> bool {
    kind.is_integer()
        || *kind == DataType::Boolean
        || (kind.is_floating() && text.parse().is_ok_and(f64::is_finite))
}
