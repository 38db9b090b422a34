//! Public assistance: who is aided, their work, and the time limit. Why someone is exempt can
//! reveal their health, so it is in no table.

use std::future::ready;

use almoner_benefits::abawd::AbawdMonth;
use almoner_benefits::et::{self, EtComponent};
use almoner_benefits::facts::{Fact, ProgramPerson, Work, WorkHours, WorkRegistration};
use almoner_benefits::policy::ABAWD_FIRST_MONTH;
use almoner_core::organizations::{Organization, OrganizationKind};
use almoner_core::prelude::{Month, Result};
use futures::FutureExt;

use super::builder::{Builder, code, derived, expanded};
use super::{Audience, Source, Table};

/// One row per fact that has not been superseded.
fn facts<F: Fact>(name: &'static str, description: &'static str) -> Builder<F, F> {
    expanded(name, description, |fact: F| Vec::from_iter(Some(fact).filter(F::is_current))).column(
        "person_id",
        "The client.",
        |fact: &F| fact.person().0,
    )
}

pub(super) fn tables() -> Vec<Table> {
    let tables = [
        facts::<ProgramPerson>(
            "program_persons",
            "One row per client, case, program and run of days at one status.",
        )
        .column("case_id", "The case.", |p| p.case_id.0)
        .column("program", "CF, TCF, CW and so on.", |p| p.program.to_string())
        .column("status", "PENDING, ACTIVE, INELIGIBLE, DENIED or DISCONTINUED.", |p| {
            p.status.to_string()
        })
        .column("role", "MEM, FRE or OTHER.", |p| p.role.to_string())
        .column("aid_begins_on", "The beginning date of aid.", |p| p.aid_begins_on)
        .column("is_transfer", "Whether they came by inter-county transfer.", |p| p.is_transfer)
        .column("assistance", "For CalFresh: NA or PA.", |p| code(p.assistance))
        .column("funding", "For CalFresh: FEDERAL or CFAP.", |p| code(p.funding))
        .column("starts_on", "The first day.", |p| p.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |p| p.ends_on)
        .owned_by(|p| p.organization_id.0),
        facts::<WorkRegistration>(
            "work_registrations",
            "One row per client and run of days at one work registration status, as entered.",
        )
        .column("program", "CFWR, WTW or REP.", |r| r.program.to_string())
        .column("status", "MANDATORY or EXEMPT.", |r| r.status.to_string())
        .column("starts_on", "The first day.", |r| r.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |r| r.ends_on)
        .seen_through("program_persons", "person_id"),
        derived("work", "One row per job or activity.", |source, work| {
            ready(with_components(source, work)).boxed()
        })
        .column("person_id", "The client.", |(w, _)| w.person_id.0)
        .column(
            "reference",
            "The county's name or number for it, unique for the client.",
            |(w, _)| w.reference.clone(),
        )
        .column("kind", "EMPLOYMENT, CFET, WPR, GROW or NON_SCHEDULED.", |(w, _)| {
            w.kind.to_string()
        })
        .column("type_code", "The employment type or service type.", |(w, _)| w.type_code.clone())
        .column(
            "et_component",
            "Its Employment and Training component, if it is one.",
            |(_, component)| code(*component),
        )
        .column("starts_on", "The first day.", |(w, _)| w.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |(w, _)| w.ends_on)
        .seen_through("program_persons", "person_id"),
        derived(
            "et_county_months",
            "One row per county and month in which it runs Employment and Training.",
            |source, rows| ready(et_months(source, rows)).boxed(),
        )
        .column("county_code", "The county.", |(county, _)| county.clone())
        .column("month", "The month's first day.", |(_, month)| *month)
        .seen_by(Audience::Everyone),
        facts::<WorkHours>(
            "work_hours",
            "One row per job or activity and month for which hours were entered. Zero is an entry.",
        )
        .column("reference", "The job or activity.", |h| h.reference.clone())
        .column("month", "The month's first day.", |h| h.month)
        .column("total", "The hours entered.", |h| h.total)
        .column("use_income", "Whether the hours come from self-employment income.", |h| {
            h.use_income
        })
        .by_month(|h| h.month)
        .seen_through("program_persons", "person_id"),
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
    tables.map(|table| Table { is_benefits: true, ..table }).into()
}

fn with_components(source: &Source, work: Vec<Work>) -> Result<Vec<(Work, Option<EtComponent>)>> {
    let current = work.into_iter().filter(Work::is_current);
    current
        .map(|work| {
            et::component(&source.policy, &work, source.today).map(|component| (work, component))
        })
        .collect()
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
