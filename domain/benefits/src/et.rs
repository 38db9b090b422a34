//! CalFresh Employment and Training (E&T): 7 CFR 273.7(e).

use almoner_core::prelude::*;

use crate::facts::{Work, WorkKind};
use crate::policy::{ET_COMPONENT, RUNS_ET};

code_enum! {
    /// A kind of E&T activity, as STAT 47 counts them.
    pub enum EtComponent {
        /// Job search.
        JobSearch,
        /// Job club.
        JobClub,
        /// Workfare.
        Workfare,
        /// Self-initiated workfare.
        SelfInitiatedWorkfare,
        /// Work experience or on-the-job training.
        WorkExperience,
        /// Vocational training.
        VocationalTraining,
        /// Education.
        Education,
        /// Job retention.
        JobRetention,
        /// Anything else.
        Other,
    }
}

/// By today's mapping, whenever the work was done. None if it is not E&T.
pub fn component(policy: &Policy, work: &Work, today: Date) -> Result<Option<EtComponent>> {
    let mapped = policy.find(&ET_COMPONENT, &work.class_key(), today)?;
    Ok(mapped.map(|row| row.value).or((work.kind == WorkKind::Cfet).then_some(EtComponent::Other)))
}

pub fn is_run_by(policy: &Policy, county_code: &str, month: Month) -> Result<bool> {
    match policy.find(&RUNS_ET, county_code, month.first_day())? {
        Some(row) => Ok(row.value),
        None => Ok(policy.get(&RUNS_ET, month.first_day())?.value),
    }
}
