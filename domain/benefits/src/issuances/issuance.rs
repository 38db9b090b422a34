use almoner_casework::approvals::ApprovalId;

use super::mass_replacement::MassReplacementId;
use crate::auxiliary::AuxiliaryPaymentId;
use crate::determinations::DeterminationId;
use crate::disasters::DisasterId;
use crate::prelude::*;

code_enum! {
    /// What an issuance is.
    pub enum IssuanceKind {
        /// A month's benefit, or what a correction adds to it.
        Regular,
        /// Disaster CalFresh.
        Disaster,
        /// A supplement to CalFresh after a disaster.
        DisasterSupplement,
        /// Food benefits in place of food that was lost.
        Replacement,
        /// A payment with no determination.
        Auxiliary,
    }
}

code_enum! {
    /// Where an issuance stands.
    pub enum IssuanceStatus {
        /// It is authorized, and waits to be issued.
        Ready,
        /// It has been issued.
        Issued,
        /// It was called off before that.
        Cancelled,
        /// It was called off after that, before the money was used.
        Voided,
    }
}

code_enum! {
    /// How benefits are paid.
    pub enum IssuanceMethod {
        /// To an EBT account.
        Ebt,
        /// By warrant.
        Warrant,
        /// By direct deposit, or by warrant if the payee has no account.
        DirectDeposit,
    }
}

code_enum! {
    /// How soon something is issued.
    pub enum Immediacy {
        /// By the nightly run.
        Routine,
        /// At once.
        Rush,
        /// At once, for a warrant that the office hands over.
        Manual,
    }
}

code_enum! {
    /// Why an issuance was passed over. Each run tries it again.
    #[graphql(name = "IssuanceSkipReason")]
    pub enum SkipReason {
        /// It waits for approval.
        ApprovalPending,
        /// It is for a month to come, and this month's last business day has not come.
        FutureMonth,
        /// The program has no aid code.
        NoAidCode,
        /// It has no primary applicant.
        NoApplicant,
        /// It has no payee who is alive.
        NoPayee,
        /// The payee has no mailing address.
        NoAddress,
        /// It has no payment method.
        NoMethod,
        /// Its payments are held.
        PaymentHold,
        /// The vendor is suspended.
        VendorSuspended,
        /// Last month's SAR 7 or renewal has not come in.
        NoPeriodicReport,
        /// The certification has ended.
        NoRecertification,
    }
}

pub use Model as Issuance;

id!(IssuanceId, "Issuance");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "issuances")]
#[graphql(name = "IssuanceFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: IssuanceId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub payee_id: Option<PersonId>,
    #[graphql(skip)]
    pub determination_id: Option<DeterminationId>,
    #[graphql(skip)]
    pub auxiliary_payment_id: Option<AuxiliaryPaymentId>,
    #[graphql(skip)]
    pub disaster_id: Option<DisasterId>,
    #[graphql(skip)]
    pub parent_id: Option<IssuanceId>,
    #[graphql(skip)]
    pub original_id: Option<IssuanceId>,
    #[graphql(skip)]
    pub mass_replacement_id: Option<MassReplacementId>,
    #[graphql(skip)]
    pub approval_id: Option<ApprovalId>,
    #[graphql(skip)]
    pub once_key: Option<String>,
    /// The program.
    pub program: Program,
    /// What it is.
    pub kind: IssuanceKind,
    /// The benefit month.
    pub month: Month,
    /// Where it stands.
    pub status: IssuanceStatus,
    /// Why it was last passed over.
    pub skip_reason: Option<SkipReason>,
    /// How soon it is issued.
    pub immediacy: Immediacy,
    /// How it was paid.
    pub method: Option<IssuanceMethod>,
    /// Its aid code.
    pub aid_code: Option<String>,
    /// How many people it is for.
    pub persons: i32,
    /// How many of them are federally funded.
    pub federal_persons: i32,
    /// What was authorized.
    pub authorized: Cents,
    /// What was kept back for a recovery account.
    pub reduction: Cents,
    /// What the payee gets: the first less the second.
    pub amount: Cents,
    /// The county's code and ten digits.
    pub control_number: String,
    /// When it was authorized.
    pub authorized_on: Date,
    /// When it was issued.
    pub issued_on: Option<Date>,
    /// When it can be used.
    pub available_on: Option<Date>,
    /// When it was voided.
    pub voided_on: Option<Date>,
    /// Why it is a replacement, or why it was called off.
    pub note: Option<String>,
}

record!(IssuanceId);
guarded!(ReadBenefits, own: [], recipient: payee_id);

impl IssuanceKind {
    pub fn is_disaster(self) -> bool {
        matches!(self, Self::Disaster | Self::DisasterSupplement)
    }
}

impl Issuance {
    pub(crate) fn new(
        tx: &Tx,
        case: &Case,
        (program, kind): (Program, IssuanceKind),
        month: Month,
        authorized: Cents,
    ) -> Self {
        Self {
            id: IssuanceId::default(),
            organization_id: case.organization_id,
            county_id: case.county_id,
            case_id: case.id,
            payee_id: None,
            determination_id: None,
            auxiliary_payment_id: None,
            disaster_id: None,
            parent_id: None,
            original_id: None,
            mass_replacement_id: None,
            approval_id: None,
            once_key: None,
            program,
            kind,
            month,
            status: IssuanceStatus::Ready,
            skip_reason: None,
            immediacy: Immediacy::Routine,
            method: None,
            aid_code: None,
            persons: 1,
            federal_persons: 0,
            authorized,
            reduction: Cents::ZERO,
            amount: authorized,
            control_number: String::new(),
            authorized_on: tx.today(),
            issued_on: None,
            available_on: None,
            voided_on: None,
            note: None,
        }
    }

    pub fn is_live(&self) -> bool {
        matches!(self.status, IssuanceStatus::Ready | IssuanceStatus::Issued)
    }

    pub fn is_food(&self) -> bool {
        matches!(self.program, Program::Cf | Program::Tcf | Program::Dcf)
    }
}
