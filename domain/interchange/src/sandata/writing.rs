//! From attendants, members and visits to the records that are sent.

use almoner_core::prelude::{Instant, Result};
use almoner_evv::partners::is_masked;
use almoner_evv::visits::{CaptureMethod, ExceptionKind, LocationType, Punch, VisitSource};
use serde_json::Value;

use super::exceptions::{GPS_DISTANCE, UNMATCHED_PHONE};
use super::finishing::typed;
use super::profile::{Profile, SsnForm};
use super::reading::{Object, Reading};
use super::records::*;
use super::{visits, zones};
use crate::received::person::pin;
use crate::received::{Feed, Judged, one_line};
use crate::sending::{Client, Outgoing, SandataDestination, Worker};

pub(crate) enum Draft<'a> {
    Employee(&'a Worker),
    Client(&'a Client),
    Visit(&'a Outgoing),
}

impl Draft<'_> {
    /// Never an SSN, even where that is what the destination goes by.
    pub fn key(&self) -> String {
        match self {
            Self::Employee(worker) => worker.attendant.employee_id.clone(),
            Self::Client(client) => client.member.number.clone(),
            Self::Visit(outgoing) => outgoing.key(),
        }
    }
}

pub(crate) struct Writer<'a> {
    to: &'a SandataDestination,
    profile: Profile,
}

fn plain(text: &str, longest: usize) -> String {
    one_line(&deunicode::deunicode(text), longest)
}

/// Some states bar all punctuation in names.
fn name(text: &str) -> String {
    plain(
        &deunicode::deunicode(text)
            .replace('-', " ")
            .replace(|c: char| !c.is_ascii_alphabetic() && c != ' ', ""),
        30,
    )
}

/// Leaves out what is absent, but in calls, whose unused fields are sent as null.
fn prune(object: &mut Object) {
    object.retain(|_, value| {
        !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty())
    });
    let segments = object
        .iter_mut()
        .filter(|(key, _)| *key != "Calls")
        .filter_map(|(_, value)| value.as_array_mut());
    segments.flatten().filter_map(Value::as_object_mut).for_each(prune);
}

impl<'a> Writer<'a> {
    pub fn new(to: &'a SandataDestination) -> Self {
        Self { to, profile: to.rules.in_force() }
    }

    /// What a record says, apart from its number and who last touched it.
    pub fn contents(&self, draft: &Draft<'_>) -> Result<Value> {
        let record = match draft {
            Draft::Employee(worker) => serde_json::to_value(self.employee(worker))?,
            Draft::Client(client) => serde_json::to_value(self.client(client)?)?,
            Draft::Visit(outgoing) => serde_json::to_value(self.visit(outgoing)?)?,
        };
        let mut object: Object = serde_json::from_value(record)?;
        let provider = serde_json::json!({ "ProviderQualifier": self.to.rules.provider_qualifier, "ProviderID": self.to.rules.provider_id });
        object.insert("ProviderIdentification".into(), provider);
        Ok(object.into())
    }

    /// The record as it is sent, if it passes the checks that a receiver can make of it alone.
    pub fn checked(
        &self,
        draft: &Draft<'_>,
        sequence: i64,
        is_update: bool,
    ) -> Result<Judged<Value>> {
        let mut record: Object = serde_json::from_value(self.contents(draft)?)?;
        record.insert("SequenceID".into(), sequence.into());
        let feed = match draft {
            Draft::Employee(_) => Feed::Employees,
            Draft::Client(_) => Feed::Clients,
            Draft::Visit(_) => Feed::Visits,
        };
        if let Draft::Visit(outgoing) = draft
            && (is_update || self.visit(outgoing)?.is_edited())
        {
            record
                .insert("VisitChanges".into(), serde_json::to_value([change(outgoing, sequence)])?);
        }
        prune(&mut record);
        let verdict = match Reading::new(&self.profile, feed).record(&record) {
            Ok(read) if feed == Feed::Visits => visits::check(&typed(read)?, None, &self.profile),
            read => read.map(drop),
        };
        Ok(verdict.map(|()| record.into()))
    }

    fn identifier(&self, worker: &Worker) -> (String, String) {
        match self.profile.ssn {
            Some(SsnForm::Whole) => (
                "EmployeeSSN".into(),
                worker.ssn.clone().filter(|ssn| !is_masked(ssn)).unwrap_or_default(),
            ),
            _ => ("EmployeeCustomID".into(), pin(worker.attendant.id)),
        }
    }

