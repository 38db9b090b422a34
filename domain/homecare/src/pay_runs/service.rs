use almoner_core::calendar::Calendar;
use almoner_core::jobs::{self, Running, Task};
use almoner_core::organizations;
use almoner_core::prelude::*;
use almoner_payments::{bank_accounts, bank_files};
use sea_orm::ExprTrait;

use super::batch::Wanted;
use super::{LeftOut, PayRun, PayRunId, PayRunStatus, Payment, batch, payment};
use crate::advances;
use crate::pay_items::{PayItem, PayItemStatus, pay_item};
use crate::period::PayPeriod;
use crate::policy::{MEDICARE_RATE, SDI_RATE, SOCIAL_SECURITY_BASE};
use crate::providers::ProviderId;
use crate::timesheets::{Timesheet, TimesheetStatus, timesheet};

/// Small enough that a clock-in never waits long behind one on SQLite.
const SHEETS_PER_BATCH: usize = 500;
const FAILURES_KEPT: usize = 100;
const FURTHEST_PAY_DATE: i64 = 31;

/// A pay run to start.
#[derive(Clone, Debug, Default, InputObject)]
pub struct StartPayRunInput {
    /// The date on the payments. By default the first banking day from today.
    pub pay_date: Option<Date>,
    /// Pay only this county or office. By default, everything that you may pay.
    pub organization_id: Option<OrganizationId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Sums over some payments.
#[derive(Clone, Debug, Default, SimpleObject)]
pub struct PaymentTotals {
    /// How many there are.
    pub count: i64,
    /// Gross pay.
    pub gross: Cents,
    /// All taxes withheld.
    pub taxes: Cents,
    /// What recipients pay providers directly.
    pub share_of_cost: Cents,
    /// Deductions, recoveries and advance pay.
    pub deductions: Cents,
    /// What providers are sent.
    pub net: Cents,
    /// The employers' own taxes.
    pub employer_taxes: Cents,
}

#[derive(Serialize, Deserialize)]
pub struct CompletePayRun(PayRunId);

impl Task for CompletePayRun {
    const KIND: &str = "pay_run";
}

/// Checks that a run can finish, and queues it.
pub async fn start(tx: &Tx, input: StartPayRunInput) -> Result<PayRun> {
    let scope = tx.may(Permission::RunPayroll)?;
    let organization_id = almoner_payments::paying(tx, input.organization_id).await?;
    let policy = tx.policy().await?;
    let pay_date =
        input.pay_date.map_or_else(|| Calendar::Banking.on_or_after(policy, tx.today()), Ok)?;
    let mut problems = Problems::default();
    if pay_date > tx.today().plus_days(FURTHEST_PAY_DATE) {
        problems.invalid(
            "payDate",
            format!("this is over {FURTHEST_PAY_DATE} days away; check the date"),
        );
    }
    // Tax limits are reached in order, so a date in the past may not come before pay already made.
    let reach = organizations::reach_of(tx.db(), organization_id).await?;
    let later = scope
        .select::<Payment>()
        .filter(reach.condition(payment::Column::OrganizationId))
        .filter(payment::Column::PayDate.gt(pay_date));
    if pay_date < tx.today() && later.one(tx.db()).await?.is_some() {
        problems.invalid(
            "payDate",
            "this is in the past, and before payments already made; check the date",
        );
    }
    // A year whose tax tables are not loaded would fail every sheet.
    problems.keep(
        policy
            .get(&SOCIAL_SECURITY_BASE, pay_date)
            .and(policy.get(&MEDICARE_RATE, pay_date))
            .and(policy.get(&SDI_RATE, pay_date)),
    )?;
    problems.keep(bank_files::check_ready(tx, pay_date).await)?;
    problems.finish()?;

    bank_accounts::activate_proved(tx).await?;
    let id = tx.next_id::<PayRun>().await?;
    let run = PayRun {
        id,
        organization_id,
        job_id: jobs::enqueue(tx, &CompletePayRun(id)).await?.id,
        bank_file_id: None,
        pay_date,
        status: PayRunStatus::Running,
        totals: Document::default(),
        failures: Document::default(),
        started_at: tx.now(),
        completed_at: None,
    };
    tx.insert(&run).await?;
    tx.audit("startPayRun", &run);
    Ok(run)
}

impl CompletePayRun {
    /// Permission was checked at the start. A run must finish even if its starter has left.
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let run = self.read(job.app.db()).await?;
        let (payable, suspended) = due(job.app.db(), &run, job.business_date).await?;
        job.progress.start(payable.len());
        let mut left_out = Vec::new();
        for sheets in payable.chunks(SHEETS_PER_BATCH) {
            let Some((tx, mut run)) = self.turn(&job).await? else { break };
            left_out.extend(batch::pay(&tx, &mut run, sheets).await?);
            tx.commit().await?;
            job.progress.advance(sheets.len());
        }
        if let Some((tx, mut run)) = self.turn(&job).await? {
            if run.pay_date >= job.business_date {
                advances::issue(&tx, &mut run).await?;
            }
            complete(&tx, run, suspended, left_out).await?;
            tx.commit().await?;
        }
        Ok(Some(self.0.reference()))
    }

