use almoner_core::prelude::*;

use crate::policy::{COUNTY_SHARE, FEDERAL_SHARE};

/// Who bears a cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Funding {
    pub federal: Cents,
    pub county: Cents,
    pub state: Cents,
}

impl Funding {
    /// The state takes the odd cents, so that the shares sum to the cost.
    pub fn split(
        policy: &Policy,
        program: &str,
        day: Date,
        cost: Cents,
    ) -> Result<Explained<Self>> {
        let mut why = Explanation::default();
        why.given("cost", cost);
        let federal_share = why.rule(policy.entry(&FEDERAL_SHARE, program, day)?);
        let county_share = why.rule(policy.entry(&COUNTY_SHARE, program, day)?);
        let federal = cost.at(federal_share);
        let county = (cost - federal).at(county_share);
        let state = cost - federal - county;
        why.step(format!("Federal: {federal_share} of {cost} = {federal}"));
        why.step(format!("County: {county_share} of the remaining {} = {county}", cost - federal));
        Ok(why.concluding(format!("State: the rest, {state}"), Self { federal, county, state }))
    }
}
