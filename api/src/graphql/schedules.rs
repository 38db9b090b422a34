use almoner_warehouse::reports::Argument;
use almoner_warehouse::schedules::delivery::{self, DeliverReportInput, RetryReportDeliveryInput};
use almoner_warehouse::schedules::destination::{self, RecordReportDestinationInput};
use almoner_warehouse::schedules::schedule::{self, PauseReportScheduleInput, ScheduleReportInput};
use almoner_warehouse::schedules::{DeliveryStatus, ReportScheduleId};

use super::kit::*;
use super::organizations::Organization;
use super::reports::ReportRun;

object! {
    /// A folder or SFTP server that reports are sent to.
    ReportDestination: destination::ReportDestination [
        /// Whose reports it takes. Null if it is statewide.
        organization: Organization = organization_id;
    ] {}
}

object! {
    /// A report that is run on a calendar.
    ReportSchedule: schedule::ReportSchedule [
        /// The one organization that it covers, if there is one. Its county's calendar is used.
        organization: Organization = organization_id;
        /// Where each run is sent.
        destination: ReportDestination = destination_id;
    ] {
        /// What each run is told, besides its period. Empty unless you could run it yourself.
        async fn parameters(&self, ctx: &Context<'_>) -> &[Argument] {
            self.0.parameters_for(ctx.actor())
        }
    }
}

object! {
    /// One running and sending of a report.
    ReportDelivery: delivery::ReportDelivery [
        /// Its schedule, unless it was sent by hand.
        schedule: ReportSchedule = schedule_id;
        /// Where it goes.
        destination: ReportDestination = destination_id;
        /// The run, once it has been made.
        report_run: ReportRun = report_run_id;
    ] {}
}

filter! {
    /// Which destinations to list.
    ReportDestinationFilter {
        /// In use, or switched off.
        is_active: bool => |is_so| destination::Column::IsActive.eq(is_so),
    }
}

filter! {
    /// Which schedules to list.
    ReportScheduleFilter {
        /// Of the report with this key.
        report: String => |key| schedule::Column::Report.eq(key),
        /// Paused, or running.
        is_paused: bool => |is_so: bool| is_set(schedule::Column::NextOn, !is_so),
    }
}

filter! {
    /// Which deliveries to list.
    ReportDeliveryFilter {
        /// Of this schedule.
        report_schedule_id: ReportScheduleId => |id| delivery::Column::ScheduleId.eq(id),
        /// At this status.
        status: DeliveryStatus => |status| delivery::Column::Status.eq(status),
    }
}

orders!(ReportDestinationOrder for destination::ReportDestination {
    /// Last added first.
    Newest => descending(destination::Column::Id),
    /// First added first.
    Oldest => ascending(destination::Column::Id),
});

orders!(ReportScheduleOrder for schedule::ReportSchedule {
    /// Last added first.
    Newest => descending(schedule::Column::Id),
    /// First added first.
    Oldest => ascending(schedule::Column::Id),
});

orders!(ReportDeliveryOrder for delivery::ReportDelivery {
    /// Latest first.
    Newest => descending(delivery::Column::Id),
    /// Earliest first.
    Oldest => ascending(delivery::Column::Id),
});

lists! {
    ScheduleQuery {
        /// The places that you may send reports to.
        report_destinations: ReportDestination, ReportDestinationFilter, ReportDestinationOrder;
        /// Your schedules, and those that lie wholly in your scope.
        report_schedules: ReportSchedule, ReportScheduleFilter, ReportScheduleOrder;
        /// What has been sent, or is still to be.
        report_deliveries: ReportDelivery, ReportDeliveryFilter, ReportDeliveryOrder;
    }
}

payloads!(report_destination: ReportDestination => RecordReportDestinationPayload);
payloads!(report_schedule: ReportSchedule => ScheduleReportPayload, PauseReportSchedulePayload);
payloads!(report_delivery: ReportDelivery => DeliverReportPayload, RetryReportDeliveryPayload);

mutations! {
    ScheduleMutation {
        /// Adds or changes a folder or SFTP server. It needs `MANAGE_GATEWAYS` statewide.
        record_report_destination(RecordReportDestinationInput) -> RecordReportDestinationPayload = destination::record;
        /// Adds or replaces a schedule, which then runs with your permissions.
        schedule_report(ScheduleReportInput) -> ScheduleReportPayload = schedule::save;
        /// Stops a schedule, or starts it again.
        pause_report_schedule(PauseReportScheduleInput) -> PauseReportSchedulePayload = schedule::pause;
        /// Sends a past run's file to a destination.
        deliver_report(DeliverReportInput) -> DeliverReportPayload = delivery::deliver;
        /// Tries a delivery again now.
        retry_report_delivery(RetryReportDeliveryInput) -> RetryReportDeliveryPayload = delivery::retry;
    }
}
