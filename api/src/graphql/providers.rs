use almoner_homecare::assignments::assignment;
use almoner_homecare::pay_runs::payment;
use almoner_homecare::providers::provider::Column;
use almoner_homecare::providers::{
    self, ChangeProviderTermsInput, EnrollProviderInput, ProviderId, ProviderTerms,
};
use almoner_homecare::timesheets::timesheet;
use almoner_payments::bank_accounts::{BankAccountStatus, bank_account};

use super::assignments::{Assignment, AssignmentFilter, AssignmentOrder};
use super::bank_accounts::BankAccount;
use super::ihss_cases::ProviderStandings;
use super::kit::*;
use super::payments::{Payment, PaymentFilter, PaymentOrder};
use super::people::Person;
use super::timesheets::{Timesheet, TimesheetFilter, TimesheetOrder};

shown!(Provider, providers::Provider);

/// A person enrolled to give care.
#[Object]
impl Provider {
    /// Their id as a provider.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &providers::Provider {
        &self.0
    }

    /// Who they are.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.id.person()).await
    }

    /// Where they stand today.
    async fn standing(&self, ctx: &Context<'_>) -> Result<Option<providers::ProviderStanding>> {
        ctx.load::<ProviderStandings>(self.0.id).await
    }

    /// Their eligibility and agreements over time, in date order.
    async fn terms(&self, ctx: &Context<'_>) -> Result<Vec<ProviderTerms>> {
        ctx.history(self.0.id).await
    }

    /// Their account for direct deposit, if they have one that is not cancelled.
    async fn bank_account(&self, ctx: &Context<'_>) -> Result<Option<BankAccount>> {
        let accounts =
            ctx.few::<bank_account::BankAccount>(bank_account::Column::PersonId, self.0.id).await?;
        Ok(accounts
            .into_iter()
            .find(|account| account.status != BankAccountStatus::Cancelled)
            .map(BankAccount::from))
    }

    /// Their assignments.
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
            (assignment::Column::ProviderId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }

    /// Their timesheets, for every recipient.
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
            (timesheet::Column::ProviderId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }

    /// Their payments.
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
            (payment::Column::ProviderId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }
}

/// Which providers to list.
#[derive(InputObject)]
pub struct ProviderFilter {
    /// With this number.
    number: Option<String>,
}

impl Filter for ProviderFilter {
    fn condition(self, _: Date) -> Condition {
        all([self.number.map(|number| Column::Number.eq(number))])
    }
}

orders!(ProviderOrder for providers::Provider {
    /// By provider number.
    Number => ascending(Column::Number),
    /// Last enrolled first.
    Newest => descending(Column::EnrolledOn),
});

#[derive(Default)]
pub struct ProviderQuery;

#[Object]
impl ProviderQuery {
    /// The providers who enrolled or work in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn providers(
        &self,
        ctx: &Context<'_>,
        filter: Option<ProviderFilter>,
        #[graphql(default)] order: ProviderOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Provider>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One provider.
    async fn provider(&self, ctx: &Context<'_>, id: ProviderId) -> Result<Option<Provider>> {
        ctx.find(id).await
    }
}

payloads!(provider: Provider => EnrollProviderPayload, ChangeProviderTermsPayload);

#[derive(Default)]
pub struct ProviderMutation;

#[Object]
impl ProviderMutation {
    /// Enters a provider who enrolled in another system. It needs `ENTER_DECISIONS`.
    async fn enroll_provider(
        &self,
        ctx: &Context<'_>,
        input: EnrollProviderInput,
    ) -> Result<Option<EnrollProviderPayload>> {
        mutate(ctx, input, providers::enroll).await
    }

    /// Records an exclusion, travel agreement, overtime exemption or review over a run of days.
    async fn change_provider_terms(
        &self,
        ctx: &Context<'_>,
        input: ChangeProviderTermsInput,
    ) -> Result<Option<ChangeProviderTermsPayload>> {
        mutate(ctx, input, providers::change_terms).await
    }
}
