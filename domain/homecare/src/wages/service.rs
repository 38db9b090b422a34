use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::organizations::{self, Organization, OrganizationKind};
use almoner_core::prelude::*;

use super::WageRate;

use crate::policy::MINIMUM_WAGE;

/// A wage above this is a slipped decimal point.
const HIGHEST_WAGE: Cents = Cents(50_000);

/// A county's wage from a date until its next rate.
#[derive(Clone, Debug, InputObject)]
pub struct SetWageRateInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The first day. Time that is already priced is priced again, and the difference is paid or owed.
    pub starts_on: Date,
    /// The default hourly wage.
    pub hourly_wage: Cents,
    /// The most that an assignment may pay. The default wage if left out.
    pub maximum_wage: Option<Cents>,
    /// The agreement or notice that set it.
    pub source: Option<String>,
    /// Whether it has been checked against that source.
    #[graphql(default = true)]
    pub verified: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn set(tx: &Tx, input: SetWageRateInput) -> Result<Saved<Organization>> {
    let scope = tx.may(Permission::SetWageRates)?;
    tx.lock::<Organization>(&[input.county_id]).await?;
    let county = organizations::in_scope(tx.db(), scope, input.county_id, "countyId").await?;
    let mut problems = Problems::default();
    let mut rates = Timelines::<WageRate>::load(tx.db(), &[county.id]).await?;
    let rate = rates.until_next(WageRate {
        id: Default::default(),
        county_id: county.id,
        hourly_wage: input.hourly_wage,
        maximum_wage: input.maximum_wage.unwrap_or(input.hourly_wage),
        source: problems
            .optional_text("source", input.source.as_deref())
            .unwrap_or_else(|| "Entered by the county".into()),
        verified: input.verified,
        starts_on: input.starts_on,
        ends_on: None,
        recorded_at: tx.now(),
        superseded_at: None,
    });
    if county.kind != OrganizationKind::County {
        problems.invalid("countyId", "wages are set for a county; name one");
    }
    // A county's history may begin before our table does.
    let minimum = tx
        .policy()
        .await?
        .find(&MINIMUM_WAGE, "", rate.starts_on)?
        .map_or(Cents(1), |minimum| minimum.value);
    if !(minimum..=HIGHEST_WAGE).contains(&rate.hourly_wage) {
        problems.add(
            ErrorCode::RateOutOfRange,
            "hourlyWage",
            format!("give a wage from the minimum, {minimum}, to {HIGHEST_WAGE}"),
        );
    } else if !(rate.hourly_wage..=HIGHEST_WAGE).contains(&rate.maximum_wage) {
        problems.add(
            ErrorCode::RateOutOfRange,
            "maximumWage",
            format!("give a maximum from the default wage to {HIGHEST_WAGE}"),
        );
    }
    problems.finish()?;
    if rates
        .on(county.id, rate.starts_on)
        .is_some_and(|current| current.hourly_wage != rate.hourly_wage)
    {
        super::Reprice::queue(tx, county.id, rate.days()).await?;
    }
    let outcome = rates.put(tx, "setWageRate", &county, rate);
    rates.save(tx).await?;
    Ok(Saved { record: county, outcome })
}

/// An assignment's own wage lies between its county's default and maximum.
pub(crate) fn check_own_wage(rates: &[WageRate], day: Date, wage: Cents) -> Result<()> {
    // An assignment brought from another system may be older than the rates that came with it.
    let Some(rate) = rates.iter().find(|rate| rate.days().last >= day) else {
        return Err(refuse(
            ErrorCode::NoWageRate,
            "hourlyWage",
            "the county has no wage rate; load its wage rates first",
        ));
    };
    if (rate.hourly_wage..=rate.maximum_wage).contains(&wage) {
        return Ok(());
    }
    let message = format!(
        "give a wage from the county's default, {}, to its maximum, {}",
        rate.hourly_wage, rate.maximum_wage
    );
    Err(refuse(ErrorCode::RateOutOfRange, "hourlyWage", message))
}
