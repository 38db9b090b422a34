use almoner_homecare::case_management::profile::{self, Profile, UpdateIhssCaseInput};
use std::collections::HashMap;

use almoner_homecare::case_management::caseloads::{self, MoveCaseloadInput, Suggestion};
use almoner_homecare::case_management::eligibility::{self, RecordIhssEligibilityInput};
use almoner_homecare::case_management::intake::{
    self, CloseReferralInput, RecordReferralInput, TakeIhssApplicationInput,
};
use almoner_homecare::case_management::referral::{self, Column};
use almoner_homecare::case_management::{CaseFile, Standing};
use almoner_registry::cases::{self, CaseKind, case};

use super::prelude::*;
use crate::graphql::casework::Application;

object! {
    /// A request that the county help someone, and the application that followed.
    Referral: referral::Referral [
        /// The case.
        case: Case = case_id;
        /// The application, once it is taken.
        application: Application = application_id;
    ] {}
}

pub struct IhssStanding(pub Standing);

/// Where an IHSS case stands.
#[Object]
impl IhssStanding {
    #[graphql(flatten)]
    async fn fields(&self) -> &Standing {
        &self.0
    }

    /// Who carries it.
    async fn worker(&self, ctx: &Context<'_>) -> Result<Option<Worker>> {
        ctx.link(self.0.worker_id).await
    }

    /// Whether the recipient should be checked on in a disaster.
    async fn is_disaster_risk(&self, ctx: &Context<'_>) -> Result<bool> {
        Ok(ctx
            .few::<Profile>(profile::Column::CaseId, self.0.case_id)
            .await?
            .iter()
            .any(|it| it.is_disaster_risk))
    }

    /// The IHSS cases of others in the home, of those that you may see.
    async fn companion_cases(&self, ctx: &Context<'_>) -> Result<Vec<Case>> {
        let profile = ctx.few::<Profile>(profile::Column::CaseId, self.0.case_id).await?.pop();
        ctx.links(&profile.unwrap_or_default().companion_ids).await
    }
}

pub struct Standings;

#[async_trait::async_trait]
impl Batch for Standings {
    type Key = CaseId;
    type Value = Standing;

    async fn load(app: &App, actor: &Actor, ids: &[CaseId]) -> Result<HashMap<CaseId, Standing>> {
        let of_ihss =
            actor.select::<cases::Case>().filter(case::Column::Kind.eq(CaseKind::HomeCare));
        let files =
            CaseFile::load_all(app.db(), app.db().matching(of_ihss, case::Column::Id, ids).await?)
                .await?;
        Ok(files.iter().map(|file| (file.case.id, file.standing(app.today()))).collect())
    }
}

pub struct WorkerSuggestion(Suggestion);

/// How well a worker suits a case.
#[Object]
impl WorkerSuggestion {
    #[graphql(flatten)]
    async fn fields(&self) -> &Suggestion {
        &self.0
    }

    /// The worker.
    async fn worker(&self) -> Worker {
        self.0.worker.clone().into()
    }
}

filter! {
    /// Which referrals to list.
    ReferralFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// With an application, or with none.
        has_application: bool => |is_so| is_set(Column::ApplicationId, is_so),
        /// Closed, or still open.
        is_closed: bool => |is_so| is_set(Column::ClosedOn, is_so),
    }
}

orders!(ReferralOrder for referral::Referral {
    /// Latest first.
    Newest => descending(Column::ReferredOn),
    /// Earliest first.
    Oldest => ascending(Column::ReferredOn),
});

lists! {
    ReferralQuery {
        /// The IHSS referrals in your scope.
        referrals: Referral, ReferralFilter, ReferralOrder;
    }

    /// The workers of an IHSS case's office who are trained in IHSS, best first: by language, then
    /// ZIP code, then the fewest open cases.
    async fn suggest_workers(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The case.")] case_id: CaseId,
    ) -> Result<Vec<WorkerSuggestion>> {
        let ranked = caseloads::suggest(ctx.app(), ctx.actor(), case_id).await?;
        Ok(ranked.into_iter().map(WorkerSuggestion).collect())
    }
}

payloads!(referral: Referral => RecordReferralPayload, CloseReferralPayload);
payloads!(case: Case => TakeIhssApplicationPayload, RecordIhssEligibilityPayload, UpdateIhssCasePayload);
payloads!(worker: Worker => MoveCaseloadPayload);

mutations! {
    ReferralMutation {
        /// Records a referral for IHSS. A known person keeps their case and its number.
        record_referral(RecordReferralInput) -> RecordReferralPayload = intake::refer;
        /// Closes a referral that no application will follow.
        close_referral(CloseReferralInput) -> CloseReferralPayload = intake::close_referral;
        /// Takes an application for IHSS, which makes the case pending.
        take_ihss_application(TakeIhssApplicationInput) -> TakeIhssApplicationPayload = intake::apply;
        /// Records eligibility and the share of cost. Hours on its days are worked out again.
        record_ihss_eligibility(RecordIhssEligibilityInput) -> RecordIhssEligibilityPayload = eligibility::record;
        /// Links companion cases, and flags a recipient who is at risk in a disaster.
        update_ihss_case(UpdateIhssCaseInput) -> UpdateIhssCasePayload = profile::update;
        /// Moves all of a worker's open IHSS cases, with their open events.
        move_caseload(MoveCaseloadInput) -> MoveCaseloadPayload = caseloads::move_all;
    }
}
