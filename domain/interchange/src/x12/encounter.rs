//! What a claim says. It is stored as it was entered, and checked before it is sent.

use almoner_core::prelude::*;
use almoner_evv::billing::Quantity;
use almoner_registry::people::{Address, Gender};

code_enum! {
    /// A kind of claim. A file holds one kind.
    pub enum ClaimKind {
        /// An 837P.
        Professional,
        /// An 837I.
        Institutional,
        /// An 837P for medical equipment, which CMS takes at another address.
        Equipment,
    }
}

code_enum! {
    /// A claim's frequency code.
    #[graphql(name = "ClaimFrequency")]
    pub enum Frequency {
        /// 1.
        Original,
        /// 2, in an 837I.
        FirstInterim,
        /// 3, in an 837I.
        ContinuingInterim,
        /// 4, in an 837I.
        LastInterim,
        /// 7. It stands instead of an accepted claim.
        Replacement,
        /// 8. It withdraws an accepted claim.
        Void,
        /// 9, in an 837I.
        FinalHomeHealth,
    }
}

impl Frequency {
    pub(super) fn code(self) -> &'static str {
        ["1", "2", "3", "4", "7", "8", "9"][self as usize]
    }

    pub fn follows_another(self) -> bool {
        matches!(self, Self::Replacement | Self::Void)
    }
}

/// A provider, as a claim names them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "ClaimProviderInput")]
pub struct ClaimProvider {
    /// An organization's name, or a person's surname.
    pub name: String,
    /// A person's given name.
    pub first_name: Option<String>,
    /// Their National Provider Identifier.
    pub npi: Option<String>,
    /// A Medicaid billing provider's Atypical Provider Identifier, if it has no NPI.
    pub api: Option<String>,
    /// A billing provider's employer identification number.
    pub tax_id: Option<String>,
    /// A billing provider's address. A five-digit ZIP is sent with 9999.
    #[graphql(default)]
    pub address: Address,
}

/// The patient, who is always the subscriber.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "SubscriberInput")]
pub struct Subscriber {
    /// Their ID with the payer.
    pub member_number: String,
    /// Given name.
    pub first_name: String,
    /// Middle name.
    pub middle_name: Option<String>,
    /// Surname.
    pub last_name: String,
    /// Such as `JR`.
    pub suffix: Option<String>,
    /// Date of birth.
    pub birth_date: Option<Date>,
    /// Any but female or male is sent as unknown.
    pub gender: Option<Gender>,
    /// Where they live.
    #[graphql(default)]
    pub address: Address,
    /// Their group's number.
    pub group_number: Option<String>,
    /// Their group's name, if it has no number.
    pub group_name: Option<String>,
}

/// Part of a charge that a payer did not pay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "ClaimAdjustmentInput")]
pub struct ClaimAdjustment {
    /// CO, CR, OA, PI or PR.
    pub group: String,
    /// The claim adjustment reason code.
    pub reason: String,
    /// How much.
    pub amount: Cents,
}

/// What a payer paid for a claim or a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "PayerPaymentInput")]
pub struct PayerPayment {
    /// How much.
    pub paid: Cents,
    /// When. For another payer it is by default the day before `receivedOn`.
    pub paid_on: Option<Date>,
    /// What it did not pay, and why.
    #[graphql(default)]
    pub adjustments: Vec<ClaimAdjustment>,
}

/// A payer besides the plan.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "OtherPayerInput")]
pub struct OtherPayer {
    /// Its name.
    pub name: String,
    /// Its contract ID. By default `Payer01` for the first, and so on.
    pub number: Option<String>,
    /// Its address.
    pub address: Address,
    /// The member's ID with it. By default the same as with the plan.
    pub member_number: Option<String>,
    /// What it paid for the claim.
    pub payment: PayerPayment,
}

/// What one payer paid for a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "LinePaymentInput")]
pub struct LinePayment {
    /// The other payer's ID. Null is the plan.
    pub payer_number: Option<String>,
    /// What it paid.
    pub payment: PayerPayment,
}

/// One service line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "EncounterLineInput")]
pub struct EncounterLine {
    /// The day of service. An inpatient line has none.
    pub date: Option<Date>,
    /// Its HCPCS or HIPPS code. An 837I line may have none.
    pub procedure_code: Option<String>,
    /// Whether that is a HIPPS code.
    #[graphql(default)]
    pub is_hipps: bool,
    /// Up to four modifiers.
    #[graphql(default)]
    pub modifiers: Vec<String>,
    /// An 837I line's revenue code.
    pub revenue_code: Option<String>,
    /// What is charged.
    pub charge: Cents,
    /// UN for units, MJ for minutes in an 837P, or DA for days in an 837I.
    #[graphql(default = "UN")]
    pub unit: String,
    /// How many.
    pub quantity: Quantity,
    /// In an 837P, one to four of the claim's diagnoses, counting from 1.
    #[graphql(default)]
    pub diagnosis_pointers: Vec<u8>,
    /// In an 837I, how much is not covered.
    pub non_covered: Option<Cents>,
    /// What each payer paid for it.
    #[graphql(default)]
    pub payments: Vec<LinePayment>,
}

/// An occurrence, span or value code of an 837I.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "CodedEntryInput")]
pub struct CodedEntry {
    /// The code.
    pub code: String,
    /// An occurrence's date, or a span's first day.
    pub date: Option<Date>,
    /// A span's last day.
    pub ends_on: Option<Date>,
    /// A value.
    pub amount: Option<Cents>,
}

