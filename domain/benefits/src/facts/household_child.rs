use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{Known, Statement, fact};

pub use Model as HouseholdChild;

id!(HouseholdChildId, "HouseholdChild");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "household_children")]
#[graphql(name = "HouseholdChildFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: HouseholdChildId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The child.
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub responsible_ids: Document<Vec<PersonId>>,
    /// The first day in the household.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(HouseholdChildId, dated, of: case, topic: [case_id]);

/// A child who lives in a case's household, whether or not they are aided.
#[derive(Clone, Debug, InputObject)]
pub struct RecordHouseholdChildInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// The child.
    pub person_id: PersonId,
    /// The parents and other adults who are responsible for the child.
    pub responsible_ids: Vec<PersonId>,
    /// The first day in the household.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordHouseholdChildInput {
    type Fact = HouseholdChild;
    const ACTION: &str = "recordHouseholdChild";

    fn people(&self) -> Vec<PersonId> {
        [&[self.person_id], self.responsible_ids.as_slice()].concat()
    }

    fn case(&self) -> Option<CaseId> {
        Some(self.case_id)
    }

    fn check(mut self, known: &Known<'_>) -> Result<HouseholdChild> {
        let mut problems = Problems::default();
        problems.keep(known.client(self.person_id))?;
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        self.responsible_ids.sort();
        self.responsible_ids.dedup();
        for adult in &self.responsible_ids {
            problems.keep(known.clients.get(*adult, "responsibleIds"))?;
        }
        if self.responsible_ids.contains(&self.person_id) {
            problems.invalid(
                "responsibleIds",
                "the child is among the responsible adults; take them out",
            );
        }
        let case = problems.keep(known.case(self.case_id))?;
        Ok(HouseholdChild {
            id: Default::default(),
            organization_id: problems.finish_with(case)?.organization_id,
            case_id: self.case_id,
            person_id: self.person_id,
            responsible_ids: Document(self.responsible_ids),
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
