use almoner_core::prelude::*;

use super::{Known, Statement, fact};

pub use Model as Appraisal;

id!(AppraisalId, "Appraisal");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "appraisals")]
#[graphql(name = "AppraisalFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AppraisalId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The day that it was completed.
    pub completed_on: Date,
    /// Whether they said that they are interested in education.
    pub wants_education: bool,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(AppraisalId, on: completed_on, of: client, topic: []);

/// A completed appraisal with the Online CalWORKs Appraisal Tool (OCAT).
#[derive(Clone, Debug, InputObject)]
pub struct RecordAppraisalInput {
    /// The client.
    pub person_id: PersonId,
    /// The day that it was completed. Giving a day that has one corrects it.
    pub completed_on: Date,
    /// Whether they said that they are interested in education.
    pub wants_education: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordAppraisalInput {
    type Fact = Appraisal;
    const ACTION: &str = "recordAppraisal";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Appraisal> {
        let Self { person_id, completed_on, wants_education, .. } = self;
        let mut problems = Problems::default();
        problems.keep(known.client(person_id))?;
        problems.keep(known.has_come(Some(completed_on), "completedOn"))?;
        problems.finish()?;
        let (id, recorded_at) = (Default::default(), known.now);
        Ok(Appraisal {
            id,
            person_id,
            completed_on,
            wants_education,
            recorded_at,
            superseded_at: None,
        })
    }
}
