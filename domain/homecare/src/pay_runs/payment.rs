use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::PayRunId;
use crate::assignments::AssignmentId;
use crate::authorizations::FundingProgram;
use crate::pay_items::PayItemId;
use crate::period::PayPeriod;
use crate::providers::ProviderId;
use crate::taxes::{Amounts, PayLine, PayLineKind};
use crate::timesheets::{Earning, Finding, TimesheetId};

pub use Model as Payment;

id!(PaymentId, "Payment");

code_enum! {
    /// What a payment is for.
    pub enum PayKind {
        /// An accepted timesheet.
        Timesheet,
        /// What a back-dated wage or a correction adds to a paid timesheet.
        Adjustment,
        /// Wages that the county has approved outside a timesheet.
        Supplemental,
        /// A day's sick leave.
        SickLeave,
        /// A year's Social Security and Medicare tax, given back.
        FicaRefund,
        /// The negative of a payment that was voided.
        Void,
    }
}

/// The detail of a payment, frozen when it was made (Labor Code 226).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "PayStatement")]
pub struct Statement {
    /// The provider's name.
    pub provider_name: String,
    /// The name of the recipient, who is the employer.
    pub recipient_name: String,
    /// Why it is paid, if not for a timesheet.
    pub note: Option<String>,
    /// Hours and rates by type.
    pub earnings: Vec<Earning>,
    /// Time that was claimed and not paid, and why.
    pub cutbacks: Vec<Finding>,
    /// Each tax, the share of cost and each deduction, in the order that they were taken.
    pub deductions: Vec<PayLine>,
    /// What the employer owes on top. None of it comes out of the pay.
    pub employer_taxes: Vec<PayLine>,
    /// This payment's totals.
    pub amounts: Amounts,
    /// Sick leave that was left on the pay date.
    pub sick_leave_minutes: Minutes,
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
    pub pay_run_id: Option<PayRunId>,
    #[graphql(skip)]
    pub timesheet_id: Option<TimesheetId>,
    #[graphql(skip)]
    pub pay_item_id: Option<PayItemId>,
    #[graphql(skip)]
    pub voids_id: Option<PaymentId>,
    #[graphql(skip)]
    pub assignment_id: AssignmentId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// What it is for.
    pub kind: PayKind,
    /// The half month that it pays for.
    pub period: PayPeriod,
    /// The date on it.
    pub pay_date: Date,
    /// The year whose W-2 it counts in. A void's or a refund's is that of what it undoes.
    pub tax_year: i32,
    /// The quarter of that year.
    pub tax_quarter: i32,
    /// Whether its hours were kept up while a hearing was pending.
    pub is_aid_pending: bool,
    /// Who funds it.
    pub program: FundingProgram,
    /// Gross pay.
    pub gross: Cents,
    /// All taxes withheld.
    pub taxes: Cents,
    /// What the recipient pays the provider directly.
    pub share_of_cost: Cents,
    /// Deductions, recoveries and advance pay.
    pub deductions: Cents,
    /// What the provider is sent: gross less taxes, share of cost and deductions.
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

impl Statement {
    pub fn amount(&self, kind: PayLineKind) -> Cents {
        self.deductions
            .iter()
            .chain(&self.employer_taxes)
            .filter(|line| line.kind == kind)
            .map(|line| line.amount)
            .sum()
    }
}
