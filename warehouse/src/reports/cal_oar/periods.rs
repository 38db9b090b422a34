//! The table `periods`, which has a row for each file that a run needs.

use std::sync::Arc;

use almoner_core::prelude::*;
use datafusion::arrow::array::{ArrayRef, BooleanArray, Date32Array, RecordBatch, StringArray};

use crate::output::us_date;
use crate::reports::Report;
use crate::reports::parameters::Bound;
use crate::reports::state_file::{PERIOD, StateFile};
use crate::tables::epoch_days;

pub(super) const MONTH: &str = "month";
pub(super) const CUTOFF: &str = "cutoff";

struct Period {
    file: &'static StateFile,
    days: Days,
    cutoff: Date,
}

pub(super) fn refine(report: &Report, bound: &mut Bound) -> Result<()> {
    let invalid = |message| Err(refuse(ErrorCode::InvalidInput, "parameters", message));
    let day = |name| bound.days.get(name).copied();
    let month = day(PERIOD).or(day(MONTH)).ok_or_else(|| Error::fault("no period"))?.month();
    if let Some(file) = report.state_file.filter(|file| file.period_of(month) != month) {
        let (stem, months, first) = (file.stem, file.months, file.period_of(month));
        return invalid(format!(
            "period cannot be {month}; {stem} covers {months} months, so give the first, {first}"
        ));
    }
    if let Some(cutoff) = day(CUTOFF).filter(|cutoff| cutoff.month() < month) {
        return invalid(format!(
            "cutoff cannot be {cutoff}, which is before {month}; give a later day"
        ));
    }

    let files = super::REPORTS
        .iter()
        .filter(|other| report.state_file.is_none() || other.key == report.key);
    let period = |file: &'static StateFile| {
        let first = file.period_of(month);
        // What happens after the snapshot is not known, so an exit cannot yet be told from a break.
        let cutoff = day(CUTOFF).unwrap_or(file.due_on(first)).min(bound.as_of);
        Period { file, days: file.days(first), cutoff }
    };
    let periods: Vec<_> = files.filter_map(|report| report.state_file).map(period).collect();
    if let [Period { file, days, cutoff }] = periods[..] {
        bound.notes.push(format!(
            "Covers {} to {}, and is due on {}. Cutoff: events after {} are ignored.",
            us_date(days.first),
            us_date(days.last),
            us_date(file.due_on(month)),
            us_date(cutoff)
        ));
    }

    let dates = |date: fn(&Period) -> Date| -> ArrayRef {
        Arc::new(Date32Array::from_iter_values(
            periods.iter().map(|period| epoch_days(date(period))),
        ))
    };
    let is_over = periods.iter().map(|period| Some(period.days.last <= period.cutoff));
    let columns: [(_, ArrayRef); 5] = [
        (
            "file",
            Arc::new(StringArray::from_iter_values(periods.iter().map(|period| period.file.stem))),
        ),
        ("period_start", dates(|period| period.days.first)),
        ("period_end", dates(|period| period.days.last)),
        ("cutoff_date", dates(|period| period.cutoff)),
        ("is_over", Arc::new(BooleanArray::from_iter(is_over))),
    ];
    bound.tables.push(("periods", RecordBatch::try_from_iter(columns).map_err(Error::fault)?));
    Ok(())
}
