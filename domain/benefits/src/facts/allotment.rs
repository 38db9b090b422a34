use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{Known, Statement, fact};

pub use Model as Allotment;

id!(AllotmentId, "Allotment");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "allotments")]
#[graphql(name = "AllotmentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AllotmentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The head of the household.
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The benefit month.
    pub month: Month,
    /// The amount as computed, before any override.
    pub amount: Cents,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(AllotmentId, monthly, of: case, topic: [case_id]);

/// A household's CalFresh benefit for one month, which sets its workfare hours.
#[derive(Clone, Debug, InputObject)]
pub struct RecordAllotmentInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// The benefit month.
    pub month: Month,
    /// The amount as computed, before any override.
    pub amount: Cents,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordAllotmentInput {
    type Fact = Allotment;
    const ACTION: &str = "recordAllotment";

    fn people(&self) -> Vec<PersonId> {
        Vec::new()
    }

    fn case(&self) -> Option<CaseId> {
        Some(self.case_id)
    }

    fn check(self, known: &Known<'_>) -> Result<Allotment> {
        let mut problems = Problems::default();
        if self.amount < Cents::ZERO {
            problems.invalid("amount", "give an amount that is not below zero");
        }
        let case = problems.keep(known.case(self.case_id))?;
        let case = problems.finish_with(case)?;
        Ok(Allotment {
            id: Default::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: case.person_id,
            month: self.month,
            amount: self.amount,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
