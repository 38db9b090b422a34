//! What a run is asked, and what it finds.

use super::{AidReason, HouseholdFile, RunReason};
use crate::calfresh::CalFreshBudget;
use crate::capi::CapiBudget;
use crate::disasters::{DisasterBudget, DisasterId, SupplementBudget};
use crate::prelude::*;

/// A worker's reason to close a program, or one person in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, InputObject)]
#[graphql(name = "ClosingInput")]
pub struct Closing {
    /// The person. Null closes the program.
    pub person_id: Option<PersonId>,
    /// One of the reasons that a worker chooses.
    pub reason: AidReason,
}

/// All that a run depends on besides the facts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    pub month: Month,
    pub reason: RunReason,
    pub disaster_id: Option<DisasterId>,
    pub closings: Vec<Closing>,
    pub manual_amount: Option<Cents>,
}

/// What becomes of one person.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "PersonResultFields")]
pub struct PersonResult {
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Their status.
    pub status: AidStatus,
    /// Their role.
    pub role: AidRole,
    /// Why they are not an active member.
    pub reason: Option<AidReason>,
}

/// What becomes of a program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "DecisionFields")]
pub struct Decision {
    /// Its status.
    pub status: AidStatus,
    /// Why it is not active.
    pub reason: Option<AidReason>,
    #[graphql(skip)]
    pub people: Vec<PersonResult>,
    /// The month's benefit.
    pub amount: Cents,
    /// That of each later month, while this stays in force.
    pub ongoing_amount: Cents,
}

/// A determination's budget. A manual one or a negative action may have none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "DeterminationBudget")]
pub struct Budget {
    /// Regular CalFresh's.
    pub calfresh: Option<CalFreshBudget>,
    /// Disaster CalFresh's.
    pub disaster: Option<DisasterBudget>,
    /// A disaster supplement's.
    pub supplement: Option<SupplementBudget>,
    /// CAPI's.
    pub capi: Option<CapiBudget>,
}

/// Everything is active until something fails it. [`Findings::finish`] then names the statuses.
pub(crate) struct Findings {
    pub decision: Decision,
    pub budget: Budget,
    pub explanation: Explanation,
    pub disaster_id: Option<DisasterId>,
    pub awaits_proof: bool,
}

impl Request {
    pub(super) fn of(month: Month, reason: RunReason) -> Self {
        Self { month, reason, disaster_id: None, closings: Vec::new(), manual_amount: None }
    }
}

impl PersonResult {
    pub fn is_member(&self) -> bool {
        (self.status, self.role) == (AidStatus::Active, AidRole::Mem)
    }

    pub(crate) fn fail(&mut self, reason: AidReason) {
        (self.status, self.reason) =
            (AidStatus::Ineligible, Some(self.reason.map_or(reason, |other| other.min(reason))));
    }
}

impl Decision {
    pub fn members(&self) -> impl Iterator<Item = PersonId> + use<'_> {
        self.people.iter().filter(|it| it.is_member()).map(|it| it.person_id)
    }

    /// Closing something that is pending denies it. A correction leaves it open, and ineligible for its month.
    pub(super) fn name_statuses(
        &mut self,
        file: &HouseholdFile,
        month: Month,
        is_correction: bool,
    ) {
        let closed = |was: Option<AidStatus>| match was {
            Some(AidStatus::Pending) => AidStatus::Denied,
            _ if is_correction => AidStatus::Ineligible,
            _ => AidStatus::Discontinued,
        };
        let listed = file.listed(month);
        if let Some(reason) = self.reason {
            (self.status, self.amount, self.ongoing_amount) =
                (closed(file.status(month)), Cents::ZERO, Cents::ZERO);
            for person in self.people.iter_mut().filter(|it| it.status == AidStatus::Active) {
                (person.status, person.reason) = (AidStatus::Ineligible, Some(reason));
            }
        }
        for person in self.people.iter_mut().filter(|it| it.status != AidStatus::Active) {
            let stays = self.status.is_open() && person.reason.is_some_and(AidReason::is_passing);
            let was = listed.iter().find(|it| it.person_id == person.person_id).map(|it| it.status);
            person.status = if stays { AidStatus::Ineligible } else { closed(was) };
        }
    }
}

