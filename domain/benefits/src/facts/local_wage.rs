use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{Known, Statement, fact};

pub use Model as LocalMinimumWage;

id!(LocalMinimumWageId, "LocalMinimumWage");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "local_minimum_wages")]
#[graphql(name = "LocalMinimumWageFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: LocalMinimumWageId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The head of the household.
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Dollars an hour.
    pub amount: Cents,
    /// The first day of its first month.
    pub starts_on: Date,
    /// The last day of its last month, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(LocalMinimumWageId, dated, of: case, topic: [case_id]);

/// The minimum wage where a household lives. It is used where it is above the state's.
#[derive(Clone, Debug, InputObject)]
pub struct RecordLocalMinimumWageInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// Dollars an hour.
    pub amount: Cents,
    /// The first month.
    pub first_month: Month,
    /// The last month. Without one it runs until the next wage.
    pub last_month: Option<Month>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl RecordLocalMinimumWageInput {
    pub(crate) fn days(&self) -> Days {
        Days::new(self.first_month.first_day(), self.last_month.map(Month::last_day))
    }
}

impl Statement for RecordLocalMinimumWageInput {
    type Fact = LocalMinimumWage;
    const ACTION: &str = "recordLocalMinimumWage";

    fn people(&self) -> Vec<PersonId> {
        Vec::new()
    }

    fn case(&self) -> Option<CaseId> {
        Some(self.case_id)
    }

    fn check(self, known: &Known<'_>) -> Result<LocalMinimumWage> {
        let mut problems = Problems::default();
        if !self.amount.is_positive() {
            problems.invalid("amount", "the wage must be greater than zero");
        }
        if self.last_month.is_some_and(|last| last < self.first_month) {
            problems
                .invalid("lastMonth", "the last month is before the first; correct one of them");
        }
        let case = problems.keep(known.case(self.case_id))?;
        let case = problems.finish_with(case)?;
        Ok(LocalMinimumWage {
            id: Default::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: case.person_id,
            amount: self.amount,
            starts_on: self.days().first,
            ends_on: self.days().end(),
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
