//! The records as they are once read, and as they are sent.

use almoner_core::prelude::*;
use almoner_evv::visits::Coordinates;

use super::PartnerService;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct ClientRecord {
    pub client_qualifier: String,
    pub client_identifier: String,
    #[serde(rename = "SequenceID")]
    pub sequence_id: i64,
    pub client_first_name: String,
    pub client_last_name: String,
    pub client_middle_initial: Option<String>,
    #[serde(rename = "ClientMedicaidID")]
    pub client_medicaid_id: Option<String>,
    #[serde(rename = "ClientID")]
    pub client_id: Option<String>,
    #[serde(rename = "ClientCustomID")]
    pub client_custom_id: Option<String>,
    #[serde(rename = "ClientOtherID")]
    pub client_other_id: Option<String>,
    #[serde(rename = "ClientSSN")]
    pub client_ssn: Option<String>,
    pub client_time_zone: String,
    pub client_address: Vec<ClientAddress>,
    pub client_phone: Vec<ClientPhone>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct ClientAddress {
    pub client_address_type: String,
    pub client_address_is_primary: bool,
    pub client_address_line_1: String,
    pub client_address_line_2: Option<String>,
    pub client_city: String,
    pub client_state: String,
    pub client_zip: String,
    pub client_address_latitude: Option<f64>,
    pub client_address_longitude: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct ClientPhone {
    pub client_phone_type: String,
    pub client_phone: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct EmployeeRecord {
    pub employee_qualifier: String,
    pub employee_identifier: String,
    #[serde(rename = "SequenceID")]
    pub sequence_id: i64,
    pub employee_first_name: String,
    pub employee_last_name: String,
    #[serde(rename = "EmployeeSSN")]
    pub employee_ssn: Option<String>,
    #[serde(rename = "EmployeeOtherID")]
    pub employee_other_id: Option<String>,
    pub employee_email: Option<String>,
    pub employee_hire_date: Option<Date>,
    pub employee_end_date: Option<Date>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct VisitRecord {
    #[serde(rename = "VisitOtherID")]
    pub visit_other_id: String,
    #[serde(rename = "SequenceID")]
    pub sequence_id: i64,
    pub employee_qualifier: String,
    pub employee_identifier: String,
    #[serde(rename = "ClientIDQualifier")]
    pub client_id_qualifier: String,
    #[serde(rename = "ClientID")]
    pub client_id: String,
    pub group_code: Option<String>,
    pub visit_cancelled_indicator: bool,
    #[serde(rename = "PayerID")]
    pub payer_id: String,
    pub payer_program: Option<String>,
    pub procedure_code: String,
    pub modifier_1: Option<String>,
    pub modifier_2: Option<String>,
    pub modifier_3: Option<String>,
    pub modifier_4: Option<String>,
    pub visit_time_zone: String,
    pub schedule_start_time: Option<Instant>,
    pub schedule_end_time: Option<Instant>,
    pub adj_in_date_time: Option<Instant>,
    pub adj_out_date_time: Option<Instant>,
    pub bill_visit: Option<bool>,
    pub memo: Option<String>,
    pub client_verified_times: bool,
    pub client_verified_service: bool,
    pub client_signature_available: bool,
    pub client_voice_recording: bool,
    pub calls: Vec<Call>,
    pub visit_changes: Vec<VisitChange>,
    pub visit_exception_acknowledgement: Vec<Acknowledgement>,
    pub tasks: Vec<Task>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Assignment {
    #[serde(rename = "Time In")]
    TimeIn,
    #[serde(rename = "Time Out")]
    TimeOut,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum CallType {
    Telephony,
    Mobile,
    #[serde(rename = "FVV")]
    FixedDevice,
    Manual,
    Other,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(crate) struct Call {
    #[serde(rename = "CallExternalID")]
    pub call_external_id: String,
    pub call_date_time: Instant,
    pub call_assignment: Assignment,
    pub call_type: CallType,
    pub mobile_login: Option<String>,
    pub call_latitude: Option<f64>,
    pub call_longitude: Option<f64>,
    #[serde(rename = "TelephonyPIN")]
    pub telephony_pin: Option<String>,
    pub originating_phone_number: Option<String>,
    pub visit_location_type: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(crate) struct VisitChange {
    #[serde(rename = "SequenceID")]
    pub sequence_id: i64,
    pub change_made_by: String,
    pub change_date_time: Instant,
    pub reason_code: Option<String>,
    pub change_reason_memo: Option<String>,
    pub resolution_code: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct Acknowledgement {
    #[serde(rename = "ExceptionID")]
    pub exception_id: Option<i32>,
    pub exception_acknowledged: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct Task {
    #[serde(rename = "TaskID")]
    pub task_id: String,
    pub task_refused: bool,
}

/// The `VisitLocationType` of a call away from home.
pub(super) const COMMUNITY: &str = "2";

fn point(latitude: Option<f64>, longitude: Option<f64>) -> Option<Coordinates> {
    Some(Coordinates { latitude: latitude?, longitude: longitude? })
}

impl ClientAddress {
    pub fn coordinates(&self) -> Option<Coordinates> {
        point(self.client_address_latitude, self.client_address_longitude)
    }
}

impl Call {
    pub fn coordinates(&self) -> Option<Coordinates> {
        point(self.call_latitude, self.call_longitude)
    }
}

impl VisitRecord {
    pub fn service(&self) -> PartnerService {
        let modifiers = [&self.modifier_1, &self.modifier_2, &self.modifier_3, &self.modifier_4];
        PartnerService {
            payer: self.payer_id.clone(),
            program: self.payer_program.clone(),
            code: self.procedure_code.clone(),
            modifiers: modifiers.into_iter().flatten().cloned().collect(),
        }
    }

    /// The call in and the call out.
    pub fn ends(&self) -> [Option<&Call>; 2] {
        [Assignment::TimeIn, Assignment::TimeOut]
            .map(|end| self.calls.iter().find(|call| call.call_assignment == end))
    }

    pub fn captured_times(&self) -> [Option<Instant>; 2] {
        self.ends().map(|call| call.map(|call| call.call_date_time))
    }

    /// The start and the end that count.
    pub fn times(&self) -> [Option<Instant>; 2] {
        let [call_in, call_out] = self.captured_times();
        [self.adj_in_date_time.or(call_in), self.adj_out_date_time.or(call_out)]
    }

    pub fn is_adjusted(&self) -> bool {
        self.adj_in_date_time.or(self.adj_out_date_time).is_some()
    }

    pub fn is_worked(&self) -> bool {
        !self.calls.is_empty() || self.is_adjusted()
    }

    pub fn is_edited(&self) -> bool {
        self.is_adjusted() || self.calls.iter().any(|call| call.call_type == CallType::Manual)
    }
}
