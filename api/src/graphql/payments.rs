use almoner_core::organizations::OrganizationId;
use almoner_homecare::pay_runs::payment::Column;
use almoner_homecare::pay_runs::{
    self, PayRunId, PayRunStatus, PaymentId, PaymentTotals, StartPayRunInput, pay_run,
};
use almoner_homecare::period::PayPeriod;
use almoner_homecare::providers::ProviderId;
use almoner_payments::bank_files;
use almoner_payments::disbursements::{
    self, DisbursementStatus, PaymentMethod, RecordDepositReturnInput,
};
use almoner_payments::ledger::line;
use almoner_registry::cases::CaseId;

use super::bank_accounts::BankAccount;
use super::jobs::Job;
use super::kit::*;
use super::ledger::LedgerLine;
use super::node::Node;
use super::organizations::Organization;
use super::payroll::PayItem;
use super::people::Person;
use super::providers::Provider;
use super::timesheets::Timesheet;
use super::warehouse::Download;

shown!(Payment, pay_runs::Payment);

/// The pay for one timesheet or pay item, or the void of one. It never changes.
#[Object]
impl Payment {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &pay_runs::Payment {
        &self.0
    }

    /// The timesheet that it pays.
    async fn timesheet(&self, ctx: &Context<'_>) -> Result<Option<Timesheet>> {
        ctx.link(self.0.timesheet_id).await
    }

    /// The pay item that it pays.
    async fn pay_item(&self, ctx: &Context<'_>) -> Result<Option<PayItem>> {
        ctx.link(self.0.pay_item_id).await
    }

    /// The payment that it voids.
    async fn voids(&self, ctx: &Context<'_>) -> Result<Option<Payment>> {
        ctx.link(self.0.voids_id).await
    }

    /// The void that undid it.
    async fn voided_by(&self, ctx: &Context<'_>) -> Result<Option<Payment>> {
        Ok(ctx.few::<pay_runs::Payment>(Column::VoidsId, self.0.id).await?.pop().map(Payment))
    }

    /// The path to `GET` its statement from as a PDF, with your token. Each reading is audited.
    async fn statement_url(&self) -> String {
        format!("/payments/{}/statement", self.0.id.global().0)
    }

    /// Who is paid.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        ctx.link(self.0.provider_id).await
    }

    /// The recipient's county.
    async fn county(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.county_id).await
    }

    /// The run that made it, if the whole run is in your scope.
    async fn pay_run(&self, ctx: &Context<'_>) -> Result<Option<PayRun>> {
        ctx.link(self.0.pay_run_id).await
    }

    /// Its warrant or deposit, and any that replaced it. Empty when net pay is zero.
    async fn disbursements(&self, ctx: &Context<'_>) -> Result<Vec<Disbursement>> {
        let sent = ctx
            .few::<disbursements::Disbursement>(
                disbursements::Column::Source,
                self.0.id.reference(),
            )
            .await?;
        Ok(sent.into_iter().map(Disbursement).collect())
    }

    /// Its ledger entry. Empty without `READ_LEDGER`.
    async fn ledger_lines(&self, ctx: &Context<'_>) -> Result<Vec<LedgerLine>> {
        let lines =
            ctx.few::<line::LedgerLine>(line::Column::Source, self.0.id.reference()).await?;
        Ok(lines.into_iter().map(LedgerLine::from).collect())
    }
}

/// Which payments to list or sum.
#[derive(InputObject)]
pub struct PaymentFilter {
    /// To this provider.
    provider_id: Option<ProviderId>,
    /// On this case.
    case_id: Option<CaseId>,
    /// In this county.
    county_id: Option<OrganizationId>,
    /// Made by this run.
    pay_run_id: Option<PayRunId>,
    /// Of this kind.
    kind: Option<pay_runs::PayKind>,
    /// In this tax year.
    tax_year: Option<i32>,
    /// In this quarter of it.
    tax_quarter: Option<i32>,
    /// For this period.
    period: Option<PayPeriod>,
    /// Dated on or after this day.
    from: Option<Date>,
    /// Dated on or before this day.
    to: Option<Date>,
}

impl Filter for PaymentFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.provider_id.map(|id| Column::ProviderId.eq(id)),
            self.case_id.map(|id| Column::CaseId.eq(id)),
            self.county_id.map(|id| Column::CountyId.eq(id)),
            self.pay_run_id.map(|id| Column::PayRunId.eq(id)),
            self.kind.map(|kind| Column::Kind.eq(kind)),
            self.tax_year.map(|year| Column::TaxYear.eq(year)),
            self.tax_quarter.map(|quarter| Column::TaxQuarter.eq(quarter)),
            self.period.map(|period| Column::Period.eq(period)),
            self.from.map(|day| Column::PayDate.gte(day)),
            self.to.map(|day| Column::PayDate.lte(day)),
        ])
    }
}

orders!(PaymentOrder for pay_runs::Payment {
    /// Last made first.
    Newest => descending(Column::Id),
    /// First made first.
    Oldest => ascending(Column::Id),
});

shown!(PayRun, pay_runs::PayRun);

/// One pass that pays every accepted timesheet and due pay item in its scope.
#[Object]
impl PayRun {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &pay_runs::PayRun {
        &self.0
    }

    /// The county or office that it pays. Null for the whole state.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }

    /// The job that carries it out.
    async fn job(&self, ctx: &Context<'_>) -> Result<Option<Job>> {
        ctx.link(self.0.job_id).await
    }

    /// Its NACHA file, once it is complete, if it had any deposit or prenote to send.
    async fn bank_file(&self, ctx: &Context<'_>) -> Result<Option<BankFile>> {
        ctx.link(self.0.bank_file_id).await
    }

