use almoner_core::organizations::{
    self, Column, CreateOrganizationInput, OrganizationId, OrganizationKind,
};
use almoner_homecare::wages::{self, SetWageRateInput, WageRate};

use super::kit::*;

shown!(Organization, organizations::Organization);

/// A state, county, office, agency, payer or consumer employer.
#[Object]
impl Organization {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &organizations::Organization {
        &self.0
    }

    /// The organization above it.
    async fn parent(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.parent_id).await
    }

    /// A county's wage rates, which are public, in date order.
    async fn wage_rates(&self, ctx: &Context<'_>) -> Result<Vec<WageRate>> {
        ctx.history(self.0.id).await
    }
}

/// Which organizations to list.
#[derive(InputObject)]
pub struct OrganizationFilter {
    /// Of this kind.
    kind: Option<OrganizationKind>,
    /// With exactly this code.
    code: Option<String>,
    /// With exactly this name.
    name: Option<String>,
    /// Directly beneath this one.
    parent_id: Option<OrganizationId>,
}

impl Filter for OrganizationFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.kind.map(|kind| Column::Kind.eq(kind)),
            self.code.map(|code| Column::Code.eq(code)),
            self.name.map(|name| Column::Name.eq(name)),
            self.parent_id.map(|id| Column::ParentId.eq(id)),
        ])
    }
}

orders!(OrganizationOrder for organizations::Organization {
    /// By name.
    Name => ascending(Column::Name),
    /// Last created first.
    Newest => descending(Column::Id),
});

#[derive(Default)]
pub struct OrganizationQuery;

#[Object]
impl OrganizationQuery {
    /// Every state, county and office, and the other organizations in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn organizations(
        &self,
        ctx: &Context<'_>,
        filter: Option<OrganizationFilter>,
        #[graphql(default)] order: OrganizationOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Organization>> {
        Connection::open_to_all(ctx, filter, order, Window { first, after, last, before })
    }
}

payloads!(organization: Organization => CreateOrganizationPayload);
payloads!(county: Organization => SetWageRatePayload);

#[derive(Default)]
pub struct OrganizationMutation;

#[Object]
impl OrganizationMutation {
    /// Adds an office or other organization.
    async fn create_organization(
        &self,
        ctx: &Context<'_>,
        input: CreateOrganizationInput,
    ) -> Result<Option<CreateOrganizationPayload>> {
        mutate(ctx, input, organizations::create).await
    }

    /// Sets a county's wage from a date.
    async fn set_wage_rate(
        &self,
        ctx: &Context<'_>,
        input: SetWageRateInput,
    ) -> Result<Option<SetWageRatePayload>> {
        mutate(ctx, input, async |tx: &Tx, input| Ok(wages::set(tx, input).await?.record)).await
    }
}