    async fn read(&self, db: &Connection) -> Result<PayRun> {
        unscoped::<PayRun>()
            .filter(PayRun::id_column().eq(self.0))
            .one(db)
            .await?
            .ok_or_else(|| not_found("", "pay run"))
    }

    /// One transaction's turn at payroll, unless another worker has completed this run.
    async fn turn(&self, job: &Running) -> Result<Option<(Tx, PayRun)>> {
        let tx = job.app.begin(&job.actor).await?;
        tx.take_turn(almoner_core::db::BULK_WORK).await?;
        let run = self.read(tx.db()).await?;
        Ok((run.status == PayRunStatus::Running).then_some((tx, run)))
    }
}

/// The sheets to pay, in order of acceptance, then the pay items; and how many sheets are suspended.
async fn due(
    db: &Connection,
    run: &PayRun,
    started_on: Date,
) -> Result<(Vec<(Wanted, ProviderId)>, u64)> {
    use timesheet::Column;
    // A run dated in the past pays only the periods that had ended by then.
    let is_past = run.pay_date < started_on;
    let last = if is_past {
        PayPeriod::of(run.pay_date.plus_days(1)).previous()
    } else {
        PayPeriod::of(run.pay_date)
    };
    let reach = organizations::reach_of(db, run.organization_id).await?;
    let accepted = unscoped::<Timesheet>()
        .filter(Column::Status.eq(TimesheetStatus::Accepted))
        .filter(Column::AcceptedAt.lte(run.started_at))
        .filter(Column::Period.lte(last))
        .filter(reach.condition(Column::OrganizationId));
    let suspended =
        accepted.clone().filter(Column::SuspensionReason.is_not_null()).count(db).await?;
    let payable = accepted
        .filter(Column::SuspensionReason.is_null())
        .order_by_asc(Column::AcceptedAt)
        .order_by_asc(Column::Id);
    let sheets = payable
        .select_only()
        .columns([Column::Id, Column::ProviderId])
        .into_tuple()
        .all(db)
        .await?;
    let items = unscoped::<PayItem>()
        .filter(pay_item::Column::Status.eq(PayItemStatus::Due))
        .filter(pay_item::Column::CreatedOn.lte(run.pay_date))
        .filter(reach.condition(pay_item::Column::OrganizationId))
        .order_by_asc(pay_item::Column::Id);
    let items = items
        .select_only()
        .columns([pay_item::Column::Id, pay_item::Column::ProviderId])
        .into_tuple()
        .all(db)
        .await?;
    let sheets = sheets.into_iter().map(|(id, provider)| (Wanted::Sheet(id), provider));
    Ok((
        sheets
            .chain(items.into_iter().map(|(id, provider)| (Wanted::Item(id), provider)))
            .collect(),
        suspended,
    ))
}

async fn complete(
    tx: &Tx,
    mut run: PayRun,
    suspended: u64,
    mut left_out: Vec<LeftOut>,
) -> Result<()> {
    let file =
        bank_files::write(tx, (run.id.reference(), "PAYROLL"), run.organization_id, run.pay_date)
            .await?;
    (run.totals.suspended, run.totals.failed) = (suspended as i32, left_out.len() as i32);
    left_out.truncate(FAILURES_KEPT);
    let run = PayRun {
        bank_file_id: file.map(|file| file.id),
        status: PayRunStatus::Completed,
        failures: Document(left_out),
        completed_at: Some(tx.now()),
        ..run
    };
    tx.save(&run).await?;
    let note = format!(
        "{} payments, gross {}, net {}",
        run.totals.payments, run.totals.amounts.gross, run.totals.amounts.net
    );
    tx.log(tx.event("completePayRun").about(&run).noting(note));
    Ok(())
}

pub async fn totals(db: &Connection, payments: Select<payment::Entity>) -> Result<PaymentTotals> {
    use payment::Column;
    // PostgreSQL sums big integers as decimals, and the sum of no rows is null.
    let sum = |column: Column| ColumnTrait::sum(&column).if_null(0).cast_as("bigint");
    let sums = [
        Column::Gross,
        Column::Taxes,
        Column::ShareOfCost,
        Column::Deductions,
        Column::Net,
        Column::EmployerTaxes,
    ]
    .map(sum);
    let row = payments
        .select_only()
        .expr(ColumnTrait::count(&Column::Id))
        .exprs(sums)
        .into_tuple()
        .one(db)
        .await?;
    let (count, gross, taxes, share_of_cost, deductions, net, employer_taxes) =
        row.unwrap_or_default();
    Ok(PaymentTotals { count, gross, taxes, share_of_cost, deductions, net, employer_taxes })
}
