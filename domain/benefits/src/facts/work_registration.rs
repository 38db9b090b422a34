use almoner_core::prelude::*;

use super::{Known, Statement, fact};

pub use Model as WorkRegistration;

id!(WorkRegistrationId, "WorkRegistration");

code_enum! {
    /// Whose work rules a registration is under.
    pub enum RegistrationProgram {
        /// CalFresh work registration.
        Cfwr,
        /// Welfare-to-Work.
        Wtw,
        /// Refugee Employment Program.
        Rep,
    }
}

code_enum! {
    /// Whether a person must register for work.
    pub enum RegistrationStatus {
        /// They must.
        Mandatory,
        /// They are exempt.
        Exempt,
    }
}

code_enum! {
    /// Why a person need not register for work, under 7 CFR 273.7(b)(1).
    pub enum RegistrationExemption {
        /// Under 16.
        #[graphql(name = "UNDER_16")]
        #[serde(rename = "UNDER_16")]
        #[strum(serialize = "UNDER_16")]
        Under16,
        /// Aged 16 or 17, and in school half time or not the head of the household.
        #[graphql(name = "AGE_16_17")]
        #[serde(rename = "AGE_16_17")]
        #[strum(serialize = "AGE_16_17")]
        Age16Or17,
        /// Aged 60 or more.
        #[graphql(name = "AGE_60_PLUS")]
        #[serde(rename = "AGE_60_PLUS")]
        #[strum(serialize = "AGE_60_PLUS")]
        Age60Plus,
        /// Physically or mentally unfit for work.
        Unfit,
        /// Complying with CalWORKs work rules.
        TanfWork,
        /// Caring for a child under 6.
        #[graphql(name = "CHILD_UNDER_6")]
        #[serde(rename = "CHILD_UNDER_6")]
        #[strum(serialize = "CHILD_UNDER_6")]
        ChildUnder6,
        /// Caring for an incapacitated person.
        CaresForIncapacitated,
        /// Receiving or applying for unemployment benefits.
        Unemployment,
        /// In a drug or alcohol treatment program.
        Treatment,
        /// Working 30 hours a week, or earning 30 times the federal minimum wage a week.
        #[graphql(name = "EMPLOYED_30")]
        #[serde(rename = "EMPLOYED_30")]
        #[strum(serialize = "EMPLOYED_30")]
        Employed30,
        /// A student, at least half time.
        Student,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "work_registrations")]
#[graphql(name = "WorkRegistrationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: WorkRegistrationId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Whose work rules it is under.
    pub program: RegistrationProgram,
    /// Whether they must register on these days.
    pub status: RegistrationStatus,
    /// Why they are exempt.
    pub reason: Option<RegistrationExemption>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(WorkRegistrationId, dated, of: client, topic: [program]);

/// Whether a client must register for work, over a run of days.
#[derive(Clone, Debug, InputObject)]
pub struct RecordWorkRegistrationInput {
    /// The client.
    pub person_id: PersonId,
    /// Whose work rules it is under.
    pub program: RegistrationProgram,
    /// Whether they must register.
    pub status: RegistrationStatus,
    /// Why they are exempt. Required for a CalFresh exemption.
    pub reason: Option<RegistrationExemption>,
    /// The first day.
    pub starts_on: Date,
    /// The last day. Without one it runs until the next registration.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordWorkRegistrationInput {
    type Fact = WorkRegistration;
    const ACTION: &str = "recordWorkRegistration";

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<WorkRegistration> {
        let Self { person_id, program, status, reason, starts_on, ends_on, .. } = self;
        let mut problems = Problems::default();
        problems.keep(known.client(person_id))?;
        problems.keep(Days::checked(starts_on, ends_on))?;
        match (status, reason) {
            (RegistrationStatus::Exempt, None) if program == RegistrationProgram::Cfwr => {
                problems.add(
                    ErrorCode::Required,
                    "reason",
                    "a CalFresh exemption needs its reason",
                );
            }
            (RegistrationStatus::Mandatory, Some(_)) => {
                problems.invalid("reason", "only an exemption has a reason; leave it out");
            }
            _ => {}
        }
        problems.finish()?;
        let (id, recorded_at) = (Default::default(), known.now);
        Ok(WorkRegistration {
            id,
            person_id,
            program,
            status,
            reason,
            starts_on,
            ends_on,
            recorded_at,
            superseded_at: None,
        })
    }
}
