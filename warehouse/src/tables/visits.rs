//! Visits, in IHSS and at agencies, with nothing that identifies anyone.

use almoner_core::prelude::*;
use almoner_evv::visits::{Visit, visit};

use super::Table;
use super::builder::{code, expanded, table};

pub(super) fn tables() -> Vec<Table> {
    vec![
        table::<Visit>("visits", "One row per visit, as it now stands.")
            .by_month(|v| v.service_date.month())
            .column("visit_id", "Its key.", |v| v.id.0)
            .column("assignment_id", "The assignment, in IHSS.", |v| v.assignment_id.map(|id| id.0))
            .column("recipient_id", "Who received the care.", |v| v.recipient_id.0)
            .column("worker_id", "Who gave it.", |v| v.worker_id.0)
            .column("program", "The program, or AGENCY.", |v| v.service.program.clone())
            .column("status", "OPEN, NEEDS_MAINTENANCE, VERIFIED or CANCELLED; or a partner's SCHEDULED, OMITTED or MISSED.", |v| {
                v.status.to_string()
            })
            .column("source", "Where it came from.", |v| v.source.to_string())
            .column("service_date", "The local date of its start.", |v| v.service_date)
            .column("started_at", "Its start, after any correction.", |v| v.started_at)
            .column("ended_at", "Its end, after any correction.", |v| v.ended_at)
            .column("minutes", "Its length, once it is verified.", |v| v.minutes)
            .column("clock_in_method", "How the arrival was captured.", |v| {
                code(v.clock_in.as_ref().map(|p| p.method))
            })
            .column("clock_out_method", "How the departure was captured.", |v| {
                code(v.clock_out.as_ref().map(|p| p.method))
            })
            .column("clock_in_location", "HOME or COMMUNITY.", |v| {
                code(v.clock_in.as_ref().map(|p| p.location))
            })
            .column("clock_out_location", "HOME or COMMUNITY.", |v| {
                code(v.clock_out.as_ref().map(|p| p.location))
            })
            .column("edited", "Whether any of it was entered by hand or corrected.", |v| v.edited)
            .column("visit_number", "An agency's visit ID with the state.", |v| v.number.clone())
            .column("hcpcs", "The procedure code.", |v| v.service.procedure_code.clone())
            .column("non_evv_minutes", "Time spent on services outside EVV.", |v| v.non_evv_minutes)
            .column("bill_hours", "The hours to bill.", |v| v.bill_hours)
            .column("units", "The units to bill.", |v| v.units)
            .column("submission", "EXPORTED, ACCEPTED or REJECTED, once it has been sent.", |v| {
                code(v.submission)
            })
            .shared_by(|v| (v.organization_id, v.payer_id, v.employer_id)),
        expanded(
            "visit_exceptions",
            "One row per exception on an agency's visit.",
            |visit: Visit| {
                let parties = (visit.organization_id, visit.payer_id, visit.employer_id);
                visit.exceptions.0.into_iter().map(|found| (visit.id, parties, found)).collect()
            },
        )
        .only(visit::Column::AttendantId.is_not_null())
        .column("visit_id", "The visit.", |(id, ..)| id.0)
        .column("kind", "What is doubtful.", |(.., found)| found.kind.to_string())
        .column("is_open", "Whether it still holds the visit.", |(.., found)| found.is_open)
        .shared_by(|(_, parties, _)| *parties),
    ]
}
