//! Who is in a CalFresh household, and what it has.

use super::file::in_month;
use super::{AidReason, Budget, Determination, Findings, HouseholdFile, Request, RunReason};
use crate::abawd::{AbawdStatus, TimeLimitStatus};
use crate::calfresh::{self, Household, IncomeLine, Member, Utilities};
use crate::facts::{
    CircumstanceKind as Kind, ConditionKind, ExpenseKind, Frequency, IncomeKind, Verification,
};
use crate::prelude::*;

pub(super) fn determine(
    file: &HouseholdFile,
    request: &Request,
    is_correction: bool,
) -> Result<Findings> {
    let (month, applicant) = (request.month, file.applicant(request.month)?);
    let mut found = Findings::begin(file, request)?;
    for id in found.members() {
        let failures = [
            (
                AidReason::GetsDuplicateAid,
                file.is_aided_elsewhere(id, Program::Cf, month.days())
                    || file.is_proved(id, Kind::FoodAidElsewhere, month),
            ),
            (
                AidReason::Disqualified,
                [Kind::IntentionalViolation, Kind::FailsWorkRules]
                    .into_iter()
                    .any(|kind| file.is_proved(id, kind, month)),
            ),
            (AidReason::TimeLimit, has_timed_out(file, id, month)),
        ];
        failures
            .into_iter()
            .find(|(_, holds)| *holds)
            .into_iter()
            .for_each(|(reason, _)| found.fail_person(id, reason));
    }
    if file.proof(applicant, Kind::Identity, month) == Some(Verification::Refused) {
        found.fail(AidReason::FailedToProveIdentity);
    }
    if found.is_settled(request) {
        return Ok(found);
    }
    let Explained { value, explanation } = calfresh::budget(
        &file.county.policy,
        &household(file, &found, (month, applicant), is_correction),
    )?;
    found.conclude(value.denial_reason, (value.allotment, value.full_month_allotment), explanation);
    // Expedited service waits only for identity (7 CFR 273.2(i)(4)).
    let is_hurried = value.is_expedited
        && file.program.application_for(month).is_some_and(|it| it.is_initial(month));
    found.awaits_proof = value.denial_reason.is_none()
        && match is_hurried {
            true => file.proof(applicant, Kind::Identity, month) == Some(Verification::Pending),
            false => found.members().into_iter().any(|id| file.pending_proof(id, month).is_some()),
        };
    found.budget = Budget { calfresh: Some(value), ..Budget::default() };
    Ok(found)
}

pub(crate) fn is_expedited(file: &HouseholdFile, month: Month) -> Result<bool> {
    let found = determine(file, &Request::of(month, RunReason::Regular), false)?;
    Ok(found.budget.calfresh.is_some_and(|it| it.is_expedited))
}

/// A month to come has no status on the clock yet, so the last month that is known stands for it.
fn has_timed_out(file: &HouseholdFile, person: PersonId, month: Month) -> bool {
    let months = file.time_limits.of(person);
    let Some(row) = months.iter().filter(|it| it.month <= month).max_by_key(|it| it.month) else {
        return false;
    };
    if row.month == month && row.time_limit_status.is_some() {
        return row.time_limit_status == Some(TimeLimitStatus::TimedOut);
    }
    let has_none_left = months.iter().any(|it| {
        it.month == file.county.today.month()
            && it.time_limit_status.is_some()
            && it.months_left == 0
    });
    month > file.county.today.month()
        && has_none_left
        && (row.status, row.months_left) == (AbawdStatus::Ab, 0)
        && row.work_requirement.as_ref().is_some_and(|it| !it.met)
}

fn has_condition(
    file: &HouseholdFile,
    person: PersonId,
    kind: ConditionKind,
    month: Month,
) -> bool {
    file.conditions.of(person).iter().any(|it| it.kind == kind && it.touches(month))
}

fn member(file: &HouseholdFile, id: PersonId, month: Month) -> Member {
    let has = |kind| file.incomes_of(id, month).iter().any(|it| it.kind == kind);
    let age =
        u8::try_from(month.last_day().age_since(file.people[&id].born_on())).unwrap_or(u8::MAX);
    let is_cash_aided = |it: &ProgramPerson| {
        (it.program == Program::Cw || it.program.is_general_assistance())
            && (it.status, it.role) == (AidStatus::Active, AidRole::Mem)
            && it.touches(month)
    };
    Member {
        age,
        is_disabled: has(IncomeKind::Ssi)
            || has(IncomeKind::DisabilityBenefit)
            || has_condition(file, id, ConditionKind::DisabilityIncome, month)
            || [Kind::Disabled, Kind::Blind]
                .into_iter()
                .any(|kind| file.is_proved(id, kind, month)),
        has_cash_aid: has(IncomeKind::CashAid)
            || has(IncomeKind::Ssi)
            || file.programs.of(id).iter().any(is_cash_aided),
    }
}

