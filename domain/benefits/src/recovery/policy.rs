use almoner_core::prelude::*;

almoner_core::policy_tables! {
    /// The share of an allotment that is kept back, keyed AE, IHE and IPV.
    BENEFIT_REDUCTION_SHARE: Percent = "benefit_reduction_share";
    /// The least that is kept back, keyed the same way.
    BENEFIT_REDUCTION_LEAST: Cents = "benefit_reduction_least";
    /// How many months before its discovery a claim can reach, unless it is for a violation.
    CLAIM_MONTHS: u8 = "claim_months";
    /// The largest claim that is discharged, keyed by the reason.
    DISCHARGE_LIMIT: Cents = "discharge_limit";
    /// Days with no new overissuance after which an account is discharged or noticed.
    DISCHARGE_QUIET_DAYS: u16 = "discharge_quiet_days";
}
