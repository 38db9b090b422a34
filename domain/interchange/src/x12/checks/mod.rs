//! What a receiver would reject, found before a claim leaves. The codes are Almoner's own.

mod payments;
mod problem;

use almoner_core::prelude::*;
use almoner_core::values::is_digits;
use almoner_evv::profiles::agency::has_check_digit;
use almoner_evv::profiles::authorization::{diagnosis, is_diagnosis};
use almoner_registry::people::Address;

use super::encounter::InstitutionalDetails;
use super::syntax::plain;
use super::{ClaimKind, Encounter, EncounterLine, Frequency, X12Parties};
use CheckCode::{
    ClaimBalance, Code, Diagnosis, Length, Limit, Npi, OriginalRef, Required, TaxId, Zip,
};

pub use problem::{CheckCode, ClaimProblem};

/// ICD-10 took over from ICD-9 on this day: 45 CFR 162.1002(c).
const FIRST_ICD_10_DAY: Date = Date(chrono::NaiveDate::from_ymd_opt(2015, 10, 1).unwrap());

struct Checker<'a> {
    claim: &'a Encounter,
    today: Date,
    line: Option<i32>,
    problems: Vec<ClaimProblem>,
}

/// Everything that can be told from the claim alone, if it were sent today.
pub(crate) fn check(
    parties: &X12Parties,
    number: &str,
    claim: &Encounter,
    today: Date,
) -> Vec<ClaimProblem> {
    let mut checker = Checker { claim, today, line: None, problems: Vec::new() };
    checker.identifier("CLM01", "the claim's number", number, 20);
    checker.people(parties);
    checker.header();
    claim.institutional.iter().for_each(|stay| checker.stay(stay));
    checker.payers(parties);
    for (place, line) in (1..).zip(&claim.lines) {
        checker.line = Some(place);
        checker.service(line);
        checker.line_payments(line);
    }
    checker.problems
}

fn sum(amounts: impl IntoIterator<Item = Cents>) -> i128 {
    amounts.into_iter().map(|amount| i128::from(amount.0)).sum()
}

