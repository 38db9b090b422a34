//! The facts beneath Cal-OAR and Employment Summation.

use almoner_benefits::facts::{self, *};

use super::cases::Case;
use super::clients::fact;
use super::kit::*;
use super::people::Person;
use super::workers::Worker;

fact! {
    /// Where a client stands under the Welfare-to-Work rules.
    WtwStatus {}
}

fact! {
    /// A completed appraisal.
    Appraisal {}
}

fact! {
    /// That a client needs or receives a supportive service.
    SupportiveService {}
}

fact! {
    /// An offer of home visiting, and what came of it.
    HomeVisiting {
        /// Whom it is for.
        async fn people(&self) -> Vec<VisitedPerson> {
            self.0.people.iter().copied().map(VisitedPerson).collect()
        }
    }
}

pub struct VisitedPerson(facts::VisitedPerson);

/// Someone whom an offer of home visiting is for.
#[Object]
impl VisitedPerson {
    /// The client.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }

    /// The day of their first visit, once there has been one.
    async fn first_visit_on(&self) -> Option<Date> {
        self.0.first_visit_on
    }
}

fact! {
    /// The worker who carries a program.
    ProgramWorker {
        /// The case.
        async fn case(&self, ctx: &Context<'_>) -> Result<Option<Case>> {
            ctx.link(self.0.case_id).await
        }

        /// The worker.
        async fn worker(&self, ctx: &Context<'_>) -> Result<Option<Worker>> {
            ctx.link(self.0.worker_id).await
        }
    }
}

payloads!(status: WtwStatus => RecordWtwStatusPayload);
payloads!(appraisal: Appraisal => RecordAppraisalPayload);
payloads!(service: SupportiveService => RecordSupportiveServicePayload);
payloads!(home_visiting: HomeVisiting => RecordHomeVisitingPayload);
payloads!(program_worker: ProgramWorker => AssignProgramWorkerPayload);

#[derive(Default)]
pub struct WelfareToWorkMutation;

#[Object]
impl WelfareToWorkMutation {
    /// Records a client's Welfare-to-Work status.
    async fn record_wtw_status(
        &self,
        ctx: &Context<'_>,
        input: RecordWtwStatusInput,
    ) -> Result<Option<RecordWtwStatusPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records a completed appraisal.
    async fn record_appraisal(
        &self,
        ctx: &Context<'_>,
        input: RecordAppraisalInput,
    ) -> Result<Option<RecordAppraisalPayload>> {
        mutate(ctx, input, record).await
    }

    /// Records that a client needs, or receives, child care, housing support or an ancillary service.
    async fn record_supportive_service(
        &self,
        ctx: &Context<'_>,
        input: RecordSupportiveServiceInput,
    ) -> Result<Option<RecordSupportiveServicePayload>> {
        mutate(ctx, input, record).await
    }

    /// Records an offer of home visiting. The accepted periods of a case may not overlap.
    async fn record_home_visiting(
        &self,
        ctx: &Context<'_>,
        input: RecordHomeVisitingInput,
    ) -> Result<Option<RecordHomeVisitingPayload>> {
        mutate(ctx, input, record).await
    }

    /// Assigns a program to a worker from a date.
    async fn assign_program_worker(
        &self,
        ctx: &Context<'_>,
        input: AssignProgramWorkerInput,
    ) -> Result<Option<AssignProgramWorkerPayload>> {
        mutate(ctx, input, record).await
    }
}
