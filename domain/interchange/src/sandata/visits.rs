//! From a visit's record to the one visit.

use almoner_core::prelude::*;
use almoner_evv::partners::draft_visit;
use almoner_evv::profiles::{Attendant, MemberId};
use almoner_evv::visits::{CaptureMethod, LocationType, Punch, Service, Visit, VisitSource};

use super::exceptions::{self, UNKNOWN_EMPLOYEE};
use super::finishing::{Turn, Verdict};
use super::profile::{PartnerService, Profile};
use super::records::{COMMUNITY, Call, CallType, VisitRecord};
use super::zones;
use crate::received::visit::Version;
use crate::received::{
    Feed, Judged, PartnerChange, PartnerPerson, PartnerRecord, PartnerVisit, PartnerVisitState,
    PartnerVisitStatus, Reason, RecordStatus, Rejection,
};

pub(super) fn client_not_found() -> Rejection {
    Rejection::new(Reason::ClientNotFound, "Client not found")
}

pub(super) fn worker_not_found() -> Rejection {
    Rejection::new(Reason::WorkerNotFound, "Worker not found")
}

pub(super) fn unknown_service(service: &PartnerService) -> Rejection {
    let parts = [&service.payer]
        .into_iter()
        .chain(&service.program)
        .chain([&service.code])
        .chain(&service.modifiers);
    let named = parts.cloned().collect::<Vec<_>>().join(" ");
    Rejection::of(
        Reason::ServiceUnknown,
        "ProcedureCode",
        format!("The service {named} is not one of this program's"),
    )
}

/// What can be told from a record and the version that it would replace. An update with no calls
/// has been given the stored ones.
pub(super) fn check(
    visit: &VisitRecord,
    stored: Option<&VisitRecord>,
    profile: &Profile,
) -> Judged<()> {
    let fails = |reason, message: &str| Err(Rejection::new(reason, message));
    let ([start, end], [call_in, call_out]) = (visit.times(), visit.captured_times());
    let pairs =
        [(start, end), (visit.adj_in_date_time, call_out), (call_in, visit.adj_out_date_time)];
    let lacks_memo = visit.visit_changes.iter().any(|change| {
        let reason = change.reason_code.as_ref().and_then(|code| profile.reason(code));
        change.change_reason_memo.is_none() && reason.is_some_and(|reason| reason.needs_note)
    });
    if !profile.offers(&visit.service()) {
        Err(unknown_service(&visit.service()))
    } else if visit.visit_cancelled_indicator
        && (visit.is_worked() || stored.is_some_and(VisitRecord::is_worked))
    {
        fails(
            Reason::CancelNotAllowed,
            "A visit with calls or adjusted times cannot be cancelled; send BillVisit false instead",
        )
    } else if pairs
        .into_iter()
        .any(|(start, end)| start.zip(end).is_some_and(|(start, end)| end <= start))
    {
        fails(
            Reason::TimeOrder,
            "The call out and adjusted out must be later than the call in and adjusted in",
        )
    } else if visit.visit_changes.is_empty() && (stored.is_some() || visit.is_edited()) {
        fails(
            Reason::ChangesRequired,
            "An update, a manual call or an adjusted time needs a VisitChanges entry",
        )
    } else if lacks_memo {
        fails(Reason::MemoRequired, "This ReasonCode needs a ChangeReasonMemo")
    } else {
        Ok(())
    }
}

fn punch(call: &Call) -> Document<Punch> {
    let method = match call.call_type {
        CallType::Mobile => CaptureMethod::App,
        CallType::Telephony => CaptureMethod::Phone,
        CallType::FixedDevice => CaptureMethod::FixedDevice,
        CallType::Manual => CaptureMethod::Manual,
        CallType::Other => CaptureMethod::Other,
    };
    let location = if call.visit_location_type.as_deref() == Some(COMMUNITY) {
        LocationType::Community
    } else {
        LocationType::Home
    };
    Document(Punch {
        coordinates: call.coordinates(),
        device: call.originating_phone_number.clone(),
        ..Punch::new(call.call_date_time, method, location)
    })
}

