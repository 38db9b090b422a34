use crate::prelude::*;

code_enum! {
    /// How a due date follows from the day on which a task is made.
    pub enum DueRuleKind {
        /// As the automated action itself has it.
        Default,
        /// So many days later, even on a weekend.
        CalendarDays,
        /// So many of the county's business days later.
        BusinessDays,
        /// The last day of the month.
        EndOfMonth,
        /// The last day of the next month.
        EndOfNextMonth,
    }
}

/// When a task is due.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "DueRuleInput")]
pub struct DueRule {
    /// The rule.
    pub rule: DueRuleKind,
    /// From 0 to 999, for the rules that count days.
    pub days: Option<i32>,
}

pub(super) fn days_in_range(field: &str, days: Option<i32>) -> Result<u16> {
    let days = days.and_then(|days| u16::try_from(days).ok()).filter(|days| *days <= 999);
    days.ok_or_else(|| {
        refuse(ErrorCode::DaysOutOfRange, field, "give a whole number of days from 0 to 999")
    })
}

impl DueRule {
    pub(crate) const DEFAULT: Self = Self { rule: DueRuleKind::Default, days: None };

    pub(crate) fn check(&self) -> Result<u16> {
        match self.rule {
            DueRuleKind::CalendarDays | DueRuleKind::BusinessDays => {
                days_in_range("due.days", self.days)
            }
            _ if self.days.is_some() => Err(refuse(
                ErrorCode::InvalidInput,
                "due.days",
                "this rule counts no days; leave it out",
            )),
            _ => Ok(0),
        }
    }

    /// For a task made today. None for the default.
    pub(crate) fn date(&self, county: &County) -> Result<Option<Date>> {
        let (today, days) = (county.today, self.check()?);
        Ok(match self.rule {
            DueRuleKind::Default => None,
            DueRuleKind::CalendarDays => Some(today.plus_days(days.into())),
            DueRuleKind::BusinessDays => Some(county.business_days_after(today, days)?),
            DueRuleKind::EndOfMonth => Some(today.month().last_day()),
            DueRuleKind::EndOfNextMonth => Some(today.month().plus(1).last_day()),
        })
    }
}
