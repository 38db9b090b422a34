//! The EVV standard reports, as typed rows and as files.

use almoner_core::error::Problem;
use almoner_warehouse::reports::evv::{self, *};

use super::jobs::Job;
use super::kit::*;

/// Declares a query for each report, with a result of its own.
macro_rules! reports {
    ($($(#[doc = $about:literal])+ $field:ident: $report:ident => $result:ident;)+) => {
        $(
            /// A report, or every reason why it was refused.
            #[derive(async_graphql::SimpleObject)]
            pub struct $result {
                /// The report, cut to your scope. Null if the request was refused.
                report: Option<$report>,
                /// When the snapshot that it read was taken.
                as_of: Option<Instant>,
                /// Every reason why it was refused. Empty if it succeeded.
                errors: Vec<Problem>,
            }
        )+

        #[derive(Default)]
        pub struct EvvReportQuery;

        #[Object]
        impl EvvReportQuery {$(
            $(#[doc = $about])+
            async fn $field(&self, ctx: &Context<'_>, filter: EvvReportFilter) -> Result<Option<$result>> {
                Ok(Some(match ctx.system().warehouse.read_evv(ctx.actor(), filter).await {
                    Ok((snapshot, report)) => $result { report: Some(report), as_of: Some(snapshot.as_of), errors: Vec::new() },
                    Err(error) => $result { report: None, as_of: None, errors: error.into_problems()? },
                }))
            }
        )+}
    };
}

reports! {
    /// The timesheet of consumer-directed care. It takes `begin`, `end` and perhaps `cdsEmployerId`.
    evv_cds_service_delivery_log: CdsLog => EvvCdsLogResult;
    /// Where schedules, authorizations and visits disagree. It takes `begin`, `end` and perhaps `cdsEmployerId`, `npiApi` and `payer`.
    evv_service_delivery_exception: DeliveryExceptions => EvvDeliveryExceptionsResult;
    /// The records behind those counts. It takes the same filter.
    evv_service_delivery_exception_detail: DeliveryExceptionRecords => EvvDeliveryExceptionRecordsResult;
    /// The numbers that were called from. It takes `begin`, `end` and perhaps `cdsEmployerId`, `npiApi` and `payer`.
    evv_landline_phone_verification: LandlinePhones => EvvLandlinePhonesResult;
    /// Who served a member. It takes `medicaidId`, `begin`, `end` and perhaps `attendantId` and `payer`.
    evv_attendant_history: AttendantHistory => EvvAttendantHistoryResult;
    /// How a member's visits were clocked. It takes `medicaidId`, `begin`, `end` and perhaps `attendantId` and `payer`.
    evv_clock_usage: ClockUsage => EvvClockUsageResult;
    /// A member's units by day and week. It takes `medicaidId`, `begin`, `end` and perhaps `payer`.
    evv_units_of_service: UnitsOfService => EvvUnitsOfServiceResult;
    /// The reasons on a member's visits. It takes `medicaidId`, `year`, `month` and perhaps `payer`.
    evv_reason_code_usage: ReasonUsage => EvvReasonUsageResult;
    /// Time on services outside EVV. It takes `begin`, `end` and perhaps `cdsEmployerId`, `medicaidId` and `npiApi`.
    evv_non_evv_relevant_time: NonEvvTime => EvvNonEvvTimeResult;
}

payloads!(job: Job => RunEvvReportPayload);

mutations! {
    EvvReportMutation {
        /// Queues an EVV report as a PDF or workbook. The job's result is a `ReportRun` with a `download`.
        run_evv_report(RunEvvReportInput) -> RunEvvReportPayload = evv::queue_file;
    }
}
