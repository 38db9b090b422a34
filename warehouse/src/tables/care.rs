//! Providers, authorized hours and timesheets.

use almoner_core::prelude::*;
use almoner_homecare::assignments::{Assignment, AssignmentProgram, AssignmentTerms};
use almoner_homecare::authorizations::{Authorization, Entitlements};
use almoner_homecare::providers::Provider;
use almoner_homecare::timesheets::{Day, Timesheet, rules};
use almoner_homecare::wages::WageRate;
use almoner_registry::cases::Case;
use almoner_registry::people::TieKind;
use almoner_registry::people::tie::Tie;
use futures::FutureExt;

use super::builder::{derived, expanded, spans, table};
use super::{Audience, Source, Table};

/// How far back `authorized_months` goes. A county may bring decades of authorizations.
const MONTHS_BACK: i32 = 60;

pub(super) fn tables() -> Vec<Table> {
    providers().into_iter().chain(hours()).chain(time()).collect()
}

fn providers() -> Vec<Table> {
    vec![
        expanded(
            "provider_ties",
            "One row per provider and organization that they work in.",
            |tie: Tie| Vec::from_iter(Some(tie).filter(|tie| tie.kind == TieKind::Provider)),
        )
        .column("provider_id", "The provider.", |t| t.person_id.0)
        .owned_by(|t| t.organization_id.0),
        table::<Provider>("providers", "One row per provider.")
            .column("provider_id", "Their key, which is their person_id.", |p| p.id.0)
            .column("provider_number", "Nine digits.", |p| p.number.clone())
            .column("enrolled_on", "The first day on which they could be paid.", |p| p.enrolled_on)
            .seen_through("provider_ties", "provider_id"),
        table::<Assignment>("assignments", "One row per provider, recipient and spell of work.")
            .column("assignment_id", "Its key.", |a| a.id.0)
            .column("case_id", "The recipient's case.", |a| a.case_id.0)
            .column("recipient_id", "The recipient's person_id.", |a| a.recipient_id.0)
            .column("provider_id", "The provider.", |a| a.provider_id.0)
            .column("program", "IHSS or WPCS.", |a| a.program.to_string())
            .column("relationship", "What the provider is to the recipient.", |a| {
                a.relationship.to_string()
            })
            .column("starts_on", "The first day of work.", |a| a.starts_on)
            .column("ends_on", "The last day of work.", |a| a.ends_on)
            .column("paid_through", "The last day that another system paid.", |a| a.paid_through)
            .owned_by(|a| a.organization_id.0),
        spans::<AssignmentTerms>(
            "assignment_terms",
            "One row per run of days on which an assignment's terms are the same.",
        )
        .column("assignment_id", "The assignment.", |t| t.assignment_id.0)
        .column("on_leave", "Whether the provider is on leave.", |t| t.on_leave)
        .column("live_in", "Whether the provider lives with the recipient.", |t| t.live_in)
        .column("monthly_minutes", "The provider's share of the month, if they have one.", |t| {
            t.monthly_minutes
        })
        .column("hourly_wage", "The provider's own wage, if they have one.", |t| t.hourly_wage)
        .seen_through("assignments", "assignment_id"),
        spans::<WageRate>("wage_rates", "One row per county and run of days at one wage.")
            .column("county_id", "The county's organization_id.", |w| w.county_id.0)
            .column("hourly_wage", "The default wage.", |w| w.hourly_wage)
            .column("maximum_wage", "The most that an assignment may pay.", |w| w.maximum_wage)
            .seen_by(Audience::Everyone),
    ]
}

struct AuthorizedMonth {
    case_id: i64,
    organization_id: i64,
    program: AssignmentProgram,
    month: Month,
    limit: Minutes,
}

fn hours() -> Vec<Table> {
    vec![
        spans::<Authorization>("authorizations", "One row per run of days with the same authorized hours.")
            .column("case_id", "The case.", |a| a.case_id.0)
            .column("program", "Who funds the hours.", |a| a.program.to_string())
            .column("monthly_minutes", "IHSS time for a whole month.", |a| a.monthly_minutes)
            .column("wpcs_minutes", "WPCS time for a whole month.", |a| a.wpcs_minutes)
            .column("share_of_cost", "What the recipient owes each month.", |a| a.share_of_cost)
            .seen_through("cases", "case_id"),
        derived("authorized_months", "One row per case, program and month with payable hours, for five years up to the snapshot's month.", |source, cases| {
            authorized_months(source, cases).boxed()
        })
        .by_month(|m| m.month)
        .column("case_id", "The case.", |m| m.case_id)
        .column("program", "IHSS or WPCS.", |m| m.program.to_string())
        .column("service_month", "The month's first day.", |m| m.month)
        .column("limit_minutes", "What may be paid, prorated over the payable days.", |m| m.limit)
        .owned_by(|m| m.organization_id),
    ]
}

