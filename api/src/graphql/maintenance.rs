//! Capturing an agency's visits, and putting them right.

use almoner_casework::approvals::approval;
use almoner_evv::capture::{self, RecordClockEventInput, clock_event};
use almoner_evv::maintenance::{
    self, DecideUnlockInput, EnterAgencyVisitInput, MaintainVisitInput, RequestUnlockInput,
    UnlockStatus, unlock_request,
};
use almoner_evv::profiles::{AgencyId, AttendantId, MemberId};
use almoner_evv::verification::{self, RecheckVisitInput};
use almoner_evv::visits::{ReasonOption, VisitId, reason_options, visit};

use super::agencies::{Agency, Payer};
use super::casework::Approval;
use super::kit::*;
use super::members::{Attendant, Member};
use super::visits::Visit;
use crate::joint::unlocks;

object! {
    /// An arrival or departure at an agency, as it reached us. It is never changed.
    ClockEvent: capture::ClockEvent {
        /// Who made it.
        async fn attendant(&self, ctx: &Context<'_>) -> Result<Option<Attendant>> {
            ctx.link(self.0.attendant_id).await
        }

        /// The member. Null if the agency has none with the number that was entered.
        async fn member(&self, ctx: &Context<'_>) -> Result<Option<Member>> {
            ctx.link(self.0.recipient_id.map(|id| MemberId(id.0))).await
        }

        /// The visits that it begins or ends: one, or one for each day of a night.
        async fn visits(&self, ctx: &Context<'_>) -> Result<Vec<Visit>> {
            let side = match self.0.direction {
                capture::ClockDirection::In => visit::Column::ArrivalId,
                capture::ClockDirection::Out => visit::Column::DepartureId,
            };
            let mut visits = ctx.few::<visit::Visit>(side, self.0.id).await?;
            visits.sort_by_key(|visit| visit.first_at);
            Ok(visits.into_iter().map(Visit::from).collect())
        }
    }
}

object! {
    /// A request to the payer to open a visit whose maintenance window has closed.
    UnlockRequest: maintenance::UnlockRequest {
        /// The visit. Null for one that is yet to be entered.
        async fn visit(&self, ctx: &Context<'_>) -> Result<Option<Visit>> {
            ctx.link(self.0.visit_id).await
        }

        /// The member.
        async fn member(&self, ctx: &Context<'_>) -> Result<Option<Member>> {
            ctx.link(MemberId(self.0.recipient_id.0)).await
        }

        /// The agency.
        async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
            ctx.link(AgencyId(self.0.organization_id.0)).await
        }

        /// The payer who decides it.
        async fn payer(&self, ctx: &Context<'_>) -> Result<Option<Payer>> {
            ctx.link(self.0.payer_id).await
        }

        /// Its way through the payer's approval levels. It needs `READ_APPROVALS`.
        async fn approval(&self, ctx: &Context<'_>) -> Result<Option<Approval>> {
            let found = ctx.few::<approval::Approval>(approval::Column::Record, self.0.id.reference());
            Ok(found.await?.pop().map(Approval::from))
        }
    }
}

filter! {
    /// Which clock events to list.
    ClockEventFilter {
        /// By this attendant.
        attendant_id: AttendantId => |id| clock_event::Column::AttendantId.eq(id),
        /// False lists those with an unknown member number, which have made no visit.
        has_member: bool => |is_so| is_set(clock_event::Column::RecipientId, is_so),
        /// At or after this instant.
        from: Instant => |at| clock_event::Column::At.gte(at),
        /// At or before this instant.
        to: Instant => |at| clock_event::Column::At.lte(at),
    }
}

orders!(ClockEventOrder for capture::ClockEvent {
    /// Latest first.
    Newest => descending(clock_event::Column::At),
    /// Earliest first.
    Oldest => ascending(clock_event::Column::At),
});

filter! {
    /// Which unlock requests to list.
    UnlockRequestFilter {
        /// At this status.
        status: UnlockStatus => |status| unlock_request::Column::Status.eq(status),
        /// For this visit.
        visit_id: VisitId => |id| unlock_request::Column::VisitId.eq(id),
    }
}

orders!(UnlockRequestOrder for maintenance::UnlockRequest {
    /// First asked first.
    Oldest => ascending(unlock_request::Column::Id),
    /// Last asked first.
    Newest => descending(unlock_request::Column::Id),
});

lists! {
    MaintenanceQuery {
        /// Every clock event of the agencies in your scope, or your own.
        clock_events: ClockEvent, ClockEventFilter, ClockEventOrder;
        /// The unlock requests that you may see.
        unlock_requests: UnlockRequest, UnlockRequestFilter, UnlockRequestOrder;
    }

    /// The reason codes that a visit may be given.
    async fn reason_options(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The visit's date. Today by default.")] on: Option<Date>,
    ) -> Result<Vec<ReasonOption>> {
        ctx.actor().signed_in()?;
        reason_options(&ctx.app().policy().await?, on.unwrap_or(ctx.app().today()), None)
    }
}

payloads!(clock_event: ClockEvent => RecordClockEventPayload);
payloads!(visit: Visit => MaintainVisitPayload, EnterAgencyVisitPayload, RecheckVisitPayload);
payloads!(unlock_request: UnlockRequest => RequestUnlockPayload, DecideUnlockPayload);

mutations! {
    MaintenanceMutation {
        /// Records an attendant's arrival or departure. A doubtful one is kept and flagged, not refused.
        record_clock_event(RecordClockEventInput) -> RecordClockEventPayload = capture::record;
        /// Corrects an agency's visit, or explains its exceptions with a reason code.
        maintain_visit(MaintainVisitInput) -> MaintainVisitPayload = maintenance::maintain;
        /// Enters a whole visit at an agency that was not clocked.
        enter_agency_visit(EnterAgencyVisitInput) -> EnterAgencyVisitPayload = maintenance::enter;
        /// Judges a visit again, after a profile, authorization or schedule was put right.
        recheck_visit(RecheckVisitInput) -> RecheckVisitPayload = verification::recheck;
        /// Asks the payer to open a visit whose window has closed.
        request_unlock(RequestUnlockInput) -> RequestUnlockPayload = unlocks::request;
        /// Approves or denies an unlock request, as its payer.
        decide_unlock(DecideUnlockInput) -> DecideUnlockPayload = unlocks::decide;
    }
}