impl Findings {
    /// With the worker's closings and any deaths applied.
    pub fn begin(file: &HouseholdFile, request: &Request) -> Result<Self> {
        let people = file.listed(request.month).into_iter().map(|it| PersonResult {
            person_id: it.person_id,
            status: AidStatus::Active,
            role: it.role,
            reason: None,
        });
        let decision = Decision {
            status: AidStatus::Active,
            reason: None,
            people: people.collect(),
            amount: Cents::ZERO,
            ongoing_amount: Cents::ZERO,
        };
        let mut found = Self {
            decision,
            budget: Budget::default(),
            explanation: Explanation::default(),
            disaster_id: None,
            awaits_proof: false,
        };
        for Closing { person_id, reason } in &request.closings {
            match person_id {
                _ if !reason.is_chosen() => {
                    return Err(refuse(
                        ErrorCode::InvalidInput,
                        "closings",
                        format!("{reason} follows from the facts; choose another reason"),
                    ));
                }
                None if *reason == AidReason::OnAidAnotherCase => {
                    return Err(refuse(
                        ErrorCode::InvalidInput,
                        "closings",
                        format!("{reason} closes a person; name them"),
                    ));
                }
                None => found.fail(*reason),
                Some(id) if found.people().iter().any(|it| it.person_id == *id) => {
                    found.fail_person(*id, *reason)
                }
                Some(_) => return Err(not_found("closings", "person in the program")),
            }
        }
        for person in found
            .people()
            .iter_mut()
            .filter(|it| !file.people[&it.person_id].is_alive_on(request.month.first_day()))
        {
            person.fail(AidReason::Deceased);
        }
        Ok(found)
    }

    pub fn people(&mut self) -> &mut Vec<PersonResult> {
        &mut self.decision.people
    }

    pub fn members(&self) -> Vec<PersonId> {
        self.decision.members().collect()
    }

    pub fn fail(&mut self, reason: AidReason) {
        self.decision.reason = Some(self.decision.reason.map_or(reason, |other| other.min(reason)));
    }

    pub fn fail_person(&mut self, id: PersonId, reason: AidReason) {
        self.people().iter_mut().filter(|it| it.person_id == id).for_each(|it| it.fail(reason));
    }

    pub fn require_applicant(&mut self, applicant: PersonId) {
        if self
            .decision
            .people
            .iter()
            .all(|it| it.person_id != applicant || it.status != AidStatus::Active)
        {
            self.fail(AidReason::NoApplicationByRequiredPerson);
        }
    }

    /// Whether it needs no budget, being closed or entered by hand.
    pub fn is_settled(&mut self, request: &Request) -> bool {
        if self.decision.members().next().is_none() {
            self.fail(AidReason::NoEligibleMember);
        }
        if let Some(amount) = request.manual_amount.filter(|_| self.decision.reason.is_none()) {
            self.explanation.step(format!("{amount} was entered by hand."));
            (self.decision.amount, self.decision.ongoing_amount) = (amount, amount);
        }
        self.decision.reason.is_some() || request.manual_amount.is_some()
    }

    pub fn conclude(
        &mut self,
        denial: Option<AidReason>,
        (amount, ongoing): (Cents, Cents),
        explanation: Explanation,
    ) {
        denial.into_iter().for_each(|reason| self.fail(reason));
        (self.decision.amount, self.decision.ongoing_amount, self.explanation) =
            (amount, ongoing, explanation);
    }

    pub(super) fn finish(
        mut self,
        file: &HouseholdFile,
        month: Month,
        is_correction: bool,
    ) -> Self {
        for person in &self.decision.people {
            if let Some(reason) = person.reason {
                self.explanation.step(format!(
                    "{} is not counted as a member: {reason}.",
                    file.people[&person.person_id].full_name()
                ));
            }
        }
        self.explanation.steps.extend(
            self.decision.reason.map(|reason| format!("The program is not eligible: {reason}.")),
        );
        self.decision.name_statuses(file, month, is_correction);
        self
    }
}
