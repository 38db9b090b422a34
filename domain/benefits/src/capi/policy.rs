use almoner_core::prelude::*;

almoner_core::policy_tables! {
    /// The payment standard for independent living. The key is ONE or COUPLE and how many are
    /// blind, like COUPLE 1.
    CAPI_STANDARD: Cents = "capi_standard";
    /// The resource limit, keyed ONE and COUPLE.
    CAPI_RESOURCE_LIMIT: Cents = "capi_resource_limit";
    /// The GENERAL and EARNED income exclusions.
    CAPI_EXCLUSION: Cents = "capi_exclusion";
    /// Whether the general exclusion applies to income that is based on need.
    CAPI_EXCLUDES_NEED_BASED: bool = "capi_excludes_need_based";
    /// The age from which someone qualifies as aged.
    CAPI_AGE: u8 = "capi_age";
    /// How many months before the payment month its income is taken from.
    CAPI_LOOK_BACK_MONTHS: u8 = "capi_look_back_months";
}
