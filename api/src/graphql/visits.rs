use almoner_evv::visits::visit::{self, Column};
use almoner_evv::visits::{AssignmentId, VisitId, VisitStatus, VisitVersion, version};
use almoner_homecare::visits::{
    self, CancelVisitInput, ClockInInput, ClockOutInput, CorrectVisitInput, EnterVisitInput,
};

use super::assignments::Assignment;
use super::kit::*;
use super::people::Person;

shown!(Visit, visit::Visit);

/// One spell of care: what was done, for whom, by whom, when and where.
#[Object]
impl Visit {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &visit::Visit {
        &self.0
    }

    /// The assignment that it was made under.
    async fn assignment(&self, ctx: &Context<'_>) -> Result<Option<Assignment>> {
        ctx.link(self.0.assignment_id).await
    }

    /// Who received the care.
    async fn recipient(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.recipient_id).await
    }

    /// Who gave it.
    async fn worker(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.worker_id).await
    }

    /// Every version of it, oldest first.
    async fn versions(&self, ctx: &Context<'_>) -> Result<Vec<VisitVersion>> {
        ctx.few::<VisitVersion>(version::Column::VisitId, self.0.id).await
    }
}

/// Which visits to list.
#[derive(InputObject)]
pub struct VisitFilter {
    /// Under this assignment.
    assignment_id: Option<AssignmentId>,
    /// To this recipient.
    recipient_id: Option<PersonId>,
    /// By this worker.
    worker_id: Option<PersonId>,
    /// At this status.
    status: Option<VisitStatus>,
    /// Starting on or after this day.
    from: Option<Date>,
    /// Starting on or before this day.
    to: Option<Date>,
}

impl Filter for VisitFilter {
    fn condition(self) -> Condition {
        all([
            self.assignment_id.map(|id| Column::AssignmentId.eq(id)),
            self.recipient_id.map(|id| Column::RecipientId.eq(id)),
            self.worker_id.map(|id| Column::WorkerId.eq(id)),
            self.status.map(|status| Column::Status.eq(status)),
            self.from.map(|day| Column::ServiceDate.gte(day)),
            self.to.map(|day| Column::ServiceDate.lte(day)),
        ])
    }
}

orders!(VisitOrder for visit::Visit {
    /// Last to start first.
    Newest => descending(Column::StartedAt),
    /// First to start first.
    Oldest => ascending(Column::StartedAt),
});

#[derive(Default)]
pub struct VisitQuery;

#[Object]
impl VisitQuery {
    /// The visits in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn visits(
        &self,
        ctx: &Context<'_>,
        filter: Option<VisitFilter>,
        #[graphql(default)] order: VisitOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Visit>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One visit.
    async fn visit(&self, ctx: &Context<'_>, id: VisitId) -> Result<Option<Visit>> {
        ctx.find(id).await
    }
}

payloads!(visit: Visit => ClockInPayload, ClockOutPayload, EnterVisitPayload, CorrectVisitPayload, CancelVisitPayload);

#[derive(Default)]
pub struct VisitMutation;

#[Object]
impl VisitMutation {
    /// Records a provider's arrival.
    async fn clock_in(
        &self,
        ctx: &Context<'_>,
        input: ClockInInput,
    ) -> Result<Option<ClockInPayload>> {
        mutate(ctx, input, visits::clock_in).await
    }

    /// Records their departure, and puts the time on the timesheet.
    async fn clock_out(
        &self,
        ctx: &Context<'_>,
        input: ClockOutInput,
    ) -> Result<Option<ClockOutPayload>> {
        mutate(ctx, input, visits::clock_out).await
    }

    /// Records a whole visit that was not clocked.
    async fn enter_visit(
        &self,
        ctx: &Context<'_>,
        input: EnterVisitInput,
    ) -> Result<Option<EnterVisitPayload>> {
        mutate(ctx, input, visits::enter).await
    }

    /// Corrects a visit. A signed timesheet reopens; an accepted one stands, and the county is told.
    async fn correct_visit(
        &self,
        ctx: &Context<'_>,
        input: CorrectVisitInput,
    ) -> Result<Option<CorrectVisitPayload>> {
        mutate(ctx, input, visits::correct).await
    }

    /// Withdraws a visit. It is kept, but no longer counts.
    async fn cancel_visit(
        &self,
        ctx: &Context<'_>,
        input: CancelVisitInput,
    ) -> Result<Option<CancelVisitPayload>> {
        mutate(ctx, input, visits::cancel).await
    }
}
