use almoner_core::prelude::*;

use super::{Known, Statement, fact};

code_enum! {
    /// Something about a client that bears on eligibility.
    pub enum CircumstanceKind {
        /// They are who they say.
        Identity,
        /// They are blind.
        Blind,
        /// They have a disability, and for CalFresh get benefits for it.
        Disabled,
        /// They are a non-citizen of a status that CAPI accepts.
        AcceptedImmigrationStatus,
        /// SSI/SSP is refused them for their immigration status alone.
        SsiRefusedForStatus,
        /// They live in another's household or a facility, or cannot cook at home.
        NotLivingIndependently,
        /// They are disqualified from CalFresh for an intentional violation.
        IntentionalViolation,
        /// They are disqualified from CalFresh under the work rules.
        FailsWorkRules,
        /// They are a destitute migrant or seasonal farmworker.
        DestituteFarmworker,
        /// They get food benefits from another state or system.
        FoodAidElsewhere,
    }
}

code_enum! {
    /// How far a circumstance is proved.
    pub enum Verification {
        /// Proof has been asked for.
        Pending,
        /// It is proved.
        Verified,
        /// The client will not prove it.
        Refused,
    }
}

pub use Model as Circumstance;

id!(CircumstanceId, "Circumstance");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "circumstances")]
#[graphql(name = "CircumstanceFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CircumstanceId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// What is claimed.
    pub kind: CircumstanceKind,
    /// How far it is proved. Only what is verified counts.
    pub verification: Verification,
    /// The last day for proof that is pending. After it, it counts as refused.
    pub due_on: Option<Date>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(CircumstanceId, dated, of: client, topic: [kind]);

impl Circumstance {
    pub fn standing(&self, today: Date) -> Verification {
        let is_overdue = self.verification == Verification::Pending
            && self.due_on.is_some_and(|due| due < today);
        if is_overdue { Verification::Refused } else { self.verification }
    }
}

/// A circumstance and its proof. To verify one that is pending, give its first day again.
#[derive(Clone, Debug, InputObject)]
pub struct RecordCircumstanceInput {
    /// The client.
    pub person_id: PersonId,
    /// What is claimed.
    pub kind: CircumstanceKind,
    /// How far it is proved.
    #[graphql(default_with = "Verification::Verified")]
    pub verification: Verification,
    /// The last day for proof that is pending.
    pub due_on: Option<Date>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordCircumstanceInput {
    type Fact = Circumstance;
    const ACTION: &str = "recordCircumstance";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Circumstance> {
        let Self { person_id, kind, verification, due_on, starts_on, ends_on, .. } = self;
        known.client_over(person_id, starts_on, ends_on)?;
        Ok(Circumstance {
            id: Default::default(),
            person_id,
            kind,
            verification,
            due_on,
            starts_on,
            ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
