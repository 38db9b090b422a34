//! The facts that a budget is made from.

use almoner_benefits::facts::{
    self, RecordCircumstanceInput, RecordExpenseInput, RecordIncomeInput, RecordPartnershipInput,
    RecordResidenceInput, RecordResourceInput,
};

use super::prelude::*;
use crate::graphql::clients::fact;

fact! {
    /// One source of a client's income.
    Income {}
}

fact! {
    /// Something that a client pays each month.
    Expense {}
}

fact! {
    /// Something of countable value that a client has.
    Resource {}
}

fact! {
    /// Something about a client that bears on eligibility.
    Circumstance {}
}

fact! {
    /// Where a client lived.
    Residence {}
}

fact! {
    /// Two clients who live together.
    Partnership {
        /// The other of the two.
        async fn partner(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
            ctx.link(self.0.partner_id).await
        }
    }
}

payloads!(income: Income => RecordIncomePayload);
payloads!(expense: Expense => RecordExpensePayload);
payloads!(resource: Resource => RecordResourcePayload);
payloads!(circumstance: Circumstance => RecordCircumstancePayload);
payloads!(residence: Residence => RecordResidencePayload);
payloads!(partnership: Partnership => RecordPartnershipPayload);

mutations! {
    HouseholdMutation {
        /// Records a source of income. Each month that it changes is determined again, and any
        /// difference is proposed.
        record_income(RecordIncomeInput) -> RecordIncomePayload = facts::record;
        /// Records a monthly cost.
        record_expense(RecordExpenseInput) -> RecordExpensePayload = facts::record;
        /// Records something that a client owns.
        record_resource(RecordResourceInput) -> RecordResourcePayload = facts::record;
        /// Records a circumstance, or its proof.
        record_circumstance(RecordCircumstanceInput) -> RecordCircumstancePayload = facts::record;
        /// Records where a client lived.
        record_residence(RecordResidenceInput) -> RecordResidencePayload = facts::record;
        /// Records that two clients live together.
        record_partnership(RecordPartnershipInput) -> RecordPartnershipPayload = facts::record;
    }
}
