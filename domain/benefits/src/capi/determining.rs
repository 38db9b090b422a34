//! Who a CAPI case pays, and on whose income.

use super::policy::{CAPI_AGE, CAPI_LOOK_BACK_MONTHS};
use super::{Unit, budget};
use crate::determinations::{AidReason, Budget, Findings, HouseholdFile, Request};
use crate::facts::{CircumstanceKind as Kind, Frequency, IncomeKind, residence};
use crate::prelude::*;

fn manual(cause: &str) -> Error {
    refuse(
        ErrorCode::ManualRequired,
        "",
        format!("{cause}, which is not budgeted here; run it with a manualAmount"),
    )
}

pub(crate) fn determine(file: &HouseholdFile, request: &Request) -> Result<Findings> {
    let (month, recipient) = (request.month, file.applicant(request.month)?);
    let partner = file.partner(recipient, month);
    let mut found = Findings::begin(file, request)?;
    for person in
        found.people().iter_mut().filter(|it| it.person_id != recipient && it.reason.is_none())
    {
        if Some(person.person_id) == partner {
            (person.role, person.reason) = (AidRole::Fre, Some(AidReason::Spouse));
        } else {
            person.fail(AidReason::DoesNotMeetRequirements);
        }
    }
    if file.is_aided_elsewhere(recipient, Program::Cp, month.days()) {
        found.fail_person(recipient, AidReason::GetsDuplicateAid);
    }
    found.require_applicant(recipient);
    if found.is_settled(request) {
        return Ok(found);
    }
    if let Some(kind) = file.pending_proof(recipient, month) {
        return Err(refuse(
            ErrorCode::VerificationPending,
            "",
            format!("{kind} is not verified yet; CAPI is run once everything is"),
        ));
    }
    if let Some(reason) = first_failure(file, recipient, month, &mut found.explanation)? {
        found.fail(reason);
        return Ok(found);
    }
    let mut why = std::mem::take(&mut found.explanation);
    let steady = unit(file, (recipient, partner), (month, false), &mut Explanation::default())?;
    let ongoing =
        budget(&file.county.policy, month, &steady, Explanation::default())?.value.payment;
    let unit = unit(file, (recipient, partner), (month, true), &mut why)?;
    let Explained { value, explanation } = budget(&file.county.policy, month, &unit, why)?;
    found.conclude(value.denial_reason, (value.payment, ongoing), explanation);
    found.budget = Budget { capi: Some(value), ..Budget::default() };
    Ok(found)
}

fn is_aged_blind_or_disabled(
    file: &HouseholdFile,
    person: PersonId,
    month: Month,
    why: &mut Explanation,
) -> Result<bool> {
    let age = why.rule(file.county.policy.get(&CAPI_AGE, month.first_day())?);
    let is_aged = month.first_day().age_since(file.people[&person].born_on()) >= age.into();
    Ok(is_aged
        || [Kind::Blind, Kind::Disabled]
            .into_iter()
            .any(|kind| file.is_proved(person, kind, month)))
}

fn first_failure(
    file: &HouseholdFile,
    person: PersonId,
    month: Month,
    why: &mut Explanation,
) -> Result<Option<AidReason>> {
    let home =
        residence::on(file.residences.of(person), &file.people[&person].address, month.first_day());
    let tests = [
        (
            AidReason::NotAgedBlindOrDisabled,
            "Aged, blind or disabled",
            is_aged_blind_or_disabled(file, person, month, why)?,
        ),
        (AidReason::NotAResident, "Lives in California", home.state.as_deref() == Some("CA")),
        (
            AidReason::ImmigrationStatus,
            "Has an accepted status",
            file.is_proved(person, Kind::AcceptedImmigrationStatus, month),
        ),
        (
            AidReason::NoSsiRefusal,
            "Is refused SSI/SSP for status alone",
            file.is_proved(person, Kind::SsiRefusedForStatus, month),
        ),
    ];
    Ok(tests
        .into_iter()
        .find(|(_, test, holds)| !why.given(test, *holds))
        .map(|(reason, ..)| reason))
}

/// A partner who is still pending counts only if they already meet the test of age or disability.
fn is_eligible_partner(
    file: &HouseholdFile,
    partner: PersonId,
    month: Month,
    why: &mut Explanation,
) -> Result<bool> {
    let own = file.programs.of(partner).iter().filter(|it| {
        (it.program, it.role) == (Program::Cp, AidRole::Mem)
            && it.case_id != file.case.id
            && it.touches(month)
    });
    let statuses: Vec<_> = own.map(|it| it.status).collect();
    Ok(statuses.contains(&AidStatus::Active)
        || statuses.contains(&AidStatus::Pending)
            && is_aged_blind_or_disabled(file, partner, month, why)?)
}

fn unit(
    file: &HouseholdFile,
    (recipient, partner): (PersonId, Option<PersonId>),
    (month, has_one_time_income): (Month, bool),
    why: &mut Explanation,
) -> Result<Unit> {
    let policy = &file.county.policy;
    // 20 CFR 416.420: the first months have no earlier month of eligibility to look back on.
    let first = file.program.eligible_since(month).unwrap_or(month);
    let back = if month > first {
        why.rule(policy.get(&CAPI_LOOK_BACK_MONTHS, month.first_day())?)
    } else {
        0
    };
    let budget_month = month.plus(-i32::from(back)).max(first);
    why.step(format!("The income is that of {budget_month}."));
    let mut members = vec![recipient];
    match partner {
        Some(partner) if is_eligible_partner(file, partner, month, why)? => members.push(partner),
        Some(partner) if !file.incomes_of(partner, budget_month).is_empty() => {
            return Err(manual("a partner who is not on CAPI has income"));
        }
        _ => {}
    }
    let mut unit = Unit {
        is_couple: members.len() > 1,
        blind: members.iter().filter(|it| file.is_proved(**it, Kind::Blind, month)).count(),
        earned: Cents::ZERO,
        unearned: Cents::ZERO,
        need_based: Cents::ZERO,
        resources: [recipient]
            .into_iter()
            .chain(partner)
            .flat_map(|it| file.resources_of(it, month))
            .map(|it| it.amount)
            .sum(),
    };
    for person in members {
        if file.is_proved(person, Kind::NotLivingIndependently, month) {
            return Err(manual("someone does not live independently"));
        }
        let is_repeat = !has_one_time_income || budget_month == first && month != first;
        for line in file
            .incomes_of(person, budget_month)
            .iter()
            .filter(|it| !(is_repeat && it.frequency == Frequency::Once))
        {
            let sum = match line.kind {
                IncomeKind::Deemed | IncomeKind::Ssi => {
                    return Err(manual("there is SSI/SSP, deemed income or support in kind"));
                }
                IncomeKind::Capi => continue,
                IncomeKind::Wages | IncomeKind::SelfEmployment => &mut unit.earned,
                IncomeKind::CashAid => &mut unit.need_based,
                IncomeKind::DisabilityBenefit | IncomeKind::Unearned => &mut unit.unearned,
            };
            *sum += line.monthly(policy, month.first_day(), why)?;
        }
    }
    Ok(unit)
}
