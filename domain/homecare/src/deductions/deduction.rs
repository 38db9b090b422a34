use almoner_core::prelude::*;

use crate::providers::ProviderId;
use crate::timesheets::TimesheetId;

pub use Model as Deduction;

id!(DeductionId, "Deduction");

code_enum! {
    /// What a deduction is for. They are taken in this order, unless a priority says otherwise.
    pub enum DeductionKind {
        /// Child or spousal support.
        Support,
        /// A tax levy.
        TaxLevy,
        /// An earnings withholding order, within the limit of Code of Civil Procedure 706.050.
        Garnishment,
        /// Wages that were overpaid.
        Overpayment,
        /// Health or other benefits.
        Benefits,
        /// Union dues.
        Dues,
    }
}

code_enum! {
    /// How often a deduction is taken.
    pub enum DeductionSchedule {
        /// From every payment. A fixed sum comes from other pay only as far as the period's timesheets left it owing.
        EveryPayment,
        /// Once, from pay for days 1 to 15.
        PartA,
        /// Once, from pay for the rest of the month.
        PartB,
        /// Once for each month of service.
        Monthly,
    }
}

code_enum! {
    /// Whether a deduction is being taken.
    pub enum DeductionStatus {
        /// It is, while it has a balance.
        Active,
        /// Not for now. An overpayment starts here.
        Held,
        /// Never again. An overpayment's balance is written off.
        Closed,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "deductions")]
#[graphql(name = "DeductionFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DeductionId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// The sheet that was overpaid.
    #[graphql(skip)]
    pub timesheet_id: Option<TimesheetId>,
    /// What it is for.
    pub kind: DeductionKind,
    /// Who gets the money.
    pub payee: String,
    /// The order's number, or why the pay was too much.
    pub note: Option<String>,
    /// The lowest is taken first.
    pub priority: i32,
    /// A fixed sum.
    pub amount: Option<Cents>,
    /// Or a share of pay after taxes.
    pub percent: Option<Percent>,
    /// What was owed in all, if there is a limit.
    pub total: Option<Cents>,
    /// What is left of that.
    pub balance: Option<Cents>,
    /// How often it is taken.
    pub schedule: DeductionSchedule,
    /// It is not taken from a payment whose gross is less.
    pub minimum_pay: Cents,
    /// It is taken from pay for periods that have a day from this one on.
    pub starts_on: Date,
    /// And up to this one.
    pub ends_on: Option<Date>,
    /// Whether it is being taken.
    pub status: DeductionStatus,
}

record!(DeductionId);
guarded!(ReadPayments, own: [ProviderId], provider: provider_id);

impl DeductionKind {
    pub fn usual_priority(self) -> i32 {
        (self as i32 + 1) * 10
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Support => "Support",
            Self::TaxLevy => "Tax levy",
            Self::Garnishment => "Garnishment",
            Self::Overpayment => "Overpayment",
            Self::Benefits => "Benefits",
            Self::Dues => "Dues",
        }
    }
}

impl Deduction {
    /// Taken from every payment, with no sum or limit yet.
    pub fn new(
        organization_id: OrganizationId,
        provider_id: ProviderId,
        kind: DeductionKind,
        starts_on: Date,
    ) -> Self {
        Self {
            id: DeductionId::default(),
            organization_id,
            provider_id,
            timesheet_id: None,
            kind,
            payee: String::new(),
            note: None,
            priority: kind.usual_priority(),
            amount: None,
            percent: None,
            total: None,
            balance: None,
            schedule: DeductionSchedule::EveryPayment,
            minimum_pay: Cents::ZERO,
            starts_on,
            ends_on: None,
            status: DeductionStatus::Active,
        }
    }
}
