use almoner_casework::policy::NOTICE_DAYS;
use almoner_core::prelude::*;

use crate::case_management::policy::{AGE, HEARING_DAYS, REASSESSMENT_MONTHS, RETROACTIVE_MONTHS};

/// The same day of a later month, or that month's last.
fn months_after(day: Date, months: i32) -> Date {
    let month = day.month().plus(months);
    month.first_day().plus_days(i64::from(day.day()) - 1).min(month.last_day())
}

/// The day on which someone reaches one of the ages in `ihss_age`.
pub fn comes_of_age(policy: &Policy, (age, as_of): (&str, Date), born_on: Date) -> Result<Date> {
    Ok(months_after(born_on, 12 * i32::from(policy.entry(&AGE, age, as_of)?.value)))
}

pub fn earliest_eligibility(policy: &Policy, applied_on: Date) -> Result<Date> {
    Ok(applied_on
        .month()
        .plus(-i32::from(policy.get(&RETROACTIVE_MONTHS, applied_on)?.value))
        .first_day())
}

/// The first day on which a cut, a higher share of cost or a termination can take effect.
pub fn earliest_adverse(policy: &Policy, noticed_on: Date) -> Result<Date> {
    Ok(noticed_on.plus_days(policy.entry(&NOTICE_DAYS, "IHSS", noticed_on)?.value.into()))
}

pub fn last_hearing_request(policy: &Policy, noticed_on: Date) -> Result<Date> {
    Ok(noticed_on.plus_days(policy.entry(&HEARING_DAYS, "REQUEST", noticed_on)?.value.into()))
}

pub fn hearing_due(policy: &Policy, requested_on: Date) -> Result<Date> {
    Ok(requested_on.plus_days(policy.entry(&HEARING_DAYS, "DECIDE", requested_on)?.value.into()))
}

pub fn reassessment_due(policy: &Policy, visited_on: Date) -> Result<Date> {
    Ok(months_after(visited_on, policy.get(&REASSESSMENT_MONTHS, visited_on)?.value.into()))
}
