use std::collections::BTreeMap;

use almoner_core::prelude::*;
use almoner_payments::ledger::fiscal_year;

use crate::policy::{SICK_LEAVE_TIME, SICK_LEAVE_WAIT_DAYS};
use crate::providers::ProviderId;

pub use Model as SickLeaveAccount;

id!(SickLeaveAccountId, "SickLeaveAccount");

/// A provider's progress towards sick leave, and what they have used. Its key is the provider's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "sick_leave_accounts")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: SickLeaveAccountId,
    /// Paid service since they began, or came back after a year away.
    pub worked_minutes: Minutes,
    pub last_worked_on: Option<Date>,
    pub accrued_on: Option<Date>,
    pub usable_from: Option<Date>,
    /// By the year in which each July-to-June year starts.
    pub used: Document<BTreeMap<i32, Minutes>>,
}

record!(SickLeaveAccountId);

impl SickLeaveAccount {
    pub fn new(provider: ProviderId) -> Self {
        Self { id: SickLeaveAccountId(provider.0), ..Self::default() }
    }

    fn has_lapsed(&self, day: Date) -> bool {
        self.last_worked_on.is_some_and(|last| day > last && day.plus_days(-1).age_since(last) > 0)
    }

    /// Counts a day's paid service.
    pub fn work(&mut self, policy: &Policy, day: Date, minutes: Minutes) -> Result<()> {
        let Some(accrual) =
            policy.find(&SICK_LEAVE_TIME, "ACCRUAL", day)?.filter(|_| minutes.is_positive())
        else {
            return Ok(());
        };
        if self.has_lapsed(day) {
            (self.worked_minutes, self.accrued_on, self.usable_from) = (Minutes::ZERO, None, None);
        }
        self.worked_minutes += minutes;
        self.last_worked_on = self.last_worked_on.max(Some(day));
        if self.accrued_on.is_none() && self.worked_minutes >= accrual.value {
            let wait = policy.get(&SICK_LEAVE_WAIT_DAYS, day)?.value;
            (self.accrued_on, self.usable_from) = (Some(day), Some(day.plus_days(wait.into())));
        }
        if self.worked_minutes >= policy.entry(&SICK_LEAVE_TIME, "USABLE", day)?.value {
            self.usable_from = self.usable_from.min(Some(day)).max(self.accrued_on);
        }
        Ok(())
    }

    pub fn balance(&self, policy: &Policy, day: Date) -> Result<Minutes> {
        if self.accrued_on.is_none_or(|accrued| day < accrued) || self.has_lapsed(day) {
            return Ok(Minutes::ZERO);
        }
        let grant =
            policy.find(&SICK_LEAVE_TIME, "GRANT", day)?.map_or(Minutes::ZERO, |grant| grant.value);
        Ok(grant.above(self.used.get(&fiscal_year(day)).copied().unwrap_or_default()))
    }

    /// Spends a day's claim, cut to the balance, and gives what is paid.
    pub fn claim(&mut self, policy: &Policy, day: Date, minutes: Minutes) -> Result<Minutes> {
        let not_yet = |message: String| Err(refuse(ErrorCode::SickNotEligible, "date", message));
        let (balance, time) = (self.balance(policy, day)?, |key| {
            policy.entry(&SICK_LEAVE_TIME, key, day).map(|it| it.value)
        });
        match self.usable_from.filter(|_| !self.has_lapsed(day)) {
            None => {
                return not_yet(format!(
                    "sick leave is earned after {} hours of paid service",
                    time("ACCRUAL")?
                ));
            }
            Some(first) if day < first => {
                return not_yet(format!("sick leave can be used from {first}"));
            }
            _ if !balance.is_positive() => {
                return not_yet("this year's sick leave is used up; it renews on July 1".into());
            }
            _ => {}
        }
        let (least, step) = (time("LEAST")?, time("STEP")?);
        if minutes < least || minutes.0 % step.0.max(1) != 0 {
            return Err(refuse(
                ErrorCode::SickIncrement,
                "minutes",
                format!("claim at least {least}, in steps of {step}"),
            ));
        }
        self.spend(day, minutes.min(balance));
        Ok(minutes.min(balance))
    }

    pub(crate) fn spend(&mut self, day: Date, minutes: Minutes) {
        *self.used.entry(fiscal_year(day)).or_default() += minutes;
    }
}
