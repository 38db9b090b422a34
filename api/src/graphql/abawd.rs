use almoner_benefits::abawd::abawd_month::Column;
use almoner_benefits::abawd::{self, AbawdStatus, TimeLimitStatus, requirement};
use almoner_core::explained::Explanation;
use almoner_core::organizations::OrganizationId;
use almoner_core::values::{Cents, Hours};
use async_graphql::SimpleObject;

use super::cases::Case;
use super::kit::*;
use super::organizations::Organization;
use super::people::Person;

shown!(AbawdMonth, abawd::AbawdMonth);

/// One month of a client under CalFresh's time limit for able-bodied adults without dependents.
#[Object]
impl AbawdMonth {
    /// Its id. A month that is determined differently gets a new one.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &abawd::AbawdMonth {
        &self.0
    }

    /// The client.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }

    /// The CalFresh case that they were a member of.
    async fn case(&self, ctx: &Context<'_>) -> Result<Option<Case>> {
        ctx.link(self.0.case_id).await
    }

    /// The county or office that carried it.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }
}

/// Which ABAWD months to list.
#[derive(Default, InputObject)]
pub struct AbawdMonthFilter {
    /// Of this client.
    person_id: Option<PersonId>,
    /// On a case that this county or office carries itself.
    organization_id: Option<OrganizationId>,
    /// For this month.
    month: Option<Month>,
    /// With this status.
    status: Option<AbawdStatus>,
    /// Standing on the clock in any of these ways.
    time_limit_statuses: Option<Vec<TimeLimitStatus>>,
    /// With no more than this many months left. With a month and the status AB, it lists who is about to run out.
    months_left_at_most: Option<i32>,
    /// Also the determinations that later ones replaced.
    #[graphql(default)]
    with_superseded: bool,
}

impl Filter for AbawdMonthFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.person_id.map(|id| Column::PersonId.eq(id)),
            self.organization_id.map(|id| Column::OrganizationId.eq(id)),
            self.month.map(|month| Column::Month.eq(month)),
            self.status.map(|status| Column::Status.eq(status)),
            self.time_limit_statuses.map(|statuses| Column::TimeLimitStatus.is_in(statuses)),
            self.months_left_at_most.map(|months| Column::MonthsLeft.lte(months)),
            (!self.with_superseded).then(|| Column::SupersededAt.is_null()),
        ])
    }
}

orders!(AbawdMonthOrder for abawd::AbawdMonth {
    /// Latest month first.
    Newest => descending(Column::Month),
    /// Earliest month first.
    Oldest => ascending(Column::Month),
    /// Fewest months left first.
    MonthsLeft => ascending(Column::MonthsLeft),
});

/// The workfare that a household owes in a month.
#[derive(SimpleObject)]
pub struct WorkfareHours {
    /// Whole hours.
    hours: Hours,
    /// How they were reached.
    explanation: Explanation,
}

#[derive(Default)]
pub struct AbawdQuery;

#[Object]
impl AbawdQuery {
    /// Clients' months under the time limit. A client's clock is statewide, so it has their months in other counties too.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn abawd_months(
        &self,
        ctx: &Context<'_>,
        filter: Option<AbawdMonthFilter>,
        #[graphql(default)] order: AbawdMonthOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<AbawdMonth>> {
        Connection::root(
            ctx,
            Some(filter.unwrap_or_default()),
            order,
            Window { first, after, last, before },
        )
    }

    /// Works out a household's workfare hours, and saves nothing.
    async fn workfare_hours(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The benefit month.")] month: Month,
        #[graphql(desc = "The household's allotment.")] allotment: Cents,
        #[graphql(desc = "The minimum wage where it lives.")] local_minimum_wage: Option<Cents>,
    ) -> Result<Option<WorkfareHours>> {
        ctx.actor().may(Permission::ReadBenefits)?;
        let due = requirement::workfare_hours(
            &ctx.app().policy().await?,
            month,
            allotment,
            local_minimum_wage,
        )?;
        Ok(Some(WorkfareHours { hours: due.value, explanation: due.explanation }))
    }
}
