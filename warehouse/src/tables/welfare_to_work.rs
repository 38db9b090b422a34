//! Welfare-to-Work: status, appraisals, services, home visiting, and who carries each program.

use almoner_benefits::facts::{
    Appraisal, Fact, HomeVisiting, ProgramWorker, SupportiveService, WtwStatus,
};

use super::Table;
use super::benefits::facts;
use super::builder::expanded;

pub(super) fn tables() -> Vec<Table> {
    let tables = [
        facts::<WtwStatus>("wtw_statuses", "One row per client and run of days at one Welfare-to-Work status.")
            .column("status", "MANDATORY, EXEMPT, SANCTIONED and so on.", |s| s.status.to_string())
            .column("starts_on", "The first day.", |s| s.starts_on)
            .column("ends_on", "The last day, or null if there is none.", |s| s.ends_on)
            .seen_through("program_persons", "person_id"),
        facts::<Appraisal>("appraisals", "One row per completed appraisal.")
            .column("completed_on", "The day that it was completed.", |a| a.completed_on)
            .column("wants_education", "Whether they were interested in education.", |a| a.wants_education)
            .seen_through("program_persons", "person_id"),
        facts::<SupportiveService>("supportive_services", "One row per client and run of days of needing, or of receiving, a service.")
            .column("kind", "CHILD_CARE, HOUSING or ANCILLARY.", |s| s.kind.to_string())
            .column("stage", "NEED or RECEIVED.", |s| s.stage.to_string())
            .column("starts_on", "The first day.", |s| s.starts_on)
            .column("ends_on", "The last day, or null if there is none.", |s| s.ends_on)
            .seen_through("program_persons", "person_id"),
        expanded("home_visiting", "One row per offer of home visiting and person whom it is for.", |offer: HomeVisiting| {
            let people = offer.people.iter().filter(|_| offer.is_current());
            people.map(|visited| (offer.clone(), *visited)).collect()
        })
        .column("person_id", "The client.", |(_, visited)| visited.person_id.0)
        .column("case_id", "The case.", |(offer, _)| offer.case_id.0)
        .column("offered_on", "The day of the offer.", |(offer, _)| offer.offered_on)
        .column("is_accepted", "Whether the family accepted it.", |(offer, _)| offer.is_accepted)
        .column("starts_on", "The first day in the program.", |(offer, _)| offer.starts_on)
        .column("ends_on", "The last day, or null if there is none.", |(offer, _)| offer.ends_on)
        .column("first_visit_on", "The day of this person's first visit.", |(_, visited)| visited.first_visit_on)
        .owned_by(|(offer, _)| offer.organization_id.0),
        facts::<ProgramWorker>("program_workers", "One row per program and run of days with one worker. A whole case's program is under its head.")
            .column("case_id", "The case.", |a| a.case_id.0)
            .column("program", "CW, WTW and so on.", |a| a.program.to_string())
            .column("worker_id", "The worker.", |a| a.worker_id.0)
            .column("starts_on", "The first day.", |a| a.starts_on)
            .column("ends_on", "The last day, or null if there is none.", |a| a.ends_on)
            .owned_by(|a| a.organization_id.0),
    ];
    tables.map(Table::into_benefits).into()
}
