//! The 36-month clock: 7 CFR 273.24(b), (d) and (e). California has one fixed period for everyone.

use almoner_core::prelude::*;

use super::status::Standing;
use super::{AbawdReason, AbawdStatus};
use crate::policy::{ABAWD_COUNTABLE_MONTHS, ABAWD_PERIOD_START};

const PERIOD_MONTHS: i32 = 36;
const CONSECUTIVE_MONTHS: i32 = 3;

code_enum! {
    /// How a month stands on the 36-month clock.
    pub enum TimeLimitStatus {
        /// The work requirement was met.
        Ww,
        /// It was not met. This is a countable month.
        Nn,
        /// Exempt.
        Ee,
        /// It was not met, with good cause.
        GoodCause,
        /// Given a discretionary exemption.
        Discretionary,
        /// Not on CalFresh.
        NotAided,
        /// On Transitional CalFresh.
        Tcf,
        /// The time limit was waived in the county.
        Waived,
        /// Aid began after the first of the month.
        Partial,
        /// The first of three consecutive months, given once after regaining eligibility.
        #[graphql(name = "C1")]
        C1,
        /// The second of them.
        #[graphql(name = "C2")]
        C2,
        /// The third of them.
        #[graphql(name = "C3")]
        C3,
        /// No months are left: the person is ineligible this month.
        TimedOut,
    }
}

/// What the clock is told of a month.
pub struct MonthFacts {
    pub month: Month,
    pub standing: Standing,
    pub is_waived: bool,
    pub is_met: bool,
    pub entered: Option<TimeLimitStatus>,
    pub regain_recorded: bool,
}

/// The first and last months of the period that a month is in.
pub fn period(policy: &Policy, month: Month, why: &mut Explanation) -> Result<(Month, Month)> {
    let start = why.rule(policy.get(&ABAWD_PERIOD_START, month.first_day())?);
    let first = month.plus(-month.since(start).rem_euclid(PERIOD_MONTHS));
    Ok((first, first.plus(PERIOD_MONTHS - 1)))
}

/// One person's clock. It is shown every month, in order.
#[derive(Clone, Debug, Default)]
pub struct Clock {
    period: Option<Month>,
    is_open: bool,
    allowed: i32,
    countable: i32,
    has_regained: bool,
    consecutive_from: Option<Month>,
}

impl Clock {
    pub fn countable_months(&self) -> i32 {
        self.countable
    }

    pub fn has_used_consecutive_months(&self) -> bool {
        self.consecutive_from.is_some()
    }

    /// The months after this one for which aid can go on without work.
    pub fn months_left(&self, month: Month) -> i32 {
        match self.consecutive_from {
            Some(from) => (CONSECUTIVE_MONTHS - 1 - month.since(from)).max(0),
            None if self.has_regained => CONSECUTIVE_MONTHS,
            None => (self.allowed - self.countable).max(0),
        }
    }

    /// Starts afresh if the month is in a new period.
    pub fn turn_to(&mut self, policy: &Policy, month: Month, why: &mut Explanation) -> Result<()> {
        let period = Some(period(policy, month, why)?.0);
        if self.period != period {
            *self = Self { period, ..Self::default() };
        }
        self.allowed = why.rule(policy.get(&ABAWD_COUNTABLE_MONTHS, month.first_day())?);
        Ok(())
    }

    /// None until the period's first ABAWD month or entry.
    pub fn advance(
        &mut self,
        policy: &Policy,
        facts: &MonthFacts,
        why: &mut Explanation,
    ) -> Result<Option<TimeLimitStatus>> {
        use TimeLimitStatus::*;
        self.turn_to(policy, facts.month, why)?;
        self.is_open |= facts.standing.0 == AbawdStatus::Ab || facts.entered.is_some();
        if !self.is_open {
            return Ok(None);
        }
        let is_spent = why.given("Countable months already used", self.countable) >= self.allowed;
        self.has_regained |= is_spent && facts.regain_recorded;
        let (status, because) = self.judge(facts, is_spent);
        why.step(format!("{status}: {because}."));
        match status {
            Nn => self.countable += 1,
            Ww => self.has_regained |= is_spent,
            TimedOut => self.has_regained = false,
            // A history from elsewhere may begin partway through the three.
            C1 | C2 | C3 => {
                let before = [C1, C2, C3].iter().take_while(|earlier| **earlier != status).count();
                self.consecutive_from.get_or_insert(facts.month.plus(-(before as i32)));
                self.has_regained = false;
            }
            Ee | GoodCause | Discretionary | NotAided | Tcf | Waived | Partial => {}
        }
        Ok(Some(status))
    }

    fn judge(&self, facts: &MonthFacts, is_spent: bool) -> (TimeLimitStatus, &'static str) {
        use TimeLimitStatus::*;
        if let Some(entered) = facts.entered {
            return (entered, "as entered");
        }
        let consecutive = self.consecutive_from.map(|from| facts.month.since(from));
        match facts.standing {
            (AbawdStatus::Na, Some(AbawdReason::Tcf)) => (Tcf, "on Transitional CalFresh"),
            (AbawdStatus::Na, _) => (NotAided, "not aided"),
            (AbawdStatus::Ea, _) => (Ee, "exempt"),
            _ if facts.is_waived => (Waived, "the time limit is waived"),
            _ if consecutive == Some(1) => (C2, "the second consecutive month"),
            _ if consecutive == Some(2) => (C3, "the third consecutive month"),
            (_, Some(AbawdReason::PartialMonth)) if !is_spent || self.has_regained => {
                (Partial, "a partial month does not count")
            }
            (_, Some(AbawdReason::PartialMonth)) => {
                (TimedOut, "no countable month is left, and eligibility has not been regained")
            }
            _ if facts.is_met => (Ww, "the work requirement is met"),
            _ if !is_spent => (Nn, "the work requirement is not met, so the month counts"),
            _ if consecutive.is_some() => {
                (TimedOut, "failed the work rules after regaining eligibility")
            }
            _ if self.has_regained => {
                (C1, "not met after regaining eligibility, so three consecutive months begin")
            }
            _ => (TimedOut, "the work requirement is not met, and no countable month is left"),
        }
    }
}
