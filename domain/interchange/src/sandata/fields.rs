//! The fields of each feed, in the order in which they are checked.

use Form::*;

use crate::received::Feed;

#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Up to this many characters.
    Text(usize),
    /// Cut to this many.
    Cut(usize),
    /// A person's name, cut to this many.
    Name(usize),
    /// Letters and digits, up to this many.
    Key(usize),
    /// From so many digits to so many.
    Digits(usize, usize),
    Email(usize),
    Code(&'static [&'static str]),
    Decimal(f64, f64),
    Modifier,
    Memo,
    Zone,
    Zip,
    Flag,
    /// A flag that may also be Y or N.
    YesNo,
    Sequence,
    DateTime,
    Day,
    LocationType,
    ReasonCode,
    ExceptionId,
    TaskId,
    Segments(&'static [Field]),
    /// Known, and kept only in the record as it came.
    Unchecked,
    /// Marked DO NOT PROVIDE.
    Dropped,
}

#[derive(Clone, Copy)]
pub(super) enum Need {
    Required,
    Optional,
    /// When another field has this value.
    When(&'static str, &'static str),
    /// Unless a flag is true.
    Unless(&'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub name: &'static str,
    pub need: Need,
    pub form: Form,
}

const fn required(name: &'static str, form: Form) -> Field {
    Field { name, need: Need::Required, form }
}

const fn optional(name: &'static str, form: Form) -> Field {
    Field { name, need: Need::Optional, form }
}

const fn for_call(kind: &'static str, name: &'static str, form: Form) -> Field {
    Field { name, need: Need::When("CallType", kind), form }
}

const STATE: Form = Code(&[
    "AK", "AL", "AR", "AS", "AZ", "CA", "CO", "CT", "DC", "DE", "FL", "GA", "GU", "HI", "IA", "ID",
    "IL", "IN", "KS", "KY", "LA", "MA", "MD", "ME", "MI", "MN", "MO", "MP", "MS", "MT", "NC", "ND",
    "NE", "NH", "NJ", "NM", "NV", "NY", "OH", "OK", "OR", "PA", "PR", "RI", "SC", "SD", "TN", "TX",
    "UT", "VA", "VI", "VT", "WA", "WI", "WV", "WY",
]);
const LATITUDE: Form = Decimal(-90.0, 90.0);
const LONGITUDE: Form = Decimal(-180.0, 180.0);
const PHONE: Form = Digits(10, 10);
const ADDRESS_TYPE: Form = Code(&["Home", "Business", "Other"]);
const PACIFIC: Form = Code(&["US/Pacific"]);
const CONTINGENCY_PLAN: Field =
    optional("ContingencyPlan", Code(&["CP01", "CP02", "CP03", "CP04", "CP05"]));
const EMPLOYEE_QUALIFIER: Field =
    required("EmployeeQualifier", Code(&["EmployeeSSN", "EmployeeRegID", "EmployeeCustomID"]));
const CLIENT_ID_QUALIFIER: Field = required(
    "ClientIDQualifier",
    Code(&["ClientMedicaidID", "ClientSSN", "ClientOtherID", "ClientCustomID", "ClientID"]),
);

const ADDRESS: &[Field] = &[
    required("ClientAddressType", ADDRESS_TYPE),
    required("ClientAddressIsPrimary", Flag),
    required("ClientAddressLine1", Cut(30)),
    required("ClientCity", Cut(30)),
    required("ClientState", STATE),
    required("ClientZip", Zip),
    optional("ClientAddressLine2", Cut(30)),
    optional("ClientCounty", Cut(25)),
    optional("ClientAddressLatitude", LATITUDE),
    optional("ClientAddressLongitude", LONGITUDE),
];

const CLIENT: &[Field] = &[
    optional("ProviderIdentification", Unchecked),
    required(
        "ClientQualifier",
        Code(&["ClientMedicaidID", "ClientSSN", "ClientOtherID", "ClientCustomID"]),
    ),
    required("ClientIdentifier", Text(64)),
    required("SequenceID", Sequence),
    required("ClientFirstName", Name(30)),
    required("ClientLastName", Name(30)),
    optional("ClientMiddleInitial", Name(1)),
    Field { name: "ClientMedicaidID", need: Need::Unless("MissingMedicaidID"), form: Text(64) },
    optional("MissingMedicaidID", Flag),
    optional("ClientID", Text(64)),
    optional("ClientCustomID", Text(24)),
    optional("ClientOtherID", Text(24)),
    optional("ClientSSN", Digits(9, 9)),
    required("ClientTimeZone", Zone),
    required("ClientAddress", Segments(ADDRESS)),
    optional(
        "ClientPhone",
        Segments(&[
            required("ClientPhoneType", Code(&["Home", "Mobile", "Business", "Other"])),
            required("ClientPhone", PHONE),
        ]),
    ),
    optional("ClientPayerInformation", Unchecked),
    optional("ClientDesignee", Unchecked),
    optional("ClientResponsibleParty", Unchecked),
    optional("Coordinator", Unchecked),
    optional("ProviderAssentContPlan", Unchecked),
];

const EMPLOYEE: &[Field] = &[
    optional("ProviderIdentification", Unchecked),
    EMPLOYEE_QUALIFIER,
    required("EmployeeIdentifier", Key(9)),
    required("SequenceID", Sequence),
    required("EmployeeFirstName", Name(30)),
    required("EmployeeLastName", Name(30)),
    optional("EmployeeSSN", Digits(9, 9)),
    optional("EmployeeOtherID", Text(64)),
    optional("EmployeeEmail", Email(64)),
    optional("EmployeeManagerEmail", Email(64)),
    optional("EmployeeAPI", Text(23)),
    optional("EmployeePosition", Text(3)),
    optional("EmployeeHireDate", Day),
    optional("EmployeeEndDate", Day),
];

const CALL: &[Field] = &[
    required("CallExternalID", Key(16)),
    required("CallDateTime", DateTime),
    required("CallAssignment", Code(&["Time In", "Time Out", "Other"])),
    required("CallType", Code(&["Telephony", "Mobile", "FVV", "Manual", "Other"])),
    for_call("Mobile", "MobileLogin", Text(64)),
    for_call("Mobile", "CallLatitude", LATITUDE),
    for_call("Mobile", "CallLongitude", LONGITUDE),
    for_call("Telephony", "TelephonyPIN", Digits(1, 9)),
    for_call("Telephony", "OriginatingPhoneNumber", PHONE),
    optional("VisitLocationType", LocationType),
    optional("ProcedureCode", Text(5)),
    optional("GroupCode", Text(6)),
    optional("ClientIdentifierOnCall", Text(64)),
    optional("Location", Unchecked),
];

const CHANGE: &[Field] = &[
    required("SequenceID", Sequence),
    required("ChangeMadeBy", Text(64)),
    required("ChangeDateTime", DateTime),
    optional("ReasonCode", ReasonCode),
    optional("ChangeReasonMemo", Cut(256)),
    optional("GroupCode", Text(6)),
    optional("ResolutionCode", Text(4)),
];

const VISIT: &[Field] = &[
    optional("ProviderIdentification", Unchecked),
    required("VisitOtherID", Key(50)),
    required("SequenceID", Sequence),
    EMPLOYEE_QUALIFIER,
    required("EmployeeIdentifier", Key(9)),
    CLIENT_ID_QUALIFIER,
    required("ClientID", Text(64)),
    optional("EmployeeOtherID", Text(64)),
    optional("ClientIdentifier", Text(64)),
    optional("ClientOtherID", Text(24)),
    optional("GroupCode", Text(6)),
    required("VisitCancelledIndicator", Flag),
    required("PayerID", Text(64)),
    required("ProcedureCode", Text(5)),
    optional("PayerProgram", Text(9)),
    optional("Modifier1", Modifier),
    optional("Modifier2", Modifier),
    optional("Modifier3", Modifier),
    optional("Modifier4", Modifier),
    required("VisitTimeZone", Zone),
    optional("ScheduleStartTime", DateTime),
    optional("ScheduleEndTime", DateTime),
    optional("AdjInDateTime", DateTime),
    optional("AdjOutDateTime", DateTime),
    optional("BillVisit", YesNo),
    optional("HoursToBill", Decimal(0.0, 99.999)),
    optional("HoursToPay", Decimal(0.0, 99.999)),
    optional("Memo", Memo),
    optional("ClientVerifiedTimes", Flag),
    optional("ClientVerifiedTasks", Flag),
    optional("ClientVerifiedService", Flag),
    optional("ClientSignatureAvailable", Flag),
    optional("ClientVoiceRecording", Flag),
    optional("Reschedule", Flag),
    CONTINGENCY_PLAN,
    optional("Calls", Segments(CALL)),
    optional("VisitChanges", Segments(CHANGE)),
    optional(
        "VisitExceptionAcknowledgement",
        Segments(&[optional("ExceptionID", ExceptionId), optional("ExceptionAcknowledged", Flag)]),
    ),
    optional(
        "Tasks",
        Segments(&[
            required("TaskID", TaskId),
            optional("TaskReading", Text(10)),
            optional("TaskRefused", Flag),
        ]),
    ),
];

const CALIFORNIA_PAYER: &[Field] = &[
    required("PayerID", Text(64)),
    required("PayerProgram", Text(9)),
    required("ProcedureCode", Text(5)),
    required("JurisdictionID", Text(64)),
    required("EffectiveStartDate", Day),
    required("ClientStatus", Code(&["02", "04"])),
    Field { name: "EffectiveEndDate", need: Need::When("ClientStatus", "04"), form: Day },
    optional("Modifier1", Modifier),
    optional("Modifier2", Modifier),
    optional("Modifier3", Modifier),
    optional("Modifier4", Modifier),
    optional("ClientPayerID", Text(20)),
    optional("ClientEligibilityDateBegin", Day),
    optional("ClientEligibilityDateEnd", Day),
];

const CALIFORNIA_CLIENT: &[Field] = &[
    required("Account", Digits(4, 10)),
    required("ClientFirstName", Name(30)),
    required("ClientLastName", Name(30)),
    required("ClientMedicaidID", Text(64)),
    required("ClientTimeZone", PACIFIC),
    required("ClientAddressLine1", Cut(30)),
    required("ClientCity", Cut(30)),
    required("ClientState", STATE),
    required("ClientZip", Zip),
    required("ClientAddressType", ADDRESS_TYPE),
    optional("ClientMiddleName", Name(30)),
    optional("ClientSuffix", Text(4)),
    optional("ClientAltMedicaidID", Text(64)),
    optional("RecipientIDCustom1", Text(24)),
    optional("RecipientIDCustom2", Text(24)),
    optional("ClientGender", Code(&["O", "M", "F"])),
    optional(
        "ClientLanguage",
        Code(&[
            "English",
            "Spanish",
            "Mandarin Chinese",
            "Yue Chinese",
            "Vietnamese",
            "Tagalog",
            "Korean",
            "Egyptian Arabic",
            "Armenian",
        ]),
    ),
    optional("ClientAddressLine2", Cut(30)),
    optional("ClientCounty", Cut(25)),
    optional("ClientAddress", Unchecked),
    optional(
        "ClientPhone",
        Segments(&[
            optional("Account", Unchecked),
            optional("ClientPhoneType", Code(&["Fax", "Home", "Mobile", "Work", "Other"])),
            required("ClientPhone", PHONE),
        ]),
    ),
    required("ClientPayerInformation", Segments(CALIFORNIA_PAYER)),
    optional("Status", Text(1)),
    optional("MissingMedicaidID", Dropped),
    optional("ClientID", Dropped),
    optional("ClientEmailAddress", Dropped),
    optional("ClientSSN", Dropped),
    optional("ClientMedicalRecordNumber", Dropped),
    optional("ARNumber", Dropped),
    optional("CaseManager", Dropped),
    optional("ClientCaseManagerEmail", Dropped),
    optional("ProviderAssentContPlan", Dropped),
    optional("Coordinator", Dropped),
    optional("ClientBirthDate", Dropped),
    optional("ClientMaritalStatus", Dropped),
    optional("ClientPriority", Dropped),
    optional("Team", Dropped),
    optional("Branch", Dropped),
    optional("Borough", Dropped),
    optional("Area", Dropped),
    optional("ClientAdType", Dropped),
    optional("ClientPrimaryDiagnosisCode", Dropped),
    optional("BillRate", Dropped),
    optional("CaseNumber", Dropped),
    optional("CaseSequence", Dropped),
    optional("MobileDevice", Dropped),
    optional("ClientDesignee", Dropped),
    optional("ClientContact", Dropped),
];

const CALIFORNIA_EMPLOYEE: &[Field] = &[
    required("Account", Digits(4, 10)),
    required("EmployeeFirstName", Name(30)),
    required("EmployeeLastName", Name(30)),
    required("EmployeeIDCustom1", Digits(1, 9)),
    optional("EmployeeMiddleInitial", Name(1)),
    optional("EmployeeEmailAddress", Email(50)),
    optional("EmployeeAddress1", Cut(30)),
    optional("EmployeeAddress2", Cut(30)),
    optional("EmployeeCity", Cut(30)),
    optional("EmployeeState", STATE),
    optional("EmployeeZipCode", Digits(5, 5)),
    optional("EmployeePhone", PHONE),
    optional("EmployeeAltPhone", PHONE),
    optional("EmployeeAltPhone2", PHONE),
    optional("EmployeeHireDate", Day),
    optional("EmployeeEndDate", Day),
    optional("Status", Text(1)),
    optional("EmployeeID", Dropped),
    optional("EmployeeIDCustom2", Dropped),
    optional("EmployeeAPI", Dropped),
    optional("PayRate", Dropped),
    optional("EmployeeBirthDate", Dropped),
    optional("EmployeeGender", Dropped),
    optional("EmployeePIN", Dropped),
    optional("EmployeeSocialSecurity", Dropped),
    optional("Department", Dropped),
    optional("EmployeeType", Dropped),
    optional("Discipline", Dropped),
    optional("EmployeePrimaryLocation", Dropped),
];

const CALIFORNIA_SCHEDULE: &[Field] = &[
    required("Account", Digits(4, 10)),
    required("ClientIDQualifier", Text(20)),
    required("ClientID", Text(64)),
    required("EmployeePINQualifier", Text(20)),
    required("EmployeePIN", Digits(1, 9)),
    required("ScheduleID", Text(40)),
    required("ScheduleStartTime", DateTime),
    required("ScheduleEndTime", DateTime),
    required("ClientTimeZone", PACIFIC),
    CONTINGENCY_PLAN,
    optional("Status", Text(1)),
    optional("ScheduledDuration", Unchecked),
    optional("ARNumber", Unchecked),
    optional("PayRate", Unchecked),
    optional("BillRate", Unchecked),
    optional("ScheduleFlag", Unchecked),
    optional("DutyFree", Unchecked),
    optional("Weekend", Unchecked),
    optional("Discipline", Unchecked),
    optional("Service", Unchecked),
    optional("ProcedureCode", Unchecked),
    optional("ProcCodeQualifier", Unchecked),
    optional("BillCode", Unchecked),
    optional("Modifier1", Unchecked),
    optional("Modifier2", Unchecked),
    optional("Modifier3", Unchecked),
    optional("Modifier4", Unchecked),
    optional("Contract", Unchecked),
    optional("Branch", Unchecked),
    optional("VisitType", Unchecked),
    optional("LiveInCase", Unchecked),
    optional("OTABHours", Unchecked),
    optional("OTABCode", Unchecked),
    optional("OTABApprover", Unchecked),
    optional("CaseNumber", Unchecked),
    optional("CaseSequence", Unchecked),
    optional("ClientStatus", Unchecked),
    optional("Reschedule", Unchecked),
];

pub(super) fn of(feed: Feed, is_california: bool) -> &'static [Field] {
    match (feed, is_california) {
        (Feed::Clients, false) => CLIENT,
        (Feed::Employees, false) => EMPLOYEE,
        (Feed::Visits, _) => VISIT,
        (Feed::Clients, true) => CALIFORNIA_CLIENT,
        (Feed::Employees, true) => CALIFORNIA_EMPLOYEE,
        (Feed::Schedules, _) => CALIFORNIA_SCHEDULE,
    }
}
