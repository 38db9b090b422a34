use almoner_core::prelude::*;

use super::{Known, Statement, fact};

code_enum! {
    /// What a household pays for.
    pub enum ExpenseKind {
        /// Rent or a mortgage, with taxes and insurance.
        Housing,
        /// Heating or cooling, billed apart from the rent.
        HeatingOrCooling,
        /// One other utility, such as water.
        OtherUtility,
        /// A telephone.
        Telephone,
        /// The client's own medical costs.
        Medical,
        /// Care of a dependent.
        DependentCare,
        /// Child support that is legally owed.
        ChildSupport,
    }
}

pub use Model as Expense;

id!(ExpenseId, "Expense");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "expenses")]
#[graphql(name = "ExpenseFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ExpenseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// What it is for.
    pub kind: ExpenseKind,
    /// Who is paid, unique for the client and kind.
    pub reference: String,
    /// How much a month.
    pub amount: Cents,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(ExpenseId, dated, of: client, topic: [kind, reference]);

/// Something that a client pays each month. With no last day it runs until the next record of it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordExpenseInput {
    /// The client.
    pub person_id: PersonId,
    /// What it is for.
    pub kind: ExpenseKind,
    /// Who is paid.
    pub reference: String,
    /// How much a month. A utility needs none, since it has a standard allowance.
    #[graphql(default)]
    pub amount: Cents,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordExpenseInput {
    type Fact = Expense;
    const ACTION: &str = "recordExpense";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Expense> {
        let Self { person_id, kind, amount, starts_on, ends_on, .. } = self;
        let reference =
            known.client_sum(person_id, (&self.reference, amount), starts_on, ends_on)?;
        Ok(Expense {
            id: Default::default(),
            person_id,
            kind,
            reference,
            amount,
            starts_on,
            ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
