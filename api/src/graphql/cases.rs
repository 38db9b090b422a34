use std::collections::HashMap;

use almoner_core::db::group_by;
use almoner_core::organizations::OrganizationId;
use almoner_homecare::assignments::{AssignmentProgram, assignment};
use almoner_homecare::authorizations::{self, Authorization, AuthorizeHoursInput, MonthlyHours};
use almoner_homecare::case_management::{Eligibility, closing};
use almoner_homecare::taxes::{self, SetUnemploymentRateInput, UnemploymentRate};
use almoner_homecare::timesheets::timesheet;
use almoner_registry::cases::case::Column;
use almoner_registry::cases::{
    self, CaseId, CaseKind, OpenCaseInput, ProgramSpan, RecordCaseLeaveInput, ReinstateCaseInput,
    TerminateCaseInput,
};
use almoner_registry::events::{self, CaseEventKind, CloseCaseEventInput};
use almoner_registry::workers::WorkerId;

use super::assignments::{Assignment, AssignmentFilter, AssignmentOrder};
use super::casework::Casework;
use super::clients::Household;
use super::ihss_cases::{IhssStanding, Standings};
use super::kit::*;
use super::organizations::Organization;
use super::people::Person;
use super::timesheets::{Timesheet, TimesheetFilter, TimesheetOrder};
use super::workers::Worker;

shown!(Case, cases::Case);

/// A person's dealings with a county.
#[Object]
impl Case {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &cases::Case {
        &self.0
    }

    /// Whose case it is: the recipient, or the head of the household.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }

    /// The county or office that carries it.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }

    /// Its county.
    async fn county(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.county_id).await
    }

    #[graphql(flatten)]
    async fn casework(&self) -> Casework {
        Casework(self.0.clone())
    }

    /// Its household, if it is a public assistance case. It needs `READ_BENEFITS`.
    async fn household(&self) -> Option<Household> {
        (self.0.kind == CaseKind::PublicAssistance).then_some(Household(self.0.id))
    }

    /// Where it stands today, if it is an IHSS case.
    async fn ihss(&self, ctx: &Context<'_>) -> Result<Option<IhssStanding>> {
        Ok(ctx.load::<Standings>(self.0.id).await?.map(IhssStanding))
    }

    /// Its findings of IHSS eligibility, in date order.
    async fn ihss_eligibility(&self, ctx: &Context<'_>) -> Result<Vec<Eligibility>> {
        ctx.history(self.0.id).await
    }

    /// Its IHSS status over time, in date order.
    async fn program_spans(&self, ctx: &Context<'_>) -> Result<Vec<ProgramSpan>> {
        ctx.history(self.0.id).await
    }

    /// Its authorized hours, in date order.
    async fn authorizations(&self, ctx: &Context<'_>) -> Result<Vec<Authorization>> {
        ctx.history(self.0.id).await
    }

    /// The recipient's own unemployment insurance rates, in date order.
    async fn unemployment_rates(&self, ctx: &Context<'_>) -> Result<Vec<UnemploymentRate>> {
        ctx.history(self.0.id).await
    }

    /// What is authorized, used and left in one month.
    async fn hours(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The month of service.")] month: Month,
        #[graphql(default, desc = "Whose hours.")] program: AssignmentProgram,
    ) -> Result<Option<MonthlyHours>> {
        ctx.load::<Hours>((self.0.id, (program, month))).await
    }

    /// Its providers' assignments.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn assignments(
        &self,
        ctx: &Context<'_>,
        filter: Option<AssignmentFilter>,
        #[graphql(default)] order: AssignmentOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Assignment>> {
        Connection::under(
            ctx,
            (assignment::Column::CaseId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }

    /// Its timesheets, from every provider.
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
        Connection::under(
            ctx,
            (timesheet::Column::CaseId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }
}

struct Hours;

#[async_trait::async_trait]
impl Batch for Hours {
    type Key = (CaseId, (AssignmentProgram, Month));
    type Value = MonthlyHours;

    async fn load(
        app: &App,
        _: &Actor,
        keys: &[Self::Key],
    ) -> Result<HashMap<Self::Key, MonthlyHours>> {
        let (policy, mut found) = (app.policy().await?, HashMap::new());
        for (asked, keys) in group_by(keys.to_vec(), |(_, asked)| *asked) {
            let cases: Vec<_> = keys.iter().map(|(case, _)| *case).collect();
            let hours = authorizations::monthly_hours(app.db(), &policy, &cases, asked).await?;
            found.extend(hours.into_iter().map(|(case, hours)| ((case, asked), hours)));
        }
        Ok(found)
    }
}

/// Which cases to list.
#[derive(InputObject)]
pub struct CaseFilter {
    /// Of this kind.
    kind: Option<CaseKind>,
    /// With this number.
    number: Option<String>,
    /// In this county.
    county_id: Option<OrganizationId>,
    /// Of this person.
    person_id: Option<PersonId>,
}

impl Filter for CaseFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.kind.map(|kind| Column::Kind.eq(kind)),
            self.number.map(|number| Column::Number.eq(number)),
            self.county_id.map(|id| Column::CountyId.eq(id)),
            self.person_id.map(|id| Column::PersonId.eq(id)),
        ])
    }
}

