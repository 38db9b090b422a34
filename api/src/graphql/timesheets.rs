use almoner_homecare::assignments::AssignmentId;
use almoner_homecare::pay_runs::payment;
use almoner_homecare::period::PayPeriod;
use almoner_homecare::providers::ProviderId;
use almoner_homecare::timesheets::rules::{self, Judgement};
use almoner_homecare::timesheets::timesheet::Column;
use almoner_homecare::timesheets::{
    self, Day, EnterTimeInput, OpenTimesheetInput, ReceivePaperTimesheetInput, TimesheetId,
    TimesheetInput, TimesheetReasonInput, TimesheetStatus,
};
use almoner_registry::cases::CaseId;

use super::assignments::Assignment;
use super::cases::Case;
use super::kit::*;
use super::payments::Payment;
use super::providers::Provider;

shown!(Timesheet, timesheets::Timesheet);

/// One provider's time with one recipient in one pay period.
#[Object]
impl Timesheet {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &timesheets::Timesheet {
        &self.0
    }

    /// Service claimed on all its days.
    async fn claimed_minutes(&self) -> Minutes {
        self.0.total(Day::claimed)
    }

    /// Payable travel, once held or accepted.
    async fn travel_minutes(&self) -> Minutes {
        self.0.total(|day| day.payable_travel_minutes)
    }

    /// Overtime that it adds to its workweeks, once held or accepted.
    async fn overtime_minutes(&self) -> Minutes {
        rules::overtime(&self.0.earnings)
    }

    /// The assignment, which has both parties' names.
    async fn assignment(&self, ctx: &Context<'_>) -> Result<Option<Assignment>> {
        ctx.link(self.0.assignment_id).await
    }

    /// The provider. Null for the recipient.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        ctx.link(self.0.provider_id).await
    }

    /// The recipient's case. Null for the provider.
    async fn case(&self, ctx: &Context<'_>) -> Result<Option<Case>> {
        ctx.link(self.0.case_id).await
    }

    /// The hard exception that it corrects.
    async fn replaces(&self, ctx: &Context<'_>) -> Result<Option<Timesheet>> {
        ctx.link(self.0.replaces_id).await
    }

    /// Its payment, once it is paid. Null for the recipient.
    async fn payment(&self, ctx: &Context<'_>) -> Result<Option<Payment>> {
        Ok(ctx
            .few::<payment::Payment>(payment::Column::TimesheetId, self.0.id)
            .await?
            .pop()
            .map(Payment::from))
    }
}

/// Which timesheets to list.
#[derive(InputObject)]
pub struct TimesheetFilter {
    /// With this number.
    number: Option<String>,
    /// At any of these statuses. `HELD` and `HARD_EXCEPTION` are the county's queues.
    status: Option<Vec<TimesheetStatus>>,
    /// For this period.
    period: Option<PayPeriod>,
    /// Under this assignment.
    assignment_id: Option<AssignmentId>,
    /// On this case.
    case_id: Option<CaseId>,
    /// Of this provider.
    provider_id: Option<ProviderId>,
    /// Whose payment is due on or before this day.
    due_by: Option<Date>,
    /// Whose payment is suspended, or is not.
    suspended: Option<bool>,
}

impl Filter for TimesheetFilter {
    fn condition(self, _: Date) -> Condition {
        let distinct =
            |statuses: Vec<_>| statuses.into_iter().collect::<std::collections::BTreeSet<_>>();
        all([
            self.number.map(|number| Column::Number.eq(number)),
            self.status.map(|statuses| Column::Status.is_in(distinct(statuses))),
            self.period.map(|period| Column::Period.eq(period)),
            self.assignment_id.map(|id| Column::AssignmentId.eq(id)),
            self.case_id.map(|id| Column::CaseId.eq(id)),
            self.provider_id.map(|id| Column::ProviderId.eq(id)),
            self.due_by.map(|day| Column::DueOn.lte(day)),
            self.suspended.map(|suspended| is_set(Column::SuspensionReason, suspended)),
        ])
    }
}

orders!(TimesheetOrder for timesheets::Timesheet {
    /// Latest period first.
    Newest => descending(Column::Period),
    /// Earliest period first.
    Oldest => ascending(Column::Period),
});

#[derive(Default)]
pub struct TimesheetQuery;

#[Object]
impl TimesheetQuery {
    /// The timesheets in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn timesheets(
        &self,
        ctx: &Context<'_>,
        filter: Option<TimesheetFilter>,
        #[graphql(default)] order: TimesheetOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Timesheet>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One timesheet.
    async fn timesheet(&self, ctx: &Context<'_>, id: TimesheetId) -> Result<Option<Timesheet>> {
        ctx.find(id).await
    }

