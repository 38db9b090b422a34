//! The 96 columns, in order.

use Form::*;

#[derive(Clone, Copy)]
pub(super) enum Form {
    Text,
    Digits,
    Alphanumeric,
    State,
    Zip,
    Phone,
    Ssn,
    Day,
    Time,
    /// `HH:MM`.
    Duration,
    Money,
    DiagnosisList,
    Degrees(f64),
    /// One of these, in any case.
    Words(&'static [&'static str]),
}

const FLAG: Form = Words(&["Y", "N"]);
const PLACES: &[&str] = &["Home", "Community"];
const CALL_TYPES: &[&str] = &["Telephony", "Mobile", "FOB", "Manual"];
const FILING_CODES: &[&str] = &[
    "11", "12", "13", "14", "15", "16", "17", "AM", "BL", "CH", "CI", "DS", "FI", "HM", "LM", "MA",
    "MB", "MC", "OF", "TV", "VA", "WC",
];

macro_rules! columns {
    ($($column:ident $name:literal $longest:literal $form:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Column { $($column),+ }

        pub(super) const COLUMNS: [Column; 96] = [$(Column::$column),+];
        const LAYOUT: [(&str, usize, Form); 96] = [$(($name, $longest, $form)),+];
    };
}

columns! {
    TaxId "Agency Tax ID" 10 Digits;
    OfficeNpi "Office NPI" 20 Digits;
    PayerId "Payer ID" 10 Digits;
    MedicaidNumber "Medicaid Number" 50 Alphanumeric;
    MemberFirstName "Member First Name" 50 Text;
    MemberLastName "Member Last Name" 50 Text;
    MemberId "Member ID" 50 Text;
    CaregiverCode "Caregiver Code" 20 Text;
    RegistryId "Caregiver Registry ID" 20 Text;
    LicenseNumber "Caregiver License Number" 20 Text;
    CaregiverFirstName "Caregiver First Name" 50 Text;
    CaregiverLastName "Caregiver Last Name" 50 Text;
    CaregiverGender "Caregiver Gender" 1 Words(&["M", "F", "U"]);
    CaregiverBirthDate "Caregiver Date of Birth" 10 Day;
    CaregiverSsn "Caregiver SSN" 11 Ssn;
    CaregiverEmail "Caregiver Email" 100 Text;
    ScheduleId "Schedule ID" 30 Text;
    VisitId "Visit ID" 50 Text;
    ProcedureCode "Procedure Code" 50 Text;
    Diagnoses "Diagnosis Code" 208 DiagnosisList;
    ScheduleStart "Schedule Start Time" 16 Time;
    ScheduleEnd "Schedule End Time" 16 Time;
    VisitStart "Visit Start Time" 16 Time;
    VisitEnd "Visit End Time" 16 Time;
    EvvStart "EVV Start Time" 16 Time;
    EvvEnd "EVV End Time" 16 Time;
    InAddress1 "Clock-In Service Location Address Line 1" 100 Text;
    InAddress2 "Clock-In Service Location Address Line 2" 50 Text;
    InCity "Clock-In Service Location City" 50 Text;
    InState "Clock-In Service Location State" 2 State;
    InZip "Clock-In Service Location Zip Code" 9 Zip;
    InPlace "Clock-In Service Location Type" 9 Words(PLACES);
    OutAddress1 "Clock-Out Service Location Address Line 1" 100 Text;
    OutAddress2 "Clock-Out Service Location Address Line 2" 50 Text;
    OutCity "Clock-Out Service Location City" 50 Text;
    OutState "Clock-Out Service Location State" 2 State;
    OutZip "Clock-Out Service Location Zip Code" 9 Zip;
    OutPlace "Clock-Out Service Location Type" 9 Words(PLACES);
    Duties "Duties" 1000 Text;
    InPhone "Clock-In Phone Number" 10 Phone;
    InLatitude "Clock-In Latitude" 50 Degrees(90.0);
    InLongitude "Clock-In Longitude" 50 Degrees(180.0);
    InDevice "Clock-In EVV Other Info" 25 Words(&["FOB"]);
    OutPhone "Clock-Out Phone Number" 10 Phone;
    OutLatitude "Clock-Out Latitude" 50 Degrees(90.0);
    OutLongitude "Clock-Out Longitude" 50 Degrees(180.0);
    OutDevice "Clock-Out EVV Other Info" 25 Words(&["FOB"]);
    InvoiceNumber "Invoice Number" 20 Text;
    EditReason "Visit Edit Reason Code" 3 Text;
    EditAction "Visit Edit Action Taken" 3 Text;
    EditMadeBy "Visit Edit Made By" 100 Text;
    Notes "Notes" 1000 Text;
    IsDeletion "Is Deletion" 1 FLAG;
    InvoiceLine "Invoice Line-Item ID" 30 Text;
    BilledAmount "Total Billed Amount" 9 Money;
    UnitsBilled "Units Billed" 2 Digits;
    BilledRate "Billed Rate" 9 Money;
    SubmissionType "Submission Type" 20 Words(&["Original", "Adjustment", "Void"]);
    TrnNumber "TRN Number" 20 Text;
    SecondaryBilling "Enable Secondary Billing" 1 FLAG;
    OtherSubscriberId "Other Subscriber ID" 80 Text;
    PrimaryPayerId "Primary Payer ID" 161 Text;
    PrimaryPayerName "Primary Payer Name" 121 Text;
    Relationship "Relationship to Insured" 5 Words(&["01", "18", "19", "G8"]);
    PolicyNumber "Primary Payer Policy or Group number" 101 Text;
    ProgramName "Primary Payer Program Name" 161 Text;
    PlanType "Plan Type" 5 Words(&["BL", "CH", "CI", "MB", "MC"]);
    PaidAmount "Total Paid Amount" 19 Money;
    PaidUnits "Total Paid Units" 23 Text;
    PaidDate "Paid Date" 21 Day;
    Deductible "Deductible" 19 Money;
    Coinsurance "Coinsurance" 19 Money;
    Copay "Copay" 19 Money;
    ContractedAdjustments "Contracted Adjustments" 19 Money;
    NotNecessary "Not Medically Necessary" 19 Money;
    NonCovered "Non-Covered Charges" 19 Money;
    BenefitExhausted "Max Benefit Exhausted" 19 Money;
    MissedVisit "Missed Visit" 1 FLAG;
    MissedReason "Missed Visit Reason Code" 3 Text;
    MissedAction "Missed Visit Action Taken Code" 2 Text;
    MissedNotes "Missed Visit Notes" 1000 Text;
    TravelHours "Travel Time Request Hours" 5 Duration;
    TravelComments "Travel Time Comments" 500 Text;
    CancelTravel "Cancel Travel Time Request" 1 FLAG;
    TimesheetRequired "Timesheet Required" 1 FLAG;
    TimesheetApproved "Timesheet Approved" 1 FLAG;
    InCallType "User Field 1" 9 Words(CALL_TYPES);
    OutCallType "User Field 2" 9 Words(CALL_TYPES);
    SiteId "User Field 3" 8 Text;
    AdmissionId "User Field 4" 50 Text;
    ConditionCode "User Field 5" 2 Text;
    FilingCode "User Field 6" 5 Words(FILING_CODES);
    SecondPayerAmount "User Field 7" 9 Money;
    UserField8 "User Field 8" 500 Text;
    UserField9 "User Field 9" 500 Text;
    UserField10 "User Field 10" 500 Text;
}

/// The columns of one end of a visit.
pub(super) struct End {
    pub visit_time: Column,
    pub evv_time: Column,
    pub address: Column,
    pub city: Column,
    pub state: Column,
    pub zip: Column,
    pub place: Column,
    pub phone: Column,
    pub latitude: Column,
    pub longitude: Column,
    pub device: Column,
    pub call_type: Column,
}

pub(super) const ENDS: [End; 2] = [
    End {
        visit_time: Column::VisitStart,
        evv_time: Column::EvvStart,
        address: Column::InAddress1,
        city: Column::InCity,
        state: Column::InState,
        zip: Column::InZip,
        place: Column::InPlace,
        phone: Column::InPhone,
        latitude: Column::InLatitude,
        longitude: Column::InLongitude,
        device: Column::InDevice,
        call_type: Column::InCallType,
    },
    End {
        visit_time: Column::VisitEnd,
        evv_time: Column::EvvEnd,
        address: Column::OutAddress1,
        city: Column::OutCity,
        state: Column::OutState,
        zip: Column::OutZip,
        place: Column::OutPlace,
        phone: Column::OutPhone,
        latitude: Column::OutLatitude,
        longitude: Column::OutLongitude,
        device: Column::OutDevice,
        call_type: Column::OutCallType,
    },
];

impl Column {
    pub fn name(self) -> &'static str {
        LAYOUT[self as usize].0
    }

    pub(super) fn longest(self) -> usize {
        LAYOUT[self as usize].1
    }

    pub(super) fn form(self) -> Form {
        LAYOUT[self as usize].2
    }

    /// Whether it may hold a value for each of two other payers, with a bar between.
    pub(super) fn is_per_payer(self) -> bool {
        (Self::PrimaryPayerId..=Self::BenefitExhausted).contains(&self) || self == Self::FilingCode
    }

    pub(super) fn named(heading: &str) -> Option<Self> {
        let heading = bare(heading);
        COLUMNS.into_iter().find(|column| bare(column.name()) == heading)
    }
}

/// Headings compare by their letters and digits alone.
pub(super) fn bare(heading: &str) -> String {
    heading.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}