/// Their own CAPI for the month, from whichever case pays it.
fn capi(file: &HouseholdFile, id: PersonId, month: Month) -> Option<IncomeLine> {
    let paying = file.programs.of(id).iter().find(|it| {
        (it.program, it.status, it.role) == (Program::Cp, AidStatus::Active, AidRole::Mem)
            && it.touches(month)
    })?;
    let amount =
        Determination::in_force(file.capi.iter().filter(|it| it.case_id == paying.case_id), month)?
            .amount_for(month);
    Some(IncomeLine {
        kind: IncomeKind::Capi,
        amount,
        frequency: Frequency::Monthly,
        costs: None,
        is_unreported: false,
    })
}

fn household(
    file: &HouseholdFile,
    found: &Findings,
    (month, applicant): (Month, PersonId),
    is_correction: bool,
) -> Household {
    let (ids, application) = (found.members(), file.program.application_for(month));
    let members: Vec<_> = ids.iter().map(|id| member(file, *id, month)).collect();
    // All that someone disqualified has still counts (7 CFR 273.11(c)(1)).
    let counts = |it: &&super::PersonResult| {
        it.role != AidRole::Other
            && it.reason.is_none_or(|reason| reason == AidReason::Disqualified)
    };
    let counted: Vec<_> =
        found.decision.people.iter().filter(counts).map(|it| it.person_id).collect();
    let mut incomes = Vec::new();
    for id in &counted {
        let (own, determined) = (file.incomes_of(*id, month), capi(file, *id, month));
        let recorded =
            own.into_iter().filter(|it| it.kind != IncomeKind::Capi || determined.is_none());
        incomes.extend(
            recorded
                .map(|it| IncomeLine { is_unreported: it.is_unreported && is_correction, ..it })
                .collect::<Vec<_>>(),
        );
        incomes.extend(determined);
    }
    let expenses = |people: &[PersonId], kind| -> Vec<Cents> {
        people
            .iter()
            .flat_map(|id| in_month(file.expenses.of(*id), month))
            .filter(|it| it.kind == kind)
            .map(|it| it.amount)
            .collect()
    };
    let (sum, count) =
        (|kind| expenses(&counted, kind).into_iter().sum(), |kind| expenses(&counted, kind).len());
    let elderly = file
        .county
        .policy
        .get(&calfresh::policy::CALFRESH_ELDERLY_AGE, month.first_day())
        .map_or(u8::MAX, |it| it.value);
    let frail: Vec<_> = ids
        .iter()
        .zip(&members)
        .filter(|(_, it)| it.is_disabled || it.age >= elderly)
        .map(|(id, _)| *id)
        .collect();
    let resources = |is_liquid| {
        counted
            .iter()
            .flat_map(|id| file.resources_of(*id, month))
            .filter(|it| it.is_liquid == is_liquid)
            .map(|it| it.amount)
            .sum()
    };
    let phone = count(ExpenseKind::Telephone).min(1);
    Household {
        month,
        applied_on: application.filter(|it| it.is_initial(month)).map(|it| it.aid_begins_on),
        certified_from: application.map(|it| it.aid_begins_on.month()),
        utilities: match count(ExpenseKind::OtherUtility) + phone {
            _ if count(ExpenseKind::HeatingOrCooling) > 0 => Utilities::HeatingCooling,
            2.. => Utilities::TwoOther,
            _ if phone > 0 => Utilities::PhoneOnly,
            _ => Utilities::None,
        },
        housing: sum(ExpenseKind::Housing),
        medical: expenses(&frail, ExpenseKind::Medical).into_iter().sum(),
        dependent_care: sum(ExpenseKind::DependentCare),
        child_support: sum(ExpenseKind::ChildSupport),
        resources: resources(false),
        liquid_resources: resources(true),
        is_homeless: has_condition(file, applicant, ConditionKind::Homeless, month),
        is_destitute_farmworker: ids
            .iter()
            .any(|id| file.is_proved(*id, Kind::DestituteFarmworker, month)),
        is_barred: counted.iter().any(|id| file.is_proved(*id, Kind::IntentionalViolation, month))
            || file.is_proved(applicant, Kind::FailsWorkRules, month),
        members,
        incomes,
    }
}
