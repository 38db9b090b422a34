//! The parameters that say which period a report is for, and their values on a scheduled day.

use almoner_core::prelude::{Days, Month};
use almoner_homecare::period::PayPeriod;

use super::quarter::FiscalQuarter;
use super::{Argument, Parameter, ParameterType, Report};

impl Parameter {
    /// Whether a schedule works it out.
    pub fn is_period(&self) -> bool {
        use ParameterType::{Date, FiscalQuarter, Month, PayPeriod};
        self.is_required
            && (matches!(self.kind, Date | Month | PayPeriod | FiscalQuarter)
                || matches!(self.name, "year" | "month"))
    }
}

impl Report {
    /// Whether it is for one day, and not a range.
    pub(crate) fn is_of_one_day(&self) -> bool {
        self.parameters.iter().filter(|it| it.is_period() && it.kind == ParameterType::Date).count()
            == 1
    }
}

/// Adds each period that was not given. Dates are those of `days`. A month, quarter or pay period
/// is the last that was over by their end.
pub(crate) fn with_period(report: &Report, given: &[Argument], days: Days) -> Vec<Argument> {
    let after = days.last.plus_days(1);
    let month = after.month().plus(-1);
    let value = |parameter: &Parameter| match (parameter.kind, parameter.name) {
        (ParameterType::Date, "from" | "begin") => days.first.to_string(),
        (ParameterType::Date, _) => days.last.to_string(),
        (ParameterType::Month, _) => report
            .state_file
            .map_or(after.month().plus(-parameter.months_back), |file| {
                file.period_of(after.month()).plus(-file.months)
            })
            .to_string(),
        (ParameterType::PayPeriod, _) => PayPeriod::of(after).previous().to_string(),
        (ParameterType::FiscalQuarter, _) => FiscalQuarter::of(after.month().plus(-3)).to_string(),
        (_, "month") => month_code(parameter, month),
        _ if report.parameters.iter().any(|other| other.name == "month") => {
            month.first_day().year().to_string()
        }
        _ => days.last.year().to_string(),
    };
    let lacking = report.parameters.iter().filter(|parameter| {
        parameter.is_period() && given.iter().all(|told| told.name != parameter.name)
    });
    lacking
        .map(|parameter| Argument::new(parameter.name, value(parameter)))
        .chain(given.iter().cloned())
        .collect()
}

fn month_code(parameter: &Parameter, month: Month) -> String {
    parameter.choices.get(month.number() as usize - 1).copied().unwrap_or_default().to_owned()
}
