//! The loops of one claim that has passed its checks.

use almoner_core::prelude::Date;
use almoner_evv::profiles::authorization::diagnosis;
use almoner_registry::people::{Address, Gender};

use super::encounter::{ClaimAdjustment, CodedEntry, InstitutionalDetails, PayerPayment};
use super::syntax::{Element, Segments, segment};
use super::{ClaimKind, Encounter, EncounterLine, X12Parties};

fn name(text: &Option<String>, longest: usize) -> Element {
    Element::cut(text.as_deref().unwrap_or_default(), longest)
}

fn address(out: &mut Segments, address: &Address) {
    segment!(out, "N3", name(&address.street, 55));
    segment!(
        out,
        "N4",
        name(&address.city, 30),
        address.state.as_ref(),
        address.zip.as_ref().map(|zip| zip.replace('-', ""))
    );
}

/// Loop 2010AA.
pub(super) fn billing_provider(out: &mut Segments, encounter: &Encounter) {
    let provider = &encounter.provider;
    let kind = if provider.first_name.is_some() { "1" } else { "2" };
    segment!(
        out,
        "NM1",
        "85",
        kind,
        Element::cut(&provider.name, 60),
        name(&provider.first_name, 35),
        "",
        "",
        "",
        provider.npi.as_ref().map(|_| "XX"),
        provider.npi.as_ref()
    );
    address(out, &Address { zip: Some(encounter.billing_zip()), ..provider.address.clone() });
    segment!(out, "REF", "EI", provider.tax_id.as_ref());
}

/// Loops 2010BA and 2330A.
fn insured(out: &mut Segments, encounter: &Encounter, member_number: &str) {
    let who = &encounter.subscriber;
    segment!(
        out,
        "NM1",
        "IL",
        "1",
        Element::cut(&who.last_name, 60),
        Element::cut(&who.first_name, 35),
        name(&who.middle_name, 25),
        "",
        name(&who.suffix, 10),
        "MI",
        member_number
    );
    address(out, &who.address);
}

/// From the subscriber's SBR to the last line.
pub(super) fn claim(out: &mut Segments, parties: &X12Parties, number: &str, encounter: &Encounter) {
    let (who, payer) = (&encounter.subscriber, parties.payer_of(encounter.kind));
    let (order, filing) = match (parties.is_cms(), encounter.kind) {
        (false, _) => ("P", "MC"),
        (_, ClaimKind::Institutional) => ("S", "MA"),
        _ => ("S", "MB"),
    };
    let group_name = who.group_name.clone().filter(|_| who.group_number.is_none());
    segment!(
        out,
        "SBR",
        order,
        "18",
        who.group_number.as_ref(),
        name(&group_name, 60),
        "",
        "",
        "",
        "",
        filing
    );
    insured(out, encounter, &who.member_number);
    segment!(
        out,
        "DMG",
        "D8",
        who.birth_date,
        match who.gender {
            Some(Gender::Female) => "F",
            Some(Gender::Male) => "M",
            _ => "U",
        }
    );
    segment!(
        out,
        "NM1",
        "PR",
        "2",
        Element::cut(&payer.name, 60),
        "",
        "",
        "",
        "",
        "PI",
        &payer.number
    );
    payer.address.iter().for_each(|at| address(out, at));
    if parties.is_cms() {
        segment!(out, "REF", "2U", &parties.submitter.number);
    } else if encounter.provider.npi.is_none() {
        segment!(out, "REF", "G2", encounter.provider.api.as_ref());
    }
    match &encounter.institutional {
        Some(stay) => institutional(out, number, encounter, stay),
        None => professional(out, number, encounter),
    }
    let plan = &parties.submitter;
    if let Some((payment, at)) = encounter.plan_payment.as_ref().zip(plan.address.as_ref()) {
        other_payer(out, encounter, None, payment, &who.member_number);
        payer_name(out, encounter, None, (&plan.name, &plan.number, at), payment);
    }
    for (id, other) in encounter.numbered_payers() {
        other_payer(
            out,
            encounter,
            Some(&id),
            &other.payment,
            other.member_number.as_ref().unwrap_or(&who.member_number),
        );
        payer_name(out, encounter, Some(&id), (&other.name, &id, &other.address), &other.payment);
    }
    for (place, own) in (1_usize..).zip(&encounter.lines) {
        segment!(out, "LX", place);
        line(out, encounter, own, &plan.number);
    }
}

