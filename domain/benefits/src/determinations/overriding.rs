use super::{AidReason, Determination, DeterminationId, DeterminationStatus, running};
use crate::facts::{CircumstanceKind, Verification};
use crate::issuances::IssuanceKind;
use crate::prelude::*;

/// Another result for one person.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "PersonOverrideInput")]
pub struct PersonOverride {
    /// Someone in the determination.
    pub person_id: PersonId,
    /// Why they are closed. Null makes them an active member.
    pub closing_reason: Option<AidReason>,
}

/// A result in place of the computed one, which is kept beside it. It replaces any earlier
/// override.
#[derive(Clone, Debug, InputObject)]
pub struct OverrideDeterminationInput {
    /// A determination that is not yet accepted.
    pub determination_id: DeterminationId,
    /// Why.
    pub reason: String,
    /// The month's benefit.
    pub amount: Option<Cents>,
    /// That of each later month. By default `amount`, unless the month is prorated.
    pub ongoing_amount: Option<Cents>,
    /// Whether the program is active.
    pub is_active: Option<bool>,
    /// Why it is not.
    pub closing_reason: Option<AidReason>,
    /// Other results for people.
    #[graphql(default)]
    pub people: Vec<PersonOverride>,
}

pub async fn override_result(tx: &Tx, input: OverrideDeterminationInput) -> Result<Determination> {
    let ((file, before), mut problems) =
        (running::to_edit(tx, input.determination_id).await?, Problems::default());
    if before.status != DeterminationStatus::NotAccepted {
        return Err(wrong_status("determinationId", before.status, "overridden"));
    }
    let (mut decision, computed_reason) = (before.computed.0.clone(), before.computed.reason);
    let is_active = input.is_active.unwrap_or(computed_reason.is_none());
    (decision.status, decision.reason) =
        (AidStatus::Active, input.closing_reason.or(computed_reason.filter(|_| !is_active)));
    if is_active == decision.reason.is_some() {
        problems
            .invalid("closingReason", "a closed program needs this, and an active one has none");
    }
    // Those whom the program's closure alone had closed come back with it.
    for person in
        decision.people.iter_mut().filter(|it| it.reason.is_some() && it.reason == computed_reason)
    {
        (person.status, person.reason) = (AidStatus::Active, None);
    }
    for PersonOverride { person_id, closing_reason } in &input.people {
        let Some(person) = problems.keep(
            decision
                .people
                .iter_mut()
                .find(|it| it.person_id == *person_id)
                .ok_or_else(|| not_found("people", "person in the determination")),
        )?
        else {
            continue;
        };
        (person.status, person.role, person.reason) =
            (AidStatus::Active, closing_reason.map_or(AidRole::Mem, |_| person.role), None);
        closing_reason.iter().for_each(|reason| person.fail(*reason));
    }
    let is_prorated = before.budget.calfresh.as_ref().is_some_and(|it| it.prorated_days.is_some());
    decision.amount = input.amount.unwrap_or(decision.amount);
    decision.ongoing_amount = input
        .ongoing_amount
        .or(input.amount.filter(|_| !is_prorated))
        .unwrap_or(decision.ongoing_amount);
    if decision.amount.min(decision.ongoing_amount) < Cents::ZERO
        || !is_active && input.amount.is_some_and(Cents::is_positive)
    {
        problems.invalid(
            "amount",
            "give an amount that is not below zero, and none for a closed program",
        );
    }
    let members: Vec<_> = decision.members().collect();
    if is_active
        && (members.is_empty() || before.program == Program::Cp && members != [before.person_id])
    {
        problems.invalid(
            "people",
            "an active program needs an active member, and CAPI has only its primary applicant",
        );
    }
    let is_newly_active = |id: &&PersonId| !before.computed.members().any(|other| other == **id);
    if is_active
        && members
            .iter()
            .filter(is_newly_active)
            .any(|id| file.is_aided_elsewhere(*id, before.program, before.month.days()))
    {
        problems.add(
            ErrorCode::BenefitOverlap,
            "people",
            "someone is active in this program on another case; close them there first",
        );
    }
    let awaits_proof = match before.kind {
        IssuanceKind::Disaster => {
            !before.is_correction
                && file
                    .proof(before.person_id, CircumstanceKind::Identity, before.month)
                    .is_none_or(|proof| proof == Verification::Pending)
        }
        _ => members.iter().any(|id| file.pending_proof(*id, before.month).is_some()),
    };
    if is_active && computed_reason.is_some() && awaits_proof {
        problems.add(
            ErrorCode::VerificationPending,
            "isActive",
            "something is not verified yet; record its proof, and run it again",
        );
    }
    let is_disaster_approved = before.kind == IssuanceKind::DisasterSupplement
        || before.kind == IssuanceKind::Disaster && before.is_correction;
    if is_disaster_approved && (!is_active || !input.people.is_empty()) {
        problems.add(ErrorCode::InvalidTransition, "isActive", "only the amount of a supplement, or of Disaster CalFresh that is active, can be overridden");
    }
    let override_reason = Some(problems.note("reason", &input.reason));
    problems.finish()?;
    decision.name_statuses(&file, before.month, before.is_correction);
    let authors =
        Document::set(before.authors.iter().copied().chain(tx.actor().user_id()).collect());
    let after = running::figured(
        &file,
        Determination { decision: Document(decision), override_reason, authors, ..before.clone() },
    )?;
    if (after.previous, after.status) != (before.previous, before.status) {
        return Err(super::accepting::changed());
    }
    tx.change("overrideDetermination", &before, after).await
}
