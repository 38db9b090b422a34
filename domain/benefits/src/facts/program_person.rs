use almoner_core::prelude::*;
pub use almoner_registry::cases::program_person::*;
use almoner_registry::cases::{CaseId, Program};

use super::{Known, Statement};

const LONGEST_REASON: usize = 30;

/// A person's status and role in one program of a case, over a run of days.
#[derive(Clone, Debug, InputObject)]
pub struct RecordProgramPersonInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// The client.
    pub person_id: PersonId,
    /// The program.
    pub program: Program,
    /// Their status.
    pub status: AidStatus,
    /// Their role.
    pub role: AidRole,
    /// The code for why they have that role, like `QUIT_JOB`.
    pub role_reason: Option<String>,
    /// The beginning date of aid, which stays the same from one status to the next.
    pub aid_begins_on: Date,
    /// Whether they came by inter-county transfer.
    #[graphql(default)]
    pub is_transfer: bool,
    /// The kind of household. Required for CalFresh.
    pub assistance: Option<Assistance>,
    /// Who pays. Required for CalFresh.
    pub funding: Option<FoodFunding>,
    /// The first day.
    pub starts_on: Date,
    /// The last day. Without one it runs until the next status.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordProgramPersonInput {
    type Fact = ProgramPerson;
    const ACTION: &str = "recordProgramPerson";

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn case(&self) -> Option<CaseId> {
        Some(self.case_id)
    }

    fn check(self, known: &Known<'_>) -> Result<ProgramPerson> {
        let mut problems = Problems::default();
        problems.keep(known.client(self.person_id))?;
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        for (field, is_given) in
            [("assistance", self.assistance.is_some()), ("funding", self.funding.is_some())]
        {
            match (self.program, is_given) {
                (Program::Cf, false) => {
                    problems.add(ErrorCode::Required, field, "CalFresh needs this")
                }
                (Program::Cf | Program::Tcf, _) | (_, false) => {}
                (_, true) => problems.invalid(field, "only CalFresh has this; leave it out"),
            }
        }
        if self.program == Program::Ihss {
            problems.add(
                ErrorCode::ProgramNotAllowed,
                "program",
                "IHSS has a case of its own; use openCase",
            );
        }
        if self.program == Program::Dcf {
            problems.add(
                ErrorCode::ProgramNotAllowed,
                "program",
                "use applyForDisasterCalFresh or addDisasterMembers",
            );
        }
        let role_reason = problems.optional_text("roleReason", self.role_reason.as_deref());
        let role_reason = role_reason.map(|reason| reason.to_uppercase().replace([' ', '-'], "_"));
        // It goes into the warehouse and the state's files, where free text may not.
        if role_reason.as_ref().is_some_and(|code| {
            code.len() > LONGEST_REASON
                || code.contains(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        }) {
            problems.invalid(
                "roleReason",
                format!("give a code of up to {LONGEST_REASON} letters, digits and underscores"),
            );
        }
        let case = problems.keep(known.case(self.case_id))?;
        Ok(ProgramPerson {
            id: Default::default(),
            organization_id: problems.finish_with(case)?.organization_id,
            case_id: self.case_id,
            person_id: self.person_id,
            program: self.program,
            status: self.status,
            role: self.role,
            role_reason,
            status_reason: None,
            aid_begins_on: self.aid_begins_on,
            is_transfer: self.is_transfer,
            assistance: self.assistance,
            funding: self.funding,
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }

    fn check_beside(new: &ProgramPerson, others: &[ProgramPerson]) -> Result<()> {
        match others.iter().any(|it| (it.case_id, it.program) == (new.case_id, Program::Dcf)) {
            true => Err(refuse(
                ErrorCode::ProgramNotAllowed,
                "caseId",
                "a Disaster CalFresh case holds no other program; open another case",
            )),
            false => Ok(()),
        }
    }
}
