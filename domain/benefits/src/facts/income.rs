use almoner_core::prelude::*;

use super::{Known, Statement, fact};

code_enum! {
    /// Where income comes from.
    pub enum IncomeKind {
        /// Wages, before taxes.
        Wages,
        /// Self-employment, before costs. It is recorded with `recordSelfEmploymentIncome`.
        SelfEmployment,
        /// CalWORKs or general assistance.
        CashAid,
        /// SSI/SSP.
        Ssi,
        /// CAPI. What is determined here counts by itself.
        Capi,
        /// Any other benefit for a disability.
        DisabilityBenefit,
        /// Any other unearned income.
        Unearned,
        /// Income of a sponsor or parent, or support in kind. CalFresh leaves it out, and CAPI
        /// needs a manual determination.
        Deemed,
    }
}

code_enum! {
    /// How often income is paid.
    #[graphql(name = "IncomeFrequency")]
    pub enum Frequency {
        /// Every week.
        Weekly,
        /// Every two weeks.
        Biweekly,
        /// Twice a month.
        TwiceMonthly,
        /// Every month.
        Monthly,
        /// Once, on its first day. CalFresh leaves it out.
        Once,
    }
}

pub use Model as Income;

id!(IncomeId, "Income");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "incomes")]
#[graphql(name = "IncomeFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: IncomeId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The employer or other source, unique for the client.
    pub reference: String,
    /// Where it comes from.
    pub kind: IncomeKind,
    /// Each payment.
    pub amount: Cents,
    /// How often.
    pub frequency: Frequency,
    /// Whether the household failed to report it in time.
    pub is_unreported: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(IncomeId, dated, of: client, topic: [reference]);

impl IncomeKind {
    pub fn is_earned(self) -> bool {
        matches!(self, Self::Wages | Self::SelfEmployment)
    }
}

/// One source of a client's income. With no last day it runs until the next record of that source,
/// and a month that two records touch takes the later.
#[derive(Clone, Debug, InputObject)]
pub struct RecordIncomeInput {
    /// The client.
    pub person_id: PersonId,
    /// The employer or other source.
    pub reference: String,
    /// Where it comes from.
    pub kind: IncomeKind,
    /// Each payment.
    pub amount: Cents,
    /// How often.
    #[graphql(default_with = "Frequency::Monthly")]
    pub frequency: Frequency,
    /// Whether the household failed to report it in time. An overissuance then allows no deduction
    /// from such earnings.
    #[graphql(default)]
    pub is_unreported: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordIncomeInput {
    type Fact = Income;
    const ACTION: &str = "recordIncome";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Income> {
        let Self { person_id, kind, amount, frequency, is_unreported, starts_on, .. } = self;
        if kind == IncomeKind::SelfEmployment {
            return Err(refuse(
                ErrorCode::InvalidInput,
                "kind",
                "use recordSelfEmploymentIncome, which also counts its hours",
            ));
        }
        let ends_on = if frequency == Frequency::Once { Some(starts_on) } else { self.ends_on };
        let reference =
            known.client_sum(person_id, (&self.reference, amount), starts_on, ends_on)?;
        Ok(Income {
            id: Default::default(),
            person_id,
            reference,
            kind,
            amount,
            frequency,
            is_unreported,
            starts_on,
            ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