/// Proration is the timesheet validator's own rule, so the report cannot disagree with it.
async fn authorized_months(source: &Source, cases: Vec<Case>) -> Result<Vec<AuthorizedMonth>> {
    let entitlements =
        Entitlements::load(&source.db, &cases.iter().map(Record::id).collect::<Vec<_>>()).await?;
    let mut rows = Vec::new();
    for case in cases {
        let entitlement = entitlements.of(case.id);
        let Some(first) =
            entitlement.authorizations.first().map(|segment| segment.starts_on.month())
        else {
            continue;
        };
        let has_wpcs =
            entitlement.authorizations.iter().any(|segment| segment.wpcs_minutes.is_some());
        for month in (-MONTHS_BACK..=0)
            .map(|offset| source.today.month().plus(offset))
            .filter(|month| *month >= first)
        {
            for program in [AssignmentProgram::Ihss]
                .into_iter()
                .chain(has_wpcs.then_some(AssignmentProgram::Wpcs))
            {
                let limit = entitlement.limit(program, month).value;
                let (case_id, organization_id) = (case.id.0, case.organization_id.0);
                rows.extend(limit.is_positive().then_some(AuthorizedMonth {
                    case_id,
                    organization_id,
                    program,
                    month,
                    limit,
                }));
            }
        }
    }
    Ok(rows)
}

fn time() -> Vec<Table> {
    vec![
        table::<Timesheet>("timesheets", "One row per timesheet. Filter on is_current to leave out replaced sheets and duplicates.")
            .by_month(|t| t.period.month())
            .column("timesheet_id", "Its key.", |t| t.id.0)
            .column("timesheet_number", "Sixteen digits.", |t| t.number.clone())
            .column("assignment_id", "The assignment.", |t| t.assignment_id.0)
            .column("case_id", "The recipient's case.", |t| t.case_id.0)
            .column("recipient_id", "The recipient's person_id.", |t| t.recipient_id.0)
            .column("provider_id", "The provider.", |t| t.provider_id.0)
            .column("program", "IHSS or WPCS.", |t| t.program.to_string())
            .column("period", "The pay period, like 2026-04-A.", |t| t.period.to_string())
            .column("service_month", "The first day of the period's month.", |t| t.period.month())
            .column("is_current", "Whether it is the sheet that counts for its period.", |t| t.is_current)
            .column("status", "Where it stands.", |t| t.status.to_string())
            .column("on_paper", "Whether it came on paper.", |t| t.paper.is_some())
            .column("received_on", "When it was approved, or received on paper.", |t| t.received_on)
            .column("due_on", "When its payment is due.", |t| t.due_on)
            .column("claimed_minutes", "Service claimed.", |t| t.total(Day::claimed))
            .column("service_minutes", "Payable service, once held or accepted.", |t| t.service_minutes)
            .column("travel_minutes", "Payable travel, once held or accepted.", |t| t.total(|day| day.payable_travel_minutes))
            .column("overtime_minutes", "Overtime that it adds to its workweeks.", |t| rules::overtime(&t.earnings))
            .column("gross", "Gross pay, once held or accepted.", |t| t.gross)
            .owned_by(|t| t.organization_id.0),
        expanded("timesheet_days", "One row per timesheet and day with any time.", |sheet: Timesheet| {
            let has_time = |day: &Day| (day.claimed() + day.visit_minutes + day.travel_minutes).is_positive();
            sheet.days.0.into_iter().filter(has_time).map(|day| (sheet.id.0, sheet.organization_id.0, day)).collect()
        })
        .by_month(|(.., day)| day.date.month())
        .column("timesheet_id", "The timesheet.", |(id, ..)| *id)
        .column("service_date", "The day.", |(.., day)| day.date)
        .column("visit_minutes", "Time on the day's visits.", |(.., day)| day.visit_minutes)
        .column("claimed_minutes", "Service claimed.", |(.., day)| day.claimed())
        .column("service_minutes", "Payable service.", |(.., day)| day.payable_minutes)
        .column("travel_minutes", "Payable travel.", |(.., day)| day.payable_travel_minutes)
        .column("hourly_wage", "The wage that priced it.", |(.., day)| day.hourly_wage)
        .owned_by(|(_, organization, _)| *organization),
        expanded("timesheet_findings", "One row per exception, hold or cutback on a timesheet.", |sheet: Timesheet| {
            sheet.findings.0.into_iter().map(|finding| (sheet.id.0, sheet.organization_id.0, finding)).collect()
        })
        .column("timesheet_id", "The timesheet.", |(id, ..)| *id)
        .column("code", "What was found.", |(.., finding)| finding.code.to_string())
        .column("class", "HARD, SOFT or AUTOMATIC.", |(.., finding)| finding.code.class().to_string())
        .column("cut_minutes", "The time that it cut.", |(.., finding)| finding.cut_minutes)
        .owned_by(|(_, organization, _)| *organization),
    ]
}
