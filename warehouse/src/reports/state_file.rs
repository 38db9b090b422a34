//! The periods, names and due dates of the files that go to CDSS on a schedule.

use almoner_core::policy::FileNamePart;
use almoner_core::prelude::*;

use super::Argument;
use crate::policy::CAL_OAR_CONSORTIUM;

/// The parameter that gives a period's first month.
pub(super) const PERIOD: &str = "period";

pub(super) struct StateFile {
    pub stem: &'static str,
    /// The length of a period. A year's first starts in January.
    pub months: i32,
    /// The whole months between a period and its due date.
    pub lag: i32,
}

impl StateFile {
    /// The first month of the period that a month is in.
    pub fn period_of(&self, month: Month) -> Month {
        month.plus(-((month.number() as i32 - 1) % self.months))
    }

    pub fn first_month_of(&self, arguments: &[Argument]) -> Result<Month> {
        let period = arguments.iter().find(|argument| argument.name == PERIOD);
        period
            .ok_or_else(|| Error::fault("a state file has no period"))?
            .value
            .parse()
            .map_err(Error::fault)
    }

    pub fn days(&self, first: Month) -> Days {
        Days { first: first.first_day(), last: first.plus(self.months - 1).last_day() }
    }

    pub fn due_on(&self, first: Month) -> Date {
        first.plus(self.months + self.lag).first_day()
    }

    /// Like `CalOAR19C_CalSAWS_APR-JUN_2026`.
    pub fn name(&self, first: Month, policy: &Policy, today: Date) -> Result<String> {
        let FileNamePart(consortium) = policy.get(&CAL_OAR_CONSORTIUM, today)?.value;
        let Days { first, last } = self.days(first);
        let mut months =
            [first, last].map(|day| day.0.format("%b").to_string().to_uppercase()).to_vec();
        months.dedup();
        Ok(format!("{}_{consortium}_{}_{}", self.stem, months.join("-"), first.year()))
    }
}
