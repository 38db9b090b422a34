use almoner_casework::approvals::ApprovalId;

use crate::issuances::{Immediacy, IssuanceMethod};
use crate::prelude::*;
use crate::vendors::VendorId;

code_enum! {
    /// Where an auxiliary payment stands.
    pub enum AuxiliaryStatus {
        /// It waits for approval.
        PendingApproval,
        /// It is issued for each of its months.
        Approved,
        /// It was turned down or withdrawn.
        Disapproved,
        /// It was called off before anything was issued.
        Voided,
    }
}

pub use Model as AuxiliaryPayment;

id!(AuxiliaryPaymentId, "AuxiliaryPayment");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "auxiliary_payments")]
#[graphql(name = "AuxiliaryPaymentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AuxiliaryPaymentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub payee_id: PersonId,
    #[graphql(skip)]
    pub vendor_id: Option<VendorId>,
    #[graphql(skip)]
    pub approval_id: Option<ApprovalId>,
    /// The county's code and eight digits.
    pub number: String,
    /// The cash or food program.
    pub program: Program,
    /// Its aid code.
    pub aid_code: String,
    /// Its pay code.
    pub pay_code: Option<String>,
    /// How much each month.
    pub amount: Cents,
    /// How it is paid.
    pub method: IssuanceMethod,
    /// How soon.
    pub immediacy: Immediacy,
    /// The first benefit month.
    pub begin_month: Month,
    /// The last.
    pub end_month: Month,
    /// The business day of each month on which it is issued.
    pub business_day: i32,
    /// Whether each month waits until its regular benefit is issued.
    pub waits_for_regular_benefit: bool,
    /// How many of those it is for are federally funded.
    pub federal_persons: i32,
    /// How many are not.
    pub non_federal_persons: i32,
    /// What it is for.
    pub comments: Option<String>,
    /// Where it stands.
    pub status: AuxiliaryStatus,
    /// When it was approved.
    pub approved_on: Option<Date>,
    #[graphql(skip)]
    pub is_fully_authorized: bool,
}

record!(AuxiliaryPaymentId);
guarded!(ReadBenefits, own: [], recipient: payee_id);

impl AuxiliaryPayment {
    pub(super) fn months(&self) -> impl Iterator<Item = Month> + use<> {
        let first = self.begin_month;
        (0..=self.end_month.since(first)).map(move |offset| first.plus(offset))
    }
}
