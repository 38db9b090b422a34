use std::collections::HashMap;

use almoner_casework::appointments::appointment::Column;
use almoner_casework::appointments::calendar::OutlookCopy;
use almoner_casework::appointments::{self, *};
use almoner_casework::gateways::OutlookEvent;

use super::prelude::*;

object! {
    /// A meeting between a customer and a worker.
    Appointment: appointments::Appointment [
        /// The case.
        case: Case = case_id;
        /// The customer.
        person: Person = person_id;
        /// The worker.
        worker: Worker = worker_id;
        /// The office.
        office: Organization = office_id;
    ] {
        /// Its copy in the worker's calendar. Null if the county has not connected Graph.
        async fn outlook(&self, ctx: &Context<'_>) -> Result<Option<OutlookCopy>> {
            ctx.load::<Copies>(self.0.id).await
        }
    }
}

struct Copies;

#[async_trait::async_trait]
impl Batch for Copies {
    type Key = AppointmentId;
    type Value = OutlookCopy;

    async fn load(
        app: &App,
        _: &Actor,
        ids: &[AppointmentId],
    ) -> Result<HashMap<AppointmentId, OutlookCopy>> {
        Ok(calendar::copies(app.db(), ids).await?.into_iter().collect())
    }
}

pub struct FreeSlots(appointments::FreeSlots);

/// When some workers can see a customer.
#[Object]
impl FreeSlots {
    #[graphql(flatten)]
    async fn fields(&self) -> &appointments::FreeSlots {
        &self.0
    }

    /// The first thousand, earliest first.
    async fn slots(&self) -> Vec<Slot> {
        self.0.slots.iter().cloned().map(Slot).collect()
    }

    /// Those whose calendar Graph could not read. They are given no slots.
    async fn unknown_workers(&self, ctx: &Context<'_>) -> Result<Vec<Worker>> {
        ctx.links(&self.0.unknown).await
    }
}

pub struct Slot(appointments::Slot);

/// A time when a worker is free.
#[Object]
impl Slot {
    #[graphql(flatten)]
    async fn fields(&self) -> &appointments::Slot {
        &self.0
    }

    /// The worker.
    async fn worker(&self, ctx: &Context<'_>) -> Result<Option<Worker>> {
        ctx.link(self.0.worker_id).await
    }
}

filter! {
    /// Which appointments to list.
    AppointmentFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// With this worker.
        worker_id: WorkerId => |id| Column::WorkerId.eq(id),
        /// At this office.
        office_id: OrganizationId => |id| Column::OfficeId.eq(id),
        /// At this status.
        status: AppointmentStatus => |status| Column::Status.eq(status),
        /// Starting at or after this instant.
        from: Instant => |at| Column::StartsAt.gte(at),
        /// Starting at or before this instant.
        to: Instant => |at| Column::StartsAt.lte(at),
    }
}

orders!(AppointmentOrder for appointments::Appointment {
    /// Earliest first.
    Oldest => ascending(Column::StartsAt),
    /// Latest first.
    Newest => descending(Column::StartsAt),
});

lists! {
    AppointmentQuery {
        /// The appointments in your scope.
        appointments: Appointment, AppointmentFilter, AppointmentOrder;
    }

    /// Office hours on business days, less appointments and the busy times in Outlook.
    async fn free_slots(&self, ctx: &Context<'_>, input: FreeSlotsInput) -> Result<Option<FreeSlots>> {
        let adapters = &ctx.system().courier.adapters;
        free_slots(ctx.app(), ctx.actor(), adapters, input).await.map(FreeSlots).map(Some)
    }

    /// The times of the events in a worker's calendar, without their subjects.
    async fn outlook_events(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The worker.")] worker_id: WorkerId,
        #[graphql(desc = "The first day.")] from: Date,
        #[graphql(desc = "The last day.")] to: Date,
    ) -> Result<Option<Vec<OutlookEvent>>> {
        let adapters = &ctx.system().courier.adapters;
        outlook_events(ctx.app(), ctx.actor(), adapters, worker_id, (from, to)).await.map(Some)
    }
}

payloads!(appointment: Appointment => BookAppointmentPayload, RescheduleAppointmentPayload,
    MoveAppointmentPayload, RecordMissedInterviewClosurePayload);

mutations! {
    AppointmentMutation {
        /// Books an appointment, makes its notice and queues it for the worker's calendar.
        book_appointment(BookAppointmentInput) -> BookAppointmentPayload = book;
        /// Changes its time or its worker, and makes a new notice.
        reschedule_appointment(RescheduleAppointmentInput) -> RescheduleAppointmentPayload = reschedule;
        /// Checks a customer in, or marks an appointment completed, cancelled or missed.
        move_appointment(MoveAppointmentInput) -> MoveAppointmentPayload = move_on;
        /// Records that CalWORKs closed for a missed interview. Medi-Cal then gets a packet and a
        /// call.
        record_missed_interview_closure(RecordMissedInterviewClosureInput)
            -> RecordMissedInterviewClosurePayload = record_closure;
    }
}
