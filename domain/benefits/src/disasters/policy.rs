use almoner_core::prelude::*;

use crate::calfresh::BySize;

almoner_core::policy_tables! {
    /// Disaster CalFresh's income limits by size, keyed DGIL and DSED.
    DISASTER_INCOME_LIMIT: BySize = "disaster_income_limit";
    /// The disaster expenses from which a household has the DSED limit.
    DISASTER_LEAST_EXPENSES: Cents = "disaster_least_expenses";
}