/// One of CLM06 to CLM09.
fn consent(encounter: &Encounter, element: usize) -> Option<&str> {
    encounter.consents.get(element - 6..element - 5)
}

fn references(out: &mut Segments, encounter: &Encounter) {
    if let Some(kind) = &encounter.paperwork {
        segment!(out, "PWK", kind, "AA");
    }
    if let Some(original) = &encounter.original_number {
        segment!(out, "REF", "F8", original);
    }
}

/// An HI segment holds twelve codes.
fn codes(out: &mut Segments, codes: impl IntoIterator<Item = Element>) {
    let mut codes = codes.into_iter().peekable();
    while codes.peek().is_some() {
        out.push([Element::from("HI")].into_iter().chain(codes.by_ref().take(12)));
    }
}

fn coded(qualifier: &str, code: &str) -> Element {
    Element::composite([qualifier, &diagnosis(code)])
}

fn professional(out: &mut Segments, number: &str, encounter: &Encounter) {
    let [signature, assignment, benefits, release] =
        [6, 7, 8, 9].map(|element| consent(encounter, element));
    let place = Element::composite([&encounter.place, "B", encounter.frequency.code()]);
    segment!(
        out,
        "CLM",
        number,
        encounter.total,
        "",
        "",
        place,
        signature,
        assignment,
        benefits,
        release,
        "",
        encounter.accident_cause.as_ref()
    );
    if let Some(day) = encounter.accident_on {
        segment!(out, "DTP", "439", "D8", day);
    }
    references(out, encounter);
    codes(
        out,
        encounter
            .diagnoses
            .iter()
            .enumerate()
            .map(|(index, code)| coded(if index == 0 { "ABK" } else { "ABF" }, code)),
    );
    for (role, at) in
        encounter.ambulance.iter().flat_map(|trip| [("PW", &trip.pickup), ("45", &trip.drop_off)])
    {
        segment!(out, "NM1", role, "2");
        address(
            out,
            &Address { zip: at.zip.clone().or(Some(encounter.billing_zip())), ..at.clone() },
        );
    }
}

fn institutional(
    out: &mut Segments,
    number: &str,
    encounter: &Encounter,
    stay: &InstitutionalDetails,
) {
    let span = |first: Date, last: Date| {
        format!("{}-{}", first.0.format("%Y%m%d"), last.0.format("%Y%m%d"))
    };
    let bill_type = Element::composite([&stay.bill_type, "A", encounter.frequency.code()]);
    segment!(
        out,
        "CLM",
        number,
        encounter.total,
        "",
        "",
        bill_type,
        "",
        consent(encounter, 7),
        consent(encounter, 8),
        consent(encounter, 9)
    );
    if let Some(time) = &stay.discharge_time {
        segment!(out, "DTP", "096", "TM", time);
    }
    segment!(out, "DTP", "434", "RD8", span(stay.starts_on, stay.ends_on));
    match (stay.admitted_on, &stay.admission_time) {
        (Some(day), Some(time)) => {
            segment!(out, "DTP", "435", "DT", format!("{}{time}", day.0.format("%Y%m%d")))
        }
        (Some(day), None) => segment!(out, "DTP", "435", "D8", day),
        (None, _) => {}
    }
    segment!(out, "CL1", &stay.admission_type, &stay.admission_source, &stay.patient_status);
    references(out, encounter);
    let present = stay.present_on_admission.as_deref().unwrap_or_default();
    codes(
        out,
        encounter.diagnoses.first().map(|code| {
            Element::composite(["ABK", &diagnosis(code), "", "", "", "", "", "", present])
        }),
    );
    codes(out, stay.admitting_diagnosis.as_ref().map(|code| coded("ABJ", code)));
    codes(out, encounter.diagnoses.iter().skip(1).map(|code| coded("ABF", code)));
    let entry = |qualifier: &str, entry: &CodedEntry, rest: Vec<Element>| {
        Element::composite(
            [Element::from(qualifier), Element::from(&entry.code)].into_iter().chain(rest),
        )
    };
    codes(
        out,
        stay.spans.iter().map(|own| {
            entry(
                "BI",
                own,
                vec![
                    "RD8".into(),
                    own.date.zip(own.ends_on).map(|(first, last)| span(first, last)).into(),
                ],
            )
        }),
    );
    codes(
        out,
        stay.occurrences.iter().map(|own| entry("BH", own, vec!["D8".into(), own.date.into()])),
    );
    codes(
        out,
        stay.values
            .iter()
            .map(|own| entry("BE", own, vec!["".into(), "".into(), own.amount.into()])),
    );
    codes(out, stay.conditions.iter().map(|code| Element::composite(["BG", code])));
    if let Some(doctor) = &stay.attending {
        segment!(
            out,
            "NM1",
            "71",
            "1",
            Element::cut(&doctor.name, 60),
            name(&doctor.first_name, 35),
            "",
            "",
            "",
            "XX",
            doctor.npi.as_ref()
        );
    }
}