/// What only an 837I has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "InstitutionalDetailsInput")]
pub struct InstitutionalDetails {
    /// The first two digits of the type of bill.
    pub bill_type: String,
    /// The statement period's first day.
    pub starts_on: Date,
    /// Its last.
    pub ends_on: Date,
    /// The day of admission.
    pub admitted_on: Option<Date>,
    /// Its time, as HHMM. Unknown minutes are 00.
    pub admission_time: Option<String>,
    /// The time of discharge, as HHMM.
    pub discharge_time: Option<String>,
    /// The type of admission: 1 to 5, or 9.
    pub admission_type: String,
    /// Its source: 1, 2, 4 to 9, D, E or F.
    pub admission_source: String,
    /// The patient's status, in two digits.
    pub patient_status: String,
    /// Whether the principal diagnosis was present on admission: Y, N, U or W.
    pub present_on_admission: Option<String>,
    /// The admitting diagnosis.
    pub admitting_diagnosis: Option<String>,
    /// Occurrence spans.
    #[graphql(default)]
    pub spans: Vec<CodedEntry>,
    /// Occurrences.
    #[graphql(default)]
    pub occurrences: Vec<CodedEntry>,
    /// Values.
    #[graphql(default)]
    pub values: Vec<CodedEntry>,
    /// Condition codes.
    #[graphql(default)]
    pub conditions: Vec<String>,
    /// The attending provider.
    pub attending: Option<ClaimProvider>,
}

/// Where an ambulance went. A missing ZIP is sent as the billing provider's.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "AmbulanceTripInput")]
pub struct AmbulanceTrip {
    /// From where.
    pub pickup: Address,
    /// To where.
    pub drop_off: Address,
}

/// All that a claim says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "EncounterInput")]
pub struct Encounter {
    /// Its kind.
    pub kind: ClaimKind,
    /// Its frequency.
    #[graphql(default_with = "Frequency::Original")]
    pub frequency: Frequency,
    /// On a replacement or a void, the receiver's number for the claim that it follows.
    pub original_number: Option<String>,
    /// Whether that claim was accepted before this system was used, and so cannot be looked up.
    #[graphql(default)]
    pub was_accepted_elsewhere: bool,
    /// Who bills.
    pub provider: ClaimProvider,
    /// Who was served.
    pub subscriber: Subscriber,
    /// The total charge.
    pub total: Cents,
    /// An 837P's place of service. 12 is the home.
    #[graphql(default = "12")]
    pub place: String,
    /// CLM06 to CLM09 in four letters: signature on file, assignment, benefits assigned and release of information.
    #[graphql(default = "YAYY")]
    pub consents: String,
    /// An 837P's accident cause: AA, EM or OA.
    pub accident_cause: Option<String>,
    /// The accident's date.
    pub accident_on: Option<Date>,
    /// The paperwork indicator: 09, AM, OZ or PY.
    pub paperwork: Option<String>,
    /// ICD-10 codes, the principal one first.
    pub diagnoses: Vec<String>,
    /// What only an 837I has.
    pub institutional: Option<InstitutionalDetails>,
    /// An 837P's ambulance trip.
    pub ambulance: Option<AmbulanceTrip>,
    /// For `CMS_EDS`, what the plan paid for the claim.
    pub plan_payment: Option<PayerPayment>,
    /// For `CMS_EDS`, payers besides the plan.
    #[graphql(default)]
    pub other_payers: Vec<OtherPayer>,
    /// When the plan received the claim.
    pub received_on: Option<Date>,
    /// Its service lines.
    pub lines: Vec<EncounterLine>,
}

impl Encounter {
    /// By the types of bill of hospitals', nursing and residential facilities' stays.
    pub fn is_inpatient(&self) -> bool {
        self.institutional.as_ref().is_some_and(|stay| {
            ["11", "12", "18", "21", "22", "28", "41", "65", "66", "86"]
                .contains(&stay.bill_type.as_str())
        })
    }

    /// Each other payer with the ID that is sent for it.
    pub(super) fn numbered_payers(&self) -> impl Iterator<Item = (String, &OtherPayer)> {
        (1..).zip(&self.other_payers).map(|(place, payer)| {
            (payer.number.clone().unwrap_or(format!("Payer{place:02}")), payer)
        })
    }

    /// A payment's date, or what stands for it when it is another payer's.
    pub(super) fn paid_on(&self, payment: &PayerPayment, is_plans: bool) -> Option<Date> {
        payment.paid_on.or(self.received_on.filter(|_| !is_plans).map(|day| day.plus_days(-1)))
    }

    /// One payer's payments of lines. None is the plan.
    pub(super) fn line_payments(&self, payer: Option<&str>) -> impl Iterator<Item = &PayerPayment> {
        self.lines
            .iter()
            .flat_map(|line| &line.payments)
            .filter(move |paid| paid.payer_number.as_deref() == payer)
            .map(|paid| &paid.payment)
    }

    /// Its ZIP in nine digits, if it was given in five or nine.
    pub(super) fn billing_zip(&self) -> String {
        let zip = self.provider.address.zip.clone().unwrap_or_default().replace('-', "");
        if zip.len() == 5 { zip + "9999" } else { zip }
    }
}
