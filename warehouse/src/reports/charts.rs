//! The figures that a screen draws.

use almoner_core::prelude::Result;
use datafusion::prelude::SessionContext;

use crate::engine::failed;
use crate::output::texts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Comparison,
    /// Its labels are in order of time.
    Trend,
}

#[derive(Clone, Copy)]
pub(super) struct Chart {
    title: &'static str,
    style: Style,
    /// It reads the report's rows as `shown`, and gives a label, a series and a value, in order.
    sql: &'static str,
}

pub struct Drawn {
    pub title: &'static str,
    pub style: Style,
    pub points: Vec<Point>,
}

pub struct Point {
    pub label: String,
    pub series: String,
    /// A number, exactly as it is to be read.
    pub value: String,
}

impl Chart {
    pub const fn comparison(title: &'static str, sql: &'static str) -> Self {
        Self { title, style: Style::Comparison, sql }
    }

    pub const fn trend(title: &'static str, sql: &'static str) -> Self {
        Self { title, style: Style::Trend, sql }
    }

    /// None if there is nothing to compare.
    pub async fn draw(&self, context: &SessionContext) -> Result<Option<Drawn>> {
        let mut points = Vec::new();
        for batch in context.sql(self.sql).await.map_err(failed)?.collect().await.map_err(failed)? {
            points.extend(texts(&batch)?.into_iter().filter_map(|row| {
                let [label, series, value] = row.try_into().ok()?;
                Some(Point { label: label?, series: series?, value: value? })
            }));
        }
        let has_two = points.iter().any(|point| point.label != points[0].label);
        let has_figures =
            points.iter().any(|point| point.value.contains(|digit| ('1'..='9').contains(&digit)));
        Ok((has_two && has_figures).then_some(Drawn {
            title: self.title,
            style: self.style,
            points,
        }))
    }
}