/// One CAS for each group, which holds six reasons.
fn adjustments(out: &mut Segments, all: &[ClaimAdjustment]) {
    let mut all: Vec<_> = all.iter().collect();
    all.sort_by_key(|adjustment| &adjustment.group);
    for six in all.chunk_by(|one, other| one.group == other.group).flat_map(|group| group.chunks(6))
    {
        let reasons = six.iter().flat_map(|adjustment| {
            [Element::from(&adjustment.reason), adjustment.amount.into(), "".into()]
        });
        out.push([Element::from("CAS"), Element::from(&six[0].group)].into_iter().chain(reasons));
    }
}

/// Loops 2320 and 2330A. With no `payer` it is the plan.
fn other_payer(
    out: &mut Segments,
    encounter: &Encounter,
    payer: Option<&str>,
    payment: &PayerPayment,
    member_number: &str,
) {
    segment!(
        out,
        "SBR",
        if payer.is_none() { "P" } else { "T" },
        "18",
        "",
        "",
        "",
        "",
        "",
        "",
        "16"
    );
    adjustments(out, &payment.adjustments);
    segment!(out, "AMT", "D", payment.paid);
    segment!(out, "OI", "", "", consent(encounter, 8), "", "", consent(encounter, 9));
    insured(out, encounter, member_number);
}

/// Loop 2330B.
fn payer_name(
    out: &mut Segments,
    encounter: &Encounter,
    payer: Option<&str>,
    (name, number, at): (&str, &str, &Address),
    payment: &PayerPayment,
) {
    segment!(out, "NM1", "PR", "2", Element::cut(name, 60), "", "", "", "", "XV", number);
    address(out, at);
    if encounter.line_payments(payer).next().is_none() {
        segment!(out, "DTP", "573", "D8", encounter.paid_on(payment, payer.is_none()));
    }
}

/// Loops 2400 and 2430.
fn line(out: &mut Segments, encounter: &Encounter, line: &EncounterLine, plan_number: &String) {
    let procedure = || {
        line.procedure_code.as_deref().map(|code| {
            Element::composite(
                [if line.is_hipps { "HP" } else { "HC" }, code]
                    .into_iter()
                    .chain(line.modifiers.iter().map(String::as_str)),
            )
        })
    };
    if encounter.institutional.is_some() {
        segment!(
            out,
            "SV2",
            line.revenue_code.as_ref(),
            procedure(),
            line.charge,
            &line.unit,
            line.quantity,
            "",
            line.non_covered
        );
    } else {
        let pointers =
            Element::composite(line.diagnosis_pointers.iter().map(|pointer| usize::from(*pointer)));
        segment!(out, "SV1", procedure(), line.charge, &line.unit, line.quantity, "", "", pointers);
    }
    if let Some(day) = line.date.filter(|_| !encounter.is_inpatient()) {
        segment!(out, "DTP", "472", "D8", day);
    }
    for paid in &line.payments {
        segment!(
            out,
            "SVD",
            paid.payer_number.as_ref().unwrap_or(plan_number),
            paid.payment.paid,
            procedure(),
            line.revenue_code.as_ref(),
            line.quantity
        );
        adjustments(out, &paid.payment.adjustments);
        segment!(
            out,
            "DTP",
            "573",
            "D8",
            encounter.paid_on(&paid.payment, paid.payer_number.is_none())
        );
    }
}