    fn employee(&self, worker: &Worker) -> EmployeeRecord {
        let (Worker { attendant, person, ssn }, (employee_qualifier, employee_identifier)) =
            (worker, self.identifier(worker));
        EmployeeRecord {
            employee_qualifier,
            employee_identifier,
            sequence_id: 0,
            employee_first_name: name(&person.first_name),
            employee_last_name: name(&person.last_name),
            employee_ssn: self.profile.ssn.zip(ssn.as_deref()).and_then(|(form, ssn)| match form {
                SsnForm::Whole => Some(ssn.to_owned()),
                SsnForm::LastFive => Some(format!("0000{}", ssn.get(4..)?)),
            }),
            employee_other_id: Some(attendant.employee_id.clone()),
            employee_email: attendant.email.clone(),
            employee_hire_date: Some(attendant.starts_on),
            employee_end_date: attendant.ends_on,
        }
    }

    fn client(&self, Client { member, person }: &Client) -> Result<ClientRecord> {
        let (address, id) = (&person.address, member.medicaid_id.clone());
        let street = plain(address.street.as_deref().unwrap_or_default(), 60);
        let (line_1, line_2) = match street.get(..31) {
            Some(start) => street.split_at(start.rfind(' ').unwrap_or(30)),
            None => (street.as_str(), ""),
        };
        let home = ClientAddress {
            client_address_type: "Home".into(),
            client_address_is_primary: true,
            client_address_line_1: line_1.to_owned(),
            client_address_line_2: Some(plain(line_2, 30)).filter(|line| !line.is_empty()),
            client_city: plain(address.city.as_deref().unwrap_or_default(), 30),
            client_state: address.state.clone().unwrap_or_default(),
            client_zip: address
                .zip
                .as_ref()
                .map(|zip| format!("{:0<9}", zip.replace('-', "")))
                .unwrap_or_default(),
            client_address_latitude: member.home.as_ref().map(|home| home.latitude),
            client_address_longitude: member.home.as_ref().map(|home| home.longitude),
        };
        let needs = |field| {
            self.profile
                .rule(Feed::Clients, field)
                .filter(|rule| rule.is_required)
                .map(|_| id.clone())
        };
        Ok(ClientRecord {
            client_qualifier: self.profile.client_qualifier.clone(),
            client_identifier: id.clone(),
            client_first_name: name(&person.first_name),
            client_last_name: name(&person.last_name),
            client_medicaid_id: Some(id.clone()),
            client_id: needs("ClientID"),
            client_custom_id: needs("ClientCustomID"),
            client_time_zone: zones::name_of(member.zone()?).into(),
            client_address: vec![home],
            client_phone: member
                .phones
                .iter()
                .map(|phone| ClientPhone {
                    client_phone_type: "Home".into(),
                    client_phone: phone.clone(),
                })
                .collect(),
            ..ClientRecord::default()
        })
    }