orders!(CaseOrder for cases::Case {
    /// By case number.
    Number => ascending(Column::Number),
    /// Last opened first.
    Newest => descending(Column::Id),
});

shown!(CaseEvent, events::CaseEvent);

/// Something that a county should look at.
#[Object]
impl CaseEvent {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &events::CaseEvent {
        &self.0
    }

    /// The worker who carries its person's IHSS case, if anyone does.
    async fn worker(&self, ctx: &Context<'_>) -> Result<Option<Worker>> {
        ctx.link(self.0.worker_id).await
    }

    /// The recipient or provider whom it concerns.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }
}

/// Which case events to list.
#[derive(InputObject)]
pub struct CaseEventFilter {
    /// Of this kind.
    kind: Option<CaseEventKind>,
    /// About this person.
    person_id: Option<PersonId>,
    /// Closed, or still open.
    closed: Option<bool>,
    /// For this role to work.
    owner_role: Option<String>,
    /// On this worker's cases.
    worker_id: Option<WorkerId>,
    /// Due on or before this day.
    due_by: Option<Date>,
}

impl Filter for CaseEventFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.kind.map(|kind| events::Column::Kind.eq(kind)),
            self.person_id.map(|id| events::Column::PersonId.eq(id)),
            self.closed.map(|closed| is_set(events::Column::ClosedAt, closed)),
            self.owner_role.map(|role| events::Column::OwnerRole.eq(role)),
            self.worker_id.map(|id| events::Column::WorkerId.eq(id)),
            self.due_by.map(|day| events::Column::DueOn.lte(day)),
        ])
    }
}

orders!(CaseEventOrder for events::CaseEvent {
    /// Latest first.
    Newest => descending(events::Column::TriggeredOn),
    /// Earliest first.
    Oldest => ascending(events::Column::TriggeredOn),
    /// First due first.
    Due => ascending(events::Column::DueOn),
});

#[derive(Default)]
pub struct CaseQuery;

#[Object]
impl CaseQuery {
    /// The cases in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn cases(
        &self,
        ctx: &Context<'_>,
        filter: Option<CaseFilter>,
        #[graphql(default)] order: CaseOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Case>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One case.
    async fn case(&self, ctx: &Context<'_>, id: CaseId) -> Result<Option<Case>> {
        ctx.find(id).await
    }

    /// Alerts for your county: visits left open, recipients unserved, deposits returned and more.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn case_events(
        &self,
        ctx: &Context<'_>,
        filter: Option<CaseEventFilter>,
        #[graphql(default)] order: CaseEventOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<CaseEvent>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }
}

payloads!(case: Case => OpenCasePayload, RecordCaseLeavePayload, TerminateCasePayload, ReinstateCasePayload, AuthorizeHoursPayload,
    SetUnemploymentRatePayload);
payloads!(case_event: CaseEvent => CloseCaseEventPayload);

#[derive(Default)]
pub struct CaseMutation;

#[Object]
impl CaseMutation {
    /// Opens an IHSS case for someone whom another system found eligible. It needs `ENTER_DECISIONS`.
    async fn open_case(
        &self,
        ctx: &Context<'_>,
        input: OpenCaseInput,
    ) -> Result<Option<OpenCasePayload>> {
        mutate(ctx, input, cases::open).await
    }

    /// Records a recipient's leave, and makes its notice. Its days are not payable, and the month's hours are prorated.
    async fn record_case_leave(
        &self,
        ctx: &Context<'_>,
        input: RecordCaseLeaveInput,
    ) -> Result<Option<RecordCaseLeavePayload>> {
        mutate(ctx, input, closing::record_leave).await
    }

    /// Closes an IHSS case with no approval or notice, and cancels any transfer of it that is open.
    /// It needs `ENTER_DECISIONS`.
    async fn terminate_case(
        &self,
        ctx: &Context<'_>,
        input: TerminateCaseInput,
    ) -> Result<Option<TerminateCasePayload>> {
        mutate(ctx, input, crate::joint::transfers::terminate_case).await
    }

    /// Ends a leave, or with `ENTER_DECISIONS` a termination.
    async fn reinstate_case(
        &self,
        ctx: &Context<'_>,
        input: ReinstateCaseInput,
    ) -> Result<Option<ReinstateCasePayload>> {
        mutate(ctx, input, cases::reinstate).await
    }

    /// Enters monthly hours that another system decided, which needs `ENTER_DECISIONS`. Timesheets
    /// that are already accepted are not judged again.
    async fn authorize_hours(
        &self,
        ctx: &Context<'_>,
        input: AuthorizeHoursInput,
    ) -> Result<Option<AuthorizeHoursPayload>> {
        mutate(ctx, input, authorizations::authorize).await
    }

    /// Sets a recipient's own unemployment insurance rate.
    async fn set_unemployment_rate(
        &self,
        ctx: &Context<'_>,
        input: SetUnemploymentRateInput,
    ) -> Result<Option<SetUnemploymentRatePayload>> {
        mutate(ctx, input, taxes::set_unemployment_rate).await
    }

    /// Marks a case event as dealt with.
    async fn close_case_event(
        &self,
        ctx: &Context<'_>,
        input: CloseCaseEventInput,
    ) -> Result<Option<CloseCaseEventPayload>> {
        mutate(ctx, input, events::close).await
    }
}
