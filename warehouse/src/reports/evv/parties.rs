//! The columns that recur in the reports' typed rows. They are as the visit had them, not as today's profile does.

use almoner_core::prelude::{Deserialize, SimpleObject};

/// The agency.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReportProvider")]
pub struct Provider {
    /// Its legal name.
    #[serde(rename = "provider_name")]
    name: Option<String>,
    /// Its NPI, or else its API.
    npi_api: String,
    /// Its taxpayer identification number.
    tin: Option<String>,
    /// Its contract, or provider number.
    contract_number: Option<String>,
    /// Its Texas Provider Identifier.
    tpi: Option<String>,
}

/// The agency's other name, and where it is.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReportOffice")]
pub struct Office {
    /// The name that the agency does business as.
    #[serde(rename = "provider_dba")]
    dba: Option<String>,
    /// The office's name, or else its ID.
    location: Option<String>,
    /// Its region.
    region: Option<String>,
    /// The service delivery area.
    sda: Option<String>,
}

/// Who received the care.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReportMember")]
pub struct Member {
    /// Their Medicaid ID.
    medicaid_id: String,
    /// Given name.
    #[serde(rename = "member_first_name")]
    first_name: Option<String>,
    /// Surname.
    #[serde(rename = "member_last_name")]
    last_name: Option<String>,
}

/// Who gave it.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReportAttendant")]
pub struct Attendant {
    /// Their Texas EVV attendant ID.
    attendant_id: Option<String>,
    /// Given name.
    #[serde(rename = "attendant_first_name")]
    first_name: Option<String>,
    /// Surname.
    #[serde(rename = "attendant_last_name")]
    last_name: Option<String>,
}

/// What was given.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReportService")]
pub struct Service {
    /// The state's service group.
    service_group: Option<String>,
    /// The state's service code.
    service_code: Option<String>,
    /// The HCPCS procedure code.
    hcpcs: Option<String>,
    /// Its modifiers, joined by colons.
    modifiers: Option<String>,
}

/// Which visit it was, and when.
#[derive(Deserialize, SimpleObject)]
#[graphql(name = "EvvReportVisit")]
pub struct Visit {
    /// Its visit ID with the state.
    #[serde(rename = "visit_number")]
    number: String,
    /// Its date.
    #[serde(rename = "service_date")]
    date: almoner_core::prelude::Date,
    /// The local time that was captured, like `08:00 AM`. Null if it was entered by hand.
    #[serde(rename = "clock_in_time")]
    clock_in: Option<String>,
    /// The same, for the departure.
    #[serde(rename = "clock_out_time")]
    clock_out: Option<String>,
}
