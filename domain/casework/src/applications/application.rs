use crate::prelude::*;

pub use Model as Application;

id!(ApplicationId, "Application");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "applications")]
#[graphql(name = "ApplicationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ApplicationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    /// What is applied for, and what became of each.
    pub programs: Document<Vec<AppliedProgram>>,
    /// Its type.
    pub kind: ApplicationType,
    /// The county's code for why it is of that type.
    pub type_reason: Option<String>,
    /// How it came.
    pub channel: Channel,
    /// The application date.
    pub applied_on: Date,
    /// When it was entered.
    pub entered_on: Date,
}
record!(ApplicationId);
guarded!(ReadCasework, own: [], recipient: person_id);

/// One program of an application.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct AppliedProgram {
    /// The program.
    pub program: Program,
    /// Where it stands.
    pub status: ApplicationStatus,
    /// When it was decided.
    pub decided_on: Option<Date>,
    /// Why it was denied or withdrawn.
    pub reason: Option<String>,
}

code_enum! {
    /// Where an application for one program stands.
    pub enum ApplicationStatus {
        /// Not yet decided.
        Pending,
        /// Approved.
        Approved,
        /// Denied.
        Denied,
        /// Withdrawn.
        Withdrawn,
    }
}

code_enum! {
    /// The type of an application.
    pub enum ApplicationType {
        /// A first application.
        New,
        /// An application after aid ended or was denied.
        Reapplication,
        /// A request to restore aid that has just ended.
        Restoration,
        /// An inter-county transfer.
        Ict,
    }
}

code_enum! {
    /// How something reached the county.
    pub enum Channel {
        /// Brought to an office.
        InPerson,
        /// By mail.
        Mail,
        /// By phone.
        Phone,
        /// By fax.
        Fax,
        /// Online.
        Online,
        /// From another county.
        OtherCounty,
    }
}

impl AppliedProgram {
    pub(crate) fn pending(program: Program) -> Self {
        Self { program, status: ApplicationStatus::Pending, decided_on: None, reason: None }
    }
}

impl Application {
    pub fn pending(&self) -> Vec<Program> {
        let pending =
            self.programs.iter().filter(|applied| applied.status == ApplicationStatus::Pending);
        pending.map(|applied| applied.program).collect()
    }
}
