//! One service's time: shared out, set beside its guideline, and less other help.

use std::str::FromStr;

use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use super::{Needs, Rooms, Service, ServiceLine};
use crate::case_management::policy::{AGE, CEILING, GUIDELINE, SERVICE_FUNCTION};

const WEEK: Minutes = Minutes(7 * 24 * 60);

/// The usual time for a service. Both ends are inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "TaskGuideline")]
pub struct Guideline {
    /// The least.
    pub low_minutes: Minutes,
    /// The most.
    pub high_minutes: Minutes,
}

impl FromStr for Guideline {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let advice = "write the least time and then the most, like 3:30-7:00";
        let (low, high) = text.split_once('-').ok_or(advice)?;
        let (low_minutes, high_minutes) = (low.parse()?, high.parse()?);
        if low_minutes <= high_minutes {
            Ok(Self { low_minutes, high_minutes })
        } else {
            Err(advice.into())
        }
    }
}

/// What one service comes to, for a week, a month or one time as the service goes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "ServiceHours")]
pub struct LineHours {
    /// The service.
    pub service: Service,
    /// The need of everyone who shares it.
    pub need_minutes: Minutes,
    /// The recipient's part of that.
    pub individual_minutes: Minutes,
    /// What is left after other help and refusals.
    pub authorized_minutes: Minutes,
    /// The usual time, if there is one.
    pub guideline: Option<Guideline>,
    /// Whether the need is outside it, and so needs a justification.
    pub is_exception: bool,
}

/// The recipient's own rooms count whole, and their part of the common ones.
pub fn domestic_share(need: Minutes, rooms: Rooms, sharers: i32) -> Minutes {
    let [all, sole, common, sharers] =
        [rooms.all, rooms.sole, rooms.common, sharers].map(i128::from);
    Minutes(round_half_up(i128::from(need.0) * (sole * sharers + common), (all * sharers).max(1)))
}

pub(super) fn line_hours(
    policy: &Policy,
    day: Date,
    needs: &Needs,
    line: &ServiceLine,
    why: &mut Explanation,
) -> Result<LineHours> {
    let (service, sharers) = (line.service, sharers(policy, day, needs, line, why)?);
    let need = match service {
        Service::ProtectiveSupervision => WEEK,
        _ => Minutes(line.need_minutes.0 * i64::from(line.days_per_week.unwrap_or(1))),
    };
    let individual = match (service, needs.home.rooms) {
        (Service::Domestic, Some(rooms)) => domestic_share(need, rooms, sharers),
        _ => Minutes(round_half_up(need.0.into(), sharers.max(1).into())),
    };
    let (guideline, compared) = match ceiling(policy, day, needs, service, why)? {
        Some(high_minutes) => (Some(Guideline { low_minutes: Minutes::ZERO, high_minutes }), need),
        None => (range(policy, day, needs, service, why)?, individual),
    };
    let other_help = line.alternative_minutes + line.voluntary_minutes + line.refused_minutes;
    let (individual_minutes, authorized_minutes) = if service == Service::Paramedical
        && needs.paramedical_order.is_none()
    {
        why.step(format!("{service}: {need} waits for a licensed professional's order"));
        (Minutes::ZERO, Minutes::ZERO)
    } else if needs.restaurant_allowance && service.is_replaced_by_restaurant() {
        why.step(format!("{service}: the restaurant allowance takes the place of {individual}"));
        (individual, Minutes::ZERO)
    } else {
        let left = individual.above(other_help);
        why.step(format!("{service}: {need} for {sharers} is {individual}; less {other_help} of other help or refusal, {left}"));
        (individual, left)
    };
    let is_exception = guideline
        .is_some_and(|usual| !(usual.low_minutes..=usual.high_minutes).contains(&compared));
    Ok(LineHours {
        service,
        need_minutes: need,
        individual_minutes,
        authorized_minutes,
        guideline,
        is_exception,
    })
}

fn sharers(
    policy: &Policy,
    day: Date,
    needs: &Needs,
    line: &ServiceLine,
    why: &mut Explanation,
) -> Result<i32> {
    let sharing: Vec<_> =
        needs.home.housemates.iter().filter(|it| it.shares(line.service)).collect();
    if line.shared_by.is_some() || sharing.is_empty() {
        return Ok(line.shared_by.unwrap_or(1));
    }
    let age = u32::from(why.rule(policy.entry(&AGE, "SHARER", day)?));
    Ok(1 + sharing.iter().filter(|it| day.age_since(it.birth_date) >= age).count() as i32)
}

fn ceiling(
    policy: &Policy,
    day: Date,
    needs: &Needs,
    service: Service,
    why: &mut Explanation,
) -> Result<Option<Minutes>> {
    let is_taken_out = service == Service::Laundry && needs.home.is_laundry_off_site;
    let key = if is_taken_out { "LAUNDRY_OFF_SITE".to_owned() } else { service.to_string() };
    Ok(policy.find(&CEILING, &key, day)?.map(|row| why.rule(row)))
}

fn range(
    policy: &Policy,
    day: Date,
    needs: &Needs,
    service: Service,
    why: &mut Explanation,
) -> Result<Option<Guideline>> {
    let rank = policy
        .find(&SERVICE_FUNCTION, &service.to_string(), day)?
        .and_then(|function| needs.rank(function.value));
    let ranked = rank
        .map(|rank| policy.find(&GUIDELINE, &format!("{service}_{rank}"), day))
        .transpose()?
        .flatten();
    Ok(ranked.or(policy.find(&GUIDELINE, &service.to_string(), day)?).map(|row| why.rule(row)))
}
