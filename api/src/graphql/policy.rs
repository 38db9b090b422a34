use almoner_core::policy::PolicyRow;
use almoner_core::policy::added::{self, AddPolicyRowInput};
use async_graphql::SimpleObject;

use super::kit::*;

/// A dated rate, limit or code table.
#[derive(SimpleObject)]
pub struct PolicyTable {
    /// Its name.
    name: &'static str,
    /// What it holds, and how it is keyed.
    description: &'static str,
    /// Its shipped rows, then those added. Of the rows that cover a day, the last to start wins.
    rows: Vec<PolicyRow>,
}

#[derive(Default)]
pub struct PolicyQuery;

#[Object]
impl PolicyQuery {
    /// Every rate and limit that calculations use, with its source.
    async fn policy_tables(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only the table of this name.")] name: Option<String>,
    ) -> Result<Vec<PolicyTable>> {
        ctx.actor().signed_in()?;
        let policy = ctx.app().policy().await?;
        let tables = ctx
            .app()
            .catalog
            .tables
            .iter()
            .filter(|table| name.as_ref().is_none_or(|name| name == table.name));
        Ok(tables
            .map(|table| PolicyTable {
                name: table.name,
                description: table.about.trim(),
                rows: policy.rows(table.name).cloned().collect(),
            })
            .collect())
    }
}

payloads!(row: PolicyRow => AddPolicyRowPayload);

#[derive(Default)]
pub struct PolicyMutation;

#[Object]
impl PolicyMutation {
    /// Adds a dated value. It is used from the next request on, with no restart.
    async fn add_policy_row(
        &self,
        ctx: &Context<'_>,
        input: AddPolicyRowInput,
    ) -> Result<Option<AddPolicyRowPayload>> {
        mutate(ctx, input, async |tx: &Tx, input| Ok(added::add(tx, input).await?.record)).await
    }
}