    /// Its payments.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn payments(
        &self,
        ctx: &Context<'_>,
        filter: Option<PaymentFilter>,
        #[graphql(default)] order: PaymentOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Payment>> {
        Connection::under(
            ctx,
            (Column::PayRunId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }
}

/// Which pay runs to list.
#[derive(InputObject)]
pub struct PayRunFilter {
    /// At this status.
    status: Option<PayRunStatus>,
    /// With this pay date.
    pay_date: Option<Date>,
}

impl Filter for PayRunFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.status.map(|status| pay_run::Column::Status.eq(status)),
            self.pay_date.map(|day| pay_run::Column::PayDate.eq(day)),
        ])
    }
}

orders!(PayRunOrder for pay_runs::PayRun {
    /// Last started first.
    Newest => descending(pay_run::Column::Id),
    /// First started first.
    Oldest => ascending(pay_run::Column::Id),
});

shown!(BankFile, bank_files::BankFile);

/// A NACHA file. It is written once, and every download is the same.
#[Object]
impl BankFile {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &bank_files::BankFile {
        &self.0
    }

    /// The file itself. Null without `REVEAL_BANK_ACCOUNTS`.
    async fn download(&self, ctx: &Context<'_>) -> Result<Option<Download>> {
        Download::of(ctx, self.0.export_id).await
    }
}

shown!(Disbursement, disbursements::Disbursement);

/// A warrant or a direct deposit.
#[Object]
impl Disbursement {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &disbursements::Disbursement {
        &self.0
    }

    /// Who it is to.
    async fn payee(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.payee_id).await
    }

    /// What it pays: a `Payment` or an `Advance`.
    async fn source(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
        Node::load(ctx, Some(&self.0.source)).await
    }

    /// The account that a deposit goes to.
    async fn bank_account(&self, ctx: &Context<'_>) -> Result<Option<BankAccount>> {
        ctx.link(self.0.bank_account_id).await
    }
}

/// Which disbursements to list.
#[derive(InputObject)]
pub struct DisbursementFilter {
    /// From this run.
    pay_run_id: Option<PayRunId>,
    /// Sent this way.
    method: Option<PaymentMethod>,
    /// At this status.
    status: Option<DisbursementStatus>,
    /// Dated this day.
    issued_on: Option<Date>,
    /// With this warrant number.
    warrant_number: Option<String>,
    /// With this trace number. Numbers repeat after ten million deposits.
    trace_number: Option<String>,
}

impl Filter for DisbursementFilter {
    fn condition(self, _: Date) -> Condition {
        use disbursements::Column;
        all([
            self.pay_run_id.map(|id| Column::Batch.eq(id.reference())),
            self.method.map(|method| Column::Method.eq(method)),
            self.status.map(|status| Column::Status.eq(status)),
            self.issued_on.map(|day| Column::IssuedOn.eq(day)),
            self.warrant_number.map(|number| Column::WarrantNumber.eq(number)),
            self.trace_number.map(|number| Column::TraceNumber.eq(number)),
        ])
    }
}

orders!(DisbursementOrder for disbursements::Disbursement {
    /// Last issued first.
    Newest => descending(disbursements::Column::Id),
    /// First issued first.
    Oldest => ascending(disbursements::Column::Id),
});

#[derive(Default)]
pub struct PaymentQuery;

#[Object]
impl PaymentQuery {
    /// The payments in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn payments(
        &self,
        ctx: &Context<'_>,
        filter: Option<PaymentFilter>,
        #[graphql(default)] order: PaymentOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Payment>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One payment.
    async fn payment(&self, ctx: &Context<'_>, id: PaymentId) -> Result<Option<Payment>> {
        ctx.find(id).await
    }

    /// Sums over the payments in your scope.
    async fn payment_totals(
        &self,
        ctx: &Context<'_>,
        filter: Option<PaymentFilter>,
    ) -> Result<PaymentTotals> {
        ctx.actor().may(Permission::ReadPayments)?;
        pay_runs::totals(ctx.app().db(), filtered::<pay_runs::Payment>(ctx, filter)).await
    }

    /// The pay runs that lie wholly in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn pay_runs(
        &self,
        ctx: &Context<'_>,
        filter: Option<PayRunFilter>,
        #[graphql(default)] order: PayRunOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<PayRun>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One pay run.
    async fn pay_run(&self, ctx: &Context<'_>, id: PayRunId) -> Result<Option<PayRun>> {
        ctx.find(id).await
    }

    /// The warrants and deposits in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn disbursements(
        &self,
        ctx: &Context<'_>,
        filter: Option<DisbursementFilter>,
        #[graphql(default)] order: DisbursementOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Disbursement>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }
}

payloads!(pay_run: PayRun => StartPayRunPayload);
payloads!(warrant: Disbursement => RecordDepositReturnPayload);

#[derive(Default)]
pub struct PaymentMutation;

#[Object]
impl PaymentMutation {
    /// Starts paying every accepted timesheet. Follow `payRun.job`. Runs that overlap pay nothing twice.
    async fn start_pay_run(
        &self,
        ctx: &Context<'_>,
        #[graphql(default)] input: StartPayRunInput,
    ) -> Result<Option<StartPayRunPayload>> {
        mutate(ctx, input, pay_runs::start).await
    }

    /// Records that the bank sent a deposit back, holds the account, and reissues the pay by warrant.
    async fn record_deposit_return(
        &self,
        ctx: &Context<'_>,
        input: RecordDepositReturnInput,
    ) -> Result<Option<RecordDepositReturnPayload>> {
        mutate(ctx, input, disbursements::record_return).await
    }
}
