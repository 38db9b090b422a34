use almoner_core::policy::List;
use almoner_core::values::{Cents, Hours, Month, Percent};

use crate::abawd::HourClass;
use crate::et::EtComponent;
use crate::facts::{ActivityGroup, ConditionKind};

almoner_core::policy_tables! {
    /// The first month for which ABAWD status is determined. It should start a 36-month period.
    ABAWD_FIRST_MONTH: Month = "abawd_first_month";
    /// The age at which the time limit stops applying.
    ABAWD_EXEMPT_AGE: u32 = "abawd_exempt_age";
    /// A child under this age exempts an adult from the time limit.
    ABAWD_CHILD_AGE: u32 = "abawd_child_age";
    /// Whether only an adult who is responsible for that child is exempt.
    ABAWD_CHILD_NEEDS_RESPONSIBILITY: bool = "abawd_child_needs_responsibility";
    /// Whether being exempt from work registration by age alone exempts from the time limit.
    ABAWD_AGE_60_EXEMPTS: bool = "abawd_age_60_exempts";
    /// The conditions that exempt from the time limit, in order of precedence.
    ABAWD_EXEMPT_CONDITIONS: List<ConditionKind> = "abawd_exempt_conditions";
    /// Whether the time limit is waived. The key is a county's code, or empty for the whole state.
    ABAWD_WAIVER: bool = "abawd_waiver";
    /// A month in which a 36-month period began. The periods repeat from it.
    ABAWD_PERIOD_START: Month = "abawd_period_start";
    /// How many countable months a period allows.
    ABAWD_COUNTABLE_MONTHS: i32 = "abawd_countable_months";
    /// The hours a month that meet the work requirement.
    ABAWD_REQUIRED_HOURS: Hours = "abawd_required_hours";
    /// Job search and job club count up to this share of the hours in other activities.
    ABAWD_LIMITED_SHARE: Percent = "abawd_limited_share";
    /// How hours count. The key is the kind of work and its type, like `CFET 69`.
    ABAWD_HOUR_CLASS: HourClass = "abawd_hour_class";
    /// The E&T component of an activity, keyed like `CFET 69`. A CFET type with no row is OTHER.
    ET_COMPONENT: EtComponent = "et_component";
    /// Whether a county runs E&T. The key is its code, or empty for counties with no row.
    RUNS_ET: bool = "runs_et";
    /// The group of a Welfare-to-Work activity. The key is its service type.
    WTW_ACTIVITY_GROUP: ActivityGroup = "wtw_activity_group";
    /// The categories of employment. The key is the code and the value its label.
    EMPLOYMENT_CATEGORY: String = "employment_category";
    /// The standard deduction from self-employment income.
    SELF_EMPLOYMENT_DEDUCTION: Percent = "self_employment_deduction";
    /// California's hourly minimum wage.
    STATE_MINIMUM_WAGE: Cents = "state_minimum_wage";
}
