use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::PayRunId;
use crate::assignments::AssignmentId;
use crate::authorizations::FundingProgram;
use crate::period::PayPeriod;
use crate::providers::ProviderId;
use crate::taxes::{Amounts, PayLine};
use crate::timesheets::{Earning, Finding, TimesheetId};

pub use Model as Payment;

id!(PaymentId, "Payment");

/// The detail of a payment, frozen when it was made (Labor Code 226).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "PayStatement")]
pub struct Statement {
    /// The provider's name.
    pub provider_name: String,
    /// The name of the recipient, who is the employer.
    pub recipient_name: String,
    /// Hours and rates by type.
    pub earnings: Vec<Earning>,
    /// Time that was claimed and not paid, and why.
    pub cutbacks: Vec<Finding>,
    /// Each tax and the share of cost, in the order that they were taken.
    pub deductions: Vec<PayLine>,
    /// What the employer owes on top. None of it comes out of the pay.
    pub employer_taxes: Vec<PayLine>,
    /// This year's totals from this recipient, with this payment and any carried over.
    pub year_to_date: Amounts,
    /// How the cost was split between the federal government, the state and the county.
    pub funding: Explanation,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "payments")]
#[graphql(name = "PaymentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PaymentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub pay_run_id: PayRunId,
    #[graphql(skip)]
    pub timesheet_id: TimesheetId,
    #[graphql(skip)]
    pub assignment_id: AssignmentId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// The half month that it pays for.
    pub period: PayPeriod,
    /// The date on it.
    pub pay_date: Date,
    /// Who funds it.
    pub program: FundingProgram,
    /// Gross pay.
    pub gross: Cents,
    /// All taxes withheld.
    pub taxes: Cents,
    /// What the recipient pays the provider directly.
    pub share_of_cost: Cents,
    /// What the provider is sent: gross less taxes and share of cost.
    pub net: Cents,
    /// The employer's own taxes.
    pub employer_taxes: Cents,
    /// The federal share of the cost, which is gross less share of cost plus employer taxes.
    pub federal_share: Cents,
    /// The state's share of the cost.
    pub state_share: Cents,
    /// The county's share of the cost.
    pub county_share: Cents,
    /// Every line, each with its explanation.
    pub statement: Document<Statement>,
}

record!(PaymentId);
guarded!(ReadPayments, own: [ProviderId], recipient: recipient_id, provider: provider_id);
