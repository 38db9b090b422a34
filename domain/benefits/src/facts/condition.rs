use almoner_core::prelude::*;

use super::{Known, Statement, fact};

pub use Model as AbawdCondition;

id!(AbawdConditionId, "AbawdCondition");

code_enum! {
    /// A circumstance that may exempt someone. The `abawd_exempt_conditions` table says when.
    #[graphql(name = "AbawdConditionKind")]
    pub enum ConditionKind {
        /// A certified medical condition, which also exempts from work registration.
        MedicallyUnfit,
        /// Receiving disability income, which also exempts from work registration.
        DisabilityIncome,
        /// Pregnant.
        Pregnant,
        /// Obviously unfit for work, as the worker observes.
        ObviouslyUnfit,
        /// Has applied for disability benefits.
        AppliedDisability,
        /// In Office of Refugee Resettlement training, at least half time.
        OrrTraining,
        /// Homeless.
        Homeless,
        /// A veteran.
        Veteran,
        /// In foster care at 18. It exempts until the 25th birthday.
        FormerFoster,
        /// An Indian, Urban Indian or California Indian.
        Tribal,
        /// Not yet screened for the time limit and told of it.
        NotYetScreened,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "abawd_conditions")]
#[graphql(name = "AbawdConditionFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AbawdConditionId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The circumstance.
    pub kind: ConditionKind,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(AbawdConditionId, dated, of: client, topic: [kind]);

/// A circumstance that may exempt a client. It applies to every month that it touches.
#[derive(Clone, Debug, InputObject)]
pub struct RecordAbawdConditionInput {
    /// The client.
    pub person_id: PersonId,
    /// The circumstance.
    pub kind: ConditionKind,
    /// The first day. To end a condition, give its first day again with the last.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordAbawdConditionInput {
    type Fact = AbawdCondition;
    const ACTION: &str = "recordAbawdCondition";

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<AbawdCondition> {
        let Self { person_id, kind, starts_on, ends_on, .. } = self;
        let mut problems = Problems::default();
        problems.keep(known.client(person_id))?;
        problems.keep(Days::checked(starts_on, ends_on))?;
        problems.finish()?;
        let (id, recorded_at) = (Default::default(), known.now);
        Ok(AbawdCondition {
            id,
            person_id,
            kind,
            starts_on,
            ends_on,
            recorded_at,
            superseded_at: None,
        })
    }
}