impl Turn<'_> {
    pub(super) async fn visit(&self, record: &mut PartnerRecord, visit: VisitRecord) -> Verdict {
        let known = PartnerVisit::find(self.tx.db(), self.account, &visit.visit_other_id).await?;
        record.visit_state = known.as_ref().map(|known| known.state.clone());
        let status =
            match self.place(record, known.as_ref().and_then(|known| known.sequence)).await? {
                Ok(status) => status,
                duplicate => return Ok(duplicate),
            };
        let client =
            self.directory.find(Feed::Clients, &visit.client_id_qualifier, &visit.client_id);
        let Some((client, member)) = client.and_then(|client| Some((client, client.member_id?)))
        else {
            return Ok(Err(client_not_found()));
        };
        let worker = self.directory.find(
            Feed::Employees,
            &visit.employee_qualifier,
            &visit.employee_identifier,
        );
        if worker.is_none() && !self.settings.holds_unknown_employee {
            return Ok(Err(worker_not_found()));
        }

        // History is judged by its own content.
        let stored: Option<VisitRecord> =
            match known.as_ref().filter(|_| status == RecordStatus::Accepted) {
                Some(known) => Some(serde_json::from_str(&self.tx.vault().open(&known.current)?)?),
                None => None,
            };
        let visit = match &stored {
            Some(stored) if visit.calls.is_empty() => {
                VisitRecord { calls: stored.calls.clone(), ..visit }
            }
            _ => visit,
        };
        if let Err(rejection) = check(&visit, stored.as_ref(), &self.profile) {
            return Ok(Err(rejection));
        }
        if status == RecordStatus::History {
            return Ok(Ok(status));
        }

        let earlier = stored.as_ref().map(VisitRecord::captured_times).unwrap_or_default();
        let is_retimed = earlier
            .into_iter()
            .zip(visit.captured_times())
            .any(|(was, is)| was.is_some() && was != is);
        record
            .warnings
            .extend(is_retimed.then(|| "A captured call's time was changed.".to_owned()));
        let mut version = self.version(&visit, (client, member), worker, known.as_ref()).await?;
        // A changed call stays changed, whatever later versions say.
        let was_retimed = known
            .as_ref()
            .zip(stored)
            .is_some_and(|(known, stored)| known.state.edited && !stored.is_edited());
        version.state.edited |= is_retimed || was_retimed;
        record.visit_state = Some(
            PartnerVisit::keep(self.tx, self.account, &self.billing, known.as_ref(), version)
                .await?
                .state,
        );
        Ok(Ok(status))
    }

    async fn version<'v>(
        &self,
        visit: &'v VisitRecord,
        (client, member): (&PartnerPerson, MemberId),
        worker: Option<&PartnerPerson>,
        known: Option<&PartnerVisit>,
    ) -> Result<Version<'v>> {
        let (tx, zone) =
            (self.tx, zones::named(&visit.visit_time_zone).unwrap_or(self.tx.app().zone));
        let [start, end] = visit.times();
        let undated = known.map_or(tx.now(), |known| known.state.date.start_in(zone));
        let first_at = start.or(end).or(visit.schedule_start_time).unwrap_or(undated);
        let settled = if visit.visit_cancelled_indicator {
            Some(PartnerVisitStatus::Cancelled)
        } else if visit.bill_visit == Some(false) {
            Some(PartnerVisitStatus::Omit)
        } else {
            (!visit.is_worked() && visit.schedule_end_time > Some(tx.now()))
                .then_some(PartnerVisitStatus::Scheduled)
        };
        let found = if settled.is_some() {
            Vec::new()
        } else {
            exceptions::of(visit, &client.particulars, &self.profile)
        };
        let unknown = (settled.is_none() && worker.is_none()).then_some(UNKNOWN_EMPLOYEE);
        let open_exceptions: Vec<_> = unknown
            .into_iter()
            .chain(found.iter().filter(|(_, found)| found.is_open).map(|(code, _)| *code))
            .collect();
        // Whatever a profile leaves unraised, a visit with one end cannot be paid.
        let is_whole = open_exceptions.is_empty() && start.and(end).is_some();
        let status = settled.unwrap_or(if is_whole {
            PartnerVisitStatus::Verified
        } else {
            PartnerVisitStatus::Incomplete
        });
        let changes = visit.visit_changes.iter().cloned().map(|change| PartnerChange {
            made_by: change.change_made_by,
            at: Some(change.change_date_time),
            reason_code: change.reason_code,
            action_code: change.resolution_code,
            memo: change.change_reason_memo,
        });
        let state = PartnerVisitState {
            open_exceptions,
            scheduled_start: visit.schedule_start_time,
            scheduled_end: visit.schedule_end_time,
            sequence: Some(visit.sequence_id.to_string()),
            edited: visit.is_edited(),
            group_code: visit.group_code.clone(),
            is_shared_care: visit.group_code.is_some(),
            changes: changes.collect(),
            ..PartnerVisitState::new(status, first_at.date_in(zone), [start, end])
        };
        let attendant = unscoped::<Attendant>()
            .filter(Attendant::id_column().is_in(worker.and_then(|worker| worker.attendant_id)));
        let [clock_in, clock_out] = visit.ends().map(|call| call.map(punch));
        let draft = attendant.one(tx.db()).await?.map(|attendant| Visit {
            service: Document(Service {
                program: Visit::AGENCY_PROGRAM.into(),
                procedure_code: Some(visit.procedure_code.clone()),
                modifiers: visit.service().modifiers,
                tasks: visit
                    .tasks
                    .iter()
                    .filter(|task| !task.task_refused)
                    .map(|task| task.task_id.clone())
                    .collect(),
                ..Service::default()
            }),
            payer_id: self.billing.payer(&visit.payer_id).map(|payer| payer.id),
            clock_in,
            clock_out,
            exceptions: Document(found.into_iter().map(|(_, exception)| exception).collect()),
            notes: visit.memo.clone(),
            ..draft_visit(VisitSource::Sandata, member, &attendant, zone, first_at)
        });
        Ok(Version {
            key: &visit.visit_other_id,
            sequence: Some(visit.sequence_id),
            recipient_id: member.person(),
            state,
            current: serde_json::to_string(visit)?,
            draft,
        })
    }
}
