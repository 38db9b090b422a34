//! Home-care agencies, their payers and members, and what is authorized and scheduled.

use almoner_core::prelude::*;
use almoner_evv::profiles::{
    Agency, BillCode, Employer, Member, Payer, Schedule, ServiceAuthorization, authorization,
    schedule,
};

use super::builder::table;
use super::{Audience, Table};

pub(super) fn tables() -> Vec<Table> {
    vec![
        table::<Agency>("agencies", "One row per home-care agency or FMSA.")
            .column("organization_id", "Its key.", |a| a.id.0)
            .column("npi_api", "Its NPI, or else its API.", |a| a.npi_api.clone())
            .column("legal_name", "Its legal name.", |a| a.legal_name.clone())
            .column("dba", "The name that it does business as.", |a| a.dba.clone())
            .column("is_fmsa", "Whether it serves consumer employers.", |a| a.is_fmsa)
            .column("location", "The name of its office.", |a| a.location.clone())
            .column("region", "The state's number for its region.", |a| a.region.clone())
            .column("starts_on", "Its first day with the state.", |a| a.starts_on)
            .column("ends_on", "Its last.", |a| a.ends_on)
            .seen_by(Audience::Everyone),
        table::<Payer>("payers", "One row per payer of agencies' visits.")
            .column("payer_id", "Its key, which is its organization_id.", |p| p.id.0)
            .column("code", "The state's code for it.", |p| p.code.clone())
            .column("name", "Its name.", |p| p.name.clone())
            .column("is_managed_care", "Whether it is a managed care organization.", |p| {
                p.is_managed_care
            })
            .seen_by(Audience::Everyone),
        table::<BillCode>("bill_codes", "One row per service in the state's bill-code table.")
            .column("bill_code_id", "Its key.", |c| c.id.0)
            .column("hcpcs", "The procedure code.", |c| c.hcpcs.clone())
            .column(
                "modifiers",
                "Its modifiers in order, joined by colons. Empty if it has none.",
                |c| c.modifiers.clone(),
            )
            .column("service_group", "The state's service group.", |c| c.service_group.clone())
            .column("service_code", "The state's service code.", |c| c.service_code.clone())
            .column("unit", "QUARTER_HOUR, HOUR or VISIT.", |c| c.unit.to_string())
            .column("description", "A short description.", |c| c.description.clone())
            .seen_by(Audience::Everyone),
        table::<Employer>("employers", "One row per employer in consumer-directed services.")
            .column("employer_id", "Their key, which is their organization's.", |e| e.id.0)
            .column("cds_employer_id", "Their ID, unique in their agency.", |e| e.number.clone())
            .column("first_name", "Given name.", |e| e.first_name.clone())
            .column("last_name", "Surname.", |e| e.last_name.clone())
            .column("organization_id", "Their agency.", |e| e.organization_id.0)
            .seen_by(Audience::AnyOf(&["organization_id", "employer_id"]))
            .into_restricted(),
        table::<Member>("members", "One row per person whom an agency serves.")
            .column("person_id", "The person, who is the recipient_id of their visits.", |m| m.id.0)
            .column("medicaid_id", "Their Medicaid ID.", |m| m.medicaid_id.clone())
            .seen_through("person_ties", "person_id")
            .into_restricted(),
        table::<ServiceAuthorization>(
            "service_authorizations",
            "One row per authorization of an agency's service.",
        )
        .only(authorization::Column::IsWithdrawn.eq(false))
        .column("authorization_id", "Its key.", |a| a.id.0)
        .column("recipient_id", "The member's person_id.", |a| a.recipient_id.0)
        .column("bill_code_id", "The service.", |a| a.bill_code_id.0)
        .column("starts_on", "The first day.", |a| a.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |a| a.ends_on)
        .column("units", "The most units in each period.", |a| a.units)
        .column("unit_period", "DAILY, WEEKLY, MONTHLY or TOTAL.", |a| a.unit_period.to_string())
        .shared_by(|a| (a.organization_id, Some(a.payer_id), a.employer_id)),
        table::<Schedule>(
            "schedules",
            "One row per day or week of planned care that has not been called off.",
        )
        .only(schedule::Column::IsCancelled.eq(false))
        .by_month(|s| s.date.month())
        .column("schedule_id", "Its key.", |s| s.id.0)
        .column("schedule_number", "Its ID, unique in the agency.", |s| s.number.clone())
        .column("recipient_id", "The member's person_id.", |s| s.recipient_id.0)
        .column("worker_id", "The person_id of whoever is to go.", |s| s.worker_id.map(|id| id.0))
        .column("bill_code_id", "The service, if it names one.", |s| s.bill_code_id.map(|id| id.0))
        .column("kind", "DAILY_FIXED, DAILY_VARIABLE or WEEKLY_VARIABLE.", |s| s.kind.to_string())
        .column("starts_on", "Its first day.", |s| s.date)
        .column("ends_on", "Its last day.", |s| s.days().last)
        .column("hours", "The hours planned.", |s| s.hours)
        .shared_by(|s| (s.organization_id, s.payer_id, s.employer_id)),
    ]
}
