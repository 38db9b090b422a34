//! The casework reports as typed rows. `runReport` makes their files.

use almoner_core::error::Problem;
use almoner_warehouse::reports::casework::*;

use super::prelude::*;

/// Declares a query for each report, with a result of its own.
macro_rules! reports {
    ($($(#[doc = $about:literal])+ $field:ident: $report:ident => $result:ident;)+) => {
        $(
            /// A report, or every reason why it was refused.
            #[derive(async_graphql::SimpleObject)]
            pub struct $result {
                /// Its title, county, run time and period. Null if the request was refused.
                heading: Option<ReportHeading>,
                /// Its rows and totals, cut to your scope. Null if the request was refused.
                report: Option<$report>,
                /// Every reason why it was refused. Empty if it succeeded.
                errors: Vec<Problem>,
            }
        )+

        #[derive(Default)]
        pub struct CaseworkReportQuery;

        #[Object]
        impl CaseworkReportQuery {$(
            $(#[doc = $about])+
            async fn $field(
                &self,
                ctx: &Context<'_>,
                filter: Option<CaseworkReportFilter>,
            ) -> Result<Option<$result>> {
                let read = ctx.system().warehouse.read_casework(ctx.actor(), filter.unwrap_or_default());
                Ok(Some(match read.await {
                    Ok((heading, report)) => {
                        $result { heading: Some(heading), report: Some(report), errors: Vec::new() }
                    }
                    Err(error) => $result { heading: None, report: None, errors: error.into_problems()? },
                }))
            }
        )+}
    };
}

reports! {
    /// Applications pending or decided in a period. It needs `from` and `to`.
    pending_caseload: PendingCaseload => PendingCaseloadResult;
    /// The open programs that each worker carries.
    workload_inventory: WorkloadInventory => WorkloadInventoryResult;
    /// The customer reports that were worked. It needs `month`.
    monthly_productivity: MonthlyProductivity => MonthlyProductivityResult;
    /// Tasks open, overdue and completed. It needs `from` and `to`.
    task_timeliness: TaskTimeliness => TaskTimelinessResult;
    /// Inter-county transfers and their deadlines. It needs `from` and `to`.
    transfer_ageing: TransferAgeing => TransferAgeingResult;
    /// Events that raised no task. It needs `from` and `to`.
    action_exceptions: ActionExceptions => ActionExceptionsResult;
}
