//! Matching claim lines with accepted visits.

use almoner_evv::billing::Quantity;
use almoner_evv::claims::{self, ClaimLineInput, MatchCode, RecordClaimLineInput, claim_line};
use almoner_evv::profiles::{AgencyId, record};
use almoner_evv::visits::VisitId;

use super::agencies::Agency;
use super::kit::*;
use super::visits::Visit;

async fn visits(ctx: &Context<'_>, ids: &[VisitId]) -> Result<Vec<Visit>> {
    let visits = futures::future::try_join_all(ids.iter().map(|id| ctx.link::<Visit>(*id))).await?;
    Ok(visits.into_iter().flatten().collect())
}

object! {
    /// A claim's service line, as it was last matched.
    ClaimLine: claims::ClaimLine {
        /// The agency that bills it.
        async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
            ctx.link(AgencyId(self.0.organization_id.0)).await
        }

        /// Whether it would be denied, and so is to be held back.
        async fn is_held(&self) -> bool {
            self.0.code.is_some_and(MatchCode::is_mismatch)
        }

        /// The visits that matching found.
        async fn visits(&self, ctx: &Context<'_>) -> Result<Vec<Visit>> {
            visits(ctx, &self.0.visit_ids).await
        }
    }
}

pub struct ClaimMatch(claims::ClaimMatch);

/// What matching finds for a claim line.
#[Object]
impl ClaimMatch {
    /// The result. Null for a service outside EVV.
    async fn code(&self) -> Option<MatchCode> {
        self.0.code
    }

    /// The agency's accepted visits for this service on these days.
    async fn visits(&self, ctx: &Context<'_>) -> Result<Vec<Visit>> {
        visits(ctx, &self.0.visit_ids).await
    }

    /// Their units, as the aggregator accepted them.
    async fn visit_units(&self) -> Quantity {
        self.0.visit_units
    }
}

filter! {
    /// Which claim lines to list.
    ClaimLineFilter {
        /// Of this agency.
        agency_id: AgencyId => |id: AgencyId| claim_line::Column::OrganizationId.eq(id.organization()),
        /// With this reference.
        reference: String => |reference| claim_line::Column::Reference.eq(reference),
        /// With any of these results.
        codes: Vec<MatchCode> => |codes: Vec<MatchCode>| claim_line::Column::Code.is_in(codes),
        /// Those whose visits have changed since, or the others.
        needs_adjustment: bool => |is_so| claim_line::Column::NeedsAdjustment.eq(is_so),
    }
}

orders!(ClaimLineOrder for claims::ClaimLine {
    /// Last added first.
    Newest => descending(claim_line::Column::Id),
    /// First added first.
    Oldest => ascending(claim_line::Column::Id),
});

lists! {
    ClaimQuery {
        /// The claim lines in your scope.
        claim_lines: ClaimLine, ClaimLineFilter, ClaimLineOrder;
    }

    /// Matches a claim line as the aggregator will. Nothing is saved.
    async fn match_claim_line(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The line.")] line: ClaimLineInput,
    ) -> Result<Option<ClaimMatch>> {
        let app = ctx.app();
        Ok(Some(ClaimMatch(claims::match_line(app.db(), ctx.actor(), &app.policy().await?, line).await?)))
    }
}

payloads!(claim_line: ClaimLine => RecordClaimLinePayload);

mutations! {
    ClaimMutation {
        /// Matches a claim line and keeps it, so that a later change to its visits flags it.
        record_claim_line(RecordClaimLineInput) -> RecordClaimLinePayload = record;
    }
}
