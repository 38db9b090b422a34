use super::policy::*;
use super::{DischargeReason, Investigation, RecoveryCause};
use crate::issuances::IssuanceKind;
use crate::prelude::*;

/// What decides whether a pending account is discharged.
pub struct Claim {
    pub cause: RecoveryCause,
    pub original_balance: Cents,
    pub last_overissuance_on: Date,
    pub was_aided_at_discovery: bool,
    pub is_quality_control_finding: bool,
    pub investigation: Investigation,
}

/// What an allotment gives up to an active account (WIC 18927). Disaster benefits and a first month give up nothing.
pub fn reduction(
    policy: &Policy,
    month: Month,
    (kind, is_initial, allotment): (IssuanceKind, bool, Cents),
    (cause, balance): (RecoveryCause, Cents),
) -> Result<Cents> {
    if kind != IssuanceKind::Regular || is_initial {
        return Ok(Cents::ZERO);
    }
    let (key, day) = (cause.to_string(), month.first_day());
    let share = Cents(
        (policy.entry(&BENEFIT_REDUCTION_SHARE, &key, day)?.value.of(allotment.0) / Percent::WHOLE)
            as i64,
    )
    .down_to_dollar();
    Ok(share
        .max(policy.entry(&BENEFIT_REDUCTION_LEAST, &key, day)?.value)
        .min(allotment)
        .min(balance))
}

impl Claim {
    pub fn is_quiet(&self, policy: &Policy, today: Date) -> Result<bool> {
        Ok(today.days_since(self.last_overissuance_on)
            > policy.get(&DISCHARGE_QUIET_DAYS, today)?.value.into())
    }

    pub fn discharge(&self, policy: &Policy, today: Date) -> Result<Option<DischargeReason>> {
        let is_plain = !self.was_aided_at_discovery
            && !self.is_quality_control_finding
            && matches!(self.investigation, Investigation::None | Investigation::NoFraud);
        let grounds = [
            (DischargeReason::SmallAgencyError, self.cause == RecoveryCause::Ae),
            (DischargeReason::PolicyThreshold, self.cause != RecoveryCause::Ipv && is_plain),
        ];
        for (reason, applies) in grounds {
            let limit = policy.entry(&DISCHARGE_LIMIT, &reason.to_string(), today)?.value;
            if applies
                && (Cents(1)..=limit).contains(&self.original_balance)
                && self.is_quiet(policy, today)?
            {
                return Ok(Some(reason));
            }
        }
        Ok(None)
    }
}
