//! From a determination to an issuance for each month that it is in force.

use almoner_registry::cases::program_person::FoodFunding;

use super::policy::{AID_CODE, FEDERAL_PROGRAMS};
use super::{Immediacy, Issuance, IssuanceKind, store};
use crate::determinations::{self, Determination, HouseholdFile};
use crate::prelude::*;
use crate::programs::BenefitProgram;

/// The last month that can be issued today.
pub(crate) fn horizon(county: &County) -> Result<Month> {
    let month = county.today.month();
    Ok(if county.today >= county.last_business_day(month)? { month.plus(1) } else { month })
}

/// Its own month gets what it authorizes, and a later one its ongoing amount.
pub(crate) async fn authorize(
    tx: &Tx,
    file: &HouseholdFile,
    it: &Determination,
    month: Month,
) -> Result<()> {
    let (is_own, policy, day) = (it.month == month, &file.county.policy, month.first_day());
    let amount = if is_own { it.authorized } else { it.decision.ongoing_amount };
    if !amount.is_positive() {
        return Ok(());
    }
    let (listed, is_federal) =
        (file.listed(month), policy.get(&FEDERAL_PROGRAMS, day)?.value.0.contains(&it.program));
    let is_state_funded = |id| {
        listed
            .iter()
            .any(|member| member.person_id == id && member.funding == Some(FoodFunding::Cfap))
    };
    let new = Issuance {
        determination_id: Some(it.id),
        disaster_id: it.disaster_id,
        once_key: Some(format!("{} {month}", it.id.reference())),
        immediacy: if is_own { it.immediacy } else { Immediacy::Routine },
        aid_code: policy.find(&AID_CODE, &it.program.to_string(), day)?.map(|code| code.value),
        persons: it.decision.members().count() as i32,
        federal_persons: it
            .decision
            .members()
            .filter(|id| is_federal && !is_state_funded(*id))
            .count() as i32,
        ..Issuance::new(tx, &file.case, (it.program, it.kind), month, amount)
    };
    store(tx, (&file.county, &file.case), new).await.map(drop)
}

/// Catches up to the last month that can be issued. One month past a certification is authorized, and waits for a new one.
pub(crate) async fn authorize_months(tx: &Tx, file: &HouseholdFile) -> Result<()> {
    let (before, horizon) = (&file.program, horizon(&file.county)?);
    let Some(mut through) = before.authorized_through.filter(|_| before.program != Program::Dcf)
    else {
        return Ok(());
    };
    while through < before.certified_through.map_or(horizon, |last| last.plus(1).min(horizon)) {
        let month = through.plus(1);
        let in_force = file.in_force(month);
        match file.status(month) {
            Some(AidStatus::Active) if in_force.is_none() => break,
            Some(AidStatus::Pending) => break,
            _ => {}
        }
        let is_owed = file.status(month) == Some(AidStatus::Active)
            && file.issued(month, IssuanceKind::Regular).next().is_none();
        if let Some(it) = in_force.filter(|it| is_owed && it.month < month) {
            authorize(tx, file, it, month).await?;
            determinations::record_allotment(tx, file, month, it.computed.ongoing_amount).await?;
        }
        through = month;
    }
    tx.change(
        "authorizeBenefits",
        before,
        BenefitProgram { authorized_through: Some(through), ..before.clone() },
    )
    .await
    .map(drop)
}