fn is_code(text: &str, lengths: std::ops::RangeInclusive<usize>) -> bool {
    lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

impl Checker<'_> {
    fn need(&mut self, holds: bool, code: CheckCode, element: &str, message: &str) {
        if !holds {
            self.problems.push(ClaimProblem {
                line: self.line,
                ..ClaimProblem::new(code, element, message)
            });
        }
    }

    fn text(&mut self, element: &str, what: &str, text: Option<&str>) {
        self.need(
            text.is_some_and(|text| !plain(text).is_empty()),
            Required,
            element,
            &format!("{what} is missing"),
        );
    }

    /// Unlike a name, it is neither cut nor respelled.
    fn identifier(&mut self, element: &str, what: &str, text: &str, longest: usize) {
        self.text(element, what, Some(text));
        self.need(
            text.len() <= longest,
            Length,
            element,
            &format!("{what} has more than {longest} characters"),
        );
        self.need(
            plain(text) == text.trim().to_uppercase(),
            Code,
            element,
            &format!("{what} has a character that X12 cannot carry"),
        );
    }

    fn one_of(&mut self, element: &str, value: Option<&str>, codes: &str) {
        self.need(
            value.is_none_or(|value| codes.split(' ').any(|code| code == value)),
            Code,
            element,
            &format!("give one of {codes}"),
        );
    }

    fn npi(&mut self, element: &str, npi: Option<&str>) {
        self.text(element, "the NPI", npi);
        self.need(
            npi.is_none_or(|npi| is_digits(npi, 10) && has_check_digit(npi)),
            Npi,
            element,
            "the NPI is not ten digits with a right check digit",
        );
    }

    fn address(&mut self, part: &str, whose: &str, address: &Address) {
        for (element, what, text) in [
            ("N301", "street", &address.street),
            ("N401", "city", &address.city),
            ("N402", "state", &address.state),
            ("N403", "ZIP", &address.zip),
        ] {
            self.text(&format!("{part} {element}"), &format!("{whose} {what}"), text.as_deref());
        }
        let is_state = address.state.as_ref().is_none_or(|state| {
            state.len() == 2 && state.bytes().all(|byte| byte.is_ascii_alphabetic())
        });
        self.need(is_state, Code, &format!("{part} N402"), "a state has two letters");
        let zip = address.zip.as_ref().map(|zip| zip.replace('-', ""));
        self.need(
            zip.is_none_or(|zip| is_digits(&zip, 5) || is_digits(&zip, 9)),
            Zip,
            &format!("{part} N403"),
            "a ZIP has five digits or nine",
        );
    }

    fn people(&mut self, parties: &X12Parties) {
        let (provider, who) = (&self.claim.provider, &self.claim.subscriber);
        self.text("2010AA NM103", "the provider's name", Some(&provider.name));
        match provider.api.as_ref().filter(|_| provider.npi.is_none() && !parties.is_cms()) {
            Some(api) => self.identifier("2010BB REF02", "the API", api, 50),
            None => self.npi("2010AA NM109", provider.npi.as_deref()),
        }
        self.need(
            provider.tax_id.as_ref().is_some_and(|id| is_digits(id, 9)),
            TaxId,
            "2010AA REF02",
            "the provider's tax ID is not nine digits",
        );
        self.address("2010AA", "the provider's", &provider.address);
        self.identifier("2010BA NM109", "the member's ID", &who.member_number, 80);
        self.text("2010BA NM103", "the member's surname", Some(&who.last_name));
        self.text("2010BA NM104", "the member's given name", Some(&who.first_name));
        self.address("2010BA", "the member's", &who.address);
        self.need(
            who.birth_date.is_some(),
            Required,
            "DMG02",
            "the member's birth date is missing",
        );
        who.group_number
            .iter()
            .for_each(|group| self.identifier("SBR03", "the group number", group, 50));
    }

    fn header(&mut self) {
        let claim = self.claim;
        let is_institutional = claim.kind == ClaimKind::Institutional;
        self.need(
            is_institutional == claim.institutional.is_some(),
            Required,
            "CL1",
            "an 837I, and only an 837I, has `institutional`",
        );
        self.need(
            is_institutional
                || claim.frequency == Frequency::Original
                || claim.frequency.follows_another(),
            Code,
            "CLM05-3",
            "an 837P is an original, a replacement or a void",
        );
        self.need(
            claim.frequency.follows_another() == claim.original_number.is_some(),
            OriginalRef,
            "REF*F8",
            "a replacement or a void, and no other claim, names the claim that it follows",
        );
        claim
            .original_number
            .iter()
            .for_each(|number| self.identifier("REF*F8", "the original's number", number, 50));
        self.need(is_digits(&claim.place, 2), Code, "CLM05-1", "a place of service has two digits");
        self.need(
            claim.consents.len() == 4
                && claim
                    .consents
                    .chars()
                    .zip(["YN", "ABC", "YNW", "YI"])
                    .all(|(given, allowed)| allowed.contains(given)),
            Code,
            "CLM06",
            "give Y or N; then A, B or C; then Y, N or W; then Y or I",
        );
        self.one_of("CLM11", claim.accident_cause.as_deref(), "AA EM OA");
        self.need(
            claim.accident_on <= Some(self.today),
            CheckCode::Date,
            "DTP*439",
            "the accident has not happened yet",
        );
        self.one_of("PWK01", claim.paperwork.as_deref(), "09 AM OZ PY");
        self.need(
            !is_institutional
                || (claim.ambulance.is_none()
                    && claim.accident_cause.is_none()
                    && claim.accident_on.is_none()),
            Code,
            "CLM",
            "an 837I has no ambulance trip or accident",
        );
        for (part, at) in claim
            .ambulance
            .iter()
            .flat_map(|trip| [("2310E", &trip.pickup), ("2310F", &trip.drop_off)])
        {
            self.address(
                part,
                "the ambulance's",
                &Address { zip: at.zip.clone().or(Some(claim.billing_zip())), ..at.clone() },
            );
        }
        self.need(!claim.diagnoses.is_empty(), Required, "HI01", "it has no diagnosis");
        let (most_diagnoses, most_lines) = if is_institutional { (25, 999) } else { (12, 50) };
        self.need(
            claim.diagnoses.len() <= most_diagnoses,
            Limit,
            "HI",
            &format!("it has more than {most_diagnoses} diagnoses"),
        );
        for code in claim
            .diagnoses
            .iter()
            .chain(claim.institutional.iter().flat_map(|stay| &stay.admitting_diagnosis))
        {
            self.need(
                is_diagnosis(&diagnosis(code)),
                Diagnosis,
                "HI",
                &format!("{code} is not an ICD-10 code"),
            );
        }
        self.need(!claim.lines.is_empty(), Required, "LX", "it has no lines");
        self.need(
            claim.lines.len() <= most_lines,
            Limit,
            "LX",
            &format!("it has more than {most_lines} lines"),
        );
        self.need(
            sum([claim.total]) == sum(claim.lines.iter().map(|line| line.charge)),
            ClaimBalance,
            "CLM02",
            "the total is not the sum of the lines' charges",
        );
    }

    fn service_day(&mut self, element: &str, day: Date) {
        self.need(
            self.claim.subscriber.birth_date <= Some(day),
            CheckCode::Date,
            element,
            "the service is before the member's birth",
        );
        self.need(day <= self.today, CheckCode::Date, element, "the service has not happened yet");
        self.need(
            day >= FIRST_ICD_10_DAY,
            CheckCode::Date,
            element,
            "services before 2015-10-01 need ICD-9, which is not written",
        );
    }

    fn stay(&mut self, stay: &InstitutionalDetails) {
        self.need(
            is_digits(&stay.bill_type, 2),
            Code,
            "CLM05-1",
            "give the first two digits of the type of bill",
        );
        self.service_day("DTP*434", stay.starts_on);
        self.need(
            stay.starts_on <= stay.ends_on && stay.ends_on <= self.today,
            CheckCode::Date,
            "DTP*434",
            "the statement period ends before it starts, or after today",
        );
        self.need(
            stay.admitted_on <= Some(stay.ends_on),
            CheckCode::Date,
            "DTP*435",
            "the admission is after the statement period",
        );
        self.need(
            stay.admitted_on.is_some() || stay.admission_time.is_none(),
            Required,
            "DTP*435",
            "a time of admission needs its day",
        );
        for (element, time) in
            [("DTP*435", &stay.admission_time), ("DTP*096", &stay.discharge_time)]
        {
            self.need(
                time.as_ref().is_none_or(|time| {
                    is_digits(time, 4) && &time[..2] < "24" && &time[2..] < "60"
                }),
                CheckCode::Date,
                element,
                "write a time as HHMM",
            );
        }
        self.one_of("CL101", Some(&stay.admission_type), "1 2 3 4 5 9");
        self.one_of("CL102", Some(&stay.admission_source), "1 2 4 5 6 7 8 9 D E F");
        self.need(
            is_digits(&stay.patient_status, 2),
            Code,
            "CL103",
            "a patient's status has two digits",
        );
        self.one_of("HI01-9", stay.present_on_admission.as_deref(), "Y N U W");
        let entries = [&stay.spans, &stay.occurrences, &stay.values];
        self.need(
            entries
                .iter()
                .flat_map(|list| list.iter().map(|entry| &entry.code))
                .chain(&stay.conditions)
                .all(|code| is_code(code, 2..=2)),
            Code,
            "HI",
            "occurrence, span, value and condition codes have two characters",
        );
        self.need(
            entries
                .iter()
                .map(|list| list.len())
                .chain([stay.conditions.len()])
                .all(|count| count <= 24),
            Limit,
            "HI",
            "it has more than 24 codes of one kind",
        );
        self.need(
            stay.spans.iter().all(|span| span.date.is_some() && span.date <= span.ends_on),
            CheckCode::Date,
            "HI*BI",
            "a span needs a first day, and a last that is not before it",
        );
        self.need(
            stay.occurrences.iter().all(|entry| entry.date.is_some()),
            Required,
            "HI*BH",
            "an occurrence needs its date",
        );
        self.need(
            stay.values.iter().all(|entry| entry.amount.is_some()),
            Required,
            "HI*BE",
            "a value code needs its amount",
        );
        if let Some(doctor) = &stay.attending {
            self.text("2310A NM103", "the attending provider's name", Some(&doctor.name));
            self.npi("2310A NM109", doctor.npi.as_deref());
        }
    }

    fn service(&mut self, line: &EncounterLine) {
        let claim = self.claim;
        self.need(
            line.date.is_some() || claim.is_inpatient(),
            Required,
            "DTP*472",
            "its date is missing",
        );
        line.date.into_iter().for_each(|day| self.service_day("DTP*472", day));
        self.need(
            line.procedure_code.as_ref().is_none_or(|code| is_code(code, 5..=5)),
            Code,
            "procedure",
            "a procedure code has five letters and digits",
        );
        self.need(
            line.modifiers.len() <= 4 && line.modifiers.iter().all(|code| is_code(code, 2..=2)),
            Code,
            "modifier",
            "give up to four modifiers of two characters",
        );
        self.need(
            line.charge >= Cents::ZERO && line.quantity.0 > 0,
            Code,
            "quantity",
            "a line has some units, and a charge that is not negative",
        );
        if let Some(stay) = &claim.institutional {
            self.need(
                line.revenue_code.as_ref().is_some_and(|code| is_digits(code, 4)),
                Code,
                "SV201",
                "a revenue code has four digits",
            );
            self.one_of("SV204", Some(&line.unit), "UN DA");
            self.need(
                line.date.is_none_or(|day| (stay.starts_on..=stay.ends_on).contains(&day)),
                CheckCode::Date,
                "DTP*472",
                "it is outside the statement period",
            );
        } else {
            self.text("SV101-2", "its procedure code", line.procedure_code.as_deref());
            self.need(
                !line.is_hipps && line.revenue_code.is_none(),
                Code,
                "SV101",
                "an 837P has no HIPPS or revenue codes",
            );
            self.one_of("SV103", Some(&line.unit), "UN MJ");
            let points =
                |pointer: &u8| (1..=claim.diagnoses.len()).contains(&usize::from(*pointer));
            self.need(
                (1..=4).contains(&line.diagnosis_pointers.len())
                    && line.diagnosis_pointers.iter().all(points),
                Diagnosis,
                "SV107",
                "it needs one to four pointers, each to a diagnosis that the claim has",
            );
        }
    }
}
