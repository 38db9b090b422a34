use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use crate::authorizations::FundingProgram;
use crate::taxes::{Amounts, PayLine};

pub use Model as Advance;

id!(AdvanceId, "Advance");

code_enum! {
    /// Where an advance stands.
    pub enum AdvanceStatus {
        /// Its timesheets are still to come.
        Open,
        /// They account for all of it.
        Reconciled,
        /// They account for less, or are 45 days late.
        Overpaid,
        /// The county has closed it.
        Forced,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "advances")]
#[graphql(name = "AdvanceFields", complex)]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AdvanceId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    /// The month of service.
    pub month: Month,
    /// Who funds it.
    pub program: FundingProgram,
    /// The date on its warrant.
    pub pay_date: Date,
    /// The month's hours.
    pub minutes: Minutes,
    /// The county's wage.
    pub hourly_wage: Cents,
    /// Those hours' pay, what is kept back from it, and the net that the recipient was sent.
    pub amounts: Document<Amounts>,
    /// How each sum that is kept back was reached.
    #[serde(skip)]
    pub withheld: Document<Vec<PayLine>>,
    /// Service on the month's paid timesheets.
    pub worked_minutes: Minutes,
    /// Their gross pay.
    pub worked_gross: Cents,
    /// The part of the net that they have not accounted for, and that has not been repaid or written off.
    pub outstanding: Cents,
    /// Where it stands.
    pub status: AdvanceStatus,
}

record!(AdvanceId);
guarded!(ReadTimesheets, own: [RecipientId], recipient: recipient_id);

#[async_graphql::ComplexObject]
impl Model {
    /// Hours that were advanced and have not been worked.
    async fn unreconciled_minutes(&self) -> Minutes {
        self.minutes.above(self.worked_minutes)
    }

    /// Gross pay that was advanced, less what was worked.
    async fn unreconciled_gross(&self) -> Cents {
        self.amounts.gross - self.worked_gross
    }
}
