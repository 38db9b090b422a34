use super::{Disaster, DisasterId, Means, budget, supplement};
use crate::determinations::{AidReason, Budget, Findings, HouseholdFile, Request};
use crate::facts::{CircumstanceKind, Verification};
use crate::issuances::{IssuanceKind, IssuanceStatus};
use crate::prelude::*;

fn open_disaster(file: &HouseholdFile, id: Option<DisasterId>, month: Month) -> Result<&Disaster> {
    let named = |it: &&Disaster| {
        id.is_none_or(|id| it.id == id)
            && it.month() == month
            && it.county_ids.contains(&file.county.id)
    };
    // Of a month's two disasters, one that can still be determined.
    let found = file
        .disasters
        .iter()
        .filter(named)
        .max_by_key(|it| it.require_open(file.county.today).is_ok());
    let disaster = found.ok_or_else(|| {
        refuse(
            ErrorCode::OutsideDisaster,
            "month",
            format!("no such disaster began in {month} in the case's county"),
        )
    })?;
    disaster.require_open(file.county.today).map(|()| disaster)
}

pub(crate) fn determine(file: &HouseholdFile, request: &Request) -> Result<Findings> {
    let month = request.month;
    let disaster = open_disaster(
        file,
        file.program.application_for(month).and_then(|it| it.disaster_id),
        month,
    )?;
    let (applicant, is_approved) =
        (file.applicant(month)?, file.status(month) == Some(AidStatus::Active));
    if is_approved && !request.closings.is_empty() {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "closings",
            "Disaster CalFresh that has been approved is not closed",
        ));
    }
    let mut found = Findings { disaster_id: Some(disaster.id), ..Findings::begin(file, request)? };
    let first_day = Days::new(disaster.begins_on, Some(disaster.begins_on));
    for id in found.members().into_iter().filter(|_| !is_approved) {
        let has_calfresh = [Program::Cf, Program::Tcf]
            .into_iter()
            .any(|program| file.is_aided_elsewhere(id, program, first_day));
        if has_calfresh
            || file.is_aided_elsewhere(id, Program::Dcf, month.days())
            || file.is_proved(id, CircumstanceKind::FoodAidElsewhere, month)
        {
            found.fail_person(id, AidReason::GetsDuplicateAid);
        }
    }
    let (size, finances) =
        (found.members().len(), file.finances.iter().find(|it| it.disaster_id == disaster.id));
    if let Some(it) = finances
        .filter(|_| size > 0 && found.decision.reason.is_none() && request.manual_amount.is_none())
    {
        let means = Means::of(it.take_home_income, &it.resources, &it.expenses);
        let Explained { value, explanation } =
            budget(&file.county.policy, (month, disaster.method), size, &means, is_approved)?;
        found.conclude(
            (!value.is_eligible).then_some(AidReason::OverIncome),
            (value.allotment, Cents::ZERO),
            explanation,
        );
        found.budget = Budget { disaster: Some(value), ..Budget::default() };
    }
    let identity =
        file.proof(applicant, CircumstanceKind::Identity, month).unwrap_or(Verification::Pending);
    if found.explanation.given("Identity", identity) == Verification::Refused && !is_approved {
        found.fail(AidReason::FailedToProveIdentity);
    }
    found.require_applicant(applicant);
    if !found.is_settled(request) && finances.is_none() {
        return Err(refuse(
            ErrorCode::Required,
            "",
            "the case has no finances for this disaster; use recordDisasterFinances",
        ));
    }
    found.awaits_proof =
        identity == Verification::Pending && found.decision.reason.is_none() && !is_approved;
    Ok(found)
}

pub(crate) fn determine_supplement(file: &HouseholdFile, request: &Request) -> Result<Findings> {
    let month = request.month;
    let disaster = open_disaster(file, request.disaster_id, month)?;
    let is_certified = file.status(month) == Some(AidStatus::Active)
        && file.program.certified_through >= Some(month);
    if file.program.program != Program::Cf
        || !is_certified
        || file.standings.iter().any(|it| it.status == AidStatus::Pending && it.ends_on.is_none())
    {
        return Err(refuse(
            ErrorCode::ProgramNotActive,
            "",
            format!(
                "a supplement needs CalFresh that is active and certified in {month}, with no recertification pending"
            ),
        ));
    }
    let regular = file.in_force(month);
    if regular.is_some_and(|it| it.request.manual_amount.is_some())
        && request.manual_amount.is_none()
    {
        return Err(refuse(
            ErrorCode::ManualRequired,
            "manualAmount",
            "the regular allotment was entered by hand, so the supplement is too",
        ));
    }
    let mut found = Findings { disaster_id: Some(disaster.id), ..Findings::begin(file, request)? };
    let is_left_out = |it: &&ProgramPerson| {
        it.status != AidStatus::Active
            || file.is_aided_elsewhere(it.person_id, Program::Dcf, month.days())
    };
    for member in file.listed(month).into_iter().filter(is_left_out) {
        found.people().retain(|it| it.person_id != member.person_id);
    }
    if found.is_settled(request) {
        return Ok(found);
    }
    let elsewhere = file.paid_elsewhere(month)?;
    let issued: Cents = file
        .issued(month, IssuanceKind::Regular)
        .filter(|it| it.status == IssuanceStatus::Issued)
        .map(|it| it.authorized)
        .sum();
    if regular.is_none() && file.program.paid_through < Some(month) {
        return Err(refuse(
            ErrorCode::NotReady,
            "month",
            "determine the month's regular allotment first",
        ));
    }
    let received = (regular.map_or(elsewhere, |it| it.amount_for(month)), issued + elsewhere);
    let Explained { value, explanation } =
        supplement(&file.county.policy, month, found.members().len(), received)?;
    found.conclude(None, (value.supplement, Cents::ZERO), explanation);
    found.budget = Budget { supplement: Some(value), ..Budget::default() };
    Ok(found)
}
