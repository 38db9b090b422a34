use almoner_benefits::calfresh::{self, CalFreshBudget, Household};
use almoner_benefits::determinations::determination::Column;
use almoner_benefits::determinations::rerun::{self, RerunDeterminationsInput, RerunOutcome};
use almoner_benefits::determinations::{
    self, AcceptDeterminationInput, DeterminationStatus, OverrideDeterminationInput,
    RejectDeterminationInput, RunDeterminationInput, RunReason,
};
use almoner_benefits::disasters::DisasterId;
use almoner_benefits::issuances::{self, issuance};
use almoner_core::explained::Explanation;
use almoner_core::jobs::JobId;

use async_graphql::SimpleObject;

use super::prelude::*;
use super::{BenefitProgram, Disaster, Issuance, RecoveryAccount};

object! {
    /// One month of a program, as a run found it (an EDBC).
    Determination: determinations::Determination [
        /// The case.
        case: Case = case_id;
        /// The program.
        benefit_program: BenefitProgram = benefit_program_id;
        /// Its disaster.
        disaster: Disaster = disaster_id;
        /// Its approval, if it is above the county's threshold.
        approval: Approval = approval_id;
        /// The notice that accepting it made.
        notice: Document = notice_id;
        /// The account that took its overissuance.
        recovery_account: RecoveryAccount = recovery_account_id;
    ] {
        /// Its budget. For Disaster CalFresh it is null without `READ_DISASTER_FINANCES`.
        async fn budget(&self, ctx: &Context<'_>) -> Option<&determinations::Budget> {
            self.shows_means(ctx).then_some(&self.0.budget.0)
        }

        /// Its inputs, its steps and the rules that it used. Null where the budget is.
        async fn explanation(&self, ctx: &Context<'_>) -> Option<&almoner_core::explained::Explanation> {
            self.shows_means(ctx).then_some(&self.0.explanation.0)
        }

        /// Its result, with any override.
        async fn decision(&self) -> Decision {
            Decision(self.0.decision.0.clone())
        }

        /// Its result as the rules gave it.
        async fn computed(&self) -> Decision {
            Decision(self.0.computed.0.clone())
        }

        /// The CAPI and CalFresh cases that must be run because of it.
        async fn related_cases(&self, ctx: &Context<'_>) -> Result<Vec<Case>> {
            ctx.links(&self.0.related_case_ids).await
        }

        /// What has been authorized under it, month by month.
        async fn issuances(&self, ctx: &Context<'_>) -> Result<Vec<Issuance>> {
            let link = issuance::Column::DeterminationId;
            ctx.few::<issuances::Issuance>(link, self.0.id).await.map(show_all)
        }
    }
}

impl Determination {
    fn shows_means(&self, ctx: &Context<'_>) -> bool {
        self.0.budget.disaster.is_none()
            || ctx.actor().scope(Permission::ReadDisasterFinances).covers(self.0.organization_id)
    }
}

pub struct Decision(determinations::Decision);

/// What becomes of a program.
#[Object]
impl Decision {
    #[graphql(flatten)]
    async fn fields(&self) -> &determinations::Decision {
        &self.0
    }

    /// What becomes of each person.
    async fn people(&self) -> Vec<PersonResult> {
        self.0.people.iter().cloned().map(PersonResult).collect()
    }
}

pub struct PersonResult(determinations::PersonResult);

/// What becomes of one person.
#[Object]
impl PersonResult {
    #[graphql(flatten)]
    async fn fields(&self) -> &determinations::PersonResult {
        &self.0
    }

    /// The person.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }
}

object! {
    /// What a batch did with one program.
    RerunResult: rerun::RerunResult [
        /// The case.
        case: Case = case_id;
        /// The program.
        benefit_program: BenefitProgram = benefit_program_id;
        /// What it accepted or proposed.
        determination: Determination = determination_id;
    ] {}
}

/// A budget that is not saved.
#[derive(Clone, Debug, SimpleObject)]
pub struct CalFreshPreview {
    /// Its lines.
    pub budget: CalFreshBudget,
    /// Its inputs, its steps and the rules that it used.
    pub explanation: Explanation,
}

filter! {
    /// Which to list.
    DeterminationFilter {
        /// On this case.
        case_id: CaseId => |it| Column::CaseId.eq(it),
        /// Of this program.
        program: Program => |it| Column::Program.eq(it),
        /// For this month.
        month: Month => |it| Column::Month.eq(it),
        /// At this status.
        status: DeterminationStatus => |it| Column::Status.eq(it),
        /// Run for this reason.
        run_reason: RunReason => |it| Column::RunReason.eq(it),
        /// Under this disaster.
        disaster_id: DisasterId => |it| Column::DisasterId.eq(it),
    }
}

orders!(DeterminationOrder for determinations::Determination {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which to list.
    RerunResultFilter {
        /// Of this batch.
        job_id: JobId => |it| rerun::Column::JobId.eq(it),
        /// With this outcome.
        outcome: RerunOutcome => |it| rerun::Column::Outcome.eq(it),
    }
}

orders!(RerunResultOrder for rerun::RerunResult {
    /// Latest first.
    Newest => descending(rerun::Column::Id),
    /// Earliest first.
    Oldest => ascending(rerun::Column::Id),
});

lists! {
    DeterminationQuery {
        /// The determinations in your scope. Those that are `NOT_ACCEPTED` wait for a worker.
        determinations: Determination, DeterminationFilter, DeterminationOrder;
        /// What batches did, program by program.
        rerun_results: RerunResult, RerunResultFilter, RerunResultOrder;
    }

    /// A month's CalFresh for any household, for screening. It saves nothing, and needs no
    /// permission beyond being signed in.
    async fn calfresh_budget(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The household and the month.")] household: Household,
    ) -> Result<Option<CalFreshPreview>> {
        ctx.actor().signed_in()?;
        let found = calfresh::budget(&ctx.app().policy().await?, &household)?;
        Ok(Some(CalFreshPreview { budget: found.value, explanation: found.explanation }))
    }
}

payloads!(determination: Determination =>
    RunDeterminationPayload, OverrideDeterminationPayload, AcceptDeterminationPayload,
    RejectDeterminationPayload,
);
payloads!(job: Job => RerunDeterminationsPayload);

mutations! {
    DeterminationMutation {
        /// Determines a month from the facts on record. Nothing changes until it is accepted.
        run_determination(RunDeterminationInput) -> RunDeterminationPayload = determinations::run;
        /// Puts another result in place of the computed one.
        override_determination(OverrideDeterminationInput) -> OverrideDeterminationPayload
            = determinations::override_result;
        /// Carries a determination out, once: statuses, payment and notice. It is refused if its
        /// facts have changed.
        accept_determination(AcceptDeterminationInput) -> AcceptDeterminationPayload
            = determinations::accept;
        /// Turns a determination down.
        reject_determination(RejectDeterminationInput) -> RejectDeterminationPayload
            = determinations::reject;
        /// Runs a whole caseload for a month, and accepts each rise that new figures alone bring.
        rerun_determinations(RerunDeterminationsInput) -> RerunDeterminationsPayload
            = rerun::queue;
    }
}
