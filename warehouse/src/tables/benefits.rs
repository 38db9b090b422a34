//! Public assistance: who is aided, and the time limit. Why someone is exempt can
//! reveal their health, so it is in no table.

use std::future::ready;

use almoner_benefits::abawd::AbawdMonth;
use almoner_benefits::et;
use almoner_benefits::facts::{Fact, ProgramPerson, WorkRegistration};
use almoner_benefits::policy::ABAWD_FIRST_MONTH;
use almoner_core::organizations::{Organization, OrganizationKind};
use almoner_core::prelude::{Month, Result};
use futures::FutureExt;

use super::builder::{Builder, code, derived, expanded};
use super::{Audience, Source, Table};
use crate::policy::CAL_OAR_ROLE_REASONS;

/// One row per fact that has not been superseded.
pub(super) fn facts<F: Fact>(name: &'static str, description: &'static str) -> Builder<F, F> {
    expanded(name, description, |fact: F| Vec::from_iter(Some(fact).filter(F::is_current))).column(
        "person_id",
        "The client.",
        |fact: &F| fact.person().0,
    )
}

pub(super) fn tables() -> Vec<Table> {
    let tables = [
        derived(
            "program_persons",
            "One row per client, case, program and run of days at one status.",
            |source, spans| ready(with_reasons(source, spans)).boxed(),
        )
        .column("person_id", "The client.", |(p, _)| p.person_id.0)
        .column("case_id", "The case.", |(p, _)| p.case_id.0)
        .column("program", "CF, TCF, CW and so on.", |(p, _)| p.program.to_string())
        .column("status", "PENDING, ACTIVE, INELIGIBLE, DENIED or DISCONTINUED.", |(p, _)| {
            p.status.to_string()
        })
        .column("role", "MEM, FRE or OTHER.", |(p, _)| p.role.to_string())
        .column("role_reason", "The code for why they have that role.", |(p, _)| {
            p.role_reason.clone()
        })
        .column(
            "is_cal_oar_reason",
            "Whether the cal_oar_role_reasons table lists it.",
            |(_, is_listed)| *is_listed,
        )
        .column("aid_begins_on", "The beginning date of aid.", |(p, _)| p.aid_begins_on)
        .column("is_transfer", "Whether they came by inter-county transfer.", |(p, _)| {
            p.is_transfer
        })
        .column("assistance", "For CalFresh: NA or PA.", |(p, _)| code(p.assistance))
        .column("funding", "For CalFresh: FEDERAL or CFAP.", |(p, _)| code(p.funding))
        .column("starts_on", "The first day.", |(p, _)| p.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |(p, _)| p.ends_on)
        .owned_by(|(p, _)| p.organization_id.0),
        facts::<WorkRegistration>(
            "work_registrations",
            "One row per client and run of days at one work registration status, as entered.",
        )
        .column("program", "CFWR, WTW or REP.", |r| r.program.to_string())
        .column("status", "MANDATORY or EXEMPT.", |r| r.status.to_string())
        .column("starts_on", "The first day.", |r| r.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |r| r.ends_on)
        .seen_through("program_persons", "person_id"),
        derived(
            "et_county_months",
            "One row per county and month in which it runs Employment and Training.",
            |source, rows| ready(et_months(source, rows)).boxed(),
        )
        .column("county_code", "The county.", |(county, _)| county.clone())
        .column("month", "The month's first day.", |(_, month)| *month)
        .seen_by(Audience::Everyone),
        facts::<AbawdMonth>(
            "abawd_months",
            "One row per client and month on CalFresh or on the 36-month clock.",
        )
        .column("month", "The month's first day.", |m| m.month)
        .column("organization_id", "The county or office whose CalFresh case they were on.", |m| {
            m.organization_id.map(|id| id.0)
        })
        .column("status", "AB (ABAWD), EA (exempt) or NA (not an ABAWD).", |m| m.status.to_string())
        .column("time_limit_status", "WW, NN, EE, WAIVED, TIMED_OUT and so on.", |m| {
            code(m.time_limit_status)
        })
        .column(
            "derived_exemption_from",
            "The first day on which other facts exempt them from work registration.",
            |m| m.derived_exemption_from,
        )
        .column(
            "countable_months",
            "Countable months used in the period, this one included.",
            |m| m.countable_months,
        )
        .column("months_left", "Further months of aid without meeting the requirement.", |m| {
            m.months_left
        })
        .column("counted_hours", "The hours that counted toward the requirement.", |m| {
            m.work_requirement.as_ref().map(|r| r.total)
        })
        .column("is_met", "Whether it was met. Null if it did not apply.", |m| {
            m.work_requirement.as_ref().map(|r| r.met)
        })
        .by_month(|m| m.month)
        .seen_through("program_persons", "person_id"),
    ];
    tables.map(Table::into_benefits).into()
}

/// The current spans, each with whether its role reason is one of Cal-OAR's today.
fn with_reasons(source: &Source, spans: Vec<ProgramPerson>) -> Result<Vec<(ProgramPerson, bool)>> {
    let reasons = source.policy.get(&CAL_OAR_ROLE_REASONS, source.today)?.value.0;
    let is_listed =
        |reason: &String| reasons.iter().any(|listed| listed.eq_ignore_ascii_case(reason));
    let marked = |span: ProgramPerson| {
        let is_listed = span.role_reason.as_ref().is_some_and(is_listed);
        (span, is_listed)
    };
    Ok(spans.into_iter().filter(Fact::is_current).map(marked).collect())
}

fn et_months(source: &Source, organizations: Vec<Organization>) -> Result<Vec<(String, Month)>> {
    // A fiscal year starts before the first month that has determinations.
    let first = source.policy.get(&ABAWD_FIRST_MONTH, source.today)?.value.plus(-12);
    let mut rows = Vec::new();
    for county in organizations.iter().filter(|county| county.kind == OrganizationKind::County) {
        for month in (0..=source.today.month().since(first)).map(|offset| first.plus(offset)) {
            if et::is_run_by(&source.policy, &county.code, month)? {
                rows.push((county.code.clone(), month));
            }
        }
    }
    Ok(rows)
}
