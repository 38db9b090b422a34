use almoner_homecare::timesheets::{self, HoursLeft, HoursLeftInput};
use almoner_homecare::violations::violation::Column;
use almoner_homecare::violations::{
    self, DecideViolationInput, DisputeViolationInput, GrantOvertimeExceptionInput,
    RecordViolationTrainingInput, ViolationStatus, exception,
};

use super::prelude::*;

object! {
    /// A month in which a provider passed a weekly limit. The time is paid all the same.
    Violation: violations::Violation [
        /// The provider.
        provider: Provider = provider_id;
    ] {}
}

object! {
    /// The county's leave to pass a recipient's weekly limit.
    OvertimeException: violations::OvertimeException [
        /// The case.
        case: Case = case_id;
    ] {}
}

filter! {
    /// Which violations to list.
    ViolationFilter {
        /// By this provider.
        provider_id: ProviderId => |id| Column::ProviderId.eq(id),
        /// For this month.
        month: Month => |month| Column::Month.eq(month),
        /// At this status. `PENDING` and `DISPUTED` wait for the county.
        status: ViolationStatus => |status| Column::Status.eq(status),
    }
}

orders!(ViolationOrder for violations::Violation {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which overtime exceptions to list.
    OvertimeExceptionFilter {
        /// On this case.
        case_id: CaseId => |id| exception::Column::CaseId.eq(id),
    }
}

orders!(OvertimeExceptionOrder for violations::OvertimeException {
    /// Latest week first.
    Newest => descending(exception::Column::WeekOf),
    /// Earliest week first.
    Oldest => ascending(exception::Column::WeekOf),
});

lists! {
    ViolationQuery {
        /// The overtime and travel violations in your scope.
        violations: Violation, ViolationFilter, ViolationOrder;
        /// The overtime exceptions in your scope.
        overtime_exceptions: OvertimeException, OvertimeExceptionFilter, OvertimeExceptionOrder;
    }

    /// What is left of the month and the week, and what a shift would cost. Nothing is saved.
    async fn hours_left(&self, ctx: &Context<'_>, input: HoursLeftInput) -> Result<Option<HoursLeft>> {
        timesheets::hours_left(ctx.app(), ctx.actor(), input).await.map(Some)
    }

    /// A provider's violation level, from 0 to 4.
    async fn violation_level(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider.")] provider_id: ProviderId,
        #[graphql(desc = "Today by default.")] on: Option<Date>,
    ) -> Result<Option<i32>> {
        let day = on.unwrap_or(ctx.app().today());
        violations::level_of(ctx.app(), ctx.actor(), provider_id, day).await.map(Some)
    }
}

payloads!(violation: Violation => DecideViolationPayload, DisputeViolationPayload, RecordViolationTrainingPayload);
payloads!(overtime_exception: OvertimeException => GrantOvertimeExceptionPayload);

mutations! {
    ViolationMutation {
        /// Upholds or dismisses a violation, or decides its dispute. Upholding sends its notices.
        decide_violation(DecideViolationInput) -> DecideViolationPayload = violations::decide;
        /// Disputes a violation that was upheld.
        dispute_violation(DisputeViolationInput) -> DisputeViolationPayload = violations::dispute;
        /// Removes a provider's first level 2 violation, once they have had the training.
        record_violation_training(RecordViolationTrainingInput) -> RecordViolationTrainingPayload =
            violations::record_training;
        /// Allows extra time for a recipient in one week.
        grant_overtime_exception(GrantOvertimeExceptionInput) -> GrantOvertimeExceptionPayload =
            exception::grant;
    }
}
