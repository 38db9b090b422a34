//! California's Open EVV feeds. They have no sequence numbers, so the last record stands.

use almoner_core::prelude::*;
use almoner_evv::billing;
use almoner_evv::partners::{FedAttendant, FedMember};
use almoner_evv::profiles::{Member, RecordScheduleInput, ScheduleKind, record};
use almoner_registry::people::{Gender, PersonDetails};
use chrono_tz::America::Los_Angeles;

use super::finishing::{Turn, Verdict, typed};
use super::people::address;
use super::reading::{Object, Reading, segments};
use super::records::{ClientAddress, ClientPhone, VisitRecord};
use super::visits::{client_not_found, unknown_service, worker_not_found};
use crate::received::person::Particulars;
use crate::received::{Feed, PartnerPerson, Reason, RecordStatus, Rejection};

const DELETED: &str = "D";
/// The longest ID of a schedule of ours.
const LONGEST_SCHEDULE_ID: usize = 30;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(super) struct Client {
    #[serde(rename = "ClientMedicaidID")]
    client_medicaid_id: String,
    client_first_name: String,
    client_middle_name: Option<String>,
    client_last_name: String,
    client_gender: String,
    client_language: Option<String>,
    #[serde(rename = "RecipientIDCustom1")]
    recipient_id_custom_1: Option<String>,
    client_phone: Vec<ClientPhone>,
    status: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(super) struct Employee {
    #[serde(rename = "EmployeeIDCustom1")]
    employee_id_custom_1: String,
    employee_first_name: String,
    employee_last_name: String,
    employee_email_address: Option<String>,
    employee_hire_date: Option<Date>,
    employee_end_date: Option<Date>,
    status: String,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(super) struct Schedule {
    #[serde(rename = "ScheduleID")]
    schedule_id: String,
    #[serde(rename = "ClientIDQualifier")]
    client_id_qualifier: String,
    #[serde(rename = "ClientID")]
    client_id: String,
    #[serde(rename = "EmployeePINQualifier")]
    employee_pin_qualifier: String,
    #[serde(rename = "EmployeePIN")]
    employee_pin: String,
    schedule_start_time: Instant,
    schedule_end_time: Instant,
    status: Option<String>,
}

/// The checks that take more than one field.
pub(super) fn check_client(reading: &mut Reading<'_>, client: &Object) {
    let profile = reading.profile;
    let payers: Vec<_> = segments(client, "ClientPayerInformation")
        .filter_map(|line| Some((line["PayerID"].as_str()?, line["JurisdictionID"].as_str())))
        .collect();
    if let Some(id) = client.get("ClientMedicaidID").and_then(|id| id.as_str()) {
        let mut patterns = payers.iter().filter_map(|(payer, _)| {
            profile.payers_member_ids.get(*payer).or(profile.member_id.as_ref())
        });
        if !payers.is_empty() && !patterns.any(|pattern| pattern.fits(id)) {
            reading.fail(
                "ClientMedicaidID",
                (Reason::Format, "format is not that of any of the client's payers".into()),
            );
        }
    }
    for (payer, jurisdiction) in payers {
        if profile
            .jurisdictions
            .get(payer)
            .zip(jurisdiction)
            .is_some_and(|(listed, sent)| listed.iter().all(|id| id != sent))
        {
            reading.fail(
                "JurisdictionID",
                (Reason::BadCode, format!("value is not one of those of {payer}")),
            );
        }
    }
}

impl Turn<'_> {
    pub(super) async fn california_client(&mut self, key: &str, fields: Object) -> Verdict {
        for line in segments(&fields, "ClientPayerInformation") {
            // A payer's line names its service with a visit's keys.
            let service = serde_json::from_value::<VisitRecord>(line.clone())?.service();
            if !self.profile.offers(&service) {
                return Ok(Err(unknown_service(&service)));
            }
        }
        let (home, sent): (ClientAddress, Client) = (typed(fields.clone())?, typed(fields)?);
        let phones: Vec<_> =
            sent.client_phone.into_iter().map(|phone| phone.client_phone).collect();
        let aliases = sent
            .recipient_id_custom_1
            .iter()
            .map(|id| self.directory.alias("ClientCustomID", id))
            .collect();
        let person = PartnerPerson {
            particulars: Document(Particulars { aliases, ..Particulars::default() }),
            is_deleted: sent.status == DELETED,
            ..self.directory.draft(Feed::Clients, key)
        };
        let details = PersonDetails {
            first_name: Some(sent.client_first_name),
            middle_name: sent.client_middle_name,
            last_name: Some(sent.client_last_name),
            gender: match sent.client_gender.as_str() {
                "F" => Some(Gender::Female),
                "M" => Some(Gender::Male),
                _ => None,
            },
            language: sent.client_language,
            address: Some(address(&home)),
            ..PersonDetails::default()
        };
        self.keep_client(
            person,
            FedMember {
                medicaid_id: sent.client_medicaid_id,
                person: details,
                phones,
                home: None,
                zone: Los_Angeles,
            },
        )
        .await
    }

    pub(super) async fn california_employee(&mut self, key: &str, sent: Employee) -> Verdict {
        let holder = sent
            .employee_email_address
            .as_ref()
            .and_then(|email| self.directory.by_alias("EmployeeEmail", &email.to_lowercase()));
        if holder.is_some_and(|holder| holder.key_hash != key) {
            return Ok(Err(Rejection::of(
                Reason::IdMismatch,
                "EmployeeEmailAddress",
                "Another employee has this email address",
            )));
        }
        let person = PartnerPerson {
            is_deleted: sent.status == DELETED,
            ..self.directory.draft(Feed::Employees, key)
        };
        let attendant = FedAttendant {
            employee_id: Some(sent.employee_id_custom_1),
            names: (sent.employee_first_name, sent.employee_last_name),
            ssn: None,
            email: sent.employee_email_address,
            starts_on: sent.employee_hire_date,
            ends_on: sent.employee_end_date,
        };
        self.keep_employee(person, attendant).await
    }

    /// It becomes one of the agency's schedules, against which visits are verified.
    pub(super) async fn california_schedule(&self, key: &str, sent: Schedule) -> Verdict {
        let client = self.directory.find(Feed::Clients, &sent.client_id_qualifier, &sent.client_id);
        let Some(member_id) = client.and_then(|client| client.member_id) else {
            return Ok(Err(client_not_found()));
        };
        let by_pin =
            || self.directory.by_alias("EmployeePIN", &format!("{:0>9}", sent.employee_pin));
        let Some(worker) = self
            .directory
            .find(Feed::Employees, &sent.employee_pin_qualifier, &sent.employee_pin)
            .or_else(by_pin)
        else {
            return Ok(Err(worker_not_found()));
        };
        if sent.schedule_end_time <= sent.schedule_start_time {
            return Ok(Err(Rejection::new(
                Reason::TimeOrder,
                "The schedule must end after it starts",
            )));
        }
        let member = unscoped::<Member>()
            .filter(Member::id_column().eq(member_id))
            .one(self.tx.db())
            .await?;
        let (zone, start, end) = (
            member.map_or(Ok(Los_Angeles), |member| member.zone())?,
            sent.schedule_start_time,
            sent.schedule_end_time,
        );
        // Our fixed schedules end by midnight, so a night is kept as its hours alone.
        let is_fixed = end.plus_seconds(-1).date_in(zone) == start.date_in(zone);
        let fits = sent.schedule_id.len() <= LONGEST_SCHEDULE_ID;
        let schedule = RecordScheduleInput {
            agency_id: self.account.agency_id(),
            member_id,
            number: Some(if fits {
                sent.schedule_id
            } else {
                key.chars().take(LONGEST_SCHEDULE_ID).collect()
            }),
            kind: if is_fixed { ScheduleKind::DailyFixed } else { ScheduleKind::DailyVariable },
            date: start.date_in(zone),
            starts_at: is_fixed.then_some(start),
            ends_at: is_fixed.then_some(end),
            hours: (!is_fixed).then(|| billing::rounded(billing::elapsed(start, end))),
            attendant_id: worker.attendant_id,
            bill_code_id: None,
            place: None,
            is_cancelled: sent.status.as_deref() == Some(DELETED),
            idempotency_key: None,
        };
        Ok(Rejection::catch(record(self.tx, schedule).await)?.map(|_| RecordStatus::Accepted))
    }
}
