use almoner_core::prelude::*;

use super::BySize;

almoner_core::policy_tables! {
    /// The most that a household gets, by size, like 298 546 +218.
    CALFRESH_MAXIMUM_ALLOTMENT: BySize = "calfresh_maximum_allotment";
    /// The most that any household gets. A year with no row has no ceiling.
    CALFRESH_ALLOTMENT_CEILING: Cents = "calfresh_allotment_ceiling";
    /// The least that one or two people get.
    CALFRESH_MINIMUM_ALLOTMENT: Cents = "calfresh_minimum_allotment";
    /// The net income limit, by size.
    CALFRESH_NET_LIMIT: BySize = "calfresh_net_limit";
    /// The gross income limit of 130%, by size.
    CALFRESH_GROSS_LIMIT: BySize = "calfresh_gross_limit";
    /// The gross limit for modified categorical eligibility, as a multiple of the net limit.
    CALFRESH_CATEGORICAL_FACTOR: u8 = "calfresh_categorical_factor";
    /// The resource limit. The key is ELDERLY_OR_DISABLED, or empty.
    CALFRESH_RESOURCE_LIMIT: Cents = "calfresh_resource_limit";
    /// The standard deduction, by size.
    CALFRESH_STANDARD_DEDUCTION: BySize = "calfresh_standard_deduction";
    /// The deduction from earned income.
    CALFRESH_EARNED_DEDUCTION: Percent = "calfresh_earned_deduction";
    /// The THRESHOLD of medical costs, and the STANDARD deduction for costs above it.
    CALFRESH_MEDICAL: Cents = "calfresh_medical";
    /// The most shelter deduction for a household with nobody elderly or disabled.
    CALFRESH_SHELTER_CAP: Cents = "calfresh_shelter_cap";
    /// The shelter deduction for a homeless household.
    CALFRESH_HOMELESS_DEDUCTION: Cents = "calfresh_homeless_deduction";
    /// The utility allowances, keyed HEATING_COOLING, TWO_OTHER and PHONE_ONLY.
    CALFRESH_UTILITY_ALLOWANCE: Cents = "calfresh_utility_allowance";
    /// Whether every household that is certified from a day has the heating and cooling allowance.
    CALFRESH_DEEMED_UTILITIES: bool = "calfresh_deemed_utilities";
    /// The share of net income that a household is expected to spend on food.
    CALFRESH_EXPECTED_SHARE: Percent = "calfresh_expected_share";
    /// A prorated allotment under this is not issued.
    CALFRESH_SMALLEST_FIRST_MONTH: Cents = "calfresh_smallest_first_month";
    /// The age from which a member is elderly.
    CALFRESH_ELDERLY_AGE: u8 = "calfresh_elderly_age";
    /// Expedited service needs gross INCOME under one sum, and liquid RESOURCES of at most another.
    CALFRESH_EXPEDITED: Cents = "calfresh_expedited";
    /// Days to decide an application. The key is EXPEDITED, or empty.
    CALFRESH_DECISION_DAYS: u16 = "calfresh_decision_days";
    /// The usual length of a certification.
    CALFRESH_CERTIFICATION_MONTHS: u8 = "calfresh_certification_months";
    /// Payments in a month, in thousandths, keyed WEEKLY, BIWEEKLY and TWICE_MONTHLY.
    PAYMENTS_PER_MONTH: u16 = "payments_per_month";
}
