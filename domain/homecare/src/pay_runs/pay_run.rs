use almoner_core::jobs::JobId;
use almoner_core::prelude::*;
use almoner_payments::bank_files::BankFileId;

use crate::taxes::Amounts;

pub use Model as PayRun;

id!(PayRunId, "PayRun");

code_enum! {
    /// Where a pay run stands.
    pub enum PayRunStatus {
        /// Paying, or stopped and waiting to go on.
        Running,
        /// Finished, with its bank file written.
        Completed,
    }
}

/// What a pay run has paid. Gross is net plus taxes, share of cost and deductions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct ControlTotals {
    /// Timesheets and pay items paid.
    pub payments: i32,
    #[graphql(flatten)]
    pub amounts: Amounts,
    /// The employers' own taxes.
    pub employer_taxes: Cents,
    /// Net pay sent by direct deposit.
    pub by_deposit: Cents,
    /// Net pay sent by warrant.
    pub by_warrant: Cents,
    /// Advance pay sent to recipients by warrant, which is in none of the sums above.
    pub advances: Cents,
    /// Accepted timesheets left out because their payment is suspended.
    pub suspended: i32,
    /// Timesheets and pay items left out because they could not be calculated.
    pub failed: i32,
}

/// A timesheet that could not be calculated. It stays accepted, for the next run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "PayRunFailure")]
pub struct LeftOut {
    /// The timesheet's number, or a pay item's kind and id.
    pub timesheet_number: String,
    /// Why, and what to do.
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "pay_runs")]
#[graphql(name = "PayRunFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PayRunId,
    /// What it pays; None is the whole state.
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub job_id: JobId,
    #[graphql(skip)]
    pub bank_file_id: Option<BankFileId>,
    /// The date on its payments, which sets their tax year and rates.
    pub pay_date: Date,
    /// Where it stands.
    pub status: PayRunStatus,
    /// What it has paid so far.
    pub totals: Document<ControlTotals>,
    /// Up to 100 of the timesheets that it could not calculate.
    pub failures: Document<Vec<LeftOut>>,
    /// When it was started. Sheets accepted later wait for the next run.
    pub started_at: Instant,
    /// When it finished.
    pub completed_at: Option<Instant>,
}

record!(PayRunId);
guarded!(ReadLedger, own: []);
