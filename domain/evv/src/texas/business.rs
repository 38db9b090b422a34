//! The business (C) edits. Each runs only when the fields that it reads are good, and when the
//! date, agency, contract or member that it needs has been established.

use almoner_core::prelude::{Date, Minutes};
use chrono::{NaiveDateTime, TimeZone};
use chrono_tz::Tz;

use super::edits::Row;
use super::field::*;
use super::record::parse_date;
use super::{EditFailure, StateData, TexasRecord};
use crate::billing::{decimal_hours, rounded};
use crate::profiles::{Agency, Member, StateNumber, StateNumberKind, bill_code};
use crate::visits::reason_options;

/// What the aggregator has made of a visit ID so far.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum History {
    Unknown,
    Accepted,
    Cancelled,
    /// It belongs to a visit that the sender may not change.
    Taken,
    /// Its visit was captured here, and changes only by maintenance.
    Captured,
}

pub(super) fn check(row: &mut Row<'_>, history: History, state: &StateData<'_>) {
    let day = row.good(DATE).and_then(parse_date).map(Date).filter(|day| {
        let is_allowed = (state.first_date..=state.today).contains(day);
        row.test(
            is_allowed,
            (DATE, 'C', 1),
            format_args!("must be from {} to the day that it is sent", state.first_date),
        )
    });
    row.test(
        !(row.record.has(NPI) && row.record.has(API)),
        (API, 'C', 2),
        "must be blank when there is an NPI",
    );
    let agency = day.and_then(|day| agency(row, day, state));
    let contract = agency.zip(day).and_then(|(agency, day)| numbers(row, agency, day));
    if let Some((end, day)) = row.good(AGENCY_END).and_then(parse_date).zip(day) {
        row.test(end >= day.0, (AGENCY_END, 'C', 1), "is before the visit");
    }
    let member = row.good(MEDICAID_ID).and_then(|id| {
        let member = state.member(id);
        row.test(member.is_some(), (MEDICAID_ID, 'C', 1), "is not that of a member on record");
        member
    });
    if let Some((member, day)) = member.zip(day) {
        coverage(row, member, day, state);
        if let Some(contract) = contract {
            let is_authorized = state
                .on(member.id.person(), day)
                .any(|(given, _)| given.contract.as_ref() == Some(&contract.number));
            row.test(
                is_authorized,
                (CONTRACT, 'C', 2),
                "has no authorization for the member on the visit date",
            );
        }
    }
    state_service(row, contract, member.zip(day), state);
    units(row, state);
    actual_hours(row, member.and_then(|member| member.zone().ok()).unwrap_or(state.zone));
    if let Some(vendor) = row.good(VENDOR_ID) {
        row.test(
            vendor == state.vendor_id,
            (VENDOR_ID, 'C', 1),
            format_args!("must be this system's, {}", state.vendor_id),
        );
    }
    if let Some((_, indicator)) = row.good(VISIT_ID).zip(row.good(INDICATOR)) {
        match (history, indicator) {
            (History::Cancelled, _) => {
                row.test(false, (VISIT_ID, 'C', 3), "was cancelled, and cannot be used again")
            }
            (History::Captured, _) => row.test(
                false,
                (VISIT_ID, 'C', if indicator == NEW { 1 } else { 2 }),
                "is that of a visit which was captured here; use maintainVisit or recordVerdict",
            ),
            (_, NEW) => row.test(
                history == History::Unknown,
                (VISIT_ID, 'C', 1),
                "was already accepted; send a change as UPDATED",
            ),
            _ => row.test(
                history == History::Accepted,
                (VISIT_ID, 'C', 2),
                "was never accepted; send it as NEW",
            ),
        };
    }
}

fn agency<'a>(row: &mut Row<'_>, day: Date, state: &'a StateData<'_>) -> Option<&'a Agency> {
    let position = if row.record.has(NPI) { NPI } else { API };
    let agency = state.agency(row.good(position)?);
    let agency =
        agency.filter(|agency| agency.is_atypical == (position == API) && agency.is_active_on(day));
    row.test(
        agency.is_some(),
        (position, 'C', 1),
        "is not that of a provider who was active on the visit date",
    );
    agency
}

/// Checks the TPI and the contract, and gives the contract.
fn numbers<'a>(row: &mut Row<'_>, agency: &'a Agency, day: Date) -> Option<&'a StateNumber> {
    let mut held = |position, kind| {
        let given = row.good(position)?;
        let held = agency.numbers_on(kind, day).find(|held| held.number == given);
        row.test(held.is_some(), (position, 'C', 1), "was not the provider's on the visit date");
        held
    };
    held(TPI, StateNumberKind::Tpi);
    held(CONTRACT, StateNumberKind::Contract)
}

fn coverage(row: &mut Row<'_>, member: &Member, day: Date, state: &StateData<'_>) {
    let span = member.eligibility_on(day);
    row.test(span.is_some(), (MEDICAID_ID, 'C', 2), "had no eligibility on the visit date");
    if let Some((span, payer)) = span.zip(row.good(PAYER).and_then(|code| state.payer(code)))
        && row.test(
            span.payer_id == payer.id,
            (PAYER, 'C', 1),
            "did not cover the member on the visit date",
        )
        && let Some(plan) = row.good(PLAN_CODE).filter(|_| payer.is_managed_care)
    {
        row.test(
            span.plan_code.as_deref() == Some(plan),
            (PLAN_CODE, 'C', 1),
            "was not the member's plan code on the visit date",
        );
    }
}

