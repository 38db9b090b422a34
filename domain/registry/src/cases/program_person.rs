use almoner_core::prelude::*;

use super::{CaseId, Program};
use crate::fact;

pub use Model as ProgramPerson;

id!(ProgramPersonId, "ProgramPerson");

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
    pub program: Program,
    /// Their status on these days.
    pub status: AidStatus,
    /// Their role on these days.
    pub role: AidRole,
    /// The code for why they have that role, like `QUIT_JOB`.
    pub role_reason: Option<String>,
    /// The code for why a determination found them ineligible, or closed them.
    pub status_reason: Option<String>,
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
        matches!(self.program, Program::Cf | Program::Tcf)
            && self.role == AidRole::Mem
            && matches!(self.status, AidStatus::Pending | AidStatus::Active | AidStatus::Ineligible)
    }
}

impl AidStatus {
    /// Whether someone is still in the program, aided or not.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Active | Self::Pending | Self::Ineligible)
    }
}
