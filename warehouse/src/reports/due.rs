//! When the state and federal reports are due.

use super::quarter::FiscalQuarter;
use almoner_core::calendar::Calendar;
use almoner_core::prelude::*;

use super::state_file::PERIOD;
use super::{Argument, REPORTS};
use crate::policy::{FNS_583_DUE_DAYS, STAT_47_DUE_WORKING_DAYS};

const LONGEST_RANGE: i64 = 731;
/// No report is due more than this many months after its period starts.
const LONGEST_WAIT: i32 = 12;
/// Quarters that ended earlier than this before the range need no holidays looked up.
const QUARTER_LOOKBACK_DAYS: i64 = 90;
const CF_18_DUE_DAY: i64 = 20;

/// One period of a report that must be handed in.
#[derive(Clone, Debug, SimpleObject)]
pub struct DueReport {
    /// The report's key.
    pub report: &'static str,
    /// What to tell it.
    pub parameters: Vec<Argument>,
    /// The day that it is due.
    pub due_on: Date,
    /// Whether the rule for that day has been checked against its source.
    pub is_verified: bool,
    /// For Cal-OAR, the day to run it: the due date, or the next working day.
    pub run_on: Option<Date>,
    /// For Cal-OAR, what its workbook is called.
    pub file_name: Option<String>,
}

/// In order of due date.
pub fn due(policy: &Policy, days: Days) -> Result<Vec<DueReport>> {
    if !(1..=LONGEST_RANGE).contains(&days.count()) {
        let message = format!("give a day from {} to two years after it", days.first);
        return Err(refuse(ErrorCode::InvalidInput, "to", message));
    }
    let told = |name: &str, value: String| vec![Argument { name: name.into(), value }];
    let (start, mut due) = (days.first.month(), Vec::new());
    for month in (-LONGEST_WAIT..=days.last.month().since(start)).map(|offset| start.plus(offset)) {
        for (report, file) in
            REPORTS.iter().filter_map(|report| Some((report.key, report.state_file?)))
        {
            let due_on = file.due_on(month);
            if file.period_of(month) == month && days.contains(due_on) {
                due.push(DueReport {
                    report,
                    parameters: told(PERIOD, month.to_string()),
                    due_on,
                    is_verified: true,
                    run_on: Some(Calendar::State.on_or_after(policy, due_on)?),
                    file_name: Some(format!("{}.xlsx", file.name(month, policy, due_on)?)),
                });
            }
        }

        let twentieth = month.first_day().plus_days(CF_18_DUE_DAY - 1);
        if days.contains(twentieth) {
            due.push(DueReport {
                report: "cf_18",
                parameters: told("month", month.to_string()),
                due_on: twentieth,
                is_verified: true,
                run_on: None,
                file_name: None,
            });
        }
        let end = month.last_day();
        if month.number().is_multiple_of(3)
            && end < days.last
            && end.plus_days(QUARTER_LOOKBACK_DAYS) >= days.first
        {
            let (state, federal) =
                (policy.get(&STAT_47_DUE_WORKING_DAYS, end)?, policy.get(&FNS_583_DUE_DAYS, end)?);
            let deadlines = [
                ("stat_47", Calendar::State.days_after(policy, end, state.value)?, state.row),
                ("fns_583", end.plus_days(federal.value.into()), federal.row),
            ];
            for (report, due_on, row) in
                deadlines.into_iter().filter(|(_, day, _)| days.contains(*day))
            {
                due.push(DueReport {
                    report,
                    parameters: told("quarter", FiscalQuarter::of(month).to_string()),
                    due_on,
                    is_verified: row.verified,
                    run_on: None,
                    file_name: None,
                });
            }
        }
    }
    due.sort_by_key(|due| (due.due_on, due.report));
    Ok(due)
}

/// Whether [`due`] ever lists it.
pub fn has_due_dates(report: &super::Report) -> bool {
    report.is_state_file() || ["cf_18", "stat_47", "fns_583"].contains(&report.key)
}