    fn visit(&self, outgoing: &Outgoing) -> Result<VisitRecord> {
        let (Outgoing { visit, service, .. }, (employee_qualifier, employee_identifier)) =
            (outgoing, self.identifier(&outgoing.worker));
        let [call_in, call_out] = [
            (Assignment::TimeIn, &visit.clock_in, visit.started_at),
            (Assignment::TimeOut, &visit.clock_out, visit.ended_at),
        ]
        // A withdrawal leaves the stored calls alone, and its own times may be in any state.
        .map(|(end, punch, counted)| {
            Some(call(outgoing, end, punch.as_deref(), counted.filter(|_| !outgoing.is_withdrawn)?))
        });
        let adjusted = |call: &Option<Call>, counted: Option<Instant>| {
            counted
                .filter(|counted| call.as_ref().is_some_and(|call| call.call_date_time != *counted))
        };
        let explained = visit.exceptions.iter().filter(|exception| !exception.is_open).filter_map(
            |exception| match exception.kind {
                ExceptionKind::UnknownPhone => Some(UNMATCHED_PHONE),
                ExceptionKind::AwayFromHome => Some(GPS_DISTANCE),
                _ => None,
            },
        );
        // A call that was made in the community is no exception here.
        let is_away = [&visit.clock_in, &visit.clock_out]
            .into_iter()
            .flatten()
            .any(|punch| punch.location == LocationType::Community);
        let acknowledged = explained
            .chain([UNMATCHED_PHONE, GPS_DISTANCE].into_iter().filter(|_| is_away))
            .chain(self.to.acknowledges.iter().copied());
        let acknowledged: std::collections::BTreeSet<_> =
            acknowledged.filter(|code| self.profile.exceptions.contains(code)).collect();
        let modifier = |index: usize| service.modifiers.get(index).cloned();
        Ok(VisitRecord {
            visit_other_id: outgoing.key(),
            employee_qualifier,
            employee_identifier,
            client_id_qualifier: self.profile.client_qualifier.clone(),
            client_id: outgoing.client.member.medicaid_id.clone(),
            payer_id: service.payer.clone(),
            payer_program: service.program.clone(),
            procedure_code: service.code.clone(),
            modifier_1: modifier(0),
            modifier_2: modifier(1),
            modifier_3: modifier(2),
            modifier_4: modifier(3),
            visit_time_zone: zones::name_of(visit.zone()?).into(),
            adj_in_date_time: adjusted(&call_in, visit.started_at),
            adj_out_date_time: adjusted(&call_out, visit.ended_at),
            bill_visit: Some(!outgoing.is_withdrawn),
            memo: visit.notes.as_deref().map(|notes| plain(notes, self.profile.longest_memo)),
            calls: call_in.into_iter().chain(call_out).collect(),
            visit_exception_acknowledgement: acknowledged
                .into_iter()
                .map(|code| Acknowledgement {
                    exception_id: Some(code),
                    exception_acknowledged: true,
                })
                .collect(),
            // Another format's duties are not this one's tasks.
            tasks: visit
                .service
                .tasks
                .iter()
                .filter(|_| visit.source == VisitSource::Sandata)
                .map(|task| Task { task_id: task.clone(), task_refused: false })
                .collect(),
            ..VisitRecord::default()
        })
    }
}

/// An end that no device captured is a manual call at the time that counts.
fn call(outgoing: &Outgoing, end: Assignment, punch: Option<&Punch>, counted: Instant) -> Call {
    let captured = punch.filter(|punch| punch.method != CaptureMethod::Manual);
    let coordinates =
        captured.filter(|punch| punch.is_mobile()).and_then(|punch| punch.coordinates);
    let phone =
        captured.filter(|punch| punch.method == CaptureMethod::Phone).and_then(Punch::phone);
    let call_type = match captured.map(|punch| punch.method) {
        None => CallType::Manual,
        Some(CaptureMethod::FixedDevice) => CallType::FixedDevice,
        _ if coordinates.is_some() => CallType::Mobile,
        _ if phone.is_some() => CallType::Telephony,
        _ => CallType::Other,
    };
    let (attendant, is_away) = (
        &outgoing.worker.attendant,
        punch.is_some_and(|punch| punch.location == LocationType::Community),
    );
    Call {
        call_external_id: format!(
            "{}{}",
            outgoing.key(),
            if end == Assignment::TimeIn { "I" } else { "O" }
        ),
        call_date_time: captured.map_or(counted, |punch| punch.at),
        call_assignment: end,
        call_type,
        mobile_login: coordinates.map(|_| attendant.employee_id.clone()),
        call_latitude: coordinates.map(|at| at.latitude),
        call_longitude: coordinates.map(|at| at.longitude),
        telephony_pin: phone.as_ref().map(|_| pin(attendant.id)),
        originating_phone_number: phone,
        visit_location_type: Some(if is_away { COMMUNITY } else { "1" }.into()),
    }
}

fn change(outgoing: &Outgoing, sequence_id: i64) -> VisitChange {
    let last = outgoing
        .visit
        .reasons
        .last()
        .map(|reason| reason.comment.as_ref().unwrap_or(&reason.description));
    VisitChange {
        sequence_id,
        change_made_by: plain(&outgoing.version.recorded_by, 64),
        change_date_time: outgoing.version.recorded_at,
        reason_code: outgoing.reason.as_ref().map(|reason| reason.code.clone()),
        // Some reason codes need one.
        change_reason_memo: Some(plain(
            outgoing.version.reason.as_ref().or(last).map_or(
                if outgoing.is_withdrawn { "Withdrawn" } else { "Sent again" },
                String::as_str,
            ),
            256,
        )),
        resolution_code: None,
    }
}
