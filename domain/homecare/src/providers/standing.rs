use std::collections::HashMap;

use almoner_core::db::group_by;
use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;

use super::{ProviderId, ProviderStatus, ProviderTerms};
use crate::assignments::{Assignment, assignment};

code_enum! {
    /// Where a provider stands, over every county.
    pub enum ProviderStanding {
        /// Their first day is yet to come.
        Pending,
        /// They can be paid.
        Eligible,
        /// They are excluded or suspended.
        Ineligible,
        /// Their last assignment has ended. A new one makes them eligible again.
        Inactive,
    }
}

/// For providers whom the caller can already see.
pub async fn standings(
    db: &Connection,
    providers: &[ProviderId],
    day: Date,
) -> Result<HashMap<ProviderId, ProviderStanding>> {
    let terms = Timelines::<ProviderTerms>::load(db, providers).await?;
    let assignments =
        db.matching(unscoped::<Assignment>(), assignment::Column::ProviderId, providers).await?;
    let assignments = group_by(assignments, |it| it.provider_id);
    let standing = |id: &ProviderId| match terms.on(*id, day).map(|terms| terms.status) {
        None => ProviderStanding::Pending,
        Some(ProviderStatus::Ineligible) => ProviderStanding::Ineligible,
        Some(_)
            if assignments.get(id).is_some_and(|all| all.iter().all(|it| it.days().last < day)) =>
        {
            ProviderStanding::Inactive
        }
        Some(_) => ProviderStanding::Eligible,
    };
    Ok(providers.iter().map(|id| (*id, standing(id))).collect())
}