fn state_service(
    row: &mut Row<'_>,
    contract: Option<&StateNumber>,
    member: Option<(&Member, Date)>,
    state: &StateData<'_>,
) {
    let (group @ Some(_), code @ Some(_)) = (row.good(SERVICE_GROUP), row.good(SERVICE_CODE))
    else {
        return;
    };
    let is_listed = state.bill_codes.iter().any(|known| known.has_state_codes(group, code));
    if !row.test(
        is_listed,
        (SERVICE_CODE, 'C', 1),
        "is not in the bill-code table with this service group",
    ) {
        return;
    }
    if let Some(contract) = contract {
        let is_covered = contract.services.iter().any(|listed| {
            (Some(listed.group.as_str()), Some(listed.code.as_str())) == (group, code)
        });
        row.test(is_covered, (SERVICE_CODE, 'C', 2), "is not a service of the contract");
    }
    if let Some((member, day)) = member {
        let is_authorized =
            state.on(member.id.person(), day).any(|(_, given)| given.has_state_codes(group, code));
        row.test(
            is_authorized,
            (SERVICE_CODE, 'C', 3),
            "was not authorized for the member on the visit date",
        );
    }
}

fn units(row: &mut Row<'_>, state: &StateData<'_>) {
    if row.good(HCPCS).is_none() || (row.record.has(MODIFIERS) && row.good(MODIFIERS).is_none()) {
        return;
    }
    let code = bill_code::find(&state.bill_codes, &row.record.service());
    row.test(code.is_some(), (MODIFIERS, 'C', 1), "is not in the bill-code table with this HCPCS");
    let number = |position| row.good(position).and(row.record.quantity(position));
    if let (Some(code), Some(hours), Some(units)) = (code, number(BILL_HOURS), number(UNITS)) {
        let due = code.unit.units(hours);
        row.test(
            units == due,
            (UNITS, 'C', 1),
            format_args!("must be {due} for {hours} bill hours"),
        );
    }
}

/// The time on the wall between two local times, and each that may really have passed.
pub(super) fn gaps(start: NaiveDateTime, end: NaiveDateTime, zone: Tz) -> Vec<Minutes> {
    let readings = |time| {
        let mapped = zone.from_local_datetime(&time);
        mapped.earliest().into_iter().chain(mapped.latest())
    };
    let real = readings(start).flat_map(|start| readings(end).map(move |end| end - start));
    [end - start]
        .into_iter()
        .chain(real)
        .map(|gap| Minutes(gap.num_minutes()))
        .filter(|gap| gap.0 >= 0)
        .collect()
}

fn actual_hours(row: &mut Row<'_>, zone: Tz) {
    let record = row.record;
    let hours = row.good(ACTUAL_HOURS).and(record.quantity(ACTUAL_HOURS));
    if let (Some(start), Some(end), Some(hours)) =
        (record.time(CALL_IN), record.time(CALL_OUT), hours)
    {
        let gaps: Vec<_> = gaps(start, end, zone).into_iter().map(decimal_hours).collect();
        match gaps.first() {
            None => row.test(
                false,
                (ACTUAL_HOURS, 'C', 1),
                "cannot be right, since the clock-out is before the clock-in",
            ),
            Some(due) => row.test(
                gaps.contains(&hours),
                (ACTUAL_HOURS, 'C', 1),
                format_args!("must be {due}, the time between the calls in decimal hours"),
            ),
        };
    }
}

/// The rules that have no edit number, and so reject nothing.
pub(super) fn warnings(
    record: &TexasRecord,
    state: &StateData<'_>,
) -> almoner_core::error::Result<Vec<EditFailure>> {
    let day = record.date(DATE).unwrap_or(state.today);
    let is_manual = |method, call| {
        record.get(method) == MANUAL && (record.has(call) || record.has(ACTUAL_HOURS))
    };
    let actual =
        record.quantity(ACTUAL_HOURS).map(|hours| rounded(Minutes((hours.0 * 60 + 50) / 100)));
    let mut lacks_comment = false;
    for slot in reason_slots().filter(|slot| record.has(*slot) && !record.has(slot + 2)) {
        let options = reason_options(state.policy, day, Some(record.get(slot)))?;
        lacks_comment |= options
            .iter()
            .any(|option| option.needs_comment && option.description == record.get(slot + 1));
    }
    let rules = [
        (
            record.date(SCHEDULED_DATE).is_some_and(|scheduled| day < scheduled),
            "the visit is before its scheduled date",
        ),
        (
            is_manual(METHOD_IN, CALL_IN) || is_manual(METHOD_OUT, CALL_OUT),
            "a GUI side should have no call time, and the visit no actual hours",
        ),
        (
            record.get(IS_MATERIAL) == "Y" && !record.has(MATERIAL_FIELDS),
            "a material change should list its fields",
        ),
        (
            actual.is_some() && record.quantity(BILL_HOURS) > actual,
            "the bill hours are above the rounded actual time",
        ),
        (lacks_comment, "a reason that needs a comment has none"),
    ];
    let broken = rules.into_iter().filter(|(is_broken, _)| *is_broken);
    Ok(broken.map(|(_, message)| EditFailure { edit: None, message: message.into() }).collect())
}
