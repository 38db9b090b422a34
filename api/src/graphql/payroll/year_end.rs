use almoner_homecare::year_end::{self, RefundFicaInput};

use super::prelude::*;
use crate::graphql::jobs::Job;

pub struct W2(year_end::W2);

/// One recipient's wages to one provider, by the year of their pay dates. Carried-over wages count.
#[Object]
impl W2 {
    #[graphql(flatten)]
    async fn fields(&self) -> &year_end::W2 {
        &self.0
    }

    /// The path to `GET` it from as a PDF, with your token. Each reading is audited.
    async fn url(&self) -> String {
        format!("/w2/{}/{}", self.0.assignment_id.global().0, self.0.year)
    }
}

#[derive(Default)]
pub struct YearEndQuery;

#[Object]
impl YearEndQuery {
    /// A provider's W-2 figures, one set for each recipient in your scope.
    #[graphql(name = "w2Statements")]
    async fn w2_statements(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider.")] provider_id: ProviderId,
        #[graphql(desc = "The calendar year.")] year: i32,
    ) -> Result<Option<Vec<W2>>> {
        let statements = year_end::statements(ctx.app(), ctx.actor(), provider_id, year).await?;
        Ok(Some(statements.into_iter().map(W2).collect()))
    }
}

payloads!(job: Job => RefundFicaPayload);

mutations! {
    YearEndMutation {
        /// Books a refund for each provider whose FICA wages in a year were under the threshold.
        refund_fica(RefundFicaInput) -> RefundFicaPayload = year_end::queue_refunds;
    }
}