    /// What would be paid, cut, held or refused if both parties signed now. Nothing is saved.
    async fn preview_timesheet(
        &self,
        ctx: &Context<'_>,
        id: TimesheetId,
    ) -> Result<Option<Judgement>> {
        timesheets::preview(ctx.app(), ctx.actor(), id).await.map(Some)
    }
}

payloads!(timesheet: Timesheet => OpenTimesheetPayload, EnterTimePayload, SignTimesheetPayload, ApproveTimesheetPayload,
    RejectTimesheetPayload, ReceivePaperTimesheetPayload, ReleaseTimesheetPayload, ReturnTimesheetPayload, RecheckTimesheetPayload,
    ReplaceTimesheetPayload, DismissTimesheetPayload, SuspendPaymentPayload, ResumePaymentPayload);

#[derive(Default)]
pub struct TimesheetMutation;

#[Object]
impl TimesheetMutation {
    /// Opens a past period's timesheet. The current period's opens by itself.
    async fn open_timesheet(
        &self,
        ctx: &Context<'_>,
        input: OpenTimesheetInput,
    ) -> Result<Option<OpenTimesheetPayload>> {
        mutate(ctx, input, timesheets::open).await
    }

    /// The provider enters daily totals or travel.
    async fn enter_time(
        &self,
        ctx: &Context<'_>,
        input: EnterTimeInput,
    ) -> Result<Option<EnterTimePayload>> {
        mutate(ctx, input, timesheets::enter_time).await
    }

    /// The provider signs. Call `previewTimesheet` first.
    async fn sign_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetInput,
    ) -> Result<Option<SignTimesheetPayload>> {
        mutate(ctx, input, timesheets::sign).await
    }

    /// The recipient signs, and the sheet is judged: read its `status` and `findings`.
    async fn approve_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetInput,
    ) -> Result<Option<ApproveTimesheetPayload>> {
        mutate(ctx, input, timesheets::approve).await
    }

    /// The recipient sends a signed sheet back to the provider.
    async fn reject_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetReasonInput,
    ) -> Result<Option<RejectTimesheetPayload>> {
        mutate(ctx, input, timesheets::reject).await
    }

    /// The county keys a paper sheet, and it is judged: read its `status` and `findings`.
    async fn receive_paper_timesheet(
        &self,
        ctx: &Context<'_>,
        input: ReceivePaperTimesheetInput,
    ) -> Result<Option<ReceivePaperTimesheetPayload>> {
        mutate(ctx, input, timesheets::receive_paper).await
    }

    /// The county releases a held sheet for payment.
    async fn release_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetInput,
    ) -> Result<Option<ReleaseTimesheetPayload>> {
        mutate(ctx, input, timesheets::release).await
    }

    /// The county sends a held sheet back to the provider.
    async fn return_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetReasonInput,
    ) -> Result<Option<ReturnTimesheetPayload>> {
        mutate(ctx, input, timesheets::return_to_provider).await
    }

    /// The county has a hard exception judged again, after fixing its cause. Nobody signs again.
    async fn recheck_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetInput,
    ) -> Result<Option<RecheckTimesheetPayload>> {
        mutate(ctx, input, timesheets::recheck).await
    }

    /// The provider or county gets a new, open sheet in place of a hard exception.
    async fn replace_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetInput,
    ) -> Result<Option<ReplaceTimesheetPayload>> {
        mutate(ctx, input, timesheets::replace).await
    }

    /// The county takes a duplicate off its queue.
    async fn dismiss_timesheet(
        &self,
        ctx: &Context<'_>,
        input: TimesheetReasonInput,
    ) -> Result<Option<DismissTimesheetPayload>> {
        mutate(ctx, input, timesheets::dismiss).await
    }

    /// Keeps an accepted sheet out of pay runs.
    async fn suspend_payment(
        &self,
        ctx: &Context<'_>,
        input: TimesheetReasonInput,
    ) -> Result<Option<SuspendPaymentPayload>> {
        mutate(ctx, input, timesheets::suspend_payment).await
    }

    /// Lets the next pay run pay it.
    async fn resume_payment(
        &self,
        ctx: &Context<'_>,
        input: TimesheetInput,
    ) -> Result<Option<ResumePaymentPayload>> {
        mutate(ctx, input, timesheets::resume_payment).await
    }
}
