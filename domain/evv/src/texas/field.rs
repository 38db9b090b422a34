//! The positions of the fields that the code names, from 1.

pub const TIN: usize = 1;
pub const NPI: usize = 2;
pub const API: usize = 3;
pub const TPI: usize = 4;
pub const LEGAL_NAME: usize = 5;
pub const DBA: usize = 6;
pub const CONTRACT: usize = 7;
pub const LOCATION_ID: usize = 13;
pub const REGION: usize = 14;
pub const AGENCY_END: usize = 16;
pub const EMPLOYEE_ID: usize = 17;
pub const TEXAS_ATTENDANT_ID: usize = 18;
pub const DISCIPLINE: usize = 19;
pub const ATTENDANT_FIRST_NAME: usize = 20;
pub const ATTENDANT_LAST_NAME: usize = 21;
pub const ATTENDANT_NUMBER: usize = 22;
pub const ATTENDANT_START: usize = 23;
pub const ATTENDANT_END: usize = 24;
pub const USER_ID: usize = 25;
pub const EMPLOYER_NUMBER: usize = 28;
pub const EMPLOYER_FIRST_NAME: usize = 29;
pub const EMPLOYER_LAST_NAME: usize = 30;
pub const PAYER: usize = 31;
pub const MEMBER_FIRST_NAME: usize = 32;
pub const MEMBER_LAST_NAME: usize = 33;
pub const MEDICAID_ID: usize = 34;
pub const PLAN_CODE: usize = 43;
pub const AUTHORIZED_UNITS: usize = 46;
pub const VISIT_ID: usize = 49;
pub const SCHEDULE_ID: usize = 50;
pub const SCHEDULED_DATE: usize = 51;
pub const SERVICE_GROUP: usize = 56;
pub const SERVICE_CODE: usize = 57;
pub const HCPCS: usize = 58;
pub const MODIFIERS: usize = 59;
pub const DATE: usize = 60;
pub const CREATED_AT: usize = 61;
pub const PHONE: usize = 62;
pub const CALL_IN: usize = 63;
pub const CALL_OUT: usize = 64;
pub const ACTUAL_HOURS: usize = 65;
pub const BILL_HOURS: usize = 66;
pub const UNITS: usize = 67;
pub const PLACE: usize = 68;
pub const LATITUDE_IN: usize = 69;
pub const MATCH_IN: usize = 72;
pub const METHOD_IN: usize = 73;
pub const METHOD_OUT: usize = 74;
pub const DEVICE: usize = 75;
/// Ten slots follow, each a number, a description and a comment.
pub const FIRST_REASON: usize = 76;
pub const OVERALL_REASON: usize = 106;
pub const NOTES: usize = 107;
pub const MAINTAINED_AT: usize = 108;
pub const UPLOADED_AT: usize = 110;
pub const VENDOR_ID: usize = 111;
pub const FILE_EXPORT_ID: usize = 112;
pub const DO_NOT_EXPORT: usize = 113;
pub const AUTO_VERIFIED: usize = 114;
pub const INDICATOR: usize = 115;
pub const LATITUDE_OUT: usize = 116;
pub const IS_MATERIAL: usize = 118;
pub const MATERIAL_FIELDS: usize = 119;
pub const MATCH_OUT: usize = 120;

pub const COUNT: usize = 120;

/// The position of each reason slot's number.
pub fn reason_slots() -> impl Iterator<Item = usize> {
    (FIRST_REASON..OVERALL_REASON).step_by(3)
}

// The values of a method field.
pub const LANDLINE: &str = "Landline";
pub const FIXED_DEVICE: &str = "Alternative Device";
pub const MOBILE: &str = "Mobile Method";
pub const MANUAL: &str = "GUI";

// The values of the record indicator.
pub const NEW: &str = "NEW";
pub const UPDATED: &str = "UPDATED";
pub const CANCELLED: &str = "CANCELLED";
