use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{Known, Statement, fact};

pub use Model as ProgramPerson;

id!(ProgramPersonId, "ProgramPerson");

const LONGEST_REASON: usize = 30;

code_enum! {
    /// A public assistance program.
    pub enum AidProgram {
        /// CalFresh.
        Cf,
        /// Transitional CalFresh.
        Tcf,
        /// CalWORKs.
        Cw,
        /// Refugee Cash Assistance.
        Rca,
        /// Welfare-to-Work.
        Wtw,
        /// Refugee Employment Program.
        Rep,
        /// CalFresh Employment and Training.
        Cfet,
        /// General Relief Opportunities for Work.
        Grow,
    }
}

impl AidProgram {
    /// Whether it serves one client at a time, as against a household.
    pub fn is_personal(self) -> bool {
        matches!(self, Self::Wtw | Self::Rep | Self::Cfet | Self::Grow)
    }
}

code_enum! {
    /// Where a person stands in a program.
    pub enum AidStatus {
        /// Applied, and not yet decided.
        Pending,
        /// Aided.
        Active,
        /// On the program, and not eligible for now.
        Ineligible,
        /// Refused.
        Denied,
        /// Aid has ended.
        Discontinued,
    }
}

code_enum! {
    /// A person's part in a program.
    pub enum AidRole {
        /// A member.
        Mem,
        /// Financially responsible, and excluded.
        Fre,
        /// Anything else.
        Other,
    }
}

code_enum! {
    /// Whether a CalFresh household also gets cash aid.
    pub enum Assistance {
        /// Non-assistance.
        Na,
        /// Public assistance.
        Pa,
    }
}

code_enum! {
    /// Who pays for a person's CalFresh.
    pub enum FoodFunding {
        /// The federal government.
        Federal,
        /// The California Food Assistance Program.
        Cfap,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "program_persons")]
#[graphql(name = "ProgramPersonFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ProgramPersonId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The program.
    pub program: AidProgram,
    /// Their status on these days.
    pub status: AidStatus,
    /// Their role on these days.
    pub role: AidRole,
    /// The code for why they have that role, like `QUIT_JOB`.
    pub role_reason: Option<String>,
    /// The beginning date of aid.
    pub aid_begins_on: Date,
    /// Whether they came by inter-county transfer.
    pub is_transfer: bool,
    /// For CalFresh, the kind of household.
    pub assistance: Option<Assistance>,
    /// For CalFresh, who pays.
    pub funding: Option<FoodFunding>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(ProgramPersonId, dated, of: case, topic: [case_id, program]);

impl ProgramPerson {
    /// Whether aid begins in this month, after its first day.
    pub fn is_partial(&self, month: Month) -> bool {
        self.aid_begins_on.month() == month && self.aid_begins_on.day() > 1
    }

    /// Whether they are in a CalFresh household for the purposes of the work rules.
    pub fn is_calfresh_member(&self) -> bool {
        matches!(self.program, AidProgram::Cf | AidProgram::Tcf)
            && self.role == AidRole::Mem
            && matches!(self.status, AidStatus::Pending | AidStatus::Active | AidStatus::Ineligible)
    }
}

/// A person's status and role in one program of a case, over a run of days.
#[derive(Clone, Debug, InputObject)]
pub struct RecordProgramPersonInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// The client.
    pub person_id: PersonId,
    /// The program.
    pub program: AidProgram,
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
                (AidProgram::Cf, false) => {
                    problems.add(ErrorCode::Required, field, "CalFresh needs this")
                }
                (AidProgram::Cf | AidProgram::Tcf, _) | (_, false) => {}
                (_, true) => problems.invalid(field, "only CalFresh has this; leave it out"),
            }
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
}
