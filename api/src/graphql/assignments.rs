use almoner_evv::visits::visit;
use almoner_homecare::assignments::assignment::Column;
use almoner_homecare::assignments::{
    self, AssignProviderInput, AssignmentId, AssignmentTerms, ChangeAssignmentTermsInput,
    CorrectAssignmentInput, EndAssignmentInput, ReinstateAssignmentInput,
};
use almoner_homecare::providers::ProviderId;
use almoner_homecare::taxes::{self, SetTaxElectionInput, TaxElection};
use almoner_homecare::timesheets::timesheet;
use almoner_registry::cases::CaseId;

use super::cases::Case;
use super::kit::*;
use super::organizations::Organization;
use super::people::name_of;
use super::providers::Provider;
use super::timesheets::{Timesheet, TimesheetFilter, TimesheetOrder};
use super::visits::{Visit, VisitFilter, VisitOrder};

shown!(Assignment, assignments::Assignment);

/// One provider's job with one recipient, who is their employer.
#[Object]
impl Assignment {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &assignments::Assignment {
        &self.0
    }

    /// The provider's name, which the recipient may see.
    async fn provider_name(&self, ctx: &Context<'_>) -> Result<String> {
        name_of(ctx, self.0.provider_id.person()).await
    }

    /// The recipient's name, which the provider may see.
    async fn recipient_name(&self, ctx: &Context<'_>) -> Result<String> {
        name_of(ctx, self.0.recipient_id).await
    }

    /// The provider. Null for the recipient.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        ctx.link(self.0.provider_id).await
    }

    /// The recipient's case. Null for the provider.
    async fn case(&self, ctx: &Context<'_>) -> Result<Option<Case>> {
        ctx.link(self.0.case_id).await
    }

    /// The county whose wage applies.
    async fn county(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.county_id).await
    }

    /// Its terms over time, in date order.
    async fn terms(&self, ctx: &Context<'_>) -> Result<Vec<AssignmentTerms>> {
        ctx.history(self.0.id).await
    }

    /// The provider's tax forms, in date order. Null without `READ_PAY_SETTINGS`.
    async fn tax_elections(&self, ctx: &Context<'_>) -> Result<Option<Vec<TaxElection>>> {
        match self.0.is_workable_in(ctx.actor().scope(Permission::ReadPaySettings)) {
            true => ctx.history(self.0.first_assignment_id).await.map(Some),
            false => Ok(None),
        }
    }

    /// Its visits.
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
        Connection::under(
            ctx,
            (visit::Column::AssignmentId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }

    /// Its timesheets.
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
            (timesheet::Column::AssignmentId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }
}

/// Which assignments to list.
#[derive(InputObject)]
pub struct AssignmentFilter {
    /// On this case.
    case_id: Option<CaseId>,
    /// Of this provider.
    provider_id: Option<ProviderId>,
    /// Running on this day.
    active_on: Option<Date>,
}

impl Filter for AssignmentFilter {
    fn condition(self, _: Date) -> Condition {
        let unended =
            |day| Condition::any().add(Column::EndsOn.is_null()).add(Column::EndsOn.gte(day));
        all([
            self.case_id.map(|id| Column::CaseId.eq(id)),
            self.provider_id.map(|id| Column::ProviderId.eq(id)),
            self.active_on.map(|day| Column::StartsOn.lte(day)),
        ])
        .add_option(self.active_on.map(unended))
    }
}

orders!(AssignmentOrder for assignments::Assignment {
    /// Last to start first.
    Newest => descending(Column::StartsOn),
    /// First to start first.
    Oldest => ascending(Column::StartsOn),
});

#[derive(Default)]
pub struct AssignmentQuery;

#[Object]
impl AssignmentQuery {
    /// The assignments in your scope.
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
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One assignment.
    async fn assignment(&self, ctx: &Context<'_>, id: AssignmentId) -> Result<Option<Assignment>> {
        ctx.find(id).await
    }
}

payloads!(assignment: Assignment => AssignProviderPayload, ChangeAssignmentTermsPayload, CorrectAssignmentPayload, EndAssignmentPayload,
    ReinstateAssignmentPayload, SetTaxElectionPayload);

#[derive(Default)]
pub struct AssignmentMutation;

#[Object]
impl AssignmentMutation {
    /// Assigns a provider to a recipient, and opens the current period's timesheet.
    async fn assign_provider(
        &self,
        ctx: &Context<'_>,
        input: AssignProviderInput,
    ) -> Result<Option<AssignProviderPayload>> {
        mutate(ctx, input, assignments::assign).await
    }

    /// Records a leave, a move in or out, a share of the hours or a wage, over a run of days.
    async fn change_assignment_terms(
        &self,
        ctx: &Context<'_>,
        input: ChangeAssignmentTermsInput,
    ) -> Result<Option<ChangeAssignmentTermsPayload>> {
        mutate(ctx, input, assignments::change_terms).await
    }

    /// Corrects an assignment's relationship, start or paid-through date.
    async fn correct_assignment(
        &self,
        ctx: &Context<'_>,
        input: CorrectAssignmentInput,
    ) -> Result<Option<CorrectAssignmentPayload>> {
        mutate(ctx, input, assignments::correct).await
    }

    /// Ends an assignment with no approval, which needs `ENTER_DECISIONS`.
    /// An approved timesheet that was waiting for its period is judged at once.
    async fn end_assignment(
        &self,
        ctx: &Context<'_>,
        input: EndAssignmentInput,
    ) -> Result<Option<EndAssignmentPayload>> {
        mutate(ctx, input, assignments::end).await
    }

    /// Withdraws an assignment's end.
    async fn reinstate_assignment(
        &self,
        ctx: &Context<'_>,
        input: ReinstateAssignmentInput,
    ) -> Result<Option<ReinstateAssignmentPayload>> {
        mutate(ctx, input, assignments::reinstate).await
    }

    /// Files a provider's W-4, DE 4, live-in certificate and SDI choice for one recipient.
    async fn set_tax_election(
        &self,
        ctx: &Context<'_>,
        input: SetTaxElectionInput,
    ) -> Result<Option<SetTaxElectionPayload>> {
        mutate(ctx, input, taxes::elect).await
    }
}
