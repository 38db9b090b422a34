use almoner_core::organizations::OrganizationId;
use almoner_payments::ledger::line::Column;
use almoner_payments::ledger::{self, Account, Balance};

use super::kit::*;
use super::node::Node;
use super::organizations::Organization;

shown!(LedgerLine, ledger::LedgerLine);

/// One debit or credit. It never changes.
#[Object]
impl LedgerLine {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &ledger::LedgerLine {
        &self.0
    }

    /// What posted it: a `Payment`, `Advance`, `Deduction`, `DeductionLine` or `Remittance`.
    async fn source(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
        Node::load(ctx, Some(&self.0.source)).await
    }

    /// The county that it is booked to.
    async fn county(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.county_id).await
    }
}

/// Which ledger lines to list or sum.
#[derive(InputObject)]
pub struct LedgerFilter {
    /// In this account.
    account: Option<Account>,
    /// For this funding program.
    program: Option<String>,
    /// For this county.
    county_id: Option<OrganizationId>,
    /// For service in the fiscal year that starts in July of this year.
    fiscal_year: Option<i32>,
    /// Posted on or after this day.
    from: Option<Date>,
    /// Posted on or before this day.
    to: Option<Date>,
}

impl Filter for LedgerFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.account.map(|account| Column::Account.eq(account)),
            self.program.map(|program| Column::Program.eq(program)),
            self.county_id.map(|id| Column::CountyId.eq(id)),
            self.fiscal_year.map(|year| Column::FiscalYear.eq(year)),
            self.from.map(|day| Column::PostedOn.gte(day)),
            self.to.map(|day| Column::PostedOn.lte(day)),
        ])
    }
}

orders!(LedgerLineOrder for ledger::LedgerLine {
    /// Last posted first.
    Newest => descending(Column::Id),
    /// First posted first.
    Oldest => ascending(Column::Id),
});

#[derive(Default)]
pub struct LedgerQuery;

#[Object]
impl LedgerQuery {
    /// The ledger lines in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn ledger_lines(
        &self,
        ctx: &Context<'_>,
        filter: Option<LedgerFilter>,
        #[graphql(default)] order: LedgerLineOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<LedgerLine>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// Each account's debits and credits over the lines in your scope.
    async fn ledger_balances(
        &self,
        ctx: &Context<'_>,
        filter: Option<LedgerFilter>,
    ) -> Result<Vec<Balance>> {
        ctx.actor().may(Permission::ReadLedger)?;
        ledger::balances(ctx.app().db(), filtered::<ledger::LedgerLine>(ctx, filter)).await
    }
}
