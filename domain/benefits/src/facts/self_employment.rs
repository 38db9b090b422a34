use almoner_core::prelude::*;

use super::{Known, Statement, fact};

pub use Model as SelfEmploymentIncome;

id!(SelfEmploymentIncomeId, "SelfEmploymentIncome");

const MOST_INCOMES: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "self_employment_incomes")]
#[graphql(name = "SelfEmploymentIncomeFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SelfEmploymentIncomeId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The self-employment.
    pub reference: String,
    /// Each of its monthly incomes, before expenses.
    pub gross: Document<Vec<Cents>>,
    /// Actual monthly expenses. Null takes the standard deduction.
    pub expenses: Option<Cents>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(SelfEmploymentIncomeId, dated, of: client, topic: [reference]);

/// What a self-employment brings in each month, over a run of days.
#[derive(Clone, Debug, InputObject)]
pub struct RecordSelfEmploymentIncomeInput {
    /// The client.
    pub person_id: PersonId,
    /// The self-employment.
    pub reference: String,
    /// Each of its monthly incomes, before expenses.
    pub gross: Vec<Cents>,
    /// Actual monthly expenses. Leave it out for the standard deduction.
    pub expenses: Option<Cents>,
    /// The first day. A month that two records touch takes the later.
    pub starts_on: Date,
    /// The last day. Without one it runs until the next record.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordSelfEmploymentIncomeInput {
    type Fact = SelfEmploymentIncome;
    const ACTION: &str = "recordSelfEmploymentIncome";

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<SelfEmploymentIncome> {
        let Self { person_id, reference, gross, expenses, starts_on, ends_on, .. } = self;
        let work = known.work(person_id, &reference)?;
        let mut problems = Problems::default();
        problems.keep(Days::checked(starts_on, ends_on))?;
        if !work.is_self_employment() {
            problems.invalid("reference", "this is not self-employment; give a job of type SE");
        }
        if !(1..=MOST_INCOMES).contains(&gross.len())
            || gross.iter().any(|amount| *amount < Cents::ZERO)
        {
            problems.invalid("gross", format!("give 1 to {MOST_INCOMES} amounts, none below zero"));
        }
        if expenses.is_some_and(|amount| amount < Cents::ZERO) {
            problems.invalid("expenses", "give an amount that is not below zero");
        }
        problems.finish()?;
        Ok(SelfEmploymentIncome {
            id: Default::default(),
            person_id,
            reference: work.reference.clone(),
            gross: Document(gross),
            expenses,
            starts_on,
            ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
